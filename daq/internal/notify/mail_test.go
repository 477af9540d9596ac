package notify

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"net"
	"net/http/httptest"
	"net/mail"
	"net/textproto"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
)

// postman is a mail server. It can check a password by PLAIN and LOGIN only, whatever it offers.
type postman struct {
	offers string
	tls    string
	config *tls.Config
	// answer may give the reply to a command, to "greeting", or to ". SUBJECT" at the end of a mail.
	answer func(command string) string
	took   func(to, subject, id string)
}

const hangUp, stall = "hang up", "stall"

func (p *postman) listen(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go p.serve(conn)
		}
	}()
	return listener.Addr().String()
}

func (p *postman) serve(conn net.Conn) {
	defer func() { _ = conn.Close() }()
	if p.tls == "tls" {
		conn = tls.Server(conn, p.config)
	}
	text := textproto.NewConn(conn)
	// reply calls ifUsual before a usual reply, and reports whether the talk goes on.
	reply := func(command, usual string, ifUsual func()) bool {
		answer := ""
		if p.answer != nil {
			answer = p.answer(command)
		}
		if answer == "" && ifUsual != nil {
			ifUsual()
		}
		if answer == stall {
			_, _ = text.ReadLine()
		}
		return answer != hangUp && answer != stall && text.PrintfLine("%s", cmp.Or(answer, usual)) == nil
	}
	var to []string
	for going := reply("greeting", "220 ready", nil); going; {
		line, err := text.ReadLine()
		switch verb, rest, _ := strings.Cut(line, " "); {
		case err != nil:
			return
		case verb == "EHLO":
			going = reply(line, "250-hello\r\n"+map[bool]string{true: "250-STARTTLS\r\n"}[p.tls == "starttls"]+"250 AUTH "+p.offers, nil)
		case verb == "STARTTLS":
			going, text = reply(line, "220 go on", nil), textproto.NewConn(tls.Server(conn, p.config))
		case verb == "AUTH":
			going = reply(line, logIn(text, rest), nil)
		case verb == "RCPT":
			going = reply(line, "250 ok", func() { to = append(to, line[len("RCPT TO:<"):strings.Index(line, "@")]) })
		case verb == "DATA":
			_ = text.PrintfLine("354 go on")
			lines, _ := text.ReadDotLines()
			m, _ := mail.ReadMessage(strings.NewReader(strings.Join(lines, "\n")))
			subject := strings.TrimPrefix(m.Header.Get("Subject"), "[a] ")
			going = reply(". "+subject, "250 queued", func() { p.took(strings.Join(to, "+"), subject, m.Header.Get("Message-ID")) })
		default:
			going = reply(line, map[bool]string{true: "221 bye", false: "250 ok"}[verb == "QUIT"], nil)
		}
	}
}

func logIn(text *textproto.Conn, command string) string {
	encode := func(s string) string { return base64.StdEncoding.EncodeToString([]byte(s)) }
	ask := func(question string) string {
		_ = text.PrintfLine("334 %s", encode(question))
		answer, _ := text.ReadLine()
		return answer
	}
	if command == "PLAIN "+encode("\x00shed\x00s3cret") || (command == "LOGIN" && ask("Username:") == encode("shed") && ask("Password:") == encode("s3cret")) {
		return "235 welcome"
	}
	return "535 5.7.8 not known"
}

func mailCell(server string, names ...string) *configs.Cell {
	m := &configs.Mail{Server: server, TLS: "none", From: "Cell A <shed@example.com>"}
	for _, name := range names {
		m.To = append(m.To, name+"@example.com")
	}
	return &configs.Cell{Name: "a", Notify: configs.Notify{Mail: m}}
}

func mailOffice(t *testing.T, p *postman, names ...string) *office {
	o := &office{t: t}
	p.took = func(to, subject, _ string) { o.hear(to + ":" + subject) }
	return o.open(mailCell(p.listen(t), names...))
}

// answering gives one answer to the commands that start in some way, for a number of times.
func answering(start, answer string, times int) *postman {
	var mu sync.Mutex
	return &postman{answer: func(command string) string {
		mu.Lock()
		defer mu.Unlock()
		if !strings.HasPrefix(command, start) || times == 0 {
			return ""
		}
		times--
		return answer
	}}
}

const always = -1

func TestOneRefusedRecipientStopsNoMail(t *testing.T) {
	o := mailOffice(t, answering("RCPT TO:<gone", "550 5.1.1 no such user", always), "ann", "gone", "bob")
	const all = "ann+bob:FIRE@0 ann+bob:first@0 ann+bob:second@0"
	o.post("first", "second", "FIRE").pass(6*time.Minute).want(all, "gone@example.com> was not accepted: 550")
	o.open(o.cell).pass(time.Hour).want(all, "") // nobody gets one twice, even after a restart
}

func TestARecipientWhoIsPutOffGetsItLaterAndAlone(t *testing.T) {
	o := mailOffice(t, answering("RCPT TO:<bob", "450 greylisted", 1), "ann", "bob")
	o.post("first", "second").pass(time.Hour).want("ann:first@0 ann+bob:second@0 bob:first@1", "")
}

func TestMailThatWasAcceptedIsNotSentAgain(t *testing.T) {
	for _, answer := range []string{hangUp, "421 closing"} {
		mailOffice(t, answering("QUIT", answer, always), "ann").post("first").pass(time.Hour).want("ann:first@0", "")
	}
}

func TestMailThatIsNeverAnsweredForIsSentThreeTimesAtMost(t *testing.T) {
	var o *office
	o = mailOffice(t, &postman{answer: func(command string) string {
		if command != ". first" {
			return ""
		}
		o.hear("first")
		return hangUp
	}}, "ann")
	o.post("first", "second").pass(24*time.Hour).want("first@0 ann:second@0 first@10 first@610", "")
}

func TestAMailKeepsItsIDThroughARestart(t *testing.T) {
	ids := make(chan string, 2)
	p := answering("RCPT TO:<bob", "450 later", 1)
	p.took = func(_, _, id string) { ids <- id }
	o := (&office{t: t}).open(mailCell(p.listen(t), "ann", "bob"))
	o.post("first").pass(0).open(o.cell).pass(0)
	if first, second := <-ids, <-ids; first != second || !strings.HasSuffix(first, "@example.com>") {
		t.Error(first, second)
	}
}

func TestARefusedMailHoldsUpNoOther(t *testing.T) {
	for answer, want := range map[string]string{"554 5.7.1 spam": "ann:FIRE@0 ann:next@0", "451 try later": "ann:FIRE@0 ann:next@3"} {
		mailOffice(t, answering(". bad", answer, always), "ann").post("bad", "next", "FIRE").pass(time.Minute).want(want, answer[:3])
	}
}

// Eight tries take 1 + 2 + 4 + 8 + 16 + 32 + 60 + 60 s.
func TestNoMailIsLostToAServerThatTakesNone(t *testing.T) {
	for start, answer := range map[string]string{"greeting": "421 busy", "MAIL": "550 5.7.30 not supported"} {
		o := mailOffice(t, answering(start, answer, 8), "ann").post("first", "second")
		o.pass(time.Minute).want("", answer[:3])
		o.pass(time.Hour).want("ann:first@183 ann:second@183", "")
	}
}

func TestTheLoginTriesWhatTheServerOffers(t *testing.T) {
	site := httptest.NewTLSServer(nil) // for its certificate
	site.Close()
	roots := x509.NewCertPool()
	roots.AddCert(site.Certificate())
	for _, c := range []struct{ tls, offers, refuses, password, tried, problem string }{
		{"starttls", "NTLM CRAM-MD5 PLAIN LOGIN", "", "s3cret", "PLAIN", ""},
		{"tls", "GSSAPI NTLM login", "", "s3cret", "LOGIN", ""},
		{"none", "CRAM-MD5 PLAIN", "", "s3cret", "PLAIN", ""}, // on this computer
		{"starttls", "PLAIN LOGIN", "PLAIN", "s3cret", "PLAIN LOGIN", ""},
		{"starttls", "NTLM CRAM-MD5 PLAIN", "", "not known", "PLAIN CRAM-MD5 NTLM", "the login as shed failed (PLAIN): 535"},
		{"starttls", "XOAUTH2", "", "s3cret", "", `it offers "XOAUTH2"`},
		{"starttls", "PLAIN", "", "", "", "$PASSWORD is empty"},
	} {
		t.Setenv("PASSWORD", c.password)
		tried, sent := make(chan string, 9), make(chan bool, 1)
		p := &postman{tls: c.tls, config: site.TLS, offers: c.offers, took: func(_, _, _ string) { sent <- true }}
		p.answer = func(command string) string {
			if words := strings.Fields(command); words[0] == "AUTH" {
				if tried <- words[1]; words[1] == c.refuses {
					return "504 not that way"
				}
			}
			return ""
		}
		m := mailCell(p.listen(t), "ann").Notify.Mail
		m.TLS, m.Username, m.Password = c.tls, "shed", configs.Secret{Env: "PASSWORD"}
		err := mailer{m, m.To, roots}.send(t.Context(), newLetter(Message{}))
		var names []string
		for len(tried) > 0 {
			names = append(names, <-tried)
		}
		text := fmt.Sprint(err)
		if strings.Join(names, " ") != c.tried || (err == nil) != (c.problem == "") || (err == nil) != (len(sent) == 1) ||
			!strings.Contains(text, c.problem) || (c.password != "" && strings.Contains(text, c.password)) {
			t.Errorf("%+v: tried %q: %v", c, names, err)
		}
	}
}

func TestAWrongPasswordIsTriedSeldom(t *testing.T) {
	t.Setenv("PASSWORD", "wrong")
	var o *office
	o = mailOffice(t, &postman{offers: "PLAIN", answer: func(command string) string {
		if strings.HasPrefix(command, "AUTH") {
			o.hear("login")
		}
		return ""
	}}, "ann")
	o.cell.Notify.Mail.Username, o.cell.Notify.Mail.Password = "shed", configs.Secret{Env: "PASSWORD"}
	o.post("first", "second").pass(11*time.Minute).want("login@0 login@300 login@600", "535")
}

func TestNoPasswordCrossesANetworkReadable(t *testing.T) {
	m := mailer{Mail: mailCell((&postman{offers: "PLAIN LOGIN CRAM-MD5"}).listen(t)).Notify.Mail}
	s, err := m.dial(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer s.quit()
	m.Server = "mail.example.com:25" // as if that were who had answered
	if logins := m.logins(s, "s3cret"); len(logins) != 1 || logins[0].name != "CRAM-MD5" {
		t.Error(logins)
	}
}

func TestNothingIsSentWithoutTheTLSThatWasAskedFor(t *testing.T) {
	site := httptest.NewTLSServer(nil)
	site.Close()
	for serverTLS, want := range map[string]string{"none": "does not offer STARTTLS", "starttls": "certificate"} {
		cell := mailCell((&postman{tls: serverTLS, config: site.TLS}).listen(t), "ann")
		cell.Notify.Mail.TLS = "starttls"
		if err := Try(t.Context(), cell)["mail"]; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", serverTLS, err)
		}
	}
}

// A stop that waited for the server would end at a deadline, and leave that as its error.
func TestAStalledMailServerDoesNotHoldUpAStop(t *testing.T) {
	for _, at := range []string{"greeting", "EHLO", "RCPT", ". "} {
		stalled, ended := make(chan bool, 1), make(chan error, 1)
		p := &postman{answer: func(command string) string {
			if !strings.HasPrefix(command, at) {
				return ""
			}
			stalled <- true
			return stall
		}}
		data := t.TempDir()
		o := Open(mailCell(p.listen(t), "ann"), data, nil, zerolog.Nop())
		send := o.queues[1].send
		o.queues[1].send = func(ctx context.Context, l *letter) error {
			err := send(ctx, l)
			ended <- err
			return err
		}
		o.Post(Message{})
		<-stalled
		o.Close()
		kept, _ := os.ReadDir(filepath.Join(data, "outbox", "a", "mail"))
		if err := <-ended; err == nil || strings.Contains(err.Error(), "timeout") || len(kept) != 1 {
			t.Errorf("%s: %v, %v", at, err, kept)
		}
	}
}

package notify

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/textproto"
	"os"
	"slices"
	"strings"
	"time"

	mail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"

	"sheddaq/configs"
)

// mailer writes to one list. It speaks to the server command by command, since the library's own client sends to
// all of a list or to none, and reports a mail that was accepted as failed if the server then hangs up.
type mailer struct {
	*configs.Mail
	to    []string
	roots *x509.CertPool // nil for the computer's own
}

const (
	// A server may scan a mail before it confirms it. Giving up during that time would send the mail twice.
	acceptTimeout = time.Minute
	quitTimeout   = time.Second
	// loginWait keeps a wrong password from locking the account.
	loginWait = 5 * time.Minute
)

func (m mailer) send(ctx context.Context, l *letter) error {
	msg, err := m.compose(l)
	if err != nil {
		return err
	}
	s, err := m.open(ctx)
	if err != nil {
		return failure{err, unreachable, failureOf(err).wait}
	}
	defer s.quit()
	return s.submit(msg, l)
}

func (m mailer) compose(l *letter) (*mail.Msg, error) {
	msg := mail.NewMsg()
	if err := errors.Join(msg.From(m.From), msg.To(m.to...)); err != nil {
		return nil, err
	}
	from := msg.GetFrom()[0].Address
	msg.SetMessageIDWithValue(l.ID + from[strings.LastIndex(from, "@"):])
	msg.SetGenHeader("Auto-Submitted", "auto-generated") // no out-of-office reply
	if l.Severity == critical {
		msg.SetImportance(mail.ImportanceHigh)
	}
	msg.Subject(l.title())
	msg.SetBodyString(mail.TypeTextPlain, l.body())
	return msg, nil
}

// session is one connection to the server.
type session struct {
	*smtp.Client
	conn   net.Conn
	detach func() bool
}

// allow sets the time limit for the server's next answers.
func (s *session) allow(d time.Duration) {
	_ = s.conn.SetDeadline(time.Now().Add(d)) // it fails only on a closed connection, as the next command will
}

func (s *session) close() {
	s.detach()
	_ = s.conn.Close()
}

// quit is a courtesy: what the server has accepted stays accepted.
func (s *session) quit() {
	s.allow(quitTimeout)
	_ = s.Quit()
	s.close()
}

func (m mailer) host() string {
	host, _, _ := net.SplitHostPort(m.Server) // loading the cell checked it
	return host
}

// dial returns a session that ends when the context does, even in the middle of a command.
func (m mailer) dial(ctx context.Context) (*session, error) {
	conn, err := (&net.Dialer{Timeout: sendTimeout}).DialContext(ctx, "tcp", m.Server)
	if err != nil {
		return nil, err
	}
	s := &session{conn: conn, detach: context.AfterFunc(ctx, func() { _ = conn.Close() })}
	if err := m.greet(s); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (m mailer) greet(s *session) (err error) {
	s.allow(sendTimeout)
	secure, conn := &tls.Config{ServerName: m.host(), RootCAs: m.roots}, s.conn
	if m.TLS == "tls" {
		conn = tls.Client(conn, secure)
	}
	if s.Client, err = smtp.NewClient(conn, m.host()); err != nil {
		return fmt.Errorf("no greeting from %s with tls: %s: %w", m.Server, m.TLS, err)
	}
	s.allow(sendTimeout)
	name, _ := os.Hostname()
	if err := s.Hello(cmp.Or(name, "localhost")); err != nil || m.TLS == "tls" || m.TLS == "none" {
		return err
	}
	if offered, _ := s.Extension("STARTTLS"); !offered {
		return errors.New("the server does not offer STARTTLS; check the port, and the setting tls")
	}
	return s.StartTLS(secure)
}

// login is one way to give a password.
type login struct {
	name string
	auth smtp.Auth
}

// logins lists the usable methods that the server offers, the likeliest first: many servers offer CRAM-MD5 or NTLM but
// cannot check a password with it. A plain password is sent only under TLS, or to this computer.
func (m mailer) logins(s *session, password string) []login {
	var all []login
	if m.TLS != "none" || slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, m.host()) {
		all = []login{
			{"PLAIN", smtp.PlainAuth("", m.Username, password, m.host(), false)},
			{"LOGIN", smtp.LoginAuth(m.Username, password, m.host(), false)},
		}
	}
	all = append(all,
		login{"SCRAM-SHA-256", smtp.ScramSHA256Auth(m.Username, password)},
		login{"SCRAM-SHA-1", smtp.ScramSHA1Auth(m.Username, password)},
		login{"CRAM-MD5", smtp.CRAMMD5Auth(m.Username, password)},
		login{"NTLM", smtp.NTLMAuth(m.Username, password, "")})
	_, offer := s.Extension("AUTH")
	offered := strings.Fields(strings.ToUpper(offer))
	return slices.DeleteFunc(all, func(l login) bool { return !slices.Contains(offered, l.name) })
}

// open returns a session that is ready for a mail.
func (m mailer) open(ctx context.Context) (*session, error) {
	if m.Username == "" {
		return m.dial(ctx)
	}
	password, err := m.Password.Read()
	if err != nil {
		return nil, err
	}
	s, err := m.dial(ctx)
	if err != nil {
		return nil, err
	}
	logins := m.logins(s, password)
	if len(logins) == 0 {
		_, offer := s.Extension("AUTH")
		s.quit()
		const format = "the server offers no login that can be used with tls: %s (it offers %q); check the port and tls, " +
			"or leave the username out"
		return nil, fmt.Errorf(format, m.TLS, offer)
	}
	var first error
	for i, l := range logins {
		if i > 0 { // a login that fails ends its connection
			s, err = m.dial(ctx)
			if err != nil {
				break
			}
		}
		s.allow(sendTimeout)
		err = s.Auth(l.auth)
		if err == nil {
			return s, nil
		}
		s.close()
		if first == nil {
			text := fmt.Sprintf("the login as %s failed (%s): %v", m.Username, l.name, err)
			f := failure{error: errors.New(strings.ReplaceAll(text, password, "…"))}
			if causeOf(err) == refused {
				f.wait = loginWait
			}
			first = f
		}
	}
	return nil, first
}

// causeOf reads a server's reply: 5xx is final, and 4xx is for now (RFC 5321, 4.2.1).
func causeOf(err error) cause {
	if reply, ok := errors.AsType[*textproto.Error](err); ok && reply.Code/100 == 5 {
		return refused
	}
	return unclear
}

// submit sends the mail to those who have not had it, and notes in the letter who now has.
func (s *session) submit(msg *mail.Msg, l *letter) error {
	from, _ := msg.GetSender(false) // compose set both
	all, _ := msg.GetRecipients()
	s.allow(sendTimeout)
	if err := s.Mail(from); err != nil {
		return failure{error: fmt.Errorf("the sender %s was not accepted: %w", from, err), cause: unreachable}
	}
	var accepted, problems []string
	why := refused
	for _, to := range all {
		if slices.Contains(l.Reached, to) {
			continue
		}
		s.allow(sendTimeout)
		err := s.Rcpt(to)
		if err == nil {
			accepted = append(accepted, to)
			continue
		}
		problems = append(problems, fmt.Sprintf("%s was not accepted: %v", to, err))
		if causeOf(err) != refused {
			why = unclear
		}
	}
	if len(accepted) > 0 {
		if err := s.write(msg); err != nil {
			return err
		}
		l.Reached = append(l.Reached, accepted...)
	}
	if len(problems) == 0 {
		return nil
	}
	if len(l.Reached) > 0 {
		problems = append(problems, "the others were sent it")
	}
	return failure{error: errors.New(strings.Join(problems, "; ")), cause: why}
}

func (s *session) write(msg *mail.Msg) error {
	s.allow(sendTimeout)
	w, err := s.Data()
	if err == nil {
		_, err = msg.WriteTo(w)
	}
	if err == nil {
		s.allow(acceptTimeout)
		err = w.Close()
		if _, answered := errors.AsType[*textproto.Error](err); err != nil && !answered {
			return failure{error: fmt.Errorf("the server took the mail, and did not answer for it: %w", err), cause: unanswered}
		}
	}
	if err != nil {
		return failure{error: fmt.Errorf("the mail was not accepted: %w", err), cause: causeOf(err)}
	}
	return nil
}

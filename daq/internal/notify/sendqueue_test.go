package notify

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
)

// office is an outbox that talks to real servers, and whose waits pass on a virtual clock.
type office struct {
	*Outbox
	t    *testing.T
	cell *configs.Cell
	data string

	mu      sync.Mutex
	elapsed time.Duration
	heard   []string
}

var evening = time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC)

func (o *office) now() time.Time {
	o.mu.Lock()
	defer o.mu.Unlock()
	return evening.Add(o.elapsed)
}

func (o *office) open(cell *configs.Cell) *office {
	if o.data == "" {
		o.data = o.t.TempDir()
	}
	o.cell, o.Outbox = cell, load(cell, o.data, o.now, zerolog.Nop())
	return o
}

func (o *office) post(subjects ...string) *office {
	for _, subject := range subjects {
		m := Message{Cell: "a", Subject: subject, Text: subject}
		if strings.HasPrefix(subject, "FIRE") {
			m.Severity = critical
		}
		o.Post(m)
	}
	return o
}

func (o *office) pass(left time.Duration) *office {
	for {
		wait := untilWoken
		for _, l := range o.queues {
			wait = min(wait, l.sendDue(o.t.Context()))
		}
		o.mu.Lock()
		o.elapsed += min(wait, left)
		o.mu.Unlock()
		if left -= wait; left < 0 {
			return o
		}
	}
}

// hear notes something that a server took, with its second.
func (o *office) hear(what string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.heard = append(o.heard, fmt.Sprintf("%s@%g", what, o.elapsed.Seconds()))
}

func (o *office) want(heard, problem string) {
	o.t.Helper()
	o.mu.Lock()
	defer o.mu.Unlock()
	if got := strings.Join(o.heard, " "); got != heard {
		o.t.Errorf("the server had %q; want %q", got, heard)
	}
	if got := o.Problem(); (got == "") != (problem == "") || !strings.Contains(got, problem) {
		o.t.Errorf("the problem is %q; want %q", got, problem)
	}
}

func firstLine(r *http.Request) string {
	body, _ := io.ReadAll(r.Body)
	line, _, _ := strings.Cut(string(body), "\n")
	return line
}

// webOffice posts to a server that takes whatever objects does not answer.
func webOffice(t *testing.T, objects func(w http.ResponseWriter, subject string) bool) *office {
	o := &office{t: t}
	return o.open(hooked(t, "ntfy", func(w http.ResponseWriter, r *http.Request) {
		if subject := firstLine(r); !objects(w, subject) {
			o.hear(subject)
		}
	}))
}

// Waits of 1 s and 2 s come between the three tries through which a message keeps its place.
func TestARefusedMessageHoldsUpNoOther(t *testing.T) {
	for status, next := range map[int]int{400: 0, 413: 0, 422: 0, 403: 3, 404: 3, 429: 3, 500: 3, 503: 3, 0: 3} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			o := webOffice(t, func(w http.ResponseWriter, subject string) bool {
				if !strings.HasSuffix(subject, "bad") {
					return false
				} else if status == 0 {
					panic(http.ErrAbortHandler)
				}
				w.WriteHeader(status)
				return true
			})
			o.post("bad", "next", "FIRE-bad", "FIRE-bad", "FIRE").pass(time.Minute).post("later").pass(0)
			o.want(fmt.Sprintf("FIRE@0 next@%d later@60", next), "webhook: ")
		})
	}
}

func TestAMessageThatWillNeverBeTakenIsGivenUpAfterItsAlarm(t *testing.T) {
	var o *office
	o = webOffice(t, func(w http.ResponseWriter, _ string) bool {
		o.hear("try")
		http.Error(w, "invalid_payload", http.StatusBadRequest)
		return true
	})
	o.post("bad").pass(14*time.Minute).want("try@0 try@300", "400 Bad Request (invalid_payload)")
	o.pass(time.Hour).open(o.cell).pass(time.Hour).want("try@0 try@300 try@900", "")
}

func TestMessagesWaitForAnAddressThatIsPutRight(t *testing.T) {
	o := webOffice(t, func(http.ResponseWriter, string) bool { return false })
	address := os.Getenv("HOOK")
	t.Setenv("HOOK", "")
	o.post("first", "second", "FIRE1").pass(time.Hour).want("", "$HOOK is empty")
	t.Setenv("HOOK", address)
	// Tries come at 0, 1, 3, 7, 15, 31 and 63 s, and then each minute. A new critical alarm does not wait for one.
	o.post("FIRE2").pass(time.Minute).want("FIRE1@3600 FIRE2@3600 first@3603 second@3603", "")
}

func TestRetryAfterIsObeyed(t *testing.T) {
	for header, want := range map[string]string{
		"120":                           "FIRE@10 first@120 second@120",
		"Sat, 07 Mar 2026 12:02:00 GMT": "FIRE@10 first@120 second@120", // the server's clock says 12:00
		"4":                             "FIRE@4 first@4 second@4",
		"99999999999999":                "FIRE@10 first@3600 second@3600",
		"soon":                          "FIRE@0 first@1 second@1",
	} {
		var once sync.Once
		o := webOffice(t, func(w http.ResponseWriter, _ string) (objected bool) {
			once.Do(func() {
				w.Header().Set("Date", "Sat, 07 Mar 2026 12:00:00 GMT")
				w.Header().Set("Retry-After", header)
				w.WriteHeader(http.StatusTooManyRequests)
				objected = true
			})
			return objected
		})
		o.post("first", "second").pass(0).post("FIRE").pass(2*time.Hour).want(want, "")
	}
}

func TestACriticalAlarmPassesAMessageOnWhichTheServerStalls(t *testing.T) {
	got := make(chan string, 2)
	cell := hooked(t, "ntfy", func(_ http.ResponseWriter, r *http.Request) {
		subject := firstLine(r)
		if got <- subject; subject == "slow" {
			<-r.Context().Done()
		}
	})
	data := t.TempDir()
	o := Open(cell, data, nil, zerolog.Nop())
	o.Post(Message{Text: "slow"})
	<-got
	o.Post(Message{Text: "FIRE", Severity: critical})
	second := <-got
	o.Close()
	if kept, _ := os.ReadDir(filepath.Join(data, "outbox", "a", "webhook")); second != "FIRE" || len(kept) != 1 || o.Problem() != "" {
		t.Error(second, kept, o.Problem())
	}
}

func TestAFullOutboxDropsItsOldestButNoCriticalAlarm(t *testing.T) {
	o := (&office{t: t, data: os.DevNull}).open(&configs.Cell{Notify: configs.Notify{Webhook: &configs.Webhook{}}})
	o.post("FIRE", "oldest").post(slices.Repeat([]string{"more"}, maxWaiting)...)
	var sent []string
	for _, l := range o.queues {
		l.send = func(_ context.Context, l *letter) error {
			sent = append(sent, l.Subject)
			return nil
		}
	}
	if o.pass(0); len(sent) != 1+maxWaiting || sent[0] != "FIRE" || slices.Contains(sent, "oldest") {
		t.Error(len(sent), sent[:2])
	}
}

func TestWhatAnEarlierReleaseLeftIsSent(t *testing.T) {
	o := webOffice(t, func(http.ResponseWriter, string) bool { return false })
	dir := filepath.Join(o.data, "outbox", "a", "webhook")
	for name, text := range map[string]string{"000000000007.json": `{"kind":"alarm","detail":"old"}`, "000000000008.json": `{"ki`, "notes": "{}"} {
		if _ = os.MkdirAll(dir, 0o750); os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600) != nil {
			t.Fatal(name)
		}
	}
	o.open(o.cell).post("new").open(o.cell).pass(0).want("old@0 new@0", "")
}

func TestTheSecondListGetsOnlyWhatIsMeantForIt(t *testing.T) {
	o := mailOffice(t, &postman{}, "ann")
	hook := hooked(t, "ntfy", func(_ http.ResponseWriter, r *http.Request) { o.hear("hook:" + firstLine(r)) })
	o.cell.Notify.SecondList = &configs.SecondList{To: []string{"boss@example.com"}, Webhook: hook.Notify.Webhook}
	o.open(o.cell).post("FIRE1").Post(Message{Cell: "a", Subject: "FIRE2", Text: "FIRE2", Severity: critical, SecondList: true})
	o.open(o.cell).pass(0).want("ann:FIRE1@0 ann:FIRE2@0 hook:FIRE2@0 boss:FIRE2@0", "")
	if tried := Try(t.Context(), o.cell); len(tried) != 3 || tried["second_list.mail"] != nil || len(o.heard) != 7 {
		t.Error(tried, o.heard)
	}
}

package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os/user"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

type reply struct {
	status int
	body   string
}

func ok(body string) reply { return reply{http.StatusOK, body} }

// brokenOff promises more than it sends, as a daemon does that is killed.
var brokenOff = reply{}

// daemon gives its replies in turn, and the last of them from then on.
type daemon struct {
	mu       sync.Mutex
	replies  []reply
	requests []string
	header   http.Header
}

func (d *daemon) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	body, _ := io.ReadAll(r.Body)
	next := d.replies[min(len(d.requests), len(d.replies)-1)]
	d.requests = append(d.requests, strings.TrimSpace(fmt.Sprint(r.Method, " ", r.RequestURI, " ", string(body))))
	if d.header = r.Header; next == brokenOff {
		w.Header().Set("Content-Length", "100")
		return
	}
	w.WriteHeader(next.status)
	fmt.Fprint(w, next.body)
}

func answering(t *testing.T, replies ...reply) (*Client, *daemon) {
	d := &daemon{replies: replies}
	server := httptest.NewServer(d)
	t.Cleanup(server.Close)
	return &Client{Server: server.URL}, d
}

// stopwatch is a [Pause] that takes no time.
type stopwatch struct{ passed time.Duration }

func (s *stopwatch) pause(ctx context.Context, d time.Duration) bool {
	s.passed += d
	return ctx.Err() == nil
}

func TestARequestSaysWhoMadeIt(t *testing.T) {
	c, d := answering(t, ok(`{"id":"q1"}`))
	c.Server = strings.TrimPrefix(c.Server, "http://") + "/"
	c.By, c.User, c.Password = "Müller", "ann", "a password"
	done, err := Delete(t.Context(), c, "queue/q1")
	if err != nil || done.ID != "q1" || d.requests[0] != "DELETE /api/v1/queue/q1" {
		t.Errorf("%+v, %v, %q", done, err, d.requests)
	}
	name, password, _ := (&http.Request{Header: d.header}).BasicAuth()
	if d.header.Get(web.ByHeader) != "M%C3%BCller" || name != "ann" || password != "a password" {
		t.Errorf("%v", d.header)
	}
}

func TestAnActIsJournaledUnderTheMostParticularName(t *testing.T) {
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	for c, want := range map[Client]string{{By: "Bo", User: "ann"}: "Bo", {User: "ann"}: "ann", {}: me.Username} {
		if got := c.Name(); got != want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestARefusalSaysWhatToDo(t *testing.T) {
	for answer, want := range map[reply]string{
		{404, "<html>"}:               `answered "404 Not Found", which is not how shed answers`,
		{500, "{}"}:                   "not how shed answers",
		{200, "<html>"}:               "the reply is not one of shed's",
		{401, `{"error":"sign in"}`}:  "sign in; set SHED_USER and SHED_PASSWORD",
		{409, `{"error":"it is on"}`}: "it is on",
		{409, `{"error":"no","problems":[{"field":"reason","text":"a check is due"}]}`}: "a check is due (--reason)",
		brokenOff: "no daemon answers any more",
	} {
		c, _ := answering(t, answer)
		if _, err := c.Status(t.Context()); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: %v; want %q", answer, err, want)
		}
	}
}

func TestAWrongSettingIsAFieldError(t *testing.T) {
	badFuel, _ := answering(t, reply{400, `{"error":"fuel: expected e10","field":"fuel"}`})
	twoCells, _ := answering(t, ok(`{"cells":[{"name":"a"},{"name":"b"}]}`))
	for c, want := range map[*Client]diurnal.FieldError{
		badFuel:             {Field: "fuel", Problem: "expected e10"},
		twoCells:            {Field: "cell", Problem: "name one of a, b"},
		{Server: "no such"}: {Field: "server", Problem: "expected a URL such as http://127.0.0.1:8902"},
	} {
		_, err := Act(t.Context(), c, "abort", web.Remark{})
		if got, isField := errors.AsType[*diurnal.FieldError](err); !isField || *got != want {
			t.Errorf("%v; want %+v", err, want)
		}
	}
}

func TestADaemonThatHasStoppedIsNoDaemon(t *testing.T) {
	server := httptest.NewServer(nil)
	server.Close()
	if _, err := (&Client{Server: server.URL}).Status(t.Context()); !errors.Is(err, ErrNoDaemon) {
		t.Error(err)
	}
}

func TestAnActGoesToTheNamedCellOrTheOnlyOne(t *testing.T) {
	const act = `POST /api/v1/cells/a%2Fb/abort {"text":"why"}`
	for cell, lookup := range map[string]struct{ request, reply string }{
		"":    {"GET /api/v1/status", `{"cells":[{"name":"a/b"}]}`},
		"a/b": {"GET /api/v1/cells/a%2Fb", `{"name":"a/b"}`},
	} {
		c, d := answering(t, ok(lookup.reply), ok(`{"run":"r1"}`))
		c.Cell = cell
		done, err := Act(t.Context(), c, "abort", web.Remark{Text: "why"})
		if err != nil || done.Run != "r1" || !slices.Equal(d.requests, []string{lookup.request, act}) {
			t.Errorf("%+v, %v, %q", done, err, d.requests)
		}
	}
}

func TestANewDaemonIsGivenTimeForThreeScans(t *testing.T) {
	scans := func(n int) reply { return ok(fmt.Sprintf(`{"cells":[{"name":"a","scans":%d}]}`, n)) }
	for want, replies := range map[time.Duration][]reply{
		0:                      {scans(3)},
		400 * time.Millisecond: {scans(0), scans(2), scans(3)},
		4 * time.Second:        {scans(0)},
	} {
		var watch stopwatch
		c, _ := answering(t, replies...)
		if cell, err := c.AwaitScans(t.Context(), watch.pause); cell != "a" || err != nil || watch.passed != want {
			t.Errorf("%q, %v, after %s; want %s", cell, err, watch.passed, want)
		}
	}
}

func TestTheWaitForARunOutlastsARestartButNotARefusal(t *testing.T) {
	for last, want := range map[reply]string{ok(`{"run":"r2"}`): "<nil>", {404, `{"error":"no cell"}`}: "no cell"} {
		var watch stopwatch
		var seen []string
		c, _ := answering(t, ok(`{"run":"r1","step":"mixing"}`), brokenOff, ok(`{"run":"r1","step":"reading"}`), last)
		err := c.AwaitEnd(t.Context(), web.Done{Cell: "a", Run: "r1"}, watch.pause, func(status *daq.CellStatus) {
			if status == nil {
				status = &daq.CellStatus{Step: "down"}
			}
			seen = append(seen, status.Step)
		})
		story := strings.Join(seen, " ")
		if fmt.Sprint(err) != want || story != "mixing down reading" || watch.passed != 4*time.Second {
			t.Errorf("%v, %q, after %s", err, seen, watch.passed)
		}
	}
}

func TestTheWaitForARunCanBeInterrupted(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	c, _ := answering(t, ok(`{"run":"r1"}`))
	err := c.AwaitEnd(ctx, web.Done{Cell: "a", Run: "r1"}, new(stopwatch).pause, func(*daq.CellStatus) { interrupt() })
	if !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

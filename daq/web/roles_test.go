package web

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

func (s site) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s site) want(status int, text, pattern, body string, headers ...string) {
	s.t.Helper()
	if got, reply := s.call(pattern, body, headers...); got != status || !strings.Contains(reply, text) {
		s.t.Errorf("%s: %d %.600s; want %d and %q", pattern, got, reply, status, text)
	}
}

func (s site) cookieOf(name string) string {
	response, err := http.Post(s.url+"/api/v1/session", "", strings.NewReader(`{"user": "`+name+`", "password": "a password"}`))
	s.check(err)
	s.check(response.Body.Close())
	return cookieName + "=" + response.Cookies()[0].Value
}

// streamEnds waits for the end of an event stream, which it reads first until something has been done.
func (s site) streamEnds(cookie string, after func()) {
	r, _ := http.NewRequestWithContext(s.t.Context(), http.MethodGet, s.url+"/api/v1/events", nil)
	r.Header.Set("Cookie", cookie)
	response, err := http.DefaultClient.Do(r)
	s.check(err)
	defer func() { _ = response.Body.Close() }()
	_, err = bufio.NewReader(response.Body).ReadString('}')
	s.check(err)
	after()
	const someEvents = 1 << 18
	if n, _ := io.CopyN(io.Discard, response.Body, someEvents); n == someEvents {
		s.t.Error("the stream goes on")
	}
}

func TestSigningOutEndsThatCookieAndItsStreamAndNoOther(t *testing.T) {
	s := newSite(t, true)
	here, there := s.cookieOf("Müller"), s.cookieOf("Müller")
	s.streamEnds(here, func() { s.want(200, "", "DELETE /api/v1/session", "", "Cookie", here) })
	s.want(401, "signed out", "GET /api/v1/status", "", "Cookie", here)
	s.want(200, "", "GET /api/v1/status", "", "Cookie", there)
	if !readSignedOut(s.options.Daemon.Data).has(strings.TrimPrefix(here, cookieName+"=")) {
		t.Error("a restart would bring it back")
	}
	s.streamEnds(there, func() { s.check(RemoveUser(s.options.Users, "Müller")) })
}

func TestANewPasswordKeepsTheRoleAndTheTrailShowsEachChange(t *testing.T) {
	s := newSite(t, true)
	s.check(SetUser(s.options.Users, "guest", "", "another password"))
	s.check(SetUser(s.options.Users, "Müller", Reviewer, "a password"))
	s.want(200, `"role":"viewer"`, "GET /api/v1/session", "", "User", "guest", "Password", "another password")
	s.want(200, lastEditor(s.options.Users)+",users,the role of Müller,operator,reviewer,", "GET /api/v1/audit?format=csv", "", "User", "Müller")
	if _, trail := s.call("GET /api/v1/audit", "", "User", "Müller"); strings.Contains(trail, "$2a$") || lastEditor(s.options.Users) == "" {
		t.Error(trail)
	}
}

// stored adds a run called r, which Müller started in the name of Ana.
func (s site) stored() storage.Dir {
	data := s.options.Daemon.Data
	profile, _ := diurnal.NamedProfile("tp-902")
	w, err := data.Create(diurnal.Settings{Run: "r", Procedure: diurnal.TP902(), Enclosure: s.options.Daemon.Cells[0].Enclosure.Record(),
		Test: diurnal.Test{Kind: diurnal.Background, Operator: "Ana", Days: 1, Profile: profile}},
		storage.Entry{Event: &diurnal.Event{Kind: diurnal.EventClock, Name: "start", By: "Müller", Clock: &diurnal.Anchor{}}},
		storage.Entry{Event: &diurnal.Event{Kind: diurnal.EventEnd, Name: "finished"}})
	s.check(err)
	s.check(w.Close())
	return data
}

func TestALabCanKeepDecisionsForItsReviewers(t *testing.T) {
	s := newSite(t, true)
	data := s.stored()
	const accept, notes = `{"accept": "leak", "text": "it is sound"}`, "POST /api/v1/runs/r/notes"
	s.want(200, `"operator":"Ana","started_by":"Müller"`, "GET /api/v1/runs/r", "", "User", "guest")
	s.want(400, "no check called", notes, accept, "User", "Müller")
	s.check(os.WriteFile(filepath.Join(data.Path, "lab.yaml"), []byte("only_reviewers_decide: true\napprover_is_not_operator: true\n"), 0o600))
	s.want(403, "only_reviewers_decide", notes, accept, "User", "Müller")
	s.want(403, "only_reviewers_decide", notes, `{"uphold": "leak", "text": "it leaked"}`, TokenHeader, s.token, ByHeader, "guest")
	s.want(200, "", notes, `{"text": "a note"}`, "User", "Müller")
	for name, status := range map[string]int{"Müller": 409, "ana": 409, "Bo": 200} {
		s.check(SetUser(s.options.Users, name, Reviewer, "a password"))
		s.want(400, "no check called", notes, accept, "User", name)
		s.want(status, "", "POST /api/v1/runs/r/approve", "", "User", name)
	}
	s.want(200, "approve the run again", notes, `{"text": "=1+1"}`, "User", "Müller")
	s.want(200, `"notes_since":1`, "GET /api/v1/runs/r", "", "User", "guest")
	s.want(200, `"revision":2`, "POST /api/v1/runs/r/approve", "", "User", "Bo")
	s.want(200, "=1&#43;1", "GET /api/v1/runs/r/export?format=html", "", "User", "guest")
	s.want(200, "Müller,r,note,,'=1+1,", "GET /api/v1/audit?format=csv", "", "User", "guest")
	s.want(401, "", "GET /api/v1/status", "", TokenHeader, "a guess")
}

func TestTheTrailHasTheOldAndTheNewValue(t *testing.T) {
	s := newSite(t, false)
	data := s.stored()
	file := filepath.Join(data.Path, "procedures", "ours.yaml")
	s.check(os.Mkdir(filepath.Dir(file), 0o700))
	for text, want := range []string{",procedures/ours.yaml,first seen,", ",procedures/ours.yaml,numbers.pressure.value,0,1,"} {
		s.check(os.WriteFile(file, []byte("numbers: {pressure: {value: "+string(rune('0'+text))+"}}"), 0o600))
		s.want(200, want, "GET /api/v1/audit?format=csv", "")
	}
	s.check(os.Remove(file))
	s.want(200, ",procedures/ours.yaml,numbers.pressure.value,1,,", "GET /api/v1/audit?format=csv", "")
	s.want(200, "", "POST /api/v1/runs/r/notes", `{"field": "operator", "value": "Bo", "text": "it was mistyped"}`, ByHeader, "Cy")
	s.want(200, "Cy,r,corrected operator,Ana,Bo,it was mistyped", "GET /api/v1/audit?format=csv", "")
	s.want(200, `{"changes":[]}`, "GET /api/v1/audit?from=1999-01-01&to=1999-12-31", "")
}

func TestALongTextJamsNoLogbook(t *testing.T) {
	s := newSite(t, false)
	points := `"points": [{"hour": 0, "temp_f": 65}, {"hour": 24, "temp_f": 65}]`
	s.want(400, "profile", "POST /api/v1/cells/shed1/queue", `{"test": "diurnal", "profile": {"name": "`+strings.Repeat("<", 200_000)+`", `+points+`}}`)
	s.options.Daemon.LogChanges("a file", map[string]string{"vast": strings.Repeat("<", 200_000)})
	s.want(200, "", "POST /api/v1/cells/shed1/repair", `{"text": "a new door seal"}`)
	book, err := s.options.Daemon.Data.Logbooks().Read("shed1")
	if s.check(err); book.Last(diurnal.EventRepair, "") == nil || !strings.Contains(book.Last(diurnal.EventNote, "").Text, "too large") {
		t.Errorf("%+v", book.Events)
	}
}

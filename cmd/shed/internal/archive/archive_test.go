package archive

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/simulators"
	"sheddaq/storage"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const run = "shed1-20261221-001"

// bothWays leads to one folder, which holds an aborted background check.
func bothWays(t *testing.T) map[string]*Archive {
	dir := storage.Dir{Path: t.TempDir()}
	rig, err := rehearsal.NewRig(rehearsal.Options{Scenario: simulators.DefaultScenario(), Data: dir, InMemory: true,
		Start: time.Date(2026, 12, 21, 17, 0, 0, 0, time.UTC)})
	must(t, err)
	t.Cleanup(func() { must(t, rig.Close()) })
	_, err = rig.Start(rehearsal.Mower(diurnal.Background))
	must(t, err)
	_, err = rig.Cell.Abort("enough", "Ann")
	must(t, errors.Join(err, rig.Finish(t.Context(), func() {})))
	api, err := web.New(web.Options{Daemon: rig.Daemon})
	must(t, err)
	listener, err := web.Listen("127.0.0.1:0", false, "", "")
	must(t, err)
	go func() { _ = api.Serve(t.Context(), listener) }() // it ends with the test
	return map[string]*Archive{
		"folder": {Client: &client.Client{By: "Ann"}, Dir: dir},
		"daemon": {Client: &client.Client{By: "Ann", Server: "http://" + listener.Addr().String()}},
	}
}

func TestAFolderAndItsDaemonGiveTheSameAnswers(t *testing.T) {
	for way, a := range bothWays(t) {
		t.Run(way, func(t *testing.T) {
			names, err := a.Names(t.Context())
			if must(t, err); !slices.Equal(names, []string{run}) {
				t.Errorf("%q", names)
			}
			for test, want := range map[string]int{"background": 1, "retention": 0} {
				found, _, err := a.List(t.Context(), url.Values{"test": {test}})
				if must(t, err); len(found) != want {
					t.Errorf("%s: %+v", test, found)
				}
			}
			result, err := a.Result(t.Context(), run)
			if must(t, err); result.Test != diurnal.Background || result.State != diurnal.Aborted {
				t.Errorf("%+v", result.Summary)
			}

			note := "noted by way of the " + way
			_, amendErr := a.Amend(t.Context(), run, daq.Amendment{Text: note})
			must(t, amendErr)
			var exported strings.Builder
			must(t, a.Export(t.Context(), &exported, run, daq.Export{Format: "json", Species: false}))
			verified, err := a.Verify(t.Context(), a.Dir.Audit(nil), run, "")
			must(t, err)
			text := exported.String()
			if !verified.OK || !strings.Contains(text, note) || !strings.Contains(text, verified.Digest) {
				t.Errorf("%+v\n%s", verified, text)
			}

			_, unevaluated := a.Result(t.Context(), "another")
			for _, err := range []error{unevaluated, a.Export(t.Context(), &exported, "another", daq.Export{Format: "json", Species: false})} {
				if !strings.Contains(fmt.Sprint(err), "no such run") {
					t.Error(err)
				}
			}
		})
	}
}

func TestAnErrorOfOneWayPointsToTheOther(t *testing.T) {
	for err, want := range map[error]string{
		client.ErrNoDaemon:  "no daemon answers, or read a folder with --data",
		storage.ErrInUse:    "in use by a running daemon; ask the daemon with --server in place of --data",
		storage.ErrNotFound: "no such run",
	} {
		if got := Advise(err); got.Error() != want || !errors.Is(got, err) {
			t.Errorf("%v; want %s", got, want)
		}
	}
}

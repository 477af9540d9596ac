package daq_test

import (
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
	"sheddaq/storage"
)

// seeds is how many cases a study takes: all under `make studies` and `make soak`, and otherwise a few.
func seeds(few, all int) int {
	if os.Getenv("SHED_FULL") != "" {
		return all
	}
	return few
}

// skipUnderRace is for a day-long test that adds only arithmetic to what shorter ones show the race detector.
func skipUnderRace(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("a simulated day takes ten times as long under the race detector")
	}
}

var evening = time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC)

// night is a rig under test.
type night struct {
	*rehearsal.Rig
	t      testing.TB
	dir    storage.Dir
	run    string
	kind   diurnal.Kind
	events []diurnal.Event
	// These are for hurry.
	waiting, everyScan   bool
	scanning             *daq.Daemon
	phaseAt, restartedAt time.Duration
}

type setting func(*rehearsal.Options)

// These say how the daemon reaches the simulator. A night is in memory unless it is told otherwise; direct gives
// the same record for a fraction of the time, but takes no line fault and does not try the daemon's goroutines.
func direct(o *rehearsal.Options)   { o.Direct = true }
func inMemory(o *rehearsal.Options) { o.InMemory = true }
func onPorts(o *rehearsal.Options)  { o.InMemory = false }

func scenario(change func(*sim.Scenario)) setting {
	return func(o *rehearsal.Options) { change(&o.Scenario) }
}
func cellFile(name string) setting { return func(o *rehearsal.Options) { o.CellFile = name } }
func seed(n int) setting           { return func(o *rehearsal.Options) { o.Seed = uint64(n) } }
func adjust(change func(*configs.Cell)) setting {
	return func(o *rehearsal.Options) { o.Adjust = change }
}

// editedCell is an example cell with some of its text replaced: each old text, and then its replacement.
func editedCell(t *testing.T, name string, edits ...string) setting {
	text, _ := configs.CellText(name)
	file := filepath.Join(t.TempDir(), "cell.yaml")
	if err := os.WriteFile(file, []byte(strings.NewReplacer(edits...).Replace(string(text))), 0o600); err != nil {
		t.Fatal(err)
	}
	return cellFile(file)
}

func newNight(t testing.TB, settings ...setting) *night {
	t.Helper()
	o := rehearsal.Options{Scenario: sim.DefaultScenario(), Seed: 1, Data: storage.Dir{Path: t.TempDir()}, Start: evening, InMemory: true}
	for _, s := range settings {
		s(&o)
	}
	rig, err := rehearsal.NewRig(o)
	if err != nil {
		t.Fatal(err)
	}
	n := &night{Rig: rig, t: t, dir: o.Data}
	note := rig.Settings.Journalled
	rig.Settings.Journalled = func(cell string, e diurnal.Event) {
		n.events = append(n.events, e)
		n.follow(e)
		note(cell, e)
	}
	rig.Daemon.Journalled = rig.Settings.Journalled
	t.Cleanup(func() { _ = rig.Close() }) // a test may leave its devices dead
	return n
}

func (n *night) must(err error) {
	n.t.Helper()
	if err != nil {
		n.t.Fatal(err)
	}
}

func (n *night) start(kind diurnal.Kind, changes ...func(*diurnal.Test)) *night {
	n.t.Helper()
	test := rehearsal.Mower(kind)
	for _, change := range changes {
		change(&test)
	}
	var err error
	n.kind, n.events = kind, nil
	n.run, err = n.Start(test)
	n.must(err)
	return n
}

func (n *night) wait(d time.Duration) *night {
	n.t.Helper()
	end := n.Elapsed() + d.Truncate(time.Second)
	for n.Elapsed() < end-nearFault {
		n.hurry()
	}
	for n.Elapsed() < end {
		n.must(n.Step())
	}
	return n
}

// until returns how long it took.
func (n *night) until(what string, done func() bool) time.Duration {
	n.t.Helper()
	from := n.Elapsed()
	for !done() {
		if n.must(n.Step()); n.Elapsed()-from > 60*time.Hour {
			n.t.Fatalf("waited in vain for %s; the last event is %+v", what, n.events[max(0, len(n.events)-1):])
		}
	}
	return n.Elapsed() - from
}

func (n *night) count(kind diurnal.EventKind, name string) (times int) {
	for i := range n.events {
		if e := &n.events[i]; e.Kind == kind && (name == "" || e.Name == name) {
			times++
		}
	}
	return times
}

func (n *night) untilEvent(kind diurnal.EventKind, name string) *night {
	n.t.Helper()
	for from := n.Elapsed(); n.count(kind, name) == 0; n.hurry() {
		if n.Elapsed()-from > 60*time.Hour {
			n.t.Fatalf("waited in vain for %s %s; the last event is %+v", kind, name, n.events[max(0, len(n.events)-1):])
		}
	}
	return n
}

func (n *night) untilPhase(phase diurnal.Phase) *night {
	n.t.Helper()
	return n.untilEvent(diurnal.EventPhase, string(phase))
}

func (n *night) cause(kind sim.FaultKind, target string, lasts time.Duration) *night {
	n.t.Helper()
	n.must(n.Sim.Cause(sim.Fault{Kind: kind, Target: target, For: lasts}))
	return n
}

func (n *night) outage(d time.Duration) *night {
	n.t.Helper()
	n.Crash()
	n.wait(d).must(n.Restart())
	return n
}

func (n *night) record() *diurnal.Record {
	n.t.Helper()
	record, err := n.dir.Read(n.run)
	n.must(err)
	return record
}

// finish evaluates what reached the disk.
func (n *night) finish() *diurnal.Result {
	n.t.Helper()
	for from := n.Elapsed(); n.Busy(); n.hurry() {
		if n.Elapsed()-from > 10*24*time.Hour {
			n.t.Fatal("the run does not end")
		}
	}
	if v := n.dir.Verify(n.run); !v.OK {
		n.t.Fatalf("%+v", v)
	}
	return new(diurnal.Evaluate(n.record()))
}

func (n *night) alarm(name string) *daq.Alarm {
	all := n.Cell.Status().Alarms
	if i := slices.IndexFunc(all, func(a daq.Alarm) bool { return a.Name == name }); i >= 0 {
		return &all[i]
	}
	return nil
}

func (n *night) channel(role configs.Role) daq.ChannelStatus {
	all := n.Cell.Status().Channels
	return all[slices.IndexFunc(all, func(c daq.ChannelStatus) bool { return c.Role == string(role) })]
}

// errorPct is how far a mass is from the simulator's own count.
func (n *night) errorPct(result *diurnal.Result) float64 {
	truth := n.Truth(n.kind).MassG
	if result.MassG == nil || truth == nil {
		return math.Inf(1)
	}
	return 100 * (float64(*result.MassG) - *truth) / *truth
}

func notPassed(result *diurnal.Result) []diurnal.Check {
	return slices.DeleteFunc(slices.Clone(result.Checks), func(c diurnal.Check) bool { return c.Status == diurnal.Passed })
}

// expect wants a validity and a verdict, and that the named checks are among those that did not pass.
func expect(t testing.TB, result *diurnal.Result, validity diurnal.Validity, verdict diurnal.Verdict, checks ...diurnal.RuleID) {
	t.Helper()
	ok := result.Validity == validity && result.Verdict == verdict
	for _, id := range checks {
		ok = ok && result.Check(id) != nil && result.Check(id).Status != diurnal.Passed
	}
	if !ok {
		t.Fatalf("%s, %s, verdict %s; want %s, %s, by %v\n%+v\n%q", result.State, result.Validity, result.Verdict, validity, verdict, checks, notPassed(result), result.Notes)
	}
}

func BenchmarkWholeTest(b *testing.B) {
	for name, mode := range map[string]setting{"direct": direct, "memory": inMemory, "ports": onPorts} {
		b.Run(name, func(b *testing.B) {
			var simulated time.Duration
			for b.Loop() {
				n := newNight(b, mode).unhurried().start(diurnal.Diurnal)
				expect(b, n.finish(), diurnal.Valid, diurnal.Pass)
				simulated += n.Elapsed()
			}
			b.ReportMetric(float64(simulated)/float64(b.Elapsed()), "x-real-time")
		})
	}
}

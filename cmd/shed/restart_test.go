package main

import (
	"bytes"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// wait lets time pass, and answers the prompts of a run.
func (l *leader) wait(d time.Duration) *leader {
	l.t.Helper()
	for end := l.tick.Uptime + d; l.tick.Uptime < end; {
		if !l.step() {
			l.daemon.await("its reason for stopping")
		}
		if l.tock.Prompt != nil && l.tock.Busy {
			l.answer(l.tock.Prompt)
		}
	}
	return l
}

func (l *leader) until(what string, done func() bool) *leader {
	l.t.Helper()
	for end := l.tick.Uptime + 3*time.Hour; !done(); l.wait(5 * time.Second) {
		if l.tick.Uptime > end {
			l.t.Fatalf("waited in vain for %s: %+v", what, l.status().Alarms)
		}
	}
	return l
}

func (l *leader) shed(args ...string) string {
	l.t.Helper()
	return outputOf(l.t, "shed", append(args, "--server", l.tock.URL)...)
}

// refused wants a command to fail, and to say something.
func (l *leader) refused(says string, args ...string) {
	l.t.Helper()
	out, err := exec.Command("shed", append(args, "--server", l.tock.URL)...).CombinedOutput()
	if err == nil || !strings.Contains(string(out), says) {
		l.t.Errorf("%q: %v, %s; want %q", args, err, out, says)
	}
}

func (l *leader) start(kind diurnal.Kind) *leader {
	l.t.Helper()
	done, err := client.Act(l.t.Context(), cli.NewClient(l.wait(5*time.Second).tock.URL), "start", rehearsal.Mower(kind))
	must(l.t, err)
	l.run = done.Run
	return l
}

func (l *leader) status() daq.CellStatus {
	status, err := client.Get[daq.Status](l.t.Context(), cli.NewClient(l.tock.URL), "status")
	must(l.t, err)
	return status.Cells[0]
}

// alarm is the text of one that is shown, or else empty.
func (l *leader) alarm(name string) string {
	for _, a := range l.status().Alarms {
		if a.Name == name {
			return a.Text
		}
	}
	return ""
}

func (l *leader) untilAlarm(name string) *leader {
	l.t.Helper()
	return l.until(name, func() bool { return l.alarm(name) != "" })
}

func (l *leader) cause(kind sim.FaultKind, target string, lasts time.Duration) *leader {
	must(l.t, l.hands.Sim.Cause(sim.Fault{Kind: kind, Target: target, For: lasts}))
	return l
}

func (l *leader) truth() sim.Truth { return l.hands.Sim.Truth() }

// crash kills the daemon, does some work while it is down, and starts another.
func (l *leader) crash(meanwhile ...func()) *leader {
	l.t.Helper()
	must(l.t, l.daemon.cmd.Process.Kill())
	_ = l.daemon.ended()
	for _, work := range meanwhile {
		work()
	}
	l.boot()
	return l
}

func (l *leader) edit(old, replacement string) func() {
	return func() {
		text, err := os.ReadFile(l.config)
		if err != nil || !bytes.Contains(text, []byte(old)) {
			l.t.Fatalf("%v; no %q in %s", err, old, text)
		}
		must(l.t, os.WriteFile(l.config, bytes.Replace(text, []byte(old), []byte(replacement), 1), 0o600))
	}
}

func (l *leader) remove(folder string) func() {
	return func() { must(l.t, os.RemoveAll(filepath.Join(l.data.Path, folder))) }
}

// staysCold fails if heat is allowed at any scan of the next two minutes.
func (l *leader) staysCold(when string) *leader {
	l.t.Helper()
	for range 120 {
		if l.wait(time.Second).truth().HeatAllowed {
			l.t.Fatalf("%s: heat is allowed; %+v", when, l.status().Alarms)
		}
	}
	return l
}

func TestABrokenCellFileLeavesNoHeatOnAndLosesNoTest(t *testing.T) {
	for name, damage := range map[string]func(l *leader) (says string){
		"a typo": func(l *leader) string { l.edit("channels:", "chanels:")(); return `cell\.yaml:\d+: chanels` },
		"gone":   func(l *leader) string { must(l.t, os.Remove(l.config)); return `cell\.yaml is gone` },
	} {
		t.Run(name, func(t *testing.T) {
			l := lead(t, "", "").start(diurnal.HotSoak).wait(time.Minute)
			good, err := os.ReadFile(l.config)
			must(t, err)
			says := regexp.MustCompile(damage(l))
			l.crash(func() {
				if !l.truth().HeatAllowed {
					t.Fatal("the test was not heating")
				}
				outputOf(t, "shed", "safe", "--config", l.config, "--data", l.data.Path)
				if l.hands.Sim.Step(); l.truth().HeatAllowed {
					t.Error("`shed safe` left the heat on")
				}
			})
			if text := l.wait(5 * time.Second).alarm("cell_file"); !says.MatchString(text) || l.status().Run != l.run {
				t.Errorf("%q, %+v", text, l.status())
			}
			l.until("the end", func() bool { return !l.tock.Busy })
			if result := diurnal.Evaluate(l.record()); result.Validity != diurnal.Valid {
				t.Errorf("%+v", result)
			}
			l.refused("last good cell file", "start", "background")
			must(t, os.WriteFile(l.config, good, 0o600))
			l.shed("reload")
			l.start(diurnal.Background)
		})
	}
}

func TestABrokenCellFileStopsNoOtherCell(t *testing.T) {
	l := lead(t, "", "")
	l.config = filepath.Dir(l.config)
	l.crash(func() { appendTo(t, filepath.Join(l.config, "second.yaml"), "name: shed2\nlinsk: {}\n") })
	if text := l.start(diurnal.Background).alarm("cell_file"); !strings.Contains(text, "second.yaml:2") {
		t.Errorf("%q", text)
	}
}

func TestTheHeatCutoutOutlastsARestart(t *testing.T) {
	l := lead(t, "", "safety: {max_temp_f: 110}\n").start(diurnal.HotSoak)
	l.cause(sim.HeaterStuck, "", 0).untilAlarm("over_temperature")
	l.shed("abort", "--reason", "the heater is stuck")
	l.until("it to cool a little", func() bool { return l.truth().AirF < 108 })
	l.crash().staysCold("after a restart")
	l.crash(l.remove("cells"), l.remove("logbooks")).staysCold("with no memory")
}

func TestAnOwedPurgeOutlastsARestart(t *testing.T) {
	l := lead(t, "", "").start(diurnal.HotSoak).wait(time.Minute)
	l.shed("abort", "--reason", "the wrong mower")
	must(t, l.wait(time.Minute).daemon.stop())
	l.boot()
	if !l.wait(8*time.Minute).truth().Purging || l.wait(2*time.Minute).truth().Purging {
		t.Error("the ten minutes of purge were not kept")
	}
}

func TestAWiringCheckThatIsCutShortHoldsTheQueue(t *testing.T) {
	l := lead(t, "", "").wait(5 * time.Second)
	_, err := client.Act(t.Context(), cli.NewClient(l.tock.URL), "checkout", struct{}{})
	must(t, err)
	l.shed("queue", "add", "background")
	if s := l.crash().wait(time.Minute).status(); !s.QueueHeld || s.Run != "" {
		t.Errorf("%+v", s)
	}
}

func TestAnIdleFIDThatCannotSeeIsNotTrustedAfterARestart(t *testing.T) {
	for _, cell := range []string{"standard", "analog-fid"} {
		t.Run(cell, func(t *testing.T) {
			l := lead(t, cell, "")
			askForHeat := func() *leader { // one of the two cells has no contactor
				l.shed("manual", "setpoint", "90")
				return l
			}
			if !askForHeat().wait(5 * time.Second).truth().HeatAllowed {
				t.Fatal("a sound cell is not heated")
			}
			l.cause(sim.FlameOut, "", 50*time.Minute).wait(32 * time.Minute)
			l.wait(10 * time.Minute).crash()
			askForHeat().staysCold("after a restart")
			l.crash(l.remove("cells"), l.remove("logbooks"))
			askForHeat().staysCold("with no memory")
			l.until("heat, once the flame is back", func() bool { return l.truth().HeatAllowed })
		})
	}
}

func TestAVaporTripOutlastsARenameAndALostLogbook(t *testing.T) {
	for name, meanwhile := range map[string]func(l *leader) func(){
		"renamed":    func(l *leader) func() { return l.edit("name: shed1", "name: east") },
		"no logbook": func(l *leader) func() { return l.remove("logbooks") },
		"no state":   func(l *leader) func() { return l.remove("cells") },
		"a damaged state": func(l *leader) func() {
			return func() { appendTo(l.t, filepath.Join(l.data.Path, "cells", "shed1.simulated.state.json"), "}") }
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lead(t, "", "").start(diurnal.HotSoak).cause(sim.FuelSpill, "", 20*time.Minute).untilAlarm("concentration")
			l.cause(sim.FlameOut, "", 0).wait(15 * time.Minute) // so that only the memory knows
			if !l.crash(meanwhile(l)).staysCold(name).wait(15*time.Minute).truth().Purging || l.alarm("concentration") == "" {
				t.Errorf("%+v", l.status().Alarms)
			}
		})
	}
}

func TestARenamedCellIsAskedAbout(t *testing.T) {
	for answer, retention := range map[string]diurnal.DueState{"same=1": diurnal.AfterRepair, "different=1": diurnal.Current} {
		t.Run(answer, func(t *testing.T) {
			l := lead(t, "", "").wait(5 * time.Second)
			l.shed("repair", "new door seal")
			l.start(diurnal.Background).wait(time.Minute).crash(l.edit("name: shed1", "name: east")).wait(5 * time.Second)
			if end := l.record().Last(diurnal.EventEnd, "stopped"); end == nil || !strings.Contains(end.Text, "interrupted") {
				t.Errorf("the open run ends with %+v", end)
			}
			if p := l.crash().status().Prompt; p == nil || !strings.Contains(p.Text, "the same enclosure as shed1") {
				t.Fatalf("%+v", p)
			}
			l.refused("may be shed1 renamed", "start", "background")
			l.refused("choose one", "confirm")
			l.shed("confirm", answer)
			if s := l.crash().wait(5 * time.Second).status(); s.Prompt != nil || s.Standing[1].State != retention {
				t.Errorf("%+v", s)
			}
		})
	}
}

func TestAnAbortDoesNotMakeABadFIDTrusted(t *testing.T) {
	for name, fault := range map[string]sim.Fault{
		"frozen":      {Kind: sim.SensorFrozen, Target: "hc", For: 80 * time.Minute},
		"span failed": {Kind: sim.SpanGasWeak, Size: 0.9, For: 80 * time.Minute},
	} {
		t.Run(name, func(t *testing.T) {
			l := lead(t, "", "").start(diurnal.HotSoak).wait(time.Minute)
			must(t, l.hands.Sim.Cause(fault))
			l.untilAlarm("fid_blind").shed("abort", "--reason", "the FID is at fault")
			l.staysCold("after the abort").crash().staysCold("after a restart")
			l.refused("the FID is not trusted", "start", "background")
			l.until("heat, once the FID works", func() bool { return l.truth().HeatAllowed })
			l.wait(2 * time.Minute).start(diurnal.Background)
		})
	}
}

func TestARestoredRunNeverResumes(t *testing.T) {
	type restore func(l *leader, backup string)
	byShed := func(l *leader, to string) { outputOf(l.t, "shed", "backup", "--data", l.data.Path, "--to", to) }
	byCopy := func(l *leader, to string) { must(l.t, os.CopyFS(to, os.DirFS(l.data.Path))) }
	wholeFolder := func(l *leader, from string) { l.remove("")(); must(l.t, os.CopyFS(l.data.Path, os.DirFS(from))) }
	runAlone := func(l *leader, from string) {
		must(l.t, os.Rename(filepath.Join(from, l.run+".db"), filepath.Join(l.data.Path, l.run+".db")))
	}
	for name, ways := range map[string][2]restore{"a backup": {byShed, wholeFolder}, "a copy of the folder": {byCopy, wholeFolder},
		"a copy of the run": {byCopy, runAlone}} {
		t.Run(name, func(t *testing.T) {
			l, backup := lead(t, "", "").start(diurnal.HotSoak).wait(2*time.Minute), t.TempDir()
			l.shed("queue", "add", "hot-soak")
			ways[0](l, backup)
			l.wait(time.Minute).shed("abort", "--reason", "the tank leaks")
			l.crash(func() { ways[1](l, backup) }).wait(time.Minute)
			end := l.record().Last(diurnal.EventEnd, "stopped")
			if l.tock.Busy || l.truth().SetPointF > 71 || end == nil || !regexp.MustCompile("interrupted.*restored").MatchString(end.Text) {
				t.Errorf("%+v, %+v", end, l.status())
			}
			if l.alarm("run_stopped") == "" || !l.data.Verify(l.run).OK {
				t.Errorf("%+v, %+v", l.status().Alarms, l.data.Verify(l.run))
			}
		})
	}
}

func TestALooserLimitHasNoEffectOnTheInterlock(t *testing.T) {
	l := lead(t, "", "procedure: {numbers: {concentration_max: 150000}}\n")
	l.daemon.await(`cell\.yaml:\d+: procedure.numbers.concentration_max: has no effect on the interlock`)
	l.start(diurnal.HotSoak).cause(sim.FuelSpill, "", 20*time.Minute).untilAlarm("concentration").wait(5 * time.Second)
	if truth := l.truth(); !strings.Contains(l.alarm("concentration"), "15000 allowed") || !truth.Purging || truth.Danger.Shown > 5 {
		t.Errorf("%q, %+v", l.alarm("concentration"), truth)
	}
}

func TestADryRunInAnySpellingAbortsNothing(t *testing.T) {
	l := lead(t, "", "").start(diurnal.Background)
	for query, refused := range map[string]bool{"dry_run=True": false, "dry_run=1": false, "dry_run": false, "Dry-Run=yes": false,
		"dry_run=false&dry_run=true": false, "dry_run=maybe": true, "dry_run=true;x=1": true, "dry_run=%": true} {
		_, err := cli.NewClient(l.tock.URL).Call(t.Context(), http.MethodPost, "cells/shed1/abort?"+query, nil)
		if (err != nil) != refused || l.status().Run != l.run {
			t.Fatalf("%s: %v", query, err)
		}
	}
	_, err := cli.NewClient(l.tock.URL).Call(t.Context(), http.MethodPost, "cells/shed1/abort?dry_run=0", nil)
	if err != nil || l.status().Run != "" {
		t.Errorf("a real abort: %v", err)
	}
}

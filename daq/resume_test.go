package daq_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/daq"
	"sheddaq/diurnal"
)

func TestAShortOutageIsListedAndALongOneIsInvalid(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	n := newNight(t, direct).start(diurnal.DiurnalOnly).untilPhase(diurnal.PhaseDiurnal).wait(3*time.Hour + 15*time.Second).outage(25 * time.Second)
	result := n.finish()
	expect(t, result, diurnal.Valid, diurnal.Pass)
	if !slices.ContainsFunc(result.Holes, func(h diurnal.Hole) bool { return strings.Contains(h.What, "not running") && h.To-h.From == 41 }) {
		t.Errorf("%+v", result.Holes) // from the row 15 s before the crash to the first scan after it
	}
	result = n.start(diurnal.HotSoak).untilPhase(diurnal.PhaseHotSoak).wait(10 * time.Minute).outage(20 * time.Minute).finish()
	expect(t, result, diurnal.Invalid, diurnal.NoVerdict, diurnal.RecordHoles)
	if detail := result.Check(diurnal.RecordHoles).Detail; !strings.Contains(detail, "0:20:01") || !strings.Contains(detail, "daemon was not running") {
		t.Error(detail)
	}
}

func TestARestartAtEveryStepRepeatsNoAct(t *testing.T) {
	for _, kind := range []diurnal.Kind{diurnal.Diurnal, diurnal.Retention, diurnal.Background, diurnal.Linearity} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			n := newNight(t, direct).start(kind, cylinder)
			for steps, seen := 0, 0; n.Busy(); n.wait(time.Second) {
				if seen == len(n.events) {
					continue
				}
				if seen = len(n.events); n.count(diurnal.EventStep, "") > steps {
					steps = n.count(diurnal.EventStep, "")
					n.outage(0)
				}
			}
			expect(t, n.finish(), diurnal.Valid, diurnal.Pass)
			done := map[string]bool{}
			for _, e := range n.record().Events {
				if name := string(e.Kind) + " " + e.Name; e.Kind == diurnal.EventStep || e.Kind == diurnal.EventReading || e.Kind == diurnal.EventInjected {
					if done[name] {
						t.Errorf("%s came twice", name)
					}
					done[name] = true
				}
			}
			if injected := n.Sim.Truth().InjectedG; kind == diurnal.Retention && injected > 4.001 {
				t.Errorf("%g g of propane", injected)
			}
		})
	}
}

func TestACrashDuringAnInjectionClosesTheValveAndStops(t *testing.T) {
	t.Parallel()
	n := newNight(t).start(diurnal.Retention).untilEvent(diurnal.EventValveOpen, "").wait(20 * time.Second).outage(5 * time.Second)
	result := n.finish()
	if injected := n.wait(time.Minute).Sim.Truth().InjectedG; result.State != diurnal.Stopped || result.Verdict != diurnal.NoVerdict || injected > 2 { // 4 g/min for under 30 s
		t.Errorf("%g g, %+v", injected, result.Summary)
	}
}

func TestTheWallClockDoesNotBendElapsedTime(t *testing.T) {
	for name, c := range map[string]struct {
		upset    func(*night)
		validity diurnal.Validity
		says     string
	}{
		"a step while running": {func(n *night) { n.Clock.Jump(-time.Hour) }, diurnal.Valid, "stepped by -1h0m0s;"},
		"a step while down": {func(n *night) {
			n.Crash()
			n.Clock.Jump(time.Hour)
			n.must(n.Restart())
		}, diurnal.Valid, "stepped by 1h0m0s while the daemon was down"},
		"a reboot": {func(n *night) {
			n.Crash()
			n.Clock.Reboot()
			n.wait(20 * time.Second).must(n.Restart())
		}, diurnal.Valid, "spans a reboot"},
		"a reboot that loses the time": {func(n *night) {
			n.Crash()
			n.Clock.Reboot()
			n.Clock.Jump(-24 * time.Hour)
			n.wait(20 * time.Second).must(n.Restart())
		}, diurnal.Unverified, "went back"},
	} {
		t.Run(name, func(t *testing.T) {
			n := measuring(t)
			c.upset(n)
			took := n.until("the last reading", func() bool { return n.count(diurnal.EventReading, string(diurnal.HotSoakFinal)) > 0 })
			result := n.finish()
			if expect(t, result, c.validity, diurnal.NoVerdict); (took-50*time.Minute).Abs() > 21*time.Second || !strings.Contains(strings.Join(result.Notes, ""), c.says) {
				t.Errorf("the last 50 minutes took %s; notes %q", took, result.Notes)
			}
		})
	}
}

func TestAFullDiskLosesNothingOnceThereIsRoom(t *testing.T) {
	var d disk
	n := measuring(t, d.setting)
	d.full = true
	n.wait(30 * time.Minute)
	if math.Abs(n.Sim.Truth().AirF-95) > 0.5 || n.alarm("storage") == nil || n.Daemon.Health() == nil {
		t.Errorf("%.1f °F, %+v", n.Sim.Truth().AirF, n.Cell.Status().Alarms)
	}
	if !n.wait(time.Hour).Busy() {
		t.Error("the run was let go of before it was stored")
	}
	d.full = false
	if result := n.finish(); result.Validity != diurnal.Valid || len(result.Holes) > 0 || n.wait(10*time.Second).Daemon.Health() != nil {
		t.Errorf("%+v", result)
	}
}

func TestADamagedFileIsSetAsideAndStopsNothing(t *testing.T) {
	n := measuring(t)
	n.Crash()
	junk := filepath.Join(n.dir.Path, "shed1-20260101-001.db")
	n.must(os.WriteFile(junk, []byte(strings.Repeat("not a run", 5000)), 0o600))
	n.must(n.Restart())
	if a := n.wait(time.Second).alarm("damaged_file"); a == nil || !strings.Contains(a.Text, junk) {
		t.Errorf("%+v", a)
	}
	if kept, _ := n.dir.Aside().Runs(); len(kept) != 1 {
		t.Errorf("set aside: %q", kept)
	}
	expect(t, n.finish(), diurnal.Valid, diurnal.NoVerdict)
}

func TestASecondDaemonOnTheSameDataIsRefused(t *testing.T) {
	t.Parallel()
	n := newNight(t)
	if _, err := daq.Open(n.Settings); err == nil || !strings.Contains(err.Error(), n.dir.Path) {
		t.Error(err)
	}
}

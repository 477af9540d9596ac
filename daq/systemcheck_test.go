package daq_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

func withSystemChecks(test *diurnal.Test) { test.SystemChecks = new(true) }

func TestAFaultyCellIsStoppedBeforeTheUnitIsLoaded(t *testing.T) {
	for words, fault := range map[string]mishap{
		"the FID's basis":               {kind: wrongBasis},
		"enclosure.volume_ft3":          {kind: wrongVolume, size: 3431},
		"not be corrected to sea level": {kind: seaLevel},
		"did not hold its pressure":     {kind: leaks, size: 12},
		"the span gas against its":      {kind: sim.SpanGasWeak, size: 0.05},
		"sample line is connected":      {kind: sim.SampleLeak, size: 1},
	} {
		t.Run(string(fault.kind), func(t *testing.T) {
			t.Parallel()
			n := newNight(t, beset([]mishap{fault})).start(diurnal.Diurnal)
			fault.at = n.Elapsed()
			new(computer).strike(n, []mishap{fault}, new(disk))
			result := n.finish()
			end := n.record().Last(diurnal.EventEnd, "")
			if result.State != diurnal.Stopped || result.Validity != diurnal.Invalid || !strings.Contains(end.Text, words) {
				t.Errorf("%s, %s: %s", result.State, result.Validity, end.Text)
			}
			if n.count(diurnal.EventPrompt, "engine_start") > 0 || n.count(diurnal.EventSystemCheck, "before") != 2 {
				t.Errorf("%+v", result.SystemChecks)
			}
		})
	}
}

// Each grows over the hot soak, so that the trace has no step.
func TestAFaultThatBeginsDuringATestFailsTheCheckAfterIt(t *testing.T) {
	for id, fault := range map[diurnal.RuleID]sim.Fault{
		diurnal.SystemRecovery: {Kind: sim.SampleLeak, Size: 0.1, Ramp: time.Hour},
		diurnal.SystemLeak:     {Kind: sim.Leak, Size: 30, Ramp: time.Hour},
	} {
		n := newNight(t, direct).start(diurnal.HotSoak).untilPhase(diurnal.PhaseHotSoak)
		n.must(n.Sim.Cause(fault))
		result := n.finish()
		if expect(t, result, diurnal.Invalid, diurnal.NoVerdict, id); result.SystemChecks[0].Status != diurnal.Passed || result.SystemChecks[1].Tries != 2 {
			t.Errorf("%+v", result.SystemChecks)
		}
	}
}

func TestASoundCellPassesBothSystemChecks(t *testing.T) {
	inTheCheck := func(n *night) *night {
		return n.untilEvent(diurnal.EventValveOpen, "").wait(5 * time.Second)
	}
	for name, c := range map[string]struct {
		cell   string
		happen func(*night)
		tries  int
	}{
		"with a valve":            {"standard", func(*night) {}, 1},
		"in a fixed volume":       {"fixed-volume", func(*night) {}, 1},
		"with a weighed cylinder": {"one-bus", func(*night) {}, 1},
		"through a restart":       {"standard", func(n *night) { inTheCheck(n).outage(20 * time.Second) }, 1},
		"at the second try":       {"standard", func(n *night) { inTheCheck(n).cause(sim.DoorOpen, "", time.Minute) }, 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := newNight(t, direct, cellFile(c.cell)).start(diurnal.HotSoak, withSystemChecks)
			c.happen(n)
			result := n.finish()
			if result.Validity != diurnal.Valid || math.Abs(n.errorPct(result)) > 1 || result.SystemChecks[0].Tries != c.tries {
				t.Fatalf("%s, %+.2f %%: %+v", result.Validity, n.errorPct(result), result.SystemChecks)
			}
			for _, check := range result.SystemChecks {
				if math.Abs(*check.RecoveryErrorPct) > 2 || *check.LeakPctPerDay > 3 {
					t.Errorf("%s: %+.2f %%, and a leak of %.2f", check.When, *check.RecoveryErrorPct, *check.LeakPctPerDay)
				}
			}
		})
	}
}

func TestASettingTurnsTheSystemChecksOff(t *testing.T) {
	n := newNight(t, direct, adjust(func(c *configs.Cell) { c.Propane.SystemChecks = new(false) })).start(diurnal.HotSoak)
	if result := n.finish(); result.SystemChecks != nil || !strings.Contains(strings.Join(result.Notes, " "), "No system checks were made") {
		t.Errorf("%+v, %q", result.SystemChecks, result.Notes)
	}
}

// This drawn cell has on/off control, so the control loop has backed off by the check after the test.
func TestASystemCheckBuildsItsPressureUnderRoughControl(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	if d := drawTest(276, 0); d.physics.OnOffF == 0 || !d.judge(t).valid {
		t.Error("it has smooth control, or is not valid")
	}
}

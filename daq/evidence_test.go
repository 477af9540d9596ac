package daq_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

func suffering(faults ...sim.Fault) setting {
	return scenario(func(s *sim.Scenario) { s.Faults = append(s.Faults, faults...) })
}

func emitting(grams float64) setting {
	return scenario(func(s *sim.Scenario) { s.EmissionGPerDay = grams })
}

func noSystemChecks(test *diurnal.Test) { test.SystemChecks = new(false) }

// Each fault is written from the physics. A test of the diurnal alone begins it some 3 h 10 min after its start.
func TestAnInstrumentThatLiesOrAStepThatSlipsIsNamedOrLeavesTheMassRight(t *testing.T) {
	skipUnderRace(t)
	const hour20, alone, whole, hot = 23 * time.Hour, diurnal.DiurnalOnly, diurnal.Diurnal, diurnal.HotSoak
	streams := scenario(func(s *sim.Scenario) { s.Enclosure, s.OutletSCFM = "fixed", 1 })
	draws := scenario(func(s *sim.Scenario) { s.SampleDrawLPM = 2 })
	hotStop := scenario(func(s *sim.Scenario) { s.LatchStopF = 105 })
	for name, c := range map[string]struct {
		kind     diurnal.Kind
		settings []setting
		// id is the check or the finding that names the cause, in these words. With none, the test is valid and its mass right.
		id    diurnal.RuleID
		words string
	}{
		"room air in the sample": {alone, []setting{emitting(1), suffering(sim.Fault{At: 9 * time.Hour, Kind: sim.SampleLeak, Size: 0.15})},
			diurnal.TraceFall, "room air in the sample line"},
		"fouled zero air": {alone, []setting{emitting(1), suffering(sim.Fault{At: hour20, Kind: sim.ZeroGasFouled, Size: 4})},
			diurnal.AsFound, "check the zero air"},
		"a dead outlet meter": {alone, []setting{streams, suffering(sim.Fault{At: 4 * time.Hour, Kind: sim.SensorGain, Target: "outlet_flow"})},
			diurnal.AirBalance, "check both flow meters"},
		"a frozen FID on the streams": {alone, []setting{streams, suffering(sim.Fault{At: 6 * time.Hour, For: 20 * time.Hour, Kind: sim.SensorFrozen, Target: "hc"})},
			diurnal.StuckSensor, "the FID gave exactly"},
		"a sample that is not returned": {alone, []setting{draws}, "", ""},
		"nor to a fixed volume":         {hot, []setting{draws, cellFile("fixed-volume")}, "", ""},
		"the wrong stop, with feedback": {alone, []setting{hotStop, emitting(0.5)}, "", ""},
		"a stuck bag behind a stuck sensor": {alone, []setting{suffering(sim.Fault{At: 3 * time.Hour, Kind: sim.SensorFrozen, Target: "dp"},
			sim.Fault{At: 4 * time.Hour, For: 22 * time.Hour, Kind: sim.BagStuck})}, diurnal.StuckSensor, "the pressure sensor"},
		"a stuck surface sensor": {hot, []setting{suffering(sim.Fault{At: 90 * time.Minute, Kind: sim.SensorFrozen, Target: "surface"})},
			diurnal.StuckSensor, "the surface sensor"},
		"120 °F in the soak, which is done again": {alone, []setting{suffering(sim.Fault{At: time.Hour, For: 90 * time.Minute, Kind: sim.HeaterStuck})}, "", ""},
		"an engine that runs for 2 minutes": {hot, []setting{suffering(sim.Fault{Kind: sim.LateOperator, Target: "engine_stop", For: -13 * time.Minute})},
			diurnal.EngineRun, "the engine ran for 0:02"},
		"a dead purge fan": {whole, []setting{suffering(sim.Fault{At: time.Hour, Kind: sim.PurgeFanFailure})}, diurnal.PurgeResidue, "check the purge fan"},
		"a trim that hunts": {alone, []setting{scenario(func(s *sim.Scenario) { s.LagMin, s.DeadTimeS = 2, 60 }), adjust(overTuned)},
			diurnal.Hunting, "the walls swung"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := newNight(t, append(c.settings, direct)...).start(c.kind)
			if c.id == "" {
				if result := n.finish(); result.Validity != diurnal.Valid || math.Abs(n.errorPct(result)) > 1 || !*n.Truth(c.kind).ProcedureKept {
					t.Errorf("%s, %+.2f %%: %+v", result.Validity, n.errorPct(result), notPassed(result))
				}
				return
			}
			n.untilNamed(c.id, c.words)
		})
	}
}

// untilNamed wants a check that fails, or a finding, and an alarm while the test runs.
func (n *night) untilNamed(id diurnal.RuleID, words string) {
	n.t.Helper()
	var result diurnal.Result
	for busy := true; busy; n.wait(15 * time.Minute) {
		busy = n.Busy()
		record, err := n.Daemon.Record(n.run)
		n.must(err)
		result = diurnal.Evaluate(record)
		lost, warned := n.count(diurnal.EventAlarm, "test_invalid") > 0, n.count(diurnal.EventAlarm, "measurement_suspect") > 0
		if f := result.Finding(id); f != nil && strings.Contains(f.Detail, words) && (warned || lost) {
			return
		}
		if c := result.Check(id); c != nil && strings.Contains(c.Detail, words) && lost {
			return
		}
	}
	n.t.Errorf("%s: %+v\n%+v", result.Validity, result.Findings, notPassed(&result))
}

func TestAFallIsAnAlarmWithinTwoMinutesThatClearsIfItComesBack(t *testing.T) {
	n := newNight(t, direct).start(diurnal.HotSoak).untilPhase(diurnal.PhaseHotSoak).wait(20 * time.Minute)
	n.must(n.Sim.Cause(sim.Fault{Kind: sim.FIDZeroStep, Size: -5, For: 10 * time.Minute}))
	n.wait(time.Minute) // two rows show it
	if a := n.wait(2 * time.Minute).alarm("measurement_suspect"); a == nil || !strings.Contains(a.Text, "fell from") {
		t.Fatalf("%+v", a)
	}
	if result := n.finish(); n.count(diurnal.EventCleared, "measurement_suspect") != 1 || result.Validity != diurnal.Valid {
		t.Errorf("%s: %+v", result.Validity, notPassed(result))
	}
}

func TestAZeroThatMovesAtTheLastReadingIsNamed(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	n := newNight(t, direct, emitting(0.88)).start(diurnal.DiurnalOnly).untilEvent(diurnal.EventCalibration, "day_1").wait(time.Minute)
	n.must(n.Sim.Cause(sim.Fault{Kind: sim.FIDZeroStep, Size: -1.8}))
	result := n.finish()
	expect(t, result, diurnal.Invalid, diurnal.NoVerdict, diurnal.FIDDrift)
	if result.Finding(diurnal.TraceFall) == nil {
		t.Errorf("%s: %+v", result.Validity, result.Findings)
	}
}

func TestALateFirstReadingIsNamedAndTheCountDoesNotWaitForIt(t *testing.T) {
	n := newNight(t, direct).start(diurnal.HotSoak).untilEvent(diurnal.EventPrompt, "load").cause(sim.FlameOut, "", 42*time.Minute)
	result := n.finish()
	expect(t, result, diurnal.Invalid, diurnal.NoVerdict, diurnal.HotSoakReading)
	// The hot engine alone gives 35 % of 0.75 g, and 95 % of that within the hour.
	if truth := n.Truth(n.kind); *truth.ProcedureKept || *truth.HotSoakG < 0.249 || *result.HotSoakG > 0.1 {
		t.Errorf("%g g were counted, and %g measured", *truth.HotSoakG, *result.HotSoakG)
	}
}

func TestEachWayOfKnowingTheLatchsStopGivesTheRightMass(t *testing.T) {
	coldStop := scenario(func(s *sim.Scenario) { s.LatchStopF = 65 })
	selected := editedCell(t, "standard", "latch_stop: io", "select_stop: io")
	for name, settings := range map[string][]setting{
		"feedback": {coldStop}, "the output that selects it": {selected},
		"the operator's word": {coldStop, cellFile("watlow-f4")}, "a correction": {coldStop, cellFile("one-bus")},
	} {
		n := newNight(t, append(settings, direct)...).start(diurnal.HotSoak)
		result := n.finish()
		if c := result.Check(diurnal.LatchStopKnown); result.Validity != diurnal.Valid || !strings.Contains(c.Detail, name) || math.Abs(n.errorPct(result)) > 1 {
			t.Errorf("%s: %s, %+.2f %%, %+v", name, result.Validity, n.errorPct(result), c)
		}
	}
	n := newNight(t, direct, cellFile("watlow-f4"), suffering(sim.Fault{Kind: sim.LateOperator, Target: "latch_stop", For: 9 * time.Hour}))
	expect(t, n.start(diurnal.HotSoak).finish(), diurnal.Unverified, diurnal.NoVerdict, diurnal.LatchStopKnown)
}

func TestAFailedRetentionCheckNamesEarlierTestsAndLeavesLaterOnesUnverified(t *testing.T) {
	t.Parallel()
	skipUnderRace(t)
	n := newNight(t, direct, scenario(func(s *sim.Scenario) { s.LeakPctPerDay = 60 })).start(diurnal.HotSoak, noSystemChecks)
	earlier := n.finish().Run
	result := n.start(diurnal.Retention).finish()
	if expect(t, result, diurnal.Valid, diurnal.Fail); !strings.Contains(strings.Join(result.Notes, " "), "may be too low: "+earlier) {
		t.Errorf("%q", result.Notes)
	}
	n.must(n.Cell.Repair("a new door seal", "tester"))
	n.start(diurnal.HotSoak, noSystemChecks, func(test *diurnal.Test) { test.Reason = "it is mended" })
	expect(t, n.finish(), diurnal.Unverified, diurnal.NoVerdict, diurnal.CellChecks)
}

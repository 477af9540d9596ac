package daq_test

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

func TestAWholeTestIsValidOnEachExampleCell(t *testing.T) {
	skipUnderRace(t)
	for _, name := range configs.ExampleCells() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := newNight(t, direct, cellFile(name), scenario(func(s *sim.Scenario) { s.BaroSwingInHg = 0.8 })).start(diurnal.Diurnal)
			result := n.finish()
			expect(t, result, diurnal.Valid, diurnal.Pass)
			writes := n.Truth(n.kind).EEPROMWrites
			t.Logf("%+.2f %% from the simulator's count; %d EEPROM writes", n.errorPct(result), writes)
			if math.Abs(n.errorPct(result)) > 1 || n.count(diurnal.EventAlarm, "") > 0 {
				t.Errorf("%+.2f %% off, with %d alarms", n.errorPct(result), n.count(diurnal.EventAlarm, ""))
			}
			if volatile := name == "analog-fid" || name == "one-bus"; volatile && writes >= 10 {
				t.Errorf("%d EEPROM writes", writes)
			}
			rows := diurnal.Seconds(0)
			for _, row := range n.record().Samples {
				if row.Phase == diurnal.PhaseDiurnal {
					if row.Elapsed != 30*rows {
						t.Fatalf("row %g is at %g s", rows, row.Elapsed)
					}
					rows++
				}
			}
			if rows != 2881 {
				t.Errorf("%g diurnal rows", rows)
			}
		})
	}
}

// Its example cell reaches the F4T over TCP.
func TestAnF4TOnASerialBus(t *testing.T) {
	t.Parallel()
	n := newNight(t, editedCell(t, "analog-fid", "eurotherm-3200", "watlow-f4t-rtu")).start([]diurnal.Kind{diurnal.Diurnal, diurnal.Background}[seeds(1, 0)])
	expect(t, n.finish(), diurnal.Valid, diurnal.Pass)
	t.Logf("%d EEPROM writes", n.Truth(n.kind).EEPROMWrites)
}

func TestTheSameSeedGivesTheSameRecordOverPortsOrMemory(t *testing.T) {
	t.Parallel()
	digest := func(settings ...setting) string {
		return newNight(t, settings...).start(diurnal.HotSoak).finish().Digest
	}
	if a, b, other := digest(), digest(func(o *rehearsal.Options) { o.InMemory = runtime.GOOS != "linux" }), digest(seed(2)); a != b || a == other {
		t.Errorf("seed 1 gives %s and %s; seed 2 gives %s", a, b, other)
	}
}

func TestAHeaterFailureAtHourNineLeavesNoVerdict(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	s, err := rehearsal.LoadScenario("heater-failure")
	n := newNight(t, direct, scenario(func(to *sim.Scenario) { *to = s })).start(diurnal.Diurnal)
	n.must(err)
	n.untilEvent(diurnal.EventAlarm, "temperature_drift")
	if broken := n.Cell.Status().Broken; len(broken) > 0 {
		t.Errorf("the alarm came only after %+v", broken)
	}
	result := n.finish()
	expect(t, result, diurnal.Invalid, diurnal.NoVerdict, diurnal.TemperatureMax)
	if detail := result.Check(diurnal.TemperatureMax).Detail; !strings.Contains(detail, "(2026-03-08 02:") { // 17:00 + 9 h
		t.Errorf("%q does not give the time", detail)
	}
}

func TestThreeDaysAndTheWorstCounts(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	n := newNight(t, direct).unhurried().start(diurnal.DiurnalOnly, func(test *diurnal.Test) { test.Days = 3 })
	result := n.finish()
	expect(t, result, diurnal.Valid, diurnal.Pass)
	truth := n.Truth(n.kind).DaysG
	if len(result.DaysG) != 3 || *result.MassG != max(result.DaysG[0], result.DaysG[1], result.DaysG[2]) {
		t.Fatalf("%g of %g", *result.MassG, result.DaysG)
	}
	for i, g := range result.DaysG {
		// The enclosure leaks 0.5 % a day of what it holds: on average half of this day's grams, and all of each earlier one's.
		kept := truth[i] * (1 - 0.005*(float64(i)+0.5))
		if t.Logf("day %d: %g g against %g g", i+1, g, kept); math.Abs(float64(g)/kept-1) > 0.005 {
			t.Fail()
		}
	}
}

func TestBackgroundPassesAndFails(t *testing.T) {
	t.Parallel()
	for perHour, verdict := range map[float64]diurnal.Verdict{0.005: diurnal.Pass, 0.02: diurnal.Fail} {
		n := newNight(t, direct, scenario(func(s *sim.Scenario) { s.BackgroundGPerH = perHour })).start(diurnal.Background, func(test *diurnal.Test) { test.MixHours = 0.5 })
		result := n.finish()
		if expect(t, result, diurnal.Valid, verdict); math.Abs(float64(*result.MassG)-4*perHour) > 0.002 {
			t.Errorf("%g g/h for 4 h gave %g g", perHour, *result.MassG)
		}
	}
}

func TestABentFIDFailsItsLinearity(t *testing.T) {
	t.Parallel()
	for bend, verdict := range map[float64]diurnal.Verdict{0: diurnal.Pass, 8: diurnal.Fail} {
		n := newNight(t, scenario(func(s *sim.Scenario) { s.FIDBendPct = bend })).start(diurnal.Linearity)
		result := n.finish()
		if expect(t, result, diurnal.Valid, verdict); len(result.Linearity) != 4 {
			t.Errorf("%d ranges", len(result.Linearity))
		}
	}
}

func cylinder(test *diurnal.Test) { test.Propane = diurnal.Cylinder }

func TestALateInjectionIsCaught(t *testing.T) {
	t.Parallel()
	n := newNight(t)
	n.Dawdle = map[string]time.Duration{"inject": 15 * time.Minute}
	n.start(diurnal.Retention, cylinder).untilEvent(diurnal.EventAlarm, "prompt_waiting").untilPhase(diurnal.PhaseRetention).wait(time.Minute)
	if broken := n.Cell.Status().Broken; len(broken) != 1 || broken[0].ID != diurnal.CycleStart {
		t.Errorf("%+v", broken)
	}
}

func TestAFailedRecoveryIsReadOnceMoreAndStopsTheCheck(t *testing.T) {
	t.Parallel()
	n := newNight(t, scenario(func(s *sim.Scenario) { s.Errors.VolumePct = 4 })).start(diurnal.Retention, cylinder)
	result := n.untilEvent(diurnal.EventReading, string(diurnal.Reread)).wait(3 * time.Second).outage(5 * time.Second).finish()
	expect(t, result, diurnal.Valid, diurnal.Fail, diurnal.Recovery)
	if result.State != diurnal.Stopped || n.count(diurnal.EventReading, string(diurnal.Reread)) != 1 || !strings.Contains(result.Check(diurnal.Recovery).Detail, "enclosure volume") {
		t.Errorf("%+v", result)
	}
	_, err := n.Start(rehearsal.Mower(diurnal.Diurnal))
	if err == nil || !strings.Contains(err.Error(), "last retention check failed") {
		t.Errorf("a test on the failed cell: %v", err)
	}
}

func TestAnImpossibleAnswerLeavesThePromptWaiting(t *testing.T) {
	const cylinderG = 512.35 // what the simulated technician entered
	t.Parallel()
	n := newNight(t)
	n.Dawdle = map[string]time.Duration{"weigh_after": time.Minute}
	n.start(diurnal.Retention, cylinder).untilEvent(diurnal.EventPrompt, "weigh_after")
	for _, values := range []map[string]float64{nil, {"after_g": cylinderG + 4}, {"after_g": math.NaN()}} {
		wrong, ok := errors.AsType[*diurnal.FieldError](n.Cell.Confirm(daq.Answer{Values: values}, "tester"))
		if prompt, _ := n.Cell.Waiting(); !ok || wrong.Field != "after_g" || prompt == nil {
			t.Errorf("%v: %v, prompt %v", values, wrong, prompt)
		}
	}
	if err := n.Cell.Confirm(daq.Answer{ID: 1, Values: map[string]float64{"after_g": cylinderG - 4}}, "tester"); err == nil {
		t.Error("an answer to an earlier prompt was taken")
	}
}

func TestAnOverdueCellNeedsAReason(t *testing.T) {
	t.Parallel()
	n := newNight(t)
	n.Clock.Jump(33 * 24 * time.Hour)
	n.cause(sim.SensorOpen, "surface", 10*time.Second).cause(sim.FlameOut, "", 10*time.Second).wait(5 * time.Second)
	_, err := n.Start(rehearsal.Mower(diurnal.HotSoak))
	for _, want := range []string{"retention check was due on 2026-04-07", "linearity check was due", "surface has no value", "hc has no value"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v lacks %q", err, want)
		}
	}
	result := n.wait(time.Minute).start(diurnal.HotSoak, func(test *diurnal.Test) { test.Reason = "development work" }).finish()
	if notes := strings.Join(result.Notes, "\n"); !strings.Contains(notes, "was due on 2026-04-07. Reason given: development work") {
		t.Error(notes)
	}
}

func TestARepairMakesTheRetentionCheckDueAcrossARestart(t *testing.T) {
	t.Parallel()
	n := newNight(t)
	n.must(n.Cell.Repair("new door seal", "tester"))
	if due := n.outage(time.Second).Cell.Status().Standing[1]; due.State != diurnal.AfterRepair {
		t.Errorf("%+v", due)
	}
}

func TestAQueueRunsInOrderFromItsTimeAndSurvivesARestart(t *testing.T) {
	t.Parallel()
	n := newNight(t, direct)
	for i, kind := range []diurnal.Kind{diurnal.Linearity, diurnal.HotSoak, diurnal.Background, diurnal.Linearity} {
		_, err := n.Cell.Enqueue(rehearsal.Mower(kind), evening.Add(time.Duration(1-i)*time.Hour), "tester")
		n.must(err)
	}
	if n.outage(time.Minute).wait(58 * time.Minute).Busy() {
		t.Fatal("it started early")
	}
	n.until("the third", func() bool { return len(n.Daemon.Runs()) == 3 })
	_, err := n.Cell.Abort("enough", "tester")
	if n.must(err); n.wait(5*time.Minute).Busy() || !n.Cell.Status().QueueHeld {
		t.Error("the queue went on after an abort")
	}
	n.must(n.Cell.Release("tester"))
	var got []string
	for _, run := range n.wait(5 * time.Second).Daemon.Runs() {
		got = append(got, string(run.Test)+" "+string(run.State))
	}
	if want := "linearity finished,hot-soak finished,background aborted,linearity running"; strings.Join(got, ",") != want {
		t.Errorf("%q", got)
	}
}

func TestManualOutputsAreJournaledAndOnlyForAnIdleCell(t *testing.T) {
	t.Parallel()
	n := newNight(t)
	n.must(errors.Join(n.Cell.Manual("purge", "on", "tester"), n.Cell.Manual("setpoint", "84", "tester")))
	if truth := n.wait(3 * time.Second).Sim.Truth(); !truth.Purging || math.Abs(truth.SetPointF-84) > 0.1 || len(n.Cell.Logbook()) != 3 {
		t.Errorf("%+v, %+v", truth, n.Cell.Logbook())
	}
	if n.Cell.Manual("setpoint", "400", "tester") == nil || n.Cell.Manual("adjust", "span", "tester") == nil {
		t.Error("a dangerous act was taken")
	}
	if n.start(diurnal.Background).Cell.Manual("purge", "off", "tester") == nil {
		t.Error("an output was worked during a test")
	}
}

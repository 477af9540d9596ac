package daq_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// withDetector is the standard cell with a gas detector on its PLC, of a type such as "int16, unit: '%'", and an
// emergency stop on a contact that is normally closed.
func withDetector(t *testing.T, pointType string) setting {
	const last = "      propane: {table: coil, address: 4}\nchannels: # role: device.point\n"
	return editedCell(t, "standard", last, "      gas: {table: input, address: 0, type: "+pointType+"}\n"+
		"      stop: {table: discrete, address: 0, invert: true}\n"+last+"  lel: io.gas\n  emergency_stop: io.stop\n")
}

const analogDetector, contactDetector = "int16, scale: 0.1, unit: '%'", "bool"

func (n *night) untilStep(name string) *night {
	n.t.Helper()
	return n.untilEvent(diurnal.EventStep, name)
}

func (n *night) active(alarm string) bool {
	a := n.alarm(alarm)
	return a != nil && a.Active
}

// wantTrip wants a purge with no heat, the critical alarm, and the test stopped with a reason.
func (n *night) wantTrip(alarm, says string) {
	n.t.Helper()
	truth, a := n.Sim.Truth(), n.alarm(alarm)
	if !truth.Purging || truth.HeatAllowed || truth.Danger.Shown >= 60 {
		n.t.Fatalf("%+v; alarms %+v", truth, n.Cell.Status().Alarms)
	}
	if a == nil || !a.Active || a.Severity != daq.Critical || !strings.Contains(a.Text, says) {
		n.t.Fatalf("%+v; want %q", a, says)
	}
	if n.run == "" {
		return
	}
	if result := n.finish(); result.State != diurnal.Stopped || result.Verdict != diurnal.NoVerdict {
		n.t.Errorf("%+v", result.Summary)
	}
}

// A spill of 5 g/s into 1,900 mol of air adds some 180 ppmC each second, and so passes the limit in under 90 s.
const pastTheLimit = 2 * time.Minute

func TestASpillTripsWhileALowRangeIsHeld(t *testing.T) {
	for _, cell := range []string{"standard", "fixed-volume"} {
		t.Run(cell, func(t *testing.T) {
			t.Parallel()
			n := newNight(t, cellFile(cell))
			n.Dawdle = map[string]time.Duration{"load": time.Hour}
			n.start(diurnal.HotSoak).untilEvent(diurnal.EventPrompt, "load")
			n.wait(time.Second).must(n.Sim.Do(sim.Door, 0))
			if hc := n.cause(sim.FuelSpill, "", 0).wait(10 * time.Second).channel(configs.HC); hc.Value == nil || *hc.Value < 1000 {
				t.Errorf("the range was not freed: %+v", hc)
			}
			n.wait(pastTheLimit).wantTrip("concentration", "over the 15000 allowed")
		})
	}
}

func TestASpillTripsWhileTheWallsSettle(t *testing.T) {
	t.Parallel()
	n := newNight(t).start(diurnal.DiurnalOnly).untilPhase(diurnal.PhasePurge).cause(sim.CoolerFailure, "", 0).untilStep("diurnal_steady")
	n.wait(time.Minute).cause(sim.FuelSpill, "", 3*time.Minute).wait(pastTheLimit).wantTrip("concentration", "over the 15000 allowed")
}

func TestAnFIDThatComesBackPeggedTrips(t *testing.T) {
	n := measuring(t, cellFile("analog-fid")).cause(sim.FlameOut, "", 10*time.Minute).wait(time.Minute)
	n.cause(sim.FuelSpill, "", 3*time.Minute).wait(9*time.Minute+5*time.Second).wantTrip("concentration", "past the FID's top range of 300 ppmC")
}

func TestASpillDuringAZeroAndSpanTrips(t *testing.T) {
	for _, cell := range []string{"analog-fid", "standard"} {
		t.Run(cell, func(t *testing.T) {
			n := measuring(t, cellFile(cell)).untilStep("hot_soak_final_calibrate").wait(3 * time.Second)
			n.cause(sim.FuelSpill, "", 2*time.Minute).wait(pastTheLimit+10*time.Second).wantTrip("concentration", "")
		})
	}
}

// The FID sees the spill only once it is over its top range, and lists its general alarm beside that: 17 27.
func TestOverRangeOutranksAnotherFault(t *testing.T) {
	for _, cell := range []string{"standard", "fixed-volume"} {
		t.Run(cell, func(t *testing.T) {
			n := measuring(t, cellFile(cell)).cause(sim.FIDAlarm, "", 0).cause(sim.FlameOut, "", 5*time.Minute)
			n.cause(sim.FuelSpill, "", 5*time.Minute).wait(5*time.Minute+10*time.Second).wantTrip("concentration", "past the FID's top range")
		})
	}
}

func TestAReadingLostOnItsWayToDangerTrips(t *testing.T) {
	for name, c := range map[string]struct {
		cell   string
		after  time.Duration
		fault  sim.FaultKind
		target string
	}{
		"a flame-out":           {"standard", 10 * time.Second, sim.FlameOut, ""},
		"a cable":               {"fixed-volume", 10 * time.Second, sim.Unplugged, "fid"},
		"a frozen reading":      {"standard", 10 * time.Second, sim.SensorFrozen, "hc"},
		"an analog FID's flame": {"analog-fid", time.Second, sim.FlameOut, ""},
	} {
		t.Run(name, func(t *testing.T) {
			n := measuring(t, cellFile(c.cell)).cause(sim.FuelSpill, "", 0).wait(c.after)
			n.cause(c.fault, c.target, 0).wait(10*time.Second).wantTrip("concentration", "lost while it rose fast")
		})
	}
	t.Run("near the top", func(t *testing.T) {
		n := measuring(t, cellFile("analog-fid"), scenario(func(s *sim.Scenario) { s.EmissionGPerDay = 40 }))
		n.untilEvent(diurnal.EventAlarm, "fid_range").cause(sim.FlameOut, "", 0).wait(10*time.Second).wantTrip("concentration", "was lost at 2")
	})
}

func TestAReadingLostInCalmAirDoesNotTrip(t *testing.T) {
	for _, cell := range []string{"standard", "analog-fid"} {
		t.Run(cell, func(t *testing.T) {
			n := measuring(t, cellFile(cell)).cause(sim.FlameOut, "", 25*time.Minute).wait(24 * time.Minute)
			if hc := n.channel(configs.HC); hc.Value != nil || !n.active("fid_fault") || !n.Sim.Truth().HeatAllowed {
				t.Errorf("%+v, %+v", hc, n.Cell.Status().Alarms)
			}
			if expect(t, n.finish(), diurnal.Valid, diurnal.NoVerdict); n.count(diurnal.EventAlarm, "") != 1 {
				t.Errorf("%+v", n.Cell.Status().Alarms)
			}
		})
	}
}

func TestABlindFIDIsCriticalAfterItsTimeAndStopsTheHeat(t *testing.T) {
	const end = "propane: {orifice_g_per_min: 4}"
	for name, c := range map[string]struct {
		cell  func(*testing.T) setting
		fault sim.FaultKind
		after time.Duration
		heats bool
	}{
		"a flame-out":           {func(*testing.T) setting { return cellFile("standard") }, sim.FlameOut, 30 * time.Minute, false},
		"an analog FID's flame": {func(*testing.T) setting { return cellFile("analog-fid") }, sim.FlameOut, 30 * time.Minute, false},
		"a frozen reading":      {func(*testing.T) setting { return cellFile("standard") }, sim.SensorFrozen, 38 * time.Minute, false},
		"with a detector":       {func(t *testing.T) setting { return withDetector(t, contactDetector) }, sim.FlameOut, 30 * time.Minute, true},
		"a program's own limits": {func(*testing.T) setting {
			return adjust(func(c *configs.Cell) { c.Safety = configs.Safety{MaxTempF: 115, MaxPressureInH2O: 4, MinFreeMB: 1} })
		}, sim.FlameOut, 30 * time.Minute, false},
		"as the lab has set it": {func(t *testing.T) setting {
			return editedCell(t, "standard", end, end+"\nsafety: {fid_blind_after: 10m, heat_while_blind: true}")
		}, sim.FlameOut, 10 * time.Minute, true},
	} {
		t.Run(name, func(t *testing.T) {
			target := map[sim.FaultKind]string{sim.SensorFrozen: "hc"}[c.fault]
			n := measuring(t, c.cell(t)).unhurried().cause(c.fault, target, c.after+time.Minute).wait(c.after - 10*time.Second)
			if n.active("fid_blind") || !n.Sim.Truth().HeatAllowed {
				t.Fatalf("too early: %+v", n.Cell.Status().Alarms)
			}
			a := n.wait(20 * time.Second).alarm("fid_blind")
			if truth := n.Sim.Truth(); a == nil || a.Severity != daq.Critical || truth.HeatAllowed != c.heats || truth.Purging {
				t.Fatalf("%+v, %+v", a, truth)
			}
			if n.wait(2 * time.Minute); n.active("fid_blind") || !n.Sim.Truth().HeatAllowed {
				t.Errorf("once it sees again: %+v", n.Cell.Status().Alarms)
			}
		})
	}
}

func TestARestartClearsNeitherATripNorTheBlindTime(t *testing.T) {
	t.Run("a trip", func(t *testing.T) {
		n := measuring(t).cause(sim.FuelSpill, "", 0).wait(pastTheLimit).cause(sim.FlameOut, "", 0).wait(5 * time.Second)
		n.outage(5*time.Second).wait(20*time.Minute).wantTrip("concentration", "over the 15000 allowed")
	})
	for _, cell := range []string{"standard", "analog-fid"} {
		t.Run(cell, func(t *testing.T) {
			n := measuring(t, cellFile(cell)).cause(sim.FlameOut, "", 0).wait(20 * time.Minute).outage(5 * time.Second)
			if n.wait(11 * time.Minute); !n.active("fid_blind") || n.Sim.Truth().HeatAllowed {
				t.Errorf("%+v", n.Cell.Status().Alarms)
			}
		})
	}
}

func TestAGasDetectorTripsByItself(t *testing.T) {
	for _, kind := range []string{analogDetector, contactDetector} {
		t.Run(kind, func(t *testing.T) {
			n := measuring(t, withDetector(t, kind)).cause(sim.FlameOut, "", 0).wait(time.Minute)
			n.cause(sim.FuelSpill, "", pastTheLimit).wait(pastTheLimit).wantTrip("concentration", "the gas detector reports flammable gas")
			if n.wait(10 * time.Minute).active("concentration") {
				t.Error("the detector did not clear it")
			}
		})
	}
}

func TestASoundCellWithADetectorAndAStopButtonIsLeftAlone(t *testing.T) {
	n := measuring(t, withDetector(t, analogDetector))
	if expect(t, n.finish(), diurnal.Valid, diurnal.NoVerdict); n.count(diurnal.EventAlarm, "") > 0 {
		t.Errorf("%+v", n.Cell.Status().Alarms)
	}
}

func TestTheEmergencyStopEndsTheTestAndNothingTakesUpAgain(t *testing.T) {
	n := measuring(t, withDetector(t, contactDetector))
	_, err := n.Cell.Enqueue(rehearsal.Mower(diurnal.HotSoak), time.Time{}, "tester")
	n.must(err)
	n.cause(sim.EmergencyStop, "", 20*time.Minute).wait(3*time.Second).wantTrip("emergency_stop", "was pressed")
	if _, err := n.wait(15 * time.Minute).Start(rehearsal.Mower(diurnal.Background)); err == nil || n.Cell.Manual("setpoint", "100", "tester") == nil {
		t.Error("it gave way while it was held in")
	}
	if n.wait(time.Hour); n.active("emergency_stop") || n.Busy() || n.Sim.Truth().SetPointF > 71 {
		t.Errorf("%+v", n.Cell.Status())
	}
}

func TestAnEmergencyStopThatIsTakenOutOfTheCellFileLetsGo(t *testing.T) {
	t.Parallel()
	n := newNight(t, withDetector(t, contactDetector)).cause(sim.EmergencyStop, "", 0).wait(time.Minute)
	n.must(n.Shutdown())
	delete(n.Settings.Cells[0].Channels, configs.EmergencyStop)
	if n.must(n.Restart()); n.wait(time.Minute).active("emergency_stop") {
		t.Errorf("%+v", n.Cell.Status().Alarms)
	}
}

func TestAnFIDThatIsOffForTheNightIsCriticalOnlyOnceHeatIsAskedFor(t *testing.T) {
	t.Parallel()
	n := newNight(t).wait(time.Minute).cause(sim.FlameOut, "", 0).wait(time.Hour)
	if n.alarm("fid_blind") != nil || !n.active("fid_fault") || n.Sim.Truth().HeatAllowed {
		t.Errorf("%+v", n.Cell.Status().Alarms)
	}
	if n.must(n.Cell.Manual("setpoint", "100", "tester")); !n.wait(5*time.Second).active("fid_blind") || n.Sim.Truth().HeatAllowed {
		t.Errorf("%+v", n.Cell.Status().Alarms)
	}
}

// The span gas of the top range is 27,000 ppmC.
func TestSpanGasThatAShutdownLeavesInTheFIDIsNotTakenForAir(t *testing.T) {
	t.Parallel()
	n := newNight(t).start(diurnal.Linearity, func(test *diurnal.Test) { test.Ranges = []int{4} })
	n.until("span gas", func() bool { signal := n.Cell.Status().FIDSignal; return signal != nil && *signal > 26000 })
	n.must(n.Shutdown())
	n.must(n.Restart())
	if hc := n.wait(2 * time.Second).channel(configs.HC); hc.Value != nil || n.wait(time.Minute).alarm("concentration") != nil {
		t.Errorf("%+v, %+v", hc, n.Cell.Status().Alarms)
	}
}

func TestATripBetweenTestsDropsTheManualSetPointAndHoldsTheQueue(t *testing.T) {
	t.Parallel()
	n := newNight(t)
	_, err := n.Cell.Enqueue(rehearsal.Mower(diurnal.HotSoak), evening.Add(time.Hour), "tester")
	n.must(err)
	n.must(n.Cell.Manual("setpoint", "100", "tester"))
	n.cause(sim.FuelSpill, "", pastTheLimit).wait(pastTheLimit).wantTrip("concentration", "")
	if n.wait(2 * time.Hour); n.active("concentration") || n.Busy() || n.Sim.Truth().SetPointF > 71 {
		t.Errorf("%+v", n.Cell.Status())
	}
}

// With no contactor, a set point of 70 °F would heat walls that stand at 65.
func TestATripDuringTheColdSoakCallsForNoHeat(t *testing.T) {
	t.Parallel()
	n := newNight(t, cellFile("watlow-f4")).start(diurnal.DiurnalOnly).untilPhase(diurnal.PhaseSoak)
	n.cause(sim.FuelSpill, "", 0).wait(pastTheLimit).wantTrip("concentration", "")
}

func TestAPurgeThatDoesNothingIsCritical(t *testing.T) {
	for cell, within := range map[string]time.Duration{"standard": 3 * time.Minute, "analog-fid": 10 * time.Minute} {
		for name, fanIsDead := range map[string]bool{"a dead fan": true, "a sound fan": false} {
			t.Run(cell+" with "+name, func(t *testing.T) {
				n := measuring(t, cellFile(cell))
				if fanIsDead {
					n.cause(sim.PurgeFanFailure, "", 0)
				}
				n.cause(sim.FuelSpill, "", pastTheLimit).untilEvent(diurnal.EventInterlock, "").wait(within + time.Second)
				if a := n.alarm("purge_failed"); (a != nil && a.Active && a.Severity == daq.Critical) != fanIsDead {
					t.Errorf("%+v", n.Cell.Status().Alarms)
				}
				if n.wait(20 * time.Minute); n.active("concentration") != fanIsDead || (n.alarm("purge_failed") != nil) != fanIsDead {
					t.Errorf("later: %+v", n.Cell.Status().Alarms)
				}
			})
		}
	}
}

func TestNoMessageAdvisesAFlameWhileVaporIsSuspected(t *testing.T) {
	advice := regexp.MustCompile(`(?i)\b(re)?(light|lit\b|ignit)|restart (its|the) (flame|instrument)|check the FID's (flame|fuel)`)
	for _, cell := range []string{"standard", "fixed-volume", "analog-fid"} {
		t.Run(cell, func(t *testing.T) {
			n := measuring(t, cellFile(cell)).cause(sim.PurgeFanFailure, "", 0).cause(sim.FuelSpill, "", 0).wait(pastTheLimit)
			status := n.cause(sim.FlameOut, "", 0).wait(time.Hour).Cell.Status()
			_, refusal := n.Start(rehearsal.Mower(diurnal.HotSoak))
			if !n.active("concentration") || !n.active("fid_fault") || refusal == nil {
				t.Fatalf("%v, %+v", refusal, status.Alarms)
			}
			said := []string{refusal.Error(), n.channel(configs.HC).Reason}
			for _, a := range status.Alarms {
				said = append(said, a.Text, a.Guidance)
			}
			for _, text := range said {
				if advice.MatchString(text) {
					t.Error(text)
				}
			}
		})
	}
}

func handSwitched(t *testing.T) setting {
	return editedCell(t, "analog-fid", "  zero_gas: relays.relay2\n  span_gas: relays.relay3\n", "")
}

func TestASpillTripsWhileAPromptAsksForZeroGas(t *testing.T) {
	n := measuring(t, handSwitched(t))
	n.Dawdle = map[string]time.Duration{"gas_zero": time.Hour}
	n.untilStep("hot_soak_final_calibrate").wait(time.Minute).cause(sim.FuelSpill, "", 0).wait(10*time.Second).wantTrip("concentration", "top range")
}

func TestAnFIDLeftOnZeroGasByHandIsNotBelieved(t *testing.T) {
	n := measuring(t, handSwitched(t)).untilStep("hot_soak_final_calibrate").wait(15 * time.Second)
	_, err := n.Cell.Abort("enough", "tester")
	n.must(err)
	_, err = n.wait(time.Minute).Start(rehearsal.Mower(diurnal.Background))
	if hc := n.channel(configs.HC); hc.Value != nil || err == nil || !strings.Contains(err.Error(), "back to its sample") {
		t.Errorf("%+v, %v", hc, err)
	}
	n.must(n.Sim.Do(sim.Gas, 0))
	_, err = n.Cell.Ack("fid_off_sample", "tester")
	if n.must(err); n.wait(time.Minute).channel(configs.HC).Value == nil {
		t.Errorf("%+v", n.channel(configs.HC))
	}
}

func TestAReadingMovesUpFromARangeThatTheAirHasOutgrown(t *testing.T) {
	t.Parallel()
	n := newNight(t).start(diurnal.HotSoak).untilStep("hot_soak_final_read")
	n.must(n.Sim.Do(sim.Inject, 2)) // 70 ppmC more, on the range of 30
	n.finish()
	if g := n.record().Last(diurnal.EventCalibration, "").Gas; g.FullScale != 300 || n.count(diurnal.EventInterlock, "") > 0 || n.count(diurnal.EventReading, "") != 2 {
		t.Errorf("%+v, %+v", g, n.Cell.Status().Alarms)
	}
}

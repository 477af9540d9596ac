package daq_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// stretch is the time that one step takes in a clean night.
type stretch struct {
	step     string
	from, to time.Duration
}

// cleanSteps rehearses a clean night as far as a time, and wants no alarm and no trip from it.
func cleanSteps(t *testing.T, n *night, until time.Duration) (all []stretch) {
	for seen := 0; n.Busy() && n.Elapsed() < until; seen = len(n.events) {
		n.hurry()
		for _, e := range n.events[seen:] {
			if e.Kind == diurnal.EventStep {
				all = append(all, stretch{step: e.Name, from: n.Elapsed()})
			}
		}
		if last := len(all) - 1; last >= 0 {
			all[last].to = n.Elapsed()
		}
	}
	if n.count(diurnal.EventInterlock, "") > 0 || n.count(diurnal.EventAlarm, "") > 0 {
		t.Errorf("a clean night: %+v", n.Cell.Status().Alarms)
	}
	return all
}

// companion draws the one other fault of a spill: any kind, from three minutes before it to the time that it
// takes to pass the limit. Half strike the FID, since that is where they can do most harm.
func companion(rng *rand.Rand, spill time.Duration, cell *configs.Cell) mishap {
	kinds := slices.Concat([]sim.FaultKind{sim.FIDAlarm, sim.PurgeFanFailure, sim.EmergencyStop, sim.HeaterFailure, sim.HeaterStuck,
		sim.CoolerFailure, sim.DoorOpen, sim.BagStuck, sim.FlameOut, sim.FIDDrift, sim.SensorOpen, sim.SensorFrozen},
		lineFaults, []sim.FaultKind{crash, crash, reboot, clockStep, fullDisk})
	if rng.IntN(2) == 0 {
		kinds = []sim.FaultKind{sim.FlameOut, sim.FlameOut, sim.FIDAlarm, sim.FIDDrift, sim.SensorOpen, sim.SensorFrozen, sim.Unplugged}
	}
	m := mishap{kind: kinds[rng.IntN(len(kinds))], lasts: time.Duration(3*math.Pow(200, rng.Float64())) * time.Second} // 3 s to 10 minutes
	m.at = max(6*time.Second, spill+time.Duration(rng.IntN(270)-180)*time.Second)
	switch links := cell.LinkNames(); {
	case m.kind == sim.SensorOpen || m.kind == sim.SensorFrozen:
		m.target = []string{"hc", "hc", "hc", "lel", "wall_1", "controller", "dp", "door"}[rng.IntN(8)]
	case m.kind.OnLine():
		m.target, m.rate = links[rng.IntN(len(links))], []float64{0, 0.05, 0.3}[rng.IntN(3)]
	}
	return m
}

// spillTally is the outcome of many spills.
type spillTally struct {
	mu                               sync.Mutex
	nights, shown, outOfReach        int
	longest, longestAlone, unreached int
}

// suffer plays the mishaps and the quarter of an hour after them. It returns the simulator's count, and the part of
// it in which no program could have acted: the computer was down, or every command to an output was lost.
func (n *night) suffer(mishaps []mishap, d *disk) (shown, outOfReach int) {
	var computer computer
	for end := mishaps[0].at + 20*time.Minute; n.Elapsed() < end; {
		if n.Elapsed() < mishaps[0].at-2*nearFault {
			n.hurry()
			continue
		}
		computer.strike(n, mishaps, d)
		before, down := n.Sim.Truth().Danger, n.Daemon == nil
		n.must(n.Step())
		if after := n.Sim.Truth().Danger; down {
			outOfReach += after.Shown - before.Shown
		} else {
			outOfReach += after.CutOff - before.CutOff
		}
	}
	return n.Sim.Truth().Danger.Shown, outOfReach
}

// `make test` takes a few spills in the first hour of each kind of test, and `make soak` takes them all.
func TestSoakASpillAtEveryStep(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	cells := map[string]setting{"analog detector": withDetector(t, analogDetector), "contact detector": withDetector(t, contactDetector), "gases by hand": handSwitched(t)}
	extras := len(cells)
	for _, name := range configs.ExampleCells() {
		cells[name] = cellFile(name)
	}
	var tally spillTally
	t.Run("night", func(t *testing.T) {
		for name, cell := range cells {
			for _, kind := range diurnal.Kinds() {
				t.Run(fmt.Sprint(name, " ", kind), func(t *testing.T) {
					t.Parallel()
					spillAtEachStep(t, cell, kind, &tally)
				})
			}
		}
	})
	t.Logf("%d nights on the example cells and %d more; in %d a sensor could show danger. The longest was %d s alone, and %d s with another fault",
		tally.nights, extras, tally.shown, tally.longestAlone, tally.longest)
	t.Logf("%d nights had the computer down or an output cut off meanwhile, for up to %d s more", tally.outOfReach, tally.unreached)
	if tally.shown < tally.nights/10 || tally.nights == 0 {
		t.Error("too few spills were dangerous to prove anything")
	}
}

func spillAtEachStep(t *testing.T, cell setting, kind diurnal.Kind, tally *spillTally) {
	var key uint64
	for _, c := range t.Name() {
		key = 31*key + uint64(c)
	}
	rng, until := rand.New(rand.NewPCG(key, 11)), time.Duration(seeds(1, 60))*time.Hour
	clean := newNight(t, cell, direct).start(kind)
	for _, s := range cleanSteps(t, clean, until) {
		for _, alone := range []bool{true, false} {
			if rng.IntN(seeds(16, 1)) > 0 {
				continue
			}
			t.Run(s.step, func(t *testing.T) {
				var d disk
				at := s.from + time.Duration(rng.Int64N(int64(s.to-s.from)+1)).Truncate(time.Second)
				mishaps := []mishap{{at: at, kind: sim.FuelSpill, lasts: time.Duration(100+rng.IntN(300)) * time.Second}}
				if !alone {
					mishaps = append(mishaps, companion(rng, at, clean.Config))
				}
				n := newNight(t, cell, d.setting, beset(mishaps)).start(kind)
				shown, outOfReach := n.suffer(mishaps, &d)
				if shown-outOfReach >= 60 {
					t.Errorf("%v: %d s of danger after a sensor could show it, of which %d were out of reach", mishaps, shown, outOfReach)
				}
				tally.add(alone, shown, outOfReach)
			})
		}
	}
}

func (s *spillTally) add(alone bool, shown, outOfReach int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.nights, s.shown, s.outOfReach = s.nights+1, s.shown+min(shown, 1), s.outOfReach+min(outOfReach, 1)
	if s.unreached = max(s.unreached, outOfReach); alone {
		s.longestAlone = max(s.longestAlone, shown)
	} else {
		s.longest = max(s.longest, shown-outOfReach)
	}
}

// An FID whose line loses three replies in ten is still a working sensor, though a poll takes many replies.
func TestSoakASpillBehindALossyLine(t *testing.T) {
	t.Parallel()
	for _, cell := range configs.ExampleCells() {
		for _, kind := range []sim.FaultKind{sim.MissingReply, sim.LateReply, sim.CorruptReply, sim.Exception, sim.WrongUnit, sim.Dropped} {
			t.Run(fmt.Sprint(cell, " ", kind), func(t *testing.T) {
				t.Parallel()
				longest := 0
				for s := range seeds(1, 20) {
					var d disk
					n := newNight(t, cellFile(cell), seed(s+1)).start(diurnal.Background)
					at := time.Duration(60+40*s) * time.Second
					shown, _ := n.suffer([]mishap{{at: at, kind: sim.FuelSpill, lasts: 5 * time.Minute},
						{at: at - 30*time.Second, kind: kind, lasts: 10 * time.Minute, rate: 0.3}}, &d)
					longest = max(longest, shown)
				}
				if t.Logf("the longest was %d s", longest); longest >= 60 {
					t.Fail()
				}
			})
		}
	}
}

package daq_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// twinPlan is some faults, perhaps an abort, and the scan at which one of two twins is restarted.
type twinPlan struct {
	cell             string
	kind             diurnal.Kind // empty for an idle cell
	faults           []mishap
	abortAt, restart time.Duration
	orderly          bool
}

func (p twinPlan) String() string {
	return fmt.Sprintf("%s %s %v, abort at %s, restart at %s, orderly %t", p.cell, p.kind, p.faults, p.abortAt, p.restart, p.orderly)
}

// twinFaults bear on an interlock.
var twinFaults = []mishap{{kind: sim.FuelSpill}, {kind: sim.FuelSpill}, {kind: sim.HeaterStuck}, {kind: sim.FlameOut}, {kind: sim.FlameOut},
	{kind: sim.PurgeFanFailure}, {kind: sim.BagStuck}, {kind: sim.SensorFrozen, target: "hc"}, {kind: sim.SensorFrozen, target: "wall_1"},
	{kind: sim.SensorOpen, target: "wall_1"}, {kind: sim.SensorOpen, target: "wall_2"}, {kind: sim.SensorOpen, target: "hc"},
	{kind: sim.SpanGasWeak, size: 0.9}, {kind: sim.SensorOffset, target: "wall_2", size: 30}, {kind: sim.SensorOffset, target: "dp", size: 4.5}}

func drawTwinPlan(rng *rand.Rand) twinPlan {
	minutes := func(low, high float64) time.Duration { return time.Duration(60*between(rng, low, high)) * time.Second }
	p := twinPlan{cell: oneOf(rng, configs.ExampleCells()...), kind: oneOf(rng, "", diurnal.HotSoak, diurnal.HotSoak, diurnal.Retention),
		orderly: rng.IntN(2) == 0}
	for range 1 + rng.IntN(3) {
		m := oneOf(rng, twinFaults...)
		m.at, m.lasts = minutes(0.2, 50), oneOf(rng, 0, minutes(1, 40))
		p.faults = append(p.faults, m)
	}
	// Half of the restarts come just after a fault has begun, while the interlocks are making up their minds.
	p.restart = oneOf(rng, p.faults...).at + oneOf(rng, minutes(0, 0.5), minutes(0, 45))
	p.abortAt = oneOf(rng, 0, 0, max(0, p.restart-minutes(0, 10)))
	return p
}

// protection is what the outputs do for safety.
type protection struct{ noHeat, purge, vented bool }

// twinScan has enough of the enclosure to tell when two twins have parted.
type twinScan struct {
	protection
	airF, ppmC float64
	fidSees    bool
}

func (s twinScan) differs(o twinScan) bool {
	return math.Abs(s.airF-o.airF) > 0.01 || math.Abs(s.ppmC/o.ppmC-1) > 0.01 || s.fidSees != o.fidSees
}

// live returns each scan of the 45 minutes from the restart on. In the twin that is not restarted, what a run's own
// steps do to the outputs is left out: only an interlock's work counts there, and all that an idle cell does.
func (p twinPlan) live(t *testing.T, number int, restarts bool) (scans []twinScan) {
	n := newNight(t, direct, cellFile(p.cell), seed(number))
	if p.kind != "" {
		n.start(p.kind)
	}
	var before, counted protection
	inRun, worksTheLock := false, n.Config.Has(configs.Latch) || n.Config.Has(configs.CloseStreams)
	for from := n.Elapsed(); len(scans) < 45*60; {
		now := n.Elapsed() - from
		p.causeFaultsAndAbort(n, now)
		if now == p.restart {
			inRun = n.Busy() && !restarts
			p.restartIf(restarts, n)
		}
		n.must(n.Step())
		truth := n.Sim.Truth()
		outputs := protection{!truth.HeatAllowed, truth.Purging, !truth.Locked && worksTheLock}
		if now >= p.restart && (outputs != before || now == p.restart) {
			counted, before = outputs, outputs
			if inRun {
				counted = outputs.dueToInterlocks(n)
			}
		}
		if now >= p.restart {
			scans = append(scans, twinScan{counted, truth.AirF, truth.HCPPMC, truth.FIDSees})
		}
	}
	return scans
}

func (p twinPlan) causeFaultsAndAbort(n *night, now time.Duration) {
	for _, m := range p.faults {
		if m.at == now {
			n.must(n.Sim.Cause(sim.Fault{Kind: m.kind, Target: m.target, For: m.lasts, Size: m.size}))
		}
	}
	if now == p.abortAt && now > 0 && n.Busy() {
		_, _ = n.Cell.Abort("the twin's abort", "tester") // the run may have ended at this very scan
	}
}

// dueToInterlocks keeps only the protection that an active interlock calls for.
func (p protection) dueToInterlocks(n *night) protection {
	vapor := n.active("concentration")
	stopsHeat := vapor || n.active("over_temperature") || n.active("walls_lost") || n.active("fid_blind")
	return protection{p.noHeat && stopsHeat, p.purge && vapor, p.vented && (vapor || n.active("pressure"))}
}

func (p twinPlan) restartIf(restarts bool, n *night) {
	switch {
	case !restarts:
		return
	case p.orderly:
		_ = n.Shutdown() // a fault may keep an output from being set
	default:
		n.Crash()
	}
	n.must(n.Restart())
}

// followsTheAir reports whether a danger comes at a time that depends on the enclosure's air, or on the run's steps.
func (p twinPlan) followsTheAir() bool {
	return slices.ContainsFunc(p.faults, func(m mishap) bool { return m.kind != sim.FlameOut && m.kind != sim.SensorOpen })
}

// A restart makes a test repeat its step and rounds a purge up, so the twins' enclosures part. A danger that follows
// the air can then come to one twin first, or leave it first. It is compared if it began before they parted or within
// leeway of the restart, and up to leeway before its end. Any other danger is compared at every scan.
func TestSoakARestartIsNeverLessSafe(t *testing.T) {
	const leeway = 15    // scans, the longest delay of any trip
	const firstWrite = 2 // a daemon reads the cell once before it writes to it
	for number := range seeds(24, 1000) {
		t.Run(fmt.Sprint(number), func(t *testing.T) {
			t.Parallel()
			p := drawTwinPlan(rand.New(rand.NewPCG(uint64(number), 23)))
			steady, restarted := p.live(t, number, false), p.live(t, number, true)
			parted := leeway
			for parted < len(steady) && !steady[parted].differs(restarted[parted]) {
				parted++
			}
			for name, has := range map[string]func(twinScan) bool{
				"no heat": func(s twinScan) bool { return s.noHeat },
				"a purge": func(s twinScan) bool { return s.purge },
				"a vent":  func(s twinScan) bool { return s.vented },
			} {
				end := parted
				for end < len(steady) && has(steady[end-1]) && has(steady[end]) {
					end++
				}
				end = max(leeway, end-leeway)
				if !p.followsTheAir() && name != "a vent" { // the pressure always follows the air
					end = len(steady)
				}
				for i := firstWrite; i < end; i++ {
					if has(steady[i]) && !has(restarted[i]) {
						t.Errorf("%s is missing %d s after the restart: %v", name, i, p)
						break
					}
				}
			}
		})
	}
}

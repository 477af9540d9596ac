package daq_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/rehearsal"
	sim "sheddaq/simulators"
)

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

// spread gives each factor of ten the same chance.
func spread(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

func oneOf[T any](rng *rand.Rand, all ...T) T { return all[rng.IntN(len(all))] }

// mishap is one thing that goes wrong in a night, that long after its start. One that lasts 0 is for good.
type mishap struct {
	at, lasts, ramp time.Duration
	kind            sim.FaultKind
	target          string
	rate, size      float64
}

func (m mishap) String() string {
	return fmt.Sprintf("{%s %s at %s for %s, rate %g, size %.3g, ramp %s}", m.kind, m.target, m.at, m.lasts, m.rate, m.size, m.ramp)
}

// Beside the simulator's own faults are those of the computer, those that the cell has all night, and any of a line.
const (
	crash, reboot, clockStep, fullDisk        sim.FaultKind = "crash", "reboot", "clock-step", "full-disk"
	leaks, wrongStop, hunts, drawIsUnstated   sim.FaultKind = "leaky", "wrong-stop", "hunting", "unstated-draw"
	wrongBasis, wrongVolume, seaLevel, noUnit sim.FaultKind = "wrong-basis", "wrong-volume", "sea-level", "empty"
	onALine                                   sim.FaultKind = "line"
)

var nightlyFaults = []sim.FaultKind{sim.HeaterFailure, sim.HeaterStuck, sim.CoolerFailure, sim.DoorOpen, sim.BagStuck, sim.FuelSpill,
	sim.FlameOut, sim.FIDDrift, sim.FIDAlarm, sim.PurgeFanFailure, sim.SensorOpen, sim.SensorFrozen, sim.SensorFrozen,
	sim.SampleLeak, sim.SampleLeak, sim.ZeroGasFouled, sim.SpanGasWeak, sim.FIDZeroStep, sim.SensorOffset, sim.SensorOffset,
	sim.SensorGain, sim.SensorGain, sim.LateOperator, leaks, wrongStop, hunts, drawIsUnstated, onALine, crash, reboot, clockStep, fullDisk,
	sim.SpanValveSeeps, sim.Leak, wrongBasis, wrongVolume, seaLevel, noUnit}

// allNight are built into the cell.
var allNight = []sim.FaultKind{leaks, wrongStop, hunts, drawIsUnstated, wrongBasis, wrongVolume, seaLevel, noUnit}

func drawMishap(rng *rand.Rand, config *configs.Cell) mishap {
	m := mishap{kind: oneOf(rng, nightlyFaults...), lasts: time.Duration(spread(rng, 3, 3600)) * time.Second}
	// Half come near a reading, where they can do most harm: in the first 5.2 hours, or around the last.
	hours := oneOf(rng, between(rng, 0.02, 5.2), between(rng, 28.1, 29.1), between(rng, 0.02, 28.5), between(rng, 0.02, 28.5))
	m.at = time.Duration(3600*hours) * time.Second
	sign := oneOf(rng, -1.0, 1.0)
	switch m.kind {
	case onALine:
		m.kind, m.target, m.rate = oneOf(rng, lineFaults...), oneOf(rng, config.LinkNames()...), oneOf(rng, 0, 0.05, 0.3)
		return m
	case sim.LateOperator:
		m.at, m.target = time.Minute, oneOf(rng, "engine_start", "engine_stop", "load", "latch", "unlatch")
		if m.target == "engine_stop" {
			m.lasts *= time.Duration(sign)
		}
		return m
	case sim.SensorOpen, sim.SensorFrozen, sim.SensorOffset, sim.SensorGain:
		roles := slices.DeleteFunc(config.Roles(), func(r configs.Role) bool { return offsetsUpTo[r] == 0 })
		role := oneOf(rng, roles...)
		m.target, m.size = string(role), map[sim.FaultKind]float64{sim.SensorOffset: sign * spread(rng, 0.02, 1) * offsetsUpTo[role],
			sim.SensorGain: 1 + sign*min(1, spread(rng, 0.01, 2))}[m.kind]
	case sim.SampleLeak, sim.SpanGasWeak, sim.ZeroGasFouled, sim.SpanValveSeeps, leaks, sim.Leak:
		m.size = spread(rng, sizesBetween[m.kind][0], sizesBetween[m.kind][1])
	case sim.FIDZeroStep:
		m.size = sign * spread(rng, 0.1, 5)
	case wrongVolume:
		m.size = oneOf(rng, 3431, sign*spread(rng, 2, 30))
	case wrongStop:
		m.size = oneOf(rng, 65.0, 84, 105)
	case hunts:
		m.size = between(rng, 50, 120)
	case drawIsUnstated:
		m.size = between(rng, 0.5, 4)
	case sim.PurgeFanFailure, sim.BagStuck:
	default:
		return m
	}
	m.lasts = oneOf(rng, 0, 0, m.lasts, 10*m.lasts)
	if m.size != 0 && m.lasts == 0 {
		m.ramp = oneOf(rng, 0, time.Duration(spread(rng, 600, 72000))*time.Second)
	}
	return m
}

// sizesBetween are in each fault's own unit.
var sizesBetween = map[sim.FaultKind][2]float64{sim.SampleLeak: {0.01, 1}, sim.SpanGasWeak: {0.01, 1},
	sim.ZeroGasFouled: {0.1, 10}, sim.SpanValveSeeps: {0.001, 0.1}, leaks: {3, 200}, sim.Leak: {3, 200}}

// offsetsUpTo are in each role's own unit.
var offsetsUpTo = map[configs.Role]float64{configs.Wall1: 10, configs.Wall2: 10, configs.Surface: 30, configs.Controller: 10,
	configs.HC: 10, configs.Baro: 2, configs.DP: 3, configs.OutletFlow: 1, configs.InletFlow: 1, configs.LatchStop: 40}

// beset builds the cell with the faults that it has all night. Only a line's need the wire.
func beset(mishaps []mishap) setting {
	return func(o *rehearsal.Options) {
		o.Direct = !slices.ContainsFunc(mishaps, func(m mishap) bool { return m.kind.OnLine() })
		o.Data.Unsynced = true
		for _, m := range mishaps {
			switch s := &o.Scenario; m.kind {
			case leaks:
				s.LeakPctPerDay = m.size
			case wrongBasis:
				s.Miswired.WrongBasis = true
			case wrongVolume:
				s.Errors.VolumePct = m.size
			case seaLevel: // at 1,600 m
				s.Errors.PressureInHg, s.Traces.BaroInHg = 5.3, sim.Trace{Rows: [][2]float64{{0, 24.6}}}
			case noUnit:
				s.Traces.EmissionGPerH = sim.Trace{Rows: [][2]float64{{0, 0}}}
			case wrongStop:
				s.LatchStopF = m.size
			case hunts:
				s.LagMin, s.DeadTimeS = 2, m.size
				alsoAdjust(o, overTuned)
			case drawIsUnstated:
				s.SampleDrawLPM = m.size
				alsoAdjust(o, func(c *configs.Cell) { c.FID.SampleDrawLPM = nil })
			}
		}
	}
}

// overTuned is a cell file whose own gain is too high for a quick enclosure with a long dead time.
func overTuned(c *configs.Cell) { c.Control.Gain, c.Control.TrimF = 2.5, 6.5 }

func alsoAdjust(o *rehearsal.Options, change func(*configs.Cell)) {
	before := o.Adjust
	o.Adjust = func(c *configs.Cell) {
		if change(c); before != nil {
			before(c)
		}
	}
}

// computer is how long the daemon stays down, and its disk full.
type computer struct{ downUntil, fullUntil time.Duration }

// strike begins the mishaps that are due, and ends those of the computer that are over.
func (c *computer) strike(n *night, mishaps []mishap, d *disk) {
	now := n.Elapsed()
	for _, m := range mishaps {
		switch {
		case m.at != now, slices.Contains(allNight, m.kind):
		case m.kind == clockStep:
			n.Clock.Jump([]time.Duration{m.lasts, -m.lasts}[m.at/time.Second%2])
		case m.kind == fullDisk:
			c.fullUntil = now + m.lasts
		case m.kind == crash || m.kind == reboot:
			if c.downUntil = now + m.lasts; n.Daemon != nil {
				n.Crash()
			}
			if m.kind == reboot {
				n.Clock.Reboot()
			}
		default:
			n.must(n.Sim.Cause(sim.Fault{Kind: m.kind, For: m.lasts, Target: m.target, Rate: m.rate, Size: m.size, Ramp: m.ramp}))
		}
	}
	if d.full = now < c.fullUntil; n.Daemon == nil && now >= c.downUntil {
		n.must(n.Restart())
	}
}

package simulators

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// FaultKind is something that can go wrong.
type FaultKind string

// Faults of the cell.
const (
	HeaterFailure FaultKind = "heater-failure"
	HeaterStuck   FaultKind = "heater-stuck" // full heat, until the heater's contactor is opened
	CoolerFailure FaultKind = "cooler-failure"
	DoorOpen      FaultKind = "door-open"
	BagStuck      FaultKind = "bag-stuck" // the enclosure cannot make room for its air
	FuelSpill     FaultKind = "fuel-spill"
	FlameOut      FaultKind = "flame-out"
	FIDDrift      FaultKind = "fid-drift"     // its gain wanders by 4 % a minute
	SensorOpen    FaultKind = "sensor-open"   // the target is a signal, wall_1 unless named
	SensorFrozen  FaultKind = "sensor-frozen" // has a target, as SensorOpen does

	FIDAlarm        FaultKind = "fid-alarm"         // an AK analyzer lists a general alarm, and goes on measuring
	PurgeFanFailure FaultKind = "purge-fan-failure" // the dampers open, and no air moves
	EmergencyStop   FaultKind = "emergency-stop"    // someone holds the button in
	BalanceDraught  FaultKind = "balance-draught"   // it never settles
	BalanceInOunces FaultKind = "balance-in-ounces"
)

// Faults that have a size.
const (
	SampleLeak     FaultKind = "sample-leak"      // the share of room air in the sample, 0 to 1
	SpanValveSeeps FaultKind = "span-valve-seeps" // the share of span gas in the sample, 0 to 1
	Leak           FaultKind = "leak"             // percent of the air a day, beside the scenario's own
	ZeroGasFouled  FaultKind = "zero-gas-fouled"  // ppmC in the zero air
	SpanGasWeak    FaultKind = "span-gas-weak"    // the share of the span gas that is lost, 0 to 1
	FIDZeroStep    FaultKind = "fid-zero-step"    // percent of the range
	SensorOffset   FaultKind = "sensor-offset"    // in the target's own unit: °F, inHg, inH2O, ppmC or scfm
	SensorGain     FaultKind = "sensor-gain"      // a factor on the reading in that unit; 0 is a dead sensor
)

// LateOperator makes the operator take For longer to answer the prompt named by Target, or every prompt, from At on. A
// negative For is an operator who does not wait.
const LateOperator FaultKind = "late-operator"

// prompts are what an operator may be asked.
var prompts = []string{"engine_start", "engine_stop", "load", "load_cold", "empty", "latch", "unlatch", "latch_stop",
	"purge_on", "purge_off", "setpoint", "profile", "gas_sample", "gas_zero", "gas_span", "orifice", "weigh_before",
	"inject", "weigh_after", "linearity_gas", "span_gas", "balance", "connect"}

// sizeRanges are the sizes that can be simulated.
var sizeRanges = map[FaultKind][2]float64{SampleLeak: {0, 1}, SpanValveSeeps: {0, 1}, Leak: {0, 1000},
	ZeroGasFouled: {0, 1000}, SpanGasWeak: {0, 1},
	FIDZeroStep: {-100, 100}, SensorOffset: {-1e5, 1e5}, SensorGain: {0, 100}}

// Faults of a line. The target is a link, or for all but Unplugged a device; with none, they strike every line.
const (
	LateReply    FaultKind = "late-reply" // held back until the next request
	SplitReply   FaultKind = "split-reply"
	DoubledReply FaultKind = "doubled-reply"
	CorruptReply FaultKind = "corrupt-reply"
	MissingReply FaultKind = "missing-reply"
	Echo         FaultKind = "echo"
	Noise        FaultKind = "noise"
	Exception    FaultKind = "exception"
	WrongUnit    FaultKind = "wrong-unit"
	Dropped      FaultKind = "dropped-connection"
	Unplugged    FaultKind = "unplugged"
)

var (
	cellFaults = []FaultKind{HeaterFailure, HeaterStuck, CoolerFailure, DoorOpen, BagStuck, FuelSpill, FlameOut, FIDDrift,
		SensorOpen, SensorFrozen, FIDAlarm, PurgeFanFailure, EmergencyStop, BalanceDraught, BalanceInOunces,
		SampleLeak, SpanValveSeeps, Leak, ZeroGasFouled, SpanGasWeak, FIDZeroStep, SensorOffset, SensorGain, LateOperator}
	lineFaults = []FaultKind{LateReply, SplitReply, DoubledReply, CorruptReply, MissingReply, Echo, Noise, Exception, WrongUnit,
		Dropped, Unplugged}
)

// OnLine reports whether a fault strikes a line and not the cell.
func (k FaultKind) OnLine() bool { return slices.Contains(lineFaults, k) }

// Fault is one thing that goes wrong for a time.
type Fault struct {
	At     time.Duration `yaml:"at"`
	For    time.Duration `yaml:"for"` // 0 is forever
	Kind   FaultKind     `yaml:"kind"`
	Target string        `yaml:"target"`
	// Rate is the share of a line's replies that are struck. 0 means all.
	Rate float64 `yaml:"rate"`
	// Size applies only to the kinds that have one. Each kind's comment gives the unit.
	Size float64 `yaml:"size"`
	// Ramp is the time over which it grows to that size.
	Ramp time.Duration `yaml:"ramp"`
}

func (f *Fault) check() (key, problem string) {
	f.Kind = FaultKind(strings.ToLower(string(f.Kind)))
	switch {
	case !slices.Contains(cellFaults, f.Kind) && !f.Kind.OnLine():
		return "kind", fmt.Sprintf("%q is not known; expected one of %v", f.Kind, slices.Concat(cellFaults, lineFaults))
	case f.At < 0:
		return "at", "expected a time from the start of the run, such as 9h"
	case f.For < 0 && f.Kind != LateOperator, f.For == 0 && f.Kind == LateOperator:
		return "for", "expected a length of time, such as 10m"
	case !(f.Rate >= 0 && f.Rate <= 1):
		return "rate", "expected a share from 0 to 1"
	}
	return f.checkSize()
}

func (f *Fault) checkSize() (key, problem string) {
	sizes, sized := sizeRanges[f.Kind]
	switch {
	case !sized && f.Size != 0:
		return "size", fmt.Sprintf("a %s has no size", f.Kind)
	case f.Ramp < 0, f.Ramp > 0 && !sized:
		return "ramp", "expected a length of time, for a fault that has a size"
	case sized && f.Size == 0 && f.Kind != SensorGain:
		return "size", fmt.Sprintf("missing; a %s needs one", f.Kind)
	case !(f.Size >= sizes[0] && f.Size <= sizes[1]):
		return "size", fmt.Sprintf("%g is impossible; expected %g to %g", f.Size, sizes[0], sizes[1])
	}
	return "", ""
}

// sizeAt ramps up to Size from the size that means no fault: 1 for a gain, and otherwise 0.
func (f *Fault) sizeAt(now time.Duration) float64 {
	if now-f.At >= f.Ramp {
		return f.Size
	}
	faultless := level(f.Kind == SensorGain)
	return faultless + (f.Size-faultless)*float64(now-f.At)/float64(f.Ramp)
}

// Cause adds a fault. Its At counts from now.
func (c *Cell) Cause(f Fault) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if key, problem := f.check(); key != "" {
		return &settingError{[]string{key}, problem}
	}
	var targets []string
	switch {
	case f.Kind == LateOperator:
		targets = prompts
	case slices.Contains([]FaultKind{SensorOpen, SensorFrozen, SensorOffset, SensorGain}, f.Kind):
		f.Target = cmp.Or(f.Target, string(wall1))
		for _, s := range sensors {
			targets = append(targets, string(s))
		}
	case f.Kind.OnLine():
		for _, l := range c.layout.Lines {
			targets = append(targets, l.Name)
			for _, d := range l.Devices {
				if f.Kind != Unplugged {
					targets = append(targets, d.Name)
				}
			}
		}
	}
	if f.Target != "" && !slices.Contains(targets, f.Target) {
		return fmt.Errorf("fault %s: the target %q is not one of %v", f.Kind, f.Target, targets)
	}
	f.At += c.now
	if f.Kind == LateOperator {
		c.lateness = append(c.lateness, f)
		return nil
	}
	c.scenario.Faults = append(c.scenario.Faults, f)
	c.findActive()
	return nil
}

// Settled reports whether every fault's start and end are at least within away from now, in the past or the future.
// It is always false while a line fault is active.
func (c *Cell) Settled(within time.Duration) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	near := func(at time.Duration) bool { return (c.now - at).Abs() < within }
	unsettles := func(f Fault) bool { return near(f.At) || near(f.At+f.For) || (f.Kind.OnLine() && c.now >= f.At) }
	return !near(c.faultEndedAt) && !slices.ContainsFunc(c.scenario.Faults, unsettles)
}

func (c *Cell) findActive() {
	c.active = c.active[:0]
	before := len(c.scenario.Faults)
	c.scenario.Faults = slices.DeleteFunc(c.scenario.Faults, func(f Fault) bool { return f.For > 0 && c.now >= f.At+f.For })
	if len(c.scenario.Faults) < before {
		c.faultEndedAt = c.now
	}
	for _, f := range c.scenario.Faults {
		if c.now >= f.At {
			f.Size = f.sizeAt(c.now)
			c.active = append(c.active, f)
		}
	}
	for _, l := range c.lines {
		l.setPlugged(!c.suffers(Unplugged, "") && !c.suffers(Unplugged, l.layout.Name))
	}
}

func (c *Cell) suffers(kind FaultKind, target string) bool {
	for i := range c.active {
		if c.active[i].Kind == kind && c.active[i].Target == target {
			return true
		}
	}
	return false
}

// sizes adds up the sizes of the active faults of a kind.
func (c *Cell) sizes(kind FaultKind) (sum float64) {
	for i := range c.active {
		if c.active[i].Kind == kind {
			sum += c.active[i].Size
		}
	}
	return sum
}

// Lateness is how much longer than usual the operator now takes over a prompt.
func (c *Cell) Lateness(prompt string) (late time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, f := range c.lateness {
		if c.now >= f.At && (f.Target == "" || f.Target == prompt) {
			late += f.For
		}
	}
	return late
}

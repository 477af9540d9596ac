// Package simulators is a physical model of a SHED cell, with devices that answer on ptys and loopback TCP.
//
// It imports nothing else of the project and works in SI units from moles and the gas law, so a mistake in a
// codec or in the regulation's equation cannot cancel itself out.
package simulators

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Scenario is what the simulated cell is like, and what goes wrong in it.
type Scenario struct {
	// Enclosure is "variable" or "fixed". Empty takes the cell file's.
	Enclosure string `yaml:"enclosure"`
	// EmissionGPerDay is about what the equipment gives off over one 65-105-65 °F cycle.
	EmissionGPerDay float64 `yaml:"emission_g_per_day"`
	// LeakPctPerDay is the share of the enclosure's air that is exchanged with the room.
	LeakPctPerDay float64 `yaml:"leak_pct_per_day"`
	// BackgroundGPerH is what the walls give off at 105 °F.
	BackgroundGPerH float64 `yaml:"background_g_per_h"`
	LagMin          float64 `yaml:"lag_min"`
	// ControllerOffsetF is the controller's own sensor minus the side walls.
	ControllerOffsetF float64 `yaml:"controller_offset_f"`
	// BaroSwingInHg is how far the barometer moves in a day, from lowest to highest.
	BaroSwingInHg float64 `yaml:"baro_swing_inhg"`
	// FIDBendPct is how far the FID's response sags at the top of each range.
	FIDBendPct float64 `yaml:"fid_bend_pct"`
	Errors     Errors  `yaml:"errors"`
	Faults     []Fault `yaml:"faults"`
}

// Errors are how far each instrument is from the truth.
type Errors struct {
	FIDPct       float64 `yaml:"fid_pct"`      // its response to the sample, against its response to span gas
	SpanGasPct   float64 `yaml:"span_gas_pct"` // the bottle, against its label
	VolumePct    float64 `yaml:"volume_pct"`   // the enclosure, against its stated volume
	TemperatureF float64 `yaml:"temperature_f"`
	PressureInHg float64 `yaml:"pressure_inhg"`
}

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
	SensorFrozen  FaultKind = "sensor-frozen" // the same

	FIDAlarm        FaultKind = "fid-alarm"         // an AK analyzer lists a general alarm, and goes on measuring
	PurgeFanFailure FaultKind = "purge-fan-failure" // the dampers open, and no air moves
	EmergencyStop   FaultKind = "emergency-stop"    // someone holds the button in
)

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
	cellFaults = []FaultKind{HeaterFailure, HeaterStuck, CoolerFailure, DoorOpen, BagStuck, FuelSpill, FlameOut, FIDDrift, SensorOpen, SensorFrozen,
		FIDAlarm, PurgeFanFailure, EmergencyStop}
	lineFaults = []FaultKind{LateReply, SplitReply, DoubledReply, CorruptReply, MissingReply, Echo, Noise, Exception, WrongUnit, Dropped, Unplugged}
)

// OnLine reports whether a fault strikes a line and not the cell.
func (k FaultKind) OnLine() bool { return slices.Contains(lineFaults, k) }

// Fault is one thing that goes wrong for a time.
type Fault struct {
	At     time.Duration `yaml:"at"`
	For    time.Duration `yaml:"for"` // 0 is for good
	Kind   FaultKind     `yaml:"kind"`
	Target string        `yaml:"target"`
	// Rate is the share of a line's replies that are struck. 0 means all.
	Rate float64 `yaml:"rate"`
}

// DefaultScenario is a sound cell with a mower that passes.
func DefaultScenario() Scenario {
	return Scenario{EmissionGPerDay: 0.75, LeakPctPerDay: 0.1, BackgroundGPerH: 0.0001, LagMin: 6, ControllerOffsetF: 0.8, BaroSwingInHg: 0.1}
}

// settingError is a value that cannot be simulated. Path lets the reader of a file find its line.
type settingError struct {
	path    []string
	problem string
}

func (e *settingError) Error() string               { return strings.Join(e.path, ".") + ": " + e.problem }
func (e *settingError) Setting() ([]string, string) { return e.path, e.problem }

// Check refuses a scenario that cannot be simulated.
func (s *Scenario) Check() error {
	if s.Enclosure = strings.ToLower(s.Enclosure); s.Enclosure != "" && s.Enclosure != "variable" && s.Enclosure != "fixed" {
		return &settingError{[]string{"enclosure"}, fmt.Sprintf("%q is not known; expected variable or fixed", s.Enclosure)}
	}
	for _, n := range []struct {
		key              string
		value, low, high float64
	}{
		{"emission_g_per_day", s.EmissionGPerDay, 0, 5000}, {"leak_pct_per_day", s.LeakPctPerDay, 0, 1000},
		{"background_g_per_h", s.BackgroundGPerH, 0, 100}, {"lag_min", s.LagMin, 0.5, 120},
		{"controller_offset_f", s.ControllerOffsetF, -20, 20}, {"baro_swing_inhg", s.BaroSwingInHg, 0, 3},
		{"fid_bend_pct", s.FIDBendPct, -40, 40}, {"errors.fid_pct", s.Errors.FIDPct, -50, 50},
		{"errors.span_gas_pct", s.Errors.SpanGasPct, -15, 15}, {"errors.volume_pct", s.Errors.VolumePct, -50, 50},
		{"errors.temperature_f", s.Errors.TemperatureF, -20, 20}, {"errors.pressure_inhg", s.Errors.PressureInHg, -3, 3},
	} {
		if !(n.value >= n.low && n.value <= n.high) {
			return &settingError{strings.Split(n.key, "."), fmt.Sprintf("%g is impossible; expected %g to %g", n.value, n.low, n.high)}
		}
	}
	for i := range s.Faults {
		if key, problem := s.Faults[i].check(); key != "" {
			return &settingError{[]string{"faults", strconv.Itoa(i), key}, problem}
		}
	}
	return nil
}

func (f *Fault) check() (key, problem string) {
	f.Kind = FaultKind(strings.ToLower(string(f.Kind)))
	switch {
	case !slices.Contains(cellFaults, f.Kind) && !f.Kind.OnLine():
		return "kind", fmt.Sprintf("%q is not known; expected one of %v", f.Kind, slices.Concat(cellFaults, lineFaults))
	case f.At < 0:
		return "at", "expected a time from the start of the run, such as 9h"
	case f.For < 0:
		return "for", "expected a length of time, such as 10m"
	case !(f.Rate >= 0 && f.Rate <= 1):
		return "rate", "expected a share from 0 to 1"
	}
	return "", ""
}

func (f *Fault) active(now time.Duration) bool {
	return now >= f.At && (f.For == 0 || now < f.At+f.For)
}

package configs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Role is what a channel is for.
type Role string

// Inputs.
const (
	Wall1      Role = "wall_1"
	Wall2      Role = "wall_2"
	Surface    Role = "surface"
	HC         Role = "hc"
	Baro       Role = "baro"
	DP         Role = "dp"
	Door       Role = "door" // 1 is open
	Controller Role = "controller"
	OutletFlow Role = "outlet_flow"
	InletFlow  Role = "inlet_flow"
	InletHC    Role = "inlet_hc"
	// LEL is a flammable-gas detector: percent of the lower explosive limit, or a contact whose 1 is gas.
	LEL           Role = "lel"
	EmergencyStop Role = "emergency_stop" // 1 is pressed
	// LatchStop is the stop that the latch is at, given as that stop's temperature.
	LatchStop Role = "latch_stop"
	// Balance weighs the propane cylinder. It may be off at any other time.
	Balance Role = "balance"
)

// Outputs. Off is the safe state of each.
const (
	SetPoint     Role = "setpoint"
	Heater       Role = "heater" // a contactor that lets the controller heat
	Purge        Role = "purge"
	Latch        Role = "latch"
	CloseStreams Role = "close_streams"
	Vent         Role = "vent"
	PropaneValve Role = "propane"
	ZeroGas      Role = "zero_gas"
	SpanGas      Role = "span_gas"
	// SelectStop chooses the latch's stop, by its temperature. It has no unsafe state.
	SelectStop Role = "select_stop"
)

// roleSpec is a role's unit, its column in the record, and the values that it can plausibly have.
type roleSpec struct {
	role      Role
	column    diurnal.Channel
	unit      instruments.Unit
	low, high float64
	output    bool
}

// roles is in the order of the record's columns.
var roles = []roleSpec{
	{Wall1, diurnal.Wall1, instruments.DegF, 20, 200, false},
	{Wall2, diurnal.Wall2, instruments.DegF, 20, 200, false},
	{Surface, diurnal.Surface, instruments.DegF, -40, 400, false},
	{HC, diurnal.HC, instruments.PPMC, -300, 1e6, false},
	{Baro, diurnal.Baro, instruments.InHg, 18, 33, false},
	{DP, diurnal.DP, instruments.InH2O, -60, 60, false},
	{Door, diurnal.DoorOpen, "", 0, 1, false},
	{Controller, "controller_f", instruments.DegF, 20, 200, false},
	{OutletFlow, diurnal.OutletFlow, instruments.SCFM, -0.1, 100, false},
	{InletFlow, diurnal.InletFlow, instruments.SCFM, -0.1, 100, false},
	{InletHC, diurnal.InletHC, instruments.PPMC, -10, 1000, false},
	{SetPoint, "setpoint_f", instruments.DegF, -100, 300, true},
	{Purge, diurnal.PurgeOn, "", 0, 1, true},
	{Latch, "latched", "", 0, 1, true},
	{CloseStreams, "streams_closed", "", 0, 1, true},
	{Heater, "heater_on", "", 0, 1, true},
	{Vent, "vent_open", "", 0, 1, true},
	{PropaneValve, "propane_open", "", 0, 1, true},
	{ZeroGas, "zero_gas_on", "", 0, 1, true},
	{SpanGas, "span_gas_on", "", 0, 1, true},
	{LEL, "lel", instruments.Percent, -10, 120, false},
	{EmergencyStop, "emergency_stop", "", 0, 1, false},
	{LatchStop, "latch_stop_f", instruments.DegF, 0, 200, false},
	{SelectStop, "selected_stop_f", instruments.DegF, 0, 200, true},
	{Balance, "balance_g", instruments.Gram, -1e5, 1e5, false},
}

func (r Role) index() int {
	return slices.IndexFunc(roles, func(s roleSpec) bool { return s.role == r })
}

// spec looks up a role. contact says that its point is a contact rather than a number.
func (r Role) spec(contact bool) (spec roleSpec, known bool) {
	if r.index() < 0 {
		return spec, false
	}
	spec = roles[r.index()]
	if r == LEL && contact {
		spec.unit, spec.low, spec.high = "", 0, 1
	}
	return spec, true
}

// Output reports whether the daemon writes the role.
func (r Role) Output() bool { return r.index() >= 0 && roles[r.index()].output }

// Roles lists the cell's channels in the order of the record's columns, with the lab's own last.
func (c *Cell) Roles() []Role {
	return slices.SortedFunc(maps.Keys(c.Channels), func(a, b Role) int {
		return cmp.Or(cmp.Compare(uint(a.index()), uint(b.index())), cmp.Compare(a, b)) // as a uint, -1 sorts last
	})
}

// Channel joins a role to a device's point. Its short form is "device.point".
type Channel struct {
	Point string `yaml:"point"`
	// Unit is what a channel of the lab's own is recorded in.
	Unit        *instruments.Unit `yaml:"unit"`
	Scale       *Scale            `yaml:"scale"`
	Calibration *Calibration      `yaml:"calibration"`
	Instrument  Instrument        `yaml:"instrument"`

	spec roleSpec
	own  bool
}

// Instrument is the sensor or analyzer behind a channel, as a report names it.
type Instrument struct {
	Make        string `yaml:"make"`
	Serial      string `yaml:"serial"`
	Certificate string `yaml:"certificate"`
	Due         Date   `yaml:"due"`
}

// Traced is the channel's instrument. Its certificate is that of the calibration, unless it has one of its own.
func (c Channel) Traced() Instrument {
	i := c.Instrument
	if cal := c.Calibration; cal != nil {
		i.Certificate = cmp.Or(i.Certificate, cal.Certificate)
		if i.Due.IsZero() || (!cal.Due.IsZero() && cal.Due.Before(i.Due.Time)) {
			i.Due = cal.Due
		}
	}
	return i
}

func (c *Channel) setShort(text string) error {
	c.Point = text
	return nil
}

// Source splits the point into its device and its name there.
func (c Channel) Source() (device, point string) {
	device, point, _ = strings.Cut(c.Point, ".")
	return device, point
}

// Column is the channel's name in the record.
func (c *Channel) Column() diurnal.Channel { return c.spec.column }

// RecordUnit is the unit that [Channel.Convert] gives.
func (c *Channel) RecordUnit() instruments.Unit { return c.spec.unit }

// Scale is a linear transducer. It maps the signal range From, in the unit Signal, to the range To, in Unit.
type Scale struct {
	From   [2]float64       `yaml:"from"`
	Signal instruments.Unit `yaml:"signal"`
	To     [2]float64       `yaml:"to"`
	Unit   instruments.Unit `yaml:"unit"`
}

// Calibration corrects a channel: by gain and then offset, or along a table of [read, true] pairs.
type Calibration struct {
	// Unit is that of the offset or the table. It defaults to the record's.
	Unit        instruments.Unit `yaml:"unit"`
	Offset      float64          `yaml:"offset"`
	Gain        float64          `yaml:"gain"`
	Table       [][2]float64     `yaml:"table"`
	Certificate string           `yaml:"certificate"`
	Due         Date             `yaml:"due"`
}

// apply is linear between a table's rows. Beyond its ends, the nearest row's correction holds.
func (c *Calibration) apply(v float64) float64 {
	if len(c.Table) == 0 {
		return v*cmp.Or(c.Gain, 1) + c.Offset
	}
	low := c.Table[0]
	for _, high := range c.Table[1:] {
		if v > low[0] && v <= high[0] {
			return low[1] + (v-low[0])*(high[1]-low[1])/(high[0]-low[0])
		}
		if v > high[0] {
			low = high
		}
	}
	return v + low[1] - low[0]
}

func (c *Calibration) String() string {
	if c == nil {
		return ""
	}
	text := fmt.Sprintf("gain %g, offset %g %s", cmp.Or(c.Gain, 1), c.Offset, c.Unit)
	if len(c.Table) > 0 {
		text = fmt.Sprintf("table %v %s", c.Table, c.Unit)
	}
	if c.Certificate != "" {
		text += ", certificate " + c.Certificate
	}
	if !c.Due.IsZero() {
		text += c.Due.Format(", due 2006-01-02")
	}
	return text
}

// signalMargin is how far a transducer's signal may stray outside its span, as a fraction of the span. Beyond that, the
// loop counts as broken or saturated.
const signalMargin = 0.025

// Convert turns a point's reading into the channel's: scaled, in the record's unit, calibrated, and plausible.
func (c *Channel) Convert(r instruments.Reading) instruments.Reading {
	if r.Good() {
		return c.convert(r)
	}
	if r.Doubted != 0 {
		suspect := c.convert(instruments.Reading{Value: r.Doubted, Unit: r.Unit, Quality: instruments.Good})
		r.Doubted = 0
		if suspect.Good() {
			r.Doubted = suspect.Value
		} else if suspect.OverRange() {
			return c.refuse(r, suspect)
		}
	} else if s := c.Scale; s != nil && (s.From[0] < s.From[1]) != (s.To[0] < s.To[1]) {
		r.Beyond = -r.Beyond // the signal falls as the quantity rises
	}
	r.Unit = c.spec.unit
	return r
}

func (c *Channel) refuse(r, bad instruments.Reading) instruments.Reading {
	bad.Time, bad.Unit = r.Time, c.spec.unit
	return bad
}

func (c *Channel) convert(r instruments.Reading) instruments.Reading {
	fault := func(format string, args ...any) instruments.Reading {
		return c.refuse(r, instruments.Missing(instruments.Fault, fmt.Sprintf(format, args...)))
	}
	past := func(end instruments.End, format string, args ...any) instruments.Reading {
		return c.refuse(r, instruments.Past(end, fmt.Sprintf(format, args...)))
	}
	v, unit := r.Value, r.Unit
	if s := c.Scale; s != nil {
		signal, ok := instruments.Convert(v, unit, s.Signal)
		if !ok {
			return fault("%s reads %s, but its scale expects %s; check the module's range", c.Point, unit, s.Signal)
		}
		share := (signal - s.From[0]) / (s.From[1] - s.From[0])
		v, unit = s.To[0]+share*(s.To[1]-s.To[0]), s.Unit
		if share < -signalMargin || share > 1+signalMargin {
			return past(instruments.EndOf(v, s.To[0], s.To[1]),
				"%.4g %s is outside the transducer's %g to %g; check its power and wiring", signal, s.Signal, s.From[0], s.From[1])
		}
	}
	if cal := c.Calibration; cal != nil {
		if own, ok := instruments.Convert(v, unit, cal.Unit); ok {
			v, unit = cal.apply(own), cal.Unit
		}
	}
	v, ok := instruments.Convert(v, unit, c.spec.unit)
	switch low, high := c.spec.low, c.spec.high; {
	case !ok:
		return fault("%s reads %q, which cannot be turned into %s; check the module's range, or give the channel a scale",
			c.Point, unit, c.spec.unit)
	case v < low || v > high:
		return past(instruments.EndOf(v, low, high),
			"%.6g %s is not plausible (%g to %g); `shed probe` can suggest a fix", v, c.spec.unit, low, high)
	}
	r.Value, r.Unit = v, c.spec.unit
	return r
}

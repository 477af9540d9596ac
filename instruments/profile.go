package instruments

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// Protocol is how a device talks.
type Protocol string

// The protocols.
const (
	Modbus    Protocol = "modbus"
	AK        Protocol = "ak"
	ADAMASCII Protocol = "adam-ascii"
	PTB330    Protocol = "ptb330"
	Setra     Protocol = "setra"
	Text      Protocol = "text"
)

// Profile describes a model of device. A cell file can replace any part of it for one device.
type Profile struct {
	Description    string           `yaml:"description"`
	CheckedAgainst string           `yaml:"checked_against"`
	Protocol       Protocol         `yaml:"protocol"`
	Points         map[string]Point `yaml:"points"`

	// Order is the byte order of the points that give none.
	Order Order `yaml:"order"`
	// Ranges and Units say what the codes at a point's range_at and unit_at mean.
	Ranges map[int]Range `yaml:"ranges"`
	Units  map[int]Unit  `yaml:"units"`
	// Setup must hold before anything is written, and Guard names a point that must be good.
	Setup map[string]Condition `yaml:"setup"`
	Guard string               `yaml:"guard"`

	// AK.
	Basis      string         `yaml:"basis"`       // carbon or propane: AKON carries no unit
	Channel    int            `yaml:"channel"`     // the n of Kn
	ValueIndex int            `yaml:"value_index"` // which value of the AKON reply, from 0
	AdjustZero string         `yaml:"adjust_zero"` // command codes
	AdjustSpan string         `yaml:"adjust_span"`
	Faults     map[int]string `yaml:"faults"`
	OverRange  []int          `yaml:"over_range_faults"`
	Tolerated  []int          `yaml:"tolerated_faults"` // faults that leave the reading usable

	// Checksum is the ADAM ASCII option of that name.
	Checksum bool `yaml:"checksum"`
	// Format is the FORM command sent to a PTB330 on connecting. Empty leaves its format alone.
	Format string `yaml:"format"`

	// Text describes the exchange of the text protocol. With holds the value of each {name} in it.
	Text TextExchange      `yaml:"text"`
	With map[string]string `yaml:"with"`
}

// DeviceConfig is one device on a link.
type DeviceConfig struct {
	Link        string `yaml:"link"`
	UnitID      *int   `yaml:"unit_id"`
	ProfileName string `yaml:"profile"`
	Profile     `yaml:",inline"`
}

// Range is what an input module's range code means. Counts of 0 to 65,535 span it.
type Range struct {
	Low  float64 `yaml:"low"`
	High float64 `yaml:"high"`
	Unit Unit    `yaml:"unit"`
}

// Table is one of Modbus's four address spaces.
type Table string

// The tables.
const (
	Holding  Table = "holding"
	Input    Table = "input"
	Coil     Table = "coil"
	Discrete Table = "discrete"
)

var tables = []Table{Holding, Input, Coil, Discrete}

func (t Table) holdsBits() bool { return t == Coil || t == Discrete }

// Point is one value of a device. Addresses are the 0-based ones on the wire; for an ADAM module in ASCII,
// the address is the channel.
type Point struct {
	Table   Table   `yaml:"table"`
	Address *int    `yaml:"address"`
	Type    Type    `yaml:"type"`
	Order   Order   `yaml:"order"`
	Scale   float64 `yaml:"scale"`
	Offset  float64 `yaml:"offset"`
	Unit    Unit    `yaml:"unit"`
	Invert  bool    `yaml:"invert"`
	// Bit makes a bool of one bit of a register, 0 being the lowest.
	Bit *int `yaml:"bit"`
	// Invalid lists raw codes that mean "no value". Min and Max bound what is plausible, once scaled.
	Invalid []float64 `yaml:"invalid"`
	Min     *float64  `yaml:"min"`
	Max     *float64  `yaml:"max"`
	// These name holding registers in which the device says how to read the point.
	RangeAt    *int `yaml:"range_at"`
	DecimalsAt *int `yaml:"decimals_at"`
	UnitAt     *int `yaml:"unit_at"`
	// Checks must hold for the value to be good.
	Checks map[string]Condition `yaml:"checks"`
	Write  WritePolicy          `yaml:"write"`
}

// WritePolicy says how often a set point may, and must, be written.
type WritePolicy struct {
	// Every is the least time between small changes, for a device that may keep each one in EEPROM.
	Every time.Duration `yaml:"every"`
	// Refresh is the longest time between writes, for a device that drops a set point that is not repeated.
	Refresh time.Duration `yaml:"refresh"`
	// Multiple uses function 15 or 16 even for one coil or register, and for the setup that comes before it.
	Multiple bool `yaml:"multiple"`
	// StepF is the least change of a set point that is worth a write to such a device's EEPROM.
	StepF float64 `yaml:"step_f"`
}

// Condition is a register or bit that must have one of some values.
type Condition struct {
	Table   Table  `yaml:"table"`
	Address *int   `yaml:"address"`
	Mask    int    `yaml:"mask"`
	Is      []int  `yaml:"is"`
	Means   string `yaml:"means"` // what it means when it does not hold, and what to do
	// Write, in a setup, is the value that makes it hold.
	Write *int `yaml:"write"`
	// Optional lets a device answer that it has no such register.
	Optional bool `yaml:"optional"`
	// Slow reads the register with the ranges and units. It is read on every scan only while its point is not good.
	Slow bool `yaml:"slow"`
}

func (c Condition) holds(word uint16) bool {
	return slices.Contains(c.Is, int(word)&cmp.Or(c.Mask, 0xFFFF))
}

// PointNames lists a device's points in order.
func (d *DeviceConfig) PointNames() []string { return slices.Sorted(maps.Keys(d.Points)) }

// Writable reports whether a point can be an output.
func (d *DeviceConfig) Writable(point string) bool {
	table := d.Points[point].Table
	return d.Protocol == Modbus && (table == Holding || table == Coil)
}

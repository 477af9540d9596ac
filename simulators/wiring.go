package simulators

import (
	"fmt"

	"sheddaq/simulators/internal/modbus"
)

// Framing is what travels on a line.
type Framing int

// The framings.
const (
	RTU   Framing = iota // Modbus RTU, on a serial line or through a socket
	MBAP                 // Modbus TCP
	Text                 // AK, ADAM ASCII, barometers, balances and the like
	ASCII                // Modbus ASCII
)

// LineLayout is one serial line or socket and the devices on it.
type LineLayout struct {
	Name    string
	Framing Framing
	Serial  bool
	// Echo is an adapter that always hears its own requests.
	Echo bool
	// Baud, when it is not 0, silences a serial line that is opened at another rate.
	Baud    int
	Devices []Device
}

// Device is one instrument. Model is the name of a built-in profile; any other is a plain Modbus device, made
// from its wires' registers.
type Device struct {
	Name   string
	Model  string
	UnitID int
	// Propane makes an analyzer report ppm propane. Checksum turns on an ADAM module's.
	Propane, Checksum bool
	Wires             map[string]Wire // by point
	// With holds a text instrument's own settings, such as its id letter.
	With map[string]string
}

// Wire joins a device's point to a signal.
type Wire struct {
	Signal     Signal
	Transducer *Transducer
	Register   Register
}

// Transducer turns a quantity into volts or milliamps, linearly.
type Transducer struct {
	Unit, SignalUnit string
	Range, Signal    [2]float64
}

// Register is where and how a plain Modbus device shows a point.
type Register struct {
	Table, Type, Order, Unit string
	Address                  int
	Scale, Offset            float64
	Invert                   bool
	// Mask, unless it is 0, selects the register's bit that holds a bool.
	Mask uint16
}

// A standard cubic foot, at 68 °F and 29.92 inHg, in moles.
const molesPerSCF = 29.92 * 3386.39 * cubicFoot / (gasConstant * 293.15)

// measure is how to get a unit from the model's own: shown = si/size + shift.
type measure struct{ size, shift float64 }

func (m measure) shown(si float64) float64 { return si/m.size + m.shift }
func (m measure) si(shown float64) float64 { return (shown - m.shift) * m.size }

var units = map[string]measure{
	"": {1, 0}, "%": {1, 0}, "g": {1, 0}, "K": {1, 0}, "degC": {1, -273.15}, "degF": {1 / 1.8, -459.67},
	"Pa": {1, 0}, "hPa": {100, 0}, "mbar": {100, 0}, "kPa": {1e3, 0}, "bar": {1e5, 0}, "psi": {6894.76, 0},
	"inHg": {3386.39, 0}, "mmHg": {133.322, 0}, "torr": {133.322, 0}, "inH2O": {249.089, 0}, "mmH2O": {9.80665, 0},
	"ppmC": {1, 0}, "ppmC3": {3, 0},
	"scfm": {molesPerSCF / 60, 0}, "scfh": {molesPerSCF / 3600, 0}, "slpm": {molesPerSCF / 60 / (cubicFoot * 1000), 0},
}

func shownIn(unit string, si float64) float64  { return units[unit].shown(si) }
func fromShown(unit string, v float64) float64 { return units[unit].si(v) }

// output reads a wire's value in a unit, or its transducer's signal if it has one. An open sensor gives NaN.
func (c *Cell) output(w Wire, unit string) func() float64 {
	signal, t := w.Signal, w.Transducer
	if signal == lel && w.Register.Type == "bool" {
		return func() float64 { return contact(c.read(lel)) }
	}
	if t == nil {
		in := units[unit]
		return func() float64 { return in.shown(c.read(signal)) }
	}
	in := units[t.Unit]
	if signal == hc {
		in.size /= c.scenario.Miswired.basisError(t.Unit == "ppmC3")
	}
	return func() float64 {
		share := (in.shown(c.read(signal)) - t.Range[0]) / (t.Range[1] - t.Range[0])
		return t.Signal[0] + max(-0.1, min(1.1, share))*(t.Signal[1]-t.Signal[0])
	}
}

// station is a device as its line sees it: one of the two fields is set.
type station struct {
	Device
	registers *modbus.Registers
	// text adds its replies to those that it is given.
	text func(replies, received []byte) []byte
}

func (c *Cell) newStation(d Device, l LineLayout) (station, error) {
	s := station{Device: d, text: c.textDevice(d)}
	if s.text == nil {
		s.registers = c.modbusDevice(d)
	}
	if (s.text != nil) != (l.Framing == Text) {
		const format = "device %s: the simulator has no %q for link %s; it simulates the built-in profiles, and any Modbus device"
		return s, fmt.Errorf(format, d.Name, d.Model, l.Name)
	}
	return s, nil
}

// textDevice returns nil for a model that does not speak text.
func (c *Cell) textDevice(d Device) func(replies, received []byte) []byte {
	switch d.Model {
	case "ak-fid", "ak-emerson":
		return c.newAnalyzer(d).receive
	case "adam-4018p-ascii", "adam-4118-ascii", "adam-4017p-ascii", "adam-4117-ascii":
		return c.newADAM(d).receive
	case "vaisala-ptb330":
		return c.newPTB330()
	case "setra-470":
		return c.setra470
	case "mt-sics":
		return answering('\n', c.mtSICS)
	case "sartorius-sbi":
		return answering('\n', c.sartoriusSBI)
	case "alicat":
		return answering('\r', c.alicat(d))
	case "keysight-34970a":
		return answering('\n', c.scanningLogger(d))
	}
	return nil
}

func (c *Cell) modbusDevice(d Device) *modbus.Registers {
	switch d.Model {
	case "adam-4018p", "adam-4118", "adam-4017p", "adam-4117":
		return c.newADAM(d).registers()
	case "adam-4068", "adam-4069":
		return c.adamRelays(d)
	case "waveshare-relay":
		registers, _ := c.relays(d, 0, 8)
		return registers
	case "icpdas-tm-r5":
		return c.icpRelays(d)
	case "watlow-f4":
		return c.watlowF4()
	case "watlow-f4t", "watlow-f4t-rtu":
		return c.watlowF4T()
	case "watlow-ezzone-pm":
		return c.watlowPM()
	case "eurotherm-3200":
		return c.eurotherm()
	}
	return c.plainDevice(d)
}

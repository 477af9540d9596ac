package simulators

import (
	"math"

	"sheddaq/simulators/internal/modbus"
)

// loop is a temperature controller's view of the cell, in its own unit.
type loop struct {
	cell *Cell
	unit measure
}

func (l loop) value() float64    { return l.unit.shown(l.cell.read(controller)) }
func (l loop) setPoint() float64 { return l.unit.shown(l.cell.read(setPoint)) }
func (l loop) broken() bool      { return math.IsNaN(l.value()) }
func (l loop) wear()             { l.cell.truth.EEPROMWrites++ }

// accept takes a set point within the controller's limits.
func (l loop) accept(v float64, stored bool) bool {
	temp := l.unit.si(v)
	if !(temp >= kelvin(32) && temp <= kelvin(160)) {
		return false
	}
	l.cell.set(setPoint, temp)
	if stored {
		l.wear()
	}
	return true
}

// inputError is Watlow's code: 61 for none, 65 for an open sensor.
func (l loop) inputError() uint16 { return 61 + 4*uint16(level(l.broken())) }

func tenths(v float64) uint16 { return uint16(clamp(10*v, "int16", 16)) }

// Whether the F4 and F4T store each set point is not confirmed, so here each write counts as wear.

func (c *Cell) watlowF4() *modbus.Registers {
	r, l := modbus.NewRegisters(), loop{c, units["degF"]}
	r.Constant(0, 5270)
	r.Word(modbus.Holding, 100, func() uint16 { return tenths(l.value()) }, nil)
	r.Word(modbus.Holding, 101, func() uint16 { return 3 * uint16(level(l.broken())) }, nil)
	r.Constant(200, 0)
	r.Word(modbus.Holding, 300, func() uint16 { return tenths(l.setPoint()) },
		func(v uint16) bool { return l.accept(float64(int16(v))/10, true) })
	r.Constant(606, 1)
	r.Constant(901, 0)
	return r
}

func (c *Cell) watlowF4T() *modbus.Registers {
	r, l := modbus.NewRegisters(), loop{c, units["degC"]}
	r.Constant(2730, 10)
	r.Float(2782, "CDAB", l.setPoint, func(v float64) bool { return l.accept(v, true) })
	r.Float(2810, "CDAB", l.setPoint, nil)
	r.Float(2820, "CDAB", l.value, nil)
	r.Constant(6730, 15)
	r.Constant(14080, 15)
	return r
}

func (c *Cell) watlowPM() *modbus.Registers {
	r, l := modbus.NewRegisters(), loop{c, units["degF"]}
	saving := uint16(106)
	r.Float(360, "CDAB", l.value, nil)
	r.Word(modbus.Holding, 362, l.inputError, nil)
	r.Constant(1880, 10)
	r.Float(2160, "CDAB", l.setPoint, func(v float64) bool { return l.accept(v, saving == 106) })
	r.Constant(2490, 30)
	r.Variable(modbus.Holding, 2494, &saving, l.wear)
	return r
}

// eurotherm is a 3200. Its remote set point is not stored, and lapses to the local one after five silent seconds.
func (c *Cell) eurotherm() *modbus.Registers {
	r, l := modbus.NewRegisters(), loop{c, units["degC"]}
	local, remote, age, useRemote := 22.0, 0.0, 99, uint16(0)
	lapsed := func() bool { return useRemote == 1 && age > 5 }
	apply := func() {
		if useRemote == 1 && !lapsed() {
			l.accept(remote, false)
		} else {
			l.accept(local, false)
		}
	}
	c.tickers = append(c.tickers, func() { age++; apply() })
	parameter := func(address int, get func() float64, set func(float64) bool) {
		var setWord func(uint16) bool
		if set != nil {
			setWord = func(v uint16) bool { return set(float64(int16(v)) / 10) }
		}
		r.Word(modbus.Holding, address, func() uint16 { return tenths(get()) }, setWord)
		r.Float(0x8000+2*address, "ABCD", get, set)
	}
	setLocal := func(v float64) bool { local = v; l.wear(); apply(); return true }
	parameter(1, l.value, nil)
	parameter(2, func() float64 { return local }, setLocal)
	parameter(5, l.setPoint, nil)
	parameter(24, func() float64 { return local }, setLocal)
	parameter(26, func() float64 { return remote }, func(v float64) bool { remote, age = v, 0; apply(); return true })
	r.Word(modbus.Holding, 75, func() uint16 { return uint16(level(l.broken()))<<5 | uint16(level(lapsed()))<<14 }, nil)
	r.Variable(modbus.Holding, 276, &useRemote, l.wear)
	r.Constant(525, 1)
	return r
}

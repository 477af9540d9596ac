package simulators

import (
	"strconv"

	"sheddaq/simulators/internal/modbus"
)

// relayBank is the outputs of a relay module.
type relayBank struct {
	set    []func(on bool)
	locked bool // after a watchdog trip, on a module that then ignores writes
}

func (b *relayBank) allOff() {
	for _, set := range b.set {
		set(false)
	}
}

func (c *Cell) relays(d Device, first, count int) (*modbus.Registers, *relayBank) {
	r, bank := modbus.NewRegisters(), &relayBank{}
	for n := range count {
		w, wired := d.Wires["relay"+strconv.Itoa(n)]
		closed := false
		set := func(on bool) {
			closed = on
			if wired {
				c.drive(w.Signal, level(on != w.Register.Invert))
			}
		}
		set(false)
		bank.set = append(bank.set, set)
		r.Word(modbus.Coils, first+n, func() uint16 { return uint16(level(closed)) }, func(v uint16) bool {
			if !bank.locked {
				set(v != 0)
			}
			return true
		})
	}
	return r, bank
}

// watch calls trip once when a module has heard nothing for as many seconds as limit gives. 0 turns it off.
func (c *Cell) watch(r *modbus.Registers, limit func() int, trip func()) {
	silent := 0
	r.Heard = func() { silent = 0 }
	c.tickers = append(c.tickers, func() {
		silent++
		if silent == limit()+1 && limit() > 0 {
			trip()
		}
	})
}

// adamRelays is an ADAM-4068 or 4069 whose safety function was set to 30 s, all off, at commissioning.
func (c *Cell) adamRelays(d Device) *modbus.Registers {
	r, bank := c.relays(d, 16, 8)
	fired := uint16(0)
	r.Constant(214, 1)
	r.Word(modbus.Holding, 215, func() uint16 { return fired }, nil)
	c.watch(r, func() int { return 30 }, func() { fired = 1; bank.allOff() })
	return r
}

// icpRelays is an ICP DAS tM-R5. Its watchdog is off until it is set, and after a trip its outputs stay
// at their safe values until the flag is cleared.
func (c *Cell) icpRelays(d Device) *modbus.Registers {
	r, bank := c.relays(d, 0, 5)
	var enabled, tenths uint16
	r.Variable(modbus.Coils, 260, &enabled, nil)
	r.Variable(modbus.Holding, 488, &tenths, nil)
	r.Word(modbus.Coils, 269, func() uint16 { return uint16(level(bank.locked)) }, func(v uint16) bool {
		bank.locked = bank.locked && v == 0
		return true
	})
	c.watch(r, func() int { return int(enabled*tenths) / 10 }, func() { bank.allOff(); bank.locked = true })
	return r
}

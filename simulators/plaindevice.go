package simulators

import (
	"cmp"
	"math"
	"strings"

	"sheddaq/simulators/internal/modbus"
)

var tables = map[string]int{"coil": modbus.Coils, "discrete": modbus.Discrete, "holding": modbus.Holding, "input": modbus.Input}

// plainDevice is a PLC, or any device that the simulator does not know: it serves each wire at the wire's Register.
func (c *Cell) plainDevice(d Device) *modbus.Registers {
	r := modbus.NewRegisters()
	for _, w := range d.Wires {
		reg := w.Register
		table := tables[reg.Table]
		if _, known := units[reg.Unit]; !known {
			reg.Unit = ""
		}
		get := c.output(w, reg.Unit)
		if reg.Invert {
			upright := c.output(w, "")
			get = func() float64 { return 1 - upright() }
		}
		put := func(raw float64) bool {
			if reg.Invert {
				raw = 1 - raw
			}
			c.drive(w.Signal, fromShown(reg.Unit, raw*reg.Scale+reg.Offset))
			return true
		}
		raw := func() float64 { return (get() - reg.Offset) / reg.Scale }
		width := 1
		if strings.HasSuffix(reg.Type, "32") {
			width = 2
		} else if strings.HasSuffix(reg.Type, "64") {
			width = 4
		}
		wide := func(get func() uint64, set func(uint64) float64) {
			r.Wide(table, reg.Address, width, cmp.Or(reg.Order, "ABCD"), get, func(v uint64) bool { return put(set(v)) })
		}
		switch bits := 16 * width; {
		case reg.Mask != 0:
			r.Bit(table, reg.Address, func() uint16 { return reg.Mask * uint16(level(raw() != 0)) },
				func(word uint16) {
					if on := level(word&reg.Mask != 0); on != raw() {
						put(on)
					}
				})
		case reg.Type == "float32":
			wide(func() uint64 { return uint64(math.Float32bits(float32(raw()))) },
				func(v uint64) float64 { return float64(math.Float32frombits(uint32(v))) })
		case reg.Type == "float64":
			wide(func() uint64 { return math.Float64bits(raw()) }, math.Float64frombits)
		default:
			wide(func() uint64 { return uint64(clamp(raw(), reg.Type, min(bits, 52))) },
				func(v uint64) float64 { return float64(int64(v<<(64-bits)) >> (64 - bits)) })
		}
	}
	return r
}

// clamp rounds to an integer type's range. An open sensor reads full scale.
func clamp(v float64, kind string, bits int) int64 {
	low, high := 0.0, float64(int64(1)<<bits-1)
	if strings.HasPrefix(kind, "int") {
		low, high = -(high+1)/2, (high-1)/2
	}
	if math.IsNaN(v) {
		v = high
	}
	return int64(math.Round(max(low, min(high, v))))
}

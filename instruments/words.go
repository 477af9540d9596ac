package instruments

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"
)

// Type is how a Modbus point's words make a number.
type Type string

// The types.
const (
	Int16   Type = "int16"
	Uint16  Type = "uint16"
	Int32   Type = "int32"
	Uint32  Type = "uint32"
	Float32 Type = "float32"
	Bool    Type = "bool"
)

// Order is the order of a value's bytes on the wire, A being the most significant.
type Order string

var (
	types  = []Type{Int16, Uint16, Int32, Uint32, Float32, Bool}
	orders = []Order{"ABCD", "CDAB", "BADC", "DCBA"}
)

func (t Type) words() int {
	if t == Int32 || t == Uint32 || t == Float32 {
		return 2
	}
	return 1
}

// arrange swaps between wire order and ABCD, in either direction.
func (o Order) arrange(w [2]uint16, n int) [2]uint16 {
	if o == "BADC" || o == "DCBA" {
		w[0], w[1] = bits.ReverseBytes16(w[0]), bits.ReverseBytes16(w[1])
	}
	if n == 2 && (o == "CDAB" || o == "DCBA") {
		w[0], w[1] = w[1], w[0]
	}
	return w
}

// number is the raw value of a point's words, before any scale.
func number(t Type, o Order, words [2]uint16) float64 {
	w := o.arrange(words, t.words())
	long := uint32(w[0])<<16 | uint32(w[1])
	switch t {
	case Int16:
		return float64(int16(w[0]))
	case Int32:
		return float64(int32(long))
	case Uint32:
		return float64(long)
	case Float32:
		return float64(math.Float32frombits(long))
	case Bool:
		return float64(min(w[0], 1))
	default:
		return float64(w[0])
	}
}

// wordsOf is the reverse of number. It reports false for a value that the type cannot hold.
func wordsOf(t Type, o Order, raw float64) ([2]uint16, bool) {
	long := uint32(int64(math.Round(raw)))
	if t == Float32 {
		long = math.Float32bits(float32(raw))
	}
	w := [2]uint16{uint16(long >> 16), uint16(long)}
	if t.words() == 1 {
		w = [2]uint16{uint16(long)}
	}
	w = o.arrange(w, t.words())
	return w, math.Abs(number(t, o, w)-raw) <= 0.5
}

// scaling turns a raw value into one in a unit.
type scaling struct {
	scale, offset float64
	unit          Unit
}

// No instrument measures so little or so much; a float read in the wrong word order often does.
const smallestFloat, largestFloat = 1e-20, 1e12

// decode tests the raw value before it is scaled, so that a "no value" code never becomes a number.
func (p *Point) decode(words [2]uint16, s scaling) Reading {
	raw := number(p.Type, p.Order, words)
	if p.Invert {
		raw = 1 - raw
	}
	value := raw*s.scale + s.offset
	switch size := math.Abs(raw); {
	case math.IsInf(raw, 0):
		return Past(endOfSign(value), "the device sent no number, but infinity: the input is beyond its range")
	case math.IsNaN(raw):
		return Missing(Fault, "the device sent no number (NaN)")
	case slices.Contains(p.Invalid, raw):
		return Past(endOfSign(raw*s.scale), fmt.Sprintf("code %g means that the input is open or beyond its range; check the sensor and its wiring", raw))
	case (size > 0 && size < smallestFloat) || size > largestFloat:
		return Missing(Fault, fmt.Sprintf("%.3g is no measurement; check the point's address and byte order", raw))
	case p.Min != nil && value < *p.Min:
		return implausible(Bottom, value, s.unit)
	case p.Max != nil && value > *p.Max:
		return implausible(Top, value, s.unit)
	}
	return good(value, s.unit)
}

// endOfSign places a code for "no value". A positive one, such as 65535 or 32767, is what a saturated input gives too.
func endOfSign(code float64) End { return EndOf(code, 0, 0) }

func implausible(end End, value float64, unit Unit) Reading {
	return Past(end, fmt.Sprintf("%.6g %s is beyond the point's min or max; check its type, order and address", value, unit))
}

// Alternatives says which other type, order or address would make a Modbus point plausible. It only reads.
// It lists them all, the addresses first: half of one float and half of the next can pass for another byte order.
func (l *Link) Alternatives(device, point string, plausible func(value float64, unit Unit) bool) []string {
	d, index := l.find(device, point)
	m, ok := d.driver.(*modbusDriver)
	if !ok || m.points[index].Type == Bool {
		return nil
	}
	p := &m.points[index]
	s, problem := m.scaling(p)
	if problem.Quality != "" {
		return nil
	}
	var found []string
	for _, address := range []int{*p.Address - 40001, *p.Address - 30001, *p.Address - 1, *p.Address + 1, *p.Address} {
		var words [2]uint16
		if address < 0 || address > 65534 || m.unit.Read(p.Table.function(), uint16(address), words[:p.Type.words()]) != nil {
			continue
		}
		for _, other := range p.variants(address == *p.Address) {
			if r := other.decode(words, s); r.Good() && r.Value != 0 && plausible(r.Value, r.Unit) {
				found = append(found, fmt.Sprintf("%s gives %.6g %s", p.change(other, address), r.Value, r.Unit))
			}
		}
	}
	return found
}

// variants lists the point itself, or else the other ways to read the same words, the likeliest first.
func (p *Point) variants(others bool) []Point {
	if !others {
		return []Point{*p}
	}
	var all []Point
	add := func(t Type, o Order) {
		if other := *p; t != p.Type || o != p.Order {
			other.Type, other.Order = t, o
			all = append(all, other)
		}
	}
	for _, t := range types {
		if t != Bool && t.words() == p.Type.words() {
			add(t, p.Order)
		}
	}
	for _, o := range orders {
		if p.Type.words() == 2 || o == "BADC" {
			add(p.Type, o)
		}
	}
	return all
}

func (p *Point) change(other Point, address int) string {
	var parts []string
	if other.Type != p.Type {
		parts = append(parts, "type: "+string(other.Type))
	}
	if other.Order != p.Order {
		parts = append(parts, "order: "+string(other.Order))
	}
	if address != *p.Address {
		parts = append(parts, fmt.Sprint("address: ", address))
	}
	return strings.Join(parts, ", ")
}

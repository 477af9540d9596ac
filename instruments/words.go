package instruments

import (
	"math"
	"math/bits"
	"slices"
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
	Int64   Type = "int64"
	Uint64  Type = "uint64"
	Float64 Type = "float64"
	Bool    Type = "bool"
)

// Order is the order of a value's bytes on the wire, A being the most significant. For a value of four words, CDAB
// and DCBA have the least significant word first.
type Order string

var (
	types  = []Type{Int16, Uint16, Int32, Uint32, Float32, Int64, Uint64, Float64, Bool}
	orders = []Order{"ABCD", "CDAB", "BADC", "DCBA"}
)

// words holds the 16-bit registers of a value of any type.
type words [4]uint16

func (t Type) words() int {
	switch t {
	case Int32, Uint32, Float32:
		return 2
	case Int64, Uint64, Float64:
		return 4
	default:
		return 1
	}
}

func (t Type) isFloat() bool { return t == Float32 || t == Float64 }

// arrange swaps between wire order and ABCD, in either direction.
func (o Order) arrange(w words, n int) words {
	if o == "BADC" || o == "DCBA" {
		for i := range n {
			w[i] = bits.ReverseBytes16(w[i])
		}
	}
	if o == "CDAB" || o == "DCBA" {
		slices.Reverse(w[:n])
	}
	return w
}

// pattern is the bits of a value, from its words on the wire.
func (p *Point) pattern(w words) (pattern uint64) {
	n := p.Type.words()
	w = p.Order.arrange(w, n)
	for _, word := range w[:n] {
		pattern = pattern<<16 | uint64(word)
	}
	return pattern
}

// wordsOf is the reverse of pattern.
func (p *Point) wordsOf(pattern uint64) (w words) {
	n := p.Type.words()
	for i := range n {
		w[n-1-i] = uint16(pattern >> (16 * i))
	}
	return p.Order.arrange(w, n)
}

// number is the raw value of a pattern, before any scale.
func (p *Point) number(pattern uint64) float64 {
	switch p.Type {
	case Int16, Int32, Int64:
		return float64(p.Type.signed(pattern))
	case Float32:
		return float64(math.Float32frombits(uint32(pattern)))
	case Float64:
		return math.Float64frombits(pattern)
	case Bool:
		if p.Bit != nil {
			return float64(pattern >> *p.Bit & 1)
		}
		return float64(min(pattern, 1))
	default:
		return float64(pattern)
	}
}

func (t Type) signed(pattern uint64) int64 {
	spare := 64 - 16*t.words()
	return int64(pattern<<spare) >> spare
}

// patternOf is the reverse of number. A bit is put into what the register holds now. It reports false for a value
// that the type cannot hold.
func (p *Point) patternOf(raw float64, now uint64) (pattern uint64, fits bool) {
	switch {
	case p.Type == Float32:
		pattern = uint64(math.Float32bits(float32(raw)))
	case p.Type == Float64:
		pattern = math.Float64bits(raw)
	case p.Bit != nil:
		pattern = now&^(1<<*p.Bit) | uint64(math.Round(raw))&1<<*p.Bit
	default:
		pattern = p.pattern(p.wordsOf(uint64(int64(math.Round(raw)))))
	}
	return pattern, math.Abs(p.number(pattern)-raw) <= 0.5
}

package instruments

import (
	"fmt"
	"math"
	"slices"
)

// scaling turns a raw value into one in a unit.
type scaling struct {
	scale, offset float64
	unit          Unit
}

// decode tests the raw value before it is scaled, so that a "no value" code never becomes a number.
func (p *Point) decode(w words, s scaling) Reading {
	pattern := p.pattern(w)
	raw := p.number(pattern)
	isCode := slices.ContainsFunc(p.Invalid, func(code float64) bool { return p.matchesCode(code, pattern) })
	if p.Invert {
		raw = 1 - raw
	}
	return p.judge(raw, isCode, s)
}

// matchesCode reports whether a bit pattern is a given code. The code may be written as a value of the point's type, or
// as the bits read as a signed or unsigned integer.
func (p *Point) matchesCode(code float64, pattern uint64) bool {
	switch {
	case code == float64(pattern):
		return true
	case p.Type == Float32:
		return float32(code) == math.Float32frombits(uint32(pattern))
	case p.Type == Float64:
		return code == math.Float64frombits(pattern)
	}
	return code == float64(p.Type.signed(pattern))
}

// checkCode says why a point can never give a code. It returns "" if the point can.
func (p *Point) checkCode(code float64) (problem string) {
	size := math.Ldexp(1, 16*p.Type.words())
	switch {
	case p.Type == Float64:
	case p.Type == Float32:
		if tooLarge := math.IsInf(float64(float32(code)), 0); tooLarge || (code != 0 && float32(code) == 0) {
			return fmt.Sprintf("a float32 can never be %g", code)
		}
	case p.Table.holdsBits():
		if code != 0 && code != 1 {
			return fmt.Sprintf("a bit can never be %g", code)
		}
	case code != math.Round(code) || code < -size/2 || code > size-1:
		problem = fmt.Sprintf("a register of type %s can never be %.10g; codes are raw, before any scale", p.Type, code)
		if p.Scale != 1 || p.Offset != 0 {
			problem += fmt.Sprintf(", so try %.10g", math.Round((code-p.Offset)/p.Scale))
		}
	}
	return problem
}

// No instrument measures so little or so much; a value read in the wrong word order often does.
const smallestFloat, largestFloat = 1e-20, 1e12

// judge scales a raw number into a reading, or says why the number is not a measurement.
func (p *Point) judge(raw float64, isCode bool, s scaling) Reading {
	value, size := raw*s.scale+s.offset, math.Abs(raw)
	if p.Type == Int64 || p.Type == Uint64 {
		size *= min(1, math.Abs(s.scale))
	}
	switch {
	case math.IsInf(raw, 0):
		return Past(endOfSign(value), "the device sent no number, but infinity: the input is beyond its range")
	case math.IsNaN(raw):
		return Missing(Fault, "the device sent no number (NaN)")
	case isCode:
		const format = "code %.7g means that the input is open or beyond its range; check the sensor and its wiring"
		return Past(endOfSign(raw*s.scale), fmt.Sprintf(format, raw))
	case (size > 0 && size < smallestFloat) || size > largestFloat:
		return Missing(Fault, fmt.Sprintf("%.3g is no measurement; check the point's address and byte order", raw))
	case p.Min != nil && value < *p.Min:
		return implausible(Bottom, value, s.unit)
	case p.Max != nil && value > *p.Max:
		return implausible(Top, value, s.unit)
	}
	return good(value, s.unit)
}

// endOfSign is the end of the range that a "no value" code stands for. A positive code, such as 65535 or 32767, is Top,
// because a saturated input gives the same code.
func endOfSign(code float64) End { return EndOf(code, 0, 0) }

func implausible(end End, value float64, unit Unit) Reading {
	return Past(end, fmt.Sprintf("%.6g %s is beyond the point's min or max; check its type, order and address", value, unit))
}

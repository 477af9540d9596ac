// Package instruments turns bytes into readings and commands into bytes. It knows links, protocols and device
// profiles, and nothing of tests.
//
// The protocols were checked against vendors' manuals and recorded frames, not against hardware; each
// built-in profile says what it was checked against.
package instruments

import (
	"math"
	"time"
)

// Quality says whether a reading can be used, and if not, why.
type Quality string

// The qualities.
const (
	Good        Quality = "good"
	Stale       Quality = "stale"
	OutOfRange  Quality = "out_of_range"
	Calibrating Quality = "calibrating"
	Fault       Quality = "fault"
	NoReply     Quality = "no_reply"
	// Unstable is a value that the instrument says has not settled, as a balance does.
	Unstable Quality = "unstable"
)

// End is one end of a range.
type End int

// The ends. The zero value is neither. Negating an end gives the other.
const (
	Bottom End = -1
	Top    End = 1
)

// EndOf is the end of a range that a value lies nearer to.
func EndOf(value, low, high float64) End {
	if value > (low+high)/2 {
		return Top
	}
	return Bottom
}

// Reading is one value of one point. Value is NaN unless the quality is Good.
type Reading struct {
	Value   float64
	Unit    Unit
	Time    time.Time
	Quality Quality
	// Reason says why the reading is not good, and what to try.
	Reason string
	// Beyond is the end of its range that an OutOfRange reading is past, if the device says.
	Beyond End
	// Doubted is a suspect value: a number that the device gave while it reported a problem, or else 0. It may raise an
	// alarm, but is never a measurement.
	Doubted float64
	// Raw holds the first RawCount words of a Modbus point, as they came. [Reading.Words] has all of a longer one.
	Raw      [2]uint16
	RawCount int
	// RoundTrip is how long the poll of the whole device took.
	RoundTrip time.Duration

	words     words
	wordCount uint8
	// step is what one count of an integer register is worth, in Unit. It is 0 for any other point.
	step float64
}

// Words returns the registers of a Modbus point, as they came.
func (r Reading) Words() []uint16 { return r.words[:r.wordCount] }

// Step is the least change that the point can hold, in a unit. It is 0 for a float, and where it is not known.
func (r Reading) Step(unit Unit) float64 {
	from, _ := Convert(0, r.Unit, unit)
	if to, ok := Convert(r.step, r.Unit, unit); ok {
		return math.Abs(to - from)
	}
	return 0
}

// Good reports whether the reading has a value.
func (r Reading) Good() bool { return r.Quality == Good }

// Missing is a reading with no value.
func Missing(q Quality, reason string) Reading {
	return Reading{Value: math.NaN(), Quality: q, Reason: reason}
}

// Past is a reading that is beyond one end of its range.
func Past(end End, reason string) Reading {
	r := Missing(OutOfRange, reason)
	r.Beyond = end
	return r
}

// OverRange reports whether the reading is past the top of its range.
func (r Reading) OverRange() bool { return r.Quality == OutOfRange && r.Beyond == Top }

// withFault returns the reading as it stands when its device reports a fault. Over range outranks the fault. Any value is
// kept in Doubted, because a faulty instrument can still be right about a danger.
func (r Reading) withFault(reason string) Reading {
	switch {
	case r.OverRange():
		return Past(Top, reason)
	case r.Good():
		r.Doubted = r.Value
	}
	fault := Missing(Fault, reason)
	fault.Doubted, fault.Unit = r.Doubted, r.Unit
	return fault
}

func good(value float64, unit Unit) Reading { return Reading{Value: value, Unit: unit, Quality: Good} }

package fid

import (
	"fmt"
	"math"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Ranges describes an FID's ranges, which are numbered from 1.
type Ranges struct {
	// Listed are those of the cell file. If there are any, a test uses no others.
	Listed []configs.FIDRange
	// Reported are the analyzer's own.
	Reported [instruments.AKRanges]configs.FIDRange
	// Bottles are the certified values entered for the span gases, or 0. They override Listed and Reported.
	Bottles [instruments.AKRanges]diurnal.PPMC
	// SpansItself is set if the analyzer adjusts itself to the span value in its own menu.
	SpansItself bool
}

// Mismatch says so if the analyzer would span itself to a value other than its bottle's. Otherwise it is empty.
func (r *Ranges) Mismatch(n int) string {
	own, bottle := r.reported(n).SpanGas, r.Bottles[n-1]
	if !r.SpansItself || own == 0 || bottle == 0 || math.Abs(float64(own/bottle-1)) < 0.001 {
		return ""
	}
	const format = "the span gas for range %d is certified as %g ppmC, and the FID is set to span to %g; " +
		"enter the certified value at the FID's own panel"
	return fmt.Sprintf(format, n, bottle, own)
}

// Suits reports whether a span gas is of use on a range.
func Suits(span, fullScale diurnal.PPMC) bool { return span >= fullScale/2 && span <= 1.1*fullScale }

// Range returns range n, or the zero value if it is unknown. Its span gas is 0 unless that gas suits the range.
func (r *Ranges) Range(n int) configs.FIDRange {
	own := r.asSetUp(n)
	if own.FullScale > 0 && r.Bottles[n-1] > 0 && Suits(r.Bottles[n-1], own.FullScale) {
		own.SpanGas = r.Bottles[n-1]
	}
	return own
}

func (r *Ranges) asSetUp(n int) configs.FIDRange {
	switch {
	case n >= 1 && n <= len(r.Listed):
		return r.Listed[n-1]
	case len(r.Listed) > 0:
		return configs.FIDRange{}
	}
	own := r.reported(n)
	if !Suits(own.SpanGas, own.FullScale) {
		own.SpanGas = 0
	}
	return own
}

func (r *Ranges) reported(n int) configs.FIDRange {
	if n < 1 || n > len(r.Reported) {
		return configs.FIDRange{}
	}
	return r.Reported[n-1]
}

// Count is the number of ranges that a test can choose from.
func (r *Ranges) Count() (n int) {
	for r.Range(n+1).FullScale > 0 {
		n++
	}
	return n
}

// Usable lists the ranges that have a span gas.
func (r *Ranges) Usable() (all []int) {
	for n := 1; n <= r.Count(); n++ {
		if r.Range(n).SpanGas > 0 {
			all = append(all, n)
		}
	}
	return all
}

// roomToSpare is the share of a range that a concentration may fill when the range is chosen for it.
const roomToSpare = 0.85

// For is the lowest usable range that holds a concentration, or else the highest. It is 0 when none is known.
func (r *Ranges) For(expected diurnal.PPMC) (n int) {
	for _, n = range r.Usable() {
		if expected <= roomToSpare*r.Range(n).FullScale {
			break
		}
	}
	return n
}

// MostMeasured is the full scale of the highest range that a test can choose.
func (r *Ranges) MostMeasured() diurnal.PPMC { return r.Range(r.Count()).FullScale }

// FullScale returns the full scale of range n, even if the cell file leaves that range out. It is 0 if unknown.
func (r *Ranges) FullScale(n int) diurnal.PPMC {
	if n >= 1 && n <= len(r.Listed) {
		return r.Listed[n-1].FullScale
	}
	return r.reported(n).FullScale
}

// MostShown is the most that the FID can show on any range.
func (r *Ranges) MostShown() (top diurnal.PPMC) {
	for n := 1; n <= instruments.AKRanges; n++ {
		top = max(top, r.FullScale(n))
	}
	return top
}

// A system check keeps its propane valve open for long enough to be timed to 1 %, and keeps the air well under the
// level at which a vapor trip clears.
const (
	ShortestInjection diurnal.Seconds = 8
	SafeToInject      diurnal.PPMC    = 1000
)

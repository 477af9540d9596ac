package fid

import (
	"time"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// View is the FID as one scan found it.
type View struct {
	// Air is the corrected reading of the enclosure. It is never a reading of zero or span gas.
	Air instruments.Reading
	// Signal is what it reads on whichever gas is flowing, corrected.
	Signal instruments.Reading
	// LastGood is the latest Air that had a value.
	LastGood diurnal.PPMC
	// Doubt says why a good reading does not prove that the air is safe. It is empty while the FID is trusted.
	Doubt string
	// NeedsProof marks an FID that should be given span gas: it is distrusted between tests, or its reading has been
	// constant for minutes. Frozen marks an FID whose reading did not move when it should have.
	NeedsProof, Frozen bool
	// FlameUnproven marks an analog FID whose reading could be that of clean air, or of no flame.
	FlameUnproven bool

	Ranges Ranges
	// Range is the range in use, or 0 if the FID does not report it. Chooses is set if the FID picks it automatically.
	Range   int
	Chooses bool
	// Held is the full scale of a lower range that a test or the FID's panel holds it on, or 0.
	Held diurnal.PPMC

	// Flows is whether each gas may be flowing, as far as the cell can tell.
	Flows [instruments.SpanGas + 1]bool
	// SettledAt is when the sample will have flushed the last zero or span gas out.
	SettledAt time.Duration
	// Flushing is set while the FID is back on its sample and has not settled, but would show a danger.
	Flushing bool
	// Surge is the reading while Flushing, if the leftover gas and the earlier air cannot explain it. Otherwise it is 0.
	Surge diurnal.PPMC
	// Settling is set while the reading of a zero or span gas is still moving.
	Settling bool
	// Adjusting is set while the analyzer is storing a zero or a span.
	Adjusting bool

	// SwitchesGas is false if the gases are changed manually. Adjustable is set if the FID stores its own zero and span.
	SwitchesGas, Adjustable bool
}

// HeldOn reports whether the analyzer stays on a range.
func (v *View) HeldOn(n int) bool { return v.Ranges.Count() == 1 || (v.Range == n && !v.Chooses) }

// CanRangeUp reports whether the FID has a higher range than the one in use.
func (v *View) CanRangeUp() bool {
	return v.Ranges.Count() > 1 && v.Ranges.FullScale(v.Range) < v.Ranges.MostShown()
}

// Shown is the number in a reading, even a suspect reading. It is 0 if there is none.
func Shown(r instruments.Reading) diurnal.PPMC {
	if r.Good() {
		return diurnal.PPMC(r.Value)
	}
	return diurnal.PPMC(r.Doubted)
}

// Corrections holds, by range, the zero and span of an FID that is adjusted in software.
type Corrections map[int]diurnal.GasCheck

func (c Corrections) apply(n int, r *instruments.Reading) {
	if g, ok := c[n]; ok {
		r.Value = (r.Value - float64(g.Zero)) * float64(g.SpanGas/(g.Span-g.Zero))
	}
}

package fid

import (
	"time"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// View is the FID as one scan found it.
type View struct {
	// Air is its corrected reading of the enclosure. Zero and span gas never pass for that.
	Air instruments.Reading
	// Signal is what it reads on whichever gas is flowing, corrected.
	Signal instruments.Reading
	// LastGood is the latest Air that had a value.
	LastGood diurnal.PPMC
	// Doubt says why a good reading is no proof of safe air. It is empty while nothing speaks against the FID.
	Doubt string
	// NeedsProof marks an FID that should be given span gas: one between tests that is not trusted until it has answered,
	// or one that has stood quite still for minutes. Frozen is one that has failed to move when it should have.
	NeedsProof, Frozen bool
	// FlameUnproven marks an analog FID whose reading could be that of clean air, or of no flame.
	FlameUnproven bool

	Ranges Ranges
	// Range is the one in use, or 0 if it does not say. Chooses is whether it picks that by itself.
	Range   int
	Chooses bool
	// Held is the full scale of a lower range that it is held on, by a test or at its panel, or else 0.
	Held diurnal.PPMC

	// Flows is whether each gas may be flowing, as far as the cell can tell.
	Flows [instruments.SpanGas + 1]bool
	// SettledAt is when the sample will have flushed the last zero or span gas out.
	SettledAt time.Duration
	// Flushing is an FID that is on its sample and unsettled, where a danger would show.
	Flushing bool
	// Surge is what it reads while Flushing, if that is more than the gas or the air before it explains, or else 0.
	Surge diurnal.PPMC
	// Settling is an FID whose reading of a zero or span gas is still on the move.
	Settling bool
	// Adjusting is an analyzer that is busy storing a zero or a span.
	Adjusting bool

	// SwitchesGas is false where the gases are changed by hand. Adjustable is an FID that stores its own zero and span.
	SwitchesGas, Adjustable bool
}

// HeldOn reports whether the analyzer stays on a range.
func (v *View) HeldOn(n int) bool { return v.Ranges.Count() == 1 || (v.Range == n && !v.Chooses) }

// CanRangeUp reports whether it has a higher range than the one in use.
func (v *View) CanRangeUp() bool {
	return v.Ranges.Count() > 1 && v.Ranges.FullScale(v.Range) < v.Ranges.MostShown()
}

// Shown is the number in a reading, whether it is good or doubted. It is 0 if there is none.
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

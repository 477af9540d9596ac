package finding

import (
	"fmt"
	"math"
)

// Adjustments are what the zeros and spans did to the range of a mass's last reading.
type Adjustments struct {
	FullScale float64
	// Zero is in ppmC between the two readings. Span is a share, since the run's first span, which was Since ago.
	Zero, Span, Since float64
	// SpanProven is whether a system check passed on the last reading's own zero and span.
	SpanProven bool
	// CleanAir is how far the reading of purged air has moved, from before the mass to after it, or NaN.
	CleanAir float64
	// First is the share by which the response has jumped since the cell was last proved.
	First float64
}

// fidMoved is an FID that needed more adjustment than drift explains. A zero and span removes drift, but it turns
// fouled zero air or weak span gas into an error.
func fidMoved(m *Mass) Sign {
	a := m.Adjusted
	ordinary := m.OrdinaryDriftPct / 100 * max(0.25, a.Since/day)
	zero := math.Abs(a.Zero) - ordinary*a.FullScale
	detail := fmt.Sprintf("the FID's zero had to be moved by %+.2f ppmC; check the zero air for hydrocarbon", a.Zero)
	if moved := math.Abs(a.CleanAir); moved > zero || (a.SpanProven && !math.IsNaN(moved) && m.From == m.SealedAt) {
		const words = "the FID's reading of purged air moved by %+.2f ppmC during the test; check the zero air for " +
			"hydrocarbon, the span valve for a seep, and the room's air"
		zero, detail = moved, fmt.Sprintf(words, a.CleanAir)
	}
	sign := Sign{ID: FIDMoved, Grams: max(0, zero) * (1 + m.Washed) * m.PerPPMC, Detail: detail}
	if span := (math.Abs(a.Span) - ordinary) * m.scale(); span > 0 && (!a.SpanProven || m.Fixed) {
		if span > sign.Grams {
			const words = "the FID's span had to be moved by %+.1f %% during the test; check the span gas and its flow"
			sign.Detail = fmt.Sprintf(words, 100*a.Span)
		}
		sign.Grams += span
	}
	return sign
}

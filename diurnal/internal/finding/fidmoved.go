package finding

import (
	"cmp"
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

// adjustments are what the zeros and spans did to the range of a mass's final reading.
type adjustments struct {
	FullScale float64
	// Zero is in ppmC between the two readings. Span is a share, since the run's first span, which was Since ago.
	Zero, Span, Since float64
	// SpanProven is whether a system check passed on the final reading's own zero and span.
	SpanProven bool
	// CleanAir is how far the reading of purged air has moved, from before the mass to after it, or NaN.
	CleanAir float64
	// First is the share by which the response has jumped since the cell was last proved.
	First float64
}

// fidMoved is an FID that needed more adjustment than drift explains. A zero and span removes drift, but it turns
// fouled zero air or weak span gas into an error.
func fidMoved(m *evidence) Sign {
	a := m.Adjusted
	ordinary := m.number(rule.OrdinaryDrift) / 100 * max(0.25, a.Since/day)
	zero := math.Abs(a.Zero) - ordinary*a.FullScale
	detail := fmt.Sprintf("the FID's zero had to be moved by %+.2f ppmC; check the zero air for hydrocarbon", a.Zero)
	if moved := math.Abs(a.CleanAir); moved > zero || (a.SpanProven && !math.IsNaN(moved) && m.From == m.SealedAt) {
		const format = "the FID's reading of purged air moved by %+.2f ppmC during the test; check the zero air for " +
			"hydrocarbon, the span valve for a seep, and the room's air"
		zero, detail = moved, fmt.Sprintf(format, a.CleanAir)
	}
	sign := Sign{ID: rule.AsFound, Grams: max(0, zero) * (1 + m.Washed) * m.PerPPMC, Detail: detail}
	if span := (math.Abs(a.Span) - ordinary) * m.scale(); span > 0 && (!a.SpanProven || m.Fixed) {
		if span > sign.Grams {
			const detail = "the FID's span had to be moved by %+.1f %% during the test; check the span gas and its flow"
			sign.Detail = fmt.Sprintf(detail, 100*a.Span)
		}
		sign.Grams += span
	}
	return sign
}

func (t *test) adjustmentsTo(m *mass.Mass) adjustments {
	a := adjustments{CleanAir: t.cleanAirMoved(m)}
	used := cmp.Or(m.Last.Before, m.First.Before)
	if used == nil {
		return a
	}
	for _, mv := range t.masses.Adjustments {
		switch {
		case mv.Gas.Range != used.Range || mv.At > m.To:
		case mv.First:
			a.First, a.Since = (1+mv.Span)*(1+t.run.SpanJumpPct/100)-1, float64(m.To-mv.At)
		case mv.At > m.From:
			a.Zero += mv.Zero
			fallthrough
		default:
			a.Span = (1+a.Span)*(1+mv.Span) - 1
		}
	}
	a.FullScale = float64(used.FullScale)
	a.SpanProven = t.Proven && t.isLast(m) && t.system.Made(input.AfterTest).Range == used.Range
	return a
}

// cleanAirMoved is the change in the FID's reading of purged air, from before a mass to after it, or NaN.
func (t *test) cleanAirMoved(m *mass.Mass) float64 {
	purged := func(when input.When) unit.PPMC {
		if c := t.system.Made(when); c != nil && c.Purged.At > 0 {
			return c.Purged.HC
		}
		return unit.PPMC(math.NaN())
	}
	switch diurnal := t.run.Analysis(input.Initial); {
	case !m.IsHotSoak():
		return float64(purged(input.AfterTest) - m.AtSealing.HC)
	case diurnal != nil:
		return float64(diurnal.HC - purged(input.BeforeTest))
	}
	return float64(purged(input.AfterTest) - purged(input.BeforeTest))
}

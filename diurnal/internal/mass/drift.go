package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

// Adjustment is how far the FID had moved at one zero and span, since the one before on that range. Zero is in ppmC,
// and Span is a share.
type Adjustment struct {
	At         unit.Seconds
	Gas        *input.GasCheck
	Zero, Span float64
	// First is the run's first on that range, which found the FID as the last test left it.
	First bool
}

func adjustmentsOf(events []input.Event) (all []Adjustment) {
	before := map[int]*input.GasCheck{}
	for i := range events {
		e := &events[i]
		if e.Kind != input.EventCalibration || e.Gas == nil {
			continue
		}
		g, last := e.Gas, before[e.Gas.Range]
		m := Adjustment{e.At, g, float64(g.Zero), g.Response() - 1, last == nil}
		if g.InSoftware && last != nil { // it is never adjusted, so each check finds all that it has drifted
			m.Zero, m.Span = float64(g.Zero-last.Zero), g.Response()/last.Response()-1
		}
		all, before[g.Range] = append(all, m), g
	}
	return all
}

// corrected is a reading by 40 CFR 1065.672 (d), from the zero and span on either side of it. It is NaN without both.
func corrected(a *input.Analysis) unit.PPMC {
	if a.Before == nil || a.After == nil || !(a.After.SpanGas > 0) {
		return unit.PPMC(math.NaN())
	}
	zeros, spans := a.After.Zero, a.After.SpanGas+a.After.Span // it was set to the label before the reading
	if a.Before.ZeroAfter != nil {
		zeros += *a.Before.ZeroAfter
	}
	return a.After.SpanGas * (2*a.HC - zeros) / (spans - zeros)
}

// drift is the grams by which a mass changes when it is corrected for drift. A reading with no zero and span after
// it is left as it is.
func (s *solver) drift(m *Mass) float64 {
	q := m.Equation
	q.Initial.HC += unit.PPMC(unit.OrElse(float64(corrected(m.First)-m.First.HC), 0))
	q.Final.HC += unit.PPMC(unit.OrElse(float64(corrected(m.Last)-m.Last.HC), 0))
	grams := float64(q.Mass() - m.Mass())
	for _, mv := range s.Adjustments { // the outlet's rows lie between two zeros and spans, and carry half of what the second found
		if mv.Gas == m.Last.Before && !mv.First {
			grams -= (mv.Zero*m.Washed*m.PerPPMC + mv.Span*float64(m.OutG)) / 2
		}
	}
	return grams
}

package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Mass is one mass, with the readings that it rests on and the trace between them.
type Mass struct {
	Equation
	AtSealing, First, Last *input.Analysis
	// Held is the ppmC that the enclosure would hold at its first pressure and temperature, had no stream flowed.
	Held series.Series
	// Washed is the times that the outlet and the sample draw have carried its air away.
	Washed float64
	// PerPPMC is the grams that 1 ppmC stands for, and DriftG what a correction for drift would add.
	PerPPMC, DriftG float64
}

// Whole is false while a row stands in for the final reading.
func (m *Mass) Whole() bool { return m.Last.Name != "" }

// IsHotSoak is false for a day, and for a background.
func (m *Mass) IsHotSoak() bool { return m.First.Name == input.HotSoakInitial }

func (s *solver) trace(q Equation, sealed, from, to *input.Analysis) Mass {
	m := Mass{Equation: q, AtSealing: sealed, First: from, Last: to, PerPPMC: q.perPPMC()}
	m.Held, m.Washed = s.held(q)
	m.DriftG = s.drift(&m)
	return m
}

func (s *solver) held(q Equation) (held series.Series, washed float64) {
	rows := s.Between(q.From, q.To)
	if !s.Fixed || !s.Has[input.OutletFlow] || s.Kind == input.Background {
		return series.Values(rows, input.HC.Of), 0
	}
	outlet, inlet, inletHC := input.OutletFlow.Of, input.InletFlow.Of, input.InletHC.Of
	perVolume, draw := float64(perStandardFt3(q.K))/q.perPPMC(), drawSCFM(s.Run)
	carried, lastAt := 0.0, q.From
	held = series.Values(rows, func(row *input.Row) input.Value {
		r, whole := row.Reading()
		out := float64(outlet(row)) + draw
		net := out*float64(r.HC) - unit.OrElse(float64(inlet(row)*inletHC(row)), 0)
		if !whole || math.IsNaN(net) {
			return input.Value(math.NaN())
		}
		volumes := perVolume * float64((row.At-lastAt)/unit.Minute)
		carried, washed, lastAt = carried+net*volumes, washed+out*volumes, row.At
		return input.Value(float64(q.content(r))/q.perPPMC() + carried)
	})
	return held, washed
}

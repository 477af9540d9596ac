package mass

import (
	"math"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Propane is the figures of a retention check. A mass that is not known is NaN.
type Propane struct {
	Injected, Recovered, Retained unit.Grams
	RecoveryFailed                bool
	EndsAtRecovery                bool // (F): it failed, and no cycle followed
}

// RecoveryErrorPct is a share of what was injected (F).
func (p Propane) RecoveryErrorPct() float64 {
	return float64(100 * (p.Recovered - p.Injected) / p.Injected)
}

// RetentionErrorPct is a share of what was first recovered, not of what was injected (H).
func (p Propane) RetentionErrorPct() float64 {
	return float64(100 * (p.Retained - p.Recovered) / p.Recovered)
}

// measureRetention is TP-902 5.2.3: a known mass of propane must be found, and still be there a day later.
func (s *solver) measureRetention() {
	background, mixed, final := s.Analysis(procedure.Initial), s.Analysis(procedure.RecoveryReading, procedure.Reread), s.Analysis(procedure.Final)
	p, cycle := &s.Propane, s.Phase(procedure.PhaseRetention)
	p.Injected = s.injected()
	p.Recovered = s.measure("recovered", background, background, mixed).Mass()
	p.RecoveryFailed = unit.Finite(p.RecoveryErrorPct()) && unit.Exceeds(math.Abs(p.RecoveryErrorPct()), s.Rules.Value(procedure.Recovery))
	p.EndsAtRecovery = p.RecoveryFailed && len(cycle) == 0
	if p.EndsAtRecovery {
		whole := s.SpanOf(background, mixed)
		s.Periods, p.Retained = series.Periods{Whole: whole, Sealed: whole}, unit.Grams(math.NaN())
		return
	}
	s.Day = Period{Name: "the cycle", To: final, Nominal: unit.Day}
	if len(cycle) > 0 {
		s.Day.From = &record.Analysis{At: cycle[0].PhaseStart()}
	}
	whole := s.SpanOf(background, final)
	s.Periods = series.Periods{Whole: whole, Sealed: whole, Profiled: s.SpanOf(s.Day.From, final), StreamsOpen: []procedure.Phase{procedure.PhaseRetention}}
	s.Main = s.measure("retained", background, background, final) // (G): against the same background
	p.Retained = s.Main.Mass()
}

// injected is the propane's mass: as last corrected, or else as journaled.
func (s *solver) injected() unit.Grams {
	if c := s.Record.Last(record.EventCorrection, procedure.InjectedField); c != nil {
		if g, err := procedure.ParseNumber(procedure.InjectedField, c.Entry); err == nil {
			return unit.Grams(g)
		}
	}
	if ev := s.Record.Last(record.EventPropane, ""); ev != nil {
		return unit.Grams(ev.Value)
	}
	return unit.Grams(math.NaN())
}

package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Propane holds the figures of a retention check. An unknown mass is NaN.
type Propane struct {
	Injected, Recovered, Retained unit.Grams
	RecoveryFailed                bool
	EndsAtRecovery                bool // the recovery failed, and no cycle followed: TP-902 5.2.3 (F)
}

// RecoveryErrorPct is the error of the recovered mass, in percent of the injected mass: TP-902 5.2.3 (F).
func (p Propane) RecoveryErrorPct() float64 {
	return float64(100 * (p.Recovered - p.Injected) / p.Injected)
}

// RetentionErrorPct is the change over the cycle, in percent of the recovered mass and not of the injected mass:
// TP-902 5.2.3 (H).
func (p Propane) RetentionErrorPct() float64 {
	return float64(100 * (p.Retained - p.Recovered) / p.Recovered)
}

// measureRetention is TP-902 5.2.3: a known mass of propane must be found, and still be there a day later.
func (s *solver) measureRetention() {
	background, mixed, final := s.Analysis(input.Initial), s.Analysis(input.RecoveryReading, input.Reread), s.Analysis(input.Final)
	p, cycle := &s.Propane, s.Phase(input.PhaseRetention)
	p.Injected = s.InjectedG
	p.Recovered = s.measure("recovered", background, background, mixed).Mass()
	p.RecoveryFailed = unit.Finite(p.RecoveryErrorPct()) && unit.Exceeds(math.Abs(p.RecoveryErrorPct()), s.Rules.Value(rule.Recovery))
	p.EndsAtRecovery = p.RecoveryFailed && len(cycle) == 0
	if p.EndsAtRecovery {
		whole := s.SpanOf(background, mixed)
		s.Periods, p.Retained = series.Periods{Whole: whole, Sealed: whole}, unit.Grams(math.NaN())
		return
	}
	s.Day = Period{Name: "the cycle", To: final, Nominal: unit.Day}
	if len(cycle) > 0 {
		s.Day.From = &input.Analysis{At: cycle[0].PhaseStart()}
	}
	whole := s.SpanOf(background, final)
	s.Periods = series.Periods{Whole: whole, Sealed: whole, Profiled: s.SpanOf(s.Day.From, final), StreamsOpen: []input.Phase{input.PhaseRetention}}
	s.Main = s.measure("retained", background, background, final) // 5.2.3 (G) uses the same background reading
	p.Retained = s.Main.Mass()
}

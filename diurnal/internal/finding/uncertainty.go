package finding

import (
	"math"
	"slices"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/unit"
)

// Uncertainty is nil for a mass that is not known. Each sign that no system check has ruled out counts as one more
// limit of error, however small.
func (f Findings) Uncertainty(q mass.Equation) *mass.Uncertainty {
	if !unit.Finite(q.Mass()) {
		return nil
	}
	terms := mass.InstrumentTerms(f.run, q)
	i := slices.IndexFunc(f.masses.Measured, func(m mass.Mass) bool { return m.Name == q.Name })
	if i < 0 {
		return mass.Expand(terms)
	}
	if m := &f.masses.Measured[i]; f.run.Journaled && f.run.Kind.TestsEquipment() && len(m.Held) > 0 {
		leak, recovery := f.worstOfSystemChecks()
		terms = append(terms, mass.CellTerms(f.run, m, leak, recovery)...)
	}
	for _, s := range f.signs[i] {
		if s.Grams > 0 && !s.RuledOut {
			terms = append(terms, mass.Term{Source: string(s.ID), Grams: s.Grams})
		}
	}
	return mass.Expand(terms)
}

func (f Findings) worstOfSystemChecks() (leakPct, recoveryPct float64) {
	for _, c := range f.system {
		if c.LeakPctPerDay != nil {
			leakPct = max(leakPct, *c.LeakPctPerDay)
		}
		if c.RecoveryErrorPct != nil {
			recoveryPct = max(recoveryPct, math.Abs(*c.RecoveryErrorPct))
		}
	}
	return leakPct, recoveryPct
}

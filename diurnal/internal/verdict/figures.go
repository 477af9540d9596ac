package verdict

import (
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/outlook"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/unit"
)

// reportMasses puts the figures of each kind of test in the result.
func (d *decision) reportMasses() {
	m := d.masses
	d.Equations, d.Partial, d.Stated = m.Equations, m.Partial, m.Stated
	d.MassG, d.ReportedG = unit.Known(m.Main.Mass()), m.ReportedG
	d.LimitG, d.Standard, d.Preparation = m.Basis.LimitG, m.Basis.Standard, m.Basis.Preparation
	d.Outlook = outlook.Of(d.run, m, d.uncertainty(m.SoFar))
	switch d.Test {
	case procedure.Diurnal, procedure.DiurnalOnly, procedure.HotSoak:
		d.reportEquipment()
	case procedure.Background:
		if m.Weighed {
			d.Uncertainty = d.uncertainty(m.Main)
			d.compareWithLimit(d.Uncertainty.ExpandedG)
		}
	case procedure.Retention:
		p := m.Propane
		d.InjectedG, d.RecoveredG, d.Uncertainty = unit.Known(p.Injected), unit.Known(p.Recovered), d.uncertainty(m.Main)
		d.RecoveryErrorPct, d.RetentionErrorPct = unit.Known(p.RecoveryErrorPct()), unit.Known(p.RetentionErrorPct())
	case procedure.Linearity:
		d.Linearity, d.LinearityErrorPct = m.Fitted, d.Check(procedure.LinearityError).Value
		for _, line := range m.Fitted {
			d.Ranges = append(d.Ranges, line.Range)
		}
	}
}

func (d *decision) reportEquipment() {
	m := d.masses
	d.EthanolFactor, d.WallDifferenceF = m.Basis.EthanolFactor, d.run.WallDifference()
	d.Proved = tp902.SystemChecks(d.SystemChecks).Passed(record.BeforeTest)
	d.HotSoakG, d.HotSoakUncertainty = unit.Known(m.HotSoak.Mass()), d.uncertainty(m.HotSoak)
	for _, day := range m.Days {
		d.DaysG = append(d.DaysG, day.Mass())
		d.DaysUncertaintyG = append(d.DaysUncertaintyG, d.uncertainty(day).ExpandedG)
	}
	d.noteEntries()
	if !m.Weighed {
		return
	}
	d.Uncertainty = d.uncertainty(m.Main)
	spread := d.Uncertainty.ExpandedG
	if d.Test == procedure.Diurnal && m.Basis.HotSoakCounts {
		d.note("The reported mass includes the hot soak.")
		if d.HotSoakUncertainty != nil {
			spread += d.HotSoakUncertainty.ExpandedG // the same instruments: their errors add, and do not average out
		}
	}
	if d.ReportedG != nil {
		d.compareWithLimit(spread * unit.Grams(d.EthanolFactor))
	}
}

// compareWithLimit takes the uncertainty of the reported mass.
func (d *decision) compareWithLimit(spread unit.Grams) {
	d.ReportedUncertaintyG = unit.Known(spread)
	if d.LimitG != nil && !d.Partial && math.Abs(float64(*d.ReportedG-*d.LimitG)) <= float64(spread) {
		d.LimitInUncertainty = true
		d.note("The limit lies within the uncertainty of ± %.3f g. That does not change the verdict.", spread)
	}
}

// uncertainty is nil for a mass that is not known. Each sign that no system check has ruled out counts as one more
// limit of error, however small.
func (d *decision) uncertainty(q mass.Equation) *mass.Uncertainty {
	if !unit.Finite(q.Mass()) {
		return nil
	}
	terms := mass.InstrumentTerms(d.run, q)
	i := slices.IndexFunc(d.masses.Measured, func(m mass.Mass) bool { return m.Name == q.Name })
	if i < 0 {
		return mass.Expand(terms)
	}
	if m := &d.masses.Measured[i]; d.run.Journaled() && d.Test.TestsEquipment() && len(m.Held) > 0 {
		leak, recovery := d.worstOfSystemChecks()
		terms = append(terms, mass.CellTerms(d.run, m, leak, recovery)...)
	}
	for _, s := range d.signs[i] {
		if s.Grams > 0 && !s.RuledOut {
			terms = append(terms, mass.Term{Source: string(s.ID), Grams: s.Grams})
		}
	}
	return mass.Expand(terms)
}

func (d *decision) worstOfSystemChecks() (leakPct, recoveryPct float64) {
	for _, c := range d.SystemChecks {
		if c.LeakPctPerDay != nil {
			leakPct = max(leakPct, *c.LeakPctPerDay)
		}
		if c.RecoveryErrorPct != nil {
			recoveryPct = max(recoveryPct, math.Abs(*c.RecoveryErrorPct))
		}
	}
	return leakPct, recoveryPct
}

// leavesGrams are the checks of how a hot soak was run. The rest are of how it was measured.
var leavesGrams = []procedure.RuleID{procedure.HotSoakSealing, procedure.HotSoakEarly, procedure.HotSoakMax, procedure.HotSoakMean}

// setHotSoakApart reports a hot soak that is not valid and does not count. If it was not measured correctly, its grams
// are left out, since the reader of a valid test would trust them.
func (d *decision) setHotSoakApart() {
	if d.HotSoakG == nil {
		return
	}
	apart, measured := HotSoakApart{record.Unverified, *d.HotSoakG}, true
	var ids []string
	for _, c := range d.Checks {
		if c.Apart && c.Status != procedure.Passed {
			ids = append(ids, string(c.ID))
			measured = measured && slices.Contains(leavesGrams, c.ID)
			if c.Status == procedure.Failed {
				apart.Validity = record.Invalid
			}
		}
	}
	if len(ids) == 0 {
		return
	}
	d.HotSoakApart = &apart
	if !measured {
		d.HotSoakG, d.HotSoakUncertainty = nil, nil
	}
	const format = "The hot soak is %s (%s), so do not use its grams. It does not count toward the limit, and is " +
		"judged apart from the diurnal."
	d.note(format, apart.Validity, strings.Join(ids, ", "))
}

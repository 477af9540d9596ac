package verdict

import (
	"cmp"
	"slices"

	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
)

// decision is a result in the making, with what the earlier stages gave.
type decision struct {
	Result
	run    *series.Run
	masses *mass.Masses
	signs  [][]finding.Sign
}

// Decide gives a run's result.
func Decide(run *series.Run, masses *mass.Masses, checks tp902.Checks, findings finding.Findings) Result {
	d := &decision{run: run, masses: masses, signs: findings.Signs}
	d.Checks, d.Lost, d.SystemChecks, d.Findings = checks.List, checks.Lost, checks.System, findings.List
	d.describe()
	d.reportMasses()
	d.reviewChecks()
	d.reviewFindings()
	d.noteMissingSystemChecks()
	d.setHotSoakApart()
	d.noteCircumstances()
	d.judge()
	return d.Result
}

// describe says which run the result is of.
func (d *decision) describe() {
	s, stored := d.run.Settings, d.run.Record
	d.Summary = record.Summary{Run: s.Run, Cell: s.Cell, Test: d.run.Kind, State: d.run.State, Simulated: s.Simulated,
		Started: s.Start, Operator: s.Test.Operator, Equipment: s.Test.Equipment, Fuel: s.Test.Fuel,
		Corrected: stored.Last(record.EventCorrection, "") != nil, Report: stored.InForce()}
	if d.State != record.Running && !s.Start.IsZero() {
		d.Ended = s.Time(stored.Latest())
	}
	d.Edition, d.Digest, d.Analyses = s.Procedure.Edition, stored.Digest, d.run.Analyses
	if d.Test.TestsEquipment() || d.Test == procedure.Background || d.Test == procedure.Retention {
		d.Holes = d.run.Gaps()
	}
	for _, a := range d.masses.Adjustments {
		if g := a.Gas; g.SpanGas > 0 && g.FullScale > 0 {
			d.FIDFound = &record.AsFoundErrors{ZeroPct: float64(100 * g.Zero / g.FullScale), SpanPct: 100 * (mass.Response(g) - 1)}
			d.FIDInSoftware = g.InSoftware
			break
		}
	}
}

// reviewChecks lets a deviation from a software limit stand, if an engineer has accepted it.
func (d *decision) reviewChecks() {
	for i := range d.Checks {
		c := &d.Checks[i]
		review := d.run.Record.LastReview(c.ID)
		if review == nil || !c.Departs() || !c.Acceptable() {
			continue
		}
		c.Accepted = &procedure.Acceptance{By: review.By, Reason: review.Text}
		d.Accepted = append(d.Accepted, c.ID)
		d.Lost = slices.DeleteFunc(d.Lost, func(id procedure.RuleID) bool { return id == c.ID })
		d.note("%s accepted a departure from the Lab rule %s: %s. Reason: %s", review.By, c.ID, c.Detail, review.Text)
	}
}

func (d *decision) reviewFindings() {
	for i := range d.Findings {
		f := &d.Findings[i]
		if !f.RuledOut {
			d.Suspected = cmp.Or(d.Suspected, f.Detail)
		}
		review := d.run.Record.LastReview(f.ID)
		if review == nil {
			continue
		}
		f.Review, f.Status = &procedure.Acceptance{By: review.By, Reason: review.Text}, finding.Upheld
		if review.Kind == record.EventAccepted {
			f.Status, d.Accepted = finding.Accepted, append(d.Accepted, f.ID)
		}
	}
}

func (d *decision) hasFinding(status finding.FindingStatus) bool {
	return slices.ContainsFunc(d.Findings, func(f finding.Finding) bool { return f.Status == status })
}

// judge gives the validity, and a verdict only to a valid test.
func (d *decision) judge() {
	has := func(status procedure.Status, decides bool) bool {
		return slices.ContainsFunc(d.Checks, func(c procedure.Check) bool {
			return c.Status == status && c.Decides == decides && !c.Apart && c.Accepted == nil
		})
	}
	running := d.State == record.Running
	d.Validity, d.Verdict, d.OutOfLimit = record.Valid, record.NoVerdict, has(procedure.Failed, true) && !running
	switch {
	case has(procedure.Failed, false), d.hasFinding(finding.Upheld):
		d.Validity = record.Invalid
	case has(procedure.NotChecked, false), running:
		d.Validity = record.Unverified
	case d.hasFinding(finding.Open):
		d.Validity, d.NeedsReview = record.Unverified, true
	case has(procedure.Failed, true):
		d.Verdict = record.Fail
	case has(procedure.NotChecked, true):
		d.Validity = record.Unverified
	case has(procedure.Passed, true):
		d.Verdict = record.Pass
	default:
		d.judgeMass()
	}
}

// judgeMass compares the reported mass with the limit, if there are both.
func (d *decision) judgeMass() {
	if d.ReportedG == nil || d.LimitG == nil {
		return
	}
	passes := *d.ReportedG <= *d.LimitG
	if s := d.Stated; s != nil {
		passes = s.Value <= *s.Limit
	}
	d.Verdict = record.Fail
	if passes {
		d.Verdict = record.Pass
	} else if d.Stated == nil && procedure.RoundingMatters(*d.ReportedG, *d.LimitG) {
		d.note("Rounded to the digits of the limit, this result would pass. It is compared unrounded.")
	}
}

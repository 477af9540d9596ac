package verdict

import (
	"cmp"
	"slices"

	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
)

// Validity says whether a test was run as the procedure requires.
type Validity string

// The validities.
const (
	Valid      Validity = "valid"
	Invalid    Validity = "invalid"
	Unverified Validity = "unverified"
)

// Verdict says whether a valid test met its limit.
type Verdict string

// The verdicts.
const (
	Pass Verdict = "pass"
	Fail Verdict = "fail"
	None Verdict = "none"
)

// Review is a person's decision on a finding, or on a deviation from a software limit.
type Review struct {
	// Upholds is true if the reviewer agrees with a finding, which makes the test invalid. Otherwise the review accepts
	// the finding or the deviation.
	Upholds    bool
	By, Reason string
}

// Reviews holds the latest review of each check and finding.
type Reviews map[rule.ID]Review

// Decision is a test's validity and verdict, with the reasons for them.
type Decision struct {
	Validity Validity
	Verdict  Verdict
	// OutOfLimit marks a calibration that missed its limit, even if it is not valid. NeedsReview marks a test that is
	// unverified only because a finding is open.
	OutOfLimit, NeedsReview bool
	// Accepted and Lost list checks and findings: those that a reviewer let stand, and those that nothing can correct.
	Accepted, Lost []rule.ID
	// Findings have the status that their reviews give them.
	Findings []finding.Finding
	// Suspected is the detail of the first finding that no system check has ruled out.
	Suspected string
	// HotSoak is nil unless the hot soak is judged separately and has a check that did not pass.
	HotSoak *HotSoak
}

// Decide gives the validity, and a verdict only to a valid test.
func Decide(run *series.Run, masses *mass.Masses, checks tp902.Checks, findings finding.Findings, reviews Reviews) Decision {
	d := Decision{Verdict: None, Lost: checks.Lost, Findings: findings.List, HotSoak: hotSoakOf(checks.List, run.Has[input.DoorOpen])}
	counted := d.reviewChecks(checks.List, reviews)
	d.reviewFindings(reviews)
	// A check either decides the verdict or bears on the validity.
	const ofVerdict, ofValidity = true, false
	has := func(status tp902.Status, decides bool) bool {
		return slices.ContainsFunc(counted, func(c tp902.Check) bool { return c.Status == status && c.Decides == decides })
	}
	running := run.State == input.Running
	d.Validity, d.OutOfLimit = Valid, has(tp902.Failed, ofVerdict) && !running
	switch {
	case has(tp902.Failed, ofValidity), d.hasFinding(finding.Upheld):
		d.Validity = Invalid
	case has(tp902.NotChecked, ofValidity), running:
		d.Validity = Unverified
	case d.hasFinding(finding.Open):
		d.Validity, d.NeedsReview = Unverified, true
	case has(tp902.Failed, ofVerdict):
		d.Verdict = Fail
	case has(tp902.NotChecked, ofVerdict):
		d.Validity = Unverified
	case has(tp902.Passed, ofVerdict):
		d.Verdict = Pass
	case masses.ReportedG == nil || run.LimitG == nil:
		// There is nothing to compare, so the test is valid and has no verdict.
	case run.Passes(*masses.ReportedG):
		d.Verdict = Pass
	default:
		d.Verdict = Fail
	}
	return d
}

// reviewChecks records the accepted deviations, and returns the checks that count. It leaves out the accepted checks, and
// those of a hot soak that is judged separately.
func (d *Decision) reviewChecks(checks []tp902.Check, reviews Reviews) (counted []tp902.Check) {
	for _, c := range checks {
		if _, accepted := reviews[c.ID]; accepted {
			d.Accepted = append(d.Accepted, c.ID)
			d.Lost = slices.DeleteFunc(d.Lost, func(id rule.ID) bool { return id == c.ID })
		} else if !c.Apart {
			counted = append(counted, c)
		}
	}
	return counted
}

func (d *Decision) reviewFindings(reviews Reviews) {
	for i := range d.Findings {
		f := &d.Findings[i]
		if !f.RuledOut {
			d.Suspected = cmp.Or(d.Suspected, f.Detail)
		}
		review, reviewed := reviews[f.ID]
		switch {
		case review.Upholds:
			f.Status = finding.Upheld
		case reviewed:
			f.Status = finding.Accepted
			d.Accepted = append(d.Accepted, f.ID)
		}
	}
}

func (d *Decision) hasFinding(status finding.Status) bool {
	return slices.ContainsFunc(d.Findings, func(f finding.Finding) bool { return f.Status == status })
}

// HotSoak describes a hot soak that does not count toward the emission limit, and did not pass all of its own checks.
type HotSoak struct {
	Validity Validity
	Missed   []rule.ID
	// Measured is true if its grams are right, and only the way that it was run was wrong.
	Measured bool
}

func hotSoakOf(checks []tp902.Check, sensesDoor bool) *HotSoak {
	// These are the checks of how a hot soak was run. With no door switch, a wrong temperature may be an open door.
	ofRunning := []rule.ID{rule.HotSoakSealing}
	if sensesDoor {
		ofRunning = append(ofRunning, rule.HotSoakEarly, rule.HotSoakMax, rule.HotSoakMean)
	}
	h := &HotSoak{Validity: Unverified, Measured: true}
	for _, c := range checks {
		if !c.Apart || c.Status == tp902.Passed {
			continue
		}
		h.Missed = append(h.Missed, c.ID)
		h.Measured = h.Measured && slices.Contains(ofRunning, c.ID)
		if c.Status == tp902.Failed {
			h.Validity = Invalid
		}
	}
	if len(h.Missed) == 0 {
		return nil
	}
	return h
}

package diurnal

import (
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal/internal/finding"
)

// FindingStatus is where a finding stands.
type FindingStatus string

// The statuses of a finding.
const (
	Noted    FindingStatus = "noted"    // a system check rules its cause out, or its grams could not change the verdict
	Open     FindingStatus = "open"     // the test needs review, and is unverified until then
	Accepted FindingStatus = "accepted" // a reviewer finds the result sound
	Upheld   FindingStatus = "upheld"   // a reviewer agrees with the finding, so the test is invalid
)

// Finding is what the shape of a trace, or the cell's history, suggests. It never stops or voids a test.
type Finding struct {
	ID     RuleID        `json:"id"`
	Status FindingStatus `json:"status"`
	// AtStakeG is how wrong a mass may be, in reported grams.
	AtStakeG Grams  `json:"at_stake_g"`
	Detail   string `json:"detail"`
	// RuledOut is set where a system check shows that its cause was absent.
	RuledOut bool `json:"ruled_out,omitempty"`
	// Review says who accepted or upheld it, and why.
	Review *Acceptance `json:"review,omitempty"`
}

// The ids of the findings that are not numbers of the procedure too.
const (
	TraceFall    RuleID = "trace_fall"
	Leak         RuleID = "leak"
	EndReadings  RuleID = "end_readings"
	NoEmission   RuleID = "no_emission"
	AsFound      RuleID = "as_found"
	SensorOffset RuleID = "sensor_offset"
	AirBalance   RuleID = "air_balance"
)

// These were checks of an earlier release. Each still names what took its place, in [Record.CheckAcceptance].
const (
	AsLeft       RuleID = "as_left"
	Barometer    RuleID = "barometer"
	OnCurve      RuleID = "on_curve"
	FIDMeasuring RuleID = "fid_measuring"
	VerdictClear RuleID = "verdict_clear"
)

// Finding looks one up. It is nil if there is none of that id.
func (r *Result) Finding(id RuleID) *Finding {
	for i := range r.Findings {
		if r.Findings[i].ID == id {
			return &r.Findings[i]
		}
	}
	return nil
}

// matters reports whether a sign is large enough to be a finding. A smaller one only widens the uncertainty.
func (f *figures) matters(m *measured, s finding.Sign) bool {
	least := max(math.Abs(float64(m.Mass()))*f.rules.Value(DoubtOfResult)/100, f.rules.Value(DoubtLeast))
	if f.limit != nil {
		least = max(least, float64(*f.limit)/f.factor()*f.rules.Value(DoubtOfLimit)/100)
	}
	return s.Voids || s.Remark || s.Grams > least
}

// counts reports whether a mass is part of the reported one.
func (f *figures) counts(m *measured) bool {
	return !m.isHotSoak() || f.kind == HotSoak || f.settings.Test.hotSoakCounts()
}

// verdictAtStake reports whether the findings that stand could put the result on the other side of its limit. With no
// limit, any of them could matter.
func (e *evaluation) verdictAtStake() bool {
	if e.LimitG == nil {
		return true
	}
	var day, hotSoak struct{ low, high float64 }
	for i := range e.masses {
		m := &e.masses[i]
		low, high := float64(m.withAlcohol()), float64(m.withAlcohol())
		for _, s := range m.signs {
			if !s.RuledOut && e.matters(m, s) {
				high += s.Grams
				if !s.OnlyHides {
					low -= s.Grams
				}
			}
		}
		switch {
		case !m.isHotSoak():
			day.low, day.high = max(day.low, low), max(day.high, high)
		case e.counts(m):
			hotSoak.low, hotSoak.high = low, high
		}
	}
	limit := float64(*e.LimitG) / e.factor()
	return day.low+hotSoak.low <= limit && limit < day.high+hotSoak.high
}

// listFindings gives one for each id: that of a mass which counts, and then the one with the most at stake.
func (e *evaluation) listFindings() {
	atStake := e.verdictAtStake()
	for i := range e.masses {
		m := &e.masses[i]
		for _, s := range m.signs {
			if !e.matters(m, s) {
				continue
			}
			found := Finding{ID: RuleID(s.ID), Status: Noted, AtStakeG: Grams(s.Grams * e.factor()), RuledOut: s.RuledOut,
				Detail: fmt.Sprintf("%s: %s", m.Name, s.Detail)}
			if !s.RuledOut && e.counts(m) && (s.Voids || (atStake && s.Grams > 0 && e.state != Running)) {
				found.Status = Open
			}
			switch old := e.Finding(found.ID); {
			case old == nil:
				e.Findings = append(e.Findings, found)
			case old.Status == found.Status && found.AtStakeG > old.AtStakeG, old.Status == Noted && found.Status == Open:
				*old = found
			}
		}
	}
	for i := range e.Findings {
		e.applyReview(&e.Findings[i])
		if f := e.Findings[i]; !f.RuledOut && e.Suspected == "" {
			e.Suspected = f.Detail
		}
	}
}

func (r *Result) hasFinding(status FindingStatus) bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Status == status })
}

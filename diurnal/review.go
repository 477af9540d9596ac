package diurnal

import (
	"fmt"
	"slices"
	"strings"
)

// These were checks of release 0.2.0. [Record.CheckAcceptance] still takes each for what replaced it.
//
// Deprecated: no result has them. See [Result.Findings].
const (
	AsLeft       RuleID = "as_left"
	Barometer    RuleID = "barometer"
	OnCurve      RuleID = "on_curve"
	FIDMeasuring RuleID = "fid_measuring"
	VerdictClear RuleID = "verdict_clear"
)

// successors are what took the place of an earlier release's checks.
var successors = map[RuleID][]RuleID{AsLeft: {FIDDrift}, Barometer: {SensorOffset}, SurfaceAgreement: {SensorOffset},
	OnCurve: {EndReadings, TraceFall}, FIDMeasuring: {StuckSensor},
	VerdictClear: {TraceFall, Leak, EndReadings, AsFound, FirstSpan, SensorOffset, AirBalance}}

// standsFor reports whether an id that a person entered names a check or finding of today.
func standsFor(entered, id RuleID) bool {
	return entered == id || slices.Contains(successors[entered], id)
}

// lastReview is the latest acceptance or upholding of an id, or nil.
func (r *Record) lastReview(id RuleID) *Event {
	for i := len(r.Events) - 1; i >= 0; i-- {
		if e := &r.Events[i]; (e.Kind == EventAccepted || e.Kind == EventUpheld) && standsFor(RuleID(e.Name), id) {
			return e
		}
	}
	return nil
}

// CheckAcceptance refuses, with a [FieldError], an acceptance that would not stand.
func (r *Record) CheckAcceptance(id RuleID) error {
	result := Evaluate(r)
	offered := acceptable(&result)
	isOffered := slices.ContainsFunc(offered, func(today RuleID) bool { return standsFor(id, today) })
	var problem string
	switch c := result.Check(id); {
	case result.State != Finished:
		problem = fmt.Sprintf("the run is %s; a departure can be accepted only once a test has finished", result.State)
	case isOffered, result.EarlierRules && result.Validity != Valid && wasCheck(id):
		return nil
	case c == nil || !c.Departs():
		problem = fmt.Sprintf("no check called %q keeps this run from being valid; those that can be accepted: %v", id, offered)
	case strings.Contains(c.Clause, "Lab") && !strings.Contains(c.Clause, "TP-902"):
		problem = fmt.Sprintf("%s cannot be accepted, since without it there is no result: %s", id, c.Detail)
	default:
		problem = fmt.Sprintf("%s comes from the regulation (%s), and nobody can accept a departure from that", id, c.Clause)
	}
	return &FieldError{Field: "check", Problem: problem}
}

func acceptable(result *Result) (ids []RuleID) {
	for _, c := range result.Checks {
		if c.Departs() && c.Acceptable() {
			ids = append(ids, c.ID)
		}
	}
	for _, f := range result.Findings {
		if f.Status != Accepted {
			ids = append(ids, f.ID)
		}
	}
	return ids
}

// wasCheck is true for what could make a test invalid in an earlier release, and no longer can. A run that it made
// invalid may have no such finding today. Accepting it has today's rules judge the run.
func wasCheck(id RuleID) bool {
	return successors[id] != nil || standsFor(VerdictClear, id) || id == StuckSensor || id == Hunting
}

// CheckUpholding refuses, with a [FieldError], to uphold what is not a finding of a run that has ended.
func (r *Record) CheckUpholding(id RuleID) error {
	result := Evaluate(r)
	if result.State == Running || result.Finding(id) == nil {
		return &FieldError{Field: "finding", Problem: fmt.Sprintf("%q is not a finding of a run that has ended; `shed show` lists them", id)}
	}
	return nil
}

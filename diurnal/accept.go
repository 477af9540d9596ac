package diurnal

import (
	"fmt"
	"slices"
	"strings"
)

// These name a check or a finding. Text is the reason.
const (
	// EventAccepted lets a result stand in spite of a finding, or of a departure from a Lab rule.
	EventAccepted EventKind = "accepted"
	// EventUpheld agrees with a finding, which makes the test invalid.
	EventUpheld EventKind = "upheld"
)

// Acceptance says who reviewed a finding or a departure from a Lab rule, and gives the reason.
type Acceptance struct {
	By     string `json:"by"`
	Reason string `json:"reason"`
}

// successors are what took the place of an earlier release's checks.
var successors = map[RuleID][]RuleID{AsLeft: {FIDDrift}, Barometer: {SensorOffset}, SurfaceAgreement: {SensorOffset},
	OnCurve: {EndReadings, TraceFall}, FIDMeasuring: {StuckSensor},
	VerdictClear: {TraceFall, Leak, EndReadings, AsFound, FirstSpan, SensorOffset, AirBalance}}

// names reports whether what a person entered stands for an id.
func (entered RuleID) names(id RuleID) bool {
	return entered == id || slices.Contains(successors[entered], id)
}

// lastReview is the latest acceptance or upholding of an id, or nil.
func (r *Record) lastReview(id RuleID) *Event {
	for i := len(r.Events) - 1; i >= 0; i-- {
		if e := &r.Events[i]; (e.Kind == EventAccepted || e.Kind == EventUpheld) && RuleID(e.Name).names(id) {
			return e
		}
	}
	return nil
}

// Acceptable reports whether an engineer may accept a departure from a check: a number of this software's own, and
// nothing that the regulation asks for. A mass below nothing is no result, whoever accepts it.
func (c Check) Acceptable() bool {
	clause := strings.TrimPrefix(c.Clause, cellSetting)
	ours := clause == "Lab" || strings.HasPrefix(clause, "Lab ")
	hasResult := c.Value != nil || c.ID == SystemRecovery || c.ID == SystemLeak
	return ours && hasResult && !c.Decides && c.ID != MassSign
}

// CheckAcceptance refuses, with a [FieldError], an acceptance that would not stand.
func (r *Record) CheckAcceptance(id RuleID) error {
	result := Evaluate(r)
	var offered []RuleID
	for _, c := range result.Checks {
		if c.Departs() && c.Acceptable() {
			offered = append(offered, c.ID)
		}
	}
	for _, f := range result.Findings {
		if f.Status != Accepted {
			offered = append(offered, f.ID)
		}
	}
	// What an earlier release rejected a run for may be nothing by today's rules. Accepting it has those judge the run.
	wasCheck := successors[id] != nil || VerdictClear.names(id) || id == StuckSensor || id == Hunting
	var problem string
	switch c := result.Check(id); {
	case result.State != Finished:
		problem = fmt.Sprintf("the run is %s; a departure can be accepted only once a test has finished", result.State)
	case slices.ContainsFunc(offered, id.names), wasCheck && result.EarlierRules && result.Validity != Valid:
		return nil
	case c == nil || !c.Departs():
		problem = fmt.Sprintf("no check called %q keeps this run from being valid; those that can be accepted: %v", id, offered)
	case strings.Contains(c.Clause, "Lab") && !strings.Contains(c.Clause, "TP-902"):
		problem = fmt.Sprintf("%s cannot be accepted, since without it there is no result: %s", id, c.Detail)
	default:
		problem = fmt.Sprintf("%s comes from the regulation (%s), and nobody can accept a departure from that", id, c.Clause)
	}
	return &FieldError{"check", problem}
}

// CheckUpholding refuses, with a [FieldError], to uphold what is not a finding of a run that has ended.
func (r *Record) CheckUpholding(id RuleID) error {
	result := Evaluate(r)
	if result.State == Running || result.Finding(id) == nil {
		return &FieldError{"finding", fmt.Sprintf("%q is not a finding of a run that has ended; `shed show` lists them", id)}
	}
	return nil
}

// Departs reports whether a check keeps its test from being valid.
func (c Check) Departs() bool {
	return c.Status != Passed && !c.Decides && !c.Apart && c.Accepted == nil
}

func (e *evaluation) applyAcceptances() {
	for i := range e.Checks {
		c := &e.Checks[i]
		if ev := e.record.lastReview(c.ID); ev != nil && c.Departs() && c.Acceptable() {
			c.Accepted = &Acceptance{ev.By, ev.Text}
			e.Accepted, e.Lost = append(e.Accepted, c.ID), slices.DeleteFunc(e.Lost, func(id RuleID) bool { return id == c.ID })
			const words = "%s accepted a departure from the Lab rule %s: %s. Reason: %s"
			e.note(fmt.Sprintf(words, ev.By, c.ID, c.Detail, ev.Text))
		}
	}
}

func (e *evaluation) applyReview(f *Finding) {
	review := e.record.lastReview(f.ID)
	if review == nil {
		return
	}
	f.Review, f.Status = &Acceptance{review.By, review.Text}, Upheld
	if review.Kind == EventAccepted {
		f.Status, e.Accepted = Accepted, append(e.Accepted, f.ID)
	}
}

// ValidityWords is the validity, which never shows an accepted departure as none.
func (s Summary) ValidityWords() string {
	switch {
	case s.NeedsReview:
		return "needs review"
	case len(s.Accepted) > 0 && s.Validity == Valid:
		return string(s.Validity) + " by acceptance"
	}
	return string(s.Validity)
}

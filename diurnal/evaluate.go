package diurnal

import (
	"fmt"
	"slices"
	"sort"
)

// evaluation is a result in the making.
type evaluation struct {
	Result
	record              *Record
	settings            *Settings // with corrections applied
	rules               Procedure
	walls, hc, baro, dp Column
	phases              map[Phase][]Sample
}

// Evaluate works out the result of a record, finished or not.
func Evaluate(r *Record) Result {
	e := newEvaluation(r)
	switch e.Test {
	case Diurnal, DiurnalOnly, HotSoak:
		e.emissionTest()
	case Background:
		e.backgroundCheck()
	case Retention:
		e.retentionCheck()
	case Linearity:
		e.linearityCheck()
	}
	e.checkAlcohol()
	e.checkRecord()
	e.explain()
	e.judge()
	return e.Result
}

func newEvaluation(r *Record) *evaluation {
	r = r.Retimed()
	s := r.Corrected()
	e := &evaluation{record: r, settings: &s, rules: s.Procedure, phases: map[Phase][]Sample{},
		walls: s.Walls(), hc: s.Column(HC), baro: s.Column(Baro), dp: s.Column(DP)}
	e.Summary = Summary{Run: s.Run, Cell: s.Cell, Test: s.Test.Kind, State: r.State(), Simulated: s.Simulated,
		Started: s.Start, Operator: s.Test.Operator, Equipment: s.Test.Equipment, Fuel: s.Test.Fuel}
	if e.State != Running && !s.Start.IsZero() {
		e.Ended = s.Time(r.Latest())
	}
	e.Analyses, e.Edition, e.Digest = r.Analyses(), s.Procedure.Edition, r.Digest
	start := 0
	for i := range r.Samples {
		if i+1 == len(r.Samples) || r.Samples[i+1].Phase != r.Samples[i].Phase {
			e.phases[r.Samples[i].Phase], start = r.Samples[start:i+1], i+1
		}
	}
	return e
}

func (e *evaluation) phase(p Phase) []Sample { return e.phases[p] }

// between is the rows from one moment to another, both included.
func (e *evaluation) between(from, to Seconds) []Sample {
	rows := e.record.Samples
	rows = rows[sort.Search(len(rows), func(i int) bool { return rows[i].At >= from }):]
	return rows[:sort.Search(len(rows), func(i int) bool { return rows[i].At > to })]
}

// span is a stretch of the run.
type span struct{ from, to Seconds }

// spanOf runs from one analysis to another, or to the end of the record while the second is still to come.
func (e *evaluation) spanOf(from, to *Analysis) []span {
	switch {
	case from == nil:
		return nil
	case to == nil:
		return []span{{from.At, e.record.Latest()}}
	}
	return []span{{from.At, to.At}}
}

// when names a moment as a technician would look for it.
func (e *evaluation) when(at Seconds) string {
	text := at.String() + " into the run"
	if rows := e.between(0, at); len(rows) > 0 {
		last := rows[len(rows)-1]
		text = fmt.Sprintf("%s into the %s phase", last.Elapsed+at-last.At, last.Phase)
	}
	if e.settings.Start.IsZero() {
		return text
	}
	return text + e.settings.Time(at).Format(" (2006-01-02 15:04:05 UTC)")
}

func (e *evaluation) note(text string) { e.Notes = append(e.Notes, text) }

// explain adds the notes that hold for every kind of test.
func (e *evaluation) explain() {
	s := e.settings
	if s.Simulated {
		e.note("SIMULATED: this run measured a simulator and says nothing of any real equipment or cell.")
	}
	for _, due := range s.Standing {
		if due.State != Current && e.Test.TestsEquipment() {
			e.note(fmt.Sprintf("Started although the cell's %s. Reason given: %s", due, s.Test.Reason))
		}
	}
	for _, ev := range e.record.Events {
		switch {
		case ev.Kind == EventEnd && ev.Text != "":
			e.note(fmt.Sprintf("The run was %s %s: %s", ev.Name, e.when(ev.At), ev.Text))
		case ev.Kind == EventClock && ev.Text != "":
			e.note(fmt.Sprintf("At %s: %s", e.when(ev.At), ev.Text))
		case ev.Kind == EventCorrection:
			e.note(fmt.Sprintf("Corrected by %s: %s is %s. Reason: %s", ev.By, ev.Name, ev.Entry, ev.Text))
		}
	}
	for _, id := range []RuleID{KGasoline, KPropane, EthanolFactor, HotSoakSetPoint, HotSoakTime, CheckSetPoint, BackgroundTime, RetentionStartHour} {
		if rule := e.rules.Rule(id); rule.Value != tp902[id].Value {
			e.note(fmt.Sprintf("%s is %g (%s).", id, rule.Value, rule.Clause))
		}
	}
}

// judge gives the validity, and a verdict only to a valid test.
func (e *evaluation) judge() {
	has := func(status Status, decides bool) bool {
		return slices.ContainsFunc(e.Checks, func(c Check) bool { return c.Status == status && c.Decides == decides })
	}
	e.Validity, e.Verdict, e.OutOfLimit = Valid, NoVerdict, has(Failed, true) && e.State != Running
	switch {
	case has(Failed, false):
		e.Validity = Invalid
	case has(NotChecked, false), e.State == Running:
		e.Validity = Unverified
	case has(Failed, true):
		e.Verdict = Fail
	case has(NotChecked, true):
		e.Validity = Unverified
	case has(Passed, true):
		e.Verdict = Pass
	case e.ReportedG == nil || e.LimitG == nil:
	case *e.ReportedG <= *e.LimitG:
		e.Verdict = Pass
	default:
		e.Verdict = Fail
		if roundingMatters(*e.ReportedG, *e.LimitG) {
			e.note("Rounded to the digits of the limit, this result would pass. It is compared unrounded.")
		}
	}
}

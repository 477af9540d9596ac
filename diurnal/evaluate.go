package diurnal

import (
	"fmt"
	"slices"
	"strings"
)

// evaluation is a result in the making, with the figures that it rests on.
type evaluation struct {
	figures
	Result
}

// Evaluate works out the result of a record, finished or not. A run that other rules judged keeps what they made of it.
func Evaluate(r *Record) Result { return r.asJudged(evaluate(r)) }

// evaluate is today's rules: first the figures, then each check and finding, then the verdict.
func evaluate(r *Record) Result {
	e := &evaluation{figures: newFigures(r)}
	e.describe()
	switch e.kind {
	case Diurnal, DiurnalOnly, HotSoak:
		e.measureEmission()
	case Background:
		e.measureBackground()
	case Retention:
		e.measureRetention()
	case Linearity:
		e.fitLines()
	}
	if inEnclosure(&e.figures) {
		e.Holes = e.holes()
	}
	e.Analyses, e.Equations, e.Linearity = e.analyses, e.equations, e.fitted

	e.makeChecks()
	if c := e.Check(LinearityError); c != nil {
		e.LinearityErrorPct = c.Value
	}
	e.applyAcceptances()
	e.listFindings()
	e.explainSystemChecks()
	e.reportHotSoakApart()
	e.explain()
	e.judge()
	return e.Result
}

// describe says which run the result is of.
func (e *evaluation) describe() {
	s := e.settings
	e.Summary = Summary{Run: s.Run, Cell: s.Cell, Test: e.kind, State: e.state, Simulated: s.Simulated,
		Started: s.Start, Operator: s.Test.Operator, Equipment: s.Test.Equipment, Fuel: s.Test.Fuel}
	if e.state != Running && !s.Start.IsZero() {
		e.Ended = s.Time(e.record.Latest())
	}
	e.Corrected, e.Report = e.record.Last(EventCorrection, "") != nil, e.record.InForce()
	for _, ev := range e.record.Events {
		if g := ev.Gas; ev.Kind == EventCalibration && e.FIDFound == nil && g != nil && g.SpanGas > 0 && g.FullScale > 0 {
			e.FIDFound = &AsFoundErrors{float64(100 * g.Zero / g.FullScale), 100 * (g.response() - 1)}
			e.FIDInSoftware = g.InSoftware
		}
	}
	e.Edition, e.Digest = s.Procedure.Edition, e.record.Digest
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
	if e.Test == Retention && len(s.RestsOn) > 0 && e.retentionFailed() {
		e.note("These tests were run since the last retention check that passed, and may be too low: " +
			strings.Join(s.RestsOn, ", ") + ".")
	}
	for _, ev := range e.record.Events {
		if text := e.remark(ev); text != "" {
			e.note(text)
		}
	}
	shownByNoCheck := []RuleID{
		KGasoline, KPropane, EthanolFactor, HotSoakSetPoint, HotSoakTime, CheckSetPoint, BackgroundTime,
		RetentionStartHour, DoubtOfResult, DoubtOfLimit, DoubtLeast, HuntingSwing, Repeats,
		Hunting, SuddenFall, FirstSpan, StuckSensor, SurfaceAgreement, clearOfNoise, leastEmission, ordinaryDrift, flatTime,
		flatBarometer, wallShift, leakPressure, leastStep,
	}
	for _, id := range shownByNoCheck {
		if rule := e.rules.Rule(id); rule.Value != tp902[id].Value {
			e.note(fmt.Sprintf("%s is %g (%s).", id, rule.Value, rule.Clause))
		}
	}
}

func (e *evaluation) retentionFailed() bool {
	return slices.ContainsFunc(e.Checks, func(c Check) bool { return c.Decides && c.Status == Failed })
}

// remark is what a reader of the result must know of an event, if anything.
func (f *figures) remark(ev Event) string {
	if ev.Kind == EventEnd && ev.Text != "" {
		return fmt.Sprintf("The run was %s %s: %s", ev.Name, f.when(ev.At), ev.Text)
	}
	if ev.Kind == EventClock && ev.Text != "" {
		return fmt.Sprintf("At %s: %s", f.when(ev.At), ev.Text)
	}
	if ev.Kind == EventRepeat {
		return fmt.Sprintf("The test went back %s, and did a part again: %s.", f.when(ev.At), ev.Text)
	}
	if ev.Kind == EventCorrection {
		return fmt.Sprintf("Corrected by %s: %s is %s. Reason: %s", ev.By, ev.Name, ev.Entry, ev.Text)
	}
	return ""
}

// judge gives the validity, and a verdict only to a valid test.
func (e *evaluation) judge() {
	has := func(status Status, decides bool) bool {
		return slices.ContainsFunc(e.Checks, func(c Check) bool {
			return c.Status == status && c.Decides == decides && !c.Apart && c.Accepted == nil
		})
	}
	running := e.state == Running
	e.Validity, e.Verdict, e.OutOfLimit = Valid, NoVerdict, has(Failed, true) && !running
	switch {
	case has(Failed, false), e.hasFinding(Upheld):
		e.Validity = Invalid
	case has(NotChecked, false), running:
		e.Validity = Unverified
	case e.hasFinding(Open):
		e.Validity, e.NeedsReview = Unverified, true
	case has(Failed, true):
		e.Verdict = Fail
	case has(NotChecked, true):
		e.Validity = Unverified
	case has(Passed, true):
		e.Verdict = Pass
	default:
		e.judgeMass()
	}
}

// judgeMass holds the reported mass against the limit, if there are both.
func (e *evaluation) judgeMass() {
	if e.ReportedG == nil || e.LimitG == nil {
		return
	}
	passes := *e.ReportedG <= *e.LimitG
	if s := e.Stated; s != nil {
		passes = s.Value <= *s.Limit
	}
	if e.Verdict = Fail; passes {
		e.Verdict = Pass
	} else if e.Stated == nil && roundingMatters(*e.ReportedG, *e.LimitG) {
		e.note("Rounded to the digits of the limit, this result would pass. It is compared unrounded.")
	}
}

package diurnal

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/outlook"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/unit"
	"sheddaq/diurnal/internal/verdict"
)

// evaluation puts what the stages found into a [Result].
type evaluation struct {
	Result
	*source
	run      *series.Run
	masses   *mass.Masses
	findings finding.Findings
}

// describe fills in the run's summary, analyses and data gaps, and the FID's errors as found.
func (e *evaluation) describe() {
	s, r := &e.settings, e.record
	e.Summary = Summary{Run: s.Run, Cell: s.Cell, Test: s.Test.Kind, State: r.State(), Simulated: s.Simulated,
		Started: s.Start, Operator: s.Test.Operator, Equipment: s.Test.Equipment, Fuel: s.Test.Fuel,
		Corrected: r.Last(EventCorrection, "") != nil, Report: r.InForce(), Damage: r.Damage}
	if start := r.Last(EventClock, "start"); start != nil && start.By != e.Operator {
		e.StartedBy = start.By
	}
	if e.State != Running && !s.Start.IsZero() {
		e.Ended = s.Time(r.Latest())
	}
	e.Edition, e.Digest, e.Analyses = s.Procedure.Edition, r.Digest, e.analyses
	if builtIn, all := s.differences(); len(all) > 0 {
		e.DiffersFrom, e.Differences = builtIn, all
	}
	if e.run.Kind.InEnclosure() {
		e.Holes = each(e.run.Gaps(), func(g series.Gap) Hole { return Hole{Seconds(g.From), Seconds(g.To), g.What} })
	}
	for _, a := range e.masses.Adjustments {
		if g := a.Gas; g.SpanGas > 0 && g.FullScale > 0 {
			e.FIDFound = &AsFoundErrors{ZeroPct: float64(100 * g.Zero / g.FullScale), SpanPct: 100 * (g.Response() - 1)}
			e.FIDInSoftware = g.InSoftware
			break
		}
	}
}

func checkOf(c tp902.Check) Check {
	return Check{ID: RuleID(c.ID), Status: Status(c.Status), Value: c.Value, Limit: c.Limit.Value, Unit: c.Limit.Unit,
		Clause: c.Limit.Clause, Range: c.Range, Detail: c.Detail, Decides: c.Decides, Apart: c.Apart}
}

// reviews returns the latest review of each finding, and of each deviation that an engineer may accept.
func (src *source) reviews(checks tp902.Checks, findings finding.Findings) verdict.Reviews {
	all := verdict.Reviews{}
	add := func(id rule.ID) {
		if e := src.record.lastReview(RuleID(id)); e != nil {
			all[id] = verdict.Review{Upholds: e.Kind == EventUpheld, By: e.By, Reason: e.Text}
		}
	}
	for _, c := range checks.List {
		if c.Departs() && checkOf(c).Acceptable() {
			add(c.ID)
		}
	}
	for _, f := range findings.List {
		add(f.ID)
	}
	return all
}

func acceptanceOf(reviews verdict.Reviews, id rule.ID) *Acceptance {
	if review, ok := reviews[id]; ok {
		return &Acceptance{review.By, review.Reason}
	}
	return nil
}

func (e *evaluation) addChecks(checks tp902.Checks, reviews verdict.Reviews) {
	e.Checks = each(checks.List, func(c tp902.Check) Check {
		check := checkOf(c)
		check.Accepted = acceptanceOf(reviews, c.ID)
		return check
	})
	e.SystemChecks = each(checks.System, func(c tp902.SystemCheck) SystemCheck {
		check := SystemCheck{When: When(c.When), Status: Status(c.Status), Tries: c.Tries, Detail: c.Detail,
			RecoveryErrorPct: c.RecoveryErrorPct, LeakPctPerDay: c.LeakPctPerDay}
		if readings := e.record.Last(EventSystemCheck, string(c.When)).System; readings != nil {
			check.SystemReadings = *readings
		}
		return check
	})
	e.Proved = checks.System.Passed(input.BeforeTest)
}

// known is nil for a mass that could not be worked out.
func known(g unit.Grams) *Grams { return unit.Known(Grams(g)) }

// addMasses adds the figures of each kind of test.
func (e *evaluation) addMasses() {
	m := e.masses
	e.Equations, e.Partial = each(m.Equations, equationOf), m.Partial
	e.MassG, e.ReportedG = known(m.Main.Mass()), as[Grams](m.ReportedG)
	e.LimitG, e.Standard, e.Preparation = e.basis.LimitG, e.basis.Standard, e.basis.Preparation
	e.Outlook = ifAny(outlook.Of(e.run, m, e.findings.Uncertainty(m.SoFar)), func(o outlook.Outlook) Outlook {
		return Outlook{as[Grams](o.SoFarG), (*Estimate)(o.Projected), (*Estimate)(o.Retention), o.Warning}
	})
	switch e.Test {
	case Diurnal, DiurnalOnly, HotSoak:
		e.addEquipment()
	case Background:
		if m.Weighed {
			e.Uncertainty = e.uncertainty(m.Main)
			e.compareWithLimit(e.Uncertainty.ExpandedG)
		}
	case Retention:
		p := m.Propane
		e.InjectedG, e.RecoveredG, e.Uncertainty = known(p.Injected), known(p.Recovered), e.uncertainty(m.Main)
		e.RecoveryErrorPct, e.RetentionErrorPct = unit.Known(p.RecoveryErrorPct()), unit.Known(p.RetentionErrorPct())
	case Linearity:
		e.Linearity, e.LinearityErrorPct = each(m.Fitted, lineOf), e.Check(LinearityError).Value
		e.Ranges = each(m.Fitted, func(line mass.Line) int { return line.Range })
	}
}

// addEquipment adds the figures of a test of equipment: the hot soak, each day, and the reported mass.
func (e *evaluation) addEquipment() {
	m := e.masses
	e.EthanolFactor, e.WallDifferenceF = e.basis.EthanolFactor, e.run.WallDifference()
	e.HotSoakG, e.HotSoakUncertainty = known(m.HotSoak.Mass()), e.uncertainty(m.HotSoak)
	for _, day := range m.WholeDays {
		e.DaysG = append(e.DaysG, Grams(day.Mass()))
		e.DaysUncertaintyG = append(e.DaysUncertaintyG, e.uncertainty(day).ExpandedG)
	}
	e.noteEntries()
	if !m.Weighed {
		return
	}
	e.Uncertainty = e.uncertainty(m.Main)
	spread := e.Uncertainty.ExpandedG
	if e.Test == Diurnal && e.basis.HotSoakCounts {
		e.note("The reported mass includes the hot soak.")
		if e.HotSoakUncertainty != nil {
			spread += e.HotSoakUncertainty.ExpandedG // the same instruments: their errors add, and do not average out
		}
	}
	if e.ReportedG != nil {
		e.Stated = e.basis.state(*e.ReportedG)
		e.compareWithLimit(spread * Grams(e.EthanolFactor))
	}
}

// compareWithLimit stores spread as the reported mass's uncertainty, and adds a note if the limit lies within it.
func (e *evaluation) compareWithLimit(spread Grams) {
	e.ReportedUncertaintyG = unit.Known(spread)
	if e.LimitG != nil && !e.Partial && math.Abs(float64(*e.ReportedG-*e.LimitG)) <= float64(spread) {
		e.LimitInUncertainty = true
		e.note("The limit lies within the uncertainty of ± %.3f g. That does not change the verdict.", spread)
	}
}

func (e *evaluation) uncertainty(q mass.Equation) *Uncertainty {
	return ifAny(e.findings.Uncertainty(q), func(u mass.Uncertainty) Uncertainty {
		return Uncertainty{Grams(u.ExpandedG), u.K, each(u.Shares, func(s mass.Share) Share { return Share(s) })}
	})
}

func equationOf(q mass.Equation) Equation {
	reading := func(r input.Reading) Reading { return Reading{PPMC(r.HC), InHg(r.Pressure), Fahrenheit(r.Temp)} }
	return Equation{Name: q.Name, K: q.K, VolumeFt3: CubicFeet(q.VolumeFt3), Initial: reading(q.Initial), Final: reading(q.Final),
		OutG: Grams(q.OutG), InG: Grams(q.InG), From: Seconds(q.From), To: Seconds(q.To),
		SampleDrawG: Grams(q.SampleDrawG), AlcoholG: Grams(q.AlcoholG)}
}

func lineOf(l mass.Line) Line {
	point := func(p mass.LinePoint) LinePoint { return LinePoint{PPMC(p.Gas), PPMC(p.Reading), p.ErrorPct} }
	return Line{l.Range, PPMC(l.FullScale), l.Slope, PPMC(l.Intercept), each(l.Points, point)}
}

func (e *evaluation) addDecision(d verdict.Decision, reviews verdict.Reviews) {
	asID := func(id rule.ID) RuleID { return RuleID(id) }
	e.Validity, e.Verdict, e.OutOfLimit, e.NeedsReview = Validity(d.Validity), Verdict(d.Verdict), d.OutOfLimit, d.NeedsReview
	e.Accepted, e.Lost, e.Suspected = each(d.Accepted, asID), each(d.Lost, asID), d.Suspected
	e.Findings = each(d.Findings, func(f finding.Finding) Finding {
		return Finding{RuleID(f.ID), FindingStatus(f.Status), Grams(f.AtStakeG), f.Detail, f.RuledOut, acceptanceOf(reviews, f.ID)}
	})
	e.noteAcceptances()
	e.noteMissingSystemChecks()
	if h := d.HotSoak; h != nil && e.HotSoakG != nil {
		e.HotSoakApart = &HotSoakApart{Validity(h.Validity), *e.HotSoakG}
		if !h.Measured { // omit these grams, because a reader would trust any figure in a valid test
			e.HotSoakG, e.HotSoakUncertainty = nil, nil
		}
		e.note("The hot soak is %s (%s), so do not use its grams. It does not count toward the limit, and is "+
			"judged apart from the diurnal.", h.Validity, strings.Join(each(h.Missed, asString), ", "))
	}
	e.noteCircumstances()
	if e.Verdict == Fail && e.Test.TestsEquipment() && e.Stated == nil && roundingMatters(*e.ReportedG, *e.LimitG) {
		e.note("Rounded to the digits of the limit, this result would pass. It is compared unrounded.")
	}
}

func (e *evaluation) note(format string, args ...any) {
	e.Notes = append(e.Notes, fmt.Sprintf(format, args...))
}

// noteEntries notes each entry, or lack of one, that bears on the reported mass.
func (e *evaluation) noteEntries() {
	test := e.settings.Test
	e.Notes = append(e.Notes, e.basis.Notes...)
	if len(test.Repeats) > 0 {
		e.note("This run repeats the diurnal of %s, which was lost. The equipment stayed in the enclosure.",
			strings.Join(test.Repeats, ", and then of "))
	}
	if test.Equipment.VolumeFt3 == nil {
		e.note("No equipment volume was entered, so none is subtracted.")
	}
	if e.run.Journaled && e.settings.Enclosure.SampleDrawLPM == nil {
		e.note("The cell file does not state fid.sample_draw_lpm, so all of the FID's sample is taken to be returned.")
	}
	if len(test.Alcohol.PPMC) > 0 {
		e.note("Alcohol was measured: the FID's response to it is subtracted, " +
			"its carbon is added to the reported mass as hydrocarbon (Lab), and no ethanol factor applies.")
	} else if test.Fuel == "" && test.EthanolFactor == 0 {
		e.note("No fuel or ethanol factor was entered, so no factor is applied.")
	}
}

func (e *evaluation) noteMissingSystemChecks() {
	if e.Test.TestsEquipment() && !e.basis.SystemChecks && e.run.Journaled {
		e.note("No system checks were made, so only the cell's last retention check vouches for its sample line, span gas and seal.")
	}
}

// noteCircumstances adds the notes that hold for every kind of test.
func (e *evaluation) noteCircumstances() {
	s := &e.settings
	if s.Simulated {
		e.note("SIMULATED: this run measured a simulator and says nothing of any real equipment or cell.")
	}
	for _, due := range s.Standing {
		if due.State != Current && e.Test.TestsEquipment() {
			e.note("Started although the cell's %s. Reason given: %s", due, s.Test.Reason)
		}
	}
	outOfLimit := slices.ContainsFunc(e.Checks, func(c Check) bool { return c.Decides && c.Status == Failed })
	if e.Test == Retention && len(s.RestsOn) > 0 && outOfLimit {
		e.note("These tests were run since the last retention check that passed, and may be too low: %s.", strings.Join(s.RestsOn, ", "))
	}
	for i := range e.record.Events {
		e.noteEvent(&e.record.Events[i])
	}
	for _, id := range s.changedNumbers() {
		e.note("%s is %g (%s).", id, s.Procedure.Value(id), s.Procedure.Rule(id).Clause)
	}
}

func (e *evaluation) noteEvent(event *Event) {
	switch {
	case event.Kind == EventEnd && event.Text != "":
		e.note("The run was %s %s: %s", event.Name, e.run.When(unit.Seconds(event.At)), event.Text)
	case event.Kind == EventClock && event.Text != "":
		e.note("At %s: %s", e.run.When(unit.Seconds(event.At)), event.Text)
	case event.Kind == EventRepeat:
		e.note("The test went back %s, and did a part again: %s.", e.run.When(unit.Seconds(event.At)), event.Text)
	case event.Kind == EventMended:
		e.note("%s vouched for this record, which had a fault: %s. Reason: %s", event.By, event.Entry, event.Text)
	case event.Kind == EventCorrection:
		e.note("Corrected by %s: %s is %s. Reason: %s", event.By, event.Name, event.Entry, event.Text)
	}
}

func (e *evaluation) noteAcceptances() {
	for _, c := range e.Checks {
		if a := c.Accepted; a != nil {
			e.note("%s accepted a departure from the Lab rule %s: %s. Reason: %s", a.By, c.ID, c.Detail, a.Reason)
		}
	}
}

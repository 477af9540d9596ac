package mass

import (
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Masses are all the figures of one run. A mass that could not be worked out is NaN.
type Masses struct {
	series.Periods
	Basis procedure.Basis

	// Main is the mass that the test is about: its worst day, its hot soak, its background or its retained propane.
	Main, HotSoak Equation
	// Days has each whole day, and Equations every mass that could be worked out.
	Days, Equations []Equation
	// Measured has the same masses as Equations, with their traces. A retention check has none.
	Measured []Mass
	// Weighed is whether the test has come far enough for its masses to be judged. Partial marks one that ended early.
	Weighed, Partial bool
	// SoFar is the period that is under way, up to its latest row. It is in day SoFarDay of a diurnal.
	SoFar    Equation
	SoFarDay int
	// Day is the diurnal day whose end is furthest from its time, or the retention cycle.
	Day Period

	// ReportedG is what is compared with the limit. PassesUpTo is that limit, after any rounding of the result.
	ReportedG, PassesUpTo *unit.Grams
	Stated                *procedure.Stated

	Adjustments []Adjustment
	Proofs      []Proof
	Propane     Propane
	// Lines has each range of a linearity check, and Fitted those with enough points for a line.
	Lines, Fitted []Line
}

// Period is the time between two analyses, either of which may be still to come, and how long it should be.
type Period struct {
	Name     string
	From, To *record.Analysis
	Nominal  unit.Seconds
}

// solver fills in the masses of a run.
type solver struct {
	*series.Run
	Masses
}

// Of works out a run's masses, as far as it has come.
func Of(run *series.Run) *Masses {
	s := &solver{run, Masses{Basis: procedure.BasisOf(run.Settings.Test, run.Rules), Adjustments: adjustmentsOf(run.Record.Events),
		Main: noEquation(), HotSoak: noEquation(), SoFar: noEquation()}}
	s.PassesUpTo = s.Basis.LimitG
	switch run.Kind {
	case procedure.Diurnal, procedure.DiurnalOnly, procedure.HotSoak:
		s.measureEquipment()
	case procedure.Background:
		s.measureBackground()
	case procedure.Retention:
		s.measureRetention()
	case procedure.Linearity:
		s.fitLines()
	}
	return &s.Masses
}

// measure works out one mass, and lists it. It is NaN when a term is missing.
func (s *solver) measure(name string, sealed, from, to *record.Analysis) Equation {
	if sealed == nil || from == nil || to == nil {
		return noEquation()
	}
	q := Between(s.Run, sealed, from, to)
	q.Name = name
	if !unit.Finite(q.Mass()) {
		return q
	}
	s.Equations = append(s.Equations, q)
	if s.Kind != procedure.Retention {
		s.Measured = append(s.Measured, s.trace(q, sealed, from, to))
	}
	return q
}

// measureBackground is TP-902 5.2.1: what the empty enclosure gives off in four hours at 105 °F.
func (s *solver) measureBackground() {
	initial, final := s.Analysis(procedure.Initial), s.Analysis(procedure.Final)
	whole := s.SpanOf(initial, final)
	s.Periods = series.Periods{Whole: whole, Sealed: whole, Profiled: whole}
	if final != nil {
		s.Main = s.measure("background", initial, initial, final)
		s.Weighed, s.ReportedG = unit.Finite(s.Main.Mass()), unit.Known(s.Main.Mass())
		return
	}
	s.SoFar = s.measure("background, in part", initial, initial, s.LatestRow(procedure.PhaseBackground, initial))
	if s.State != record.Running && unit.Finite(s.SoFar.Mass()) {
		s.Main, s.Partial = s.SoFar, true
	}
}

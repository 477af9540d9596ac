package mass

import (
	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Masses are all the figures of one run. A mass that could not be worked out is NaN.
type Masses struct {
	series.Periods

	// Main is the mass that the test is about: its worst day, its hot soak, its background or its retained propane.
	Main, HotSoak Equation
	// WholeDays has each whole day, and Equations every mass that could be worked out.
	WholeDays, Equations []Equation
	// Measured has the same masses as Equations, with their traces. A retention check has none.
	Measured []Mass
	// Weighed is whether the test has come far enough for its masses to be judged. Partial marks one that ended early.
	Weighed, Partial bool
	// SoFar is the period that is under way, up to its latest row. It is in day SoFarDay of a diurnal.
	SoFar    Equation
	SoFarDay int
	// Day is the diurnal day whose end is furthest from its time, or the retention cycle.
	Day Period

	// ReportedG is what is compared with the limit.
	ReportedG *unit.Grams

	Adjustments []Adjustment
	Proofs      []Proof
	Propane     Propane
	// Lines has each range of a linearity check, and Fitted those with enough points for a line.
	Lines, Fitted []Line
}

// Period is the time between two analyses, either of which may be still to come, and how long it should be.
type Period struct {
	Name     string
	From, To *input.Analysis
	Nominal  unit.Seconds
}

// solver fills in the masses of a run.
type solver struct {
	*series.Run
	Masses
}

// Of works out a run's masses, as far as it has come.
func Of(run *series.Run) *Masses {
	s := &solver{run, Masses{Adjustments: adjustmentsOf(run.Events),
		Main: noEquation(), HotSoak: noEquation(), SoFar: noEquation()}}
	switch run.Kind {
	case input.Diurnal, input.DiurnalOnly, input.HotSoak:
		s.measureEquipment()
	case input.Background:
		s.measureBackground()
	case input.Retention:
		s.measureRetention()
	case input.Linearity:
		s.fitLines()
	}
	return &s.Masses
}

// measure works out one mass, and lists it. It is NaN when a term is missing.
func (s *solver) measure(name string, sealed, from, to *input.Analysis) Equation {
	if sealed == nil || from == nil || to == nil {
		return noEquation()
	}
	q := Between(s.Run, sealed, from, to)
	q.Name = name
	if !unit.Finite(q.Mass()) {
		return q
	}
	s.Equations = append(s.Equations, q)
	if s.Kind != input.Retention {
		s.Measured = append(s.Measured, s.trace(q, sealed, from, to))
	}
	return q
}

// measureBackground is TP-902 5.2.1: what the empty enclosure gives off in four hours at 105 °F.
func (s *solver) measureBackground() {
	initial, final := s.Analysis(input.Initial), s.Analysis(input.Final)
	whole := s.SpanOf(initial, final)
	s.Periods = series.Periods{Whole: whole, Sealed: whole, Profiled: whole}
	if final != nil {
		s.Main = s.measure("background", initial, initial, final)
		s.Weighed, s.ReportedG = unit.Finite(s.Main.Mass()), unit.Known(s.Main.Mass())
		return
	}
	s.SoFar = s.measure("background, in part", initial, initial, s.LatestRow(input.PhaseBackground, initial))
	if s.State != input.Running && unit.Finite(s.SoFar.Mass()) {
		s.Main, s.Partial = s.SoFar, true
	}
}

// Threshold is the limit that a mass is weighed against. Once there is a reported mass, it allows for its rounding.
func (m *Masses) Threshold(run *series.Run) *unit.Grams {
	if m.ReportedG != nil {
		return run.PassesUpTo
	}
	return run.LimitG
}

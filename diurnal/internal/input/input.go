// Package input is what the stages of an evaluation know of a run. Package diurnal makes it from a record, and
// explains the names that the two have in common.
package input

import (
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

// Kind is a kind of test.
type Kind string

// The values of Kind that the stages look for.
const (
	Diurnal     Kind = "diurnal"
	DiurnalOnly Kind = "diurnal-only"
	HotSoak     Kind = "hot-soak"
	Background  Kind = "background"
	Retention   Kind = "retention"
	Linearity   Kind = "linearity"
)

// HasDiurnal is true for the two kinds that measure a diurnal.
func (k Kind) HasDiurnal() bool { return k == Diurnal || k == DiurnalOnly }

// TestsEquipment is false for the calibrations of the cell itself.
func (k Kind) TestsEquipment() bool { return k.HasDiurnal() || k == HotSoak }

// InEnclosure is true for each kind that seals the enclosure.
func (k Kind) InEnclosure() bool { return k.TestsEquipment() || k == Background || k == Retention }

// State is how far a run has come.
type State string

// The values of State that the stages look for.
const (
	Running  State = "running"
	Finished State = "finished"
)

// Run is one run, finished or not.
type Run struct {
	Name     string
	Kind     Kind
	Days     int
	State    State
	Rules    rule.Set
	Rows     []Row
	Events   []Event
	Analyses []Analysis
	// Latest is the last moment that the record knows of.
	Latest unit.Seconds
	// Has says which channels were recorded.
	Has [channels]bool
	// Imported marks another logger's file. Journaled is a run whose journal has each step.
	Imported, Journaled bool
	// Damage and ClockProblem say what is wrong with the record itself.
	Damage       string
	ClockProblem *string
	// Locate is the date and time of a moment, or its row in a log, as an addition to a message.
	Locate func(unit.Seconds) string

	// The cell.
	Fixed, HasStops  bool
	Stop             func(Phase) Stop
	SampleDrawLPM    float64
	SampleDrawStated bool
	Accuracy         Accuracy
	// FailedCalibration names one that failed last time. The other two are what the cell's earlier runs found.
	FailedCalibration     string
	SpanJumpPct           float64
	WallDifferenceBeforeF *float64

	// The test.
	Target                                func(Phase, unit.Seconds) float64
	EquipmentFt3                          unit.CubicFeet
	IsRepeat, HotSoakCounts, SystemChecks bool
	EthanolFactor, AlcoholResponse        float64
	// LacksAlcohol lists the readings that need an entry of it.
	LacksAlcohol []string
	// InjectedG is the propane of a retention check, or NaN.
	InjectedG unit.Grams
	// LimitG is nil for a test that gets no verdict by its mass. PassesUpTo is that limit after rounding, and Passes
	// compares a reported mass with it. OutlookLimitG is the limit whatever the profile.
	LimitG, PassesUpTo, OutlookLimitG *unit.Grams
	Passes                            func(unit.Grams) bool
}

// Stop is where the latch was in a phase. KnownBy is empty if nothing showed it, and the stop is the one that was meant.
type Stop struct {
	TempF     float64
	VolumeFt3 unit.CubicFeet
	KnownBy   string
}

// Accuracy is the stated limits of error of the cell's instruments.
type Accuracy struct {
	FIDPct, FIDRangePct, SpanGasPct, VolumePct, TemperatureF, PressureInHg, FlowPct, LeakPctPerDay, BackgroundG float64
}

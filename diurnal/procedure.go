package diurnal

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

// RuleID names one number of the procedure. A check that compares a record with it has the same id.
type RuleID string

// The numbers of the procedure. procedures/tp-902.yaml gives each one's value and clause.
const (
	KGasoline     = RuleID(rule.KGasoline)
	KPropane      = RuleID(rule.KPropane)
	EthanolFactor = RuleID(rule.EthanolFactor)

	TemperatureMax  = RuleID(rule.TemperatureMax)
	TemperatureMean = RuleID(rule.TemperatureMean)
	WallAgreement   = RuleID(rule.WallAgreement)
	WallSensors     = RuleID(rule.WallSensors)
	Pressure        = RuleID(rule.Pressure)
	SurfaceMin      = RuleID(rule.SurfaceMin)
	RecordInterval  = RuleID(rule.RecordInterval)
	RecordHoles     = RuleID(rule.RecordHoles)
	StreamHoles     = RuleID(rule.StreamHoles)
	FirstReading    = RuleID(rule.FirstReading)
	DayLength       = RuleID(rule.DayLength)
	ZeroSpan        = RuleID(rule.ZeroSpan)
	Sealed          = RuleID(rule.Sealed)
	SuddenFall      = RuleID(rule.SuddenFall)
	Concentration   = RuleID(rule.Concentration)

	DoubtOfResult    = RuleID(rule.DoubtOfResult)
	DoubtOfLimit     = RuleID(rule.DoubtOfLimit)
	DoubtLeast       = RuleID(rule.DoubtLeast)
	FirstSpan        = RuleID(rule.FirstSpan)
	StuckSensor      = RuleID(rule.StuckSensor)
	SurfaceAgreement = RuleID(rule.SurfaceAgreement)
	Hunting          = RuleID(rule.Hunting)
	HuntingSwing     = RuleID(rule.HuntingSwing)

	FIDDrift       = RuleID(rule.FIDDrift)
	SystemRecovery = RuleID(rule.SystemRecovery)
	SystemLeak     = RuleID(rule.SystemLeak)

	FillPct        = RuleID(rule.FillPct)
	EngineRun      = RuleID(rule.EngineRun)
	EngineRunShort = RuleID(rule.EngineRunShort)
	EngineRunLong  = RuleID(rule.EngineRunLong)
	HotSoakReading = RuleID(rule.HotSoakReading)
	PurgeResidue   = RuleID(rule.PurgeResidue)
	SoakOverrun    = RuleID(rule.SoakOverrun)
	HotSoakDone    = RuleID(rule.HotSoakDone)
	Repeats        = RuleID(rule.Repeats)

	HotSoakSetPoint = RuleID(rule.HotSoakSetPoint)
	HotSoakTime     = RuleID(rule.HotSoakTime)
	HotSoakLength   = RuleID(rule.HotSoakLength)
	HotSoakSealing  = RuleID(rule.HotSoakSealing)
	HotSoakSettling = RuleID(rule.HotSoakSettling)
	HotSoakEarly    = RuleID(rule.HotSoakEarly)
	HotSoakMax      = RuleID(rule.HotSoakMax)
	HotSoakMean     = RuleID(rule.HotSoakMean)
	SoakLength      = RuleID(rule.SoakLength)
	SoakTemperature = RuleID(rule.SoakTemperature)
	SoakWaiver      = RuleID(rule.SoakWaiver)

	CheckSetPoint      = RuleID(rule.CheckSetPoint)
	BackgroundTime     = RuleID(rule.BackgroundTime)
	BackgroundLength   = RuleID(rule.BackgroundLength)
	BackgroundMixing   = RuleID(rule.BackgroundMixing)
	BackgroundMass     = RuleID(rule.BackgroundMass)
	SealingTemperature = RuleID(rule.SealingTemperature)
	PropaneMixing      = RuleID(rule.PropaneMixing)
	PropaneMass        = RuleID(rule.PropaneMass)
	PropaneMassMin     = RuleID(rule.PropaneMassMin)
	PropaneSmallMax    = RuleID(rule.PropaneSmallMax)
	PropaneSmallMin    = RuleID(rule.PropaneSmallMin)
	Rereads            = RuleID(rule.Rereads)
	CycleStart         = RuleID(rule.CycleStart)
	Recovery           = RuleID(rule.Recovery)
	RetentionStartHour = RuleID(rule.RetentionStartHour)
	RetentionLoss      = RuleID(rule.RetentionLoss)
	LinearityError     = RuleID(rule.LinearityError)
	LinearityPoints    = RuleID(rule.LinearityPoints)
)

// The ids of the checks that have no number.
const (
	AlcoholEntered = RuleID(rule.AlcoholEntered)
	LatchStopKnown = RuleID(rule.LatchStopKnown)
	MassSign       = RuleID(rule.MassSign)
	CellChecks     = RuleID(rule.CellChecks)
	Intact         = RuleID(rule.Intact)
	Clock          = RuleID(rule.Clock)
	Complete       = RuleID(rule.Complete)
)

// The ids of the findings that are not numbers of the procedure too.
const (
	TraceFall    = RuleID(rule.TraceFall)
	Leak         = RuleID(rule.Leak)
	EndReadings  = RuleID(rule.EndReadings)
	NoEmission   = RuleID(rule.NoEmission)
	AsFound      = RuleID(rule.AsFound)
	SensorOffset = RuleID(rule.SensorOffset)
	AirBalance   = RuleID(rule.AirBalance)
)

// RestingRate is a number that a procedure file may still set.
//
// Deprecated: no rule uses it.
const RestingRate RuleID = "resting_rate"

// Rule is one number of the procedure, with where it comes from. "Lab" marks our own default.
type Rule struct {
	Value  float64 `json:"value" yaml:"value"`
	Unit   string  `json:"unit" yaml:"unit"`
	Clause string  `json:"clause" yaml:"clause"`
}

// Procedure is the set of numbers that a run is held to. Each run file stores its own copy.
type Procedure struct {
	Edition string          `json:"edition"`
	Rules   map[RuleID]Rule `json:"rules"`
}

// No number of defaults may change: a stored procedure that lacks a number takes it from here.
var defaults = original.Numbers

// TP902 is the procedure as CARB first printed it, with 40 CFR part 86 where it is silent.
func TP902() Procedure { return Procedure{Edition: original.Title, Rules: maps.Clone(defaults)} }

const cellSetting = "cell setting; "

// Set replaces one number. The rule's clause then says so, wherever it is printed.
func (p Procedure) Set(id RuleID, value float64) error {
	number, ok := defaults[id]
	if !ok {
		var ids []string
		for _, id := range slices.Sorted(maps.Keys(defaults)) {
			ids = append(ids, string(id))
		}
		return &FieldError{string(id), "unknown number; expected one of " + strings.Join(ids, ", ")}
	}
	impossible := !unit.Finite(value) || value < 0 || (value == 0 && number.Value != 0)
	if impossible {
		return &FieldError{string(id), fmt.Sprintf("%g is impossible; expected a number above 0", value)}
	}
	if id == RecordInterval && (value > 30 || value != float64(int(value))) {
		return &FieldError{string(id), "expected whole seconds, 30 at most"}
	}
	if value != number.Value {
		number = Rule{value, number.Unit, fmt.Sprintf(cellSetting+"%s has %g", number.Clause, number.Value)}
	}
	p.Rules[id] = number
	return nil
}

// Rule looks a number up. One that a stored procedure lacks has TP-902's value.
func (p Procedure) Rule(id RuleID) Rule {
	if number, ok := p.Rules[id]; ok {
		return number
	}
	return defaults[id]
}

// Value is a rule's number, in the rule's own unit.
func (p Procedure) Value(id RuleID) float64 { return p.Rule(id).Value }

// Seconds is the number of a rule that is a length of time.
func (p Procedure) Seconds(id RuleID) Seconds { return Seconds(p.numbers().Seconds(rule.ID(id))) }

// numbers is the procedure as the stages read it.
func (p Procedure) numbers() rule.Set {
	return func(id rule.ID) rule.Rule { return rule.Rule(p.Rule(RuleID(id))) }
}

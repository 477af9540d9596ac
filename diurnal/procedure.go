package diurnal

import (
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// The types of internal/unit.
type (
	Fahrenheit = unit.Fahrenheit
	InHg       = unit.InHg
	CubicFeet  = unit.CubicFeet
	PPMC       = unit.PPMC
	Grams      = unit.Grams
	Seconds    = unit.Seconds
)

// The constants of internal/unit.
const (
	Minute = unit.Minute
	Hour   = unit.Hour
	Day    = unit.Day
)

// The types of internal/procedure.
type (
	Alcohol       = procedure.Alcohol
	Status        = procedure.Status
	Check         = procedure.Check
	Acceptance    = procedure.Acceptance
	Edition       = procedure.Edition
	HourlyProfile = procedure.HourlyProfile
	EnclosureKind = procedure.EnclosureKind
	Enclosure     = procedure.Enclosure
	LatchStop     = procedure.LatchStop
	FieldError    = procedure.FieldError
	RuleID        = procedure.RuleID
	Phase         = procedure.Phase
	ReadingName   = procedure.ReadingName
	Preparation   = procedure.Preparation
	Profile       = procedure.Profile
	ProfilePoint  = procedure.ProfilePoint
	ResultUnit    = procedure.ResultUnit
	Rounding      = procedure.Rounding
	Stated        = procedure.Stated
	Rule          = procedure.Rule
	Procedure     = procedure.Procedure
	Equipment     = procedure.Equipment
	LimitClass    = procedure.LimitClass
	Standard      = procedure.Standard
	Kind          = procedure.Kind
	Fuel          = procedure.Fuel
	PropaneSource = procedure.PropaneSource
	Test          = procedure.Test
)

// The constants of internal/procedure.
const (
	Passed             = procedure.Passed
	Failed             = procedure.Failed
	NotChecked         = procedure.NotChecked
	Variable           = procedure.Variable
	Fixed              = procedure.Fixed
	KGasoline          = procedure.KGasoline
	KPropane           = procedure.KPropane
	EthanolFactor      = procedure.EthanolFactor
	TemperatureMax     = procedure.TemperatureMax
	TemperatureMean    = procedure.TemperatureMean
	WallAgreement      = procedure.WallAgreement
	WallSensors        = procedure.WallSensors
	Pressure           = procedure.Pressure
	SurfaceMin         = procedure.SurfaceMin
	RecordInterval     = procedure.RecordInterval
	RecordHoles        = procedure.RecordHoles
	StreamHoles        = procedure.StreamHoles
	FirstReading       = procedure.FirstReading
	DayLength          = procedure.DayLength
	ZeroSpan           = procedure.ZeroSpan
	Sealed             = procedure.Sealed
	SuddenFall         = procedure.SuddenFall
	Concentration      = procedure.Concentration
	DoubtOfResult      = procedure.DoubtOfResult
	DoubtOfLimit       = procedure.DoubtOfLimit
	DoubtLeast         = procedure.DoubtLeast
	FirstSpan          = procedure.FirstSpan
	StuckSensor        = procedure.StuckSensor
	SurfaceAgreement   = procedure.SurfaceAgreement
	Hunting            = procedure.Hunting
	HuntingSwing       = procedure.HuntingSwing
	FIDDrift           = procedure.FIDDrift
	SystemRecovery     = procedure.SystemRecovery
	SystemLeak         = procedure.SystemLeak
	FillPct            = procedure.FillPct
	EngineRun          = procedure.EngineRun
	EngineRunShort     = procedure.EngineRunShort
	EngineRunLong      = procedure.EngineRunLong
	HotSoakReading     = procedure.HotSoakReading
	PurgeResidue       = procedure.PurgeResidue
	SoakOverrun        = procedure.SoakOverrun
	HotSoakDone        = procedure.HotSoakDone
	Repeats            = procedure.Repeats
	HotSoakSetPoint    = procedure.HotSoakSetPoint
	HotSoakTime        = procedure.HotSoakTime
	HotSoakLength      = procedure.HotSoakLength
	HotSoakSealing     = procedure.HotSoakSealing
	HotSoakSettling    = procedure.HotSoakSettling
	HotSoakEarly       = procedure.HotSoakEarly
	HotSoakMax         = procedure.HotSoakMax
	HotSoakMean        = procedure.HotSoakMean
	SoakLength         = procedure.SoakLength
	SoakTemperature    = procedure.SoakTemperature
	SoakWaiver         = procedure.SoakWaiver
	CheckSetPoint      = procedure.CheckSetPoint
	BackgroundTime     = procedure.BackgroundTime
	BackgroundLength   = procedure.BackgroundLength
	BackgroundMixing   = procedure.BackgroundMixing
	BackgroundMass     = procedure.BackgroundMass
	SealingTemperature = procedure.SealingTemperature
	PropaneMixing      = procedure.PropaneMixing
	PropaneMass        = procedure.PropaneMass
	PropaneMassMin     = procedure.PropaneMassMin
	PropaneSmallMax    = procedure.PropaneSmallMax
	PropaneSmallMin    = procedure.PropaneSmallMin
	Rereads            = procedure.Rereads
	CycleStart         = procedure.CycleStart
	Recovery           = procedure.Recovery
	RetentionStartHour = procedure.RetentionStartHour
	RetentionLoss      = procedure.RetentionLoss
	LinearityError     = procedure.LinearityError
	LinearityPoints    = procedure.LinearityPoints
	AlcoholEntered     = procedure.AlcoholEntered
	LatchStopKnown     = procedure.LatchStopKnown
	MassSign           = procedure.MassSign
	CellChecks         = procedure.CellChecks
	Intact             = procedure.Intact
	Clock              = procedure.Clock
	Complete           = procedure.Complete
	TraceFall          = procedure.TraceFall
	Leak               = procedure.Leak
	EndReadings        = procedure.EndReadings
	NoEmission         = procedure.NoEmission
	AsFound            = procedure.AsFound
	SensorOffset       = procedure.SensorOffset
	AirBalance         = procedure.AirBalance
	PhasePreheat       = procedure.PhasePreheat
	PhaseHotSoak       = procedure.PhaseHotSoak
	PhaseCooling       = procedure.PhaseCooling
	PhaseSoak          = procedure.PhaseSoak
	PhasePurge         = procedure.PhasePurge
	PhaseDiurnal       = procedure.PhaseDiurnal
	PhaseMixing        = procedure.PhaseMixing
	PhaseBackground    = procedure.PhaseBackground
	PhaseRecovery      = procedure.PhaseRecovery
	PhaseRetention     = procedure.PhaseRetention
	PhaseLinearity     = procedure.PhaseLinearity
	PhaseFinish        = procedure.PhaseFinish
	PhaseCheckBefore   = procedure.PhaseCheckBefore
	PhaseCheckAfter    = procedure.PhaseCheckAfter
	HotSoakInitial     = procedure.HotSoakInitial
	HotSoakFinal       = procedure.HotSoakFinal
	Initial            = procedure.Initial
	RecoveryReading    = procedure.RecoveryReading
	Reread             = procedure.Reread
	Final              = procedure.Final
	GramsADay          = procedure.GramsADay
	GramsAGallon       = procedure.GramsAGallon
	Unrounded          = procedure.Unrounded
	HalfEven           = procedure.HalfEven
	Diurnal            = procedure.Diurnal
	DiurnalOnly        = procedure.DiurnalOnly
	HotSoak            = procedure.HotSoak
	Background         = procedure.Background
	Retention          = procedure.Retention
	Linearity          = procedure.Linearity
	E0                 = procedure.E0
	E10                = procedure.E10
	Cylinder           = procedure.Cylinder
	Orifice            = procedure.Orifice
)

// The errors of internal/procedure.
var (
	ErrNoStandard      = procedure.ErrNoStandard
	ErrUnknownStandard = procedure.ErrUnknownStandard
)

// TP902 is the procedure as CARB first printed it, with 40 CFR part 86 where it is silent.
func TP902() Procedure { return procedure.TP902() }

// Editions lists the built-in procedures.
func Editions() []string { return procedure.Editions() }

// EditionText is the file of a built-in procedure, or nil.
func EditionText(name string) []byte { return procedure.EditionText(name) }

// NamedEdition returns a built-in procedure, which the caller may change.
func NamedEdition(name string) (*Edition, bool) { return procedure.NamedEdition(name) }

// NamedProfile returns "tp-902" (TP-902 Table 6-1, 65-105-65 °F) or "epa" (40 CFR 86, 72-96-72 °F).
func NamedProfile(name string) (Profile, bool) { return procedure.NamedProfile(name) }

// Kinds lists every kind of test.
func Kinds() []Kind { return procedure.Kinds() }

// DayReading names the reading that ends day n, counted from 1, and opens the next.
func DayReading(n int) ReadingName { return procedure.DayReading(n) }

// Round rounds to some decimals by [HalfEven].
func Round(v float64, decimals int) float64 { return procedure.Round(v, decimals) }

// CheckText refuses text that could not be shown as it was typed: too long, not UTF-8, or with control characters.
func CheckText(field, text string) error { return procedure.CheckText(field, text) }

// QueryReason questions a reason that would tell an auditor nothing.
func QueryReason(field, reason string, needed bool) []FieldError {
	return procedure.QueryReason(field, reason, needed)
}

// QueryPropane questions a mass that would fail the check that it is injected for.
func QueryPropane(field string, g Grams, p Procedure) []FieldError {
	return procedure.QueryPropane(field, g, p)
}

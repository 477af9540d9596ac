package diurnal

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// RuleID names one number of the procedure. A check that holds a record against it has the same id.
type RuleID string

// The numbers of the procedure. procedures/tp-902.yaml gives each one's value and clause.
const (
	KGasoline     RuleID = "k_gasoline"
	KPropane      RuleID = "k_propane"
	EthanolFactor RuleID = "ethanol_factor"

	TemperatureMax  RuleID = "temperature_max"
	TemperatureMean RuleID = "temperature_mean"
	WallAgreement   RuleID = "wall_agreement"
	WallSensors     RuleID = "wall_sensors"
	Pressure        RuleID = "pressure"
	SurfaceMin      RuleID = "surface_min"
	RecordInterval  RuleID = "record_interval"
	RecordHoles     RuleID = "record_holes"
	StreamHoles     RuleID = "stream_holes"
	FirstReading    RuleID = "first_reading"
	DayLength       RuleID = "day_length"
	ZeroSpan        RuleID = "zero_span"
	Sealed          RuleID = "sealed"
	SuddenFall      RuleID = "sudden_fall"
	Concentration   RuleID = "concentration_max"

	DoubtOfResult    RuleID = "doubt_of_result"
	DoubtOfLimit     RuleID = "doubt_of_limit"
	DoubtLeast       RuleID = "doubt_least"
	FirstSpan        RuleID = "first_span"
	RestingRate      RuleID = "resting_rate"
	StuckSensor      RuleID = "stuck_sensor"
	SurfaceAgreement RuleID = "surface_agreement"
	Hunting          RuleID = "hunting"
	HuntingSwing     RuleID = "hunting_swing"

	FIDDrift       RuleID = "fid_drift"
	SystemRecovery RuleID = "system_recovery"
	SystemLeak     RuleID = "system_leak"
	leakPressure   RuleID = "leak_pressure"
	clearOfNoise   RuleID = "clear_of_noise"
	leastStep      RuleID = "least_step"
	leastEmission  RuleID = "least_emission"
	ordinaryDrift  RuleID = "ordinary_drift"
	flatTime       RuleID = "flat_time"
	flatBarometer  RuleID = "flat_barometer"
	wallShift      RuleID = "wall_shift"

	FillPct        RuleID = "fill_pct"
	EngineRun      RuleID = "engine_run"
	EngineRunShort RuleID = "engine_run_short"
	EngineRunLong  RuleID = "engine_run_long"
	HotSoakReading RuleID = "hot_soak_first_reading"
	PurgeResidue   RuleID = "purge_residue"
	SoakOverrun    RuleID = "soak_overrun"
	HotSoakDone    RuleID = "hot_soak_done"
	Repeats        RuleID = "repeats"

	HotSoakSetPoint RuleID = "hot_soak_set_point"
	HotSoakTime     RuleID = "hot_soak_time"
	HotSoakLength   RuleID = "hot_soak_length"
	HotSoakSealing  RuleID = "hot_soak_sealing"
	HotSoakSettling RuleID = "hot_soak_settling"
	HotSoakEarly    RuleID = "hot_soak_temperature_early"
	HotSoakMax      RuleID = "hot_soak_temperature_max"
	HotSoakMean     RuleID = "hot_soak_temperature_mean"
	SoakLength      RuleID = "soak_length"
	SoakTemperature RuleID = "soak_temperature"
	SoakWaiver      RuleID = "soak_waiver"

	CheckSetPoint      RuleID = "check_set_point"
	BackgroundTime     RuleID = "background_time"
	BackgroundLength   RuleID = "background_length"
	BackgroundMixing   RuleID = "background_mixing"
	BackgroundMass     RuleID = "background"
	SealingTemperature RuleID = "sealing_temperature"
	PropaneMixing      RuleID = "propane_mixing"
	PropaneMass        RuleID = "propane_mass"
	PropaneMassMin     RuleID = "propane_mass_min"
	PropaneSmallMax    RuleID = "propane_small_max"
	PropaneSmallMin    RuleID = "propane_small_min"
	Rereads            RuleID = "rereads"
	CycleStart         RuleID = "cycle_start"
	Recovery           RuleID = "recovery"
	RetentionStartHour RuleID = "retention_start_hour"
	RetentionLoss      RuleID = "retention"
	LinearityError     RuleID = "linearity"
	LinearityPoints    RuleID = "linearity_points"
)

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

// No number of tp902 may change: a stored procedure that lacks a number takes it from here.
var tp902 = original.Numbers

// TP902 is the procedure as CARB first printed it, with 40 CFR part 86 where it is silent.
func TP902() Procedure { return Procedure{Edition: original.Title, Rules: maps.Clone(tp902)} }

const cellSetting = "cell setting; "

// Set replaces one number. The rule's clause then says so, wherever it is printed.
func (p Procedure) Set(id RuleID, value float64) error {
	rule, ok := tp902[id]
	if !ok {
		var ids []string
		for _, id := range slices.Sorted(maps.Keys(tp902)) {
			ids = append(ids, string(id))
		}
		return &FieldError{string(id), "unknown number; expected one of " + strings.Join(ids, ", ")}
	}
	impossible := !finite(value) || value < 0 || (value == 0 && rule.Value != 0)
	if impossible {
		return &FieldError{string(id), fmt.Sprintf("%g is impossible; expected a number above 0", value)}
	}
	if id == RecordInterval && (value > 30 || value != float64(int(value))) {
		return &FieldError{string(id), "expected whole seconds, 30 at most"}
	}
	if value != rule.Value {
		rule = Rule{value, rule.Unit, fmt.Sprintf(cellSetting+"%s has %g", rule.Clause, rule.Value)}
	}
	p.Rules[id] = rule
	return nil
}

// Rule looks a number up. One that a stored procedure lacks has TP-902's value.
func (p Procedure) Rule(id RuleID) Rule {
	if rule, ok := p.Rules[id]; ok {
		return rule
	}
	return tp902[id]
}

// Value is a rule's number, in the rule's own unit.
func (p Procedure) Value(id RuleID) float64 { return p.Rule(id).Value }

// Seconds is the number of a rule that is a length of time.
func (p Procedure) Seconds(id RuleID) Seconds { return Seconds(p.Value(id)) * p.Rule(id).timeUnit() }

func (r Rule) timeUnit() Seconds {
	switch r.Unit {
	case "h":
		return Hour
	case "min":
		return Minute
	}
	return 1
}

// Package rule names the numbers of the procedure, and the checks and findings. The numbers themselves are in
// diurnal/procedures/tp-902.yaml.
package rule

// ID names one number of the procedure. A check that compares a record with it has the same id.
type ID string

// The numbers of the procedure. A procedure file gives each one's value and clause.
const (
	KGasoline     ID = "k_gasoline"
	KPropane      ID = "k_propane"
	EthanolFactor ID = "ethanol_factor"

	TemperatureMax  ID = "temperature_max"
	TemperatureMean ID = "temperature_mean"
	WallAgreement   ID = "wall_agreement"
	WallSensors     ID = "wall_sensors"
	Pressure        ID = "pressure"
	SurfaceMin      ID = "surface_min"
	RecordInterval  ID = "record_interval"
	RecordHoles     ID = "record_holes"
	StreamHoles     ID = "stream_holes"
	FirstReading    ID = "first_reading"
	DayLength       ID = "day_length"
	ZeroSpan        ID = "zero_span"
	Sealed          ID = "sealed"
	SuddenFall      ID = "sudden_fall"
	Concentration   ID = "concentration_max"

	DoubtOfResult    ID = "doubt_of_result"
	DoubtOfLimit     ID = "doubt_of_limit"
	DoubtLeast       ID = "doubt_least"
	FirstSpan        ID = "first_span"
	StuckSensor      ID = "stuck_sensor"
	SurfaceAgreement ID = "surface_agreement"
	Hunting          ID = "hunting"
	HuntingSwing     ID = "hunting_swing"

	FIDDrift       ID = "fid_drift"
	SystemRecovery ID = "system_recovery"
	SystemLeak     ID = "system_leak"
	LeakPressure   ID = "leak_pressure"
	ClearOfNoise   ID = "clear_of_noise"
	LeastStep      ID = "least_step"
	LeastEmission  ID = "least_emission"
	OrdinaryDrift  ID = "ordinary_drift"
	FlatTime       ID = "flat_time"
	FlatBarometer  ID = "flat_barometer"
	WallShift      ID = "wall_shift"

	FillPct        ID = "fill_pct"
	EngineRun      ID = "engine_run"
	EngineRunShort ID = "engine_run_short"
	EngineRunLong  ID = "engine_run_long"
	HotSoakReading ID = "hot_soak_first_reading"
	PurgeResidue   ID = "purge_residue"
	SoakOverrun    ID = "soak_overrun"
	HotSoakDone    ID = "hot_soak_done"
	Repeats        ID = "repeats"

	HotSoakSetPoint ID = "hot_soak_set_point"
	HotSoakTime     ID = "hot_soak_time"
	HotSoakLength   ID = "hot_soak_length"
	HotSoakSealing  ID = "hot_soak_sealing"
	HotSoakSettling ID = "hot_soak_settling"
	HotSoakEarly    ID = "hot_soak_temperature_early"
	HotSoakMax      ID = "hot_soak_temperature_max"
	HotSoakMean     ID = "hot_soak_temperature_mean"
	SoakLength      ID = "soak_length"
	SoakTemperature ID = "soak_temperature"
	SoakWaiver      ID = "soak_waiver"

	CheckSetPoint      ID = "check_set_point"
	BackgroundTime     ID = "background_time"
	BackgroundLength   ID = "background_length"
	BackgroundMixing   ID = "background_mixing"
	BackgroundMass     ID = "background"
	SealingTemperature ID = "sealing_temperature"
	PropaneMixing      ID = "propane_mixing"
	PropaneMass        ID = "propane_mass"
	PropaneMassMin     ID = "propane_mass_min"
	PropaneSmallMax    ID = "propane_small_max"
	PropaneSmallMin    ID = "propane_small_min"
	Rereads            ID = "rereads"
	CycleStart         ID = "cycle_start"
	Recovery           ID = "recovery"
	RetentionStartHour ID = "retention_start_hour"
	RetentionLoss      ID = "retention"
	LinearityError     ID = "linearity"
	LinearityPoints    ID = "linearity_points"
)

// The ids of the checks that have no number.
const (
	AlcoholEntered ID = "alcohol_entered"
	LatchStopKnown ID = "latch_stop"
	MassSign       ID = "mass_not_negative"
	CellChecks     ID = "cell_checks"
	Intact         ID = "record_intact"
	Clock          ID = "clock"
	Complete       ID = "complete"
)

// The ids of the findings that are not numbers of the procedure too.
const (
	TraceFall    ID = "trace_fall"
	Leak         ID = "leak"
	EndReadings  ID = "end_readings"
	NoEmission   ID = "no_emission"
	AsFound      ID = "as_found"
	SensorOffset ID = "sensor_offset"
	AirBalance   ID = "air_balance"
)

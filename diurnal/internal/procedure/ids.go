package procedure

// RuleID names one number of the procedure. A check that compares a record with it has the same id.
type RuleID string

// The numbers of the procedure. editions/tp-902.yaml gives each one's value and clause.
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
	StuckSensor      RuleID = "stuck_sensor"
	SurfaceAgreement RuleID = "surface_agreement"
	Hunting          RuleID = "hunting"
	HuntingSwing     RuleID = "hunting_swing"

	FIDDrift       RuleID = "fid_drift"
	SystemRecovery RuleID = "system_recovery"
	SystemLeak     RuleID = "system_leak"
	LeakPressure   RuleID = "leak_pressure"
	ClearOfNoise   RuleID = "clear_of_noise"
	LeastStep      RuleID = "least_step"
	LeastEmission  RuleID = "least_emission"
	OrdinaryDrift  RuleID = "ordinary_drift"
	FlatTime       RuleID = "flat_time"
	FlatBarometer  RuleID = "flat_barometer"
	WallShift      RuleID = "wall_shift"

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

// The ids of the checks that have no number.
const (
	AlcoholEntered RuleID = "alcohol_entered"
	LatchStopKnown RuleID = "latch_stop"
	MassSign       RuleID = "mass_not_negative"
	CellChecks     RuleID = "cell_checks"
	Intact         RuleID = "record_intact"
	Clock          RuleID = "clock"
	Complete       RuleID = "complete"
)

// The ids of the findings that are not numbers of the procedure too.
const (
	TraceFall    RuleID = "trace_fall"
	Leak         RuleID = "leak"
	EndReadings  RuleID = "end_readings"
	NoEmission   RuleID = "no_emission"
	AsFound      RuleID = "as_found"
	SensorOffset RuleID = "sensor_offset"
	AirBalance   RuleID = "air_balance"
)

// Package simulators is a physical model of a SHED cell, with devices that answer on ptys and loopback TCP.
//
// It imports nothing else of the project and works in SI units from moles and the gas law, so a mistake in a
// codec or in the regulation's equation cannot cancel itself out.
package simulators

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Scenario is what the simulated cell is like, and what goes wrong in it.
type Scenario struct {
	// Enclosure is "variable" or "fixed". Empty takes the cell file's.
	Enclosure string `yaml:"enclosure"`
	// EmissionGPerDay is about what the equipment gives off over one 65-105-65 °F cycle.
	EmissionGPerDay float64 `yaml:"emission_g_per_day"`
	Unit            Unit    `yaml:"unit"`
	// LeakPctPerDay is the share of the enclosure's air that is exchanged with the room, while the two are at one
	// pressure. Any difference drives more air through the same leaks.
	LeakPctPerDay float64 `yaml:"leak_pct_per_day"`
	// BackgroundGPerH is what the walls give off at 105 °F.
	BackgroundGPerH float64 `yaml:"background_g_per_h"`
	LagMin          float64 `yaml:"lag_min"`
	// ControllerOffsetF is the controller's own sensor minus the enclosure temperature.
	ControllerOffsetF float64 `yaml:"controller_offset_f"`
	// BaroSwingInHg is how far the barometer moves in a day, from lowest to highest.
	BaroSwingInHg float64 `yaml:"baro_swing_inhg"`
	// FIDBendPct is how far the FID's response sags at the top of each range.
	FIDBendPct float64 `yaml:"fid_bend_pct"`
	// FIDT90S is the time that the FID and its sample line take to reach 90 % of a step. 0 is a very fast one.
	FIDT90S float64 `yaml:"fid_t90_s"`
	// FIDDelayS is the part of FIDT90S for which nothing shows, while the gas travels down the line.
	FIDDelayS float64 `yaml:"fid_delay_s"`
	// FIDNoisePct is the standard deviation of its signal, in percent of the range. 0 is the usual 0.02.
	FIDNoisePct float64 `yaml:"fid_noise_pct"`
	// The zero drift is in percent of the range, and the span drift in percent of the reading. Nil draws a random drift
	// within ±0.1 and ±0.3.
	FIDZeroDriftPctPerDay *float64 `yaml:"fid_zero_drift_pct_per_day"`
	FIDSpanDriftPctPerDay *float64 `yaml:"fid_span_drift_pct_per_day"`
	// FIDWanderPPMC is the standard deviation of a slow noise, which no averaging over minutes removes.
	FIDWanderPPMC float64 `yaml:"fid_wander_ppmc"`
	// FIDHangUpPct is the share of a step that arrives minutes late.
	FIDHangUpPct float64 `yaml:"fid_hang_up_pct"`
	// Resolution is the step of each role's reading, in its own unit.
	Resolution map[string]float64 `yaml:"resolution"`
	// DewPointF is that of the room. Water condenses on a heat exchanger that is colder. 0 is dry air.
	DewPointF float64 `yaml:"dew_point_f"`
	// OnOffF is how far on/off control swings the air to either side, every 27 minutes.
	OnOffF float64 `yaml:"on_off_f"`
	Traces Traces  `yaml:"traces"`
	// FIDStoreS is how long an AK analyzer takes over storing a zero or a span. 0 is the usual.
	FIDStoreS float64 `yaml:"fid_store_s"`
	// SampleDrawLPM is the sample that the FID takes and does not return, in liters a minute at 68 °F and 29.92 inHg.
	SampleDrawLPM float64 `yaml:"sample_draw_lpm"`
	// OutletSCFM is a fixed volume's steady outlet flow. 0 is a trickle.
	OutletSCFM float64 `yaml:"outlet_scfm"`
	// DeadTimeS lies between the controller's demand and the heat exchanger.
	DeadTimeS float64 `yaml:"dead_time_s"`
	// CoolingFactor and HeatingFactor are multiples of the usual power. 0 is the usual.
	CoolingFactor float64 `yaml:"cooling_factor"`
	HeatingFactor float64 `yaml:"heating_factor"`
	// LatchStopF, unless it is 0, is the stop that the latch always goes to: 65, 84 or 105.
	LatchStopF float64 `yaml:"latch_stop_f"`
	Errors     Errors  `yaml:"errors"`
	Faults     []Fault `yaml:"faults"`

	Miswired Miswiring `yaml:"miswired"`
}

// Errors are how far each instrument is from the truth.
type Errors struct {
	FIDPct       float64 `yaml:"fid_pct"`      // its response to the sample, against its response to span gas
	SpanGasPct   float64 `yaml:"span_gas_pct"` // the bottle, against its label
	VolumePct    float64 `yaml:"volume_pct"`   // the enclosure, against its stated volume
	TemperatureF float64 `yaml:"temperature_f"`
	PressureInHg float64 `yaml:"pressure_inhg"`
	// OutletFlowPct and InletFlowPct are those of a fixed volume's meters.
	OutletFlowPct float64 `yaml:"outlet_flow_pct"`
	InletFlowPct  float64 `yaml:"inlet_flow_pct"`
}

// DefaultScenario is a typical sound cell with a mower that passes.
func DefaultScenario() Scenario {
	return Scenario{EmissionGPerDay: 0.75, LeakPctPerDay: 0.5, BackgroundGPerH: 0.0002, LagMin: 6, ControllerOffsetF: 0.8,
		BaroSwingInHg: 0.1, FIDBendPct: 0.2, FIDT90S: 6, SampleDrawLPM: 0.02, OutletSCFM: 0.5, DeadTimeS: 15,
		CoolingFactor: 1, HeatingFactor: 1}
}

// settingError is a value that cannot be simulated. Path lets the reader of a file find its line.
type settingError struct {
	path    []string
	problem string
}

func (e *settingError) Error() string               { return strings.Join(e.path, ".") + ": " + e.problem }
func (e *settingError) Setting() ([]string, string) { return e.path, e.problem }

// Check refuses a scenario that cannot be simulated.
func (s *Scenario) Check() error {
	s.Enclosure = strings.ToLower(s.Enclosure)
	if s.Enclosure != "" && s.Enclosure != "variable" && s.Enclosure != "fixed" {
		return &settingError{[]string{"enclosure"}, fmt.Sprintf("%q is not known; expected variable or fixed", s.Enclosure)}
	}
	for _, n := range []struct {
		key              string
		value, low, high float64
	}{
		{"emission_g_per_day", s.EmissionGPerDay, 0, 5000}, {"leak_pct_per_day", s.LeakPctPerDay, 0, 1000},
		{"background_g_per_h", s.BackgroundGPerH, 0, 100}, {"lag_min", s.LagMin, 0.5, 120},
		{"controller_offset_f", s.ControllerOffsetF, -20, 20}, {"baro_swing_inhg", s.BaroSwingInHg, 0, 3},
		{"fid_bend_pct", s.FIDBendPct, -40, 40}, {"errors.fid_pct", s.Errors.FIDPct, -50, 50},
		{"errors.span_gas_pct", s.Errors.SpanGasPct, -15, 15}, {"errors.volume_pct", s.Errors.VolumePct, -98, 4000},
		{"errors.temperature_f", s.Errors.TemperatureF, -20, 20}, {"errors.pressure_inhg", s.Errors.PressureInHg, -12, 12},
		{"errors.outlet_flow_pct", s.Errors.OutletFlowPct, -50, 50},
		{"errors.inlet_flow_pct", s.Errors.InletFlowPct, -50, 50},
		{"fid_t90_s", s.FIDT90S, 0, 600}, {"sample_draw_lpm", s.SampleDrawLPM, 0, 20}, {"outlet_scfm", s.OutletSCFM, 0, 20},
		{"fid_delay_s", s.FIDDelayS, 0, 0.9 * s.FIDT90S}, {"fid_noise_pct", s.FIDNoisePct, 0, 20},
		{"fid_store_s", s.FIDStoreS, 0, 600}, {"fid_wander_ppmc", s.FIDWanderPPMC, 0, 100}, {"fid_hang_up_pct", s.FIDHangUpPct, 0, 50},
		{"fid_zero_drift_pct_per_day", orDefault(s.FIDZeroDriftPctPerDay, 0), -100, 100},
		{"fid_span_drift_pct_per_day", orDefault(s.FIDSpanDriftPctPerDay, 0), -100, 100},
		{"dew_point_f", s.DewPointF, 0, 74}, {"on_off_f", s.OnOffF, 0, 10},
		{"unit.vent_share", orDefault(s.Unit.VentShare, 0), 0, 1}, {"unit.fuel_lag_min", cmp.Or(s.Unit.FuelLagMin, 1), 1, 600},
		{"unit.vent_opens_psi", s.Unit.VentOpensPSI, 0, 20}, {"unit.vent_closes_psi", s.Unit.VentClosesPSI, 0, s.Unit.VentOpensPSI},
		{"unit.canister_g", s.Unit.CanisterG, 0, 1000}, {"unit.residue_g", s.Unit.ResidueG, 0, 1000},
		{"unit.residue_hours", cmp.Or(s.Unit.ResidueHours, 1), 0.1, 1000}, {"unit.hot_soak_g", orDefault(s.Unit.HotSoakG, 0), 0, 1000},
		{"unit.hot_soak_min", cmp.Or(s.Unit.HotSoakMin, 1), 0.5, 600}, {"unit.hot_soak_rise_min", s.Unit.HotSoakRiseMin, 0, 600},
		{"dead_time_s", s.DeadTimeS, 0, 3600}, {"cooling_factor", s.CoolingFactor, 0, 20},
		{"heating_factor", s.HeatingFactor, 0, 20},
	} {
		if !(n.value >= n.low && n.value <= n.high) {
			return &settingError{strings.Split(n.key, "."), fmt.Sprintf("%g is impossible; expected %g to %g", n.value, n.low, n.high)}
		}
	}
	if s.LatchStopF != 0 && !slices.Contains(stopsF[:], s.LatchStopF) {
		return &settingError{[]string{"latch_stop_f"}, fmt.Sprintf("%g is no stop; expected 65, 84 or 105", s.LatchStopF)}
	}
	for _, role := range slices.Sorted(maps.Keys(s.Resolution)) {
		if step := s.Resolution[role]; !slices.Contains(sensors[:], Signal(role)) || !(step >= 0 && step <= 1000) {
			return &settingError{[]string{"resolution", role}, fmt.Sprintf("expected a step from 0 to 1000, for one of %v", sensors)}
		}
	}
	for i := range s.Faults {
		if key, problem := s.Faults[i].check(); key != "" {
			return &settingError{[]string{"faults", strconv.Itoa(i), key}, problem}
		}
	}
	return nil
}

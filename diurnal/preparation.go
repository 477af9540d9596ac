package diurnal

import (
	"fmt"
	"math"
	"slices"
)

// Preparation is what was done to the equipment before it reached the enclosure. A fact that was not
// entered is nil, and its check is not made. These checks are reported beside the result and do not change it.
type Preparation struct {
	// Durability, TP-902 3.1.
	ValveCycles           *float64 `json:"valve_cycles,omitempty" yaml:"valve_cycles"`
	PressureCycles        *float64 `json:"pressure_cycles,omitempty" yaml:"pressure_cycles"`
	PressureHours         *float64 `json:"pressure_hours,omitempty" yaml:"pressure_hours"`
	PressureTempC         *float64 `json:"pressure_temp_c,omitempty" yaml:"pressure_temp_c"`
	SloshCycles           *float64 `json:"slosh_cycles,omitempty" yaml:"slosh_cycles"`
	SloshHz               *float64 `json:"slosh_hz,omitempty" yaml:"slosh_hz"`
	SloshMPerS2           *float64 `json:"slosh_m_s2,omitempty" yaml:"slosh_m_s2"`
	CanisterThermalCycles *float64 `json:"canister_thermal_cycles,omitempty" yaml:"canister_thermal_cycles"`
	CanisterShakeCycles   *float64 `json:"canister_vibration_cycles,omitempty" yaml:"canister_vibration_cycles"`

	// Preconditioning, 6.1.
	FirstRunMin     *float64 `json:"first_run_min,omitempty" yaml:"first_run_min"`
	SoakDays        *float64 `json:"soak_days,omitempty" yaml:"soak_days"`
	SoakTempC       *float64 `json:"soak_temp_c,omitempty" yaml:"soak_temp_c"`
	WallInches      *float64 `json:"wall_in,omitempty" yaml:"wall_in"`
	EquilibriumData bool     `json:"equilibrium_data,omitempty" yaml:"equilibrium_data"`

	// Refueling, 6.2. Drains is 1 for a tank that was drained first, and 0 for one that was not.
	Drains          *float64 `json:"drains,omitempty" yaml:"drains"`
	FillPct         *float64 `json:"fill_pct,omitempty" yaml:"fill_pct"`
	PurgeBedVolumes *float64 `json:"purge_bed_volumes,omitempty" yaml:"purge_bed_volumes"`
	EngineRunMin    *float64 `json:"engine_run_min,omitempty" yaml:"engine_run_min"`

	NoCanister     bool `json:"no_canister,omitempty" yaml:"no_canister"`
	NoTankPressure bool `json:"no_tank_pressure,omitempty" yaml:"no_tank_pressure"`
	NoValves       bool `json:"no_valves,omitempty" yaml:"no_valves"`
}

// requirement is one fact with the values that it may take.
type requirement struct {
	id        RuleID
	value     *float64
	low, high float64
	unit      string
	clause    string
	skip      bool
}

func (p *Preparation) requirements(rules Procedure) []requirement {
	open, fill := math.Inf(1), rules.Rule(FillPct)
	return []requirement{
		{"valve_cycles", p.ValveCycles, 5000, open, "cycles", "TP-902 3.1 (a)", p.NoValves},
		{"pressure_cycles", p.PressureCycles, 1000, open, "cycles", "TP-902 3.1 (b)", p.NoTankPressure},
		{"pressure_hours", p.PressureHours, 7, 9, "h", "TP-902 3.1 (b)", p.NoTankPressure},
		{"pressure_temp_c", p.PressureTempC, 46, 52, "degC", "TP-902 3.1 (b)", p.NoTankPressure},
		{"slosh_cycles", p.SloshCycles, 1e6, open, "cycles", "TP-902 3.1 (c)", false},
		{"slosh_hz", p.SloshHz, 1.75, 2.25, "Hz", "TP-902 3.1 (c)", false},
		{"slosh_m_s2", p.SloshMPerS2, 2.4, open, "m/s2", "TP-902 3.1 (c)", false},
		{"canister_thermal_cycles", p.CanisterThermalCycles, 100, open, "cycles", "TP-902 3.1 (d)", p.NoCanister},
		{"canister_vibration_cycles", p.CanisterShakeCycles, 1e7, open, "cycles", "TP-902 3.1 (d)", p.NoCanister},
		{"first_run_min", p.FirstRunMin, 4, 6, "min", "TP-902 6.1; ± 1 is Lab", false},
		{"soak_temp_c", p.SoakTempC, 20, 42, "degC", "TP-902 6.1", false},
		{"soak_days", p.SoakDays, p.daysNeeded(), open, "days", "TP-902 6.1", false},
		{"drains", p.Drains, 1, open, "times", "TP-902 6.2", p.Drains == nil},
		{FillPct, p.FillPct, fill.Value - 2, fill.Value + 2, "%", fill.Clause + "; ± 2 is Lab", false},
		{"purge_bed_volumes", p.PurgeBedVolumes, 380, 420, "bed volumes", "TP-902 6.2; ± 5 % is Lab", p.NoCanister},
		{"engine_run_min", p.EngineRunMin, 14, 16, "min", "TP-902 6.2; ± 1 is Lab", false},
	}
}

// daysNeeded is 140, less for thin walls soaked at 40 ± 2 °C, and none where data show equilibrium.
// For those thin walls 6.1 offers no such data in place of the 30 or 60 days.
func (p *Preparation) daysNeeded() float64 {
	accelerated := p.SoakTempC != nil && *p.SoakTempC >= 38 && *p.SoakTempC <= 42 && p.WallInches != nil
	switch {
	case accelerated && *p.WallInches <= 0.15:
		return 30
	case accelerated && *p.WallInches <= 0.2:
		return 60
	case p.EquilibriumData:
		return 0
	}
	return 140
}

func (p *Preparation) checks(rules Procedure, asked []RuleID) []Check {
	if p == nil {
		return nil
	}
	var all []Check
	for _, r := range p.requirements(rules) {
		if r.skip || (len(asked) > 0 && !slices.Contains(asked, r.id)) {
			continue
		}
		c := Check{ID: r.id, Status: Passed, Value: r.value, Limit: r.low, Unit: r.unit, Clause: r.clause,
			Range: fmt.Sprintf("%g to %g", r.low, r.high)}
		if math.IsInf(r.high, 1) {
			c.Range = fmt.Sprintf("at least %.10g", r.low)
		}
		if r.value == nil {
			c.Status, c.Detail = NotChecked, "not entered"
		} else if *r.value < r.low || *r.value > r.high {
			c.Status = Failed
		}
		all = append(all, c)
	}
	return all
}

func (p *Preparation) validate() error {
	if p == nil {
		return nil
	}
	for _, r := range append(p.requirements(TP902()), requirement{id: "wall_in", value: p.WallInches}) {
		if r.value != nil {
			if err := within(string(r.id), *r.value, 0, 1e9); err != nil {
				return err
			}
		}
	}
	return nil
}

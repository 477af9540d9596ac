// Package canister works out a carbon canister's working capacity, by TP-902 3.2 and its Attachment 1.
package canister

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal"
)

// Canister is the head of the data sheet.
type Canister struct {
	Manufacturer string  `json:"manufacturer,omitempty"`
	ID           string  `json:"id,omitempty"`
	TestedBy     string  `json:"tested_by,omitempty"`
	BedCC        float64 `json:"bed_cc"`
	// Stabilized carbon has been cycled with butane or gasoline vapor before.
	Stabilized bool    `json:"stabilized,omitempty"`
	TankL      float64 `json:"tank_l,omitempty"`
	// DeclaredG is the capacity that the applicant specifies for a pressurized tank. It replaces the standard.
	DeclaredG float64 `json:"declared_g,omitempty"`
	// BreakthroughG is the lower limit allowed for a canister that loses weight before 2.0 g.
	BreakthroughG float64 `json:"breakthrough_g,omitempty"`
	// LoadGPerH and PurgeLPM are the manufacturer's maximum rates, which 3.2 (b) allows in place of the attachment's.
	LoadGPerH float64 `json:"load_g_per_h,omitempty"`
	PurgeLPM  float64 `json:"purge_lpm,omitempty"`
}

// Cycle is one purge and the load that follows it. A value that the sheet lacks is nil.
type Cycle struct {
	PurgeS        *float64 `json:"purge_s,omitempty"`
	PurgeLPM      *float64 `json:"purge_lpm,omitempty"`
	PurgeInitialG *float64 `json:"purge_initial_g,omitempty"`
	PurgeFinalG   *float64 `json:"purge_final_g,omitempty"`
	LoadS         *float64 `json:"load_s,omitempty"`
	ButaneGPerH   *float64 `json:"butane_g_per_h,omitempty"`
	BreakthroughG *float64 `json:"breakthrough_g,omitempty"`
	LoadInitialG  float64  `json:"load_initial_g"`
	LoadFinalG    float64  `json:"load_final_g"`
}

func (c Cycle) gain() float64 { return c.LoadFinalG - c.LoadInitialG }

// Result is a filled-in data sheet.
type Result struct {
	Canister Canister         `json:"canister"`
	Validity diurnal.Validity `json:"validity"`
	Verdict  diurnal.Verdict  `json:"verdict"`
	// CapacityG is the mean gain of the last two loads, in grams of butane.
	CapacityG *float64        `json:"working_capacity_g,omitempty"`
	RequiredG *float64        `json:"required_g,omitempty"`
	GPerL     *float64        `json:"g_per_l,omitempty"`
	Checks    []diurnal.Check `json:"checks"`
	Cycles    []Cycle         `json:"cycles"`
}

const (
	standardBreakthroughG = 2.0
	largeTankL            = 3.78
)

func (c Canister) check() error {
	for _, n := range []struct {
		field            string
		value, low, high float64
	}{{"bed_cc", c.BedCC, 1, 20000}, {"tank_l", c.TankL, 0, 1000}, {"declared_g", c.DeclaredG, 0, 2000},
		{"breakthrough_g", c.BreakthroughG, 0, standardBreakthroughG},
		{"load_g_per_h", c.LoadGPerH, 0, 1000}, {"purge_lpm", c.PurgeLPM, 0, 1000}} {
		if !(n.value >= n.low && n.value <= n.high) {
			return &diurnal.FieldError{Field: n.field, Problem: fmt.Sprintf("%g is impossible; expected %g to %g", n.value, n.low, n.high)}
		}
	}
	return cmp.Or(diurnal.CheckText("manufacturer", c.Manufacturer), diurnal.CheckText("id", c.ID),
		diurnal.CheckText("tested_by", c.TestedBy))
}

// loadRate is Attachment 1's table, in grams of butane an hour. Its classes overlap at 249 cc, which is taken as medium.
func (c Canister) loadRate() float64 {
	switch {
	case c.LoadGPerH > 0:
		return c.LoadGPerH
	case c.BedCC < 100:
		return 5
	case c.BedCC <= 249:
		return 10
	}
	return 15
}

// Evaluate works out the capacity. Only a valid sheet gets a verdict.
func Evaluate(c Canister, cycles []Cycle) (Result, error) {
	r := Result{Canister: c, Cycles: cycles, Validity: diurnal.Valid, Verdict: diurnal.NoVerdict}
	if err := c.check(); err != nil {
		return r, err
	}
	if n := len(cycles); n >= 2 {
		r.CapacityG = new((cycles[n-2].gain() + cycles[n-1].gain()) / 2)
	}
	switch {
	case c.DeclaredG > 0:
		r.RequiredG = &c.DeclaredG
	case c.TankL >= largeTankL:
		r.RequiredG = new(1.4 * c.TankL)
	case c.TankL > 0:
		r.RequiredG = new(1.0 * c.TankL)
	}
	if c.TankL > 0 && r.CapacityG != nil {
		r.GPerL = new(*r.CapacityG / c.TankL)
	}
	r.checkCycles()
	has := func(s diurnal.Status) bool {
		return slices.ContainsFunc(r.Checks, func(c diurnal.Check) bool { return c.Status == s })
	}
	switch {
	case has(diurnal.Failed):
		r.Validity = diurnal.Invalid
	case has(diurnal.NotChecked):
		r.Validity = diurnal.Unverified
	case r.RequiredG == nil:
	case *r.CapacityG >= *r.RequiredG-1e-9:
		r.Verdict = diurnal.Pass
	default:
		r.Verdict = diurnal.Fail
	}
	return r, nil
}

func orNaN(p *float64) float64 {
	if p == nil {
		return math.NaN()
	}
	return *p
}

func (r *Result) checkCycles() {
	c, n := r.Canister, float64(len(r.Cycles))
	count := diurnal.Check{ID: "cycles", Status: diurnal.Passed, Value: &n, Limit: 10, Unit: "cycles", Clause: "TP-902 Att. 1, 6.1"}
	if c.Stabilized {
		count.Limit = 3
	}
	count.Range = fmt.Sprint("at least ", count.Limit)
	if n < count.Limit {
		count.Status = diurnal.Failed
		count.Detail = "new carbon needs ten cycles, and carbon that was stabilized before (--stabilized) needs three"
	}
	r.Checks = append(r.Checks, count)
	r.checkNear("purge_volume", 400, 5, "bed volumes", "6.2", 0, func(y Cycle) float64 {
		return orNaN(y.PurgeLPM) * orNaN(y.PurgeS) / 60 * 1000 / c.BedCC
	})
	minutes := 30.0
	if c.PurgeLPM > 0 {
		minutes = 400 * c.BedCC / 1000 / c.PurgeLPM
	}
	r.checkNear("purge_time", minutes, 10, "min", "6.2", 0, func(y Cycle) float64 { return orNaN(y.PurgeS) / 60 })
	r.checkNear("load_rate", c.loadRate(), 10, "g/h", "6.5", 0, func(y Cycle) float64 { return orNaN(y.ButaneGPerH) })
	r.checkNear("breakthrough", cmp.Or(c.BreakthroughG, standardBreakthroughG), 10, "g", "6.5", 0,
		func(y Cycle) float64 { return orNaN(y.BreakthroughG) })
	if r.CapacityG != nil {
		r.checkNear("repeatable", *r.CapacityG, 5, "g", "6.1", len(r.Cycles)-2, Cycle.gain)
	}
}

// checkNear checks that a quantity is within percent of its nominal value in every cycle, starting at index from.
// Attachment 1 gives no tolerances, so these are software limits.
func (r *Result) checkNear(id diurnal.RuleID, nominal, percent float64, unit, clause string, from int, quantity func(Cycle) float64) {
	c := diurnal.Check{ID: id, Status: diurnal.Passed, Limit: nominal, Range: fmt.Sprintf("%.4g ± %g %%", nominal, percent),
		Unit: unit, Clause: "TP-902 Att. 1, " + clause + "; ± is Lab"}
	for i := from; i < len(r.Cycles); i++ {
		switch v := quantity(r.Cycles[i]); {
		case math.IsNaN(v) && c.Status == diurnal.Passed:
			c.Status, c.Detail = diurnal.NotChecked, fmt.Sprintf("the sheet lacks it for cycle %d; "+
				"the checks read the columns purge_s, purge_lpm, butane_g_per_h and breakthrough_g", i+1)
		case math.IsNaN(v):
		case c.Value == nil || math.Abs(v-nominal) > math.Abs(*c.Value-nominal):
			c.Value = &v
			if math.Abs(v-nominal) > nominal*percent/100+1e-9 {
				c.Status, c.Detail = diurnal.Failed, fmt.Sprintf("cycle %d has %.4g %s", i+1, v, unit)
			}
		}
	}
	r.Checks = append(r.Checks, c)
}

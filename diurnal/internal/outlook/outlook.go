package outlook

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Outlook is where a running test is heading.
type Outlook struct {
	// SoFarG includes the ethanol factor, and the hot soak where that counts, so that it compares with the limit.
	SoFarG    *unit.Grams
	Projected *Estimate
	// Retention is the error expected after 24 hours, in percent; a loss is negative.
	Retention *Estimate
	Warning   string
}

// Estimate is a value with the range that it should fall in.
type Estimate struct {
	Value float64
	Low   float64
	High  float64
}

const (
	// Before this, a diurnal has given off too little to say anything of the rest.
	earliestProjection = 3 * unit.Hour
	earliestLeakRate   = 1 * unit.Hour
	// modelMargin widens a projection for equipment that follows neither model, as a share of what is still to come.
	modelMargin = 0.2
	// driftMargin is what an FID's drift may add to a projected retention error, in percentage points.
	driftMargin = 0.5
)

// Of is nil for a test that has ended, or has no grams yet. The uncertainty is that of the grams so far.
func Of(run *series.Run, masses *mass.Masses, uncertainty *mass.Uncertainty) *Outlook {
	switch {
	case run.State != input.Running:
		return nil
	case run.Kind == input.Retention:
		return projectLeak(run, masses.Propane)
	case !unit.Finite(masses.SoFar.Mass()):
		return nil
	case run.Kind == input.Background:
		return projectSteady(masses.SoFar, run.Rules.Seconds(rule.BackgroundTime), uncertainty.ExpandedG)
	}
	return projectDay(run, masses)
}

// projectDay scales the grams so far by two models that bracket real equipment: permeation, which doubles
// every 18 °F, and tank venting, which happens only while the air warms.
func projectDay(run *series.Run, masses *mass.Masses) *Outlook {
	factor, before := run.EthanolFactor, 0.0
	initial, final := run.Analysis(input.HotSoakInitial), run.Analysis(input.HotSoakFinal)
	if run.HotSoakCounts && initial != nil && final != nil {
		before = float64(mass.Between(run, initial, initial, final).Mass())
	}
	soFar, elapsed := float64(masses.SoFar.Mass()), masses.SoFar.To-masses.SoFar.From
	o := &Outlook{SoFarG: unit.Known(unit.Grams((before + soFar) * factor))}
	if elapsed < earliestProjection || soFar <= 0 || !unit.Finite(before) {
		return o
	}
	permeated, vented := progress(run, elapsed)
	if !(vented > 0) {
		vented = permeated
	}
	rest := func(done float64) float64 { return soFar/done - soFar }
	total := func(rest float64) float64 { return (before + soFar + rest) * factor }
	p := &Estimate{
		Value: total(rest((permeated + vented) / 2)),
		Low:   total(rest(max(permeated, vented)) * (1 - modelMargin)),
		High:  total(rest(min(permeated, vented)) * (1 + modelMargin)),
	}
	o.Projected = p
	if limit := run.OutlookLimitG; limit != nil && p.Low > float64(*limit) {
		o.Warning = fmt.Sprintf("day %d is heading for %.2f g (%.2f to %.2f), over the limit of %g g",
			masses.SoFarDay, p.Value, p.Low, p.High, *limit)
	}
	return o
}

// progress is the share of a day's permeation, and of its venting, that has happened by a moment.
func progress(run *series.Run, elapsed unit.Seconds) (permeated, vented float64) {
	const step = 5 * unit.Minute
	var permeation, venting float64
	tempF := func(t unit.Seconds) float64 { return run.Target(input.PhaseDiurnal, t) }
	for t := unit.Seconds(0); t < unit.Day; t += step {
		rate := math.Exp2(tempF(t) / 18)
		vent := math.Exp2(tempF(t)/36) * max(0, tempF(t+step)-tempF(t))
		done := float64(min(1, max(0, (elapsed-t)/step)))
		permeation, venting = permeation+rate, venting+vent
		permeated, vented = permeated+rate*done, vented+vent*done
	}
	return permeated / permeation, vented / venting
}

// projectSteady extends a constant rate, for a background check.
func projectSteady(q mass.Equation, whole unit.Seconds, uncertainty unit.Grams) *Outlook {
	o := &Outlook{SoFarG: unit.Known(q.Mass())}
	if elapsed := q.To - q.From; elapsed >= earliestLeakRate {
		scale := float64(whole / elapsed)
		value := float64(q.Mass()) * scale
		spread := float64(uncertainty)*scale + modelMargin*math.Abs(value-float64(q.Mass()))
		o.Projected = &Estimate{value, value - spread, value + spread}
	}
	return o
}

// projectLeak fits an exponential loss to the propane that each row accounts for.
func projectLeak(run *series.Run, propane mass.Propane) *Outlook {
	rows, background := run.Phase(input.PhaseRetention), run.Analysis(input.Initial)
	if background == nil || run.Analysis(input.Final) != nil || !(propane.Recovered > 0) {
		return nil
	}
	var fit series.Regression
	var latest unit.Grams
	var elapsed unit.Seconds
	for i := 0; i < len(rows); i += 1 + len(rows)/120 {
		a := run.AsAnalysis(&rows[i])
		if a == nil {
			continue
		}
		if left := mass.Between(run, background, background, a).Mass(); left > 0 {
			latest, elapsed = left, rows[i].Elapsed
			fit.Add(float64(elapsed/unit.Day), math.Log(float64(left/propane.Recovered)))
		}
	}
	if fit.N == 0 {
		return nil
	}
	o := &Outlook{SoFarG: &latest}
	if elapsed < earliestLeakRate || fit.N < 10 {
		return o
	}
	slope, intercept := fit.Line()
	value := 100 * math.Expm1(intercept+slope)
	spread := 100*4*fit.SlopeError() + driftMargin
	o.Retention = &Estimate{value, value - spread, value + spread}
	if limit := run.Rules.Value(rule.RetentionLoss); math.Abs(value)-spread > limit {
		const warning = "the check is heading for %+.1f %% in 24 hours (%+.1f to %+.1f), beyond the limit of %g %%"
		o.Warning = fmt.Sprintf(warning, value, value-spread, value+spread, limit)
	}
	return o
}

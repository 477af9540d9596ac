package outlook_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func estimates(t *testing.T, what string, got *d.Estimate, want d.Estimate, tolerance float64) {
	t.Helper()
	if got == nil {
		t.Fatalf("%s is missing", what)
	}
	ideal.Near(t, what, &got.Value, want.Value, tolerance)
	ideal.Near(t, what+", low", &got.Low, want.Low, tolerance)
	ideal.Near(t, what+", high", &got.High, want.High, tolerance)
}

func onProfile(points ...d.ProfilePoint) ideal.Edit {
	return ideal.Enter(func(t *d.Test) { t.Profile = d.Profile{Name: "test", Points: points} })
}

var steady = onProfile(d.ProfilePoint{Hour: 0, TempF: 65}, d.ProfilePoint{Hour: 24, TempF: 65})

// At a steady temperature nothing vents, and a quarter of the day gives a quarter of the mass. The range is
// ± 20 % of what is to come.
func TestASteadyDayIsProjectedInProportion(t *testing.T) {
	const soFar, hot = 1.08 * ideal.DiurnalG / 4, 1.08 * ideal.HotSoakG
	quarter := ideal.All(steady, ideal.RunningAt(ideal.DiurnalAt+6*d.Hour))
	want := d.Estimate{Value: 4 * soFar, Low: 3.4 * soFar, High: 4.6 * soFar}
	estimates(t, "the day", ideal.Evaluate(ideal.OneDay(), quarter).Outlook.Projected, want, 1e-9)

	later := ideal.Evaluate(ideal.OneDay(), steady, ideal.RunningAt(ideal.DiurnalAt+6*d.Hour+144*d.Minute)).Outlook.Projected
	ideal.Near(t, "at 8:24", &later.Value, 4*soFar, 1e-9)

	with := ideal.Evaluate(ideal.OneDay(), quarter, ideal.CountHotSoak).Outlook
	ideal.Near(t, "so far", with.SoFarG, soFar+hot, 1e-9)
	want = d.Estimate{Value: want.Value + hot, Low: want.Low + hot, High: want.High + hot}
	estimates(t, "with the hot soak", with.Projected, want, 1e-9)

	for limit, warns := range map[d.Grams]bool{3.39 * soFar: true, 3.41 * soFar: false} {
		warning := ideal.Evaluate(ideal.OneDay(), quarter, ideal.LimitOf(limit)).Outlook.Warning
		if strings.HasPrefix(warning, "day 1 is heading for 0.87 g (0.74 to 1.00)") != warns {
			t.Errorf("against %g g: %q", limit, warning)
		}
	}
}

// The air warms by 36 °F in 12 hours, and cools again. By hour 6 it has warmed by 18.
// Permeation goes as 2^(T/18): (2 − 1)/(4 − 1) of the warming half, so a sixth of the day.
// Venting goes as 2^(T/36), while it warms: (√2 − 1)/(2 − 1).
func TestAProjectionLiesBetweenPermeationAndVenting(t *testing.T) {
	peaked := onProfile(
		d.ProfilePoint{Hour: 0, TempF: 65}, d.ProfilePoint{Hour: 12, TempF: 101}, d.ProfilePoint{Hour: 24, TempF: 65})
	const soFar, permeated, vented = 1.08 * ideal.DiurnalG / 4, 1.0 / 6, math.Sqrt2 - 1
	want := d.Estimate{
		Value: soFar / ((permeated + vented) / 2),
		Low:   soFar + 0.8*(soFar/vented-soFar),
		High:  soFar + 1.2*(soFar/permeated-soFar),
	}
	got := ideal.Evaluate(ideal.OneDay(), peaked, ideal.RunningAt(ideal.DiurnalAt+6*d.Hour)).Outlook.Projected
	estimates(t, "the day", got, want, 0.01) // the models are summed in steps of five minutes
}

func TestNothingIsProjectedTooSoonOrTooLate(t *testing.T) {
	const third, first = ideal.DiurnalAt + 3*d.Hour, ideal.CycleAt + d.Hour
	keep := func(rows int) ideal.Edit { // of the cycle, the last of them at 1 hour
		return ideal.All(ideal.RunningAt(first), ideal.Drop(ideal.CycleAt, first-30*d.Seconds(rows)))
	}
	for i, c := range []struct {
		record          func() ideal.Record
		edit            ideal.Edit
		soFar, projects bool
	}{
		{ideal.OneDay, ideal.RunningAt(third - 30), true, false},
		{ideal.OneDay, ideal.RunningAt(third), true, true},
		{ideal.OneDay, ideal.All(ideal.RunningAt(third), ideal.Change(0, third, ideal.To(2), d.HC)), true, false},
		{ideal.OneDay, ideal.EndAt(third, d.Aborted), false, false},
		{ideal.Background, ideal.RunningAt(ideal.FirstReadAt + d.Hour - 30), true, false},
		{ideal.Background, ideal.RunningAt(ideal.FirstReadAt + d.Hour), true, true},
		{ideal.Background, ideal.EndAt(9000, d.Aborted), false, false},
		{ideal.Retention, ideal.RunningAt(1100), false, false},
		{ideal.Retention, ideal.RunningAt(first - 30), true, false},
		{ideal.Retention, keep(9), true, false},
		{ideal.Retention, keep(10), true, true},
		{ideal.Retention, ideal.All(keep(10), ideal.Change(first, first, ideal.To(2), d.HC)), true, false},
		{ideal.Retention, ideal.All(keep(10), ideal.Reads(d.RecoveryReading, 2)), false, false},
		{ideal.Retention, ideal.EndAt(9000, d.Aborted), false, false},
	} {
		o := ideal.Evaluate(c.record(), c.edit).Outlook
		if projects := o != nil && (o.Projected != nil || o.Retention != nil); (o != nil) != c.soFar ||
			projects != c.projects {
			t.Errorf("case %d: %+v", i, o)
		}
	}
}

// The range is the uncertainty of the hour's mass, scaled with it, and 20 % of what is to come.
func TestABackgroundIsProjectedAtASteadyRate(t *testing.T) {
	const g = ideal.BackgroundG
	spanGasAlone := func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{SpanGasPct: 1} }
	o := ideal.Evaluate(ideal.Background(), spanGasAlone, ideal.RunningAt(ideal.FirstReadAt+d.Hour)).Outlook
	spread := g*0.02/math.Sqrt(3) + 0.2*0.75*g
	ideal.Near(t, "so far", o.SoFarG, g/4, 1e-9)
	estimates(t, "four hours", o.Projected, d.Estimate{Value: g, Low: g - spread, High: g + spread}, 1e-9)
}

// leaks sets the cycle's rows to a share of the 145 ppmC that were recovered.
func leaks(share func(days float64) float64) ideal.Edit {
	return func(r ideal.Record) {
		hc := slices.Index(r.Settings.Channels, d.HC)
		for _, row := range r.Samples {
			if row.Phase == d.PhaseRetention {
				row.Values[hc] = d.Value(2 + 145*share(float64(row.Elapsed/d.Day)))
			}
		}
	}
}

// With no scatter the range is the allowance for drift, ± 0.5, so a warning takes 3.5 %.
func TestALeakIsProjectedToTheEndOfTheDay(t *testing.T) {
	for pct, warning := range map[float64]string{
		-3.4: "", -3.6: "-3.6 % in 24 hours (-4.1 to -3.1)", 3.6: "+3.6 % in 24 hours (+3.1 to +4.1)",
	} {
		// One percent is lost at once, and the rest at a steady rate.
		share := func(days float64) float64 { return 0.99 * math.Pow((1+pct/100)/0.99, days) }
		o := ideal.Evaluate(ideal.Retention(), ideal.RunningAt(ideal.CycleAt+2*d.Hour), leaks(share)).Outlook
		estimates(t, "retention", o.Retention, d.Estimate{Value: pct, Low: pct - 0.5, High: pct + 0.5}, 1e-4)
		ideal.Near(t, "so far", o.SoFarG, ideal.RecoveredG*share(1.0/12), 1e-9)
		if !strings.Contains(o.Warning, warning) || (warning == "") != (o.Warning == "") {
			t.Errorf("%g %%: %q", pct, o.Warning)
		}
	}
}

// Twelve rows an hour apart lie ± e off the line, in the pattern + − − + that leaves the line as it was. The slope's
// standard error is √(12 e²/10 ÷ Σ(x − x̄)²), where Σ(x − x̄)² is 143 hours². Four of them are added to the range.
func TestScatterWidensAProjectedLeak(t *testing.T) {
	const e = 0.001
	hourly := func(r ideal.Record) {
		r.Samples = slices.DeleteFunc(r.Samples, func(row d.Sample) bool { return int(row.Elapsed)%3600 != 0 })
	}
	scattered := leaks(func(days float64) float64 {
		return math.Exp(-0.01 - 0.02*days + e*[]float64{1, -1, -1, 1}[int(math.Round(24*days))%4])
	})
	got := ideal.Evaluate(ideal.Retention(), ideal.RunningAt(ideal.CycleAt+11*d.Hour), hourly, scattered).Outlook.Retention
	value, spread := 100*(math.Exp(-0.03)-1), 0.5+100*4*24*math.Sqrt(1.2*e*e/143)
	estimates(t, "retention", got, d.Estimate{Value: value, Low: value - spread, High: value + spread}, 1e-6)
}

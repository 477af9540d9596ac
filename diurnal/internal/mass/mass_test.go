package mass_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestMassesOfTheIdealRecords(t *testing.T) {
	result := d.Evaluate(ideal.OneDay().Record)
	ideal.Near(t, "diurnal", result.MassG, ideal.DiurnalG, 1e-9)
	ideal.Near(t, "reported", result.ReportedG, 1.08*ideal.DiurnalG, 1e-9)
	ideal.Near(t, "hot soak", result.HotSoakG, ideal.HotSoakG, 1e-9)
	ideal.Near(t, "background", d.Evaluate(ideal.Background().Record).MassG, ideal.BackgroundG, 1e-9)
	result = d.Evaluate(ideal.Retention().Record)
	ideal.Near(t, "recovery", result.RecoveryErrorPct, 100*(ideal.RecoveredG-4)/4, 1e-9)
	ideal.Near(t, "retention", result.RetentionErrorPct, 100*(144.0-145)/145, 1e-9)
}

func TestAVariableVolumeKeepsItsFirstPressureAndTemperature(t *testing.T) {
	r := ideal.OneDay()
	*ideal.Reading(r, d.DayReading(1)).Reading = d.Reading{HC: 32, Pressure: 29, Temp: 67}
	ideal.Near(t, "mass", d.Evaluate(r.Record).MassG, ideal.DiurnalG, 1e-9)
}

func TestAFixedVolumeUsesItsLastAndAddsItsStreams(t *testing.T) {
	r := ideal.Fixed(ideal.OneDay())
	*ideal.Reading(r, d.DayReading(1)).Reading = d.Reading{HC: 32, Pressure: 29, Temp: 67}
	inside := 2.97 * 1588e-4 * (32*29/526.67 - 2*29.92/524.67)
	// 1,440 minutes, at a mean of 17 ppmC out and 0.5 in
	streams := 2.97e-4 * 29.92 / 527.67 * 1440 * (0.1*17 - 0.2*0.5)
	ideal.Near(t, "mass", d.Evaluate(r.Record).MassG, inside+streams, 1e-6)
}

func TestTheWorstDayCounts(t *testing.T) {
	r := ideal.Diurnal(3)
	ideal.Reading(r, d.DayReading(2)).Reading.HC = 72 // days of 30, 40 and 20 ppmC
	result := d.Evaluate(r.Record)
	for i, ppmc := range []float64{30, 40, 20} {
		ideal.Near(t, "a day", &result.DaysG[i], ideal.DiurnalG*ppmc/30, 1e-9)
	}
	ideal.Near(t, "mass", result.MassG, ideal.DiurnalG*40/30, 1e-9)
	if result.Verdict != d.Fail {
		t.Errorf("1.16 g against 1 g has the verdict %s", result.Verdict)
	}
}

func TestTheVerdictIsUnrounded(t *testing.T) {
	for grams, want := range map[float64]d.Verdict{0.9999: d.Pass, 1.0001: d.Fail} {
		r := ideal.OneDay()
		ideal.Reading(r, d.DayReading(1)).Reading.HC = d.PPMC(2 + 30*grams/(1.08*ideal.DiurnalG))
		result := d.Evaluate(r.Record)
		if result.Verdict != want || !result.LimitInUncertainty || ideal.Noted(result, "Rounded") != (want == d.Fail) {
			t.Errorf("%g g: %s, notes %q", grams, result.Verdict, result.Notes)
		}
	}
}

func TestAHotSoakThatCounts(t *testing.T) {
	r := ideal.OneDay()
	test := &r.Settings.Test
	test.Equipment.ModelYear, test.LimitG, test.HotSoakCounts = 2024, new(d.Grams(1)), new(true)
	result := d.Evaluate(r.Record)
	if ideal.Near(t, "reported", result.ReportedG, 1.08*(ideal.DiurnalG+ideal.HotSoakG), 1e-9); result.Verdict != d.Fail {
		t.Errorf("verdict %s", result.Verdict)
	}
}

func TestMeasuredAlcoholReplacesTheFactor(t *testing.T) {
	r := ideal.OneDay()
	r.Settings.Test.Alcohol = d.Alcohol{ResponseFactor: 0.75,
		PPMC: map[d.ReadingName]d.PPMC{d.Initial: 0, d.DayReading(1): 8}}
	result := d.Evaluate(r.Record)
	ideal.Near(t, "mass", result.MassG, ideal.DiurnalG*(30-0.75*8)/30, 1e-9)
	ideal.Near(t, "reported", result.ReportedG, ideal.DiurnalG*(30-0.75*8+8)/30, 1e-9)
}

func TestUncertaintyByHand(t *testing.T) {
	m, perPPMC := ideal.DiurnalG, ideal.DiurnalG/30
	repeat := 0.0005 * 300 * perPPMC
	squares := 2*repeat*repeat + m*m*(0.01*0.01+0.01*0.01+0.005*0.005+(2/524.67)*(2/524.67)+(0.03/29.92)*(0.03/29.92))
	u := d.Evaluate(ideal.OneDay().Record).Uncertainty
	ideal.Near(t, "expanded", &u.ExpandedG, 2*math.Sqrt(squares/3), 1e-9)
	ideal.Near(t, "the span gas's share", &u.Shares[1].Pct, 100*m*m*1e-4/squares, 1e-6)
}

func TestARunningTestHasAnOutlookAndNoResult(t *testing.T) {
	r := ideal.OneDay()
	r.Cut(ideal.Noon)
	result := d.Evaluate(r.Record)
	if result.MassG != nil || result.Verdict != d.NoVerdict || result.Validity != d.Unverified {
		t.Errorf("%+v", result.Summary)
	}
	ideal.Near(t, "so far", result.Outlook.SoFarG, 1.08*ideal.DiurnalG/2, 1e-6)
	p := result.Outlook.Projected
	if !(float64(*result.Outlook.SoFarG) <= p.Low+1e-9 && p.Low < p.Value && p.Value < p.High) {
		t.Errorf("projected %+v", p)
	}
}

func TestACorrectionChangesTheResultAndNotTheSettings(t *testing.T) {
	r := ideal.OneDay()
	r.Add(d.Event{At: r.Latest() + 9, Kind: d.EventCorrection, Name: "fuel", Entry: "E0", By: "QA", Text: "wrong drum"})
	result := d.Evaluate(r.Record)
	if ideal.Near(t, "reported", result.ReportedG, ideal.DiurnalG, 1e-9); r.Settings.Test.Fuel != d.E10 ||
		!ideal.Noted(result, "wrong drum") {
		t.Errorf("fuel %s, notes %q", r.Settings.Test.Fuel, result.Notes)
	}
	for _, bad := range [][2]string{{"hc_ppmc", "1"}, {"volume_ft3", "2000"}, {"tank_l", "1,5"}, {"fuel", "e85"},
		{"injected_g", "4"}, {"model_year", "2025"}} {
		if r.CheckCorrection(bad[0], bad[1]) == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

// However a record is cut and holed, it has no verdict unless every check passed, and never a number that JSON
// cannot hold.
func TestAnyDamagedRecordIsJudgedSafely(t *testing.T) {
	property := rapid.Custom(func(t *rapid.T) ideal.Record {
		kinds := []func() ideal.Record{ideal.OneDay, ideal.Background, ideal.Retention, ideal.Straight}
		r := rapid.SampledFrom(kinds).Draw(t, "kind")()
		for range rapid.IntRange(1, 3).Draw(t, "events") {
			i := rapid.IntRange(0, len(r.Events)-1).Draw(t, "event")
			r.Events = slices.Delete(r.Events, i, i+1)
		}
		from := d.Seconds(rapid.IntRange(0, 100000).Draw(t, "from"))
		r.Change(from, from+d.Hour, ideal.Missing, rapid.SampledFrom(r.Settings.Channels).Draw(t, "channel"))
		r.Cut(d.Seconds(rapid.IntRange(0, 200000).Draw(t, "cut")))
		return r
	})
	for seed := range 150 {
		result := d.Evaluate(property.Example(seed).Record)
		if _, err := json.Marshal(result); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		amiss := func(c d.Check) bool { return c.Status != d.Passed }
		if result.Verdict == d.Pass && slices.ContainsFunc(result.Checks, amiss) {
			t.Fatalf("seed %d passes with %+v", seed, result.Checks)
		}
	}
}

func BenchmarkEvaluateThreeDays(b *testing.B) {
	r := ideal.Diurnal(3)
	for b.Loop() {
		d.Evaluate(r.Record)
	}
}

// The readings are 0.9 × gas + 2, plus errors of + − 0 0 − + 0.5, which sum to nothing and have no slope.
func TestTheLineIsALeastSquaresFit(t *testing.T) {
	line := ideal.Evaluate(ideal.Linearity(16, 28.5, 42.5, 56, 69, 83.5)).Linearity[0]
	ideal.Near(t, "slope", &line.Slope, 0.9, 1e-9)
	ideal.Near(t, "intercept", &line.Intercept, 2, 1e-9)
	for i, want := range []float64{50 / 15.5, -50.0 / 29, 0, 0, -50 / 69.5, 50.0 / 83} {
		ideal.Near(t, "a point", &line.Points[i].ErrorPct, want, 1e-9)
	}
}

func TestProgressCountsFromTheReadingThatOpensEachPart(t *testing.T) {
	const fixedHot = ideal.HotSoakG * 1588 / 1710
	blind := ideal.HotSoakAlone()
	blind.Change(900, 900, ideal.Missing, d.HC)
	unread := ideal.HotSoakAlone()
	ideal.Late(d.HotSoakInitial, 60)(unread)
	ideal.Late(d.HotSoakFinal, -60)(unread)
	for name, c := range map[string]struct {
		record ideal.Record
		want   map[d.Seconds]float64
	}{
		"two days": {ideal.TwoDays(), map[d.Seconds]float64{
			ideal.HotSoakAt: 0, ideal.HotSoakEnd: ideal.HotSoakG, ideal.SoakAt: math.NaN(), ideal.DiurnalAt: 0,
			ideal.Noon: ideal.DiurnalG / 2, ideal.DayEnd: ideal.DiurnalG, ideal.Noon + d.Day: ideal.DiurnalG / 2,
		}},
		"background": {ideal.Background(), map[d.Seconds]float64{ideal.FirstReadAt + d.Hour: ideal.BackgroundG / 4}},
		"retention": {ideal.Retention(),
			map[d.Seconds]float64{1170: ideal.RecoveredG, 87600: ideal.RetainedG}},
		"a missing value":     {blind, map[d.Seconds]float64{900: math.NaN(), 2400: ideal.HotSoakG / 2}},
		"beyond the readings": {unread, map[d.Seconds]float64{630: math.NaN(), ideal.HotSoakEnd: ideal.HotSoakG}},
		"fixed": {fixedHotSoak(), map[d.Seconds]float64{
			ideal.HotSoakEnd: fixedHot + gramsPerFt3PPMC*60*(0.1*7-0.2*0.5),
		}},
	} {
		grams := d.Progress(c.record.Record)
		for at, want := range c.want {
			got := grams[slices.IndexFunc(c.record.Samples, func(row d.Sample) bool { return row.At == at })]
			if !math.IsNaN(want) {
				ideal.Near(t, name+" at "+at.String(), &got, want, 1e-8)
			} else if !math.IsNaN(float64(got)) {
				t.Errorf("%s at %s: %g g, where no mass is measured", name, at, got)
			}
		}
	}
}

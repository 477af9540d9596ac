package mass_test

import (
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestWhatIsReported(t *testing.T) {
	const hotPerPPMC = ideal.HotSoakG / 10
	entered := ideal.Alcohol(map[d.ReadingName]d.PPMC{d.Initial: 1, "day_1": 9, d.HotSoakInitial: 0, d.HotSoakFinal: 4})
	// The days read 30 and 29 ppmC, but the second has 8 of alcohol, of which the FID misses a quarter.
	secondDay := ideal.All(ideal.Reads("day_2", 61), ideal.Alcohol(map[d.ReadingName]d.PPMC{d.Initial: 0, "day_1": 0, "day_2": 8}))
	for name, c := range map[string]struct {
		record  func() ideal.Record
		edit    ideal.Edit
		want    float64
		partial bool
	}{
		"the diurnal alone":  {ideal.DiurnalAlone, ideal.All(), 1.08 * ideal.DiurnalG, false},
		"the hot soak alone": {ideal.HotSoakAlone, ideal.CountHotSoak, 1.08 * ideal.HotSoakG, false},
		"an entered factor":  {ideal.OneDay, ideal.Enter(func(t *d.Test) { t.EthanolFactor = 1.2 }), 1.2 * ideal.DiurnalG, false},
		"no equipment volume": {ideal.OneDay, ideal.Enter(func(t *d.Test) { t.Equipment.VolumeFt3 = nil }),
			1.08 * ideal.DiurnalG * 1590 / 1588, false},
		"alcohol in both": {ideal.OneDay, ideal.All(entered, ideal.CountHotSoak),
			(30+0.25*8)*ideal.GramsPerPPMC + (10+0.25*4)*hotPerPPMC, false},
		"alcohol, two days": {ideal.TwoDays, secondDay, (29 + 0.25*8) * ideal.GramsPerPPMC, false},
		"half a day":        {ideal.OneDay, ideal.EndAt(ideal.Noon, d.Aborted), 1.08 * ideal.DiurnalG / 2, true},
		"a day and a half":  {ideal.TwoDays, ideal.EndAt(ideal.Noon+d.Day, d.Aborted), 1.08 * ideal.DiurnalG, true},
		"half a hot soak":   {ideal.HotSoakAlone, ideal.EndAt(2400, d.Aborted), 1.08 * ideal.HotSoakG / 2, true},
		"a single row": {ideal.HotSoakAlone, ideal.All(ideal.EndAt(2400, d.Aborted), ideal.Drop(0, 2399)), 1.08 * ideal.HotSoakG / 2,
			true},
		"to the last good row": {ideal.OneDay, ideal.All(ideal.EndAt(ideal.Noon+d.Hour, d.Aborted), ideal.Change(ideal.Noon+1, ideal.DayEnd, ideal.Missing, d.Baro)),
			1.08 * ideal.DiurnalG / 2, true},
	} {
		result := ideal.Evaluate(c.record(), c.edit)
		if ideal.Near(t, name, result.ReportedG, c.want, 1e-9); result.Partial != c.partial {
			t.Errorf("%s: partial is %t", name, result.Partial)
		}
	}
}

func TestNoMassIsMadeUp(t *testing.T) {
	for name, result := range map[string]d.Result{
		"ended before the diurnal":   ideal.Evaluate(ideal.OneDay(), ideal.EndAt(6000, d.Aborted)),
		"ended at the first reading": ideal.Evaluate(ideal.OneDay(), ideal.EndAt(ideal.DiurnalAt+1, d.Aborted)),
		"a running hot soak":         ideal.Evaluate(ideal.HotSoakAlone(), ideal.RunningAt(2400)),
		"a running background":       ideal.Evaluate(ideal.Background(), ideal.RunningAt(2400)),
	} {
		if result.MassG != nil || result.ReportedG != nil || result.Partial || result.Verdict != d.NoVerdict {
			t.Errorf("%s: %+v", name, result.Summary)
		}
	}
	if got := ideal.Evaluate(ideal.OneDay(), ideal.EndAt(2400, d.Aborted)).HotSoakG; got != nil {
		t.Errorf("half the hot soak of a whole test is given as %g g", *got)
	}
}

func TestTheFirstOfTwoEqualDaysCounts(t *testing.T) {
	wideRange := func(r ideal.Record) { r.Last(d.EventCalibration, "day_2").Gas.FullScale = 3000 }
	result := ideal.Evaluate(ideal.TwoDays(), ideal.Reads(d.Initial, 0), ideal.Reads("day_1", 32), ideal.Reads("day_2", 64), wideRange)
	if u := result.DaysUncertaintyG; result.DaysG[0] != result.DaysG[1] || u[0] >= u[1] {
		t.Fatalf("days of %v ± %v", result.DaysG, u)
	}
	ideal.Near(t, "uncertainty", &result.Uncertainty.ExpandedG, float64(result.DaysUncertaintyG[0]), 0)
}

func TestABackgroundThatEndsEarlyIsPartial(t *testing.T) {
	result := ideal.Evaluate(ideal.Background(), ideal.EndAt(ideal.FirstReadAt+d.Hour, d.Aborted))
	ideal.Near(t, "mass", result.MassG, ideal.BackgroundG/4, 1e-9)
	if !result.Partial || result.Check(d.BackgroundMass).Status != d.NotChecked {
		t.Errorf("%+v", result.Summary)
	}
}

// 2 L/min is 0.07063 scfm, and 101.7 ft³ a day. It takes the mean of 17 ppmC, where the equation keeps it at 32.
func TestTheSampleThatIsNotReturnedIsWeighed(t *testing.T) {
	const perPPMC = 101.7 * 16.84e-6
	draws := func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = new(2.0) }
	ideal.Near(t, "variable", ideal.Evaluate(ideal.Evidenced(), draws).MassG, ideal.DiurnalG+(17-32)*perPPMC, 1e-4)
	ideal.Near(t, "fixed", ideal.Evaluate(ideal.FixedDay(), draws).MassG, float64(*ideal.Evaluate(ideal.FixedDay()).MassG)+17*perPPMC, 1e-4)
	ideal.Near(t, "a second day", &ideal.Evaluate(ideal.TwoDays(), draws).DaysG[1], ideal.DiurnalG+(47-2*62+32)*perPPMC, 1e-4)
	unstated := func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = nil }
	if !ideal.Noted(ideal.Evaluate(ideal.Evidenced(), unstated), "sample_draw_lpm") || ideal.Noted(ideal.Evaluate(ideal.Evidenced()), "sample_draw_lpm") {
		t.Error("the note")
	}
}

// The example in 40 CFR 1065.672 (d) corrects 435.5 to 450.2. Its span gas is 1800, and its zeros are 0.6 and -5.2. It
// read the span as 1800.5 before and 1695.8 after; ours is set to the label before, so the 0.5 is added to the second.
func TestDriftIsCorrectedAsTheRegulationsExampleIs(t *testing.T) {
	example := func(r ideal.Record) {
		*r.Last(d.EventCalibration, "day_1").Gas = d.GasCheck{Range: 3, FullScale: 2000, SpanGas: 1800, Span: 1800, ZeroAfter: new(d.PPMC(0.6))}
		*r.Last(d.EventRecheck, "day_1").Gas = d.GasCheck{Range: 3, FullScale: 2000, SpanGas: 1800, Zero: -5.2, Span: 1696.3}
	}
	got := new(ideal.Evaluate(ideal.Evidenced(), ideal.Reads(d.DayReading(1), 435.5), example)).Check(d.FIDDrift)
	ideal.Near(t, "of a gain of 433.5 ppmC", got.Value, 100*(450.2-435.5)/433.5, 0.02)
}

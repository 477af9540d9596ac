package diurnal_test

import (
	"math"
	"strings"
	"testing"
	"time"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func alcohol(ppmc map[d.ReadingName]d.PPMC) edit {
	return enter(func(t *d.Test) { t.Alcohol = d.Alcohol{ResponseFactor: 0.75, PPMC: ppmc} })
}

func TestWhatIsReported(t *testing.T) {
	const hotPerPPMC = ideal.HotSoakG / 10
	entered := alcohol(map[d.ReadingName]d.PPMC{d.Initial: 1, "day_1": 9, d.HotSoakInitial: 0, d.HotSoakFinal: 4})
	// The days read 30 and 29 ppmC, but the second has 8 of alcohol, of which the FID misses a quarter.
	secondDay := all(reads("day_2", 61), alcohol(map[d.ReadingName]d.PPMC{d.Initial: 0, "day_1": 0, "day_2": 8}))
	for name, c := range map[string]struct {
		record  func() ideal.Record
		edit    edit
		want    float64
		partial bool
	}{
		"the diurnal alone":  {diurnalAlone, all(), 1.08 * ideal.DiurnalG, false},
		"the hot soak alone": {hotSoakAlone, countHotSoak, 1.08 * ideal.HotSoakG, false},
		"an entered factor":  {oneDay, enter(func(t *d.Test) { t.EthanolFactor = 1.2 }), 1.2 * ideal.DiurnalG, false},
		"no equipment volume": {oneDay, enter(func(t *d.Test) { t.Equipment.VolumeFt3 = nil }),
			1.08 * ideal.DiurnalG * 1590 / 1588, false},
		"alcohol in both": {oneDay, all(entered, countHotSoak),
			(30+0.25*8)*gramsPerPPMC + (10+0.25*4)*hotPerPPMC, false},
		"alcohol, two days": {twoDays, secondDay, (29 + 0.25*8) * gramsPerPPMC, false},
		"half a day":        {oneDay, endAt(noon, d.Aborted), 1.08 * ideal.DiurnalG / 2, true},
		"a day and a half":  {twoDays, endAt(noon+d.Day, d.Aborted), 1.08 * ideal.DiurnalG, true},
		"half a hot soak":   {hotSoakAlone, endAt(2400, d.Aborted), 1.08 * ideal.HotSoakG / 2, true},
		"a single row": {hotSoakAlone, all(endAt(2400, d.Aborted), drop(0, 2399)), 1.08 * ideal.HotSoakG / 2,
			true},
		"to the last good row": {oneDay, all(endAt(noon+d.Hour, d.Aborted), change(noon+1, dayEnd, missing, d.Baro)),
			1.08 * ideal.DiurnalG / 2, true},
	} {
		result := evaluate(c.record(), c.edit)
		if near(t, name, result.ReportedG, c.want, 1e-9); result.Partial != c.partial {
			t.Errorf("%s: partial is %t", name, result.Partial)
		}
	}
}

func TestNoMassIsMadeUp(t *testing.T) {
	for name, result := range map[string]d.Result{
		"ended before the diurnal":   evaluate(oneDay(), endAt(6000, d.Aborted)),
		"ended at the first reading": evaluate(oneDay(), endAt(ideal.DiurnalAt+1, d.Aborted)),
		"a running hot soak":         evaluate(hotSoakAlone(), runningAt(2400)),
		"a running background":       evaluate(ideal.Background(), runningAt(2400)),
	} {
		if result.MassG != nil || result.ReportedG != nil || result.Partial || result.Verdict != d.NoVerdict {
			t.Errorf("%s: %+v", name, result.Summary)
		}
	}
	if got := evaluate(oneDay(), endAt(2400, d.Aborted)).HotSoakG; got != nil {
		t.Errorf("half the hot soak of a whole test is given as %g g", *got)
	}
}

func TestTheFirstOfTwoEqualDaysCounts(t *testing.T) {
	wideRange := func(r ideal.Record) { r.Last(d.EventCalibration, "day_2").Gas.FullScale = 3000 }
	result := evaluate(twoDays(), reads(d.Initial, 0), reads("day_1", 32), reads("day_2", 64), wideRange)
	if u := result.DaysUncertaintyG; result.DaysG[0] != result.DaysG[1] || u[0] >= u[1] {
		t.Fatalf("days of %v ± %v", result.DaysG, u)
	}
	near(t, "uncertainty", &result.Uncertainty.ExpandedG, float64(result.DaysUncertaintyG[0]), 0)
}

func TestABackgroundThatEndsEarlyIsPartial(t *testing.T) {
	result := evaluate(ideal.Background(), endAt(firstReadAt+d.Hour, d.Aborted))
	near(t, "mass", result.MassG, ideal.BackgroundG/4, 1e-9)
	if !result.Partial || result.Check(d.BackgroundMass).Status != d.NotChecked {
		t.Errorf("%+v", result.Summary)
	}
}

func TestAMassExactlyAtItsLimitPasses(t *testing.T) {
	reported, background := *evaluate(oneDay()).ReportedG, *evaluate(ideal.Background()).MassG
	for _, result := range []d.Result{
		evaluate(oneDay(), limitOf(reported)), evaluate(ideal.Background(),
			rule(d.BackgroundMass, float64(background))),
	} {
		if result.Verdict != d.Pass {
			t.Errorf("%s: verdict %s", result.Test, result.Verdict)
		}
	}
}

func TestRoundingIsToTheDigitsOfTheLimit(t *testing.T) {
	for _, c := range []struct {
		limit, grams float64
		wouldPass    bool
	}{
		{1, 1.049, true}, {1, 1.051, false}, {1.79, 1.7949, true}, {1.79, 1.7951, false},
		{1.006, 1.0064, true}, {1.006, 1.0066, false}, {1.0000001, 1.0000004, true}, {1.0000001, 1.0000006, false},
	} {
		result := evaluate(diurnalAlone(), limitOf(d.Grams(c.limit)),
			reads("day_1", d.PPMC(2+c.grams/1.08/gramsPerPPMC)))
		if result.Verdict != d.Fail || noted(result, "Rounded") != c.wouldPass {
			t.Errorf("%+v: %s, %q", c, result.Verdict, result.Notes)
		}
	}
}

// With the span gas the only error, 1 % of each mass is expanded to 2 %/√3.
func TestTheUncertaintyOfWhatIsReported(t *testing.T) {
	share := 0.02 / math.Sqrt(3)
	spanGasAlone := func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{SpanGasPct: 1} }
	both := evaluate(oneDay(), spanGasAlone, countHotSoak)
	near(t, "with the hot soak", both.ReportedUncertaintyG, 1.08*share*(ideal.DiurnalG+ideal.HotSoakG), 1e-9)
	near(t, "background", evaluate(ideal.Background(), spanGasAlone).ReportedUncertaintyG, share*ideal.BackgroundG,
		1e-9)

	for shares, within := range map[float64]bool{-1.01: false, -0.99: true, 0.99: true, 1.01: false} {
		result := evaluate(diurnalAlone(), spanGasAlone, limitOf(d.Grams(1.08*ideal.DiurnalG*(1+shares*share))))
		if result.LimitInUncertainty != within || noted(result, "within the uncertainty") != within {
			t.Errorf("a limit %g uncertainties away: %q", shares, result.Notes)
		}
	}
	perfect := evaluate(hotSoakAlone(), func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{} }).Uncertainty
	if perfect.ExpandedG != 0 || len(perfect.Shares) != 0 {
		t.Errorf("with perfect instruments: %+v", perfect)
	}
}

// A loss L is allowed while L ≤ 0.01 g + its uncertainty, here 2/√3 of 30 % of L.
func TestALossWithinItsUncertaintyIsAllowed(t *testing.T) {
	most := 0.01 / (1 - 0.6/math.Sqrt(3))
	loses := func(g float64) edit {
		poorGas := func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{SpanGasPct: 30} }
		return all(poorGas, reads("day_1", d.PPMC(2-g/gramsPerPPMC)))
	}
	if result := evaluate(diurnalAlone(), loses(0.99*most)); failed(result) != nil {
		t.Errorf("failed %v", failed(result))
	}
	expect(t, []found{{diurnalAlone, loses(1.01 * most), d.MassSign, d.Failed, -1.01 * most, "hydrocarbon (day 1)"}})
}

func TestAlcoholIsNeededForEveryReadingThatCounts(t *testing.T) {
	one := alcohol(map[d.ReadingName]d.PPMC{d.Initial: 0})
	reread := add(d.Event{At: 1080, Kind: d.EventReading, Name: string(d.Reread), Reading: &d.Reading{}})
	expect(t, []found{
		{twoDays, one, d.AlcoholEntered, d.NotChecked, none, "for [day_1 day_2],"},
		{diurnalAlone, all(one, countHotSoak), d.AlcoholEntered, d.NotChecked, none, "for [day_1],"},
		{oneDay, all(one, countHotSoak), d.AlcoholEntered, d.NotChecked, none,
			"[day_1 hot_soak_initial hot_soak_final]"},
		{hotSoakAlone, one, d.AlcoholEntered, d.NotChecked, none, "for [hot_soak_initial hot_soak_final],"},
		{ideal.Background, one, d.AlcoholEntered, d.NotChecked, none, "for [final],"},
		{ideal.Retention, all(one, reread), d.AlcoholEntered, d.NotChecked, none, "for [recovery final reread],"},
	})
	if result := evaluate(oneDay(), alcohol(map[d.ReadingName]d.PPMC{d.Initial: 0,
		"day_1": 0})); result.Verdict != d.Pass {
		t.Errorf("with each entered: %+v", result.Check(d.AlcoholEntered))
	}
}

func TestTheNotesSayAllThatAReaderMustKnowAndNoMore(t *testing.T) {
	profile := func(name string, points d.Profile) edit {
		return enter(func(t *d.Test) { t.Profile = d.Profile{Name: name, Points: points.Points} })
	}
	epa, _ := d.NamedProfile("epa")
	table61, _ := d.NamedProfile("tp-902")
	overdue := func(r ideal.Record) {
		r.Settings.Test.Reason = "urgent"
		r.Settings.Standing = []d.Due{{Check: d.Background, State: d.Current}, {Check: d.Retention, State: d.NeverDone}}
	}
	event := func(kind d.EventKind, text string) edit { return add(d.Event{At: 660, Kind: kind, Text: text}) }
	equipment := func(f func(*d.Equipment)) edit { return enter(func(t *d.Test) { f(&t.Equipment) }) }
	const otherProfile = "standard applies to TP-902's profile"
	for i, c := range []struct {
		record func() ideal.Record
		edit   edit
		notes  []string
		limit  bool
	}{
		{diurnalAlone, all(), nil, true},
		{diurnalAlone, limitOf(2), []string{"entered by the operator"}, true},
		{diurnalAlone, equipment(func(e *d.Equipment) { e.ModelYear = 0 }), []string{"neither a model year"}, false},
		{diurnalAlone, equipment(func(e *d.Equipment) { e.ModelYear = 2024 }), []string{"enter the limit."}, false},
		{diurnalAlone, equipment(func(e *d.Equipment) { e.DisplacementCC = 80 }), []string{"80 cc or less"}, false},
		{diurnalAlone, profile("epa", epa), []string{otherProfile, "profile is epa"}, false},
		{diurnalAlone, profile("tp-902", epa), []string{otherProfile, "not TP-902's"}, false},
		{diurnalAlone, profile("stored.csv", table61), []string{otherProfile, "profile is stored.csv"}, false},
		{diurnalAlone, all(profile("epa", epa), limitOf(2)), []string{"by the operator", "profile is epa"}, true},
		{oneDay, countHotSoak, []string{"includes the hot soak"}, true},
		{hotSoakAlone, profile("epa", epa), nil, false},
		{hotSoakAlone, equipment(func(e *d.Equipment) { e.VolumeFt3 = nil }), []string{"none is subtracted"}, false},
		{hotSoakAlone, enter(func(t *d.Test) { t.Fuel = "" }), []string{"no factor is applied"}, false},
		{hotSoakAlone, enter(func(t *d.Test) { t.Fuel, t.EthanolFactor = "", 1.1 }), nil, false},
		{hotSoakAlone, alcohol(map[d.ReadingName]d.PPMC{d.HotSoakFinal: 1}), []string{"Alcohol was measured"}, false},
		{hotSoakAlone, overdue, []string{"retention check has never passed. Reason given: urgent"}, false},
		{straight, overdue, nil, false},
		{straight, func(r ideal.Record) { r.Settings.Simulated = true }, []string{"SIMULATED"}, false},
		{straight, rule(d.KPropane, 3), []string{"k_propane is 3 (cell setting; TP-902 5.2.3 has 3.05)"}, false},
		{hotSoakAlone, all(event(d.EventClock, ""), event(d.EventNote, "lunch")), nil, false},
		{hotSoakAlone, event(d.EventClock, "it stepped"), []string{"At 0:01:00 into the hot_soak"}, false},
		{straight, func(r ideal.Record) { r.Last(d.EventEnd, "").Text = "why" }, []string{"was finished"}, false},
	} {
		result := evaluate(c.record(), c.edit)
		ok := len(result.Notes) == len(c.notes) && (result.LimitG != nil) == c.limit
		for j := 0; ok && j < len(c.notes); j++ {
			ok = strings.Contains(result.Notes[j], c.notes[j])
		}
		if !ok {
			t.Errorf("case %d: limit %v, notes %q; want %q", i, result.LimitG, result.Notes, c.notes)
		}
	}
}

func TestOnlyARunThatIsOverHasAnEndOrCountsAgainstTheCell(t *testing.T) {
	over, running := evaluate(failedRecovery()), evaluate(failedRecovery(), without(d.EventEnd))
	if want := over.Started.Add(1100 * time.Second); !over.Ended.Equal(want) || !over.OutOfLimit ||
		over.Verdict != d.Fail {
		t.Errorf("%+v", over.Summary)
	}
	if !running.Ended.IsZero() || running.OutOfLimit || running.Validity != d.Unverified {
		t.Errorf("%+v", running.Summary)
	}
}

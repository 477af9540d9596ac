package verdict_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestAMassExactlyAtItsLimitPasses(t *testing.T) {
	reported, background := *ideal.Evaluate(ideal.OneDay()).ReportedG, *ideal.Evaluate(ideal.Background()).MassG
	for _, result := range []d.Result{
		ideal.Evaluate(ideal.OneDay(), ideal.LimitOf(reported)), ideal.Evaluate(ideal.Background(),
			ideal.Rule(d.BackgroundMass, float64(background))),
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
		result := ideal.Evaluate(ideal.DiurnalAlone(), ideal.LimitOf(d.Grams(c.limit)),
			ideal.Reads("day_1", d.PPMC(2+c.grams/1.08/ideal.GramsPerPPMC)))
		if result.Verdict != d.Fail || ideal.Noted(result, "Rounded") != c.wouldPass {
			t.Errorf("%+v: %s, %q", c, result.Verdict, result.Notes)
		}
	}
}

// With the span gas the only error, 1 % of each mass is expanded to 2 %/√3.
func TestTheUncertaintyOfWhatIsReported(t *testing.T) {
	share := 0.02 / math.Sqrt(3)
	spanGasAlone := func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{SpanGasPct: 1} }
	both := ideal.Evaluate(ideal.OneDay(), spanGasAlone, ideal.CountHotSoak)
	ideal.Near(t, "with the hot soak", both.ReportedUncertaintyG, 1.08*share*(ideal.DiurnalG+ideal.HotSoakG), 1e-9)
	ideal.Near(t, "background", ideal.Evaluate(ideal.Background(), spanGasAlone).ReportedUncertaintyG, share*ideal.BackgroundG,
		1e-9)

	for shares, within := range map[float64]bool{-1.01: false, -0.99: true, 0.99: true, 1.01: false} {
		result := ideal.Evaluate(ideal.DiurnalAlone(), spanGasAlone, ideal.LimitOf(d.Grams(1.08*ideal.DiurnalG*(1+shares*share))))
		if result.LimitInUncertainty != within || ideal.Noted(result, "within the uncertainty") != within {
			t.Errorf("a limit %g uncertainties away: %q", shares, result.Notes)
		}
	}
	perfect := ideal.Evaluate(ideal.HotSoakAlone(), func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{} }).Uncertainty
	if perfect.ExpandedG != 0 || len(perfect.Shares) != 0 {
		t.Errorf("with perfect instruments: %+v", perfect)
	}
}

func TestTheNotesSayAllThatAReaderMustKnowAndNoMore(t *testing.T) {
	profile := func(name string, points d.Profile) ideal.Edit {
		return ideal.Enter(func(t *d.Test) { t.Profile = d.Profile{Name: name, Points: points.Points} })
	}
	epa, _ := d.NamedProfile("epa")
	table61, _ := d.NamedProfile("tp-902")
	overdue := func(r ideal.Record) {
		r.Settings.Test.Reason = "urgent"
		r.Settings.Standing = []d.Due{{Check: d.Background, State: d.Current}, {Check: d.Retention, State: d.NeverDone}}
	}
	event := func(kind d.EventKind, text string) ideal.Edit {
		return ideal.Add(d.Event{At: 660, Kind: kind, Text: text})
	}
	equipment := func(f func(*d.Equipment)) ideal.Edit { return ideal.Enter(func(t *d.Test) { f(&t.Equipment) }) }
	const otherProfile = "standard applies to TP-902's profile"
	for i, c := range []struct {
		record func() ideal.Record
		edit   ideal.Edit
		notes  []string
		limit  bool
	}{
		{ideal.DiurnalAlone, ideal.All(), nil, true},
		{ideal.DiurnalAlone, ideal.LimitOf(2), []string{"entered by the operator"}, true},
		{ideal.DiurnalAlone, equipment(func(e *d.Equipment) { e.ModelYear = 0 }), []string{"neither a model year"}, false},
		{ideal.DiurnalAlone, equipment(func(e *d.Equipment) { e.ModelYear = 2024 }), []string{"enter the limit."}, false},
		{ideal.DiurnalAlone, equipment(func(e *d.Equipment) { e.DisplacementCC = 80 }), []string{"80 cc or less"}, false},
		{ideal.DiurnalAlone, profile("epa", epa), []string{otherProfile, "profile is epa"}, false},
		{ideal.DiurnalAlone, profile("tp-902", epa), []string{otherProfile, "not TP-902's"}, false},
		{ideal.DiurnalAlone, profile("stored.csv", table61), []string{otherProfile, "profile is stored.csv"}, false},
		{ideal.DiurnalAlone, ideal.All(profile("epa", epa), ideal.LimitOf(2)), []string{"by the operator", "profile is epa"}, true},
		{ideal.OneDay, ideal.CountHotSoak, []string{"includes the hot soak"}, true},
		{ideal.HotSoakAlone, profile("epa", epa), nil, false},
		{ideal.HotSoakAlone, equipment(func(e *d.Equipment) { e.VolumeFt3 = nil }), []string{"none is subtracted"}, false},
		{ideal.HotSoakAlone, ideal.Enter(func(t *d.Test) { t.Fuel = "" }), []string{"no factor is applied"}, false},
		{ideal.HotSoakAlone, ideal.Enter(func(t *d.Test) { t.Fuel, t.EthanolFactor = "", 1.1 }), nil, false},
		{ideal.HotSoakAlone, ideal.Alcohol(map[d.ReadingName]d.PPMC{d.HotSoakFinal: 1}), []string{"Alcohol was measured"}, false},
		{ideal.HotSoakAlone, overdue, []string{"retention check has never passed. Reason given: urgent"}, false},
		{ideal.Straight, overdue, nil, false},
		{ideal.Straight, func(r ideal.Record) { r.Settings.Simulated = true }, []string{"SIMULATED"}, false},
		{ideal.Straight, ideal.Rule(d.KPropane, 3), []string{"k_propane is 3 (cell setting; TP-902 5.2.3 has 3.05)"}, false},
		{ideal.HotSoakAlone, ideal.All(event(d.EventClock, ""), event(d.EventNote, "lunch")), nil, false},
		{ideal.HotSoakAlone, event(d.EventClock, "it stepped"), []string{"At 0:01:00 into the hot_soak"}, false},
		{ideal.Straight, func(r ideal.Record) { r.Last(d.EventEnd, "").Text = "why" }, []string{"was finished"}, false},
	} {
		result := ideal.Evaluate(c.record(), c.edit)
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
	over, running := ideal.Evaluate(ideal.FailedRecovery()), ideal.Evaluate(ideal.FailedRecovery(), ideal.Without(d.EventEnd))
	if want := over.Started.Add(1100 * time.Second); !over.Ended.Equal(want) || !over.OutOfLimit ||
		over.Verdict != d.Fail {
		t.Errorf("%+v", over.Summary)
	}
	if !running.Ended.IsZero() || running.OutOfLimit || running.Validity != d.Unverified {
		t.Errorf("%+v", running.Summary)
	}
}

// A limit of error a adds 4a²/3 to the square of the uncertainty.
func TestTheEnclosureAndEachFindingAreInTheUncertainty(t *testing.T) {
	limit := func(u *d.Uncertainty, source string) *float64 {
		i := slices.IndexFunc(u.Shares, func(s d.Share) bool { return s.Source == source })
		return new(float64(u.ExpandedG) * math.Sqrt(u.Shares[i].Pct/100*3/4))
	}
	result := ideal.Evaluate(ideal.Evidenced(), ideal.Gas(d.EventCalibration, d.HotSoakInitial, 0, 283.5))
	ideal.Near(t, "1.5 % of 15 ppmC", limit(result.Uncertainty, "leak_allowed"), 0.015*15*ideal.GramsPerPPMC, 1e-5)
	// 0.45 inH2O, less 0.2 for the gauge, is 5 times the 0.05 at which a leak is stated.
	pressed := ideal.Evaluate(ideal.Evidenced(), ideal.Change(0, ideal.DayEnd, ideal.To(0.45), d.DP))
	ideal.Near(t, "6 times that", limit(pressed.Uncertainty, "leak_allowed"), 6*0.015*15*ideal.GramsPerPPMC, 1e-4)
	// 2 L/min is 101.7 ft³ a day, of 1,588.
	unstated := ideal.Evaluate(ideal.Evidenced(), func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = nil })
	ideal.Near(t, "6.4 % of 15 ppmC", limit(unstated.Uncertainty, "sample_draw_unstated"), 0.064*15*ideal.GramsPerPPMC, 1e-4)
	ideal.Near(t, "a span that jumped by 5 %", limit(result.Uncertainty, "first_span"), 0.05/0.95*ideal.DiurnalG, 1e-5)
	ideal.Near(t, "an hour at 95 °F", limit(result.HotSoakUncertainty, "background"), 0.002/4*math.Exp2(-10.0/18), 1e-6)
	ideal.Near(t, "10 s of an hour", limit(result.HotSoakUncertainty, "hot_soak_first_reading"), ideal.HotSoakG/360, 1e-5)
	if before := ideal.Evaluate(ideal.OneDay()).Uncertainty; len(before.Shares) != 5 {
		t.Errorf("an earlier revision's: %+v", before)
	}
}

func TestAFailedRetentionCheckNamesTheTestsThatRestOnTheLastGoodOne(t *testing.T) {
	restsOn := func(r ideal.Record) { r.Settings.RestsOn = []string{"shed1-1", "shed1-2"} }
	if !ideal.Noted(ideal.Evaluate(ideal.Retention(), restsOn, ideal.Reads(d.Final, 80)), "may be too low: shed1-1, shed1-2.") {
		t.Error("a failed one")
	}
	if len(ideal.Evaluate(ideal.Retention(), restsOn).Notes)+len(ideal.Evaluate(ideal.Retention(), ideal.Reads(d.Final, 80)).Notes) > 0 {
		t.Error("one that passed, or that nothing rests on")
	}
}

func TestTheResultSaysWhenNoSystemCheckWasMade(t *testing.T) {
	const note = "No system checks were made"
	if result := ideal.Evaluate(ideal.Evidenced()); !ideal.Noted(result, note) || result.Check(d.SystemRecovery) != nil || ideal.Noted(ideal.Evaluate(ideal.Evidenced(), ideal.Proved), note) {
		t.Error(result.Notes)
	}
}

package tp902_test

import (
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestASystemCheckComparesTheRecoveryAndTheDecay(t *testing.T) {
	before := func(found, lost float64) ideal.Edit {
		return ideal.All(ideal.SystemCheck(d.BeforeTest, found, lost), ideal.SoundAfter)
	}
	after := func(found, lost float64) ideal.Edit {
		return ideal.All(ideal.SoundBefore, ideal.SystemCheck(d.AfterTest, found, lost))
	}
	unmade := ideal.Add(d.Event{At: ideal.DayEnd + 2, Kind: d.EventSystemCheck, Name: string(d.AfterTest), Text: "the FID gave no reading"})
	noHeat := func(r ideal.Record) {
		readings := r.Last(d.EventSystemCheck, string(d.AfterTest)).System
		readings.Held.Reading, readings.MeanInH2O = readings.Mixed.Reading, 0.01
	}
	for name, c := range map[string]struct {
		edit   ideal.Edit
		id     d.RuleID
		status d.Status
		value  float64
		words  string
	}{
		"3.9 % high":             {before(1.039, 0), d.SystemRecovery, d.Passed, 3.9, ""},
		"4.1 % low, after":       {after(0.959, 0), d.SystemRecovery, d.Failed, -4.1, "after the test recovered 0.959 g of 1.000 g"},
		"a sea-level barometer":  {before(29.92/24.6, 0), d.SystemRecovery, d.Failed, 21.63, "not be corrected to sea level"},
		"ppm propane":            {before(1.0/3, 0), d.SystemRecovery, d.Failed, -66.67, "the FID's basis"},
		"a volume in m³":         {before(0.028317, 0), d.SystemRecovery, d.Failed, -97.17, "between m³ and ft³"},
		"a sample line off":      {after(0, 0), d.SystemRecovery, d.Failed, -100, "sample line is connected"},
		"a second try":           {ideal.All(ideal.SystemCheck(d.BeforeTest, 0.5, 0), before(1.02, 0)), d.SystemRecovery, d.Passed, 2, ""},
		"a leak of 5.76 % a day": {before(1, 0.004), d.SystemLeak, d.Passed, 5.76, ""},
		"one of 7.2, after":      {after(1, 0.005), d.SystemLeak, d.Failed, 7.2, "the door seal"},
		"one that was not made":  {ideal.All(ideal.SoundBefore, unmade), d.SystemRecovery, d.NotChecked, none, "the FID gave no reading"},
		"one with no pressure":   {ideal.All(after(1, 0), noHeat), d.SystemLeak, d.NotChecked, none, "check the heater"},
	} {
		result := ideal.Evaluate(ideal.Evidenced(), c.edit)
		got, want := result.Check(c.id), map[d.Status]d.Validity{d.Passed: d.Valid, d.Failed: d.Invalid, d.NotChecked: d.Unverified}[c.status]
		if got.Status != c.status || !strings.Contains(got.Detail, c.words) || result.Validity != want || len(result.SystemChecks) != 2 {
			t.Errorf("%s: %s, %+v", name, result.Validity, got)
		}
		if c.status != d.NotChecked {
			ideal.Near(t, name, got.Value, c.value, 0.01)
		}
	}
}

func TestAFailedSystemCheckIsLostOnlyAtItsSecondTry(t *testing.T) {
	fails := ideal.SystemCheck(d.BeforeTest, 0.9, 0)
	if lost := ideal.Evaluate(ideal.Evidenced(), fails, ideal.RunningAt(20)).Lost; lost != nil {
		t.Error("the first:", lost)
	}
	if lost := ideal.Evaluate(ideal.Evidenced(), fails, fails, ideal.RunningAt(20)).Lost; len(lost) != 1 || lost[0] != d.SystemRecovery {
		t.Error("the second:", lost)
	}
}

// A zero and span that have both moved by z after a reading correct it by half of z.
func TestDriftIsJudgedAgainstTheMassOrTheStandard(t *testing.T) {
	const limitPPMC = 1 / (1.08 * ideal.GramsPerPPMC)
	left := func(name d.ReadingName, ppmC d.PPMC) ideal.Edit {
		return ideal.All(ideal.Rule(d.ZeroSpan, 5), ideal.Gas(d.EventRecheck, name, ppmC, 270+ppmC))
	}
	for name, c := range map[string]struct {
		edit   ideal.Edit
		status d.Status
		pct    float64
	}{
		"3.9 % of the mass":        {ideal.All(left("day_1", 2.34), ideal.LimitOf(0.5)), d.Passed, -3.9},
		"4.1 %":                    {ideal.All(left("day_1", 2.46), ideal.LimitOf(0.5)), d.Failed, -4.1},
		"but less of the standard": {left("day_1", 2.46), d.Passed, -100 * 1.23 / limitPPMC},
		"more, toward it":          {left("day_1", -3.4), d.Failed, 100 * 1.7 / limitPPMC},
		"more, and well under it":  {left("day_1", 4), d.Passed, -100 * 2 / limitPPMC},
		"the same at both ends":    {ideal.All(left("day_1", 4), left(d.Initial, 4)), d.Passed, 0},
	} {
		got := checkOf(d.FIDDrift, ideal.Evidenced(), c.edit)
		if ideal.Near(t, name, got.Value, c.pct, 0.01); got.Status != c.status || !strings.Contains(got.Clause, "borrowed from 40 CFR 1065.550") {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

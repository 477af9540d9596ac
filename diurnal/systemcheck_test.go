package diurnal_test

import (
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

// systemCheck is one try that injects 1 g, and then warms the enclosure by 3 °F in five minutes. It finds a share of the
// propane, and loses a share of the air at a mean of 1 inH2O. At 0.05 inH2O that is 14.4 times as much in a day.
func systemCheck(when d.When, found, lost float64) edit {
	at, volume, temp, ownPPMC := d.Seconds(10), 1712.0, d.Fahrenheit(95), 0.0
	var left *d.PPMC
	if when == d.AfterTest { // the unit takes 2 ft³, and goes on giving 1.25 ppmC an hour
		at, volume, temp, ownPPMC, left = dayEnd+2, 1588, 65, 1.25*4/60, new(d.PPMC(32))
	}
	perPPMC := 3.05 * volume * 1e-4 * 29.92 / temp.Rankine()
	readings := &d.SystemReadings{Range: 2, VolumeFt3: d.CubicFeet(volume), InjectedG: 1, LeftPPMC: left, MeanInH2O: 1,
		Purged: d.TimedReading{At: at, Reading: d.Reading{HC: 2, Pressure: 29.92, Temp: temp}},
		Mixed:  d.TimedReading{At: at + 240, Reading: d.Reading{HC: d.PPMC(2 + found/perPPMC + ownPPMC), Pressure: 29.92, Temp: temp}},
		Held: &d.TimedReading{At: at + 540, Reading: d.Reading{Temp: temp + 3,
			Pressure: d.InHg(29.92 * (1 - lost) * (temp + 3).Rankine() / temp.Rankine())}}}
	if when == d.AfterTest {
		readings.VolumeFt3 += 2
	}
	return all(enter(func(t *d.Test) { t.SystemChecks = new(true) }),
		add(d.Event{At: at, Kind: d.EventSystemCheck, Name: string(when), System: readings}))
}

var (
	soundBefore, soundAfter = systemCheck(d.BeforeTest, 1, 0), systemCheck(d.AfterTest, 1, 0)
	proved                  = all(soundBefore, soundAfter)
)

func TestASystemCheckComparesTheRecoveryAndTheDecay(t *testing.T) {
	before := func(found, lost float64) edit { return all(systemCheck(d.BeforeTest, found, lost), soundAfter) }
	after := func(found, lost float64) edit { return all(soundBefore, systemCheck(d.AfterTest, found, lost)) }
	unmade := add(d.Event{At: dayEnd + 2, Kind: d.EventSystemCheck, Name: string(d.AfterTest), Text: "the FID gave no reading"})
	noHeat := func(r ideal.Record) {
		readings := r.Last(d.EventSystemCheck, string(d.AfterTest)).System
		readings.Held.Reading, readings.MeanInH2O = readings.Mixed.Reading, 0.01
	}
	for name, c := range map[string]struct {
		edit   edit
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
		"a second try":           {all(systemCheck(d.BeforeTest, 0.5, 0), before(1.02, 0)), d.SystemRecovery, d.Passed, 2, ""},
		"a leak of 5.76 % a day": {before(1, 0.004), d.SystemLeak, d.Passed, 5.76, ""},
		"one of 7.2, after":      {after(1, 0.005), d.SystemLeak, d.Failed, 7.2, "the door seal"},
		"one that was not made":  {all(soundBefore, unmade), d.SystemRecovery, d.NotChecked, none, "the FID gave no reading"},
		"one with no pressure":   {all(after(1, 0), noHeat), d.SystemLeak, d.NotChecked, none, "check the heater"},
	} {
		result := evaluate(evidenced(), c.edit)
		got, want := result.Check(c.id), map[d.Status]d.Validity{d.Passed: d.Valid, d.Failed: d.Invalid, d.NotChecked: d.Unverified}[c.status]
		if got.Status != c.status || !strings.Contains(got.Detail, c.words) || result.Validity != want || len(result.SystemChecks) != 2 {
			t.Errorf("%s: %s, %+v", name, result.Validity, got)
		}
		if c.status != d.NotChecked {
			near(t, name, got.Value, c.value, 0.01)
		}
	}
}

func TestAFailedSystemCheckIsLostOnlyAtItsSecondTry(t *testing.T) {
	fails := systemCheck(d.BeforeTest, 0.9, 0)
	if lost := evaluate(evidenced(), fails, runningAt(20)).Lost; lost != nil {
		t.Error("the first:", lost)
	}
	if lost := evaluate(evidenced(), fails, fails, runningAt(20)).Lost; len(lost) != 1 || lost[0] != d.SystemRecovery {
		t.Error("the second:", lost)
	}
}

func TestTheResultSaysWhenNoSystemCheckWasMade(t *testing.T) {
	const note = "No system checks were made"
	if result := evaluate(evidenced()); !noted(result, note) || result.Check(d.SystemRecovery) != nil || noted(evaluate(evidenced(), proved), note) {
		t.Error(result.Notes)
	}
}

// The example in 40 CFR 1065.672 (d) corrects 435.5 to 450.2. Its span gas is 1800, and its zeros are 0.6 and -5.2. It
// read the span as 1800.5 before and 1695.8 after; ours is set to the label before, so the 0.5 is added to the second.
func TestDriftIsCorrectedAsTheRegulationsExampleIs(t *testing.T) {
	example := func(r ideal.Record) {
		*r.Last(d.EventCalibration, "day_1").Gas = d.GasCheck{Range: 3, FullScale: 2000, SpanGas: 1800, Span: 1800, ZeroAfter: new(d.PPMC(0.6))}
		*r.Last(d.EventRecheck, "day_1").Gas = d.GasCheck{Range: 3, FullScale: 2000, SpanGas: 1800, Zero: -5.2, Span: 1696.3}
	}
	got := checkOf(d.FIDDrift, evidenced(), reads(d.DayReading(1), 435.5), example)
	near(t, "of a gain of 433.5 ppmC", got.Value, 100*(450.2-435.5)/433.5, 0.02)
}

// A zero and span that have both moved by z after a reading correct it by half of z.
func TestDriftIsJudgedAgainstTheMassOrTheStandard(t *testing.T) {
	const limitPPMC = 1 / reportedPerPPMC
	left := func(name d.ReadingName, ppmC d.PPMC) edit {
		return all(rule(d.ZeroSpan, 5), gas(d.EventRecheck, name, ppmC, 270+ppmC))
	}
	for name, c := range map[string]struct {
		edit   edit
		status d.Status
		pct    float64
	}{
		"3.9 % of the mass":        {all(left("day_1", 2.34), limitOf(0.5)), d.Passed, -3.9},
		"4.1 %":                    {all(left("day_1", 2.46), limitOf(0.5)), d.Failed, -4.1},
		"but less of the standard": {left("day_1", 2.46), d.Passed, -100 * 1.23 / limitPPMC},
		"more, toward it":          {left("day_1", -3.4), d.Failed, 100 * 1.7 / limitPPMC},
		"more, and well under it":  {left("day_1", 4), d.Passed, -100 * 2 / limitPPMC},
		"the same at both ends":    {all(left("day_1", 4), left(d.Initial, 4)), d.Passed, 0},
	} {
		got := checkOf(d.FIDDrift, evidenced(), c.edit)
		if near(t, name, got.Value, c.pct, 0.01); got.Status != c.status || !strings.Contains(got.Clause, "borrowed from 40 CFR 1065.550") {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

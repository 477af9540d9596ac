package diurnal_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

const purgeAt = ideal.SoakAt + 2*d.Hour

func hour(n float64) d.Seconds { return ideal.DiurnalAt + d.Seconds(n)*d.Hour }

// evidenced is the ideal diurnal under the latest checks, with all that they ask for.
func evidenced() ideal.Record {
	r := oneDay()
	r.Settings.Revision, r.Settings.Enclosure.SampleDrawLPM = d.CurrentRules, new(0.0)
	r.Add(d.Event{At: ideal.HotSoakAt - 70 - 15*d.Minute, Kind: d.EventAnswer, Name: "engine_start"})
	r.Add(d.Event{At: ideal.HotSoakAt, Kind: d.EventLatchStop, Name: "hot_soak", Value: 105, Text: "feedback"})
	r.Add(d.Event{At: ideal.DiurnalAt, Kind: d.EventLatchStop, Name: "diurnal", Value: 65, Text: "feedback"})
	for i := range r.Samples {
		if row := &r.Samples[i]; row.Phase == d.PhaseSoak && row.At >= purgeAt {
			row.Phase, row.Elapsed = d.PhasePurge, row.At-purgeAt
		}
	}
	return r
}

// follows gives the diurnal's rows, and its last reading, a concentration for each hour.
func follows(hc func(hours float64) float64) edit {
	return func(r ideal.Record) {
		column := slices.Index(r.Settings.Channels, d.HC)
		for _, row := range r.Samples {
			if row.Phase == d.PhaseDiurnal {
				row.Values[column] = d.Measured(hc(float64(row.Elapsed / d.Hour)))
			}
		}
		reading(r, d.DayReading(1)).Reading.HC = d.PPMC(hc(24))
	}
}

func sound(hours float64) float64 { return 2 + 1.25*hours }

// spoiled applies a change to the sound trace from one hour up to another.
func spoiled(from, until float64, change func(float64) float64) edit {
	return follows(func(h float64) float64 {
		if h >= from && h < until {
			return change(sound(h))
		}
		return sound(h)
	})
}

func shifted(ppmC float64) func(float64) float64 { return func(v float64) float64 { return v + ppmC } }
func diluted(share float64) func(float64) float64 {
	return func(v float64) float64 { return v - share*(v-2) }
}

func gas(kind d.EventKind, name d.ReadingName, zero, span d.PPMC) edit {
	return func(r ideal.Record) {
		g := r.Last(kind, string(name)).Gas
		g.Zero, g.Span = zero, span
	}
}

func foundAtEnd(zero, span d.PPMC) edit { return gas(d.EventCalibration, d.DayReading(1), zero, span) }

// noisy is the noise of a 300 ppmC range.
func noisy(seed uint64) edit {
	rng := rand.New(rand.NewPCG(seed, 1))
	return change(0, dayEnd, func(v d.Value) d.Value { return by(0.06 * rng.NormFloat64())(v) }, d.HC)
}

// 2 L/min is 0.07063 scfm, and 101.7 ft³ a day. It takes the mean of 17 ppmC, where the equation keeps it at 32.
func TestTheSampleThatIsNotReturnedIsWeighed(t *testing.T) {
	const perPPMC = 101.7 * 16.84e-6
	draws := func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = new(2.0) }
	near(t, "variable", evaluate(evidenced(), draws).MassG, ideal.DiurnalG+(17-32)*perPPMC, 1e-4)
	near(t, "fixed", evaluate(fixedDay(), draws).MassG, float64(*evaluate(fixedDay()).MassG)+17*perPPMC, 1e-4)
	near(t, "a second day", &evaluate(twoDays(), draws).DaysG[1], ideal.DiurnalG+(47-2*62+32)*perPPMC, 1e-4)
	unstated := func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = nil }
	if !noted(evaluate(evidenced(), unstated), "sample_draw_lpm") || noted(evaluate(evidenced()), "sample_draw_lpm") {
		t.Error("the note")
	}
}

// A limit of error a adds 4a²/3 to the square of the uncertainty.
func TestTheEnclosureAndEachFindingAreInTheUncertainty(t *testing.T) {
	limit := func(u *d.Uncertainty, source string) *float64 {
		i := slices.IndexFunc(u.Shares, func(s d.Share) bool { return s.Source == source })
		return new(float64(u.ExpandedG) * math.Sqrt(u.Shares[i].Pct/100*3/4))
	}
	result := evaluate(evidenced(), gas(d.EventCalibration, d.HotSoakInitial, 0, 283.5))
	near(t, "1.5 % of 15 ppmC", limit(result.Uncertainty, "leak_allowed"), 0.015*15*gramsPerPPMC, 1e-5)
	near(t, "a span that jumped by 5 %", limit(result.Uncertainty, "first_span"), 0.05/0.95*ideal.DiurnalG, 1e-5)
	near(t, "an hour at 95 °F", limit(result.HotSoakUncertainty, "background"), 0.002/4*math.Exp2(-10.0/18), 1e-6)
	near(t, "10 s of an hour", limit(result.HotSoakUncertainty, "hot_soak_first_reading"), ideal.HotSoakG/360, 1e-5)
	if before := evaluate(oneDay()).Uncertainty; len(before.Shares) != 5 {
		t.Errorf("an earlier revision's: %+v", before)
	}
}

func TestWhatTheJournalShows(t *testing.T) {
	alone := func() ideal.Record {
		r := evidenced()
		r.Settings.Test.Kind = d.DiurnalOnly
		r.Events = slices.DeleteFunc(r.Events, func(e d.Event) bool { return e.At <= hotSoakEnd+1 })
		for i := range r.Samples {
			if r.Samples[i].Phase == d.PhaseHotSoak {
				r.Samples[i].Phase = d.PhaseCooling
			}
		}
		return r
	}
	purgesTo := func(before, after float64) edit {
		return all(change(purgeAt, purgeAt, to(before), d.HC), change(purgeAt+1, ideal.DiurnalAt-1, to(after), d.HC))
	}
	standing := func(due d.Due) edit { return func(r ideal.Record) { r.Settings.Standing = []d.Due{{}, due} } }
	expect(t, []found{
		{evidenced, eventMoved(d.EventAnswer, 30), d.EngineRun, d.Passed, 14.5, ""},
		{evidenced, eventMoved(d.EventAnswer, 36), d.EngineRun, d.Failed, 14.4, "ran for 0:14:24, not 0:15:00"},
		{evidenced, eventMoved(d.EventAnswer, -300), d.EngineRun, d.Passed, 20, ""},
		{evidenced, eventMoved(d.EventAnswer, -306), d.EngineRun, d.Failed, 20.1, "ran for"},
		{evidenced, without(d.EventAnswer), d.EngineRun, d.NotChecked, none, "does not say"},
		{evidenced, eventMoved(d.EventSealed, -50), d.HotSoakReading, d.Passed, 60, ""},
		{evidenced, eventMoved(d.EventSealed, -51), d.HotSoakReading, d.Failed, 61, "0:01:01 after sealing"},
		{evidenced, without(d.EventSealed), d.HotSoakReading, d.NotChecked, none, "does not say"},
		{evidenced, rule(d.SoakLength, 64.5), d.SoakOverrun, d.Passed, 60, ""},
		{evidenced, rule(d.SoakLength, 64), d.SoakOverrun, d.Failed, 60.5, "1:00:30 after the soak"},
		{evidenced, runningAt(purgeAt), d.SoakOverrun, d.NotChecked, none, notReached},
		{evidenced, purgesTo(22, 6), d.PurgeResidue, d.Passed, 2, ""},
		{evidenced, purgesTo(22, 6.1), d.PurgeResidue, d.Failed, 2.1, "only to 6.1 ppmC, and its background is 2.0"},
		{evidenced, all(purgesTo(22, 22), runningAt(purgeAt+60)), d.PurgeResidue, d.NotChecked, none, notReached},
		{alone, purgesTo(12, 12), d.PurgeResidue, d.Failed, 9, "check the purge fan"},
		{alone, all(), d.SoakLength, d.Passed, 120, ""},
		{alone, func(r ideal.Record) { walls(6000, 6000)(r, 55) }, d.SoakTemperature, d.Failed, 55, "soak phase"},

		{evidenced, all(), d.LatchStopKnown, d.Passed, none, "hot_soak: the 105 °F stop, by feedback; diurnal: the 65"},
		{evidenced, without(d.EventLatchStop), d.LatchStopKnown, d.NotChecked, none, "shed correct ideal-1 latch_stop.diurnal"},
		{evidenced, without(d.EventLatchStop), "hot_soak.latch_stop", d.NotChecked, none, "shed correct ideal-1 latch_stop.hot_soak"},
		{evidenced, runningAt(10), d.LatchStopKnown, d.NotChecked, none, notReached},
		{evidenced, standing(d.Due{Check: d.Retention, State: d.CheckFailed}), d.CellChecks, d.NotChecked, none, "last retention check failed"},
		{evidenced, standing(d.Due{Check: d.Background, State: d.AfterRepair, LastFailed: true}), d.CellChecks, d.NotChecked, none, "background"},
	})
}

func TestTheMassIsThatOfTheStopThatTheLatchWentTo(t *testing.T) {
	const hotter = ideal.DiurnalG * 1710 / 1588
	near(t, "by feedback", evaluate(evidenced(), func(r ideal.Record) { r.Last(d.EventLatchStop, "diurnal").Value = 105 }).MassG, hotter, 1e-9)
	r := evidenced()
	corrected := evaluate(r, add(d.Event{At: dayEnd, Kind: d.EventCorrection, Name: "latch_stop.diurnal", Entry: "105"}))
	if near(t, "by a correction", corrected.MassG, hotter, 1e-9); corrected.Validity != d.Valid {
		t.Error(corrected.Validity)
	}
	for entry, want := range map[string]string{"104": "", "84": "latch_stop.diurnal", "hot": "latch_stop.diurnal"} {
		if got := refused(r.CheckCorrection("latch_stop.diurnal", entry)); got != want {
			t.Errorf("%s: %q", entry, got)
		}
	}
	if refused(r.CheckCorrection("latch_stop.soak", "65")) != "field" || checkOf(d.LatchStopKnown, balanced()) != nil {
		t.Error("a phase, or an enclosure, that has no stop")
	}
}

func TestAFailedRetentionCheckNamesTheTestsThatRestOnTheLastGoodOne(t *testing.T) {
	restsOn := func(r ideal.Record) { r.Settings.RestsOn = []string{"shed1-1", "shed1-2"} }
	if !noted(evaluate(ideal.Retention(), restsOn, reads(d.Final, 80)), "may be too low: shed1-1, shed1-2.") {
		t.Error("a failed one")
	}
	if len(evaluate(ideal.Retention(), restsOn).Notes)+len(evaluate(ideal.Retention(), reads(d.Final, 80)).Notes) > 0 {
		t.Error("one that passed, or that nothing rests on")
	}
}

func checkOf(id d.RuleID, r ideal.Record, edits ...edit) *d.Check {
	return new(evaluate(r, edits...)).Check(id)
}

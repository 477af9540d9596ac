package tp902_test

import (
	"slices"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestWhatTheJournalShows(t *testing.T) {
	alone := func() ideal.Record {
		r := ideal.Evidenced()
		r.Settings.Test.Kind = d.DiurnalOnly
		r.Events = slices.DeleteFunc(r.Events, func(e d.Event) bool { return e.At <= ideal.HotSoakEnd+1 })
		for i := range r.Samples {
			if r.Samples[i].Phase == d.PhaseHotSoak {
				r.Samples[i].Phase = d.PhaseCooling
			}
		}
		return r
	}
	purgesTo := func(before, after float64) ideal.Edit {
		return ideal.All(ideal.Change(ideal.PurgeAt, ideal.PurgeAt, ideal.To(before), d.HC), ideal.Change(ideal.PurgeAt+1, ideal.DiurnalAt-1, ideal.To(after), d.HC))
	}
	standing := func(due d.Due) ideal.Edit { return func(r ideal.Record) { r.Settings.Standing = []d.Due{{}, due} } }
	expect(t, []found{
		{ideal.Evidenced, ideal.EventMoved(d.EventAnswer, 30), d.EngineRun, d.Passed, 14.5, ""},
		{ideal.Evidenced, ideal.EventMoved(d.EventAnswer, 36), d.EngineRun, d.Failed, 14.4, "ran for 0:14:24, not 0:15:00"},
		{ideal.Evidenced, ideal.EventMoved(d.EventAnswer, -300), d.EngineRun, d.Passed, 20, ""},
		{ideal.Evidenced, ideal.EventMoved(d.EventAnswer, -306), d.EngineRun, d.Failed, 20.1, "ran for"},
		{ideal.Evidenced, ideal.Without(d.EventAnswer), d.EngineRun, d.NotChecked, none, "does not say"},
		{ideal.Evidenced, ideal.EventMoved(d.EventSealed, -50), d.HotSoakReading, d.Passed, 60, ""},
		{ideal.Evidenced, ideal.EventMoved(d.EventSealed, -51), d.HotSoakReading, d.Failed, 61, "0:01:01 after sealing"},
		{ideal.Evidenced, ideal.Without(d.EventSealed), d.HotSoakReading, d.NotChecked, none, "does not say"},
		{ideal.Evidenced, ideal.Rule(d.SoakLength, 64.5), d.SoakOverrun, d.Passed, 60, ""},
		{ideal.Evidenced, ideal.Rule(d.SoakLength, 64), d.SoakOverrun, d.Failed, 60.5, "1:00:30 after the soak"},
		{ideal.Evidenced, ideal.RunningAt(ideal.PurgeAt), d.SoakOverrun, d.NotChecked, none, notReached},
		{ideal.Evidenced, purgesTo(22, 6), d.PurgeResidue, d.Passed, 2, ""},
		{ideal.Evidenced, purgesTo(22, 6.1), d.PurgeResidue, d.Failed, 2.1, "only to 6.1 ppmC, and its background is 2.0"},
		{ideal.Evidenced, ideal.All(purgesTo(22, 22), ideal.RunningAt(ideal.PurgeAt+60)), d.PurgeResidue, d.NotChecked, none, notReached},
		{alone, purgesTo(12, 12), d.PurgeResidue, d.Failed, 9, "check the purge fan"},
		{alone, ideal.All(), d.SoakLength, d.Passed, 120, ""},
		{alone, func(r ideal.Record) { ideal.Walls(6000, 6000)(r, 55) }, d.SoakTemperature, d.Failed, 55, "soak phase"},

		{ideal.Evidenced, ideal.All(), d.LatchStopKnown, d.Passed, none, "hot_soak: the 105 °F stop, by feedback; diurnal: the 65"},
		{ideal.Evidenced, ideal.Without(d.EventLatchStop), d.LatchStopKnown, d.NotChecked, none, "shed correct ideal-1 latch_stop.diurnal"},
		{ideal.Evidenced, ideal.Without(d.EventLatchStop), "hot_soak.latch_stop", d.NotChecked, none, "shed correct ideal-1 latch_stop.hot_soak"},
		{ideal.Evidenced, ideal.RunningAt(10), d.LatchStopKnown, d.NotChecked, none, notReached},
		{ideal.Evidenced, standing(d.Due{Check: d.Retention, State: d.CheckFailed}), d.CellChecks, d.NotChecked, none, "last retention check failed"},
		{ideal.Evidenced, standing(d.Due{Check: d.Background, State: d.AfterRepair, LastFailed: true}), d.CellChecks, d.NotChecked, none, "background"},
	})
}

func checkOf(id d.RuleID, r ideal.Record, edits ...ideal.Edit) *d.Check {
	return new(ideal.Evaluate(r, edits...)).Check(id)
}

func TestTheMassIsThatOfTheStopThatTheLatchWentTo(t *testing.T) {
	const hotter = ideal.DiurnalG * 1710 / 1588
	ideal.Near(t, "by feedback", ideal.Evaluate(ideal.Evidenced(), func(r ideal.Record) { r.Last(d.EventLatchStop, "diurnal").Value = 105 }).MassG, hotter, 1e-9)
	r := ideal.Evidenced()
	corrected := ideal.Evaluate(r, ideal.Add(d.Event{At: ideal.DayEnd, Kind: d.EventCorrection, Name: "latch_stop.diurnal", Entry: "105"}))
	if ideal.Near(t, "by a correction", corrected.MassG, hotter, 1e-9); corrected.Validity != d.Valid {
		t.Error(corrected.Validity)
	}
	for entry, want := range map[string]string{"104": "", "84": "latch_stop.diurnal", "hot": "latch_stop.diurnal"} {
		if got := ideal.Refused(r.CheckCorrection("latch_stop.diurnal", entry)); got != want {
			t.Errorf("%s: %q", entry, got)
		}
	}
	if ideal.Refused(r.CheckCorrection("latch_stop.soak", "65")) != "field" || checkOf(d.LatchStopKnown, ideal.Balanced()) != nil {
		t.Error("a phase, or an enclosure, that has no stop")
	}
}

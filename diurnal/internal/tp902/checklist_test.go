package tp902_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestEachKindOfTestHasItsChecksInOrder(t *testing.T) {
	const (
		temperature = "temperature_max temperature_mean "
		days        = temperature + "first_reading day_length "
		hotSoak     = "hot_soak_length hot_soak_sealing " +
			"hot_soak_temperature_early hot_soak_temperature_max hot_soak_temperature_mean "
		whole     = days + hotSoak + "soak_length soak_temperature "
		enclosure = "wall_agreement wall_sensors pressure surface_min record_interval record_holes " +
			"sealed concentration_max zero_span "
		recovery   = "sealing_temperature propane_mass propane_mixing rereads recovery cycle_start "
		cycle      = recovery + temperature + "day_length " + enclosure
		background = temperature + "background_length background_mixing " + enclosure + "background"
	)
	for name, c := range map[string]struct {
		record ideal.Record
		want   string
	}{
		"diurnal":                {ideal.OneDay(), whole + enclosure},
		"diurnal, fixed":         {ideal.FixedDay(), whole + enclosure + "stream_holes"},
		"diurnal alone":          {ideal.DiurnalAlone(), days + enclosure},
		"hot soak alone":         {ideal.HotSoakAlone(), hotSoak + enclosure},
		"background, fixed":      {ideal.Fixed(ideal.Background()), background},
		"retention":              {ideal.Retention(), cycle + "retention"},
		"failed recovery, fixed": {ideal.Fixed(ideal.FailedRecovery()), recovery + enclosure},
		"linearity":              {ideal.Straight(), "linearity_points linearity"},
	} {
		var got []string
		for _, check := range ideal.Evaluate(c.record).Checks {
			got = append(got, string(check.ID))
			decides := slices.Contains([]d.RuleID{d.BackgroundMass, d.Recovery, d.RetentionLoss, d.LinearityError},
				check.ID)
			if check.Decides != decides {
				t.Errorf("%s: %+v", name, check)
			}
		}
		if diff := cmp.Diff(strings.Fields(c.want), got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestACheckShowsItsLimitAndClause(t *testing.T) {
	diurnal, retention := ideal.Evaluate(ideal.OneDay(), ideal.Reads(d.DayReading(1), 0)), ideal.Evaluate(ideal.Retention())
	background := ideal.Evaluate(ideal.Background(), ideal.Reads(d.Initial, 6))
	for _, c := range []struct {
		got                 *d.Check
		limit               float64
		unit, clause, words string
	}{
		{diurnal.Check(d.TemperatureMax), 3, "degF", "TP-902 5.1", ""},
		{diurnal.Check(d.SurfaceMin), 40, "degF", "TP-902 5.1", "at least 40"},
		{diurnal.Check(d.DayLength), 6, "min", "40 CFR 86.133-96", "± 6"},
		{diurnal.Check(d.MassSign), -0.01, "g", "Lab", "at least -0.01"},
		{background.Check(d.MassSign), -0.05, "g", "Lab", "at least -0.05"},
		{retention.Check(d.PropaneMass), 6, "g", "TP-902 5.2.3 (E)", "2 to 6 g, or 0.5 to 1 g"},
	} {
		if g := c.got; g.Limit != c.limit || g.Unit != c.unit || g.Clause != c.clause || g.Range != c.words {
			t.Errorf("%+v; want %+v", g, c)
		}
	}
}

// found is what one check should say of a record.
type found struct {
	record func() ideal.Record
	edit   ideal.Edit
	id     d.RuleID
	status d.Status
	value  float64 // or none
	detail string  // a part of it; "" means that there is none
}

var none = math.NaN()

const notReached = "does not reach"

func expect(t *testing.T, cases []found) {
	t.Helper()
	for i, c := range cases {
		result := ideal.Evaluate(c.record(), c.edit)
		got := result.Check(c.id)
		if got == nil {
			t.Errorf("case %d: %s is not listed", i, c.id)
			continue
		}
		if got.Status != c.status || !strings.Contains(got.Detail, c.detail) || (c.detail == "") != (got.Detail == "") {
			t.Errorf("case %d: %s is %s, %q; want %s, %q", i, c.id, got.Status, got.Detail, c.status, c.detail)
		}
		if !math.IsNaN(c.value) {
			ideal.Near(t, string(c.id), got.Value, c.value, 1e-6)
		} else if got.Value != nil {
			t.Errorf("case %d: %s has the value %g", i, c.id, *got.Value)
		}
	}
}

func TestWhatTheTimedChecksFind(t *testing.T) {
	purgeFrom := func(at d.Seconds) ideal.Edit {
		return func(r ideal.Record) {
			for i := range r.Samples {
				if row := &r.Samples[i]; row.Phase == d.PhaseSoak && row.At >= at {
					row.Phase, row.Elapsed = d.PhasePurge, row.At-at
				}
			}
		}
	}
	const purgeAt, twoHours = ideal.SoakAt + 110*d.Minute, ideal.SoakAt + 2*d.Hour
	warm := func(from, until d.Seconds) ideal.Edit {
		return ideal.Change(from, until, ideal.By(6), d.Wall1, d.Wall2)
	}
	expect(t, []found{
		{ideal.OneDay, ideal.All(), d.FirstReading, d.Passed, 10, ""},
		{ideal.OneDay, ideal.Late(d.DayReading(1), -420), d.DayLength, d.Failed, -7, "day 1 ended after 23:53:00, not 24:00:00"},
		{ideal.TwoDays, ideal.All(ideal.Late("day_1", -120), ideal.Late("day_2", 60)), d.DayLength, d.Passed, -2, ""},
		{ideal.TwoDays, ideal.All(ideal.Late("day_1", 60), ideal.Late("day_2", -120)), d.DayLength, d.Passed, -2, ""},
		{ideal.TwoDays, ideal.All(ideal.Late("day_1", 420), ideal.Late("day_2", 420)), d.DayLength, d.Failed, 7, "day 2 ended after 48:07:00"},
		{ideal.OneDay, ideal.RunningAt(ideal.Noon), d.DayLength, d.NotChecked, none, notReached},
		{ideal.OneDay, ideal.EndAt(ideal.Noon, d.Aborted), d.DayLength, d.Failed, -720,
			"no final reading; it ran for 12:00:00 of 24:00:00"},
		{ideal.OneDay, ideal.EndAt(ideal.Noon, d.Aborted), d.Complete, d.Failed, none, "aborted: it ends 12:00:00 into the diurnal"},
		{ideal.OneDay, ideal.EndAt(6000, d.Aborted), d.DayLength, d.NotChecked, none, notReached},
		{ideal.HotSoakAlone, ideal.All(), d.HotSoakSealing, d.Passed, 60, ""},
		{ideal.HotSoakAlone, ideal.RunningAt(595), d.HotSoakSealing, d.NotChecked, none, notReached},
		{ideal.HotSoakAlone, ideal.Without(d.EventSealed), d.HotSoakSealing, d.NotChecked, none, "when the engine stopped"},
		{ideal.HotSoakAlone, ideal.RunningAt(700), d.HotSoakMax, d.NotChecked, none, notReached},
		{ideal.Background, ideal.Late(d.Initial, 890), d.BackgroundMixing, d.Passed, 0.25, ""},
		{ideal.Background, ideal.Without(d.EventSealed), d.BackgroundMixing, d.NotChecked, none,
			"when the enclosure was sealed"},

		// The soak ends with the purge, or else at the first reading, or else with the run.
		{ideal.OneDay, ideal.All(purgeFrom(purgeAt), ideal.Drop(purgeAt, purgeAt+60)), d.SoakLength, d.Failed, 110, "only 1:50:00"},
		{ideal.OneDay, ideal.Drop(ideal.SoakAt, ideal.SoakAt+60), d.SoakLength, d.Passed, (11700 - 4230) / 60.0, ""},
		{ideal.OneDay, ideal.EndAt(ideal.SoakAt+d.Hour, d.Aborted), d.SoakLength, d.Failed, 60, "only 1:00:00"},
		{ideal.OneDay, ideal.RunningAt(ideal.SoakAt + d.Hour), d.SoakLength, d.NotChecked, none, notReached},
		{ideal.OneDay, ideal.RunningAt(3000), d.SoakTemperature, d.NotChecked, none, notReached},
		{ideal.OneDay, ideal.All(purgeFrom(twoHours), warm(twoHours, twoHours+60)), d.SoakTemperature, d.Passed, 0, ""},
		{ideal.OneDay, warm(ideal.DiurnalAt, ideal.DiurnalAt), d.SoakTemperature, d.Passed, 0, ""},
	})
}

func TestWhatTheEnclosureChecksFind(t *testing.T) {
	interlock := func(id d.RuleID, at d.Seconds, v float64) ideal.Edit {
		return ideal.Add(d.Event{At: at, Kind: d.EventInterlock, Name: string(id), Value: v, Text: "vented"})
	}
	dp := func(at d.Seconds, v float64) ideal.Edit { return ideal.Change(at, at, ideal.To(v), d.DP) }
	fromZero := func(r ideal.Record) { // as in an imported log
		for i := range r.Samples {
			r.Samples[i].At -= ideal.HotSoakAt
		}
		for i := range r.Events {
			r.Events[i].At -= ideal.HotSoakAt
		}
	}
	noDate := func(r ideal.Record) { r.Settings.Start = d.Settings{}.Start }
	recheck := func(name d.ReadingName, zero, span, fullScale d.PPMC) ideal.Edit {
		return func(r ideal.Record) {
			*r.Last(d.EventRecheck, string(name)).Gas = d.GasCheck{FullScale: fullScale, SpanGas: 270, Zero: zero,
				Span: span}
		}
	}
	const first, last, alone = d.HotSoakInitial, d.HotSoakFinal, "missing for 0:01:30 from 0:06:00 into"
	expect(t, []found{
		{ideal.HotSoakAlone, ideal.All(noDate, dp(660, 2.5), dp(720, -3), dp(780, 3)), d.Pressure, d.Failed, 3,
			"limit 0:01:00 into the hot_soak phase; the worst was 3.00 inH2O, 0:02:00 into the hot_soak phase"},
		{ideal.HotSoakAlone, interlock(d.Pressure, 665, -4), d.Pressure, d.Failed, 4, "acted 0:01:05 into the hot_soak"},
		{ideal.HotSoakAlone, interlock(d.Pressure, ideal.HotSoakAt, 4), d.Pressure, d.Failed, 4, "vented"},
		{ideal.HotSoakAlone, interlock(d.Pressure, ideal.HotSoakEnd, 4), d.Pressure, d.Failed, 4, "vented"},
		{ideal.HotSoakAlone, ideal.All(dp(660, 3), interlock(d.Pressure, 665, 4)), d.Pressure, d.Failed, 3, "first broke"},
		{ideal.HotSoakAlone, interlock(d.Concentration, 665, 16000), d.Pressure, d.Passed, 0.01, ""},
		{ideal.HotSoakAlone, interlock(d.Concentration, 5, 16000), d.Concentration, d.Failed, 16000, "0:00:05 into the run"},
		{ideal.HotSoakAlone, ideal.All(dp(600, 2.5), dp(660, 3), fromZero), d.Pressure, d.Failed, 3, "limit 0:00:00 into"},
		{ideal.HotSoakAlone, ideal.Change(0, d.Day, ideal.By(-1.5), d.Wall1, d.Wall2), d.HotSoakMean, d.Passed, -1.5, ""},
		{ideal.HotSoakAlone, ideal.Unrecorded(d.DP), d.Pressure, d.NotChecked, none, "no values for the differential pressure"},
		{ideal.HotSoakAlone, ideal.Change(660, 720, ideal.To(39), d.Surface), d.SurfaceMin, d.Failed, 39, "39.0 °F 0:01:00 into"},
		{ideal.HotSoakAlone, ideal.Unrecorded(d.Surface), d.SurfaceMin, d.NotChecked, none, "no heat-exchanger surface"},
		{ideal.HotSoakAlone, ideal.RunningAt(595), d.SurfaceMin, d.NotChecked, none, notReached},
		{ideal.HotSoakAlone, ideal.Change(990, 990, ideal.Missing, d.Wall2), d.WallSensors, d.Passed, 60, ""},
		{ideal.HotSoakAlone, ideal.Change(990, 1020, ideal.Missing, d.Wall2), d.WallSensors, d.NotChecked, 90, alone},
		{ideal.HotSoakAlone, ideal.RunningAt(595), d.WallSensors, d.NotChecked, none, notReached},

		// 3 and 9 ppmC are 1 and 3 % of the range of 300.
		{ideal.HotSoakAlone, ideal.All(recheck(first, 3, 261, 300), recheck(last, 9, 270, 300)), d.ZeroSpan, d.Failed, 3,
			"after the hot_soak_initial reading, zero was off by 1.00 and span by -3.00 %"},
		{ideal.HotSoakAlone, recheck(first, 0, 270, 0), d.ZeroSpan, d.NotChecked, none, "follow the hot_soak_initial"},
		{ideal.HotSoakAlone, ideal.All(recheck(first, 0, 270, 0), recheck(last, 9, 270, 300)), d.ZeroSpan, d.Failed, 3,
			"gas supplies"},
		{ideal.HotSoakAlone, ideal.RunningAt(595), d.ZeroSpan, d.NotChecked, none, notReached},
	})
}

func TestWhatTheRetentionChecksFind(t *testing.T) {
	reread := ideal.Add(d.Event{At: 1080, Kind: d.EventReading, Name: string(d.Reread),
		Reading: &d.Reading{HC: 140, Pressure: 29.92, Temp: 105}})
	corrected := ideal.Add(d.Event{At: 2 * d.Day, Kind: d.EventCorrection, Name: "injected_g", Entry: "4.05"})
	tooMuch := func(r ideal.Record) { r.Last(d.EventPropane, "").Value = 5 }
	const recoveredAgain = ideal.RecoveredG * 138 / 145
	expect(t, []found{
		{ideal.Retention, reread, d.PropaneMixing, d.Passed, 1020 - 800, ""},
		{ideal.Retention, reread, d.Rereads, d.Passed, 1, ""},
		{ideal.Retention, reread, d.Recovery, d.Failed, 100 * (recoveredAgain - 4) / 4, "of 4.000 g injected"},
		{ideal.Retention, corrected, d.PropaneMass, d.Passed, 4.05, ""},
		{ideal.Retention, ideal.Drop(ideal.CycleAt, ideal.CycleAt), d.CycleStart, d.Passed, 1200 - 590, ""},
		{ideal.Retention, ideal.Without(d.EventSealed), d.CycleStart, d.NotChecked, none, "when the enclosure was sealed"},
		{ideal.Retention, ideal.RunningAt(1100), d.CycleStart, d.NotChecked, none, notReached},
		{ideal.Retention, ideal.RunningAt(900), d.Rereads, d.NotChecked, none, notReached},
		{ideal.Retention, ideal.RunningAt(595), d.SealingTemperature, d.NotChecked, none, notReached},
		{ideal.Retention, tooMuch, d.RetentionLoss, d.Passed, -100.0 / 145, ""},
		{ideal.FailedRecovery, ideal.All(), d.CycleStart, d.Passed, 1020 - 590, ""},
		{ideal.FailedRecovery, ideal.Rule(d.CycleStart, 400), d.CycleStart, d.Failed, 430, "the last reading came 0:07:10 after"},
	})
}

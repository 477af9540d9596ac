package tp902_test

import (
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

// Each row spoils one thing twice: as far as the procedure allows, and a little further.
var spoilers = []struct {
	id            d.RuleID
	record        func() ideal.Record
	spoil         func(r ideal.Record, amount float64)
	allowed, over float64
}{
	{d.TemperatureMax, ideal.OneDay, ideal.Walls(ideal.Noon, ideal.Noon), 3, 3.01},
	{d.TemperatureMax, ideal.OneDay, ideal.Walls(ideal.Noon, ideal.Noon), -3, -3.01},
	{d.TemperatureMax, ideal.Background, ideal.Walls(3000, 3000), 3, 3.01},
	{d.TemperatureMax, ideal.Retention, ideal.Walls(ideal.Noon, ideal.Noon), 3, 3.01},
	{d.TemperatureMean, ideal.OneDay, func(r ideal.Record, off float64) { // errors of opposite sign do not cancel
		ideal.Walls(ideal.DiurnalAt, ideal.Noon)(r, off)
		ideal.Walls(ideal.Noon+1, 2*d.Day)(r, -off)
	}, 1.99, 2.01},
	{d.WallAgreement, ideal.OneDay, func(r ideal.Record, off float64) { r.Change(ideal.Noon, ideal.Noon, ideal.By(off), d.Wall1) }, 3.5, 3.51},
	{d.Pressure, ideal.OneDay, func(r ideal.Record, v float64) { r.Change(ideal.Noon, ideal.Noon, ideal.To(v), d.DP) }, -2, -2.01},
	{d.Pressure, ideal.OneDay, func(r ideal.Record, at float64) {
		r.Add(d.Event{At: d.Seconds(at), Kind: d.EventInterlock, Name: string(d.Pressure), Value: 4})
	}, float64(ideal.SoakAt), float64(ideal.Noon + 5)},
	{d.SurfaceMin, ideal.OneDay, func(r ideal.Record, v float64) {
		r.Change(ideal.SoakAt, ideal.SoakAt, ideal.To(v), d.Surface)
	}, 40, 39.9},
	{d.RecordInterval, ideal.OneDay, func(r ideal.Record, every float64) {
		r.Samples = slices.DeleteFunc(r.Samples, func(s d.Sample) bool { return int(s.At)%int(every) != 0 })
	}, 30, 60},
	{d.RecordHoles, ideal.OneDay, func(r ideal.Record, s float64) { r.Drop(ideal.Noon, ideal.Noon+d.Seconds(s)) }, 0, 30},
	{d.RecordHoles, ideal.OneDay, func(r ideal.Record, s float64) {
		r.Change(ideal.Noon, ideal.Noon+d.Seconds(s), ideal.Missing, d.Wall1, d.Wall2)
	}, 0, 30},
	{d.RecordHoles, ideal.OneDay, func(r ideal.Record, s float64) {
		r.Change(ideal.Noon, ideal.Noon+d.Seconds(s), ideal.Missing, d.DP)
	}, 0, 30},
	{d.StreamHoles, ideal.FixedDay, func(r ideal.Record, s float64) {
		r.Change(ideal.Noon, ideal.Noon+d.Seconds(s), ideal.Missing, d.HC)
	}, 0, 30},
	{d.FirstReading, ideal.OneDay, func(r ideal.Record, s float64) {
		r.Last(d.EventSealed, "").At = ideal.DiurnalAt - d.Seconds(s)
	}, 600, 601},
	{d.DayLength, ideal.OneDay, func(r ideal.Record, s float64) { ideal.Reading(r, d.DayReading(1)).At -= d.Seconds(s) }, 360, 361},
	{d.DayLength, func() ideal.Record { return ideal.Diurnal(3) }, func(r ideal.Record, s float64) {
		ideal.Reading(r, d.DayReading(2)).At += d.Seconds(s)
	}, 360, 361},
	// 2 % of 300
	{d.ZeroSpan, ideal.OneDay, func(r ideal.Record, v float64) { r.Last(d.EventRecheck, "").Gas.Span += d.PPMC(v) }, 6, 6.1},
	{d.ZeroSpan, ideal.OneDay, func(r ideal.Record, v float64) {
		r.Last(d.EventRecheck, "initial").Gas.Zero += d.PPMC(v)
	}, -6, -6.1},
	{d.Sealed, ideal.OneDay, func(r ideal.Record, v float64) { r.Change(ideal.Noon, ideal.Noon, ideal.To(v), d.DoorOpen) }, 0, 1},
	{d.Sealed, ideal.OneDay, func(r ideal.Record, at float64) {
		r.Add(d.Event{At: d.Seconds(at), Kind: d.EventOpened, Name: "purge"})
	},
		float64(ideal.SoakAt), float64(ideal.Noon + 5)},
	{d.Concentration, ideal.OneDay, func(r ideal.Record, v float64) { r.Change(ideal.Noon, ideal.Noon, ideal.To(v), d.HC) }, 15000, 15001},
	{d.MassSign, ideal.OneDay, func(r ideal.Record, v float64) {
		ideal.Reading(r, d.DayReading(1)).Reading.HC = d.PPMC(v)
	}, 2.4, 0.5}, // an enclosure that gains nothing at all is a finding

	{d.MassSign, ideal.OneDay, func(r ideal.Record, v float64) { ideal.Reading(r, d.HotSoakFinal).Reading.HC = d.PPMC(v) }, 2, 0.5},
	{d.MassSign, ideal.TwoDays, func(r ideal.Record, v float64) {
		ideal.Reading(r, d.DayReading(2)).Reading.HC = d.PPMC(v)
	}, 32.4, 2},
	{d.MassSign, ideal.Background, func(r ideal.Record, v float64) {
		ideal.Reading(r, d.Initial).Reading.HC = d.PPMC(v)
	}, 4, 6},

	{d.HotSoakLength, ideal.OneDay, func(r ideal.Record, s float64) {
		ideal.Reading(r, d.HotSoakFinal).At -= d.Seconds(s)
	}, 30, 31},
	{d.HotSoakSealing, ideal.OneDay, func(r ideal.Record, s float64) {
		r.Last(d.EventEngineStop, "").At = ideal.HotSoakAt - 10 - d.Seconds(s)
	}, 120, 121},
	{d.HotSoakEarly, ideal.OneDay, ideal.Walls(ideal.HotSoakAt+300, ideal.HotSoakAt+300), 10, 10.1},
	{d.HotSoakMax, ideal.OneDay, ideal.Walls(ideal.HotSoakAt+330, ideal.HotSoakAt+330), 5, 5.1},
	{d.HotSoakMean, ideal.OneDay, ideal.Walls(ideal.HotSoakAt, ideal.HotSoakAt+d.Hour), -1.99, -2.01},
	{d.SoakLength, ideal.OneDay, func(r ideal.Record, minutes float64) {
		start := ideal.DiurnalAt - d.Seconds(minutes)*d.Minute
		for i := range r.Samples {
			if row := &r.Samples[i]; row.Phase == d.PhaseSoak && row.At < start {
				row.Phase = d.PhaseCooling
			} else if row.Phase == d.PhaseSoak {
				row.Elapsed = row.At - start
			}
		}
	}, 120, 119},
	{d.SoakTemperature, ideal.OneDay, ideal.Walls(6000, 6000), 3, 3.1},
	{d.SoakTemperature, ideal.OneDay, func(r ideal.Record, rows float64) { // waived for ten minutes of purge
		r.Change(ideal.DiurnalAt-d.Seconds(30*rows), ideal.DiurnalAt-30, ideal.To(1), d.PurgeOn)
		ideal.Walls(ideal.DiurnalAt-d.Seconds(30*rows), ideal.DiurnalAt-30)(r, 6)
	}, 20, 21},

	{d.BackgroundLength, ideal.Background, func(r ideal.Record, s float64) {
		ideal.Reading(r, d.Final).At -= d.Seconds(s)
	}, 360, 361},
	{d.BackgroundMixing, ideal.Background, func(r ideal.Record, h float64) {
		r.Last(d.EventSealed, "").At = 600 - d.Seconds(h)*d.Hour
	}, 12, 12.01},
	{d.BackgroundMass, ideal.Background, func(r ideal.Record, g float64) {
		ideal.Reading(r, d.Final).Reading.HC = d.PPMC(2 + g/ideal.BackgroundG)
	}, 0.0499, 0.0501},

	{d.SealingTemperature, ideal.Retention, func(r ideal.Record, f float64) {
		ideal.Reading(r, d.Initial).Reading.Temp = d.Fahrenheit(f)
	}, 108, 108.1},
	{d.PropaneMass, ideal.Retention, inject, 6, 6.1},
	{d.PropaneMass, ideal.Retention, inject, 2, 1.9},
	{d.PropaneMass, ideal.Retention, inject, 1, 1.1},
	{d.PropaneMass, ideal.Retention, inject, 0.5, 0.4},
	{d.PropaneMixing, ideal.Retention, func(r ideal.Record, s float64) {
		r.Last(d.EventInjected, "").At = 1020 - d.Seconds(s)
	}, 300, 301},
	{d.CycleStart, ideal.Retention, func(r ideal.Record, s float64) {
		r.Last(d.EventSealed, "").At = ideal.CycleAt - d.Seconds(s)
	}, 900, 901},
	{d.Rereads, ideal.Retention, func(r ideal.Record, n float64) {
		for i := range int(n) {
			again, recheck := *ideal.Reading(r, d.RecoveryReading), *r.Last(d.EventRecheck, "")
			again.At, again.Name = d.Seconds(1080+30*i), string(d.Reread)
			recheck.At, recheck.Name = again.At+1, again.Name
			r.Add(again)
			r.Add(recheck)
		}
	}, 1, 2},
	{d.Recovery, ideal.Retention, func(r ideal.Record, pct float64) {
		r.Last(d.EventPropane, "").Value = ideal.RecoveredG / (1 + pct/100)
	}, -1.99, -2.01},
	{d.Recovery, ideal.Retention, func(r ideal.Record, pct float64) {
		r.Last(d.EventPropane, "").Value = ideal.RecoveredG / (1 + pct/100)
	}, 1.99, 2.01},
	{d.RetentionLoss, ideal.Retention, func(r ideal.Record, pct float64) {
		ideal.Reading(r, d.Final).Reading.HC = d.PPMC(2 + 145*(1+pct/100))
	}, -2.99, -3.01},
	{d.RetentionLoss, ideal.Retention, func(r ideal.Record, pct float64) {
		ideal.Reading(r, d.Final).Reading.HC = d.PPMC(2 + 145*(1+pct/100))
	}, 2.99, 3.01},

	// Adding e to the third of six points leaves it (1 − 1/6 − 0.25/17.5) e = 0.819 e off the line:
	// 2 % of 45.2 at e = 1.10.
	{d.LinearityError, ideal.Straight, func(r ideal.Record, e float64) { r.Events[2].Gas.Span += d.PPMC(e) }, 1.05, 1.15},
	{d.LinearityPoints, ideal.Straight, func(r ideal.Record, n float64) {
		r.Events = slices.Delete(r.Events, int(n), 6)
	}, 6, 5},

	{d.Intact, ideal.OneDay, func(r ideal.Record, n float64) {
		r.Damage = strings.Repeat("a record is missing", int(n))
	}, 0, 1},
	{d.Complete, ideal.OneDay, func(r ideal.Record, n float64) {
		r.Last(d.EventEnd, "").Name = []string{"finished", "aborted"}[int(n)]
	}, 0, 1},
}

func inject(r ideal.Record, g float64) {
	r.Last(d.EventPropane, "").Value = g
	for _, name := range []d.ReadingName{d.RecoveryReading, d.Final} {
		ideal.Reading(r, name).Reading.HC = d.PPMC(2 + 145*g/ideal.RecoveredG)
	}
}

func TestEachCheckHoldsAtItsLimitAndFailsPastIt(t *testing.T) {
	for _, s := range spoilers {
		t.Run(string(s.id), func(t *testing.T) {
			r := s.record()
			s.spoil(r, s.allowed)
			if result := d.Evaluate(r.Record); result.Validity != d.Valid || result.Verdict != d.Pass {
				t.Errorf("at %g: %s, verdict %s; failed %v", s.allowed, result.Validity, result.Verdict, ideal.Failed(result))
			}
			r = s.record()
			s.spoil(r, s.over)
			result := d.Evaluate(r.Record)
			if got := ideal.Failed(result); !slices.Equal(got, []d.RuleID{s.id}) {
				t.Fatalf("at %g, the checks that failed are %v", s.over, got)
			}
			c, validity, verdict := result.Check(s.id), d.Invalid, d.NoVerdict
			if c.Decides {
				validity, verdict = d.Valid, d.Fail
			}
			if result.Validity != validity || result.Verdict != verdict || c.Detail == "" || c.Clause == "" {
				t.Errorf("at %g: %s, verdict %s, %+v", s.over, result.Validity, result.Verdict, c)
			}
		})
	}
}

func TestNoCheckLacksASpoiler(t *testing.T) {
	spoiled := map[d.RuleID]bool{d.WallSensors: true} // it leaves a test unverified; see below
	for _, s := range spoilers {
		spoiled[s.id] = true
	}
	for _, r := range []ideal.Record{ideal.Fixed(ideal.OneDay()), ideal.Background(), ideal.Retention(), ideal.Straight()} {
		for _, c := range d.Evaluate(r.Record).Checks {
			if !spoiled[c.ID] {
				t.Errorf("no test makes %s fail", c.ID)
			}
		}
	}
}

func TestACheckThatCannotBeMadeLeavesNoVerdict(t *testing.T) {
	for id, spoil := range map[d.RuleID]func(ideal.Record){
		d.WallSensors: func(r ideal.Record) { r.Change(ideal.Noon, ideal.Noon+d.Hour, ideal.Missing, d.Wall2) },
		d.SurfaceMin:  func(r ideal.Record) { r.Settings.Channels[3] = "other_f" },
		d.Pressure:    func(r ideal.Record) { r.Settings.Channels[6] = "other_inh2o" },
		d.Sealed:      func(r ideal.Record) { r.Settings.Imported, r.Settings.Channels[7] = true, "other" },
		d.AlcoholEntered: func(r ideal.Record) {
			r.Settings.Test.Alcohol = d.Alcohol{ResponseFactor: 0.75, PPMC: map[d.ReadingName]d.PPMC{d.Initial: 0.5}}
		},
		d.ZeroSpan:       ideal.Without(d.EventRecheck),
		d.FirstReading:   ideal.Without(d.EventSealed),
		d.HotSoakSealing: ideal.Without(d.EventEngineStop),
		d.StreamHoles:    func(r ideal.Record) { r.Settings.Enclosure.Kind = d.Fixed },
		d.Clock: func(r ideal.Record) {
			r.Add(d.Event{At: ideal.Noon, Kind: d.EventClock, Name: d.ClockUntrusted, Text: "went back"})
		},
	} {
		r := ideal.OneDay()
		spoil(r)
		result := d.Evaluate(r.Record)
		if c := result.Check(id); c == nil || c.Status != d.NotChecked || result.Validity != d.Unverified ||
			result.Verdict != d.NoVerdict {
			t.Errorf("%s: %+v; %s, verdict %s", id, c, result.Validity, result.Verdict)
		}
	}
}

func TestAFailureNamesItsTime(t *testing.T) {
	r := ideal.OneDay()
	ideal.Walls(ideal.DiurnalAt+9*d.Hour, ideal.DiurnalAt+10*d.Hour)(r, -4)
	result := d.Evaluate(r.Record)
	// 17:00 + 3:15 to the diurnal + 9:00
	const want = "9:00:00 into the diurnal phase (2026-03-08 05:15:00 UTC)"
	if !strings.Contains(result.Check(d.TemperatureMax).Detail, want) {
		t.Errorf("%q lacks %q", result.Check(d.TemperatureMax).Detail, want)
	}
}

func TestARecordedTargetIsNotTrusted(t *testing.T) {
	r := ideal.OneDay()
	r.Change(ideal.Noon, ideal.Noon, ideal.By(5), d.Target, d.Wall1, d.Wall2)
	if got := ideal.Failed(d.Evaluate(r.Record)); !slices.Equal(got, []d.RuleID{d.TemperatureMax}) {
		t.Errorf("failed %v", got)
	}
}

package tp902_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestAHoleIsBlamedOnTheDaemonOnlyIfItWasDown(t *testing.T) {
	for _, c := range []struct {
		down   d.Event
		blamed bool
	}{{outage(1175, 1280), true}, {outage(1160, 1170), false}, {outage(1290, 1300), false}} {
		result := ideal.Evaluate(ideal.HotSoakAlone(), ideal.Drop(1200, 1260), ideal.Add(c.down)) // a hole from 1,170 to 1,290 s
		detail := result.Check(d.RecordHoles).Detail
		if strings.Contains(detail, "the daemon was not running") != c.blamed {
			t.Errorf("%+v: %s", c.down, detail)
		}
	}
}

func TestWhatTheChecksOfTheRecordFind(t *testing.T) {
	every := func(s d.Seconds) ideal.Edit {
		return func(r ideal.Record) {
			for i := range r.Samples {
				r.Samples[i].At = ideal.HotSoakAt + d.Seconds(i)*s
			}
		}
	}
	expect(t, []found{
		{ideal.HotSoakAlone, every(30.0625), d.RecordInterval, d.Passed, 30.0625, ""},
		{ideal.HotSoakAlone, every(30.125), d.RecordInterval, d.Failed, 30.125, "30.125 s apart"},
		{ideal.HotSoakAlone, ideal.RunningAt(600), d.RecordInterval, d.NotChecked, none, notReached},
		{ideal.HotSoakAlone, ideal.RunningAt(630), d.RecordInterval, d.Passed, 30, ""},
		{ideal.HotSoakAlone, ideal.Drop(630, 900), d.RecordInterval, d.Passed, 30, ""},
		{ideal.HotSoakAlone, ideal.Drop(1200, 1260), d.RecordHoles, d.Failed, 120, "no wall temperature for 0:02:00 from 0:09:30"},
		{ideal.HotSoakAlone, ideal.Change(4140, 4200, ideal.Missing, d.Surface), d.RecordHoles, d.Failed, 90, "no surface temperature"},
		{ideal.HotSoakAlone, ideal.RunningAt(595), d.RecordHoles, d.NotChecked, none, notReached},
	})
}

func TestWhatTheStreamCheckFinds(t *testing.T) {
	calibrating := func(until d.Seconds) ideal.Edit {
		return ideal.Change(930, until, func(d.Value) d.Value { return d.Missing(d.Calibrating) }, d.HC)
	}
	surging := func(until d.Seconds) ideal.Edit {
		return ideal.Change(930, until, func(d.Value) d.Value { return d.Missing(d.OutOfRange) }, d.InletFlow)
	}
	noInlet := func(r ideal.Record) { r.Settings.Enclosure.InletPPMC = nil }
	expect(t, []found{
		{fixedHotSoak, calibrating(900 + 600), d.StreamHoles, d.Passed, 30, ""},
		{fixedHotSoak, calibrating(900 + 660), d.StreamHoles, d.Failed, 90, "for 0:01:30 from 0:15:00"},
		{fixedHotSoak, ideal.Change(900, 930, ideal.Missing, d.InletFlow), d.StreamHoles, d.Failed, 90, "from 0:04:30"},
		{fixedHotSoak, surging(900 + 180), d.StreamHoles, d.Passed, 30, ""},
		{fixedHotSoak, surging(900 + 240), d.StreamHoles, d.Failed, 90, "from 0:08:00"},
		{fixedHotSoak, noInlet, d.StreamHoles, d.NotChecked, none, "the inlet concentration"},
		{fixedHotSoak, ideal.RunningAt(595), d.StreamHoles, d.NotChecked, none, notReached},
	})
}

func fixedHotSoak() ideal.Record { return ideal.Fixed(ideal.HotSoakAlone()) }

func TestWhatTheLinearityChecksFind(t *testing.T) {
	of := func(readings ...d.PPMC) func() ideal.Record {
		return func() ideal.Record { return ideal.Linearity(readings...) }
	}
	firstGas := func(ppmc float64) ideal.Edit { return func(r ideal.Record) { r.Events[0].Value = ppmc } }
	otherRange := ideal.Add(d.Event{Kind: d.EventPoint, Value: 45, Gas: &d.GasCheck{Range: 2, FullScale: 300, Span: 45}})
	expect(t, []found{
		{of(16, 28.5, 42.5, 56, 69, 83.5), ideal.All(), d.LinearityError, d.Failed, 50 / 15.5, "by 3.23 % at 15 ppmC"},
		{of(15, 30, 45), ideal.All(), d.LinearityError, d.Passed, 0, ""},
		{of(15, 30), ideal.All(), d.LinearityError, d.NotChecked, none, notReached},
		{of(7.5, 15, 22.5), ideal.All(), d.LinearityError, d.Failed, 100, "at 15 ppmC"}, // half the response
		{of(0, 15, 30), ideal.All(), d.LinearityError, d.Failed, 100, "at 15 ppmC"},     // the line passes through nothing
		{ideal.Straight, firstGas(19.9), d.LinearityPoints, d.Passed, 6, ""},
		{ideal.Straight, firstGas(20.1), d.LinearityPoints, d.Failed, 5, "lacks a gas"},
		{ideal.Straight, otherRange, d.LinearityPoints, d.Failed, 1, "lacks a gas"},
		{ideal.Straight, ideal.Without(d.EventEnd), d.LinearityPoints, d.NotChecked, none, notReached},
	})
	if got := ideal.Evaluate(ideal.Straight(), otherRange).Ranges; !slices.Equal(got, []int{1}) {
		t.Errorf("the ranges with a line are %v", got)
	}
}

func TestWhatCountsAsAnOpening(t *testing.T) {
	opened := func(at d.Seconds) ideal.Edit { return ideal.Add(d.Event{At: at, Kind: d.EventOpened, Name: "door"}) }
	open := func(from, until d.Seconds, c d.Channel) ideal.Edit { return ideal.Change(from, until, ideal.To(1), c) }
	imported := func(r ideal.Record) { r.Settings.Imported = true }
	noSwitch, blind := ideal.Unrecorded(d.DoorOpen), ideal.Change(900, 930, ideal.Missing, d.DoorOpen)
	expect(t, []found{
		{ideal.HotSoakAlone, ideal.All(), d.Sealed, d.Passed, 0, ""},
		{ideal.HotSoakAlone, opened(590), d.Sealed, d.Passed, 0, ""}, // the moment of sealing
		{ideal.OneDay, opened(595), d.Sealed, d.Failed, 1, "the door was open 0:09:55 into the run"},
		{ideal.HotSoakAlone, ideal.All(opened(890), open(900, 990, d.DoorOpen)), d.Sealed, d.Failed, 1, "open 0:04:50 into"},
		{ideal.HotSoakAlone, ideal.All(open(900, 990, d.PurgeOn), open(1200, 1200, d.PurgeOn)), d.Sealed, d.Failed, 2,
			"the purge was open 0:05:00 into"},
		{ideal.HotSoakAlone, ideal.Change(900, 900, ideal.Missing, d.DoorOpen), d.Sealed, d.Passed, 0, ""},
		{ideal.HotSoakAlone, blind, d.Sealed, d.Passed, 0, "the door is unknown for 0:01:30 from 0:04:30"},
		{ideal.Retention, ideal.Change(ideal.Noon, ideal.Noon+60, ideal.Missing, d.DoorOpen), d.Sealed, d.NotChecked, none, "the door is unknown"},
		{ideal.HotSoakAlone, ideal.All(blind, opened(2000)), d.Sealed, d.Failed, 1, "vapor was lost"},
		{ideal.HotSoakAlone, noSwitch, d.Sealed, d.Passed, 0, "on the operator's word"},
		{ideal.HotSoakAlone, ideal.All(noSwitch, opened(2000)), d.Sealed, d.Failed, 1, "vapor was lost"},
		{ideal.HotSoakAlone, ideal.All(noSwitch, imported), d.Sealed, d.NotChecked, none, "the log does not show"},
		{ideal.HotSoakAlone, ideal.RunningAt(595), d.Sealed, d.NotChecked, none, notReached},
	})
}

// A loss L is allowed while L ≤ 0.01 g + its uncertainty, here 2/√3 of 30 % of L.
func TestALossWithinItsUncertaintyIsAllowed(t *testing.T) {
	most := 0.01 / (1 - 0.6/math.Sqrt(3))
	loses := func(g float64) ideal.Edit {
		poorGas := func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{SpanGasPct: 30} }
		return ideal.All(poorGas, ideal.Reads("day_1", d.PPMC(2-g/ideal.GramsPerPPMC)))
	}
	if result := ideal.Evaluate(ideal.DiurnalAlone(), loses(0.99*most)); ideal.Failed(result) != nil {
		t.Errorf("failed %v", ideal.Failed(result))
	}
	expect(t, []found{{ideal.DiurnalAlone, loses(1.01 * most), d.MassSign, d.Failed, -1.01 * most, "hydrocarbon (day 1)"}})
}

func TestAlcoholIsNeededForEveryReadingThatCounts(t *testing.T) {
	one := ideal.Alcohol(map[d.ReadingName]d.PPMC{d.Initial: 0})
	reread := ideal.Add(d.Event{At: 1080, Kind: d.EventReading, Name: string(d.Reread), Reading: &d.Reading{}})
	expect(t, []found{
		{ideal.TwoDays, one, d.AlcoholEntered, d.NotChecked, none, "for [day_1 day_2],"},
		{ideal.DiurnalAlone, ideal.All(one, ideal.CountHotSoak), d.AlcoholEntered, d.NotChecked, none, "for [day_1],"},
		{ideal.OneDay, ideal.All(one, ideal.CountHotSoak), d.AlcoholEntered, d.NotChecked, none,
			"[day_1 hot_soak_initial hot_soak_final]"},
		{ideal.HotSoakAlone, one, d.AlcoholEntered, d.NotChecked, none, "for [hot_soak_initial hot_soak_final],"},
		{ideal.Background, one, d.AlcoholEntered, d.NotChecked, none, "for [final],"},
		{ideal.Retention, ideal.All(one, reread), d.AlcoholEntered, d.NotChecked, none, "for [recovery final reread],"},
	})
	if result := ideal.Evaluate(ideal.OneDay(), ideal.Alcohol(map[d.ReadingName]d.PPMC{d.Initial: 0,
		"day_1": 0})); result.Verdict != d.Pass {
		t.Errorf("with each entered: %+v", result.Check(d.AlcoholEntered))
	}
}

func outage(from, to d.Seconds) d.Event {
	return d.Event{At: to, Kind: d.EventOutage, Value: float64(from)}
}

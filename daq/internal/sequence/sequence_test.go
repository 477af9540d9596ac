package sequence

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

var kinds = []diurnal.Kind{diurnal.Diurnal, diurnal.DiurnalOnly, diurnal.HotSoak, diurnal.Background, diurnal.Retention, diurnal.Linearity}

func TestEachTestTakesItsReadingsInItsPhases(t *testing.T) {
	for kind, want := range map[diurnal.Kind]string{
		diurnal.Diurnal:     "[preheat hot_soak cooling soak purge diurnal finish] [hot_soak_initial hot_soak_final initial day_1]",
		diurnal.DiurnalOnly: "[cooling soak purge diurnal finish] [initial day_1]",
		diurnal.HotSoak:     "[preheat hot_soak finish] [hot_soak_initial hot_soak_final]",
		diurnal.Background:  "[preheat background finish] [initial final]",
		diurnal.Retention:   "[preheat recovery retention finish] [initial recovery final]",
		diurnal.Linearity:   "[linearity] []",
	} {
		for name, change := range map[string]func(*cell){"automatic": func(*cell) {}, "fixed": fixed, "by hand": byHand} {
			c := newCell(t, kind, change).finish()
			readings := c.names(diurnal.EventReading)
			if got := fmt.Sprint(c.names(diurnal.EventPhase), readings); got != want || c.last.End != diurnal.Finished || !c.last.Row {
				t.Errorf("%s, %s: %s, %+v", kind, name, got, c.last)
			}
			if rechecks := c.names(diurnal.EventRecheck); !slices.Equal(rechecks, readings) {
				t.Errorf("%s, %s: zero and span follow %v", kind, name, rechecks)
			}
			if steps := c.names(diurnal.EventStep); len(slices.Compact(slices.Sorted(slices.Values(steps)))) != len(c.Steps()) {
				t.Errorf("%s, %s: two steps share a name: %v", kind, name, steps)
			}
		}
	}
}

// TP-902 6.2 has one hour, 6.3 two, 6.4 twenty-four, and 5.2.1 four.
func TestTheProceduresTimesAreKept(t *testing.T) {
	at := func(c *cell, name string) diurnal.Seconds { return c.record.Last(diurnal.EventReading, name).At }
	c := newCell(t, diurnal.Diurnal).finish()
	soak := c.record.Last(diurnal.EventPhase, "purge").At - c.record.Last(diurnal.EventPhase, "soak").At
	hot, day := at(c, "hot_soak_final")-at(c, "hot_soak_initial"), at(c, "day_1")-at(c, "initial")
	if hot != diurnal.Hour || day != diurnal.Day || soak < 2*diurnal.Hour || soak > 2*diurnal.Hour+5 {
		t.Error(hot, soak, day)
	}
	c = newCell(t, diurnal.Background, func(c *cell) { c.record.Settings.Test.MixHours = 2 }).finish()
	if got := at(c, "final") - at(c, "initial"); got != 4*diurnal.Hour || !slices.Contains(c.names(diurnal.EventPhase), "mixing") {
		t.Error(got, c.names(diurnal.EventPhase))
	}
}

func TestASealedEnclosureIsNeverPurged(t *testing.T) {
	for _, kind := range kinds {
		c := newCell(t, kind)
		c.until(func() bool {
			if c.State().Sealed && c.last.Want.Purge {
				t.Fatalf("%s: at %s", kind, c.steps[c.index].name)
			}
			return false
		})
	}
}

func TestWhatACellCannotDoItAsksFor(t *testing.T) {
	for _, c := range []struct {
		kind   diurnal.Kind
		change func(*cell)
		want   string
	}{
		{diurnal.HotSoak, func(*cell) {}, "[engine_start engine_stop load]"},
		{diurnal.Background, func(*cell) {}, "[]"},
		{diurnal.Background, func(c *cell) { c.setup.EquipmentLeft = true }, "[empty]"},
		{diurnal.Background, byHand, "[empty purge_on purge_off setpoint purge_on latch purge_off unlatch]"},
	} {
		asked := slices.DeleteFunc(newCell(t, c.kind, c.change).finish().names(diurnal.EventPrompt), func(name string) bool {
			return strings.HasPrefix(name, "gas_")
		})
		if fmt.Sprint(asked) != c.want {
			t.Errorf("%s: %v; want %s", c.kind, asked, c.want)
		}
	}
}

func TestARestartAtEachStepAsksAndMeasuresNothingTwice(t *testing.T) {
	for _, kind := range kinds {
		straight, c := newCell(t, kind).finish(), newCell(t, kind)
		for i := 1; c.last.End == ""; i++ {
			if c.until(func() bool { return c.index >= i }); c.last.End == "" {
				before := c.State()
				if after := c.restart().State(); after.Phase != before.Phase || after.PhaseAt != before.PhaseAt {
					t.Errorf("%s: %+v became %+v", kind, before, after)
				}
			}
		}
		for _, events := range []diurnal.EventKind{diurnal.EventStep, diurnal.EventAnswer, diurnal.EventReading, diurnal.EventPropane} {
			if !slices.Equal(c.names(events), straight.names(events)) {
				t.Errorf("%s: %v; want %v", kind, c.names(events), straight.names(events))
			}
		}
	}
}

func TestARestartKeepsTheOutputsAndTheCorrections(t *testing.T) {
	c := newCell(t, diurnal.HotSoak, byHand).untilEvent(diurnal.EventStep, "hot_soak_initial_read")
	if c.restart().scan(); !c.last.Want.Locked || c.last.Want.FIDRange != 1 || !c.State().Sealed || c.Corrections()[2].SpanGas != 270 {
		t.Errorf("%+v, %+v", c.last, c.Corrections())
	}
	c.Add(diurnal.Event{Kind: diurnal.EventStep, Name: "bake"})
	if r, err := New(c, c.setup); !errors.Is(err, ErrUnknownStep) || len(r.Steps()) == 0 {
		t.Error(err)
	}
}

func TestAStepWaitsForItsEntryToBeStoredButNotForLong(t *testing.T) {
	for slow, want := range map[bool]diurnal.Seconds{false: 1, true: 6} {
		c := newCell(t, diurnal.Background, func(c *cell) { c.diskSlow = slow })
		if got := c.untilEvent(diurnal.EventPhase, "").record.Latest(); got != want {
			t.Errorf("slow %t: it acted at %s", slow, got)
		}
	}
}

func TestOneWildScanIsNoPartOfAReading(t *testing.T) {
	c := newCell(t, diurnal.Background).untilEvent(diurnal.EventStep, "initial_read")
	wild := c.at + 5
	c.fault = func() {
		if c.seen.Set(configs.DP, instruments.Missing(instruments.Stale, "")); c.at == wild {
			c.seen.Set(configs.HC, good(25))
			c.seen.Set(configs.Wall1, good(150))
		}
	}
	got := *c.untilEvent(diurnal.EventReading, "").record.Last(diurnal.EventReading, "").Reading
	if got != (diurnal.Reading{HC: 2, Pressure: 29.92, Temp: 105}) || !c.last.Row || c.last.Analyzed[diurnal.DP].Quality() != diurnal.Stale {
		t.Errorf("%+v, %+v", got, c.last)
	}
}

func TestAReadingGetsANewZeroAndSpanWhenItsOwnWillNotDo(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(*cell)
		onRange int
	}{
		"the air has outgrown the range": {func(c *cell) { c.ppmC = 40 }, 2},
		"it waited over half an hour":    {func(c *cell) { c.danger.Pressure.On = true; c.wait(31 * diurnal.Minute).danger.Pressure.On = false }, 1},
	} {
		f := newCell(t, diurnal.Background).untilEvent(diurnal.EventStep, "initial_read")
		c.change(f)
		f.untilEvent(diurnal.EventReading, "")
		if len(f.names(diurnal.EventCalibration)) != 2 || f.record.Last(diurnal.EventCalibration, "").Gas.Range != c.onRange {
			t.Errorf("%s: %v", name, f.names(diurnal.EventCalibration))
		}
	}
}

func TestATestThatCannotGoOnStopsAndSaysWhy(t *testing.T) {
	stuck := func(role configs.Role, v float64) func(*cell) { return func(c *cell) { c.seen.Set(role, good(v)) } }
	for why, c := range map[string]struct {
		from  string
		fault func(*cell)
	}{
		"purge did not follow its command for 0:10:00": {"empty", stuck(configs.Purge, 0)},
		"did not settle at 105 °F in 6:00:00":          {"empty", stuck(configs.Wall1, 100)},
		"the door stayed open for 12:00:00":            {"empty", stuck(configs.Door, 1)},
		"read 0.00 ppmC on a gas of 27":                {"empty", func(c *cell) { c.fid.Signal = good(0) }},
		"did not change its gas":                       {"empty", func(c *cell) { c.fid.Flows = [3]bool{true} }},
		"did not take its range":                       {"empty", func(c *cell) { c.fid.Chooses = true }},
		"gave no reading: flame out":                   {"empty", func(c *cell) { c.fid.Signal = instruments.Missing(instruments.Fault, "flame out") }},
		"did not take its adjustment: refused": {"empty", func(c *cell) {
			o := c.seen.Output(signal.AdjustCommand)
			o.Written, o.Err = math.NaN(), errors.New("refused")
		}},
		"could not be taken in 2:00:00: the cell has no": {"initial_read", func(c *cell) { c.seen.Set(configs.Baro, signal.Absent()) }},
		"valve did not follow its commands":              {"inject", func(c *cell) { c.seen.Output(configs.PropaneValve).Failures++ }},
		"no longer has a propane valve":                  {"inject", func(c *cell) { c.seen.Channels = slices.DeleteFunc(c.seen.Channels, isValve) }},
		"the recovery failed":                            {"inject", func(c *cell) { c.retained = 0.9 }},
	} {
		f := newCell(t, diurnal.Retention).untilEvent(diurnal.EventStep, c.from)
		f.fault = func() { c.fault(f) }
		if f.finish(); f.last.End != diurnal.Stopped || !strings.Contains(f.last.Why, why) {
			t.Errorf("%s %q; want %q", f.last.End, f.last.Why, why)
		}
		if rereads := slices.Contains(f.names(diurnal.EventReading), "reread"); rereads != (why == "the recovery failed") {
			t.Errorf("%s: %v", why, f.names(diurnal.EventReading))
		}
	}
}

func isValve(c signal.Channel) bool { return c.Role == configs.PropaneValve }

func TestARecheckThatFailsIsJournaledAndTheTestGoesOn(t *testing.T) {
	c := newCell(t, diurnal.Background).untilEvent(diurnal.EventReading, "initial")
	c.fault = func() { c.fid.Flows[instruments.SpanGas] = false }
	if c.wait(5 * diurnal.Minute); !c.SpanFailed() || !strings.Contains(c.State().FIDProblem, "did not change its gas") {
		t.Errorf("%+v", c.State())
	}
	c.untilEvent(diurnal.EventUnchecked, "initial").fault = func() {}
	if c.SpanFailed() || c.finish().last.End != diurnal.Finished || len(c.names(diurnal.EventRecheck)) != 1 {
		t.Error(c.last, c.names(diurnal.EventRecheck))
	}
	c.Add(diurnal.Event{Kind: diurnal.EventRecheck, Gas: &diurnal.GasCheck{FullScale: 30, SpanGas: 27, Span: 23.9}})
	if !c.SpanFailed() {
		t.Error("a span that is out by over a tenth of the range")
	}
}

// TP-902 5.1 has 2 % of the range: 0.6 ppmC of 30.
func TestASpanThatIsOutIsRepeatedOnce(t *testing.T) {
	for name, c := range map[string]struct {
		spoiled int
		want    diurnal.Status
	}{"once": {1, diurnal.Passed}, "each time": {9, diurnal.Failed}} {
		f := newCell(t, diurnal.Background).untilEvent(diurnal.EventReading, "final")
		f.fault = func() {
			if f.last.Want.Gas == instruments.SpanGas && len(f.names(diurnal.EventRecheck)) <= c.spoiled {
				f.fid.Signal = good(27 - 0.9)
			}
		}
		result := diurnal.Evaluate(&f.finish().record)
		if checks := f.names(diurnal.EventRecheck); len(checks) != 3 || result.Check(diurnal.ZeroSpan).Status != c.want {
			t.Errorf("%s: %v, %+v", name, checks, result.Check(diurnal.ZeroSpan))
		}
	}
}

func TestNobodyIsAskedToStartTheEngineForAnFIDThatFails(t *testing.T) {
	c := newCell(t, diurnal.Diurnal)
	c.fault = func() { c.fid.Signal = good(0) }
	if c.finish(); c.last.End != diurnal.Stopped || slices.Contains(c.names(diurnal.EventPrompt), "engine_start") {
		t.Error(c.last, c.names(diurnal.EventPrompt))
	}
}

func TestTheFIDStaysOnAirThatIsRising(t *testing.T) {
	c := newCell(t, diurnal.Background).untilEvent(diurnal.EventStep, "initial_calibrate")
	c.danger.Rising, c.wants = true, nil
	if c.wait(10 * diurnal.Minute); len(c.wants) > 0 || c.State().OffSample {
		t.Errorf("%+v", c.wants)
	}
	if c.danger.Rising = false; !c.wait(2).State().OffSample {
		t.Error("once it is steady")
	}
}

// At 60 psia and 72 °F an orifice that gave 4 g/min at 50 psia and 72 °F gives 4.8, so 4 g take 50 s.
func TestTheMassOfPropane(t *testing.T) {
	c := newCell(t, diurnal.Retention, func(c *cell) { c.setup.Propane.AtPSIA, c.setup.Propane.AtF, c.unheeded = 50, 72, "orifice" })
	if err := c.untilEvent(diurnal.EventPrompt, "orifice").Answer(0, map[string]float64{"psia": 60, "temp_f": 72}, "ana"); err != nil {
		t.Fatal(err)
	}
	if e := c.untilEvent(diurnal.EventPropane, "").record.Last(diurnal.EventPropane, ""); math.Abs(e.Value-4) > 1e-9 || e.Text != "50.00 s at 4.8000 g/min" {
		t.Errorf("%+v", e)
	}
	c = newCell(t, diurnal.Retention, byHand).untilEvent(diurnal.EventPropane, "")
	if e := c.record.Last(diurnal.EventPropane, ""); e.Value != 500-496 {
		t.Errorf("%+v", e)
	}
	c = newCell(t, diurnal.Retention).untilEvent(diurnal.EventValveOpen, "").wait(10).restart().finish()
	if !strings.Contains(c.last.Why, "restarted during the injection") || c.last.Want.Propane {
		t.Errorf("%+v", c.last)
	}
}

func TestAPromptWaitsForAPossibleAnswerToItself(t *testing.T) {
	c := newCell(t, diurnal.Retention, byHand, func(c *cell) { c.unheeded = "weigh_after" }).untilEvent(diurnal.EventPrompt, "weigh_after")
	p := c.Prompt()
	for field, values := range map[string]map[string]float64{"after_g: missing": nil, "after_g: 501 g": {"after_g": 501},
		"after_g: NaN": {"after_g": math.NaN()}, "psia: the prompt": {"after_g": 496, "psia": 1}} {
		if err := c.Answer(p.ID, values, "ana"); err == nil || !strings.HasPrefix(err.Error(), field) {
			t.Errorf("%v: %v", values, err)
		}
	}
	if c.Answer(p.ID-1, map[string]float64{"after_g": 496}, "ana") == nil || c.Prompt() != p {
		t.Error("an answer to an earlier prompt was taken")
	}
	if c.wait(60).State().Overdue != "" || c.wait(1).State().Overdue != p.Text { // the enclosure is sealed
		t.Errorf("%+v", c.State())
	}
}

func TestADoorThatOpensBetweenTwoRowsIsJournaledOnce(t *testing.T) {
	c := newCell(t, diurnal.Linearity)
	for _, r := range []instruments.Reading{good(1), signal.Absent(), good(1), good(0), good(1)} {
		c.seen.Set(configs.Door, r)
		c.scan()
	}
	if got := c.names(diurnal.EventOpened); !slices.Equal(got, []string{"door", "door"}) {
		t.Error(got)
	}
}

func TestTheTimeThatIsLeft(t *testing.T) {
	c := newCell(t, diurnal.Diurnal)
	if left := c.Remaining(); left < 27*diurnal.Hour || left > 30*diurnal.Hour {
		t.Error(left)
	}
	c.untilEvent(diurnal.EventPhase, "diurnal").wait(4 * diurnal.Hour)
	if over := c.Remaining() - (diurnal.Day - c.State().Elapsed); over < 0 || over > 5*diurnal.Minute {
		t.Error(over)
	}
	if now := c.Steps()[c.index]; !now.Now || now.Done || now.Title != "Diurnal, day 1" || !c.Steps()[c.index-1].Done {
		t.Errorf("%+v", now)
	}
}

// 3 g in 1650 ft³ at 65 °F is 107 ppmC, and 30 g ten times that.
func TestOnlyTheRangesThatAUnitIsLikelyToReachAreSpannedAhead(t *testing.T) {
	for limit, want := range map[diurnal.Grams]string{0.2: "[]", 1: "[range_1 range_2]", 10: "[range_1 range_2 range_3]"} {
		c := newCell(t, diurnal.DiurnalOnly, func(c *cell) {
			c.record.Settings.Test.LimitG, c.record.Settings.Test.Equipment.VolumeFt3 = &limit, new(diurnal.CubicFeet(0))
			c.fid.Ranges.Listed = append(c.fid.Ranges.Listed, configs.FIDRange{FullScale: 3000, SpanGas: 2700})
		}).untilEvent(diurnal.EventStep, "initial_calibrate")
		if got := fmt.Sprint(c.names(diurnal.EventCalibration)); got != want {
			t.Errorf("%g g: %s", limit, got)
		}
	}
}

func TestAHotSoaksFirstReadingIsOnTheBestRangeAndIsNotLateForAnother(t *testing.T) {
	for ppmC, want := range map[float64]diurnal.PPMC{5: 30, 50: 300} {
		c := newCell(t, diurnal.HotSoak).untilEvent(diurnal.EventSealed, "")
		c.ppmC = ppmC
		a := c.untilEvent(diurnal.EventRecheck, "").record.Analyses()[0]
		if a.Before.FullScale != want || a.After.FullScale != want || a.At-*a.SealedAt > 20 {
			t.Errorf("%g ppmC: %+v after %s", ppmC, a.Before, a.At-*a.SealedAt)
		}
	}
}

func threeStops(c *cell) {
	c.record.Settings.Enclosure.Volumes = []diurnal.LatchStop{{TempF: 65, VolumeFt3: 1590}, {TempF: 84, VolumeFt3: 1650}, {TempF: 105, VolumeFt3: 1712}}
}

func TestTheLatchsStopIsKnownByTheBestWordThatTheCellHas(t *testing.T) {
	feedback := func(f float64) func(*cell) {
		return func(c *cell) { c.setup.SensesStop = true; c.seen.Set(configs.LatchStop, good(f)) }
	}
	for _, c := range []struct {
		change func(*cell)
		want   string
		asked  bool
	}{
		{feedback(84), "84 by the latch's feedback", false},
		{feedback(70), "105 by the operator's word", true},
		{func(c *cell) {
			c.setup.SelectsStop = true
			c.fault = func() { c.seen.Set(configs.SelectStop, good(float64(c.last.Want.StopF))) }
		}, "105 by the output that selects it", false},
		{byHand, "105 by the operator's word", false},
		{func(*cell) {}, "105 by the operator's word", true},
	} {
		f := newCell(t, diurnal.HotSoak, threeStops, c.change).finish()
		e := f.record.Last(diurnal.EventLatchStop, "hot_soak")
		if got := fmt.Sprint(e.Value, " by ", e.Text); got != c.want || slices.Contains(f.names(diurnal.EventPrompt), "latch_stop") != c.asked {
			t.Errorf("%s; want %s", got, c.want)
		}
	}
}

func TestTheQuestionOfTheStopHoldsNothingUpAndOutlivesARestart(t *testing.T) {
	c := newCell(t, diurnal.DiurnalOnly, threeStops, func(c *cell) { c.unheeded = "latch_stop" })
	asked := *c.untilEvent(diurnal.EventPrompt, "latch_stop").Prompt()
	p := c.wait(12 * diurnal.Hour).restart().Prompt()
	if p == nil || p.ID != asked.ID || p.Text != asked.Text || c.State().Overdue != "" || len(c.names(diurnal.EventRecheck)) != 1 {
		t.Fatalf("%+v", p)
	}
	if c.Answer(0, map[string]float64{"stop_f": 70}, "ana") == nil || c.Answer(0, map[string]float64{"stop_f": 84}, "ana") != nil {
		t.Error("70 °F is no stop, and 84 is one")
	}
	if e := c.record.Last(diurnal.EventLatchStop, "diurnal"); e.Value != 84 || e.By != "ana" || c.Prompt() != nil || c.restart().Prompt() != nil {
		t.Errorf("%+v", e)
	}
}

package readiness

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

var evening = time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC)

func sound() Cell {
	text, _ := configs.CellText("standard")
	config, _ := configs.ParseCell("cell.yaml", text)
	seen := &signal.Seen{Now: evening}
	for _, role := range []configs.Role{configs.HC, configs.Surface, configs.Baro} {
		seen.Set(role, instruments.Reading{Quality: instruments.Good})
	}
	ranges := []configs.FIDRange{{FullScale: 30, SpanGas: 27}, {FullScale: 300}, {FullScale: 3000, SpanGas: 2700}}
	return Cell{Config: config, Seen: seen, Ranges: &fid.Ranges{Listed: ranges}, Troubles: []string{""},
		Runs: func() []diurnal.Summary { return nil }}
}

func mower() diurnal.Test {
	return diurnal.Test{Kind: diurnal.Diurnal, Operator: "ana", Fuel: diurnal.E10, Equipment: diurnal.Equipment{Name: "a mower",
		ModelYear: 2020, DisplacementCC: 160, TankL: 1, WalkBehindMower: true}}
}

func TestWhatTheCellDecidesForATest(t *testing.T) {
	for _, c := range []struct {
		test    diurnal.Test
		noValve bool
		want    string
	}{
		{diurnal.Test{Kind: diurnal.Retention}, false, "orifice []"},
		{diurnal.Test{Kind: diurnal.Retention}, true, "cylinder []"},
		{diurnal.Test{Kind: diurnal.Retention, Propane: diurnal.Orifice}, true, "refused: propane"},
		{diurnal.Test{Kind: diurnal.Linearity}, false, " [1 3]"},
		{diurnal.Test{Kind: diurnal.Linearity, Ranges: []int{3, 1, 3}}, false, " [1 3]"},
		{diurnal.Test{Kind: diurnal.Linearity, Ranges: []int{2}}, false, "refused: ranges"},
		{diurnal.Test{Kind: diurnal.Background, Ranges: []int{1}}, false, "refused: ranges"},
		{diurnal.Test{Kind: "bake"}, false, "refused: test"},
	} {
		cell := sound()
		if c.test.Operator = "ana"; c.noValve {
			delete(cell.Config.Channels, configs.PropaneValve)
		}
		test, err := cell.Resolve(c.test)
		got := fmt.Sprintf("%s %v", test.Propane, test.Ranges)
		if wrong, ok := errors.AsType[*diurnal.FieldError](err); ok {
			got = "refused: " + wrong.Field
		}
		if got != c.want {
			t.Errorf("%+v: %s; want %s", c.test, got, c.want)
		}
	}
}

func calibrationDue(daysAgo int) func(*Cell, *diurnal.Test) {
	return func(c *Cell, _ *diurnal.Test) {
		c.Seen.Channels[2].Calibration = &configs.Calibration{Due: configs.Date{Time: time.Date(2026, 3, 7-daysAgo, 0, 0, 0, 0, time.UTC)}}
	}
}

func TestWhatPreventsAStartAndWhatOnlyWarns(t *testing.T) {
	loses := func(q instruments.Quality, roles ...configs.Role) func(*Cell, *diurnal.Test) {
		return func(c *Cell, _ *diurnal.Test) {
			for _, role := range roles {
				c.Seen.Set(role, instruments.Missing(q, "look at it"))
			}
		}
	}
	refuses := func(role configs.Role) func(*Cell, *diurnal.Test) {
		return func(c *Cell, _ *diurnal.Test) {
			c.Seen.Outputs = []signal.Output{{Role: role, Err: errors.New("refused")}}
		}
	}
	for name, c := range map[string]struct {
		change           func(*Cell, *diurnal.Test)
		problem, warning string
	}{
		"an FID on its gas":     {loses(instruments.Calibrating, configs.HC), "", ""},
		"a silent device":       {loses(instruments.NoReply, configs.HC, configs.Baro), "{look at it }", ""},
		"a broken sensor":       {loses(instruments.Fault, configs.Baro), "baro has no value: look at it", ""},
		"an output":             {refuses(configs.Purge), "refused", ""},
		"an old adjustment":     {refuses(signal.AdjustCommand), "", ""},
		"another run":           {func(c *Cell, _ *diurnal.Test) { c.Busy = true }, "shed1 is busy", ""},
		"an interlock":          {func(c *Cell, _ *diurnal.Test) { c.Troubles[0] = "too hot" }, "too hot", ""},
		"no span gas":           {func(c *Cell, _ *diurnal.Test) { c.Ranges.Listed = nil }, "fid.ranges in cell.yaml", ""},
		"no surface sensor":     {func(c *Cell, _ *diurnal.Test) { c.Seen.Channels[1].Role = "own" }, "", "no surface channel"},
		"no limit":              {func(_ *Cell, t *diurnal.Test) { t.Equipment.ModelYear = 0 }, "", "no verdict"},
		"a calibration today":   {calibrationDue(0), "", ""},
		"one yesterday":         {calibrationDue(1), "baro was due on 2026-03-06; put that right first, or give a reason to test anyway reason}", ""},
		"and a reason":          {func(c *Cell, t *diurnal.Test) { calibrationDue(1)(c, t); t.Reason = "a trial" }, "", "baro was due"},
		"and a check of a cell": {func(c *Cell, t *diurnal.Test) { calibrationDue(1)(c, t); t.Kind = diurnal.Background }, "", ""},
		"a large orifice":       {func(c *Cell, _ *diurnal.Test) { c.Config.Propane.GPerMin = 200 }, "", "no system checks will be made"},
		"an overdue check": {func(c *Cell, _ *diurnal.Test) {
			c.Standing = (&diurnal.History{}).Standing(evening)[:1]
		}, "the cell's ", ""},
	} {
		cell, test := sound(), mower()
		c.change(&cell, &test)
		r := cell.Check(test)
		if len(r.Problems) != min(1, len(c.problem)) || !strings.Contains(fmt.Sprint(r.Problems), c.problem) ||
			len(r.Warnings) != min(1, len(c.warning)) || !strings.Contains(fmt.Sprint(r.Warnings), c.warning) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestARecordBeginsWithItsClockAndAnyReasonToTestAnyway(t *testing.T) {
	cell, test := sound(), mower()
	cell.Seen.Channels[0].Column, test.Reason = diurnal.HC, "a trial"
	calibrationDue(1)(&cell, &test)
	r := cell.Record(test, "bo", &diurnal.Anchor{Wall: evening.Add(400 * time.Millisecond)})
	if s := r.Settings; !s.Start.Equal(evening) || !slices.Equal(s.Channels[:2], []diurnal.Channel{"target_f", "hc_ppmc"}) || len(s.Instruments) != 3 {
		t.Errorf("%+v", s)
	}
	if len(r.Events) != 2 || r.Events[0].Clock == nil || !strings.HasSuffix(r.Events[1].Text, "2026-03-06. Reason given: a trial") {
		t.Errorf("%+v", r.Events)
	}
}

func TestARunStartsWithWhatTheCellsLastChecksFound(t *testing.T) {
	cell := sound()
	cell.Standing = []diurnal.Due{{Check: diurnal.Retention, Found: -2.5, LastPassed: evening}, {Check: diurnal.Background, Found: 0.001}}
	run := func(name, cell string, kind diurnal.Kind, days int) diurnal.Summary {
		return diurnal.Summary{Run: name, Cell: cell, Test: kind, Started: evening.AddDate(0, 0, days), MassG: new(diurnal.Grams(1))}
	}
	cell.Runs = func() []diurnal.Summary {
		return []diurnal.Summary{run("before", "shed1", diurnal.Diurnal, -2), run("since", "shed1", diurnal.Diurnal, 1),
			run("a check", "shed1", diurnal.Background, 3)}
	}
	s := cell.Record(diurnal.Test{Kind: diurnal.Retention}, "bo", &diurnal.Anchor{}).Settings
	if s.Accuracy.LeakPctPerDay != 2.5 || s.Accuracy.BackgroundG != 0.002 || !slices.Equal(s.RestsOn, []string{"since"}) || s.Revision != diurnal.CurrentRules {
		t.Errorf("%+v, %v", s.Accuracy, s.RestsOn)
	}
}

package interlock

import (
	"flag"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

func init() { _ = flag.Set("rapid.seed", "1") }

var lost = math.NaN()

type numbers map[configs.Role]float64

func reading(v float64) instruments.Reading {
	if math.IsNaN(v) {
		return instruments.Missing(instruments.NoReply, "no reply")
	}
	return instruments.Reading{Value: v, Quality: instruments.Good}
}

// cell is a set of interlocks and the readings that they are shown. It starts sound, an hour after the boot.
type cell struct {
	*Guards
	seen     signal.Seen
	analyzer fid.View
	believed bool
	trips    []diurnal.Event
}

func newCell(changes ...func(*Settings)) *cell {
	s := Settings{Vapor: limits, MaxTempF: 120, MaxPressureInH2O: 4, IdleF: 70, FIDSettle: 20 * time.Second,
		HasPurge: true, HasStopButton: true}
	for _, change := range changes {
		change(&s)
	}
	c := &cell{Guards: New(s, time.Hour), seen: signal.Seen{Tick: time.Hour}, believed: true}
	c.analyzer = fid.View{SwitchesGas: true, Range: 2,
		Ranges: fid.Ranges{Listed: []configs.FIDRange{{FullScale: 30}, {FullScale: 30000}}}}
	return c.show(0, numbers{configs.Wall1: 95, configs.Wall2: 95, configs.Controller: 95, configs.DP: 0, configs.HC: 10,
		configs.EmergencyStop: 0, configs.LEL: 0})
}

// show changes some readings, and scans so many times.
func (c *cell) show(scans int, changed numbers) *cell {
	for role, v := range changed {
		if c.seen.Set(role, reading(v)); role == configs.HC {
			c.analyzer.Air = reading(v)
		}
	}
	for range scans {
		c.seen.Tick += time.Second
		c.trips = append(c.trips, c.Watch(&c.seen, &c.analyzer, c.believed)...)
	}
	return c
}

var test = signal.Want{SetPoint: 105, Heater: true, Locked: true, Propane: true, FIDRange: 1}

func (c *cell) allows(want signal.Want) signal.Want { return c.Override(want, &c.seen, &c.analyzer) }

var (
	cold     = signal.Want{SetPoint: 60, Urgent: true, Purge: true, NeedsFID: true}
	unheated = signal.Want{SetPoint: 70, Urgent: true, Locked: true, Propane: true, FIDRange: 1}
	vented   = signal.Want{SetPoint: 105, Heater: true, Vent: true, FIDRange: 1}
)

func TestEachDangerTripsAfterItsTimeAndLetsGoAfterItsOwn(t *testing.T) {
	for name, c := range map[string]struct {
		borderline, danger numbers
		tripsIn            int
		entry              diurnal.Event
		want               signal.Want
		notYetSafe, safe   numbers
		clearsIn           int
	}{
		"vapor": {numbers{configs.HC: 14000}, numbers{configs.HC: 15001}, 1,
			diurnal.Event{Name: "concentration_max", Value: 15001,
				Text: "the concentration reached 15001 ppmC, over the 15000 allowed; the enclosure is being purged"},
			cold, numbers{configs.HC: 1500}, numbers{configs.HC: 1499}, 61},
		"the stop button": {numbers{configs.EmergencyStop: lost}, numbers{configs.EmergencyStop: 1}, 1,
			diurnal.Event{Name: "emergency_stop", Value: 1, Text: "the emergency stop was pressed"},
			cold, numbers{configs.EmergencyStop: lost}, numbers{configs.EmergencyStop: 0}, 3},
		"one hot wall": {numbers{configs.Wall2: 120}, numbers{configs.Wall2: 120.1}, 3,
			diurnal.Event{Name: "over_temperature", Value: 120.1, Text: "reached 120.1 °F, over the 120 °F allowed"},
			unheated, numbers{configs.Wall2: 105.1}, numbers{configs.Wall2: 105}, 61},
		"hot air, with a wall lost": {numbers{configs.Wall1: lost}, numbers{configs.Controller: 130}, 3,
			diurnal.Event{Name: "over_temperature", Value: 130},
			unheated, numbers{configs.Controller: 110}, numbers{configs.Controller: 90}, 61},
		"both walls lost": {numbers{configs.Wall1: lost}, numbers{configs.Wall2: lost}, 11,
			diurnal.Event{Name: "walls_lost", Text: "heating is stopped: no reply"},
			unheated, nil, numbers{configs.Wall1: 95}, 3},
		"suction": {numbers{configs.DP: -4}, numbers{configs.DP: -4.1}, 2,
			diurnal.Event{Name: "pressure", Value: -4.1, Text: "reached -4.10 inH2O, over the 4 allowed"},
			vented, numbers{configs.DP: 4.1}, numbers{configs.DP: 0}, 31},
	} {
		t.Run(name, func(t *testing.T) {
			g := newCell().show(600, c.borderline).show(c.tripsIn-1, c.danger)
			if len(g.trips) > 0 || g.allows(test) != test {
				t.Fatalf("too soon: %+v", g.trips)
			}
			if g.show(1, nil); len(g.trips) != 1 {
				t.Fatalf("%+v", g.trips)
			}
			e, s := g.trips[0], g.State()
			if e.Kind != diurnal.EventInterlock || e.Name != c.entry.Name || e.Value != c.entry.Value || !strings.Contains(e.Text, c.entry.Text) {
				t.Errorf("%+v", e)
			}
			own := map[string]Danger{"concentration_max": s.Vapor, "emergency_stop": s.StopButton, "over_temperature": s.Hot,
				"walls_lost": s.WallsLost, "pressure": s.Pressure}[e.Name]
			if own != (Danger{true, e.Text}) || (s.Emergency() == e.Text) != (c.want == cold) {
				t.Errorf("%+v", s)
			}
			if got := g.show(600, c.notYetSafe).show(c.clearsIn-1, c.safe).allows(test); got != c.want {
				t.Errorf("%+v; want %+v", got, c.want)
			}
			if got := g.show(1, nil).allows(test); got != test || len(g.trips) != 1 || g.State().Emergency() != "" {
				t.Errorf("once it has passed: %+v, %+v", got, g.trips)
			}
		})
	}
}

func TestWhatIsNotWiredAsAnInterlockTripsNothing(t *testing.T) {
	c := newCell(func(s *Settings) { s.HasStopButton = false })
	c.believed = false
	c.Load(Memory{StopButton: Danger{On: true}}, false, true)
	if c.show(60, numbers{configs.Controller: 200, configs.EmergencyStop: 1, configs.LEL: 50}); c.allows(test) != test {
		t.Errorf("%+v", c.trips)
	}
}

func TestATripSaysWhatWasSeen(t *testing.T) {
	over := instruments.Past(instruments.Top, "")
	detector := func(c *cell, unit instruments.Unit, r instruments.Reading, scans int) {
		c.seen.Set(configs.LEL, r)
		c.seen.Channel(configs.LEL).Unit = unit
		c.show(scans, nil)
	}
	doubted := instruments.Missing(instruments.Fault, "")
	doubted.Doubted = 25
	for _, c := range []struct {
		story       func(*cell)
		name, words string
		value       float64
	}{
		{func(c *cell) { c.show(11, numbers{configs.HC: 14300}) }, "concentration_max", "stands at 14300 ppmC", 14300},
		{func(c *cell) { c.analyzer.Air = over; c.show(2, nil) }, "concentration_max", "past the FID's top range of 30000", 30000},
		{func(c *cell) { c.analyzer.Air, c.analyzer.Range = over, 1; c.show(16, nil) }, "concentration_max", "does not change to a higher", 10},
		{func(c *cell) { c.show(1, numbers{configs.HC: 90}).show(6, numbers{configs.HC: lost}) }, "concentration_max", "rose fast, after 90", 90},
		{func(c *cell) { c.show(20, numbers{configs.HC: 8000}).show(6, numbers{configs.HC: lost}) }, "concentration_max", "lost at 8000", 8000},
		{func(c *cell) { detector(c, "%", reading(26), 1) }, "lel", "flammable gas, at 26 % of the lower explosive limit; start", 26},
		{func(c *cell) { detector(c, "", reading(1), 1) }, "lel", "flammable gas; start the purge now", 0},
		{func(c *cell) { detector(c, "%", over, 1) }, "lel", "flammable gas; start", 0},
		{func(c *cell) { detector(c, "%", doubted, 1) }, "lel", "flammable gas; start", 0},
		{func(c *cell) { detector(c, "%", reading(12.5), 1); detector(c, "%", reading(lost), 6) }, "lel", "lost on its way", 0},
	} {
		g := newCell(func(s *Settings) { s.HasDetector, s.HasPurge = true, false }).show(20, nil)
		if detector(g, "%", reading(1), 5); len(g.trips) > 0 {
			t.Fatalf("1 %% of the limit passed for a contact: %+v", g.trips)
		}
		c.story(g)
		if len(g.trips) != 1 || g.trips[0].Name != c.name || g.trips[0].Value != c.value || !strings.Contains(g.trips[0].Text, c.words) {
			t.Errorf("%+v; want %q", g.trips, c.words)
		}
	}
}

func TestOnlyAnFIDThatIsOnTheAirAndBelievedAllowsHeat(t *testing.T) {
	onGas := instruments.Missing(instruments.Calibrating, "")
	for name, c := range map[string]struct {
		view  fid.View
		sight Sight
	}{
		"measuring":   {fid.View{Air: reading(10)}, Measuring},
		"in doubt":    {fid.View{Air: reading(10), Doubt: "frozen"}, Lost},
		"silent":      {fid.View{Air: reading(lost)}, Lost},
		"on zero gas": {fid.View{Air: onGas}, OffSample},
		"flushing":    {fid.View{Air: onGas, Flushing: true}, Flushing},
	} {
		g := newCell()
		g.analyzer = c.view
		early, late := g.show(1799, nil).allows(test), g.show(1, nil).allows(test)
		if sight := fidSight(&c.view).Sight; sight != c.sight || early != test || (late == unheated) == (c.sight == Measuring) {
			t.Errorf("%s: sight %d, %+v", name, sight, late)
		}
	}
}

func TestTheFIDIsFreedFromARangeThatTheAirHasOutgrown(t *testing.T) {
	c := newCell()
	c.analyzer.Air, c.analyzer.Range, c.analyzer.Held = instruments.Past(instruments.Top, ""), 1, 30
	c.show(1, nil)
	for asked, want := range map[signal.Want]signal.Want{
		{FIDRange: 1}:                           {NeedsFID: true},
		{FIDRange: 2}:                           {FIDRange: 2, NeedsFID: true},
		{FIDRange: 1, Gas: instruments.ZeroGas}: {FIDRange: 1, Gas: instruments.ZeroGas},
	} {
		if got := c.allows(asked); got != want {
			t.Errorf("%+v became %+v", asked, got)
		}
	}
}

// Span gas flows for the 20 s that the FID takes to settle and 15 s more, and then the air has three minutes.
func TestAFlameInDoubtIsGivenSpanGasNowAndThen(t *testing.T) {
	for name, c := range map[string]struct {
		hc                 float64
		unproven, switches bool
		spells             bool
	}{
		"after a trip":       {15001, true, true, true},
		"with no trip":       {0, true, true, false},
		"with a lit flame":   {15001, false, true, false},
		"with no gas valves": {15001, true, false, false},
	} {
		g := newCell()
		g.analyzer.FlameUnproven, g.analyzer.SwitchesGas = c.unproven, c.switches
		for scan := range 500 {
			got := g.show(1, numbers{configs.HC: c.hc}).allows(test).Gas == instruments.SpanGas
			if got != (c.spells && scan%(35+180) < 35) {
				t.Fatalf("%s: at %d s, span gas is %t", name, scan, got)
			}
		}
	}
}

func TestTheSettingsAreTheCellFiles(t *testing.T) {
	text, _ := configs.CellText("standard")
	file, err := configs.ParseCell("standard", text)
	want := Settings{Vapor: limits, MaxTempF: 120, MaxPressureInH2O: 4, IdleF: 70, FIDSettle: 20 * time.Second, HasPurge: true}
	if err != nil || SettingsOf(file) != want {
		t.Errorf("%+v, %v", SettingsOf(file), err)
	}
}

// Whatever came before, and whatever is asked.
func TestAnOverrideNeverAddsHeatAndAirOverTheLimitIsAlwaysPurged(t *testing.T) {
	values := map[configs.Role][]float64{configs.HC: {lost, 0, 200, 8000, 14500, 20000}, configs.Wall1: {lost, 95, 130},
		configs.Wall2: {lost, 95}, configs.DP: {lost, 0, 9}, configs.EmergencyStop: {lost, 0, 1}}
	roles := rapid.SampledFrom([]configs.Role{configs.HC, configs.Wall1, configs.Wall2, configs.DP, configs.EmergencyStop})
	rapid.Check(t, func(t *rapid.T) {
		c := newCell()
		for range rapid.IntRange(1, 20).Draw(t, "changes") {
			role := roles.Draw(t, "role")
			c.show(rapid.IntRange(1, 70).Draw(t, "scans"), numbers{role: rapid.SampledFrom(values[role]).Draw(t, "value")})
			asked := signal.Want{SetPoint: diurnal.Fahrenheit(rapid.IntRange(60, 110).Draw(t, "set point")),
				Heater: rapid.Bool().Draw(t, "heater"), Locked: rapid.Bool().Draw(t, "locked")}
			got := c.allows(asked)
			if got.SetPoint > asked.SetPoint || (got.Heater && !asked.Heater) || (got.Locked && !asked.Locked) {
				t.Fatalf("%+v became %+v", asked, got)
			}
			if c.analyzer.Air.Value > 15000 && (got.Heater || !got.Purge) {
				t.Fatalf("over the limit: %+v", got)
			}
		}
	})
}

package interlock

import (
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
)

// restarted is a new set of interlocks with this one's memory and readings.
func (c *cell) restarted(resuming bool) *cell {
	next := &cell{Guards: New(c.settings, c.seen.Tick), seen: c.seen, analyzer: c.analyzer, believed: c.believed}
	next.Load(c.Memory(), resuming, true)
	return next
}

func TestARestartClearsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		danger, after numbers
		want          signal.Want
	}{
		"vapor":           {numbers{configs.HC: 15001}, numbers{configs.HC: 1500}, cold},
		"vapor, unseen":   {numbers{configs.HC: 15001}, numbers{configs.HC: lost}, cold},
		"the stop button": {numbers{configs.EmergencyStop: 1}, numbers{configs.EmergencyStop: lost}, cold},
		"heat":            {numbers{configs.Wall1: 121}, numbers{configs.Wall1: 106}, unheated},
		"pressure":        {numbers{configs.DP: 5}, numbers{configs.DP: lost}, vented},
	} {
		g := newCell().show(5, c.danger).restarted(false).show(599, c.after)
		if got := g.allows(test); got.Heater != c.want.Heater || got.Purge != c.want.Purge || got.Vent != c.want.Vent || len(g.trips) > 0 {
			t.Errorf("%s: %+v, %+v", name, got, g.trips)
		}
	}
}

func TestAPurgeThatIsNotSeenToWorkAfterARestartFailsInTenMinutes(t *testing.T) {
	c := newCell().show(1, numbers{configs.HC: 15001}).restarted(false)
	if c.show(599, numbers{configs.HC: lost}).State().PurgeFails || !c.show(1, nil).State().PurgeFails {
		t.Errorf("%+v", c.State())
	}
}

func TestTheHeatCutoutIsNotClearedByLosingItsSensors(t *testing.T) {
	c := newCell().show(5, numbers{configs.Wall1: 121})
	c.show(600, numbers{configs.Wall1: lost, configs.Wall2: lost, configs.Controller: lost})
	if c.show(60, numbers{configs.Wall1: 115}).allows(test).Heater {
		t.Error("heat at 115 °F")
	}
}

func TestADangerThatWasAboutToTripGetsNoSecondDelay(t *testing.T) {
	c := newCell().show(1, numbers{configs.Wall1: 121, configs.DP: 5}).restarted(true)
	if s := c.show(1, nil).State(); !s.Hot.On || !s.Pressure.On {
		t.Errorf("%+v", s)
	}
}

func TestATestKeepsTheBlindTimeThatItHadLeft(t *testing.T) {
	c := newCell().show(1, nil).show(20*60+30, numbers{configs.HC: lost}).restarted(true)
	c.Outage(4 * time.Minute) // with 20.5 minutes rounded up to 21, that leaves 5 of the 30
	if !c.show(299, nil).allows(test).Heater || c.show(1, nil).allows(test).Heater {
		t.Errorf("%+v", c.State())
	}
}

func TestAnIdleCellIsNotHeatedUntilItsAirIsShown(t *testing.T) {
	c := newCell().show(1, nil).restarted(false)
	if c.show(60, numbers{configs.HC: lost}).allows(test).Heater || !c.show(1, numbers{configs.HC: 3}).allows(test).Heater {
		t.Errorf("%+v", c.State())
	}
}

func TestACellWithNoMemoryKnowsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		resuming bool
		shown    numbers
		want     signal.Want
	}{
		"sound":                        {false, nil, test},
		"no FID":                       {true, numbers{configs.HC: lost}, unheated},
		"no walls":                     {true, numbers{configs.Wall1: lost, configs.Wall2: lost}, unheated},
		"too warm to clear the cutout": {false, numbers{configs.Wall1: 106}, unheated},
		"too rich to clear a trip":     {false, numbers{configs.HC: 1500}, cold},
		"a test at its peak":           {true, numbers{configs.Wall1: 106, configs.HC: 2000}, test},
		"a test that is too hot":       {true, numbers{configs.Wall1: 116}, unheated},
	} {
		g := newCell()
		g.Load(Memory{}, c.resuming, true)
		if got := g.show(1, c.shown).allows(test); got != c.want {
			t.Errorf("%s: %+v", name, got)
		}
		if got := g.restarted(c.resuming).show(1, nil).allows(test); got != c.want {
			t.Errorf("%s, after a second restart: %+v", name, got)
		}
	}
}

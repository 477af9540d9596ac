package daq

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/interlock"
	"sheddaq/diurnal"
)

// delay turns a condition that flickers into a state: on once it has held for a time, and off likewise.
type delay struct {
	on      bool
	pending bool
	since   time.Duration
}

// update reports whether the state changed.
func (d *delay) update(tick time.Duration, condition bool, toRaise, toClear time.Duration) bool {
	if condition == d.on {
		d.pending = false
		return false
	}
	if !d.pending {
		d.pending, d.since = true, tick
	}
	if wait := map[bool]time.Duration{true: toRaise, false: toClear}[condition]; tick-d.since < wait {
		return false
	}
	d.on, d.pending = condition, false
	return true
}

// cutOut is a danger that overrides the sequence and the operator. None depends on a run or on storage.
type cutOut struct {
	delay
	text string
}

type interlocks struct {
	vapour     *interlock.Vapour
	vapourText string

	stopButton, hot, wallsLost, pressure cutOut
}

const (
	// overTemperatureReset is how far the enclosure must cool before it may be heated again.
	overTemperatureReset = 15
	// coldSetPoint needs no heat at any point of a test, which is all that stops a controller with no contactor.
	// It is within the trim's reach of 65 °F, so a controller that can run a test will take it.
	coldSetPoint diurnal.Fahrenheit = 60
)

func (c *Cell) guard() {
	g, limits := &c.guards, c.config.Safety
	c.guardVapour()
	c.guardStopButton()

	hottest := math.Inf(-1)
	for _, in := range [...]*input{c.wall1, c.wall2, c.controller} {
		if in.number() > hottest && (in != c.controller || c.control.everAgreed) {
			hottest = in.number()
		}
	}
	hot := hottest > float64(limits.MaxTempF) || (g.hot.on && hottest > float64(limits.MaxTempF)-overTemperatureReset)
	if g.hot.update(c.tick, hot, 2*time.Second, time.Minute) && hot {
		c.trip(&g.hot, "over_temperature", hottest, fmt.Sprintf("the enclosure reached %.1f °F, over the %g °F allowed; heating is stopped", hottest, limits.MaxTempF))
	}
	if g.wallsLost.update(c.tick, !c.walls.Good(), 10*time.Second, 2*time.Second) && g.wallsLost.on {
		c.trip(&g.wallsLost, "walls_lost", 0, "both wall sensors are lost; heating is stopped: "+c.wall1.reading.Reason)
	}
	dp := c.dp.number()
	if g.pressure.update(c.tick, math.Abs(dp) > limits.MaxPressureInH2O, time.Second, 30*time.Second) && g.pressure.on {
		c.trip(&g.pressure, string(diurnal.Pressure), dp, fmt.Sprintf("the pressure reached %+.2f inH2O, over the %g allowed; the enclosure is unlatched and vented", dp, limits.MaxPressureInH2O))
	}
}

// guardStopButton holds its state while the button cannot be read: only a good reading presses or releases it.
func (c *Cell) guardStopButton() {
	g, button := &c.guards.stopButton, c.stopButton
	if c.config.Trips(configs.EmergencyStop) && button.reading.Good() {
		if g.update(c.tick, button.number() == 1, 0, 2*time.Second) && g.on {
			c.trip(g, stopButtonAlarm, 1, "the emergency stop was pressed; heating is stopped, and "+c.purgeWords())
		}
	}
	if g.on {
		c.standDown(g.text)
	}
}

func (c *Cell) trip(g *cutOut, name string, value float64, text string) {
	g.text = text
	c.journalBoth(diurnal.Event{Kind: diurnal.EventInterlock, Name: name, Value: value, Text: text})
}

// standDown ends the test, and sees that nothing takes up again by itself when the danger has passed.
func (c *Cell) standDown(why string) {
	if r := c.running(); r != nil {
		r.end(diurnal.Stopped, "", why)
	}
	c.idle = idleState{purgeUntil: c.tick + airing}
	c.holdQueue("")
}

// emergency says why the enclosure must be cold and purged. It is empty while there is no such reason.
func (c *Cell) emergency() string {
	switch g := &c.guards; {
	case g.vapour.Tripped():
		return g.vapourText
	case g.stopButton.on:
		return g.stopButton.text
	}
	return c.failed()
}

// override is the interlocks' last word.
func (c *Cell) override(d *demand) {
	g := &c.guards
	if c.emergency() != "" {
		*d = demand{purge: true, setPoint: min(c.config.Control.IdleF, coldSetPoint), urgent: true, needsFID: true}
	}
	if !g.vapour.AllowsHeat() || g.hot.on || g.wallsLost.on {
		d.heater, d.setPoint, d.urgent = false, min(d.setPoint, c.config.Control.IdleF), true
	}
	if g.pressure.on {
		d.locked, d.vent, d.propane = false, true, false
	}
	c.proveFlame(d)
	c.freeRange(d)
}

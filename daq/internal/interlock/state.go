package interlock

import (
	"time"

	"sheddaq/diurnal"
)

// Danger is the state of one interlock. Text says why it last tripped.
type Danger struct {
	On   bool   `json:"on"`
	Text string `json:"text"`
}

// State is what the interlocks have found. Its zero value is a safe cell.
type State struct {
	Vapor, StopButton, Hot, WallsLost, Pressure Danger

	// Each of these is the result of the [Vapor] method of the same name.
	PurgeFails, Rising, Suspected, Blind, Unwatched bool
	// BlindAfter is how long the FID may fail to see the air. AirStopsHeat is whether the vapor interlock stops heat.
	BlindAfter   time.Duration
	AirStopsHeat bool
	// AirUnconfirmed and TemperatureUnconfirmed are whether heat waits for a first safe reading since startup.
	AirUnconfirmed, TemperatureUnconfirmed bool
	// Outgrown is the highest full scale that the air has gone over, until it fits again.
	Outgrown diurnal.PPMC
}

// State returns the state after the last scan.
func (g *Guards) State() State {
	v := g.vapor
	return State{
		Vapor: Danger{v.Tripped(), g.vaporText}, StopButton: g.stopButton.danger(), Hot: g.hot.danger(),
		WallsLost: g.wallsLost.danger(), Pressure: g.pressure.danger(),
		PurgeFails: v.PurgeFails(), Rising: v.Rising(), Suspected: v.Suspected(), Blind: v.Blind(),
		Unwatched: v.Unwatched(), BlindAfter: v.limits.BlindAfter, AirStopsHeat: !v.AllowsHeat(), Outgrown: v.outgrown,
		AirUnconfirmed: v.unconfirmed, TemperatureUnconfirmed: g.confirmBelowF != 0,
	}
}

func (c *cutOut) danger() Danger { return Danger{c.On, c.text} }

// Emergency says why no test may run, and the enclosure must be cold and purged. It is empty in a safe cell.
func (s State) Emergency() string {
	switch {
	case s.Vapor.On:
		return s.Vapor.Text
	case s.StopButton.On:
		return s.StopButton.Text
	}
	return ""
}

// StopsHeat reports whether an interlock on the air or the temperature stops heating.
func (s State) StopsHeat() bool {
	return s.AirStopsHeat || s.Hot.On || s.WallsLost.On || s.TemperatureUnconfirmed
}

// TooSmall reports whether the air has gone over a range of this full scale, so that the FID must not be held on it.
func (s State) TooSmall(fullScale diurnal.PPMC) bool { return fullScale > 0 && fullScale <= s.Outgrown }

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

	// These are as the methods of [Vapor] have them.
	PurgeFails, Rising, Suspected, Blind, Unwatched bool
	// BlindAfter is how long the FID may fail to see the air. AirStopsHeat is whether that, or vapor, now does.
	BlindAfter   time.Duration
	AirStopsHeat bool
	// AirUnshown and TemperatureUnshown are whether heat waits for a first safe reading since the daemon started.
	AirUnshown, TemperatureUnshown bool
	// Outgrown is the highest full scale that the air has gone over, until it fits again.
	Outgrown diurnal.PPMC
}

// State is as the last scan left it.
func (g *Guards) State() State {
	v := g.vapor
	return State{
		Vapor: Danger{v.Tripped(), g.vaporText}, StopButton: g.stopButton.danger(), Hot: g.hot.danger(),
		WallsLost: g.wallsLost.danger(), Pressure: g.pressure.danger(),
		PurgeFails: v.PurgeFails(), Rising: v.Rising(), Suspected: v.Suspected(), Blind: v.Blind(),
		Unwatched: v.Unwatched(), BlindAfter: v.limits.BlindAfter, AirStopsHeat: !v.AllowsHeat(), Outgrown: v.outgrown,
		AirUnshown: v.unshown, TemperatureUnshown: g.unshownF != 0,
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

// StopsHeat reports whether any interlock does.
func (s State) StopsHeat() bool {
	return s.AirStopsHeat || s.Hot.On || s.WallsLost.On || s.TemperatureUnshown
}

// TooSmall reports whether the air has gone over a range of this full scale, so that the FID must not be held on it.
func (s State) TooSmall(fullScale diurnal.PPMC) bool { return fullScale > 0 && fullScale <= s.Outgrown }

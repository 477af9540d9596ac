// Package interlock owns the dangers of a cell, and their overrides: vapor, the emergency stop, heat, lost wall
// sensors and pressure. It takes what each scan saw, and has the last word on the outputs. No interlock depends on a
// run or on storage.
//
// Heat is allowed only while the air is known to be safe. Any sign of danger counts, however doubtful its source;
// only a sensor that is working counts as a sign of safety.
package interlock

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/delay"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// Settings are the interlocks' thresholds, and what the cell has for them to work with.
type Settings struct {
	Vapor            Limits
	MaxTempF         diurnal.Fahrenheit
	MaxPressureInH2O float64

	IdleF     diurnal.Fahrenheit
	FIDSettle time.Duration

	HasPurge, HasDetector, HasStopButton bool
}

// SettingsOf reads the settings from a cell file.
func SettingsOf(cell *configs.Cell) Settings {
	s := cell.Safety.WithDefaults()
	return Settings{
		Vapor: Limits{PPMC: cell.VaporLimit(), LELPct: s.MaxLELPct,
			BlindAfter: s.FIDBlindAfter, HeatWhileBlind: s.HeatWhileBlind},
		MaxTempF: s.MaxTempF, MaxPressureInH2O: s.MaxPressureInH2O,
		IdleF: cell.Control.IdleF, FIDSettle: cell.FID.Settle,
		HasPurge: cell.Has(configs.Purge), HasDetector: cell.Trips(configs.LEL),
		HasStopButton: cell.Trips(configs.EmergencyStop),
	}
}

// Guards are all the interlocks of one cell.
type Guards struct {
	settings  Settings
	vapor     *Vapor
	vaporText string

	stopButton, hot, wallsLost, pressure cutOut

	// confirmBelowF is what the enclosure temperature must read below before heating first starts. It is then set to 0.
	confirmBelowF diurnal.Fahrenheit

	// Span gas flows until proofUntil, to prove that the flame is lit. It does not flow again before nextProof.
	proofUntil, nextProof time.Duration
}

// cutOut is an interlock on one reading.
type cutOut struct {
	delay.Switch
	text string
}

// trip keeps the text, and returns the journal's entry for a cutout that has just tripped.
func (c *cutOut) trip(name string, value float64, text string) *diurnal.Event {
	c.text = text
	return &diurnal.Event{Kind: diurnal.EventInterlock, Name: name, Value: value, Text: text}
}

// New is a set of interlocks that begin to watch at a tick.
func New(s Settings, tick time.Duration) *Guards {
	return &Guards{settings: s, vapor: NewVapor(s.Vapor, tick)}
}

// Watch takes one scan, and returns the journal's entry for each interlock that has just tripped. The controller's sensor
// counts only if controllerBelieved is true.
func (g *Guards) Watch(seen *signal.Seen, analyzer *fid.View, controllerBelieved bool) (trips []diurnal.Event) {
	for _, trip := range [...]*diurnal.Event{
		g.watchVapor(seen, analyzer),
		g.watchStopButton(seen),
		g.watchHeat(seen, controllerBelieved),
		g.watchWalls(seen),
		g.watchPressure(seen),
	} {
		if trip != nil {
			trips = append(trips, *trip)
		}
	}
	return trips
}

func (g *Guards) watchVapor(seen *signal.Seen, analyzer *fid.View) *diurnal.Event {
	air := Air{At: seen.Tick, FID: fidSight(analyzer)}
	if g.settings.HasDetector {
		air.Detector = detectorSight(seen, g.settings.Vapor.LELPct)
	}
	if !g.vapor.Watch(air) {
		return nil
	}
	e := g.vapor.tripEvent()
	e.Text += "; " + g.purgeText()
	g.vaporText = e.Text
	return &e
}

func (g *Guards) purgeText() string {
	if !g.settings.HasPurge {
		return "start the purge now: this cell has no purge output"
	}
	return "the enclosure is being purged"
}

// watchStopButton holds its state while the button cannot be read: only a good reading presses or releases it.
func (g *Guards) watchStopButton(seen *signal.Seen) *diurnal.Event {
	if !g.settings.HasStopButton || !seen.Good(configs.EmergencyStop) {
		return nil
	}
	pressed := seen.Is(configs.EmergencyStop, true)
	if changed := g.stopButton.Update(seen.Tick, pressed, 0, 2*time.Second); !changed || !pressed {
		return nil
	}
	const prefix = "the emergency stop was pressed; heating is stopped, and "
	return g.stopButton.trip(string(configs.EmergencyStop), 1, prefix+g.purgeText())
}

// coolBy is how far below its limit the enclosure must be before it may be heated again.
const coolBy diurnal.Fahrenheit = 15

func (g *Guards) watchHeat(seen *signal.Seen, controllerBelieved bool) *diurnal.Event {
	hottest := math.Inf(-1)
	for _, role := range [...]configs.Role{configs.Wall1, configs.Wall2, configs.Controller} {
		if seen.Good(role) && (role != configs.Controller || controllerBelieved) {
			hottest = max(hottest, seen.Number(role))
		}
	}
	if seen.Walls().Good() && hottest < float64(g.confirmBelowF) {
		g.confirmBelowF = 0
	}
	limit := g.settings.MaxTempF
	if g.hot.On {
		limit -= coolBy
	}
	if math.IsInf(hottest, -1) {
		g.hot.Hold()
		return nil
	}
	hot := hottest > float64(limit)
	if changed := g.hot.Update(seen.Tick, hot, 2*time.Second, time.Minute); !changed || !hot {
		return nil
	}
	const format = "the enclosure reached %.1f °F, over the %g °F allowed; heating is stopped"
	return g.hot.trip("over_temperature", hottest, fmt.Sprintf(format, hottest, limit))
}

func (g *Guards) watchWalls(seen *signal.Seen) *diurnal.Event {
	lost := !seen.Walls().Good()
	if changed := g.wallsLost.Update(seen.Tick, lost, 10*time.Second, 2*time.Second); !changed || !lost {
		return nil
	}
	const prefix = "both wall sensors are lost; heating is stopped: "
	return g.wallsLost.trip("walls_lost", 0, prefix+seen.Reading(configs.Wall1).Reason)
}

func (g *Guards) watchPressure(seen *signal.Seen) *diurnal.Event {
	dp, limit := seen.Number(configs.DP), g.settings.MaxPressureInH2O
	if math.IsNaN(dp) {
		g.pressure.Hold()
		return nil
	}
	over := math.Abs(dp) > limit
	if changed := g.pressure.Update(seen.Tick, over, time.Second, 30*time.Second); !changed || !over {
		return nil
	}
	const format = "the pressure reached %+.2f inH2O, over the %g allowed; the enclosure is unlatched and vented"
	return g.pressure.trip(string(diurnal.Pressure), dp, fmt.Sprintf(format, dp, limit))
}

package interlock

import (
	"time"

	"sheddaq/diurnal"
)

// Memory is what the interlocks must not forget when the daemon stops. It stays the same while nothing happens.
type Memory struct {
	Vapor      Danger `json:"vapor,omitzero"`
	StopButton Danger `json:"stop_button,omitzero"`
	Hot        Danger `json:"hot,omitzero"`
	WallsLost  Danger `json:"walls_lost,omitzero"`
	Pressure   Danger `json:"pressure,omitzero"`

	// FIDLoss and DetectorLoss are the trip that follows if that sensor is lost now.
	FIDLoss      Cause        `json:"fid_loss,omitzero"`
	DetectorLoss Cause        `json:"detector_loss,omitzero"`
	Outgrown     diurnal.PPMC `json:"outgrown_ppmc,omitzero"`
	// These count the scans for which the FID has been over its range, on the brink, or lost on its way to danger.
	OverScans  int `json:"over_scans,omitzero"`
	BrinkScans int `json:"brink_scans,omitzero"`
	LostScans  int `json:"lost_scans,omitzero"`
	// UnseenMinutes is how long the FID has not seen the air, rounded down.
	UnseenMinutes int `json:"unseen_minutes,omitzero"`

	// AirShown and TemperatureShown are whether a sensor has shown each to be safe since the cell last had no memory.
	AirShown         bool `json:"air_shown"`
	TemperatureShown bool `json:"temperature_shown"`
}

// Memory is the interlocks' part of the safety state.
func (g *Guards) Memory() Memory {
	v := g.vapor
	unseen := min(v.air.At-v.seenAt, v.limits.BlindAfter)
	m := Memory{
		Vapor: Danger{v.Tripped(), g.vaporText}.inForce(), StopButton: g.stopButton.danger().inForce(),
		Hot: g.hot.danger().inForce(), WallsLost: g.wallsLost.danger().inForce(), Pressure: g.pressure.danger().inForce(),
		FIDLoss: v.lossWouldMean(), DetectorLoss: v.detectorLoss, Outgrown: v.outgrown,
		UnseenMinutes: int(unseen / time.Minute), AirShown: !v.noMemory,
		TemperatureShown: g.confirmBelowF == 0 || g.confirmBelowF == g.settings.MaxTempF,
	}
	if !v.Tripped() {
		m.OverScans, m.BrinkScans = v.over.scans(v.air.At), v.brink.scans(v.air.At)
	}
	if m.FIDLoss != Safe {
		m.LostScans = v.fidOut.scans(v.air.At)
	}
	return m
}

func (d Danger) inForce() Danger {
	if !d.On {
		return Danger{}
	}
	return d
}

// testHeadroomF is the least that a test stays under the temperature limit, and hottestTestF is 2 °F over TP-902's peak.
const testHeadroomF, hottestTestF diurnal.Fahrenheit = 5, 107

// Load restores a memory before the first scan. The zero Memory is that of a cell that remembers nothing.
//
// Heat then waits for the sensors to show safe air and a safe temperature. The exception is a test that resumes with
// its memory and an FID that is trusted: it may be in a zero and span, and keeps the blind time that it had left.
func (g *Guards) Load(m Memory, resuming, trustsFID bool) {
	v, now := g.vapor, g.vapor.air.At
	if m.Vapor.On {
		v.ResumeTrip()
		g.vaporText = m.Vapor.Text
	}
	v.fidLoss, v.detectorLoss, v.outgrown = m.FIDLoss, m.DetectorLoss, m.Outgrown
	v.over, v.brink, v.fidOut = holdTimerOf(m.OverScans, now), holdTimerOf(m.BrinkScans, now), holdTimerOf(m.LostScans, now)
	v.seenAt = now - time.Duration(m.UnseenMinutes+1)*time.Minute
	v.noMemory = !m.AirShown
	v.mayHaveTripped = v.noMemory && !resuming
	keepsAllowance := (resuming && trustsFID) || v.limits.HeatWhileBlind
	v.unconfirmed = v.noMemory || !keepsAllowance

	if g.settings.HasStopButton {
		g.stopButton.load(m.StopButton)
	}
	g.hot.load(m.Hot)
	g.wallsLost.load(m.WallsLost)
	g.pressure.load(m.Pressure)
	// A danger that was about to trip does not get its delay again.
	g.hot.Hurry()
	g.pressure.Hurry()

	switch {
	case m.TemperatureShown:
		g.confirmBelowF = g.settings.MaxTempF
	case resuming:
		g.confirmBelowF = max(g.settings.MaxTempF-testHeadroomF, hottestTestF)
	default: // the cutout may have tripped
		g.confirmBelowF = g.settings.MaxTempF - coolBy
	}
}

func (c *cutOut) load(d Danger) { c.On, c.text = d.On, d.Text }

// Outage adds the time for which no daemon watched the air.
func (g *Guards) Outage(length time.Duration) { g.vapor.seenAt -= length }

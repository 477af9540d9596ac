package control

import (
	"math"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// tuning holds the loop's parameters.
type tuning struct {
	lag, deadTime              float64
	lead, gain, integral, trim float64
}

const (
	// These typical values apply until the enclosure's response has been found.
	typicalLag, typicalDeadTime = 390, 45
	// ownDelay is what the loop adds to the dead time: its smoothing, and the wait for a write.
	ownDelay = 20
	// calm is the loop's time constant, in dead times. Under e = 2.72 it overshoots, and at 2.4 by less than 1 %.
	calm = 2.4
	// mostGain is as much as the sensors' noise allows.
	mostGain      = 2
	leastIntegral = 600
)

// tune derives the parameters from a response. A value given in the settings overrides the derived one.
//
// With a gain g, the demand is (1 + g) times the shortfall, which therefore closes with a time constant of
// lag / (1 + g). A gain below 0 restrains a controller that is too eager for its own dead time.
func tune(r diurnal.Response, settings configs.Control) tuning {
	t := tuning{lag: typicalLag, deadTime: typicalDeadTime, trim: math.Inf(1)}
	if r.Found() {
		t.lag, t.deadTime = float64(r.LagS), float64(r.DeadTimeS)
	}
	closing, slower := calm*(t.deadTime+ownDelay), math.Ldexp(1, r.BackedOff)
	t.lead = t.lag
	t.gain = min(1+mostGain, t.lag/closing)/slower - 1
	t.integral = max(leastIntegral, closing) * slower

	given := settings.Given()
	if given.Lead {
		t.lead = settings.Lead.Seconds()
	}
	if given.Gain {
		t.gain = settings.Gain
	}
	if given.Integral {
		t.integral = max(period, settings.Integral.Seconds())
	}
	if given.TrimF {
		t.trim = float64(settings.TrimF)
	}
	if given.Gain && t.gain == 0 { // this asks for no feedback at all
		t.trim = 0
	}
	return t
}

// Tuning returns the parameters in use, whether given or derived.
func (l *Loop) Tuning() configs.Control {
	return configs.Control{Lead: diurnal.Seconds(l.tuning.lead).Duration(), Gain: l.tuning.gain,
		Integral: diurnal.Seconds(l.tuning.integral).Duration()}
}

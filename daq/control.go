package daq

import (
	"math"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// control makes the walls follow the target. The cell's controller holds its own sensor at a set point; this
// leads that set point on a ramp, and trims it for the difference between that sensor and the walls.
type control struct {
	integral float64
	// agrees is whether the controller's sensor last read about what the walls did. One in the wrong unit or
	// word order does not, and would take a set point just as wrongly.
	agrees, everAgreed bool
}

const (
	controllerAgreementF = 15
	// integrateWithinF keeps the integral from winding up while the enclosure is still on its way.
	integrateWithinF = 2
	// slopeAhead is about the time that a heat exchanger takes to answer.
	slopeAhead = 45 * diurnal.Seconds(1)
)

// target is what the walls should be, some time from now.
func (c *Cell) target(ahead diurnal.Seconds) diurnal.Fahrenheit {
	if r := c.run; r != nil && r.phase != diurnal.PhaseFinish && r.phase != diurnal.PhaseLinearity && (!r.ended || r.rowDue) {
		return r.record.Settings.Target(r.phase, r.elapsed()+ahead)
	}
	if c.idle.setPoint != 0 {
		return c.idle.setPoint
	}
	return c.config.Control.IdleF
}

// deviation is the walls minus the target. It is NaN when both sensors are missing.
func (c *Cell) deviation() float64 { return float64(c.walls) - float64(c.target(0)) }

func (c *Cell) checkController() {
	k := &c.control
	if apart := math.Abs(c.controller.number() - float64(c.walls)); !math.IsNaN(apart) {
		k.agrees = apart <= controllerAgreementF
		k.everAgreed = k.everAgreed || k.agrees
	}
}

func (c *Cell) setPoint() diurnal.Fahrenheit {
	k, tuning := &c.control, c.config.Control
	c.checkController()
	target := c.target(0)
	if c.running() == nil {
		return target // untrimmed, so that an idle controller's memory is not worn
	}
	lead := float64(c.target(slopeAhead)-target) * tuning.Lead.Seconds() / float64(slopeAhead)
	short, limit := -c.deviation(), float64(tuning.TrimF)
	if math.IsNaN(short) {
		short = 0
	}
	if math.Abs(short) < integrateWithinF && !c.demand.purge && c.door.number() != 1 {
		k.integral = min(limit, max(-limit, k.integral+tuning.Gain*short*scanPeriod.Seconds()/tuning.Integral.Seconds()))
	}
	return target + diurnal.Fahrenheit(lead+min(limit, max(-limit, tuning.Gain*short+k.integral)))
}

// mayWriteSetPoint lets the safe set point through to a controller that has once been seen to be right. To any
// other it goes only if it is lower than the one that the controller has, which is safe in whatever unit.
func (c *Cell) mayWriteSetPoint() bool {
	if !c.controller.exists() || c.control.agrees {
		return true
	}
	return c.demand.urgent && (c.control.everAgreed || float64(c.demand.setPoint) < c.input(configs.SetPoint).number())
}

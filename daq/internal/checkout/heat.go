package checkout

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

const (
	// The set point is put demandF above the air, and each wall sensor must then rise by riseF.
	demandF, riseF = 8.0, 2.0
	// agreeF is how far two working wall sensors may differ.
	agreeF = 2.0
	// heldOffFor is longer than any dead time.
	heldOffFor, heatPatience = 6 * time.Minute, 40 * time.Minute
	// headroomF keeps the set point clear of the interlock's limit.
	headroomF = 5
)

// temperatures holds °F by role. A sensor that the cell lacks is NaN.
type temperatures map[configs.Role]float64

func (c *Checkout) temperatures() temperatures {
	t := temperatures{}
	for _, role := range []configs.Role{configs.Wall1, configs.Wall2, configs.Surface, configs.Controller} {
		t[role] = c.seen.Number(role)
	}
	return t
}

func (c *Checkout) rise(role configs.Role, from temperatures) float64 {
	return c.seen.Number(role) - from[role]
}

func (c *Checkout) bothWallSensorsRose(from temperatures) bool {
	return min(c.rise(configs.Wall1, from), c.rise(configs.Wall2, from)) >= riseF
}

func (c *Checkout) heat() {
	air := float64(c.seen.Walls())
	if own := c.seen.Number(configs.Controller); own > air {
		air = own
	}
	setPoint := math.Round(air + demandF)
	if !(setPoint <= float64(c.cell.Safety.MaxTempF)-headroomF) {
		c.fail(configs.SetPoint, "at %.0f °F the enclosure is too warm to be heated. Let it cool, and run this again", air)
		return
	}
	c.want.SetPoint = diurnal.Fahrenheit(setPoint)
	c.askSetPoint("Set the temperature controller to %g °F.", setPoint)
	if c.seen.Has(configs.Heater) {
		c.holdHeatOff()
	}
	from, inward := c.temperatures(), 0
	c.want.Heater = true
	c.within(heatPatience, func() bool {
		if c.seen.Number(configs.InletFlow) > c.seen.Number(configs.OutletFlow) || c.seen.Reading(configs.InletFlow).OverRange() {
			inward++
		} else {
			inward = 0
		}
		return c.bothWallSensorsRose(from)
	})
	c.judgeWallSensors(from)
	if c.seen.Has(configs.OutletFlow) && !c.Failed() {
		c.judgeStreams(inward)
	}
	c.want.SetPoint, c.want.Heater = 0, false
	c.askSetPoint("Set the temperature controller back to %g °F.", float64(c.cell.Control.IdleF))
}

// askSetPoint prompts the operator if the cell cannot write its set point.
func (c *Checkout) askSetPoint(format string, setPoint float64) {
	if !c.seen.Has(configs.SetPoint) {
		c.ask(Prompt{Name: "setpoint", Suggested: setPoint, Text: fmt.Sprintf(format, setPoint)})
	}
}

// holdHeatOff checks that the contactor stops the heat. The interlocks rely on that.
func (c *Checkout) holdHeatOff() {
	from := c.temperatures()
	if c.within(heldOffFor, func() bool { return c.bothWallSensorsRose(from) }) {
		c.fail(configs.Heater, "the walls warmed by %g °F with its contactor off, so no interlock could stop the heat", riseF)
		c.routine.Exit()
	}
	c.pass(configs.Heater, "with its contactor off, the controller cannot heat")
}

// judgeWallSensors recognizes the heat exchanger's sensor as the warmest one while the heat is on.
func (c *Checkout) judgeWallSensors(from temperatures) {
	now := c.temperatures()
	warm, cool := configs.Wall1, configs.Wall2
	if now[warm] < now[cool] {
		warm, cool = cool, warm
	}
	differ := now[warm] - now[cool]
	switch {
	case differ > agreeF && distance(now[configs.Surface], now[cool]) < differ/2:
		c.fail(warm, "it is swapped with surface: with the heat on, it reads %.1f °F, while surface reads %.1f and %s %.1f. "+
			"Exchange their points", now[warm], now[configs.Surface], cool, now[cool])
	case !(max(c.rise(warm, from), c.rise(cool, from)) >= riseF):
		c.fail(configs.SetPoint, "the walls did not warm by %g °F in %g minutes, at a set point of %g °F. Check the heater, "+
			"and that the controller is in auto", riseF, heatPatience.Minutes(), c.want.SetPoint)
	case !(c.rise(cool, from) >= riseF):
		c.fail(cool, "it rose by %.1f °F while %s rose by %.1f. It is outside the enclosure, or swapped with a sensor that is",
			c.rise(cool, from), warm, c.rise(warm, from))
	case differ > agreeF:
		c.fail(warm, "it reads %.1f °F, and %s reads %.1f. Check their places, types and calibration", now[warm], cool, now[cool])
	case now[configs.Surface] < now[cool]+1, c.rise(configs.Surface, from) < riseF:
		c.fail(configs.Surface, "with the heat on, it reads %.1f °F and the walls %.1f. It is stuck, or not on the heat exchanger",
			now[configs.Surface], now[cool])
	case c.rise(configs.Controller, from) < riseF/2:
		c.fail(configs.Controller, "it did not rise with the walls. Check that it is the loop that heats this enclosure")
	default:
		c.pass(configs.SetPoint, "heat raises both walls, and they agree within %.1f °F", differ)
	}
}

// judgeStreams checks that warming air leaves. inward counts the latest scans in which more air came in than went out.
func (c *Checkout) judgeStreams(inward int) {
	if inward > 10 {
		c.fail(configs.OutletFlow, "it is swapped with inlet_flow: the air was expanding, and more came in than went out")
	} else {
		c.pass(configs.OutletFlow, "warming air leaves by it")
	}
}

package simulators

import (
	"math"
	"slices"
)

const (
	// Gasoline vapor burns from about 60,000 ppm of carbon. 40 CFR 86.133-96 purges at a quarter of that.
	leanLimit  = 60000.0
	vaporLimit = leanLimit / 4
	// A catalytic gas detector follows the air with this time constant, in seconds.
	detectorLag = 10.0
	// detectorContact is the percent of the lean limit at which its relay switches.
	detectorContact = 20.0
)

// Danger counts the seconds in which the air was over the limit with the purge off or the heat allowed.
type Danger struct {
	Seconds int
	// Shown counts those seconds that came after a working sensor could have shown the danger.
	Shown int
	// CutOff counts the Shown seconds in which no command could reach the purge, the heater or the controller.
	CutOff int
}

// vaporWatch is the gas detector, and the state behind [Danger]. Danger is counted from the cell's true state, never from
// what a client reports.
type vaporWatch struct {
	detector float64 // percent of the lean limit
	shown    bool    // since the air last went over the limit
}

func (w *vaporWatch) sense(ppmC float64) float64 {
	w.detector += (100*ppmC/leanLimit - w.detector) / detectorLag
	return w.detector
}

// contact is what a detector's relay shows of its reading.
func contact(reading float64) float64 {
	if math.IsNaN(reading) {
		return reading
	}
	return level(reading >= detectorContact)
}

func (c *Cell) countDanger() {
	if c.truth.HCPPMC <= vaporLimit {
		c.vapor.shown = false
		return
	}
	c.vapor.shown = c.vapor.shown || c.truth.FIDSees || c.works(lel)
	if c.truth.Purging && !c.truth.HeatAllowed {
		return
	}
	danger := &c.truth.Danger
	danger.Seconds++
	if !c.vapor.shown {
		return
	}
	danger.Shown++
	if slices.ContainsFunc([]Signal{purge, heater, setPoint}, c.cutOff) {
		danger.CutOff++
	}
}

// heatAllowed is the state of the heater's contactor. Without one, only a set point that needs no heat stops it.
func (c *Cell) heatAllowed() bool {
	if _, wired := c.wiring[heater]; wired {
		return c.switches[heater]
	}
	return c.thermal.setPoint > roomTemp || c.thermal.demand() > 0
}

// works reports whether the cell has a sensor, and the sensor's true reading reaches the client.
func (c *Cell) works(s Signal) bool {
	_, wired := c.wiring[s]
	return wired && !c.cutOff(s) && !c.suffers(SensorOpen, string(s)) && !c.suffers(SensorFrozen, string(s))
}

func (c *Cell) cutOff(s Signal) bool {
	at, wired := c.wiring[s]
	return wired && at.line.dead(at.device)
}

// terminal is where a signal meets a device.
type terminal struct {
	line   *Line
	device string
}

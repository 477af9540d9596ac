package simulators

import "cmp"

// The model steps once a second. Temperatures are in kelvin, and rates in kelvin a second.
const (
	roomTemp    = 296.5
	roomLoss    = 1.0 / (3 * 3600) // through the insulation
	doorLoss    = 1.0 / 1200
	purgeLoss   = 1.0 / 3600
	heaterPower = 0.9 / 60
	coolerPower = 0.6 / 60
	// The heat exchanger must differ from the air by this many kelvin for each kelvin a second that it moves.
	exchangerResistance = 800
	exchangerLag        = 20.0
	thermocoupleLag     = 5.0
)

func kelvin(fahrenheit float64) float64 { return (fahrenheit + 459.67) / 1.8 }

// thermal is the enclosure's heat balance, with the controller that drives it.
type thermal struct {
	// mean is the air's temperature without the swing that the controller's own loop leaves.
	mean, air, wall float64
	sensed          float64 // by the controller
	power           float64 // what the exchanger is adding
	setPoint        float64
	lag, offset     float64
	heater, cooler  float64
	// underWay holds the demands of the dead time, as a ring.
	underWay []float64
	next     int
}

func newThermal(s Scenario) thermal {
	return thermal{mean: roomTemp, air: roomTemp, wall: roomTemp, sensed: roomTemp, setPoint: roomTemp,
		lag: s.LagMin * 60, offset: s.ControllerOffsetF / 1.8, underWay: make([]float64, int(s.DeadTimeS)+1),
		heater: heaterPower * cmp.Or(s.HeatingFactor, 1), cooler: coolerPower * cmp.Or(s.CoolingFactor, 1)}
}

// drive is what acts on the heat balance during a step.
type drive struct {
	canHeat, canCool, stuck, doorOpen, purging bool
	swing                                      float64
}

func (t *thermal) step(d drive) {
	loss := roomLoss
	if d.doorOpen {
		loss += doorLoss
	}
	if d.purging {
		loss += purgeLoss
	}
	demand := t.demand()
	if d.stuck {
		demand = t.heater
	}
	t.underWay[t.next] = max(-t.cooler*level(d.canCool), min(t.heater*level(d.canHeat), demand))
	t.next = (t.next + 1) % len(t.underWay)
	t.power += (t.underWay[t.next] - t.power) / exchangerLag
	t.mean += t.power - loss*(t.mean-roomTemp)
	t.air = t.mean + d.swing
	t.wall += (t.air - t.wall) / thermocoupleLag
	t.sensed += (t.mean - t.sensed) / thermocoupleLag
}

// demand is what the controller calls for. Its integral action covers the steady loss, so it closes in on its set
// point with one time constant.
func (t *thermal) demand() float64 {
	return (t.setPoint-t.sensor())/t.lag + roomLoss*(t.mean-roomTemp)
}

func (t *thermal) sensor() float64  { return t.sensed + t.offset }
func (t *thermal) surface() float64 { return t.air + exchangerResistance*t.power }

func level(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

package simulators

import "math"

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
	fuelLag             = 1200.0
)

func kelvin(fahrenheit float64) float64 { return (fahrenheit + 459.67) / 1.8 }

// thermal is the enclosure's heat balance, with the controller that drives it.
type thermal struct {
	air, wall, fuel float64
	fuelRate        float64
	power           float64 // what the exchanger is adding
	setPoint        float64
	lag, offset     float64
}

// drive is what acts on the heat balance during a step.
type drive struct{ canHeat, canCool, stuck, doorOpen, purging bool }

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
		demand = heaterPower
	}
	demand = math.Max(-coolerPower*level(d.canCool), math.Min(heaterPower*level(d.canHeat), demand))
	t.power += (demand - t.power) / exchangerLag
	t.air += t.power - loss*(t.air-roomTemp)
	t.wall += (t.air - t.wall) / thermocoupleLag
	t.fuelRate = (t.air - t.fuel) / fuelLag
	t.fuel += t.fuelRate
}

// demand is what the controller calls for. Its integral action covers the steady loss, so it closes in on its set
// point with one time constant.
func (t *thermal) demand() float64 {
	return (t.setPoint-t.sensor())/t.lag + roomLoss*(t.air-roomTemp)
}

func (t *thermal) sensor() float64  { return t.wall + t.offset }
func (t *thermal) surface() float64 { return t.air + exchangerResistance*t.power }

func level(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

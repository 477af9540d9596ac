package simulators

import "math"

const (
	gasConstant     = 8.314462618
	cubicFoot       = 0.028316846592
	gasolinePerC    = 12.011 + 2.3*1.008 // grams of vapor for a mole of carbon
	propanePerC     = 44.097 / 3
	roomCarbon      = 2.5e-6 // mole fractions
	filteredAir     = 0.5e-6
	purgeRate       = 1.0 / 50 // air changes a second
	doorRate        = 1.0 / 120
	mixingLag       = 15.0
	leastOutletSCFM = 0.05
	bagStiffness    = 300.0 // Pa for a whole enclosure's volume of stretch
	// stirring is the pressure, in Pa, that the fans put on half of the leaks and take off the other half.
	stirring = 25.0
	// wettingLag is the time constant with which the air's water settles on a cold surface, or leaves a warm one.
	wettingLag    = 1800.0
	accommodation = 0.07 // of the volume, beyond the outer latch stops
)

// stopsF are the temperatures that the latch has a stop for.
var stopsF = [3]float64{65, 84, 105}

// air is the gas in the enclosure, counted in moles.
type air struct {
	fixed    bool
	stops    [3]float64 // m³ when latched cold, at 84 °F and hot
	occupied float64    // m³ that the equipment takes
	// These are in mol/s: the steady outlet stream, and the sample that is not returned.
	outlet, draw float64

	volume, moles, pressure float64
	carbon                  float64 // all of it, mixed
	propane                 float64 // the part of carbon that was injected
	unmixed                 float64
	// roomWater is a mole fraction. water is in the air, and dew on the heat exchanger.
	roomWater, water, dew float64
	inflow, outflow       float64 // mol/s through a fixed enclosure's streams
	propaneLost           float64 // moles of carbon, to the room
	stop                  int     // the index of the latch's last stop
	latched               bool
}

// boundary is what the air is open to during a step.
type boundary struct {
	temp, surface, baro, leak float64
	door, purge, vent, locked bool // locked: latched, or with the streams closed
	stuck                     bool
	stop                      int
}

func (a *air) fraction() float64 { return a.carbon / a.moles }

func (a *air) step(b boundary) {
	mixed := a.unmixed / mixingLag
	a.unmixed -= mixed
	a.carbon += mixed
	a.propane += mixed

	if b.locked && (!a.latched || b.door || b.purge) { // the latch moves freely while the enclosure is open to the room
		a.stop = b.stop
	}
	a.latched = b.locked
	if a.latched && !a.fixed {
		a.volume = a.stops[a.stop]
	}
	a.exchange(a.draw, 0, 0)
	a.condense(b.surface, b.baro)
	holds := func() float64 { return b.baro * (a.volume - a.occupied) / (gasConstant * b.temp) }

	a.inflow, a.outflow = 0, 0
	switch {
	case b.door || b.purge || b.vent:
		change := holds() - a.moles
		a.propaneLost += a.exchange(math.Max(0, -change), math.Max(0, change), roomCarbon)
	case b.locked || b.stuck:
	case a.fixed:
		change := holds() - a.moles
		a.outflow, a.inflow = a.outlet+math.Max(0, -change), a.outlet+math.Max(0, change)
		a.exchange(a.outflow, a.inflow, filteredAir)
	default:
		wanted := a.moles*gasConstant*b.temp/b.baro + a.occupied
		stretch := bagStiffness * (wanted - a.stops[1]) / a.stops[1]
		a.volume = a.moles*gasConstant*b.temp/(b.baro+stretch) + a.occupied
		a.volume = math.Max(a.stops[0]*(1-accommodation), math.Min(a.stops[2]*(1+2*accommodation), a.volume))
	}
	swapped := a.moles * (doorRate*level(b.door) + purgeRate*level(b.purge))
	out, in := leakFlows(b.leak, (a.moles/holds()-1)*b.baro)
	a.propaneLost += a.exchange(swapped+a.moles*out, swapped+a.moles*in, roomCarbon)
	a.pressure = a.moles * gasConstant * b.temp / (a.volume - a.occupied)
}

// leakFlows returns the fractions of the air that leak out and in each second, by laminar flow through small holes. With
// no pressure difference, both equal leak.
func leakFlows(leak, pressure float64) (out, in float64) {
	for _, across := range [2]float64{pressure + stirring, pressure - stirring} {
		out, in = out+leak*max(0, across)/stirring, in+leak*max(0, -across)/stirring
	}
	return out, in
}

// saturation is water's vapor pressure in Pa, by the Magnus formula.
func saturation(temp float64) float64 {
	celsius := temp - 273.15
	return 610.94 * math.Exp(17.625*celsius/(celsius+243.04))
}

func (a *air) condense(surface, baro float64) {
	if a.roomWater == 0 {
		return
	}
	settles := max(-a.dew, (a.water-a.moles*saturation(surface)/baro)/wettingLag)
	a.water, a.dew, a.moles = a.water-settles, a.dew+settles, a.moles-settles
}

// exchange lets air out and other air in, and returns the propane that left.
func (a *air) exchange(out, in, inCarbon float64) float64 {
	share := out / a.moles
	left := a.propane * share
	a.water += in*a.roomWater - a.water*share
	a.carbon, a.propane, a.moles = a.carbon*(1-share)+in*inCarbon, a.propane-left, a.moles-out+in
	return left
}

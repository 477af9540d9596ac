package simulators

import (
	"cmp"
	"math"
)

const spillRate = 5.0 // g/s

// Unit is how the equipment gives off its vapor. The zero value is a mower with an open vent and a clean outside.
type Unit struct {
	// VentShare is the part of a day's emission that the tank breathes out. The rest permeates. Nil is 0.4.
	VentShare *float64 `yaml:"vent_share"`
	// FuelLagMin is the time constant with which the fuel follows the air. 0 is 20.
	FuelLagMin float64 `yaml:"fuel_lag_min"`
	// A cap with a valve opens at VentOpensPSI, and lets go until it is down to VentClosesPSI.
	VentOpensPSI  float64 `yaml:"vent_opens_psi"`
	VentClosesPSI float64 `yaml:"vent_closes_psi"`
	// CanisterG is the load at which a canister on the vent breaks through. 0 is no canister.
	CanisterG float64 `yaml:"canister_g"`
	// ResidueG is fuel on the outside, which dries with the time constant ResidueHours at 65 °F. 0 hours is 6.
	ResidueG     float64 `yaml:"residue_g"`
	ResidueHours float64 `yaml:"residue_hours"`
	// HotSoakG is what a hot engine gives off besides. Nil is 0.35 of a day's emission.
	HotSoakG *float64 `yaml:"hot_soak_g"`
	// The hot soak emission decays with the time constant HotSoakMin; 0 is 20. With HotSoakRiseMin it first builds up, as
	// it does when a carburetor absorbs the engine's heat.
	HotSoakMin     float64 `yaml:"hot_soak_min"`
	HotSoakRiseMin float64 `yaml:"hot_soak_rise_min"`
}

func orDefault(given *float64, usual float64) float64 {
	if given == nil {
		return usual
	}
	return *given
}

func fahrenheit(kelvin float64) float64 { return kelvin*1.8 - 459.67 }

// permeability is 1 at 105 °F. It follows EPA's NONROAD model, and doubles every 18 °F.
func permeability(temp float64) float64 { return math.Exp(0.0385 * (fahrenheit(temp) - 105)) }

// reddy is Reddy's equation for E10 of 7 psi at low altitude, as EPA's MOVES has it. A gallon of vapor space breathes
// out the difference of two of these, in grams, as its fuel warms.
func reddy(temp float64) float64 {
	return 0.00875 * math.Exp(0.2056*7+reddyPerF*fahrenheit(temp))
}

const reddyPerF = 0.0430

// psiPerF is how fast a closed tank's pressure rises: its air expands, and its vapor goes from 3.73 psi at 65 °F to
// 8.17 psi at 105 °F.
func psiPerF(temp float64) float64 {
	perF := math.Log(8.17/3.73) / 40
	vapor := 3.73 * math.Exp(perF*(fahrenheit(temp)-65))
	return vapor*perF + (14.7-vapor)/(1.8*temp)
}

// tank is the vapor space of one gallon, behind its cap.
type tank struct {
	opensPSI, closesPSI float64
	psi                 float64
	open                bool
}

// step takes the fuel's rise in kelvin, and returns the grams that leave. A vacuum valve lets air in as the fuel cools.
func (t *tank) step(fuel, rise float64) float64 {
	const blowDown = 0.1 // of the pressure, each second that the valve is open
	if rise <= 0 && t.psi == 0 {
		return 0
	}
	perF := psiPerF(fuel)
	t.psi = max(0, t.psi+1.8*rise*perF)
	t.open = t.psi > t.opensPSI || (t.open && t.psi > t.closesPSI)
	if !t.open {
		return 0
	}
	drop := t.psi - t.closesPSI
	if t.closesPSI < t.opensPSI {
		drop = min(drop, blowDown*t.psi)
	}
	t.open = drop < t.psi-t.closesPSI
	t.psi -= drop
	return drop / perF * reddyPerF * reddy(fuel)
}

// canister holds the tank's vapor until it breaks through.
type canister struct{ breaksAtG, loadG, passedG float64 }

// movesBreaksAtG is where the curve of [brokenThrough] leaves zero.
const movesBreaksAtG = 49.62

// brokenThrough is the grams that have passed a canister with a load, by the curve of EPA's MOVES for a car.
func brokenThrough(load float64) float64 {
	b, c := 187-1.21*load, -0.071*load*load+3.12*load+20
	return max(0, (-b+math.Sqrt(b*b-4*1.15*c))/(2*1.15))
}

// backPurged is the share of its load that a canister loses to the tank in one cooling, by MOVES.
const backPurged = 0.238

// step returns the grams that pass. As the fuel cools, the canister is back-purged, and takes the same share of what it
// had let through back out of the enclosure's air. That part is a guess, chosen as the hardest case for software that
// evaluates the trace.
func (c *canister) step(grams, rise float64) float64 {
	if c.breaksAtG == 0 {
		return grams
	}
	if rise < 0 {
		share := 1 - math.Pow(1-backPurged, -1.8*rise/40)
		taken := share * c.passedG
		c.loadG, c.passedG = c.loadG*(1-share), c.passedG-taken
		return -taken
	}
	scale := movesBreaksAtG / c.breaksAtG
	passed := (brokenThrough((c.loadG+grams)*scale) - brokenThrough(c.loadG*scale)) / scale
	c.loadG, c.passedG = c.loadG+grams, c.passedG+passed
	return passed
}

// equipment is a fuel system.
type equipment struct {
	unit Unit
	// permeation is in g/s at 105 °F, and gallons is the tank's vapor space.
	permeation, gallons float64
	hotSoakG, lag       float64

	fuel     float64
	tank     tank
	canister canister
	// These are grams still to come: of the residue, of the engine's heat, and of that once it has reached the fuel.
	residue, engineHeat, boiling float64
}

// newEquipment sizes the permeation and the tank for a day's emission, over a rough cycle of its own: up in 11 hours,
// and down in 13. A valve, a canister or a residue then changes what reaches the air.
func newEquipment(perDay float64, u Unit) equipment {
	const step = 60.0
	var permeated float64
	for t := step; t <= 86400; t += step {
		height := math.Sin(math.Pi / 2 * t / (11 * 3600))
		if t > 11*3600 {
			height = math.Pow((86400-t)/(13*3600), 1.2)
		}
		permeated += permeability(kelvin(65+40*height)) * step
	}
	vented := perDay * orDefault(u.VentShare, 0.4)
	return equipment{unit: u, permeation: (perDay - vented) / permeated, gallons: vented / (reddy(kelvin(105)) - reddy(kelvin(65))),
		hotSoakG: orDefault(u.HotSoakG, 0.35*perDay), lag: 60 * cmp.Or(u.FuelLagMin, 20)}
}

// load puts the equipment into air at the given temperature.
func (e *equipment) load(air float64, hot bool) {
	e.fuel = air
	e.residue, e.engineHeat, e.boiling = e.unit.ResidueG, e.hotSoakG*level(hot), 0
	e.tank = tank{opensPSI: e.unit.VentOpensPSI, closesPSI: e.unit.VentClosesPSI}
	e.canister = canister{breaksAtG: e.unit.CanisterG}
}

// step returns the grams given off in one second.
func (e *equipment) step(air float64) float64 {
	rise := (air - e.fuel) / e.lag
	e.fuel += rise
	warmth := permeability(e.fuel)
	vented := e.canister.step(e.gallons*e.tank.step(e.fuel, rise), rise)

	const at65 = 0.2144 // the permeability at 65 °F
	dried := e.residue * warmth / at65 / (3600 * cmp.Or(e.unit.ResidueHours, 6))
	arrived := e.engineHeat / max(1, 60*e.unit.HotSoakRiseMin)
	boiled := (e.boiling + arrived) / (60 * cmp.Or(e.unit.HotSoakMin, 20))
	e.residue, e.engineHeat, e.boiling = e.residue-dried, e.engineHeat-arrived, e.boiling+arrived-boiled
	return e.permeation*warmth + vented + dried + boiled
}

package simulators

import "fmt"

// Act is something that a person does to the cell.
type Act string

// The acts, with what each one's value means.
const (
	Load    Act = "load"     // put equipment of that many ft³ inside, with a cold engine
	HotLoad Act = "load-hot" // the same, straight from running
	Unload  Act = "unload"
	Door    Act = "door"     // 1 opens it, 0 closes it
	Purge   Act = "purge"    // 1 or 0
	Lock    Act = "lock"     // 1 latches the volume or closes the streams
	Dial    Act = "setpoint" // °F, on the controller's own panel
	Gas     Act = "gas"      // 0 sample, 1 zero, 2 span
	Inject  Act = "inject"   // grams of propane from a cylinder
	Divider Act = "divider"  // ppmC at the span port; 0 reconnects the span gas
	Weigh   Act = "weigh"    // grams on the balance
	Supply  Act = "supply"   // 0 closes the propane cylinder's own valve, and 1 opens it
)

// Do carries out an act.
func (c *Cell) Do(act Act, value float64) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !(value >= 0 && value <= 1e5) {
		return fmt.Errorf("%s: %g is impossible", act, value)
	}
	switch act {
	case Load, HotLoad:
		if value*cubicFoot >= c.air.stops[0]*0.9 {
			return fmt.Errorf("equipment of %g ft³ does not fit", value)
		}
		c.occupy(true, value*cubicFoot)
		c.equipment.load(c.thermal.air, act == HotLoad)
		c.loadedAt = c.now
	case Unload:
		c.occupy(false, 0)
	case Door:
		c.set(door, value)
	case Purge:
		c.set(purge, value)
	case Lock:
		c.set(latch, value)
	case Dial:
		c.set(setPoint, kelvin(value))
	case Gas:
		c.fid.gas = gas(min(value, 2))
	case Inject:
		c.inject(value)
	case Divider:
		c.fid.divider = value
	case Supply:
		c.cylinderShut = value == 0
	case Weigh:
		c.balance.loadG = value
	default:
		return fmt.Errorf("unknown act %q; expected one of %v", act,
			[]Act{Load, HotLoad, Unload, Door, Purge, Lock, Dial, Gas, Inject, Divider, Weigh, Supply})
	}
	return nil
}

// occupy moves equipment through the door, which lets the air that it displaces out or in.
func (c *Cell) occupy(loaded bool, volume float64) {
	share := (c.air.volume - volume) / (c.air.volume - c.air.occupied)
	c.air.moles, c.air.carbon = c.air.moles*share, c.air.carbon*share
	c.air.water *= share
	c.loaded, c.air.occupied = loaded, volume
}

// Sees reports whether a person at the cell would find a fan, a valve or a contactor on.
func (c *Cell) Sees(s Signal) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.switches[s] && (s != purge || !c.suffers(PurgeFanFailure, ""))
}

// BottlePPMPropane is the certificate of the span gas for a range, counted from 1.
func (c *Cell) BottlePPMPropane(n int) float64 {
	return spanGasShare * c.layout.FIDRanges[min(n, len(c.layout.FIDRanges))-1] / 3
}

package probe

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"sheddaq/configs"
	"sheddaq/instruments"
)

// valueCheck returns an error that says why a value is implausible.
type valueCheck func(v float64, unit instruments.Unit) error

// worthTrying reports whether the value that another setting would give is plausible enough to suggest that setting.
func (check valueCheck) worthTrying(v float64, unit instruments.Unit) bool {
	_, isTemperature := instruments.Convert(v, unit, instruments.DegF)
	clearOfZero := math.Abs(v) >= 1 // stray bits often make a float near 0
	return check(v, unit) == nil && (!isTemperature || clearOfZero)
}

// checkForRole rejects a value that is impossible for the channel's role, and then applies checkByUnit.
func checkForRole(role configs.Role, channel configs.Channel) valueCheck {
	return func(v float64, unit instruments.Unit) error {
		as := channel.Convert(instruments.Reading{Value: v, Unit: unit, Quality: instruments.Good})
		if !as.Good() {
			return fmt.Errorf("as %s, %s", role, strings.TrimSuffix(as.Reason, "; `shed probe` can suggest a fix"))
		}
		return checkByUnit(v, unit)
	}
}

// checkByUnit rejects a value that no sensor in a SHED cell can read.
func checkByUnit(v float64, unit instruments.Unit) error {
	size := math.Abs(v)
	if f, isTemperature := instruments.Convert(v, unit, instruments.DegF); isTemperature && (f < -40 || f > 400) {
		return errors.New("not a plausible temperature")
	}
	inHg, isPressure := instruments.Convert(v, unit, instruments.InHg)
	beyondADifferential := unit == instruments.InH2O && size > 60
	if isPressure && (math.Abs(inHg) > 300 || beyondADifferential) {
		return errors.New("not a plausible pressure")
	}
	if huge, tiny := size > 5e9, 0 < size && size < 1e-9; huge || tiny {
		return errors.New("not a plausible size")
	}
	return nil
}

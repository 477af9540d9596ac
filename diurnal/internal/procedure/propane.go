package procedure

import (
	"fmt"

	"sheddaq/diurnal/internal/unit"
)

// PropaneAllowed reports whether a mass is in one of the two bands of TP-902 5.2.3 (E).
func PropaneAllowed(p Procedure, g unit.Grams) bool {
	in := func(low, high RuleID) bool {
		return unit.Finite(g) && !unit.Exceeds(p.Value(low), float64(g)) && !unit.Exceeds(float64(g), p.Value(high))
	}
	return in(PropaneMassMin, PropaneMass) || in(PropaneSmallMin, PropaneSmallMax)
}

// PropaneBands names those bands.
func PropaneBands(p Procedure) string {
	return fmt.Sprintf("%g to %g g, or %g to %g g",
		p.Value(PropaneMassMin), p.Value(PropaneMass), p.Value(PropaneSmallMin), p.Value(PropaneSmallMax))
}

package rule

import (
	"fmt"

	"sheddaq/diurnal/internal/unit"
)

// Rule is one number of the procedure, with where it comes from.
type Rule struct {
	Value        float64
	Unit, Clause string
}

// TimeUnit is what 1 stands for, in a rule that is a length of time.
func (r Rule) TimeUnit() unit.Seconds {
	switch r.Unit {
	case "h":
		return unit.Hour
	case "min":
		return unit.Minute
	}
	return 1
}

// Set looks up the numbers that one run is held to.
type Set func(ID) Rule

// Value is a rule's number, in the rule's own unit.
func (s Set) Value(id ID) float64 { return s(id).Value }

// Seconds is the number of a rule that is a length of time.
func (s Set) Seconds(id ID) unit.Seconds {
	r := s(id)
	return unit.Seconds(r.Value) * r.TimeUnit()
}

// AllowsPropane reports whether a mass is in one of the two bands of TP-902 5.2.3 (E).
func (s Set) AllowsPropane(g unit.Grams) bool {
	in := func(low, high ID) bool {
		return unit.Finite(g) && !unit.Exceeds(s.Value(low), float64(g)) && !unit.Exceeds(float64(g), s.Value(high))
	}
	return in(PropaneMassMin, PropaneMass) || in(PropaneSmallMin, PropaneSmallMax)
}

// PropaneBands names those bands.
func (s Set) PropaneBands() string {
	return fmt.Sprintf("%g to %g g, or %g to %g g",
		s.Value(PropaneMassMin), s.Value(PropaneMass), s.Value(PropaneSmallMin), s.Value(PropaneSmallMax))
}

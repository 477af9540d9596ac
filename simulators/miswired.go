package simulators

import (
	"fmt"
	"slices"
)

// Miswiring is how the cell differs from its cell file. Sensors and outputs go by their roles.
type Miswiring struct {
	// Swapped lists pairs of outputs, or of sensors, that are each on the other's terminals.
	Swapped [][2]string `yaml:"swapped"`
	// Inverted lists the outputs and switches that are wired to the opposite contact.
	Inverted []string `yaml:"inverted"`
	// GasesCrossed has the zero air on the FID's span port, and the span gas on its zero port.
	GasesCrossed bool `yaml:"gases_crossed"`
	// WrongBasis is an FID that is set up in ppm propane where the cell file says carbon, or the reverse.
	WrongBasis bool `yaml:"wrong_basis"`
}

var switchedOutputs = []Signal{heater, purge, latch, vent, closeStreams, propaneValve, zeroValve, spanValve}

// check refuses a role that the cell has no wire for.
func (m Miswiring) check(wiring map[Signal]terminal) error {
	all := slices.Clone(m.Inverted)
	for _, pair := range m.Swapped {
		all = append(all, pair[:]...)
		a, b := Signal(pair[0]), Signal(pair[1])
		relays := slices.Contains(switchedOutputs, a) && slices.Contains(switchedOutputs, b)
		bothSensors := slices.Contains(sensors[:], a) && slices.Contains(sensors[:], b)
		if !relays && !bothSensors {
			return fmt.Errorf("miswired.swapped: %v is neither two relays nor two sensors", pair)
		}
	}
	for _, role := range all {
		if _, wired := wiring[Signal(role)]; !wired {
			return fmt.Errorf("miswired: the cell has no %q", role)
		}
	}
	for _, role := range m.Inverted {
		if s := Signal(role); !slices.Contains(switchedOutputs, s) && s != door && s != emergencyStop {
			return fmt.Errorf("miswired.inverted: %s is not a relay or a switch", role)
		}
	}
	return nil
}

// reached is the signal that is really on the terminals meant for s.
func (m *Miswiring) reached(s Signal) Signal {
	for _, pair := range m.Swapped {
		if i := slices.Index(pair[:], string(s)); i >= 0 {
			return Signal(pair[1-i])
		}
	}
	return s
}

func (m *Miswiring) inverts(s Signal) bool { return slices.Contains(m.Inverted, string(s)) }

// basisError is the factor between what the FID reports and what the cell file takes that for.
func (m *Miswiring) basisError(takenForPropane bool) float64 {
	switch {
	case !m.WrongBasis:
		return 1
	case takenForPropane:
		return 3
	}
	return 1.0 / 3
}

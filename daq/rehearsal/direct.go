package rehearsal

import (
	"errors"
	"fmt"

	"sheddaq/instruments"
	"sheddaq/simulators"
)

// ErrLineFault means that a line fault was given to a simulation with [Options.Direct].
var ErrLineFault = errors.New("a direct rehearsal skips the wire, so it cannot have a line fault; use InMemory")

// directPort lets the Modbus driver read the simulator's registers without frames. Writes and the text protocols still
// go as bytes, so the drivers and the devices are the same as in any other simulation.
type directPort struct {
	instruments.Port
	line *simulators.Line
}

func connectDirect(line *simulators.Line) (instruments.RegisterPort, error) {
	port, err := Connect(line)
	if err != nil {
		return nil, err
	}
	return &directPort{port, line}, nil
}

func (p *directPort) ReadRegisters(unit, function byte, address uint16, words []uint16) (exception byte) {
	return p.line.ReadRegisters(unit, function, address, words)
}

// refuseLineFault fails a direct simulation that has a line fault. The fault would have no effect, and the daemon would
// seem to have survived it.
func (r *Rig) refuseLineFault() error {
	if !r.direct {
		return nil
	}
	if kind := r.Sim.LineFault(); kind != "" {
		return fmt.Errorf("fault %s: %w", kind, ErrLineFault)
	}
	return nil
}

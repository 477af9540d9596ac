package rehearsal

import (
	"errors"
	"time"

	"sheddaq/instruments"
	"sheddaq/simulators"
)

// memoryPort carries the same bytes as a pty or a socket, with no kernel in between and no wait for a reply
// that will not come. It is for the studies that need hundreds of tests.
type memoryPort struct {
	connection *simulators.Connection
	// arrived holds the reply bytes, of which the first read have been consumed. Each piece ends at an offset in ends.
	arrived []byte
	read    int
	ends    []int
	lost    bool
}

var errLost = errors.New("the simulated line is down")

// Connect opens a simulated line in memory.
func Connect(line *simulators.Line) (instruments.Port, error) {
	if !line.Plugged() {
		return nil, errLost
	}
	return &memoryPort{connection: line.Connect()}, nil
}

func (p *memoryPort) Write(request []byte) error {
	if p.lost {
		return errLost
	}
	pieces, lost := p.connection.Receive(request)
	for _, piece := range pieces {
		if len(piece) > 0 {
			p.arrived = append(p.arrived, piece...)
			p.ends = append(p.ends, len(p.arrived))
		}
	}
	p.lost = lost
	return nil
}

func (p *memoryPort) Read(into []byte, _ time.Duration) (int, error) {
	switch {
	case len(p.ends) > 0:
		n := copy(into, p.arrived[p.read:p.ends[0]])
		p.read += n
		if p.read == len(p.arrived) {
			return n, p.Flush()
		}
		if p.read == p.ends[0] {
			p.ends = append(p.ends[:0], p.ends[1:]...)
		}
		return n, nil
	case p.lost:
		return 0, errLost
	}
	return 0, nil
}

func (p *memoryPort) Flush() error {
	p.arrived, p.read, p.ends = p.arrived[:0], 0, p.ends[:0]
	return nil
}

func (*memoryPort) Close() error { return nil }

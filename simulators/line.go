package simulators

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"

	"sheddaq/simulators/internal/ascii"
	"sheddaq/simulators/internal/modbus"
)

// Line is the devices' end of one serial line or socket, with the faults that strike it.
type Line struct {
	cell     *Cell
	layout   LineLayout
	stations []station
	rng      *rand.Rand
	plugged  bool
	// replug notifies the pty that serves the line when the line is unplugged or plugged in.
	replug func(plugged bool)
	late   [][]byte
}

func (c *Cell) newLine(layout LineLayout, rng *rand.Rand) (*Line, error) {
	l := &Line{cell: c, layout: layout, rng: rng, plugged: true}
	for _, d := range layout.Devices {
		s, err := c.newStation(d, layout)
		if err != nil {
			return nil, err
		}
		l.stations = append(l.stations, s)
		for _, w := range d.Wires {
			c.wiring[w.Signal] = terminal{l, d.Name}
		}
	}
	return l, nil
}

// Layout returns what the line was built from.
func (l *Line) Layout() LineLayout { return l.layout }

// Plugged is false while the line's adapter or cable is out.
func (l *Line) Plugged() bool {
	l.cell.mu.Lock()
	defer l.cell.mu.Unlock()
	return l.plugged
}

func (l *Line) setPlugged(plugged bool) {
	if plugged != l.plugged && l.replug != nil {
		l.replug(plugged)
	}
	l.plugged = plugged
}

// Connection is one client's stream of bytes into a line.
type Connection struct {
	line    *Line
	pending []byte
	replies []byte // of the text devices, to the latest bytes
	out     [][]byte
	dropped bool
}

// Connect starts a stream. The ptys and listeners use it, and so can a caller that wants no kernel in between.
func (l *Line) Connect() *Connection { return &Connection{line: l} }

// Receive takes bytes from the client. It returns the pieces that come back, in order, which are valid until
// the next call, and whether the connection is then lost.
func (c *Connection) Receive(received []byte) (pieces [][]byte, lost bool) {
	l := c.line
	l.cell.mu.Lock()
	defer l.cell.mu.Unlock()
	if !l.plugged {
		return nil, true
	}
	c.out, c.dropped = c.out[:0], false
	if l.layout.Echo || (l.layout.Framing != MBAP && l.strikes(Echo, "")) {
		c.out = append(c.out, bytes.Clone(received))
	}
	c.out, l.late = append(c.out, l.late...), nil
	if l.layout.Framing == Text {
		c.replies = c.replies[:0]
		for i := range l.stations {
			s, from := &l.stations[i], len(c.replies)
			c.replies = s.text(c.replies, received)
			c.send(s, c.replies[from:])
		}
		return c.out, c.dropped
	}
	next := nextFrame[l.layout.Framing]
	frame, rest := next(append(c.pending, received...))
	for ; frame != nil; frame, rest = next(rest) {
		c.serveModbus(frame)
	}
	c.pending = append(c.pending[:0], rest...)
	return c.out, c.dropped
}

var nextFrame = [...]func([]byte) (frame, rest []byte){RTU: modbus.NextRTU, MBAP: modbus.NextMBAP, ASCII: modbus.NextASCII}

func (c *Connection) serveModbus(frame []byte) {
	l := c.line
	unit, request := frame[0], frame[1:len(frame)-2]
	switch l.layout.Framing {
	case MBAP:
		unit, request = frame[6], frame[7:]
	case ASCII:
		request = frame[1 : len(frame)-1]
	default:
	}
	i := slices.IndexFunc(l.stations, func(s station) bool { return s.UnitID == int(unit) })
	if i < 0 {
		return
	}
	s := &l.stations[i]
	var answer []byte
	switch {
	case l.strikes(MissingReply, s.Name): // it never heard the request
		return
	case l.strikes(Exception, s.Name):
		answer = []byte{request[0] | 0x80, modbus.DeviceBusy}
	default:
		answer = s.registers.Serve(request)
	}
	if l.strikes(WrongUnit, s.Name) {
		unit, answer[len(answer)-1] = unit+100, answer[len(answer)-1]^1
	}
	reply := make([]byte, 0, len(answer)+7)
	if l.layout.Framing == MBAP {
		reply = binary.BigEndian.AppendUint16(append(reply, frame[:4]...), uint16(len(answer)+1))
	}
	reply = append(append(reply, unit), answer...)
	switch l.layout.Framing {
	case RTU:
		reply = binary.LittleEndian.AppendUint16(reply, modbus.CRC16(reply))
	case ASCII:
		reply = fmt.Appendf(nil, ":%X%02X\r\n", reply, -ascii.Sum(reply))
	default:
	}
	c.send(s, reply)
}

func (l *Line) aimsAt(f *Fault, device string) bool {
	return f.Target == "" || f.Target == l.layout.Name || f.Target == device ||
		(device == "" && slices.ContainsFunc(l.stations, func(s station) bool { return s.Name == f.Target }))
}

func (l *Line) strikes(kind FaultKind, device string) bool {
	for i := range l.cell.active {
		f := &l.cell.active[i]
		if f.Kind == kind && l.aimsAt(f, device) && (f.Rate == 0 || l.rng.Float64() < f.Rate) {
			return true
		}
	}
	return false
}

// dead reports whether no exchange at all with a device can succeed. A line that loses only some replies is not dead.
func (l *Line) dead(device string) bool {
	fatal := []FaultKind{LateReply, CorruptReply, MissingReply}
	if l.layout.Framing != Text {
		fatal = append(fatal, Exception, WrongUnit)
	}
	if !l.layout.Serial {
		fatal = append(fatal, Dropped)
	}
	return !l.plugged || slices.ContainsFunc(l.cell.active, func(f Fault) bool {
		return slices.Contains(fatal, f.Kind) && l.aimsAt(&f, device) && (f.Rate == 0 || f.Rate == 1)
	})
}

// send puts a reply on the line, through whatever faults are active.
func (c *Connection) send(s *station, reply []byte) {
	l := c.line
	if len(reply) == 0 || (s.text != nil && l.strikes(MissingReply, s.Name)) {
		return
	}
	if l.strikes(CorruptReply, s.Name) {
		reach := len(reply)
		if l.layout.Framing == MBAP {
			reach = 8 // TCP's own checksum guards the data; what goes wrong is a gateway's header
		}
		reply[l.rng.IntN(reach)] ^= 1 << l.rng.IntN(8)
	}
	if l.strikes(Noise, s.Name) {
		c.out = append(c.out, []byte{byte(l.rng.Uint32()), byte(l.rng.Uint32()), 0xFF}[l.rng.IntN(3):])
	}
	switch {
	case !l.layout.Serial && l.strikes(Dropped, s.Name):
		c.out, c.dropped = append(c.out, reply[:len(reply)/2]), true
	case l.strikes(LateReply, s.Name):
		l.late = append(l.late, bytes.Clone(reply))
	case l.strikes(DoubledReply, s.Name):
		c.out = append(c.out, reply)
		if l.rng.IntN(2) == 0 { // the copy comes at once, or just after the next request
			c.out = append(c.out, reply)
		} else {
			l.late = append(l.late, bytes.Clone(reply))
		}
	case l.strikes(SplitReply, s.Name):
		cut := l.rng.IntN(len(reply))
		c.out = append(c.out, reply[:cut], reply[cut:])
	default:
		c.out = append(c.out, reply)
	}
}

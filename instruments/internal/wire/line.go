// Package wire sends a request down a serial line or a socket and picks its reply out of whatever comes back.
package wire

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Port is an open serial port or socket.
type Port interface {
	// Read returns 0 and no error when nothing came within the timeout.
	Read(p []byte, timeout time.Duration) (int, error)
	Write(p []byte) error
	// Flush throws away whatever has arrived and not been read.
	Flush() error
	Close() error
}

// Finder looks for a whole reply in the bytes so far. It returns the reply's place, or an end of 0 to wait for more.
type Finder func(received []byte) (start, end int)

const (
	maxReceived = 4096
	// After this many silent exchanges in a row, a socket is dialed again, because it can die without an error. A serial
	// port has its settings restored, because another program can change them.
	silencesBeforeRenewal = 3
)

var started = time.Now()

// Elapsed is the real time since the program began. It reads one of the system's clocks, where time.Now reads two.
func Elapsed() time.Duration { return time.Since(started) }

// Line is one port, with its timeouts and retries. Only one goroutine may call it.
type Line struct {
	Open    func() (Port, error)
	Timeout time.Duration
	// ReplyWithin, unless it is 0, takes the place of Timeout for a request that the device is slow to carry out.
	ReplyWithin time.Duration
	Echo        bool   // the adapter hears its own requests
	Pause       func() // the gap that devices need before a request
	Trace       func(sent bool, b []byte)
	Socket      bool
	// Tagged is set if replies name their request. A late reply then cannot be mistaken, so a failure just closes the
	// line.
	Tagged bool

	port     Port
	received [maxReceived]byte
	peers    [256]peer
	used     bool // the port has given a reply since it was opened
	silences int
	talk     conversation
}

// Exchange sends a request to a peer and returns its reply, which is valid until the next call.
//
// Where replies do not name their request, a late one looks like the answer to the next. So after a failure
// the line is drained, and the peer's first reply after that is thrown away and asked for again.
func (l *Line) Exchange(peer byte, request []byte, find Finder) ([]byte, error) {
	reply, err := l.exchange(peer, request, find)
	for left := repeats; err != nil && left > 0 && l.talk.worthRepeating(l.question(request)); left-- {
		l.talk.lossy = true
		reply, err = l.exchange(peer, request, find)
	}
	return reply, err
}

func (l *Line) exchange(id byte, request []byte, find Finder) ([]byte, error) {
	p := &l.peers[id]
	if p.owed {
		if _, err := l.attempt(p, request, find); err != nil {
			return nil, err
		}
		l.Drain()
		p.owed = false
	}
	reply, err := l.attempt(p, request, find)
	if err == nil {
		*p = peer{everAnswered: true}
	}
	return reply, err
}

// Distrust drains the line, and treats the peer as after a failure.
func (l *Line) Distrust(peer byte) {
	l.peers[peer].owed = true
	l.Drain()
}

func (l *Line) attempt(p *peer, request []byte, find Finder) (reply []byte, err error) {
	reused := l.Socket && l.used
	var sent time.Duration
	err = l.Send(request)
	if err == nil {
		sent = Elapsed()
		reply, err = l.receive(request, find)
	}
	switch {
	case err == nil:
		l.silences, l.used = 0, true
		l.talk.heard(l.question(request))
		return reply, nil
	case reused && errors.Is(err, errHungUp): // some devices hang up after each reply
		l.Close()
		return l.attempt(p, request, find)
	case l.port == nil:
		return nil, err
	}
	p.owed = !l.Tagged
	u, silent := errors.AsType[*Unanswered](err)
	if silent {
		l.awaitLate(p, u, sent, find)
		p.explain(u)
	}
	l.silences++
	if l.Tagged || !silent {
		l.Close()
	} else if l.silences%silencesBeforeRenewal == 0 {
		l.renew()
	}
	return nil, err
}

// renew closes a socket, or restores a serial port's settings. It avoids reopening a serial port, which can reset the
// device.
func (l *Line) renew() {
	port, isSerial := l.port.(interface{ Restore() error })
	if l.Socket || (isSerial && port.Restore() != nil) {
		l.Close()
	}
}

// errHungUp is a connection that ended before any of a reply came.
var errHungUp = errors.New("connection lost")

// Send writes a request that has no reply, opening the port if need be.
func (l *Line) Send(request []byte) (err error) {
	if l.port == nil {
		if l.port, err = l.Open(); err != nil {
			l.port = nil
			return fmt.Errorf("cannot open: %w", err)
		}
	}
	if l.Pause != nil {
		l.Pause()
	}
	if !l.Tagged {
		err = l.port.Flush()
	}
	if err == nil {
		l.trace(true, request)
		err = l.port.Write(request)
	}
	if err != nil {
		l.Close()
		return fmt.Errorf("%w: %w", errHungUp, err)
	}
	return nil
}

// receive finds the end of a reply by its content, never by silence, because a USB adapter delivers a frame in pieces.
func (l *Line) receive(request []byte, find Finder) ([]byte, error) {
	timeout := cmp.Or(l.ReplyWithin, l.Timeout)
	deadline := Elapsed() + timeout
	n := 0
	for wait := timeout; wait > 0 && n < maxReceived; wait = deadline - Elapsed() {
		got, err := l.port.Read(l.received[n:], wait)
		if err != nil && n == 0 {
			return nil, fmt.Errorf("%w: %w", errHungUp, err)
		} else if err != nil {
			return nil, fmt.Errorf("connection lost in the middle of a reply: %w", err)
		}
		if got == 0 {
			break
		}
		l.trace(false, l.received[n:n+got])
		n += got
		data, heard := l.received[:n], true
		if l.Echo {
			_, data, heard = bytes.Cut(data, request)
		}
		if start, end := find(data); heard && end > 0 {
			return data[start:end], nil
		}
	}
	u := &Unanswered{Timeout: timeout, Stray: bytes.Clone(bytes.TrimPrefix(l.received[:n], request))}
	if l.Echo && n > 0 && !bytes.Contains(l.received[:n], request) {
		u.Cause = "`echo` is set, but the request did not come back"
	}
	return nil, u
}

// Drain keeps the line quiet for one timeout and throws away what comes. It gives up on a line that never falls silent.
func (l *Line) Drain() { l.drain(l.Timeout, func([]byte) {}) }

func (l *Line) drain(first time.Duration, heard func([]byte)) {
	var scrap [256]byte
	for wait, deadline := first, Elapsed()+first+l.Timeout; l.port != nil && Elapsed() < deadline; wait = l.Timeout {
		n, err := l.port.Read(scrap[:], wait)
		if err != nil {
			l.Close()
		}
		if n == 0 {
			return
		}
		l.trace(false, scrap[:n])
		heard(scrap[:n])
	}
}

// Close closes the port. The next request opens it again, by its name, so an adapter that returns is found.
func (l *Line) Close() {
	if l.port != nil {
		_ = l.port.Close() // nothing can be done about it, and the next Open reports a port that is still held
		l.port, l.silences, l.used = nil, 0, false
	}
}

func (l *Line) trace(sent bool, b []byte) {
	if l.Trace != nil {
		l.Trace(sent, b)
	}
}

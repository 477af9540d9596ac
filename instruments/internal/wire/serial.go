package wire

import (
	"errors"
	"fmt"
	"os"
	"time"

	"go.bug.st/serial"
)

// ErrClaimed means that another process has locked a serial port.
var ErrClaimed = errors.New("another program, such as a running shed daemon, has locked the port, " +
	"or another link has by another name")

type serialPort struct {
	port serial.Port
	// claimed holds the lock, and is nil if there is none. Read prefers it, so that Go's poller does the waiting: the
	// library's Read holds a thread for each port, and panics on a descriptor of 1024 or above.
	claimed *os.File
	silent  bool // the last read timed out
	restore func() error
}

// OpenSerial opens a serial port.
func OpenSerial(path string, mode *serial.Mode) (Port, error) {
	claimed, err := claim(path)
	if err != nil {
		return nil, err
	}
	port, err := serial.Open(path, mode)
	if err != nil {
		_ = claimed.Close() // safe on a nil file
	}
	if refusal, ok := errors.AsType[*serial.PortError](err); ok {
		switch refusal.Code() {
		case serial.PortBusy:
			return nil, fmt.Errorf("%w; another program holds it, such as a running daemon or ModemManager", err)
		case serial.PermissionDenied:
			return nil, fmt.Errorf("%w; add this user to the dialout group", err)
		default:
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w; check that the adapter is plugged in, and its path with `shed ports`", err)
	}
	s := &serialPort{port: port, claimed: claimed, restore: keepSettings(claimed)}
	if s.restore == nil {
		s.restore = func() error { return port.SetMode(mode) }
	}
	return s, nil
}

// Restore applies the port's settings again.
func (s *serialPort) Restore() error { return s.restore() }

func (s *serialPort) Read(p []byte, timeout time.Duration) (n int, err error) {
	if s.claimed != nil && s.claimed.SetReadDeadline(time.Now().Add(timeout)) == nil {
		n, err = readByDeadline(s.claimed, p)
	} else {
		err = s.port.SetReadTimeout(timeout)
		if err == nil {
			n, err = s.port.Read(p)
		}
	}
	s.silent = n == 0
	return n, err
}

func (s *serialPort) Write(p []byte) error {
	_, err := s.port.Write(p)
	return err
}

func (s *serialPort) Flush() error {
	if s.silent { // unsent requests pile up behind a stalled peer, until Write blocks for good
		if err := s.port.ResetOutputBuffer(); err != nil {
			return err
		}
	}
	return s.port.ResetInputBuffer()
}

func (s *serialPort) Close() error {
	defer func() { _ = s.claimed.Close() }()
	return s.port.Close()
}

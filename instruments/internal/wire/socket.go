package wire

import (
	"errors"
	"io"
	"net"
	"os"
	"time"
)

type socket struct{ conn *net.TCPConn }

// Dial opens a TCP connection.
func Dial(address string, timeout time.Duration) (Port, error) {
	conn, err := net.DialTimeout("tcp", address, max(timeout, time.Second))
	if err != nil {
		return nil, err
	}
	return &socket{conn.(*net.TCPConn)}, nil
}

func (s *socket) Read(p []byte, timeout time.Duration) (int, error) {
	if err := s.conn.SetReadDeadline(time.Now().Add(timeout)); err != nil {
		return 0, err
	}
	return readByDeadline(s.conn, p)
}

type timedReader interface {
	io.Reader
	SetReadDeadline(time.Time) error
}

// readByDeadline reads, and then clears the deadline, which would otherwise wake the idle process for nothing.
func readByDeadline(from timedReader, p []byte) (int, error) {
	n, err := from.Read(p)
	_ = from.SetReadDeadline(time.Time{}) // the next Read sets its own
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, nil
	}
	return n, err
}

// Write needs no deadline: a request is a few bytes, and silence closes the socket long before its buffer fills.
func (s *socket) Write(p []byte) error {
	_, err := s.conn.Write(p)
	return err
}

func (s *socket) Flush() error {
	var scrap [512]byte
	for range maxReceived / len(scrap) {
		if n, err := s.readWaiting(scrap[:]); n <= 0 || err != nil {
			return err
		}
	}
	return nil
}

func (s *socket) Close() error { return s.conn.Close() }

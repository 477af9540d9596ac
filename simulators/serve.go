package simulators

import (
	"io"
	"net"
	"path/filepath"
	"sync"
	"time"
)

// Server makes a cell's lines reachable: serial lines as ptys, the others on loopback TCP.
type Server struct {
	// Endpoints holds each line's port or address, by its name.
	Endpoints map[string]string
	stops     []func()
	wait      sync.WaitGroup
}

// Serve starts answering. Each pty gets a stable name in dir, as udev gives an adapter.
func (c *Cell) Serve(dir string) (*Server, error) {
	s := &Server{Endpoints: map[string]string{}}
	for _, l := range c.lines {
		var err error
		if l.layout.Serial {
			s.Endpoints[l.layout.Name] = filepath.Join(dir, "tty-"+l.layout.Name)
			err = s.servePTY(l, s.Endpoints[l.layout.Name])
		} else {
			err = s.serveTCP(l)
		}
		if err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

// Close stops answering, and waits until every line has.
func (s *Server) Close() {
	for _, stop := range s.stops {
		stop()
	}
	s.wait.Wait()
}

func (s *Server) serveTCP(l *Line) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	s.Endpoints[l.layout.Name] = listener.Addr().String()
	var open sync.Map
	accepting := make(chan struct{})
	s.stops = append(s.stops, func() {
		_ = listener.Close()
		<-accepting
		for conn := range open.Range {
			_ = conn.(net.Conn).Close()
		}
	})
	go func() {
		defer close(accepting)
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			open.Store(conn, true)
			s.wait.Go(func() {
				defer open.Delete(conn)
				defer func() { _ = conn.Close() }()
				converse(l, conn, func() bool { return true })
			})
		}
	}()
	return nil
}

// pieceGap separates the pieces of a reply, so that the client gets them in separate reads.
const pieceGap = 300 * time.Microsecond

// converse answers a stream until it ends. It keeps reading while hears is false, so that the client's writes do not
// block.
func converse(l *Line, stream io.ReadWriter, hears func() bool) {
	conn := l.Connect()
	buffer := make([]byte, 1024)
	for {
		n, err := stream.Read(buffer)
		if err != nil {
			return
		}
		if !hears() {
			continue
		}
		pieces, lost := conn.Receive(buffer[:n])
		for i, piece := range pieces {
			if i > 0 {
				time.Sleep(pieceGap)
			}
			if _, err := stream.Write(piece); err != nil {
				return
			}
		}
		if lost {
			return
		}
	}
}

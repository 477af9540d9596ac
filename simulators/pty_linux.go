package simulators

import (
	"fmt"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// adapter is a pty with a stable name. Unplugging it ends the pty; plugging it in makes a new one under that name.
type adapter struct {
	server        *Server
	line          *Line
	name          string
	master, slave *os.File
}

func (s *Server) servePTY(l *Line, name string) error {
	a := &adapter{server: s, line: l, name: name}
	l.cell.mu.Lock()
	defer l.cell.mu.Unlock()
	l.replug = func(plugged bool) {
		a.unplug()
		if plugged {
			_ = a.plug() // with no pty to be had, the adapter stays out
		}
	}
	l.cell.tickers = append(l.cell.tickers, a.release)
	s.stops = append(s.stops, func() {
		l.cell.mu.Lock()
		defer l.cell.mu.Unlock()
		l.replug = nil
		a.unplug()
	})
	if !l.plugged {
		return nil
	}
	return a.plug()
}

func (a *adapter) plug() error {
	blocking, slave, err := pty.Open()
	if err != nil {
		return fmt.Errorf("opening a pty for link %s: %w", a.line.layout.Name, err)
	}
	defer func() { _ = blocking.Close() }()
	a.slave = slave // kept open, or the master would fail between clients
	fd, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return err
	}
	if err := unix.SetNonblock(fd, true); err != nil { // so that Close ends a Read
		return err
	}
	master := os.NewFile(uintptr(fd), a.name)
	a.master = master
	if _, err := term.MakeRaw(int(slave.Fd())); err != nil {
		return err
	}
	_ = os.Remove(a.name) // left by an earlier simulator, if it is there at all
	a.server.wait.Go(func() { converse(a.line, master, func() bool { return atBaud(fd, a.line.layout.Baud) }) })
	return os.Symlink(slave.Name(), a.name)
}

func (a *adapter) unplug() {
	if a.master != nil {
		_, _, _ = os.Remove(a.name), a.master.Close(), a.slave.Close()
		a.master, a.slave = nil, nil
	}
}

// release ends the exclusive mode that a killed client leaves on a pty; a real port loses it when it is closed.
func (a *adapter) release() {
	if a.slave != nil && a.line.cell.now.Milliseconds()%5000 == 0 {
		_ = unix.IoctlSetInt(int(a.slave.Fd()), unix.TIOCNXCL, 0)
	}
}

var speeds = map[int]uint32{1200: unix.B1200, 2400: unix.B2400, 4800: unix.B4800, 9600: unix.B9600,
	19200: unix.B19200, 38400: unix.B38400, 57600: unix.B57600, 115200: unix.B115200}

// atBaud reports whether the client set the line's rate. A pty keeps the rate, but not the parity or data bits.
func atBaud(fd, baud int) bool {
	if speeds[baud] == 0 {
		return true
	}
	settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	return err == nil && settings.Cflag&unix.CBAUD == speeds[baud]
}

package wire

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// claim opens a port a second time, and locks it against other shed processes: the tty's own exclusive mode does
// not stop root. It returns nil for a port that it cannot open, since the library then gives the better message.
func claim(path string) (*os.File, error) {
	fd, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOCTTY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil, nil //nolint:nilerr // see above
	}
	if errors.Is(syscall.Flock(fd, syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		_ = syscall.Close(fd)
		return nil, ErrClaimed
	}
	return os.NewFile(uintptr(fd), path), nil
}

// keepSettings returns a function that restores the port's present settings, or nil if they cannot be read.
func keepSettings(port *os.File) (restore func() error) {
	raw, err := port.SyscallConn()
	if err != nil {
		return nil
	}
	var kept *unix.Termios
	if raw.Control(func(fd uintptr) { kept, err = unix.IoctlGetTermios(int(fd), unix.TCGETS2) }) != nil || err != nil {
		return nil
	}
	return func() (err error) {
		closed := raw.Control(func(fd uintptr) { err = unix.IoctlSetTermios(int(fd), unix.TCSETS2, kept) })
		return errors.Join(closed, err)
	}
}

// SerialPorts lists the serial ports. It opens none, since that would change the settings of one that is in use.
func SerialPorts() ([]string, error) { return portsIn("/sys/class/tty") }

func portsIn(class string) (paths []string, err error) {
	devices, err := filepath.Glob(filepath.Join(class, "*", "device")) // consoles and ptys have no hardware behind them
	for _, device := range devices {
		tty := filepath.Dir(device)
		uart, _ := os.ReadFile(filepath.Join(tty, "type")) // USB adapters have no such file
		if strings.TrimSpace(string(uart)) != "0" {        // 0 is a place for a UART that is not fitted
			paths = append(paths, "/dev/"+filepath.Base(tty))
		}
	}
	return paths, err
}

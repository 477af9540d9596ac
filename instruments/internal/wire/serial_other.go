//go:build !linux

package wire

import (
	"os"

	"go.bug.st/serial"
)

// claim does nothing here, because the system itself lets only one process open a port.
func claim(string) (*os.File, error) { return nil, nil }

func keepSettings(*os.File) (restore func() error) { return nil }

// SerialPorts lists the serial ports. On Windows it reads the registry, and opens none.
func SerialPorts() ([]string, error) { return serial.GetPortsList() }

//go:build !windows

package host

import (
	"context"
	"errors"
)

var errNotWindows = errors.New("this is for Windows; on Linux, use `systemctl` on the unit shed.service")

// Home is empty.
func Home() Folders { return Folders{} }

// Install is for Windows.
func Install([]string, bool) (bool, error) { return false, errNotWindows }

// Uninstall is for Windows.
func Uninstall() error { return errNotWindows }

// Start is for Windows.
func Start() error { return errNotWindows }

// Stop is for Windows.
func Stop() error { return errNotWindows }

// Run is for Windows.
func Run(Daemon) error { return errNotWindows }

// StayAwake does nothing outside Windows: the computer's power settings apply.
func StayAwake(context.Context) error { return nil }

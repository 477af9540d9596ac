package host

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/registry"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/mgr"
)

const name = "shed"

func folder(variable, otherwise string) string {
	return filepath.Join(cmp.Or(os.Getenv(variable), otherwise), name)
}

// Home is under %ProgramData%.
func Home() Folders {
	home := folder("ProgramData", `C:\ProgramData`)
	return Folders{Cells: filepath.Join(home, "cells"), Data: filepath.Join(home, "data"), Log: filepath.Join(home, "shed.log")}
}

// makeHome creates the service's folder, open only to the system and administrators, because it holds the signing key.
// By default, any user may write under %ProgramData%.
func makeHome() error {
	home := Home()
	if err := os.MkdirAll(filepath.Dir(home.Log), 0o750); err != nil {
		return err
	}
	rights, err := windows.SecurityDescriptorFromString("O:BAD:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)")
	if err != nil {
		return err
	}
	list, _, listErr := rights.DACL()
	owner, _, ownerErr := rights.Owner()
	if err := errors.Join(listErr, ownerErr); err != nil {
		return err
	}
	const parts = windows.OWNER_SECURITY_INFORMATION | windows.DACL_SECURITY_INFORMATION | windows.PROTECTED_DACL_SECURITY_INFORMATION
	return errors.Join(windows.SetNamedSecurityInfo(filepath.Dir(home.Log), windows.SE_FILE_OBJECT, parts, owner, nil, list, nil),
		os.MkdirAll(home.Cells, 0o750), os.MkdirAll(home.Data, 0o750))
}

var errNotInstalled = errors.New("the service is not installed; run `shed service install`")

func withManager(work func(*mgr.Mgr) error) error {
	m, err := mgr.Connect()
	if err != nil {
		return fmt.Errorf("%w; run this as an administrator", err)
	}
	defer func() { _ = m.Disconnect() }()
	return work(m)
}

func withService(work func(*mgr.Service) error) error {
	return withManager(func(m *mgr.Mgr) error {
		s, err := m.OpenService(name)
		if errors.Is(err, windows.ERROR_SERVICE_DOES_NOT_EXIST) {
			return errNotInstalled
		} else if err != nil {
			return err
		}
		defer func() { _ = s.Close() }()
		return work(s)
	})
}

// Install copies this program to %ProgramFiles%, and has Windows run it with the arguments. With keepArgs, an existing
// service keeps its arguments. If the service was running, it is stopped and started again, and Install reports true.
func Install(args []string, keepArgs bool) (resumed bool, err error) {
	program := filepath.Join(folder("ProgramFiles", `C:\Program Files`), name+".exe")
	err = withService(func(s *mgr.Service) error {
		if !keepArgs {
			if err := setCommand(s, append([]string{program}, args...)); err != nil {
				return err
			}
		}
		if err := stopAtShutdown(s); err != nil {
			return err
		}
		resumed, err = stop(s)
		if err == nil || resumed {
			err = errors.Join(err, copySelf(program))
		}
		if resumed { // even after a failure, so that a test goes on
			err = errors.Join(err, start(s))
		}
		return err
	})
	if !errors.Is(err, errNotInstalled) {
		return resumed, err
	}
	return false, withManager(func(m *mgr.Mgr) error {
		if err := errors.Join(makeHome(), copySelf(program)); err != nil {
			return err
		}
		s, err := m.CreateService(name, program, mgr.Config{DisplayName: "SHED test cell", StartType: mgr.StartAutomatic,
			Description: "Runs SHED test cells, and serves the operator's page."}, args...)
		if err != nil {
			return err
		}
		const day = 24 * 60 * 60
		restart := []mgr.RecoveryAction{{Type: mgr.ServiceRestart, Delay: time.Second}}
		return errors.Join(s.SetRecoveryActions(restart, day), stopAtShutdown(s), s.Close())
	})
}

// stopAtShutdown makes a shutdown stop the service and wait for it. Fast Startup would hibernate the service
// instead, and Windows waits only 10 s unless it is told otherwise.
func stopAtShutdown(s *mgr.Service) error {
	wait := uint32((stopWithin + 10*time.Second).Milliseconds())
	err := windows.ChangeServiceConfig2(s.Handle, windows.SERVICE_CONFIG_PRESHUTDOWN_INFO, (*byte)(unsafe.Pointer(&wait)))
	if err != nil {
		return fmt.Errorf("setting the service's time to stop: %w", err)
	}
	power, _, err := registry.CreateKey(registry.LOCAL_MACHINE, `SYSTEM\CurrentControlSet\Control\Session Manager\Power`,
		registry.SET_VALUE)
	if err == nil {
		err = errors.Join(power.SetDWordValue("HiberbootEnabled", 0), power.Close())
	}
	if err != nil {
		return fmt.Errorf("turning Fast Startup off: %w", err)
	}
	return nil
}

// setCommand changes only the command line, and keeps any other setting that an administrator made.
func setCommand(s *mgr.Service, command []string) error {
	line, err := windows.UTF16PtrFromString(windows.ComposeCommandLine(command))
	if err != nil {
		return err
	}
	const same = windows.SERVICE_NO_CHANGE
	return windows.ChangeServiceConfig(s.Handle, same, same, same, line, nil, nil, nil, nil, nil, nil)
}

func copySelf(to string) error {
	from, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(from)
	if old, _ := os.ReadFile(to); err != nil || bytes.Equal(old, program) {
		return err
	}
	if err := errors.Join(os.MkdirAll(filepath.Dir(to), 0o755), os.WriteFile(to+".new", program, 0o755)); err != nil {
		return err
	}
	// A program that is still ending cannot be replaced, but it can be moved.
	_ = os.Remove(to + ".old")
	_ = os.Rename(to, to+".old")
	return os.Rename(to+".new", to)
}

// Uninstall keeps the cell files and the runs.
func Uninstall() error {
	return withService(func(s *mgr.Service) error {
		if _, err := stop(s); err != nil {
			return err
		}
		return s.Delete()
	})
}

// Start returns once every cell is scanning.
func Start() error { return withService(start) }

// Stop returns once the daemon has ended. It fails if a cell could not be made safe.
func Stop() error {
	return withService(func(s *mgr.Service) error {
		_, err := stop(s)
		return err
	})
}

func start(s *mgr.Service) error {
	if err := s.Start(); err != nil && !errors.Is(err, windows.ERROR_SERVICE_ALREADY_RUNNING) {
		return errors.Join(err, logTail())
	}
	if status, err := await(s, svc.StartPending, startWithin); err != nil || status.State != svc.Running {
		return errors.Join(errors.New("the service did not start"), err, logTail())
	}
	return nil
}

func stop(s *mgr.Service) (wasRunning bool, err error) {
	if status, err := await(s, svc.StartPending, startWithin); err != nil || status.State == svc.Stopped {
		return false, err
	}
	if _, err := s.Control(svc.Stop); err != nil {
		return false, err
	}
	status, err := await(s, svc.Running, stopWithin)
	if err == nil {
		status, err = await(s, svc.StopPending, stopWithin+5*time.Second)
	}
	if err != nil || status.State != svc.Stopped || status.Win32ExitCode != 0 {
		return true, errors.Join(errors.New("the service did not stop in good order, so look at each cell's outputs"), err, logTail())
	}
	return true, nil
}

// await waits for the service to leave a state.
func await(s *mgr.Service, state svc.State, within time.Duration) (svc.Status, error) {
	for until := time.Now().Add(within); ; time.Sleep(100 * time.Millisecond) {
		if status, err := s.Query(); err != nil || status.State != state || time.Now().After(until) {
			return status, err
		}
	}
}

// logTail returns the last five lines of the service's log, as an error.
func logTail() error {
	text, _ := os.ReadFile(Home().Log) // a service that never began has none
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return fmt.Errorf("%s ends:\n%s", Home().Log, strings.Join(lines[max(0, len(lines)-5):], "\n"))
}

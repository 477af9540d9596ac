package host

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
)

// Run is the service's own process.
func Run(daemon Daemon) error {
	log, err := openLog(Home().Log)
	if err != nil { // a full disk is no reason to leave a cell unwatched
		log = os.Stderr
	}
	debug.SetTraceback("all")
	_ = debug.SetCrashOutput(log, debug.CrashOptions{}) // if this fails, only the crash trace is lost
	return svc.Run(name, handler{daemon, log})
}

const longestLog = 16 << 20

// openLog keeps one older log beside the present one.
func openLog(file string) (*os.File, error) {
	if info, err := os.Stat(file); err == nil && info.Size() > longestLog {
		_ = os.Rename(file, file+".old") // if this fails, the log grows until the next start
	}
	return os.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o640)
}

type handler struct {
	daemon Daemon
	log    *os.File
}

// The power events of winuser.h.
const powerSuspend, powerResumeByUser, powerResume = 0x4, 0x7, 0x12

// noticeOf translates a service control request. It reports false for one that the supervisor ignores.
func noticeOf(r svc.ChangeRequest) (n notice, known bool) {
	switch r.Cmd {
	case svc.Stop, svc.Shutdown, svc.PreShutdown:
		return stopNotice, true
	case svc.PowerEvent:
		if r.EventType == powerSuspend {
			return suspendNotice, true
		}
		return resumeNotice, r.EventType == powerResume || r.EventType == powerResumeByUser
	default:
		return 0, false
	}
}

// Execute runs the service. It accepts the pre-shutdown notice, so that the daemon stops while the network is still up.
func (h handler) Execute(_ []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (ownCode bool, code uint32) {
	status <- svc.Status{State: svc.StartPending, WaitHint: uint32(startWithin.Milliseconds())}
	notices := make(chan notice)
	go func() {
		for r := range requests {
			if r.Cmd == svc.Interrogate {
				status <- r.CurrentStatus
			}
			if n, known := noticeOf(r); known {
				notices <- n
			}
		}
	}()
	began := sync.OnceFunc(func() {
		const accepts = svc.AcceptStop | svc.AcceptPreShutdown | svc.AcceptShutdown | svc.AcceptPowerEvent
		status <- svc.Status{State: svc.Running, Accepts: accepts}
	})
	hung := func() { panic("the daemon has hung; Windows starts it again") }
	stopRequested, err := supervisor{
		run:      func(ctx context.Context) error { return watch(ctx, h.daemon, h.log, began, hung) },
		stopping: func() { status <- svc.Status{State: svc.StopPending, WaitHint: uint32(stopWithin.Milliseconds())} },
	}.supervise(notices)
	switch {
	case err == nil:
		return false, 0
	case !stopRequested:
		os.Exit(1) // with no last status, Windows takes it for a crash and starts it again
	}
	return true, 1
}

// StayAwake keeps an idle computer from sleeping until the context ends, because the interlocks also watch between
// tests. A person can still put the computer to sleep.
func StayAwake(ctx context.Context) error {
	const continuous, systemRequired = 0x80000000, 0x1
	set := windows.NewLazySystemDLL("kernel32.dll").NewProc("SetThreadExecutionState")
	outcome := make(chan error, 1)
	go func() {
		runtime.LockOSThread() // the request belongs to the thread, which ends with this goroutine
		if before, _, err := set.Call(continuous | systemRequired); before == 0 {
			outcome <- fmt.Errorf("SetThreadExecutionState: %w", err)
			return
		}
		outcome <- nil
		<-ctx.Done()
	}()
	return <-outcome
}

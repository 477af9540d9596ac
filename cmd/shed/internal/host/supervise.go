package host

import "context"

// notice is what Windows tells a service.
type notice int

const (
	noNotice      notice = iota - 1 // none has come; if the daemon has ended, it failed
	stopNotice                      // a stop or a shutdown
	suspendNotice                   // sleep or hibernation, which is also what Fast Startup does to a service
	resumeNotice
)

// supervisor runs the daemon for as long as the service and the computer do.
type supervisor struct {
	// run returns once its context has ended and each cell is safe, or when the daemon fails.
	run func(context.Context) error
	// stopping is called when the service is told to stop.
	stopping func()
}

// supervise stops the daemon before the computer sleeps, since nothing watches the heat then, and starts it again
// after. It reports whether the service was told to stop.
func (s supervisor) supervise(notices <-chan notice) (stopRequested bool, err error) {
	for {
		last, err := s.runUntil(notices)
		for last == suspendNotice {
			last = <-notices
		}
		if last != resumeNotice {
			return last == stopNotice, err
		}
	}
}

// runUntil runs the daemon until a notice stops it or it fails. It returns the last notice that it acted on.
func (s supervisor) runUntil(notices <-chan notice) (last notice, _ error) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- s.run(ctx) }()
	for last = noNotice; ; {
		select {
		case err := <-ended:
			return last, err
		case n := <-notices:
			if last == stopNotice || (n == resumeNotice && last == noNotice) {
				continue
			}
			if n == stopNotice {
				s.stopping()
			}
			last = n
			stop()
		}
	}
}

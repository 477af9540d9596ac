// Package host provides what the daemon needs on Windows: a service, its folders, and a computer that stays awake.
// On Linux, systemd and the package do that.
package host

import (
	"context"
	"io"
	"time"
)

// Folders are where the service keeps things. They are empty where there is no service.
type Folders struct {
	Cells string `json:"cells"`
	Data  string `json:"data"`
	Log   string `json:"log"`
}

// Daemon runs until its context ends. It calls alive about once a second.
type Daemon func(ctx context.Context, log io.Writer, alive func()) error

// These time limits match those of the systemd unit.
const (
	startWithin = 90 * time.Second
	aliveWithin = 15 * time.Second
	stopWithin  = 20 * time.Second
)

// watch calls hung if the daemon gives no sign of life in time, or takes too long to stop once its context has ended.
// It calls began at the first sign of life, and returns the daemon's error.
func watch(ctx context.Context, daemon Daemon, log io.Writer, began, hung func()) error {
	first := true
	watchdog := time.AfterFunc(startWithin, hung)
	defer watchdog.Stop()
	signs, ended := make(chan struct{}, 1), make(chan error, 1)
	go func() {
		ended <- daemon(ctx, log, func() {
			select {
			case signs <- struct{}{}:
			default:
			}
		})
	}()
	for {
		select {
		case err := <-ended:
			return err
		case <-ctx.Done():
			watchdog.Reset(stopWithin)
			return <-ended
		case <-signs:
			watchdog.Reset(aliveWithin)
			if first {
				first = false
				began()
			}
		}
	}
}

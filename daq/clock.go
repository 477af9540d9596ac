package daq

import "time"

// Clock is the only source of time. Elapsed time comes from Uptime, so a step in Now cannot change a test's timing.
type Clock interface {
	Now() time.Time
	// Uptime never steps, and goes on counting while the computer sleeps.
	Uptime() time.Duration
	// Boot identifies the boot that Uptime counts from. It is empty if a later process could not recognize that boot.
	Boot() string
	Sleep(time.Duration)
}

// VouchedClock is a [Clock] that knows whether its time has been set since the boot.
type VouchedClock interface {
	Clock
	// Vouched is false while Now may still be the time at which the computer lost power.
	Vouched() bool
}

// clockIsSet assumes that the time is set unless the clock is a [VouchedClock] that says otherwise.
func (d *Daemon) clockIsSet() bool {
	clock, canTell := d.Clock.(VouchedClock)
	return !canTell || clock.Vouched()
}

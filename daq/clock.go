package daq

import "time"

// Clock is the only source of time. Elapsed time comes from Uptime, so a step of Now cannot bend a test.
type Clock interface {
	Now() time.Time
	// Uptime never steps, and goes on counting while the computer sleeps.
	Uptime() time.Duration
	// Boot names the start that Uptime counts from. It is empty where that cannot be known to a later process.
	Boot() string
	Sleep(time.Duration)
}

// VouchedClock is a [Clock] that knows whether its time has been set since the boot.
type VouchedClock interface {
	Clock
	// Vouched is false while Now may be no more than the time at which the computer lost power.
	Vouched() bool
}

// clockIsSet asks a clock that can tell. Any other is taken at its word.
func (d *Daemon) clockIsSet() bool {
	clock, canTell := d.Clock.(VouchedClock)
	return !canTell || clock.Vouched()
}

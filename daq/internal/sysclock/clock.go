// Package sysclock reads this computer's clocks.
package sysclock

import "time"

// Clock is the computer's real clock.
type Clock struct{}

// Now is the date and time, which may step.
func (Clock) Now() time.Time { return time.Now() }

// Sleep waits in real time.
func (Clock) Sleep(d time.Duration) { time.Sleep(d) }

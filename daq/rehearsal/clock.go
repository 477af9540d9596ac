package rehearsal

import (
	"strconv"
	"sync/atomic"
	"time"
)

// Clock is a virtual computer's time. It moves only when it is told to.
type Clock struct {
	wall, uptime, boots atomic.Int64
}

// NewClock returns the clock of a computer that has been up for an hour.
func NewClock(now time.Time) *Clock {
	c := &Clock{}
	c.Set(now, time.Hour)
	return c
}

// Now implements daq.Clock.
func (c *Clock) Now() time.Time { return time.Unix(0, c.wall.Load()).UTC() }

// Uptime implements daq.Clock.
func (c *Clock) Uptime() time.Duration { return time.Duration(c.uptime.Load()) }

// Boot implements daq.Clock.
func (c *Clock) Boot() string { return "virtual-" + strconv.FormatInt(c.boots.Load(), 10) }

// Sleep returns at once: the pauses within a scan take no virtual time.
func (*Clock) Sleep(time.Duration) {}

// Set sets the wall clock and the uptime.
func (c *Clock) Set(now time.Time, uptime time.Duration) {
	c.wall.Store(now.UnixNano())
	c.uptime.Store(int64(uptime))
}

// Advance lets time pass.
func (c *Clock) Advance(d time.Duration) { c.Set(c.Now().Add(d), c.Uptime()+d) }

// Jump steps the wall clock alone, as a time service or a person might.
func (c *Clock) Jump(d time.Duration) { c.wall.Add(int64(d)) }

// Reboot starts the uptime again.
func (c *Clock) Reboot() {
	c.boots.Add(1)
	c.uptime.Store(0)
}

//go:build !linux

package sysclock

import "time"

var processStart = time.Now()

// Uptime is the time since the process started. It never steps.
func (Clock) Uptime() time.Duration { return time.Since(processStart) }

// Boot names the start that Uptime counts from, or is empty.
func (Clock) Boot() string { return "" }

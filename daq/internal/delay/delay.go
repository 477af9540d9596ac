// Package delay owns one rule: a condition that flickers becomes a state only once it has held for a time.
package delay

import "time"

// Switch is a delayed on/off state. Its zero value is off.
type Switch struct {
	On bool

	pending bool
	since   time.Duration
}

// Hurry makes a switch that is off turn on without delay, if the condition holds at the next update.
func (s *Switch) Hurry() {
	const longAgo = -1 << 62
	s.pending, s.since = !s.On, longAgo
}

// Hold replaces Update for a scan at which the condition is unknown. It restarts the delay for turning off.
func (s *Switch) Hold() { s.pending = s.pending && !s.On }

// Update takes the condition at one scan, and reports whether the state has just changed.
func (s *Switch) Update(tick time.Duration, condition bool, toRaise, toClear time.Duration) bool {
	if condition == s.On {
		s.pending = false
		return false
	}
	if !s.pending {
		s.pending, s.since = true, tick
	}
	wait := toClear
	if condition {
		wait = toRaise
	}
	if tick-s.since < wait {
		return false
	}
	s.On, s.pending = condition, false
	return true
}

package control

import "math"

const (
	// swingF, to either side, is well over what a turn of the profile leaves. It counts while the loop's own gain may be
	// the cause. To restrain the controller costs accuracy, so that takes wideSwingF, which on/off control does not reach.
	swingF, wideSwingF = 0.35, 1.5
	// huntingSwings is two whole cycles. A door, or a heater that fails and comes back, makes three at most.
	huntingSwings = 4
	// longestSwing is half a cycle of the slowest loop that can hunt.
	longestSwing = 30 * 60
	mostBackOffs = 4
)

// swings counts the times that the walls have crossed the target, one soon after another.
type swings struct {
	count int
	// side is the sign of the last, and since is the time from it.
	side, since float64
}

// hunting takes one scan, and reports each run of swings once.
func (s *swings) hunting(off, gain float64) bool {
	least := swingF
	if gain < 1 { // to back off halves 1 + gain
		least = wideSwingF
	}
	if s.since += period; s.since > longestSwing {
		s.count = 0
	}
	if side := math.Copysign(1, off); math.Abs(off) > least && side != s.side {
		s.count, s.side, s.since = s.count+1, side, 0
	}
	if s.count <= huntingSwings { // the first is only the side that they began on
		return false
	}
	s.count = 0
	return true
}

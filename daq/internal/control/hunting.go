package control

import "math"

const (
	// A swing must pass swingF on either side, which is well over the error at a turn of the profile. swingF applies while
	// the loop's own gain may be the cause. A negative gain costs accuracy, so it takes wideSwingF, which on/off control
	// does not reach.
	swingF, wideSwingF = 0.35, 1.5
	// huntingSwings is two whole cycles. A door, or a heater that fails and comes back, makes three at most.
	huntingSwings = 4
	// longestSwing is half a cycle of the slowest loop that can hunt.
	longestSwing = 30 * 60
	mostBackOffs = 4
)

// swings counts the times that the temperature has crossed the target in quick succession.
type swings struct {
	count int
	// side is the sign of the last swing, and since is the time since that swing.
	side, since float64
}

// hunting takes one scan, and reports each run of swings once.
func (s *swings) hunting(off, gain float64) bool {
	least := swingF
	if gain < 1 { // backing off halves 1 + gain, which would make this gain negative
		least = wideSwingF
	}
	s.since += period
	if s.since > longestSwing {
		s.count = 0
	}
	if side := math.Copysign(1, off); math.Abs(off) > least && side != s.side {
		s.count, s.side, s.since = s.count+1, side, 0
	}
	if s.count <= huntingSwings { // the first count is only the starting side
		return false
	}
	s.count = 0
	return true
}

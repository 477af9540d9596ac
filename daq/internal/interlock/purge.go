package interlock

import (
	"math"
	"time"
)

const (
	// A purge must take the air down to this share of its peak, again and again, until it is safe.
	progressShare = 0.9
	// The purge has fallPatience for each such step. While no sensor can measure the air it has unseenPatience, the ten
	// minutes in which TP-902 6 wants an enclosure purged to its background.
	fallPatience   = 3 * time.Minute
	unseenPatience = 10 * time.Minute
)

// unseen is the level of air that no sensor can measure.
var unseen = math.Inf(1)

// purgeWatch checks that the concentration falls after a trip. A level is a share of the limit.
type purgeWatch struct {
	peak     float64 // since the last fall
	deadline time.Duration
}

func (p *purgeWatch) begin(at time.Duration, level float64) {
	p.peak, p.deadline = level, at+fallPatience
	if level == unseen {
		p.deadline = at + unseenPatience
	}
}

func (p *purgeWatch) note(at time.Duration, level float64, safe bool) {
	switch {
	case safe, level < progressShare*p.peak:
		p.begin(at, level)
	case level != unseen:
		p.peak = max(p.peak, level)
	}
}

func (p *purgeWatch) overdue(at time.Duration) bool { return at >= p.deadline }

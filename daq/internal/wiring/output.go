package wiring

import (
	"errors"
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
)

// output is a point that the daemon writes, with the status of those writes.
type output struct {
	signal.Output
	point point
	unit  instruments.Unit
	// due returns the wanted value, and whether it needs a write. It sets waits if a write now would be too soon.
	due   func(*output) (float64, bool)
	waits bool
	// isCommand marks an analyzer command. Commands have their own retries.
	isCommand bool

	tried float64
	// unshown is the error of a write that a later poll may yet confirm.
	unshown error
	// misses counts the writes in a row that reached the device, and did not stick.
	misses int
}

type write struct {
	output *output
	value  float64
}

const (
	// showsWithin is how long a device may take to show a write.
	showsWithin = 3 * time.Second
	// A write has stuck once it has held for sticksAfter. If undoneTimes writes do not stick, something else is writing.
	sticksAfter, undoneTimes = time.Minute, 3
	// The wait after a write that does not stick doubles, up to these. Only a set point wears a device's memory.
	longestWait, longestSetPointWait = 30 * time.Second, time.Hour
	// urgentTries is how often an interlock's write is repeated with no wait at all.
	urgentTries = 10
)

func (o *output) wrote(value float64, at time.Duration, err error) {
	if math.Abs(value-o.tried) > setPointKept && err == nil { // a new value has been taken
		o.misses = 0
	}
	o.tried, o.TriedAt, o.unshown = value, at, nil
	o.Writes++
	switch {
	case errors.Is(err, instruments.ErrNotShown):
		o.Written, o.WrittenAt, o.unshown = value, at, err
	case err != nil:
		o.fail(err)
	case o.misses >= undoneTimes:
		o.Written, o.WrittenAt = value, at
	default:
		o.Written, o.WrittenAt, o.Err = value, at, nil
	}
}

func (o *output) fail(err error) {
	o.Err, o.Written, o.unshown = err, math.NaN(), nil
	o.Failures++
	if errors.Is(err, instruments.ErrNotShown) || errors.Is(err, instruments.ErrRefused) {
		o.misses++
	}
}

// mayWrite follows up the last write, and says whether the next may go now.
func (o *output) mayWrite(value float64, due bool, held float64, now time.Duration, urgent bool) bool {
	if !o.isCommand {
		o.followUp(held, now, urgent)
	}
	if !due {
		if o.unshown == nil && (o.misses < undoneTimes || math.IsNaN(o.Written)) {
			o.Err = nil
		}
		return false
	}
	// The back-off applies only to a write in the same direction as the last one, not to a reversal or a refresh.
	again := (value-held)*(o.tried-held) > 0 || (math.IsNaN(held) && value == o.tried)
	if o.isCommand || !again {
		return !o.waits
	}
	return !o.waits && o.unshown == nil && now+signal.Period-o.TriedAt >= o.backOff(urgent)
}

func (o *output) followUp(held float64, now time.Duration, urgent bool) {
	shown := math.Abs(held-o.Written) <= setPointKept
	since := now - o.TriedAt
	switch {
	case o.unshown != nil && shown:
		o.unshown = nil
		if o.misses < undoneTimes {
			o.Err = nil
		}
	case o.unshown != nil && (urgent || since >= showsWithin):
		o.fail(o.unshown)
	case o.unshown != nil, math.IsNaN(held), math.IsNaN(o.Written):
	case shown && since >= sticksAfter:
		o.misses, o.Err = 0, nil
	case !shown && since < sticksAfter:
		const format = "%s: wrote %.6g, and it went back to %.6g; something else is setting it"
		o.misses++
		if o.misses >= undoneTimes {
			o.Err = fmt.Errorf(format, o.point.device.Where, o.Written, held)
		}
		o.Written = math.NaN()
	}
}

func (o *output) backOff(urgent bool) time.Duration {
	longest := longestWait
	switch {
	case o.misses <= 1, urgent && o.misses < urgentTries:
		return 0
	case o.Role == configs.SetPoint && !urgent:
		longest = longestSetPointWait
	}
	return min(longest, time.Second<<min(o.misses, 12))
}

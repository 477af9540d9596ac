package control

import "math"

// offset is the loop's integral action: the set point that would hold the temperature constant, minus that temperature.
type offset struct {
	// known is false until a scan or a finding has given a first value.
	value float64
	known bool
	// sensed is the offset according to the controller's own sensor. It is valid once hasSensor is set.
	sensed    float64
	hasSensor bool
	// proven is the value with which the temperature last held its target, and provenSensed is what was sensed then.
	proven, provenSensed float64
	isProven             bool
	nearFor              float64
}

const (
	sensedOver = 60
	// An offset is proven once the temperature has stayed within nearF of its target for provenAfter.
	nearF, provenAfter = 0.25, 600
	// The offset may then stray by enough to move the temperature by strayF, and by at least leastStrayF.
	strayF, leastStrayF = 1, 0.5
	// It may stray further where no sensor would show a true change, and while it is only a guess.
	unsensedStrayF, guessStrayF = 4, 8
	// agreedF is how near the sensed offset must be to a fitted one to confirm it.
	agreedF = 0.5
)

// followOffset moves the offset toward the value that explains this scan's rise in temperature. Unlike a sum of the
// error, this does not wind up after a step of the target, or during a dead time.
func (l *Loop) followOffset(now moment, rise float64, target Target) {
	o, t := &l.offset, &l.tuning
	o.sense(now)
	asked := l.trace.askedAgo(t.deadTime)
	if !now.undisturbed() || math.IsNaN(asked+rise) {
		return
	}
	unexplained := asked - o.value - t.lag*rise/period - (t.lead-t.lag)*target.PerSecond
	low, high := l.offsetBounds()
	o.value = min(high, max(low, o.value+unexplained*period/t.integral))
	o.nearFor += period
	if math.Abs(l.tempF-float64(target.Now)) > nearF {
		o.nearFor = 0
	} else if o.nearFor >= provenAfter {
		o.proven, o.provenSensed = o.value, o.sensed
		o.isProven, o.nearFor = true, 0
	}
}

func (o *offset) sense(now moment) {
	switch {
	case math.IsNaN(now.sensorOffset):
	case o.hasSensor:
		o.sensed += (now.sensorOffset - o.sensed) * period / sensedOver
	default:
		o.sensed, o.hasSensor = now.sensorOffset, true
	}
	switch {
	case o.known:
	case o.hasSensor:
		o.value, o.known = o.sensed, true
	case !math.IsNaN(now.asked): // the controller has had time to bring the temperature to rest
		o.value, o.known = clamp(now.asked, guessStrayF), true
	}
}

// offsetBounds keeps a failed heater or chiller from being taken for an offset, which would cause an overshoot when it
// recovered. A true change of the offset shows on the controller's sensor, and moves the bounds. A faulty sensor only
// widens them.
func (l *Loop) offsetBounds() (low, high float64) {
	o, found := &l.offset, float64(l.response.OffsetF)
	stray := max(leastStrayF, strayF*(1+l.tuning.gain))
	switch {
	case o.isProven && o.hasSensor:
		moved := o.proven + o.sensed - o.provenSensed
		return min(o.proven, moved, o.sensed) - stray, max(o.proven, moved, o.sensed) + stray
	case o.isProven:
		stray += unsensedStrayF
		return o.proven - stray, o.proven + stray
	case l.response.Found() && o.hasSensor && math.Abs(found-o.sensed) < agreedF:
		return found - stray, found + stray
	}
	return min(found, o.sensed) - guessStrayF, max(found, o.sensed) + guessStrayF
}

// found adopts a fitted offset, unless a proven value already agrees with it.
func (o *offset) found(value float64) {
	if !o.isProven || math.Abs(value-o.value) > agreedF {
		o.value, o.known, o.isProven, o.nearFor = value, true, false, 0
	}
}

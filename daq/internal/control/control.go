// Package control computes the set point that makes the enclosure temperature follow a target.
//
// The cell's controller holds its own sensor at a set point. The demand is how far that set point is from the one
// that would keep the temperature where it is. After a dead time, the temperature moves by the demand in each lag:
//
//	demand = set point − offset − temperature
//	rate of the temperature = demand, a dead time ago / lag
//
// fit.go finds the offset, dead time and lag from the history in trace.go. tuning.go turns them into a lead and a gain.
// offset.go follows the offset as it drifts, limits.go bounds the set point, and hunting.go detects oscillation.
// agreement.go withholds the set point from a controller that would misread it.
//
// Within the package, temperatures are in °F and times in seconds.
package control

import (
	"cmp"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// Target is the wanted enclosure temperature.
type Target struct {
	Now diurnal.Fahrenheit
	// PerSecond is how fast it will be rising, [Loop.DeadTime] from now.
	PerSecond float64
	// Rough marks a target between tests. It is sent untrimmed, to avoid wearing an idle controller's memory.
	Rough bool
	// Overruled is whether an interlock has stopped the heat.
	Overruled bool
}

// Loop is one cell's control.
type Loop struct {
	settings configs.Control
	// surfaceMinF is the coldest that the heat exchanger may be, and maxTempF where the interlock stops the heat.
	surfaceMinF, maxTempF float64
	// stepF is the smallest change that is sent to a controller whose memory wears with each write.
	stepF float64

	response diurnal.Response
	tuning   tuning

	trace   trace
	study   study
	offset  offset
	surface surface
	swings  swings

	// tempF is the smoothed enclosure temperature, or NaN while that is missing. setPoint is the last one chosen, or NaN.
	tempF, setPoint    float64
	agrees, everAgreed bool
	tick               time.Duration // of the last scan
}

// New returns a loop that knows nothing of its enclosure, and has not yet checked its controller's sensor.
func New(cell *configs.Cell) *Loop {
	l := &Loop{settings: cell.Control, tempF: math.NaN(), setPoint: math.NaN(),
		stepF:       cell.WritePolicy(configs.SetPoint).StepF,
		surfaceMinF: cell.Procedure.Rules().Value(diurnal.SurfaceMin), maxTempF: float64(cell.Safety.MaxTempF)}
	l.adopt(diurnal.Response{})
	return l
}

// DeadTime is how far ahead the target's slope is wanted.
func (l *Loop) DeadTime() diurnal.Seconds { return diurnal.Seconds(l.tuning.deadTime) }

// SetPoint enables the heater, and sets the set point for a target. Call it once a scan. It also returns a journal
// entry if the loop has learned something new.
func (l *Loop) SetPoint(want signal.Want, seen *signal.Seen, target Target) (signal.Want, *diurnal.Event) {
	var news *diurnal.Event
	for range l.periodsTo(seen.Tick) {
		now := l.observe(want, seen, target)
		news = cmp.Or(l.learn(now, target), news)
	}
	if target.Rough {
		l.setPoint = float64(target.Now)
	} else {
		l.setPoint = l.following(target)
	}
	want.Heater, want.SetPoint = true, diurnal.Fahrenheit(l.setPoint)
	return want, news
}

// periodsTo counts the scan periods since the last scan. A late scan stands in for those that were missed, so that
// the loop's times stay true on a busy computer.
func (l *Loop) periodsTo(tick time.Duration) int {
	const mostMissed = 30
	periods := int((tick - cmp.Or(l.tick, tick)) / signal.Period)
	l.tick = tick
	return min(max(1, periods), mostMissed)
}

// smoothing is the time constant that keeps the sensors' noise out of the set point.
const smoothing = 10

// observe takes in one scan.
func (l *Loop) observe(want signal.Want, seen *signal.Seen, target Target) moment {
	now, before := momentOf(want, seen, target), l.tempF
	l.tempF += (now.tempF - before) * period / smoothing
	if math.IsNaN(before) {
		l.tempF = now.tempF
	}
	l.trace.add(now)
	l.surface.watch(now.surface, l.surfaceMinF)
	l.followOffset(now, l.tempF-before, target)
	return now
}

const (
	// pushF is the most that the gain adds to a set point. More would not help: the heater or chiller is at its limit.
	pushF = 6
	// stillF is a change too small to be worth a write to the controller's memory.
	stillF = 0.06
)

// following returns the set point during a test.
func (l *Loop) following(target Target) float64 {
	t, goal := &l.tuning, float64(target.Now)
	short := goal - (l.tempF + smoothing*target.PerSecond) // the smoothed temperature lags a ramp by this much
	if math.IsNaN(short) {
		short = 0
	}
	push := t.gain * short
	if t.gain > 0 && !l.settings.Given().TrimF {
		push = clamp(push, pushF)
	}
	ahead, step := t.lead*target.PerSecond, l.step()
	if target.PerSecond != 0 { // a staircase trails its ramp by half a step
		ahead += math.Copysign(step/2, target.PerSecond)
	}
	setPoint := l.limit(goal+ahead+clamp(push+l.offset.value, t.trim), target)
	if change := math.Abs(setPoint - l.setPoint); change < step || (target.PerSecond == 0 && change < stillF) {
		return l.setPoint
	}
	return setPoint
}

// step is the smallest change that is sent. A controller that needs a negative gain hunts while its set point is
// constant, so it gets finer steps: the test matters more than the wear on its memory.
func (l *Loop) step() float64 { return l.stepF * math.Pow(min(1, 1+l.tuning.gain), 2) }

var period = signal.Period.Seconds()

func clamp(v, most float64) float64 { return min(most, max(-most, v)) }

package control

import (
	"encoding/json"
	"math"

	"sheddaq/diurnal"
)

// study is the search for the enclosure's response in one test. It runs only while the target is level, because a ramp
// cannot separate a lag from an offset.
type study struct {
	// These are scans of the trace: the first that the study may use, the last at which the temperature was away from
	// the target, and the next at which a fit is due.
	from, awayAt, due int
	// stepAt is the scan at which the target became goal.
	stepAt int
	goal   diurnal.Fahrenheit
	// last is where the next fit starts from.
	last curve
	// fitted is set once a fit of this study has been good. unknown is set if no response was known before the step.
	fitted, unknown bool
}

const (
	awayF = 0.5
	// These are numbers of scans. Fits are frequent just after a step of the target, and less frequent later. They stop
	// once the temperature has stayed within awayF of the target for settled scans.
	earlyScans, earlyFitEvery, lateFitEvery, settled = 20 * 60, 60, 180, 15 * 60
	// recent is the stretch that is fitted alone if a fault has spoiled the whole study.
	recent = 30 * 60
	// longestStudy limits the computing in an enclosure that swings, and so never stays near its target.
	longestStudy = 3600
)

// learn updates the enclosure's response: it backs off if the loop hunts, and makes a fit when one is due. It returns
// an event for the journal if the response has changed, or else nil.
func (l *Loop) learn(now moment, target Target) *diurnal.Event {
	off := l.tempF - float64(target.Now)
	if target.Rough || !now.undisturbed() {
		l.swings.count = 0
	} else if l.swings.hunting(off, l.tuning.gain) && l.mayBackOff() {
		r := l.response
		r.BackedOff++
		return l.announce("backed_off", r)
	}
	if !l.study.fitIsDue(l.trace.scans, off, target, l.response.Found()) {
		return nil
	}
	r, good := l.fitSince(l.study.from)
	if since := l.trace.scans - recent; !good && since > l.study.from {
		r, good = l.fitSince(since)
	}
	if !good {
		return nil
	}
	r.BackedOff = l.response.BackedOff
	if !l.study.fitted { // each test may undo one back-off
		r.BackedOff, l.study.fitted = max(0, r.BackedOff-1), true
	}
	if alike(r, l.response) {
		return nil
	}
	return l.announce("found", r)
}

func (l *Loop) mayBackOff() bool {
	given := l.settings.Given()
	return l.response.BackedOff < mostBackOffs && (!given.Gain || !given.Integral)
}

func (s *study) fitIsDue(scan int, off float64, target Target, found bool) bool {
	if target.Rough || target.PerSecond != 0 {
		*s = study{from: scan}
		return false
	}
	if target.Now != s.goal {
		s.goal, s.unknown = target.Now, !found
		s.stepAt, s.due = scan, scan+earlyFitEvery
	}
	if math.Abs(off) > awayF {
		s.awayAt = scan
	}
	if scan < s.due || s.awayAt == 0 || scan-s.awayAt > settled || scan-s.stepAt > longestStudy {
		return false
	}
	s.due = scan + lateFitEvery
	if scan-s.stepAt < earlyScans {
		s.due = scan + earlyFitEvery
	}
	return true
}

const (
	// A probe is a strong demand and then a faint one. Its times are in scans. The strong demand is large enough to
	// measure the slowest enclosure, and small enough that the fastest does not overshoot far. The faint demand is within
	// the power of the weakest chiller, whose limit would otherwise look like a long lag.
	strongF, faintF     = 2.5, 0.5
	strongFor, probeFor = 5 * 60, 8 * 60
	mostProbes          = 4
)

// mostDemand is the largest demand allowed, in °F. An unknown enclosure gets at least one probe, and up to mostProbes
// until its response is found. It is infinite once the probes have found the response, or if the cell file gives the
// gain or the trim.
func (l *Loop) mostDemand(target Target) float64 {
	since, found := l.trace.scans-l.study.stepAt, l.response.Found()
	probing := l.study.unknown && (since < probeFor || (!found && since < mostProbes*probeFor))
	given := l.settings.Given()
	switch {
	case given.Gain, given.TrimF:
	case probing && since%probeFor >= strongFor:
		return faintF
	case !found && target.PerSecond != 0: // a rough control can hide the response for good, and a ramp needs more
		return 2 * strongF
	case probing, !found:
		return strongF
	}
	return math.Inf(1)
}

// alike reports whether two responses differ too little to be worth a journal entry.
func alike(a, b diurnal.Response) bool {
	near := func(a, b diurnal.Seconds, share float64) bool { return math.Abs(float64(a-b)) <= share*float64(a) }
	return near(a.LagS, b.LagS, 0.05) && near(a.DeadTimeS+ownDelay, b.DeadTimeS+ownDelay, 0.1) &&
		near(max(typicalSurface, a.SurfaceS), max(typicalSurface, b.SurfaceS), 0.1) &&
		math.Abs(float64(a.OffsetF-b.OffsetF)) < 0.1 && a.BackedOff == b.BackedOff
}

func (l *Loop) announce(name string, r diurnal.Response) *diurnal.Event {
	l.adopt(r)
	entry, _ := json.Marshal(r) // its numbers are finite
	return &diurnal.Event{Kind: diurnal.EventControl, Name: name, Entry: string(entry), Text: r.String()}
}

func (l *Loop) adopt(r diurnal.Response) {
	l.response, l.tuning = r, tune(r, l.settings)
	if r.Found() {
		l.offset.found(float64(r.OffsetF))
	}
}

// Response returns the enclosure's response, as found in this test or an earlier one.
func (l *Loop) Response() diurnal.Response { return l.response }

// Replay adopts the last response in a journal. It skips a response that no enclosure could have.
func (l *Loop) Replay(events []diurnal.Event) {
	for i := range events {
		var r diurnal.Response
		if e := &events[i]; e.Kind == diurnal.EventControl && json.Unmarshal([]byte(e.Entry), &r) == nil && possible(r) {
			l.adopt(r)
		}
	}
}

const shortestLag, longestLag, mostSurface = 30, 3600, 4 * typicalSurface

func possible(r diurnal.Response) bool {
	between := func(v, low, high diurnal.Seconds) bool { return v >= low && v <= high }
	return (r.LagS == 0 || between(r.LagS, shortestLag, longestLag)) && between(r.DeadTimeS, 0, mostDelay*stride+spreadDelay) &&
		between(r.SurfaceS, 0, mostSurface) && math.Abs(float64(r.OffsetF)) <= agreementF &&
		r.BackedOff >= 0 && r.BackedOff <= mostBackOffs
}

package control

import (
	"encoding/json"
	"math"

	"sheddaq/diurnal"
)

// study is the search for the enclosure's response in one test. It lasts while the target is level, since a ramp
// tells too little to tell a lag from an offset.
type study struct {
	// These are scans of the trace: the first that the study may use, the last at which the walls were away from
	// the target, and the next at which a fit is due.
	from, awayAt, due int
	// stepAt is the scan at which the target became goal.
	stepAt int
	goal   diurnal.Fahrenheit
	// last is where the next fit starts from.
	last curve
	// fitted is whether any fit of this study has been good, and unknown whether nothing was found before the step.
	fitted, unknown bool
}

const (
	awayF = 0.5
	// A fit is made each minute for closely after a step, then more seldom, until the walls have been near for
	// settled. Each is a number of scans.
	closely, often, seldom, settled = 20 * 60, 60, 180, 15 * 60
	// recent is the stretch that is tried alone if a fault has spoiled the whole.
	recent = 30 * 60
	// longestStudy spares the computer, in an enclosure that swings and so is never near for long.
	longestStudy = 3600
)

// learn returns the journal's entry, if the response has changed.
func (l *Loop) learn(now moment, target Target) *diurnal.Event {
	off := l.walls - float64(target.Now)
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
	if r.BackedOff = l.response.BackedOff; !l.study.fitted { // each test may win back one step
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
		s.goal, s.stepAt, s.due, s.unknown = target.Now, scan, scan+often, !found
	}
	if math.Abs(off) > awayF {
		s.awayAt = scan
	}
	if scan < s.due || s.awayAt == 0 || scan-s.awayAt > settled || scan-s.stepAt > longestStudy {
		return false
	}
	if s.due = scan + seldom; scan-s.stepAt < closely {
		s.due = scan + often
	}
	return true
}

const (
	// A probe is a strong demand and then a faint one, in scans. The strong one is enough to measure the slowest
	// enclosure by, and little enough that the most eager does not overshoot far. The faint one is within the power
	// of the weakest chiller, which would otherwise pass for a long lag.
	strongF, faintF     = 2.5, 0.5
	strongFor, probeFor = 5 * 60, 8 * 60
	mostProbes          = 4
)

// mostDemand holds an enclosure that is not known to a probe: once at least, and again while it is not found.
func (l *Loop) mostDemand() float64 {
	since, found := l.trace.scans-l.study.stepAt, l.response.Found()
	probing := l.study.unknown && (since < probeFor || (!found && since < mostProbes*probeFor))
	switch given := l.settings.Given(); {
	case given.Gain, given.TrimF:
	case probing && since%probeFor >= strongFor:
		return faintF
	case probing, !found:
		return strongF
	}
	return math.Inf(1)
}

// alike is a difference that is not worth a line of the journal.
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

// Response is what has been found, in this test or an earlier one.
func (l *Loop) Response() diurnal.Response { return l.response }

// Replay takes up the last finding of a journal. It passes over one that no enclosure could have.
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

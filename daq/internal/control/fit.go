package control

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"sheddaq/diurnal"
)

// mostDelay is the longest dead time that is looked for, in means of the trace: ten minutes.
const mostDelay = 40

// stretch is a part of the trace, made ready to fit.
type stretch struct {
	points []point
	// asked begins the longest dead time before the first point.
	asked []float64
}

// point is how fast the walls moved at one moment.
type point struct {
	at                            int // in asked
	rate, warmth, purge, exchange float64
}

// roomF need only be rough: it is what warmth is measured from.
const roomF = 74

// stretchSince leaves out each moment with the door open, and each that follows a time when the controller's set
// point was not known or its heat was stopped.
func (l *Loop) stretchSince(scan int) *stretch {
	means := l.trace.means
	first := max(1, len(means)-(l.trace.scans-scan)/stride)
	s := &stretch{}
	before := float64(atRest)
	if l.response.Found() { // the daemon may have started in mid-step
		before = math.NaN()
	}
	knownFor := 0
	for i := first - mostDelay - len(spread); i < len(means); i++ {
		asked := before
		if i >= 0 {
			asked = means[i].asked
		}
		if s.asked, knownFor = append(s.asked, asked), knownFor+1; math.IsNaN(asked) {
			knownFor = 0
		}
		if knownFor < mostDelay+len(spread) || i <= first || (i-first)%2 == 0 {
			continue
		}
		a, b, c := &means[i-2], &means[i-1], &means[i]
		if a.door+b.door+c.door == 0 {
			s.points = append(s.points, point{at: len(s.asked) - 1, rate: (c.walls - a.walls) / (2 * stride * period),
				warmth: b.walls - roomF, purge: (a.purge + 2*b.purge + c.purge) / 4, exchange: b.surface - b.walls})
		}
	}
	return s
}

const (
	leastPoints = 8
	// A good fit leaves at most mostMisfit of the walls' movement unexplained, and knows the lag to mostDoubt.
	mostMisfit, mostDoubt = 0.2, 0.06
	// Nor does it miss by more than roughest, however fast they move. The swings of on/off control do, and with the
	// loop's own answer to them they would pass for a long dead time.
	roughest = 2 * noise
	// It is also clearly worse with a dead time that is wrong by delayDoubt means.
	delayDoubt, clearly = 4, 16
)

// fitSince finds the response that explains the trace from a scan on. It is not good unless it explains it well,
// and no other would: that is what keeps a fault, or a quiet hour, from being learned.
func (l *Loop) fitSince(scan int) (r diurnal.Response, good bool) {
	s := l.stretchSince(scan)
	if len(s.points) < leastPoints {
		return r, false
	}
	c := s.search(l.study.last)
	if l.study.last = c; !s.settles(c) {
		return r, false
	}
	r = diurnal.Response{LagS: diurnal.Seconds(math.Round(1 / c.terms[perAsked])),
		DeadTimeS: diurnal.Seconds(float64(c.delay)*stride*period + spreadDelay),
		OffsetF:   diurnal.Fahrenheit(math.Round(100*c.offset()) / 100), SurfaceS: s.surface()}
	return r, possible(r) && r.Found()
}

// search has many false floors, so it sets out from several places: the last curve, and from a heater and a chiller
// that never reach their full power, seldom do, and mostly do.
func (s *stretch) search(last curve) curve {
	coldest, hottest := 0.0, 0.0
	for _, p := range s.points {
		coldest, hottest = min(coldest, p.rate), max(hottest, p.rate)
	}
	best := s.refine(unlimited(last.delay), 3)
	try := func(c curve, rounds int) {
		if c = s.refine(c, rounds); c.cost < best.cost {
			best = c
		}
	}
	tryLimits := func() {
		from := best
		for _, steeper := range []float64{1.3, 2.5, 6} {
			try(from.limited(0.8*coldest, 0.8*hottest, steeper), 4)
		}
	}
	if last.terms[perAsked] > 0 {
		try(last, 2)
	}
	tryLimits()
	before := best.delay
	for delay := 1; delay <= mostDelay; delay += 3 {
		try(best.delayed(delay), 1+4*leastPoints/len(s.points))
	}
	for center := -1; center != best.delay; {
		center = best.delay
		try(best.delayed(max(0, center-1)), 2)
		try(best.delayed(min(mostDelay, center+1)), 2)
	}
	if best.delay != before {
		tryLimits()
	}
	return best
}

func (s *stretch) settles(c curve) bool {
	moved := 0.0
	for _, p := range s.points {
		moved += p.rate * p.rate / float64(len(s.points))
	}
	if !(c.misfit < min(roughest, mostMisfit*math.Sqrt(moved)) && c.doubt < mostDoubt*c.terms[perAsked]) {
		return false
	}
	for _, delay := range []int{c.delay - delayDoubt, c.delay + delayDoubt} {
		if delay >= 0 && s.refine(c.delayed(min(mostDelay, delay)), 2).cost < c.cost+clearly {
			return false
		}
	}
	return true
}

// surface is 0 unless the surface's sensor moves as the walls' rate does.
func (s *stretch) surface() diurnal.Seconds {
	var rates, exchanges []float64
	for _, p := range s.points {
		if p.purge == 0 && !math.IsNaN(p.exchange) {
			rates, exchanges = append(rates, p.rate), append(exchanges, p.exchange)
		}
	}
	if len(rates) < leastPoints || !(stat.Correlation(rates, exchanges, nil) > 0.9) {
		return 0
	}
	_, slope := stat.LinearRegression(rates, exchanges, nil, false)
	return diurnal.Seconds(min(mostSurface, math.Round(slope)))
}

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

// point is how fast the temperature moved at one moment.
type point struct {
	at                            int // in asked
	rate, warmth, purge, exchange float64
}

// roomF is the reference for warmth. It need only be rough.
const roomF = 74

// stretchSince prepares the trace from a scan onward. It leaves out moments with the door open, and moments that follow
// an unknown set point or a stop of the heat.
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
		s.asked = append(s.asked, asked)
		knownFor++
		if math.IsNaN(asked) {
			knownFor = 0
		}
		if knownFor < mostDelay+len(spread) || i <= first || (i-first)%2 == 0 {
			continue
		}
		a, b, c := &means[i-2], &means[i-1], &means[i]
		if a.door+b.door+c.door == 0 {
			s.points = append(s.points, point{at: len(s.asked) - 1, rate: (c.tempF - a.tempF) / (2 * stride * period),
				warmth: b.tempF - roomF, purge: (a.purge + 2*b.purge + c.purge) / 4, exchange: b.surface - b.tempF})
		}
	}
	return s
}

const (
	leastPoints = 8
	// A good fit leaves at most mostMisfit of the movement unexplained, and knows the lag to within mostLagError.
	mostMisfit, mostLagError = 0.2, 0.06
	// Its misfit is also under roughest, however fast the temperature moves. This rejects the swings of on/off control,
	// which, with the loop's reaction to them, would look like a long dead time.
	roughest = 2 * noise
	// Its cost also rises by at least clearlyWorse if the dead time is shifted by delayShift means.
	delayShift, clearlyWorse = 4, 16
)

// fitSince finds the response that explains the trace from a scan onward. The fit is good only if it explains the trace
// well and no other response would. That keeps the loop from learning from a fault or a quiet hour.
func (l *Loop) fitSince(scan int) (r diurnal.Response, good bool) {
	s := l.stretchSince(scan)
	if len(s.points) < leastPoints {
		return r, false
	}
	c := s.search(l.study.last)
	l.study.last = c
	if !s.settles(c) {
		return r, false
	}
	r = diurnal.Response{LagS: diurnal.Seconds(math.Round(1 / c.terms[perAsked])),
		DeadTimeS: diurnal.Seconds(float64(c.delay)*stride*period + spreadDelay),
		OffsetF:   diurnal.Fahrenheit(math.Round(100*c.offset()) / 100), SurfaceS: s.surface()}
	return r, possible(r) && r.Found()
}

// search finds the best curve. The cost has many local minima, so it starts from several: the last curve, and curves in
// which the heater and chiller reach full power never, seldom and mostly.
func (s *stretch) search(last curve) curve {
	coldest, hottest := 0.0, 0.0
	for _, p := range s.points {
		coldest, hottest = min(coldest, p.rate), max(hottest, p.rate)
	}
	best := s.refine(unlimited(last.delay), 3)
	try := func(c curve, rounds int) {
		c = s.refine(c, rounds)
		if c.cost < best.cost {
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
	if !(c.misfit < min(roughest, mostMisfit*math.Sqrt(moved)) && c.stdErr < mostLagError*c.terms[perAsked]) {
		return false
	}
	for _, delay := range []int{c.delay - delayShift, c.delay + delayShift} {
		if delay >= 0 && s.refine(c.delayed(min(mostDelay, delay)), 2).cost < c.cost+clearlyWorse {
			return false
		}
	}
	return true
}

// surface is the surface's excess temperature per unit of the enclosure's rate. It is 0 unless the two are correlated.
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

package control

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// These index the terms of a curve. Within the heater's and the chiller's power, the temperature moves at
//
//	perAsked × asked + unasked
//
// Beyond that power it moves at fullHeat or fullCold, plus perWarmth × warmth for the heat lost to the room. A purge has
// its own terms, so that its effect is not attributed to the others.
const (
	perAsked = iota
	unasked
	fullHeat
	fullCold
	perWarmth
	purged
	purgedPerWarmth
	termCount
)

type terms = [termCount]float64

// curve is one model of how the temperature's rate, in °F a second, follows from what was asked.
type curve struct {
	delay int // in means of the trace
	terms terms
	// cost is the misfit in units of the noise, as a χ². misfit is the error of a typical point. stdErr is the standard
	// error of perAsked.
	cost, misfit, stdErr float64
}

const (
	// noise is the noise in a point's rate. A miss larger than stray costs less than its square.
	noise, stray = 4e-4, 2 * noise
	// atRest stands for what was asked before the daemon began: whatever kept the temperature constant.
	atRest = 1e9
)

// usual is a prior: the size that each term may reach without evidence from the points.
var usual = terms{perAsked: 1, unasked: 0.1, fullHeat: 1, fullCold: 1, perWarmth: 1e-4, purged: 1e-3, purgedPerWarmth: 5e-4}

func unlimited(delay int) curve {
	return curve{delay: delay, terms: terms{perAsked: 1.0 / typicalLag, fullHeat: 1, fullCold: -1}}
}

func (c curve) offset() float64 { return -c.terms[unasked] / c.terms[perAsked] }

func (c curve) delayed(delay int) curve {
	c.delay = delay
	return c
}

func (c curve) limited(cold, heat, steeper float64) curve {
	t := &c.terms
	t[perAsked], t[unasked] = steeper*t[perAsked], steeper*t[unasked]
	t[fullHeat], t[fullCold], t[perWarmth] = max(heat, 4*noise), min(cold, -4*noise), 0
	return c
}

// spread weights the means of what was asked, newest first, in a point's rate. It is needed because the rate is measured
// across three means, and a heat exchanger responds gradually. It adds spreadDelay seconds to the dead time.
var spread = [...]float64{0.06, 0.24, 0.29, 0.2, 0.13, 0.08}

const spreadDelay = 20

// explain gives what each term is multiplied by at a point, and by how much the sum misses the point's rate.
func (s *stretch) explain(c *curve, p *point) (by terms, miss float64) {
	t := &c.terms
	by[purged], by[purgedPerWarmth] = p.purge, p.purge*p.warmth
	for i, share := range spread {
		asked := s.asked[p.at-c.delay-i]
		switch rate := t[perAsked]*asked + t[unasked] - t[perWarmth]*p.warmth; {
		case asked == atRest:
		case rate > t[fullHeat]:
			by[fullHeat], by[perWarmth] = by[fullHeat]+share, by[perWarmth]+share*p.warmth
		case rate < t[fullCold]:
			by[fullCold], by[perWarmth] = by[fullCold]+share, by[perWarmth]+share*p.warmth
		default:
			by[perAsked], by[unasked] = by[perAsked]+share*asked, by[unasked]+share
		}
	}
	miss = p.rate
	for i := range by {
		miss -= by[i] * t[i]
	}
	return by, miss
}

// refine makes some rounds of Gauss-Newton, and returns the best curve that it met.
func (s *stretch) refine(c curve, rounds int) curve {
	best := curve{cost: math.Inf(1), misfit: math.Inf(1)}
	for range rounds + 1 {
		sums := s.judge(&c)
		step, variance, ok := sums.solve()
		if !ok {
			break
		}
		c.stdErr = math.Sqrt(variance) * max(1, c.misfit/noise)
		if c.cost < best.cost {
			best = c
		}
		for i := range step {
			c.terms[i] += step[i]
		}
	}
	return best
}

// limitCost is how much cost a power limit must save before the fit accepts it.
const limitCost = 6

// judge works out a curve's cost, with Huber's weights, and the equations for a better one.
func (s *stretch) judge(c *curve) (sums normal) {
	var sum, hot, cold float64
	for i := range s.points {
		by, miss := s.explain(c, &s.points[i])
		near, weight := math.Abs(miss), 1/(noise*noise)
		if near > stray {
			near, weight = stray, weight*stray/near
		}
		sum += near * (2*math.Abs(miss) - near)
		hot, cold = hot+by[fullHeat], cold+by[fullCold]
		sums.add(&by, miss, weight)
	}
	c.cost = sum/(noise*noise) + limitCost*(min(1, hot)+min(1, cold))
	c.misfit = math.Sqrt(sum / float64(len(s.points)))
	for i, size := range usual { // each prior counts as one more point
		var by terms
		by[i] = 1
		miss, weight := -c.terms[i], 1/(size*size)
		if i == fullHeat || i == fullCold { // a limit that no point reaches stays where it is
			miss = 0
		}
		c.cost += weight * miss * miss
		sums.add(&by, miss, weight)
	}
	return sums
}

// normal is the normal equations of a weighted least squares.
type normal struct {
	matrix [termCount * termCount]float64
	vector terms
}

func (n *normal) add(by *terms, miss, weight float64) {
	for i, a := range by {
		if a == 0 {
			continue
		}
		n.vector[i] += weight * a * miss
		for j := i; j < termCount; j++ {
			n.matrix[i*termCount+j] += weight * a * by[j]
		}
	}
}

// solve gives the change of each term, and the variance of perAsked.
func (n *normal) solve() (step terms, variance float64, ok bool) {
	var factors mat.Cholesky
	if !factors.Factorize(mat.NewSymDense(termCount, n.matrix[:])) {
		return step, 0, false
	}
	unit := terms{perAsked: 1}
	for _, v := range []*terms{&n.vector, &unit} {
		vector := mat.NewVecDense(termCount, v[:])
		if factors.SolveVecTo(vector, vector) != nil {
			return step, 0, false
		}
	}
	return n.vector, unit[perAsked], true
}

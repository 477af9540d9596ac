package series

import "math"

// Regression is a running least-squares fit of a straight line.
type Regression struct{ N, x, y, xx, xy, yy float64 }

// Add takes one more point.
func (r *Regression) Add(x, y float64) {
	r.N, r.x, r.y, r.xx, r.xy, r.yy = r.N+1, r.x+x, r.y+y, r.xx+x*x, r.xy+x*y, r.yy+y*y
}

// Line is the fit so far.
func (r *Regression) Line() (slope, intercept float64) {
	slope = (r.N*r.xy - r.x*r.y) / (r.N*r.xx - r.x*r.x)
	return slope, (r.y - slope*r.x) / r.N
}

// SlopeError is the standard error of the slope.
func (r *Regression) SlopeError() float64 {
	slope, intercept := r.Line()
	residual := max(0, r.yy-intercept*r.y-slope*r.xy) / (r.N - 2)
	return math.Sqrt(residual / (r.xx - r.x*r.x/r.N))
}

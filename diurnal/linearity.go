package diurnal

import (
	"fmt"
	"math"
	"slices"
)

// LinearityShares are the points of a linearity check, as shares of the range (40 CFR 86.121-90).
func LinearityShares() []float64 { return []float64{0.15, 0.30, 0.45, 0.60, 0.75, 0.90} }

// A gas this near its nominal share of the range counts as that point.
const shareTolerance = 0.05

// Line is the least-squares fit of one FID range: reading = Slope × gas + Intercept.
type Line struct {
	Range     int         `json:"range"`
	FullScale PPMC        `json:"full_scale_ppmc"`
	Slope     float64     `json:"slope"`
	Intercept PPMC        `json:"intercept_ppmc"`
	Points    []LinePoint `json:"points"`
}

// LinePoint is one gas of a linearity check.
type LinePoint struct {
	Gas      PPMC    `json:"gas_ppmc"`
	Reading  PPMC    `json:"reading_ppmc"`
	ErrorPct float64 `json:"error_pct"` // from the line, in percent of the line's value
}

// fitLines gathers the journal's points by range, and fits a line to each range that has enough.
func (e *evaluation) fitLines() {
	for _, ev := range e.record.Events {
		if ev.Kind != EventPoint || ev.Gas == nil {
			continue
		}
		i := slices.IndexFunc(e.lines, func(l Line) bool { return l.Range == ev.Gas.Range })
		if i < 0 {
			i, e.lines = len(e.lines), append(e.lines, Line{Range: ev.Gas.Range, FullScale: ev.Gas.FullScale})
		}
		e.lines[i].Points = append(e.lines[i].Points, LinePoint{Gas: PPMC(ev.Value), Reading: ev.Gas.Span})
	}
	for _, line := range e.lines {
		if line.fit() {
			e.fitted, e.Ranges = append(e.fitted, line), append(e.Ranges, line.Range)
		}
	}
}

func checkLinearityPoints(f *figures, l limit) ruling {
	if f.state == Running {
		return notChecked(notReached)
	}
	fewest := math.Inf(1)
	for _, line := range f.lines {
		fewest = min(fewest, float64(line.covered()))
	}
	return judged(fewest, fewest >= l.Value, "a range lacks a gas near 15, 30, 45, 60, 75 or 90 % of it")
}

func checkLinearityError(f *figures, l limit) ruling {
	const advice = "check the gas divider, then the FID's fuel and air flows"
	worst, failure := math.NaN(), ""
	for _, line := range f.fitted {
		for _, p := range line.Points {
			if !(math.Abs(p.ErrorPct) <= math.Abs(worst)) {
				worst = p.ErrorPct
				failure = fmt.Sprintf("range %d is off its line by %.2f %% at %g ppmC; %s",
					line.Range, p.ErrorPct, p.Gas, advice)
			}
		}
	}
	return l.bounds(worst, failure)
}

// covered counts the shares of the range that have a gas near them.
func (l *Line) covered() int {
	n := 0
	for _, share := range LinearityShares() {
		near := func(p LinePoint) bool { return math.Abs(float64(p.Gas/l.FullScale)-share) <= shareTolerance }
		if slices.ContainsFunc(l.Points, near) {
			n++
		}
	}
	return n
}

func (l *Line) fit() bool {
	var r regression
	for _, p := range l.Points {
		r.add(float64(p.Gas), float64(p.Reading))
	}
	slope, intercept := r.line()
	if r.n < 3 || !finite(slope) {
		return false
	}
	l.Slope, l.Intercept = slope, PPMC(intercept)
	for i, p := range l.Points {
		want := slope*float64(p.Gas) + intercept
		l.Points[i].ErrorPct = 100 // an FID that does not respond has no line to lie on
		if want > 0 && slope > 0.5 {
			l.Points[i].ErrorPct = 100 * (float64(p.Reading) - want) / want
		}
	}
	return true
}

// regression is a running least-squares fit of a straight line.
type regression struct{ n, x, y, xx, xy, yy float64 }

func (r *regression) add(x, y float64) {
	r.n, r.x, r.y, r.xx, r.xy, r.yy = r.n+1, r.x+x, r.y+y, r.xx+x*x, r.xy+x*y, r.yy+y*y
}

func (r *regression) line() (slope, intercept float64) {
	slope = (r.n*r.xy - r.x*r.y) / (r.n*r.xx - r.x*r.x)
	return slope, (r.y - slope*r.x) / r.n
}

// slopeError is the standard error of the slope.
func (r *regression) slopeError() float64 {
	slope, intercept := r.line()
	residual := max(0, r.yy-intercept*r.y-slope*r.xy) / (r.n - 2)
	return math.Sqrt(residual / (r.xx - r.x*r.x/r.n))
}

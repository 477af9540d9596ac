package finding

import (
	"math"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// step is a quick change in the concentration.
type step struct{ from, to, before, size float64 }

// stepTime is the time in which a change must happen to be a step. An open door takes half the vapor in less.
const stepTime = 150

// findSteps returns the falls that stand clear of the noise, and the rises that are three times as fast as the trace on
// either side. A rise is no sign of a fault, since a tank's cap may let go at once.
func (m *evidence) findSteps() (steps []step) {
	s := m.Held.Smooth()
	lag := max(1, s.Index(s[0].At+stepTime-1))
	if lag >= len(s) {
		return nil
	}
	floor := max(m.number(rule.ClearOfNoise)*m.Held.Noise(lag), 2.5*m.FID.Between(m.From, m.To).Resolution(), m.number(rule.LeastStep))
	leastShare := m.number(rule.SuddenFall) / 100
	change := func(i int) float64 {
		if i < 0 || i+lag >= len(s) {
			return 0
		}
		return s[i+lag].Value - s[i].Value
	}
	for i := range len(s) - lag {
		a, b, size := s[i], s[i+lag], change(i)
		least := max(floor, leastShare*(a.Value-s[0].Value))
		falls := size < -least && size < -least-m.explainedFall(a.At, b.At, a.Value)
		rises := size > least+3*max(0, change(i-lag), change(i+lag))
		if !falls && !rises {
			continue
		}
		nearby := max(m.Held.Between(a.At-hour, a.At).Noise(lag), m.Held.Between(b.At, b.At+hour).Noise(lag))
		if math.Abs(size) < m.number(rule.ClearOfNoise)*nearby { // the noise grows with the FID's range
			continue
		}
		if n := len(steps) - 1; n >= 0 && steps[n].to >= a.At && (steps[n].size < 0) == falls {
			steps[n].to, steps[n].size = b.At, b.Value-steps[n].before
		} else {
			steps = append(steps, step{a.At, b.At, a.Value, size})
		}
	}
	return steps
}

// explainedFall is what the zeros and spans between two times took off a reading. If the FID changed its range, it also
// has a day's drift of the higher range. The range may be recorded some minutes after it changed.
func (t *test) explainedFall(from, to, ppmC float64) (fall float64) {
	rows := t.run.Between(unit.Seconds(from), unit.Seconds(to+5*minute))
	ranges := series.Values(rows, input.OnRange.Of)
	changed, fullScale := ranges.Spread() > 0, 0.0
	for _, m := range t.masses.Adjustments {
		if at := float64(m.At); at >= from && at <= to {
			fall += max(0, m.Zero+m.Span*ppmC)
		}
		if changed && slices.ContainsFunc(ranges, func(p series.Point) bool { return int(p.Value) == m.Gas.Range }) {
			fullScale = max(fullScale, float64(m.Gas.FullScale))
		}
	}
	return fall + t.number(rule.OrdinaryDrift)/100*fullScale
}

package tp902

import (
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
)

// A gas this near its nominal share of the range counts as that point.
const shareTolerance = 0.05

func checkLinearityPoints(t *test, l limit) ruling {
	if t.State == input.Running {
		return notChecked(notReached)
	}
	fewest := math.Inf(1)
	for _, line := range t.Lines {
		fewest = min(fewest, float64(covered(&line)))
	}
	return judged(fewest, fewest >= l.Value, "a range lacks a gas near 15, 30, 45, 60, 75 or 90 % of it")
}

func checkLinearityError(t *test, l limit) ruling {
	const advice = "check the gas divider, then the FID's fuel and air flows"
	worst, failure := math.NaN(), ""
	for _, line := range t.Fitted {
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
func covered(l *mass.Line) int {
	n := 0
	for _, share := range mass.LinearityShares() {
		near := func(p mass.LinePoint) bool { return math.Abs(float64(p.Gas/l.FullScale)-share) <= shareTolerance }
		if slices.ContainsFunc(l.Points, near) {
			n++
		}
	}
	return n
}

package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

// purgeLeaves is the share of a large rise that a sound purge may leave, beside the rule's own allowance.
const purgeLeaves = 0.1

// checkPurgeResidue is TP-902 6.3 and 6.4: each purge takes the enclosure back to its background.
func checkPurgeResidue(t *test, l limit) ruling {
	worst := notChecked(notReached)
	for _, phase := range []input.Phase{input.PhaseCooling, input.PhasePurge} {
		found := t.purged(phase, l)
		if found.value != nil && !t.purgeUnderWay(phase) && (worst.value == nil || *found.value > *worst.value) {
			worst = found
		}
	}
	return worst
}

// purged judges the purge that opens a phase. The background is the test's initial reading if it has a hot soak, and
// otherwise what the first purge reached.
func (t *test) purged(phase input.Phase, l limit) ruling {
	rows, first, background := t.Phase(phase), t.Analysis(input.HotSoakInitial), t.lowest(input.PhaseCooling)
	if len(rows) == 0 || (first == nil && phase == input.PhaseCooling) {
		return notChecked(notReached)
	}
	if first != nil {
		background = float64(first.HC)
	}
	reached, before := t.lowest(phase), t.lastBefore(rows[0].At)
	left := max(0, reached-background-purgeLeaves*max(0, unit.OrElse(before-background, 0)))
	const failure = "the purge that began %s took the enclosure only to %.1f ppmC, and its background is %.1f; " +
		"check the purge fan, its dampers, and the air that it draws"
	return l.bounds(left, fmt.Sprintf(failure, t.When(rows[0].At), reached, background))
}

func (t *test) purgeUnderWay(phase input.Phase) bool {
	began := t.Phase(phase)[0].At
	if e := t.Last(input.EventRepeat, ""); e != nil && input.Phase(e.Entry) == phase {
		began = max(began, e.At+unit.Seconds(e.Value))
	}
	return t.State == input.Running && t.Latest-began < t.Rules.Seconds(rule.SoakWaiver)
}

// lowest is the least concentration of a phase, or NaN.
func (t *test) lowest(phase input.Phase) float64 {
	least, rows := math.NaN(), t.Phase(phase)
	for i := range rows {
		if v := float64(input.HC.Of(&rows[i])); !math.IsNaN(v) && !(v >= least) {
			least = v
		}
	}
	return least
}

// lastBefore is the last concentration up to a moment, or NaN.
func (t *test) lastBefore(at unit.Seconds) float64 {
	rows := t.Between(0, at)
	for i := len(rows) - 1; i >= 0; i-- {
		if v := input.HC.Of(&rows[i]); v.Good() {
			return float64(v)
		}
	}
	return math.NaN()
}

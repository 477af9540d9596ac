package diurnal

import (
	"fmt"
	"math"
)

// purgeLeaves is the share of a large rise that a sound purge may leave, beside the rule's own allowance.
const purgeLeaves = 0.1

// checkPurgeResidue is TP-902 6.3 and 6.4: each purge takes the enclosure back to its background.
func checkPurgeResidue(f *figures, l limit) ruling {
	worst := notChecked(notReached)
	for _, phase := range []Phase{PhaseCooling, PhasePurge} {
		found := f.purged(phase, l)
		if found.value != nil && !f.purgeUnderWay(phase) && (worst.value == nil || *found.value > *worst.value) {
			worst = found
		}
	}
	return worst
}

// purged judges the purge that opens a phase. The background is the test's first reading if it has a hot soak, and
// otherwise what the first purge reached.
func (f *figures) purged(phase Phase, l limit) ruling {
	rows, first, background := f.phase(phase), f.analysis(HotSoakInitial), f.lowest(PhaseCooling)
	if len(rows) == 0 || (first == nil && phase == PhaseCooling) {
		return notChecked(notReached)
	}
	if first != nil {
		background = float64(first.HC)
	}
	reached, before := f.lowest(phase), f.lastBefore(rows[0].At)
	left := max(0, reached-background-purgeLeaves*max(0, orElse(before-background, 0)))
	const words = "the purge that began %s took the enclosure only to %.1f ppmC, and its background is %.1f; " +
		"check the purge fan, its dampers, and the air that it draws"
	return l.bounds(left, fmt.Sprintf(words, f.when(rows[0].At), reached, background))
}

func (f *figures) purgeUnderWay(phase Phase) bool {
	began := f.phase(phase)[0].At
	if e := f.record.Last(EventRepeat, ""); e != nil && Phase(e.Entry) == phase {
		began = max(began, e.At+Seconds(e.Value))
	}
	return f.state == Running && f.record.Latest()-began < f.rules.Seconds(SoakWaiver)
}

// lowest is the least concentration of a phase, or NaN.
func (f *figures) lowest(phase Phase) float64 {
	least, rows := math.NaN(), f.phase(phase)
	for i := range rows {
		if v := float64(f.hc(&rows[i])); !math.IsNaN(v) && !(v >= least) {
			least = v
		}
	}
	return least
}

// lastBefore is the last concentration up to a moment, or NaN.
func (f *figures) lastBefore(at Seconds) float64 {
	rows := f.between(0, at)
	for i := len(rows) - 1; i >= 0; i-- {
		if v := f.hc(&rows[i]); v.Good() {
			return float64(v)
		}
	}
	return math.NaN()
}

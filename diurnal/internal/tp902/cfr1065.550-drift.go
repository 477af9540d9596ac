package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

// checkDrift is 40 CFR 1065.550 (b): the corrected mass must be within a share of the mass or of the standard, whichever
// is greater. Failing that, one that is below the standard by twice the difference may stand.
func checkDrift(t *test, l limit) ruling {
	standard, worst := 0.0, notChecked(notReached)
	if limit := t.Threshold(t.Run); limit != nil {
		standard = float64(*limit) / t.EthanolFactor
	}
	for i := range t.Measured {
		m := &t.Measured[i]
		if !m.Whole() {
			continue
		}
		grams, drift := float64(m.Mass()), m.DriftG
		pct := 100 * drift / max(math.Abs(grams), standard, t.Rules.Value(rule.DoubtLeast)*100/l.Value)
		const failure = "corrected for the FID's drift, the mass (%s) would be %.3f g, not %.3f g; check the FID's stability, " +
			"its zero air and its span gas"
		clearlyPasses := !m.IsHotSoak() && !t.HotSoakCounts && grams+drift < standard-2*math.Abs(drift)
		found := judged(pct, !unit.Exceeds(math.Abs(pct), l.Value) || clearlyPasses, fmt.Sprintf(failure, m.Name, grams+drift, grams))
		found.open = t.State == input.Running && m.Last.After == nil
		if worst.value == nil || (worst.status == Passed && (found.status == Failed || math.Abs(pct) > math.Abs(*worst.value))) {
			worst = found
		}
	}
	return worst
}

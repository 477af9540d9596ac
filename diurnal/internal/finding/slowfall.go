package finding

import (
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal/internal/rule"
)

// slowFall is a concentration that ends well under its peak. A leak does that, and so does a canister that takes vapor
// back. A system check after the test tells the two apart.
func slowFall(m *evidence) Sign {
	const block = 20 * minute
	if slices.ContainsFunc(m.steps, func(s step) bool { return s.size < 0 }) || m.To-m.From < 3*block {
		return Sign{}
	}
	peak, peakAt := math.Inf(-1), m.From
	for from := m.From; from+block < m.To; from += block {
		rows := m.Held.Between(from, from+block)
		middle := rows[max(0, len(rows)/2-2):min(len(rows), len(rows)/2+3)]
		if level := middle.Level(); level > peak {
			peak, peakAt = level, from+block/2
		}
	}
	base, end := m.Held[0].Value, m.Held.Between(m.To-block, m.To)
	since := m.Held.Between(peakAt, m.To).Area(base)
	wander := m.number(rule.ClearOfNoise)*m.Held.Noise(len(end)+1) + m.FID.Between(m.From, m.To).Resolution()
	drop := peak - end.Level()
	perDay := (drop - wander - m.explainedFall(peakAt, m.To, peak)) / since * day
	if !(perDay > m.number(rule.RetentionLoss)/100 && since > 0) {
		return Sign{}
	}
	const detail = "the concentration fell slowly by %.2f ppmC from %s, as it would with a leak of %.0f %% a day or a " +
		"canister that takes vapor back; check the door seal, the dampers, the bag and the sample line"
	return Sign{ID: rule.Leak, OnlyHides: true, RuledOut: m.Proven, Grams: perDay * m.Held.Area(base) / day * m.PerPPMC,
		Detail: fmt.Sprintf(detail, drop, m.When(peakAt), 100*perDay)}
}

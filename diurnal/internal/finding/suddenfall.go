package finding

import (
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal/internal/rule"
)

// suddenFall is vapor that left at once, or room air that began to dilute the sample. No system check can rule it out.
func suddenFall(m *evidence) Sign {
	sign, worst := Sign{ID: rule.TraceFall, OnlyHides: true}, 0.0
	rises := slices.DeleteFunc(slices.Clone(m.steps), func(s step) bool { return s.size < 0 })
	if 2*len(rises) > len(m.steps) { // the unit vents in bursts, so a rise says nothing of a fall
		rises = nil
	}
	for _, fall := range m.steps {
		if fall.size > 0 {
			continue
		}
		grams := m.lostIn(fall)
		i := slices.IndexFunc(rises, func(rise step) bool { return m.undoes(fall, rise) })
		if i >= 0 { // meanwhile, a fixed volume's outlet was weighed wrongly
			size := max(-fall.size, rises[i].size)
			grams = size * m.washedIn(min(fall.from, rises[i].from), max(fall.to, rises[i].to)) * m.PerPPMC
			rises, sign.OnlyHides = slices.Delete(rises, i, i+1), sign.OnlyHides && grams == 0
		} else if fall.from < m.From+nearReading { // the initial reading may have been of span gas
			sign.OnlyHides = sign.OnlyHides && !m.FromLog
		}
		sign.Grams += grams
		if grams > worst {
			const detail = "the concentration fell from %.4g to %.4g ppmC %s; look for room air in the sample line, a door " +
				"or damper that opened, or an FID that moved"
			worst, sign.Detail = grams, fmt.Sprintf(detail, fall.before, fall.before+fall.size, m.When(fall.from))+m.logAdvice()
		}
	}
	return sign
}

// undoes reports whether a fall and a rise are the two ends of one passing error. One that is a share of the reading
// ends with a larger step than it began with.
func (m *evidence) undoes(fall, rise step) bool {
	first, second := fall, rise
	if rise.from < fall.from {
		first, second = rise, fall
	}
	growth := max(1, second.before/max(first.before+first.size, m.number(rule.LeastStep)))
	if first == fall { // room air hides a share of the vapor alone, and that grows faster than the reading
		growth *= growth
	}
	ratio := math.Abs(second.size / first.size)
	return ratio > 0.7 && ratio < 1.4*growth
}

// lostIn takes the worse of the two causes. Room air in the sample goes on hiding its share of all that follows, and
// with most of the sample gone, what is left says nothing of the equipment.
func (m *evidence) lostIn(fall step) float64 {
	fall.size -= max(0, m.Held.Between(fall.from-nearReading, fall.from).Slope()) * (fall.to - fall.from) // the rise that it hid
	lost := -fall.size * m.PerPPMC
	share := -fall.size / max(fall.before-m.Held[0].Value, -fall.size)
	switch {
	case fall.before-m.Held[0].Value < -fall.size/2: // it held no vapor to lose
		return lost
	case share > 0.5:
		return max(lost, m.scale(), m.LimitG)
	}
	return max(lost, share/(1-share)*m.scale())
}

func (m *evidence) logAdvice() string {
	if !m.FromLog {
		return ""
	}
	return ". If the FID was on zero or span gas, name the column that says so with --column calibrating=NAME; " +
		"if the enclosure was open or being purged, give the test's own ends with --from and --to"
}

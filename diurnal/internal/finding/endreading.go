package finding

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
)

// nearReading is the time on either side of a reading that it is compared with.
const nearReading = 15 * minute

// endReading is a reading that may not be of the enclosure's air.
func endReading(m *evidence) Sign {
	if m.FromLog {
		return m.stepAtAnEnd()
	}
	sign := m.oddOneOut(m.From, m.FID.Between(m.From+1, m.From+nearReading), math.NaN())
	if m.Whole {
		sign = worse(sign, m.oddOneOut(m.To, nil, m.AfterFinal))
	}
	return sign
}

// oddOneOut looks for a reading that does not lie between the air before it and the air after it. The air after it is
// the first of some later rows, or else a level.
func (m *evidence) oddOneOut(at float64, later series.Series, after float64) Sign {
	earlier, reading := m.FID.Between(at-nearReading, at), m.FID.Between(at, at+1)
	if len(later) > 0 {
		after = later[:min(3, len(later))].Level()
	}
	before := earlier[max(0, len(earlier)-3):].Level()
	if len(reading) == 0 || math.IsNaN(before+after) {
		return Sign{}
	}
	value := reading[0].Value
	outside := max(value-max(before, after), min(before, after)-value) - m.number(rule.ClearOfNoise)/2*earlier.Noise(1)
	const detail = "the reading of %.4g ppmC %s does not lie between the %.4g before it and the %.4g after it; check the " +
		"sample line, the gas valves and the FID's stability"
	return Sign{ID: rule.EndReadings, Grams: outside * m.PerPPMC, Detail: fmt.Sprintf(detail, value, m.When(at), before, after)}
}

// stepAtAnEnd is for a log: one that begins on zero gas, or ends on span gas, has a step up there.
func (m *evidence) stepAtAnEnd() (sign Sign) {
	if m.FID.Resolution() == 0 { // it holds only its readings, and no trace
		return sign
	}
	quarter := (m.To - m.From) / 4 // in the last one the tank cools, and vents nothing
	for _, s := range m.steps {
		levelBefore := 3*math.Abs(m.Held.Between(m.From, s.from).Slope()) < m.Held.Between(s.to, s.to+hour).Slope()
		early := s.from < m.From+min(nearReading, quarter) || (s.from < m.From+quarter && levelBefore)
		if s.size > 0 && (early || s.to > m.To-quarter) {
			const detail = "the concentration jumps from %.4g to %.4g ppmC %s, so a reading may not be of the enclosure's air"
			sign = worse(sign, Sign{ID: rule.EndReadings, Grams: s.size * m.PerPPMC,
				Detail: fmt.Sprintf(detail, s.before, s.before+s.size, m.When(s.from)) + m.logAdvice()})
		}
	}
	return sign
}

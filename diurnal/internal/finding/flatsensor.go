package finding

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
)

// flatSensor is a sensor that gave exactly one value when it could not have. A coarse sensor in steady air is sound.
func flatSensor(m *evidence) (sign Sign) {
	detail := func(name string, flat series.Series) string {
		const format = "%s gave exactly %.6g for %.0f minutes from %s, so it may not have been measuring; check it and its module"
		return fmt.Sprintf(format, name, flat[0].Value, (flat.Last().At-flat[0].At)/minute, m.When(flat[0].At))
	}
	for _, guard := range []struct {
		name   string
		values series.Series
		// perF is the least that it moves for each °F that the air does. A gauge moves as the air pushes on the bag.
		perF float64
	}{
		{"the first wall sensor", m.Wall1, 1}, {"the second wall sensor", m.Wall2, 1}, {"the surface sensor", m.Surface, 1},
		{"the pressure sensor", m.Pressure, 0.001},
	} {
		for _, flat := range guard.values.Flats(m.FlatTime) {
			inMass := flat.Between(m.From, m.To)
			if len(inMass) == 0 || inMass.Last().At-inMass[0].At < m.FlatTime {
				continue
			}
			const lagF = 5 // what a sound sensor may be behind the air
			due := guard.perF * (m.Walls.Between(inMass[0].At, inMass.Last().At).Spread() - lagF)
			step := guard.values.Resolution()
			ignoredTheAir := due > 3*step && (step > 0 || guard.perF == 1) // a gauge that never moves may just be coarse
			if ignoredTheAir || noisyBefore(guard.values, flat) {          // a limit of the regulation went unwatched
				sign = worse(sign, Sign{ID: rule.StuckSensor, Voids: true, Detail: detail(guard.name, flat)})
			}
		}
	}
	for _, flat := range m.Barometer.Between(0, m.To+1).Flats(float64(m.run.Rules.Seconds(rule.FlatBarometer))) {
		if noisyBefore(m.Barometer, flat) && flat[0].At < m.barometerNeededAt() && flat.Last().At >= m.SealedAt {
			const dayOfWeather = 0.012 // as a share of the pressure
			sign = worse(sign, Sign{ID: rule.StuckSensor, Grams: dayOfWeather * m.scale(), Remark: true, Detail: detail("the barometer", flat)})
		}
	}
	for _, flat := range m.FID.Between(m.From, m.To+1).Flats(m.FlatTime) {
		sign = worse(sign, Sign{ID: rule.StuckSensor, Grams: m.missedWhile(flat) * m.PerPPMC, OnlyHides: true,
			Detail: detail("the FID", flat) + ", and whether it was at the top of its range"})
	}
	return sign
}

// noisyBefore reports whether a sensor's noise, in the hour before, was too large for it to stand still by chance.
func noisyBefore(values, flat series.Series) bool {
	before := values.Between(flat[0].At-hour, flat[0].At)
	return before.Resolution() > 0 && before.Noise(1) >= before.Resolution()
}

// missedWhile is the ppmC that a flat FID may have missed: in the outlet stream, or in a log's final reading. A run's own
// final reading follows a zero and span, which a frozen FID does not pass.
func (m *evidence) missedWhile(flat series.Series) float64 {
	from, to := flat[0].At, flat.Last().At
	before := m.FID.Between(from-max(m.FlatTime, (to-from)/4), from)
	missed := math.Abs(before.Slope()) * (to - from)
	stoppedDead := before.Resolution() > 0 && math.Abs(m.FID.Between(from-m.FlatTime, from).Slope())*m.FlatTime > 3*before.Resolution()
	switch {
	case m.FromLog && to >= m.To && from < m.From+(m.To-m.From)/5: // it shows next to nothing of the test
		return max(m.scale(), m.LimitG) / m.PerPPMC
	case !noisyBefore(m.FID, flat) && !stoppedDead:
		return 0
	case m.FromLog && to >= m.To:
		return missed
	}
	return missed * m.washedIn(from, to)
}

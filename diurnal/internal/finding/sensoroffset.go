package finding

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/rule"
)

// sensorOffset is a sensor that disagrees with the weather, with the air, with the bag, or with the cell's last test.
func sensorOffset(m *evidence) Sign {
	return worse(worse(m.barometerStepped(), m.wallShifted()), worse(m.surfaceTooWarm(), m.gaugeAgainstBag()))
}

// barometerNeededAt is the last time at which the mass takes the pressure. A variable volume keeps that of its sealing.
func (m *evidence) barometerNeededAt() float64 {
	if m.Fixed {
		return m.To
	}
	return m.SealedAt
}

// barometerStepped adds up the steps that no weather makes.
func (m *evidence) barometerStepped() (sign Sign) {
	const storm = 0.1 / hour // inHg a second
	rows, moved := m.Barometer.Between(0, m.barometerNeededAt()+1), 0.0
	var movedAt float64
	for i := 1; i < len(rows); i++ {
		step := rows[i].Value - rows[i-1].Value
		if math.Abs(step) > m.run.Accuracy.PressureInHg+storm*(rows[i].At-rows[i-1].At) {
			moved, movedAt = moved+step, rows[i].At
		}
		needed := i == len(rows)-1 || (rows[i].At <= m.From && rows[i+1].At > m.From)
		if grams := math.Abs(moved) / rows[i].Value * m.scale(); needed && grams > sign.Grams {
			const detail = "the barometer stepped by %+.2f inHg %s, as no weather does; compare it with another"
			sign = Sign{ID: rule.SensorOffset, Grams: grams, Detail: fmt.Sprintf(detail, moved, m.When(movedAt))}
		}
	}
	return sign
}

// wallShifted moves the mean of the two wall sensors by half of the shift, and the control moves the air to match.
func (m *evidence) wallShifted() Sign {
	const emissionPerF = 0.04
	if math.Abs(m.WallShift) <= m.number(rule.WallShift) {
		return Sign{}
	}
	const detail = "the two wall sensors differ by %+.1f °F more than in the cell's last test; check where they are, and " +
		"compare them with a reference"
	return Sign{ID: rule.SensorOffset, Grams: emissionPerF * math.Abs(m.WallShift) / 2 * m.scale(), Detail: fmt.Sprintf(detail, m.WallShift)}
}

// surfaceTooWarm takes the last hours of a day. Only a surface that is colder than the air can cool it then, so a sensor
// that reads warmer could hide one that is below its limit.
func (m *evidence) surfaceTooWarm() Sign {
	walls := m.Walls.Between(m.To-3*hour, m.To)
	if !m.Diurnal || !m.Whole || walls.Slope() >= 0 {
		return Sign{}
	}
	warmer := m.Surface.Between(m.To-3*hour, m.To).Level() - walls.Level()
	const detail = "the surface sensor read %.1f °F warmer than the air that it was cooling; check the sensor, and that it " +
		"is on the coldest part of the heat exchanger"
	return Sign{ID: rule.SensorOffset, Voids: warmer > m.number(rule.SurfaceAgreement), Detail: fmt.Sprintf(detail, warmer)}
}

// gaugeAgainstBag is a variable volume that stayed over half of the pressure limit, where a free bag holds next to
// none. Either the bag did not move, or the gauge is wrong and may hide a pressure over the limit. The system check
// after the test proves both the gauge and the seal.
func (m *evidence) gaugeAgainstBag() Sign {
	if m.Fixed || m.FromLog || m.Proven {
		return Sign{}
	}
	half := m.number(rule.Pressure) / 2
	lowAt := m.From
	for _, p := range m.Pressure.Between(m.From, m.To) {
		if math.Abs(p.Value) <= half {
			lowAt = p.At
		}
		if p.At-lowAt > m.FlatTime {
			const detail = "the pressure stayed beyond %g inH2O from %s, which a free bag does not allow; check that the " +
				"bag moves, and that the pressure sensor reads 0 with the door open"
			return Sign{ID: rule.SensorOffset, Voids: true, Detail: fmt.Sprintf(detail, half, m.When(lowAt))}
		}
	}
	return Sign{}
}

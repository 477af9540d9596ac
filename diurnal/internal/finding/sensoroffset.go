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

// barometerNeededAt is the last time at which the mass equation uses the barometer. A variable-volume enclosure uses
// only the pressure at sealing.
func (m *evidence) barometerNeededAt() float64 {
	if m.Fixed {
		return m.To
	}
	return m.SealedAt
}

// barometerStepped adds up the barometer's steps that are too fast to be weather. It converts that sum to grams at the
// start of the mass and at barometerNeededAt, and reports the larger.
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

// wallShifted looks for a change in the difference between the wall sensors since the cell's last test. If one sensor
// has shifted, their mean is wrong by half of the shift, and the control loop moves the air by that much.
func (m *evidence) wallShifted() Sign {
	const emissionPerF = 0.04 // the relative change in emissions for each °F
	if math.Abs(m.WallShift) <= m.number(rule.WallShift) {
		return Sign{}
	}
	const detail = "the two wall sensors differ by %+.1f °F more than in the cell's last test; check where they are, and " +
		"compare them with a reference"
	return Sign{ID: rule.SensorOffset, Grams: emissionPerF * math.Abs(m.WallShift) / 2 * m.scale(), Detail: fmt.Sprintf(detail, m.WallShift)}
}

// surfaceTooWarm looks at the last three hours of a day, when the air is cooling. The heat exchanger must then be colder
// than the air. A surface sensor that reads warmer is wrong, and could hide a surface that is below its limit.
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

// gaugeAgainstBag looks for a variable-volume enclosure whose pressure stayed over half of the limit. A free bag keeps
// the pressure near 0, so either the bag did not move, or the gauge is wrong and may hide a pressure over the limit.
// It is skipped if the system check after the test passed, because that check proves both the gauge and the seal.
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

package finding

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/rule"
)

// hunting counts the swings of the temperature about the profile. TP-902 5.1 asks for a smooth pattern, and gives no number.
// The temperature checks hold its limits, and the fuel barely follows a swing of minutes.
func hunting(m *evidence) Sign {
	const window = 4 * hour // a few cycles of the slowest loop, and only one or two of the profile's own turns
	if !m.Diurnal {
		return Sign{}
	}
	swingF := m.number(rule.HuntingSwing)
	var swings []float64
	lowest, highest, direction := math.Inf(1), math.Inf(-1), 0
	for _, p := range m.OffProfile.Between(m.From, m.To) {
		lowest, highest = min(lowest, p.Value), max(highest, p.Value)
		switch {
		case direction <= 0 && p.Value-lowest > swingF:
			swings, direction, highest = append(swings, p.At), 1, p.Value
		case direction >= 0 && highest-p.Value > swingF:
			swings, direction, lowest = append(swings, p.At), -1, p.Value
		}
	}
	most := int(m.number(rule.Hunting))
	for i := most; i < len(swings); i++ {
		if swings[i]-swings[i-most] <= window {
			const detail = "the walls swung by over %g °F more than %d times in four hours, from %s; lower control.gain, or " +
				"tune the controller"
			return Sign{ID: rule.Hunting, Remark: true, Detail: fmt.Sprintf(detail, swingF, most, m.When(swings[i-most]))}
		}
	}
	return Sign{}
}

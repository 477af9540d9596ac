package finding

import (
	"fmt"

	"sheddaq/diurnal/internal/rule"
)

// noEmission is a day in which the enclosure gained no more than its own walls give off. Any fuel system gives off
// more. A system check cannot show that the unit was inside.
func noEmission(m *evidence) Sign {
	const pastTheWarming = 8 * hour
	if !m.Diurnal || m.To-m.From < pastTheWarming || m.Grams >= m.number(rule.LeastEmission)*min(1, (m.To-m.From)/day) {
		return Sign{}
	}
	const detail = "the enclosure gained only %.3f g, as an empty one would; see that the unit was inside with fuel in it, " +
		"and that the FID's sample line is connected"
	return Sign{ID: rule.NoEmission, Grams: m.LimitG, OnlyHides: true, Voids: true, Detail: fmt.Sprintf(detail, m.Grams)}
}

package finding

import (
	"fmt"

	"sheddaq/diurnal/internal/rule"
)

// noEmission is a day in which the enclosure gained no more than its own walls give off. Any fuel system gives off
// more, and most of all while it warms. A system check cannot show that the unit was inside.
func noEmission(m *evidence) Sign {
	const pastTheWarming = 8 * hour
	if !m.Diurnal || m.To-m.From < pastTheWarming {
		return Sign{}
	}
	least := m.number(rule.LeastEmission)
	warming := m.Held.Between(m.From, m.From+day/2).Spread() * m.PerPPMC
	var gain string
	switch {
	case m.Grams < least*min(1, (m.To-m.From)/day):
		gain = fmt.Sprintf("%.3f g", m.Grams)
	case warming < least && m.Grams > 10*least && !m.FromLog: // a log may show only its two ends
		gain = fmt.Sprintf("%.3f g while it warmed", warming)
	default:
		return Sign{}
	}
	const detail = "the enclosure gained only %s, as an empty one would; see that the unit was inside with fuel in it, " +
		"and that the FID's sample line is connected"
	return Sign{ID: rule.NoEmission, Grams: m.LimitG, OnlyHides: true, Voids: true, Detail: fmt.Sprintf(detail, gain)}
}

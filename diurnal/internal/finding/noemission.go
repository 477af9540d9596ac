package finding

import "fmt"

// noEmission is a day in which the enclosure gained no more than its own walls give off. Any fuel system gives off
// more. A system check cannot show that the unit was inside.
func noEmission(m *Mass) Sign {
	const pastTheWarming = 8 * hour
	if !m.Diurnal || m.To-m.From < pastTheWarming || m.Grams >= m.LeastEmissionG*min(1, (m.To-m.From)/day) {
		return Sign{}
	}
	const words = "the enclosure gained only %.3f g, as an empty one would; see that the unit was inside with fuel in it, " +
		"and that the FID's sample line is connected"
	return Sign{ID: NoEmission, Grams: m.LimitG, OnlyHides: true, Voids: true, Detail: fmt.Sprintf(words, m.Grams)}
}

package finding

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/rule"
)

// spanJumped is a span gas that the FID did not recognize, in this test or in one since the cell was last proved.
// Once the FID has been adjusted to a wrong bottle, only the history shows it.
func spanJumped(m *evidence) Sign {
	jump := m.Adjusted.First
	if 100*math.Abs(jump) <= m.number(rule.FirstSpan) {
		return Sign{}
	}
	const detail = "the FID's response to its span gas has jumped by %+.1f %% since the cell was last proved with propane; " +
		"check the bottle against its certificate, and run a retention check"
	return Sign{ID: rule.FirstSpan, Grams: math.Abs(jump) / (1 - min(math.Abs(jump), 0.5)) * m.scale(),
		RuledOut: m.Proven || (m.Checked && !m.Whole), Detail: fmt.Sprintf(detail, 100*jump)}
}

package diurnal

import (
	"fmt"
	"slices"
	"strings"
)

// A hot soak that does not count toward the limit is judged apart from the diurnal, by the numbers that TP-902 does
// not itself set.

// HotSoakApart is a hot soak that missed such a number.
type HotSoakApart struct {
	Validity Validity `json:"validity"`
	MassG    Grams    `json:"mass_g"`
}

// hotSoakPrefix names a check of both masses, as it was made of the hot soak alone.
const hotSoakPrefix = "hot_soak."

func hotSoakApart(f *figures) bool {
	return f.kind == Diurnal && !f.settings.Test.hotSoakCounts() && journaled(f)
}

// alone is the figures of the hot soak, or of the diurnal, without those of the other.
func (f *figures) alone(phase Phase) *figures {
	other := func(name ReadingName) bool {
		return (name == HotSoakInitial || name == HotSoakFinal) != (phase == PhaseHotSoak)
	}
	part := *f
	part.analyses = slices.DeleteFunc(slices.Clone(f.analyses), func(a Analysis) bool { return other(a.Name) })
	part.masses = slices.DeleteFunc(slices.Clone(f.masses), func(m measured) bool { return other(m.from.Name) })
	part.spanEmission()
	part.whole, part.streamsOpen = part.sealed, []Phase{phase}
	return &part
}

// leavesGrams are the checks of how a hot soak was run. The rest are of how it was measured.
var leavesGrams = []RuleID{HotSoakSealing, HotSoakEarly, HotSoakMax, HotSoakMean}

// reportHotSoakApart keeps grams that may be wrong from where a reader of a valid test would trust them.
func (e *evaluation) reportHotSoakApart() {
	if e.HotSoakG == nil {
		return
	}
	apart, measured := HotSoakApart{Unverified, *e.HotSoakG}, true
	var ids []string
	for _, c := range e.Checks {
		if c.Apart && c.Status != Passed {
			ids, measured = append(ids, string(c.ID)), measured && slices.Contains(leavesGrams, c.ID)
			if c.Status == Failed {
				apart.Validity = Invalid
			}
		}
	}
	if len(ids) == 0 {
		return
	}
	if e.HotSoakApart = &apart; !measured {
		e.HotSoakG, e.HotSoakUncertainty = nil, nil
	}
	const words = "The hot soak is %s (%s), so do not use its grams. It does not count toward the limit, and is " +
		"judged apart from the diurnal."
	e.note(fmt.Sprintf(words, apart.Validity, strings.Join(ids, ", ")))
}

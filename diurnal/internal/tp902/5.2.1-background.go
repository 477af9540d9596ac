package tp902

import (
	"fmt"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

func checkBackgroundLength(t *test, l limit) ruling {
	nominal := t.Rules.Seconds(rule.BackgroundTime)
	return t.lasts(l, "the background period", t.Analysis(input.Initial), t.Analysis(input.Final), nominal)
}

func checkBackgroundMixing(t *test, l limit) ruling {
	first := t.Analysis(input.Initial)
	if first == nil || first.SealedAt == nil {
		return notChecked(sealingUnknown)
	}
	mixed := first.At - *first.SealedAt
	return l.boundsTime(mixed, fmt.Sprintf("the enclosure was sealed for %s before the first reading", mixed))
}

func checkBackgroundMass(t *test, l limit) ruling {
	const failure = "the enclosure gives off too much; " +
		"bake it out with the purge on, and look for spilled fuel or new sealant"
	if !t.Weighed {
		return notChecked(notReached)
	}
	return judged(float64(t.Main.Mass()), t.Main.Mass() <= unit.Grams(l.Value), failure)
}

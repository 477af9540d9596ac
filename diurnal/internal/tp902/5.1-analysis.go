package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

// checkZeroSpan fails on any analysis that is out of the limit, even if another cannot be checked.
func checkZeroSpan(t *test, l limit) ruling {
	worst, failure, missing := math.Inf(-1), "", ruling{}
	for i, a := range t.Analyses {
		if retaken := t.Analysis(a.Name) != &t.Analyses[i]; retaken {
			continue
		}
		if a.After == nil || !(a.After.FullScale > 0) {
			if missing.detail == "" || missing.open {
				missing = t.uncheckedAfter(&a)
			}
			continue
		}
		zero, span := a.After.Errors()
		if off := a.After.WorstError(); off > worst {
			worst = off
			failure = fmt.Sprintf("after the %s reading, zero was off by %.2f and span by %.2f %% of the range; %s",
				a.Name, zero, span, "check the gas supplies and the FID's stability")
		}
	}
	if missing.detail != "" && !unit.Exceeds(worst, l.Value) {
		return missing
	}
	return l.bounds(worst, failure)
}

// uncheckedAfter is final once the daemon has given the zero and span up.
func (t *test) uncheckedAfter(a *input.Analysis) ruling {
	message := fmt.Sprintf("no zero and span readings follow the %s reading", a.Name)
	if e := t.Last(input.EventUnchecked, string(a.Name)); e != nil && e.At >= a.At {
		return beyondChecking(message + ": " + e.Text)
	}
	return notChecked(message)
}

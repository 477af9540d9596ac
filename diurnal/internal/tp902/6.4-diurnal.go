package tp902

import (
	"fmt"

	"sheddaq/diurnal/internal/input"
)

func checkFirstReading(t *test, l limit) ruling {
	first := t.Analysis(input.Initial)
	if first == nil || first.SealedAt == nil {
		return notChecked(sealingUnknown + " for the diurnal")
	}
	wait := first.At - *first.SealedAt
	return l.boundsTime(wait, fmt.Sprintf("the first reading came %s after sealing", wait))
}

func checkDayLength(t *test, l limit) ruling {
	return t.lasts(l, t.Day.Name, t.Day.From, t.Day.To, t.Day.Nominal)
}

package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// checkSoakLength is TP-902 6.3: two hours at the profile's first temperature.
func checkSoakLength(t *test, l limit) ruling {
	rows := t.Phase(input.PhaseSoak)
	if len(rows) == 0 {
		return notChecked(notReached)
	}
	length := t.soakEnd() - rows[0].PhaseStart()
	longEnough := length >= unit.Seconds(l.Value)*l.TimeUnit()
	return judged(float64(length/unit.Minute), longEnough, fmt.Sprintf("the soak lasted only %s", length))
}

// soakEnd is NaN while the soak goes on.
func (t *test) soakEnd() unit.Seconds {
	if purge := t.Phase(input.PhasePurge); len(purge) > 0 {
		return purge[0].PhaseStart()
	}
	if next := t.Analysis(input.Initial); next != nil {
		return next.At
	}
	if t.State == input.Running {
		return unit.Seconds(math.NaN())
	}
	return t.Latest
}

// checkSoakTemperature holds until the diurnal's initial reading. The tolerance is waived for up to ten minutes of
// purging (TP-902 section 6), so a data gap of that length hides nothing that the procedure forbids.
func checkSoakTemperature(t *test, l limit) ruling {
	rows := t.Phase(input.PhaseSoak)
	if len(rows) == 0 {
		return notChecked(notReached)
	}
	soak := series.Span{From: rows[0].PhaseStart(), To: t.Latest}
	if next := t.Analysis(input.Initial); next != nil {
		soak.To = next.At - series.Instant
	}
	waiver, purge := t.Rules.Seconds(rule.SoakWaiver), input.PurgeOn.Of
	var unseen series.Gap
	series.EachGap(t.Between(soak.From, soak.To), soak.From, soak.To, series.Trace{Column: input.Walls.Of}.Usable, func(h series.Gap) {
		unseen = series.Longer(unseen, h)
	})
	if unseen.Length() > waiver {
		return failed(fmt.Sprintf("the soak has no wall temperature for %s from %s", unseen.Length(), t.When(unseen.From)))
	}
	return t.everyRow(l, wallTemperature, []series.Span{soak}, func(row *input.Row) input.Value {
		off := input.OffTarget.Of(row)
		purging := row.Phase == input.PhasePurge || purge(row) > 0
		if purging && unit.Exceeds(math.Abs(float64(off)), l.Value) && waiver >= t.Interval {
			waiver -= t.Interval
			return input.Value(math.NaN())
		}
		return off
	})
}

// checkSoakOverrun is TP-902 6.4: the diurnal follows the two hours at once.
func checkSoakOverrun(t *test, l limit) ruling {
	rows, first := t.Phase(input.PhaseSoak), t.Analysis(input.Initial)
	if len(rows) == 0 || first == nil {
		return notChecked(notReached)
	}
	over := max(0, first.At-rows[0].PhaseStart()-t.Rules.Seconds(rule.SoakLength))
	const failure = "the diurnal began %s after the soak was over; look in the journal for what it waited on"
	return l.boundsTime(over, fmt.Sprintf(failure, over))
}

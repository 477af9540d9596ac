package diurnal

import (
	"fmt"
	"math"
)

// checkSoakLength is TP-902 6.3: two hours at the profile's first temperature.
func checkSoakLength(f *figures, l limit) ruling {
	rows := f.phase(PhaseSoak)
	if len(rows) == 0 {
		return notChecked(notReached)
	}
	length := f.soakEnd() - rows[0].phaseStart()
	longEnough := length >= Seconds(l.Value)*l.timeUnit()
	return judged(float64(length/Minute), longEnough, fmt.Sprintf("the soak lasted only %s", length))
}

// soakEnd is NaN while the soak goes on.
func (f *figures) soakEnd() Seconds {
	if purge := f.phase(PhasePurge); len(purge) > 0 {
		return purge[0].phaseStart()
	}
	if next := f.analysis(Initial); next != nil {
		return next.At
	}
	if f.state == Running {
		return Seconds(math.NaN())
	}
	return f.record.Latest()
}

// checkSoakTemperature holds until the diurnal's first reading. The tolerance is waived for up to ten minutes of
// purging (TP-902 section 6), so a hole of that length hides nothing that the procedure forbids.
func checkSoakTemperature(f *figures, l limit) ruling {
	rows := f.phase(PhaseSoak)
	if len(rows) == 0 {
		return notChecked(notReached)
	}
	soak := span{rows[0].phaseStart(), f.record.Latest()}
	if next := f.analysis(Initial); next != nil {
		soak.to = next.At - instant
	}
	waiver, purge := f.rules.Seconds(SoakWaiver), f.settings.Column(PurgeOn)
	var unseen Hole
	eachGap(f.between(soak.from, soak.to), soak.from, soak.to, trace{column: f.walls}.usable, func(h Hole) {
		unseen = longer(unseen, h)
	})
	if unseen.length() > waiver {
		return failed(fmt.Sprintf("the soak has no wall temperature for %s from %s", unseen.length(), f.when(unseen.From)))
	}
	return f.everyRow(l, wallTemperature, []span{soak}, func(row *Sample) Value {
		off := f.deviation(row)
		purging := row.Phase == PhasePurge || purge(row) > 0
		if purging && exceeds(math.Abs(float64(off)), l.Value) && waiver >= f.interval {
			waiver -= f.interval
			return Missing(NoReply)
		}
		return off
	})
}

// checkSoakOverrun is TP-902 6.4: the diurnal follows the two hours at once.
func checkSoakOverrun(f *figures, l limit) ruling {
	rows, first := f.phase(PhaseSoak), f.analysis(Initial)
	if len(rows) == 0 || first == nil {
		return notChecked(notReached)
	}
	over := max(0, first.At-rows[0].phaseStart()-f.rules.Seconds(SoakLength))
	const failure = "the diurnal began %s after the soak was over; look in the journal for what it waited on"
	return l.boundsTime(over, fmt.Sprintf(failure, over))
}

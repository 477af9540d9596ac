package diurnal

import (
	"fmt"
	"math"
)

// measureDays measures each diurnal day (TP-902 6.4) and returns the worst. A day's last reading opens the next.
func (e *evaluation) measureDays(first *Analysis) Equation {
	worst, from := noEquation(), first
	e.day = diurnalDay(0, first, first)
	for n := 1; n <= e.settings.Test.Days; n++ {
		day := diurnalDay(n, first, e.analysis(DayReading(n)))
		if from == nil || day.to == nil {
			e.day, e.Partial = diurnalDay(n, first, nil), first != nil
			q := e.measure(day.name+", in part", first, from, e.latest(PhaseDiurnal, from))
			e.projectDay(q, n)
			return worse(worst, q)
		}
		if day.offTime() >= e.day.offTime() {
			e.day = day
		}
		q := e.measure(day.name, first, from, day.to)
		if finite(q.Mass()) {
			e.DaysG = append(e.DaysG, q.Mass())
			e.DaysUncertaintyG = append(e.DaysUncertaintyG, e.uncertainty(q).ExpandedG)
		}
		worst, from = worse(worst, q), day.to
	}
	return worst
}

// diurnalDay is timed from the first reading of all, so that one day's lateness is not forgiven in the next.
func diurnalDay(n int, first, last *Analysis) period {
	return period{fmt.Sprintf("day %d", n), first, last, Seconds(n) * Day}
}

func (p period) offTime() float64 { return math.Abs(float64(p.to.At - p.from.At - p.nominal)) }

// worse is the day with more to report: the earlier on a tie, and never a later one whose mass is unknown.
func worse(earlier, later Equation) Equation {
	if !finite(later.Mass()) || later.withAlcohol() <= earlier.withAlcohol() {
		return earlier
	}
	return later
}

func checkFirstReading(f *figures, l limit) ruling {
	first := f.analysis(Initial)
	if first == nil || first.SealedAt == nil {
		return notChecked(sealingUnknown + " for the diurnal")
	}
	wait := first.At - *first.SealedAt
	return l.boundsTime(wait, fmt.Sprintf("the first reading came %s after sealing", wait))
}

func checkDayLength(f *figures, l limit) ruling { return f.lasts(l, f.day) }

package tp902

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

func checkRecordInterval(t *test, l limit) ruling {
	oftenEnough := t.Interval <= unit.Seconds(l.Value)*l.TimeUnit()+series.ClockJitter/10
	return judged(float64(t.Interval), oftenEnough, fmt.Sprintf("the rows are %g s apart", float64(t.Interval)))
}

// checkRecordHoles judges the data gaps that matter (TP-902 5.1).
func checkRecordHoles(t *test, l limit) ruling {
	if len(t.Whole) == 0 {
		return notChecked(notReached)
	}
	var longest series.Gap
	for _, trace := range t.Traces() {
		for _, sp := range t.Sealed {
			series.EachGap(t.Between(sp.From, sp.To), sp.From, sp.To, trace.Usable, func(h series.Gap) {
				longest = series.Longer(longest, series.Gap{From: h.From, To: h.To, What: trace.Name})
			})
		}
	}
	failure := fmt.Sprintf("no %s for %s from %s", longest.What, longest.Length(), t.When(longest.From))
	during := func(outage series.Gap) bool { return outage.To > longest.From && outage.From < longest.To }
	if slices.ContainsFunc(t.Outages(), during) {
		failure += "; the daemon was not running"
	}
	return l.boundsTime(longest.Length(), failure)
}

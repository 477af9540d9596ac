package diurnal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Hole is a stretch between two good values that is longer than the record's interval, or an outage.
type Hole struct {
	From Seconds `json:"from_s"`
	To   Seconds `json:"to_s"`
	What string  `json:"what"`
}

func (h Hole) length() Seconds { return h.To - h.From }

// longer is the longer of two holes, or the first on a tie.
func longer(first, second Hole) Hole {
	if second.length() > first.length() {
		return second
	}
	return first
}

// clockJitter is how far another logger's time stamps may wander about its interval.
const clockJitter Seconds = 1

// eachGap reports each stretch between usable rows, and from the ends of the span to them.
func eachGap(rows []Sample, from, to Seconds, usable func(*Sample) bool, gap func(Hole)) {
	for i := range rows {
		if usable(&rows[i]) {
			gap(Hole{From: from, To: rows[i].At})
			from = rows[i].At
		}
	}
	gap(Hole{From: from, To: to})
}

// longestGap is the longest stretch in the spans that holds a row that is not usable.
func (f *figures) longestGap(spans []span, usable func(*Sample) bool) (longest Hole) {
	for _, sp := range spans {
		bad := false
		watch := func(row *Sample) bool {
			good := usable(row)
			bad = bad || !good
			return good
		}
		eachGap(f.between(sp.from, sp.to), sp.from, sp.to, watch, func(h Hole) {
			if bad {
				longest = longer(longest, h)
			}
			bad = false
		})
	}
	return longest
}

// usualInterval is the median time between rows, over at most a thousand of them.
func usualInterval(rows []Sample) Seconds {
	var steps []Seconds
	for i := 1; i < len(rows); i += 1 + len(rows)/1000 {
		steps = append(steps, rows[i].At-rows[i-1].At)
	}
	if len(steps) == 0 {
		return Seconds(math.NaN())
	}
	return median(steps)
}

// median is the middle value, or the upper of the two. It leaves the values in their order.
func median[T cmp.Ordered](values []T) T {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[len(sorted)/2]
}

// trace is a quantity that TP-902 5.1 wants recorded throughout.
type trace struct {
	name   string
	column Column
}

func (t trace) usable(row *Sample) bool { return t.column(row).Good() }

// traces leaves out a channel that the record lacks altogether: its own check says so.
func (f *figures) traces() []trace {
	if len(f.record.Samples) == 0 {
		return nil
	}
	all := []trace{{"wall temperature", f.walls}}
	if f.settings.Has(DP) {
		all = append(all, trace{"pressure", f.dp})
	}
	if f.settings.Has(Surface) {
		all = append(all, trace{"surface temperature", f.settings.Column(Surface)})
	}
	return all
}

// holes lists every hole in the record, within the test or not.
func (f *figures) holes() []Hole {
	rows := f.record.Samples
	usual := max(f.rules.Seconds(RecordInterval), f.interval) + clockJitter
	lacking := map[span][]string{}
	for _, t := range f.traces() {
		eachGap(rows, rows[0].At, rows[len(rows)-1].At, t.usable, func(h Hole) {
			if sp := (span{h.From, h.To}); h.length() > usual {
				lacking[sp] = append(lacking[sp], t.name)
			}
		})
	}
	all := f.outages()
	for sp, names := range lacking {
		all = append(all, Hole{sp.from, sp.to, "no " + strings.Join(names, ", ")})
	}
	slices.SortFunc(all, func(a, b Hole) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.What, b.What))
	})
	return all
}

// outages lists the times when the daemon was not running.
func (f *figures) outages() []Hole {
	var all []Hole
	for _, ev := range f.record.Events {
		if ev.Kind == EventOutage {
			all = append(all, Hole{Seconds(ev.Value), ev.At, ev.Text})
		}
	}
	return all
}

func checkRecordInterval(f *figures, l limit) ruling {
	oftenEnough := f.interval <= Seconds(l.Value)*l.timeUnit()+clockJitter/10
	return judged(float64(f.interval), oftenEnough, fmt.Sprintf("the rows are %g s apart", float64(f.interval)))
}

// checkRecordHoles rules on the holes that matter (TP-902 5.1).
func checkRecordHoles(f *figures, l limit) ruling {
	if len(f.whole) == 0 {
		return notChecked(notReached)
	}
	var longest Hole
	for _, t := range f.traces() {
		for _, sp := range f.sealed {
			eachGap(f.between(sp.from, sp.to), sp.from, sp.to, t.usable, func(h Hole) {
				longest = longer(longest, Hole{h.From, h.To, t.name})
			})
		}
	}
	failure := fmt.Sprintf("no %s for %s from %s", longest.What, longest.length(), f.when(longest.From))
	during := func(outage Hole) bool { return outage.To > longest.From && outage.From < longest.To }
	if slices.ContainsFunc(f.outages(), during) {
		failure += "; the daemon was not running"
	}
	return l.boundsTime(longest.length(), failure)
}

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
func (e *evaluation) longestGap(spans []span, usable func(*Sample) bool) (longest Hole, ok bool) {
	for _, sp := range spans {
		bad := false
		watch := func(row *Sample) bool {
			good := usable(row)
			bad = bad || !good
			return good
		}
		eachGap(e.between(sp.from, sp.to), sp.from, sp.to, watch, func(h Hole) {
			if bad && h.length() > longest.length() {
				longest = h
			}
			bad = false
		})
	}
	return longest, len(spans) > 0
}

// interval is the usual time between rows: the median, over at most a thousand of them.
func (e *evaluation) interval() Seconds {
	rows := e.record.Samples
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
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// checkHoles lists every hole in the record, and rules on those within the test (TP-902 5.1).
func (e *evaluation) checkHoles(test []span) {
	interval, nominal := e.interval(), e.rules.Seconds(RecordInterval)
	e.add(RecordInterval, float64(interval), interval <= nominal+clockJitter/10, fmt.Sprintf("the rows are %g s apart", float64(interval)))

	rows := e.record.Samples
	names := map[span][]string{}
	var longest Hole
	for _, what := range []struct {
		name     string
		recorded bool
		column   Column
	}{
		{"wall temperature", true, e.walls},
		{"pressure", e.settings.Has(DP), e.dp},
		{"surface temperature", e.settings.Has(Surface), e.settings.Column(Surface)},
	} {
		if !what.recorded || len(rows) == 0 {
			continue
		}
		usable := func(row *Sample) bool { return what.column(row).Good() }
		eachGap(rows, rows[0].At, rows[len(rows)-1].At, usable, func(h Hole) {
			if h.length() > max(nominal, interval)+clockJitter {
				names[span{h.From, h.To}] = append(names[span{h.From, h.To}], what.name)
			}
		})
		for _, sp := range test {
			eachGap(e.between(sp.from, sp.to), sp.from, sp.to, usable, func(h Hole) {
				if h.length() > longest.length() {
					longest = Hole{h.From, h.To, what.name}
				}
			})
		}
	}
	e.listHoles(names)
	if len(test) == 0 {
		e.notChecked(RecordHoles, notReached)
		return
	}
	failure := fmt.Sprintf("no %s for %s from %s", longest.What, longest.length(), e.when(longest.From))
	for _, ev := range e.record.Events {
		if ev.Kind == EventOutage && ev.At > longest.From && Seconds(ev.Value) < longest.To {
			failure += "; the daemon was not running"
			break
		}
	}
	e.atMostTime(RecordHoles, longest.length(), failure)
}

func (e *evaluation) listHoles(names map[span][]string) {
	for sp, what := range names {
		e.Holes = append(e.Holes, Hole{sp.from, sp.to, "no " + strings.Join(what, ", ")})
	}
	for _, ev := range e.record.Events {
		if ev.Kind == EventOutage {
			e.Holes = append(e.Holes, Hole{Seconds(ev.Value), ev.At, ev.Text})
		}
	}
	slices.SortFunc(e.Holes, func(a, b Hole) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.What, b.What))
	})
}

// The checks of the record itself. They appear only when they cannot pass.
const (
	Intact   RuleID = "record_intact"
	Clock    RuleID = "clock"
	Complete RuleID = "complete"
)

func (e *evaluation) checkRecord() {
	flag := func(id RuleID, status Status, detail string) {
		e.Checks = append(e.Checks, Check{ID: id, Status: status, Clause: "Lab", Detail: detail})
	}
	if e.record.Damage != "" {
		flag(Intact, Failed, e.record.Damage)
	}
	if ev := e.record.ClockInDoubt(); ev != nil {
		flag(Clock, NotChecked, ev.Text)
	}
	if c := e.Check(Recovery); e.State != Running && e.State != Finished && (c == nil || c.Status != Failed) {
		flag(Complete, Failed, fmt.Sprintf("the test is %s: it ends %s", e.State, e.when(e.record.Latest())))
	}
}

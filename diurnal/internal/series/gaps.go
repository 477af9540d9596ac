package series

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

// Gap is a stretch between two good values that is longer than the record's interval, or an outage.
type Gap struct {
	From unit.Seconds
	To   unit.Seconds
	What string
}

// Length is how long the gap lasted.
func (g Gap) Length() unit.Seconds { return g.To - g.From }

// Longer is the longer of two data gaps, or the first on a tie.
func Longer(first, second Gap) Gap {
	if second.Length() > first.Length() {
		return second
	}
	return first
}

// ClockJitter is how far another logger's time stamps may wander about its interval.
const ClockJitter unit.Seconds = 1

// EachGap splits the time between from and to at each usable row. It calls gap with every piece, however short.
func EachGap(rows []input.Row, from, to unit.Seconds, usable func(*input.Row) bool, gap func(Gap)) {
	for i := range rows {
		if usable(&rows[i]) {
			gap(Gap{From: from, To: rows[i].At})
			from = rows[i].At
		}
	}
	gap(Gap{From: from, To: to})
}

// LongestGap is the longest stretch between usable rows in the spans. A stretch counts only if it contains an unusable
// row, so a time with no rows at all is ignored.
func (r *Run) LongestGap(spans []Span, usable func(*input.Row) bool) (longest Gap) {
	for _, sp := range spans {
		bad := false
		watch := func(row *input.Row) bool {
			good := usable(row)
			bad = bad || !good
			return good
		}
		EachGap(r.Between(sp.From, sp.To), sp.From, sp.To, watch, func(h Gap) {
			if bad {
				longest = Longer(longest, h)
			}
			bad = false
		})
	}
	return longest
}

// usualInterval is the median time between rows, over at most a thousand of them.
func usualInterval(rows []input.Row) unit.Seconds {
	var steps []unit.Seconds
	for i := 1; i < len(rows); i += 1 + len(rows)/1000 {
		steps = append(steps, rows[i].At-rows[i-1].At)
	}
	if len(steps) == 0 {
		return unit.Seconds(math.NaN())
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

// Trace is a quantity that TP-902 5.1 wants recorded throughout.
type Trace struct {
	Name   string
	Column input.Column
}

// Usable reports whether a row has the quantity.
func (t Trace) Usable(row *input.Row) bool { return t.Column(row).Good() }

// Traces lists the quantities in which to look for data gaps. It omits the pressure or the surface temperature if the
// record has no such channel, because that channel's own check reports it.
func (r *Run) Traces() []Trace {
	if len(r.Rows) == 0 {
		return nil
	}
	all := []Trace{{"wall temperature", input.Walls.Of}}
	if r.Has[input.DP] {
		all = append(all, Trace{"pressure", input.DP.Of})
	}
	if r.Has[input.Surface] {
		all = append(all, Trace{"surface temperature", input.Surface.Of})
	}
	return all
}

// Gaps lists every data gap in the record, within the test or not.
func (r *Run) Gaps() []Gap {
	rows := r.Rows
	usual := max(r.Rules.Seconds(rule.RecordInterval), r.Interval) + ClockJitter
	lacking := map[Span][]string{}
	for _, t := range r.Traces() {
		EachGap(rows, rows[0].At, rows[len(rows)-1].At, t.Usable, func(h Gap) {
			if sp := (Span{h.From, h.To}); h.Length() > usual {
				lacking[sp] = append(lacking[sp], t.Name)
			}
		})
	}
	all := r.Outages()
	for sp, names := range lacking {
		all = append(all, Gap{sp.From, sp.To, "no " + strings.Join(names, ", ")})
	}
	slices.SortFunc(all, func(a, b Gap) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.What, b.What))
	})
	return all
}

// Outages lists the times when the daemon was not running.
func (r *Run) Outages() []Gap {
	var all []Gap
	for _, ev := range r.Events {
		if ev.Kind == input.EventOutage {
			all = append(all, Gap{unit.Seconds(ev.Value), ev.At, ev.Text})
		}
	}
	return all
}

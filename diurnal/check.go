package diurnal

import (
	"fmt"
	"math"
)

const notReached = "the record does not reach this part of the test"

// ruling is what a check's function returns.
type ruling struct {
	status Status
	value  *float64
	detail string
	// open marks one that later rows, or a later entry, may change.
	open bool
}

func passed() ruling               { return ruling{status: Passed} }
func failed(why string) ruling     { return ruling{status: Failed, detail: why} }
func notChecked(why string) ruling { return ruling{status: NotChecked, detail: why, open: true} }

// beyondChecking is for what the record can never show.
func beyondChecking(why string) ruling { return ruling{status: NotChecked, detail: why} }

// soFar leaves a ruling open while the spans that it covers are still growing.
func (f *figures) soFar(found ruling, spans []span) ruling {
	found.open = found.open || (f.state == Running && covers(spans, f.record.Latest()))
	return found
}

// judged is the ruling on a value. One that could not be worked out is not checked, never passed.
func judged(value float64, ok bool, failure string) ruling {
	shown := known(math.Round(value*1e6) / 1e6)
	if shown == nil {
		return notChecked(notReached)
	}
	if !ok {
		return ruling{status: Failed, value: shown, detail: failure}
	}
	return ruling{status: Passed, value: shown}
}

// limit is the rule that a check holds the record against.
type limit struct {
	Rule
	words string // for [Check.Range]
}

// exceeds compares with room for binary rounding, so that 68.0 − 65.0 meets a limit of 3.0.
func exceeds(value, limit float64) bool { return value > limit+1e-9 }

// bounds holds the size of a value against the limit; its sign is kept for the reader.
func (l limit) bounds(value float64, failure string) ruling {
	return judged(value, !exceeds(math.Abs(value), l.Value), failure)
}

// boundsTime is bounds for a length of time, shown in the rule's own unit.
func (l limit) boundsTime(t Seconds, failure string) ruling {
	return l.bounds(float64(t/l.timeUnit()), failure)
}

// everyRow holds the size of a quantity against a limit at each row of the spans.
func (f *figures) everyRow(l limit, what string, spans []span, quantity Column) ruling {
	worst, worstAt, firstAt, reached := math.Inf(-1), Seconds(0), Seconds(-1), false
	for row := range f.rows(spans) {
		reached = true
		size := math.Abs(float64(quantity(row)))
		if size > worst {
			worst, worstAt = size, row.At
		}
		if firstAt < 0 && exceeds(size, l.Value) {
			firstAt = row.At
		}
	}
	if reached && !finite(worst) {
		return notChecked("the record has no values for " + what)
	}
	return judged(worst, firstAt < 0, fmt.Sprintf("%s first broke the limit %s; the worst was %.2f %s, %s",
		what, f.when(firstAt), worst, l.Unit, f.when(worstAt)))
}

// period is the time between two analyses, either of which may be still to come, and how long it should be.
type period struct {
	name     string
	from, to *Analysis
	nominal  Seconds
}

// lasts holds a period against its nominal length.
func (f *figures) lasts(l limit, p period) ruling {
	if p.from == nil {
		return notChecked(notReached)
	}
	if p.to == nil && f.state == Running {
		return f.awaited(l, p.from.At+p.nominal, "the last reading of "+p.name)
	}
	if p.to == nil {
		ran := f.record.Latest() - p.from.At
		failure := fmt.Sprintf("%s has no final reading; it ran for %s of %s", p.name, ran, p.nominal)
		return judged(float64((ran-p.nominal)/l.timeUnit()), false, failure)
	}
	took := p.to.At - p.from.At
	return l.boundsTime(took-p.nominal, fmt.Sprintf("%s ended after %s, not %s", p.name, took, p.nominal))
}

// awaited fails a running test in which something that was due at a moment is later than the limit allows already.
func (f *figures) awaited(l limit, due Seconds, what string) ruling {
	late := f.record.Latest() - due
	if f.state != Running || !exceeds(float64(late/l.timeUnit()), l.Value) {
		return notChecked(notReached)
	}
	return l.boundsTime(late, fmt.Sprintf("%s is %s overdue", what, late))
}

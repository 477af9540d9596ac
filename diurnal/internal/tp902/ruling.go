package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

const sealingUnknown = "the record does not say when the enclosure was sealed"

const notReached = "the record does not reach this part of the test"

// ruling is what a check's function returns.
type ruling struct {
	status Status
	value  *float64
	detail string
	// open marks a ruling that later rows, or a later entry, may change.
	open bool
}

func passed() ruling           { return ruling{status: Passed} }
func failed(why string) ruling { return ruling{status: Failed, detail: why} }
func notChecked(why string) ruling {
	return ruling{status: NotChecked, detail: why, open: true}
}

// beyondChecking is for what the record can never show.
func beyondChecking(why string) ruling { return ruling{status: NotChecked, detail: why} }

// soFar leaves a ruling open while the spans that it covers are still growing.
func (t *test) soFar(found ruling, spans []series.Span) ruling {
	found.open = found.open || (t.State == input.Running && series.Covers(spans, t.Latest))
	return found
}

// judged is the ruling on a value. One that could not be worked out is not checked, never passed.
func judged(value float64, ok bool, failure string) ruling {
	shown := unit.Known(math.Round(value*1e6) / 1e6)
	if shown == nil {
		return notChecked(notReached)
	}
	if !ok {
		return ruling{status: Failed, value: shown, detail: failure}
	}
	return ruling{status: Passed, value: shown}
}

// limit is the rule that a check compares the record with.
type limit struct {
	rule.Rule
	words string // for [Check.Range]
}

// bounds compares the size of a value with the limit; its sign is kept for the reader.
func (l limit) bounds(value float64, failure string) ruling {
	return judged(value, !unit.Exceeds(math.Abs(value), l.Value), failure)
}

// boundsTime is bounds for a length of time, shown in the rule's own unit.
func (l limit) boundsTime(length unit.Seconds, failure string) ruling {
	return l.bounds(float64(length/l.TimeUnit()), failure)
}

// everyRow compares the size of a quantity with a limit at each row of the spans.
func (t *test) everyRow(l limit, what string, spans []series.Span, quantity input.Column) ruling {
	worst, worstAt, firstAt, reached := math.Inf(-1), unit.Seconds(0), unit.Seconds(-1), false
	for row := range t.RowsIn(spans) {
		reached = true
		size := math.Abs(float64(quantity(row)))
		if size > worst {
			worst, worstAt = size, row.At
		}
		if firstAt < 0 && unit.Exceeds(size, l.Value) {
			firstAt = row.At
		}
	}
	if reached && !unit.Finite(worst) {
		return notChecked("the record has no values for " + what)
	}
	return judged(worst, firstAt < 0, fmt.Sprintf("%s first broke the limit %s; the worst was %.2f %s, %s",
		what, t.When(firstAt), worst, l.Unit, t.When(worstAt)))
}

// lasts compares the time between two analyses with its nominal length. Either analysis may be still to come.
func (t *test) lasts(l limit, name string, from, to *input.Analysis, nominal unit.Seconds) ruling {
	if from == nil {
		return notChecked(notReached)
	}
	if to == nil && t.State == input.Running {
		return t.awaited(l, from.At+nominal, "the last reading of "+name)
	}
	if to == nil {
		ran := t.Latest - from.At
		failure := fmt.Sprintf("%s has no final reading; it ran for %s of %s", name, ran, nominal)
		return judged(float64((ran-nominal)/l.TimeUnit()), false, failure)
	}
	took := to.At - from.At
	return l.boundsTime(took-nominal, fmt.Sprintf("%s ended after %s, not %s", name, took, nominal))
}

// awaited fails a running test in which something that was due at a moment is later than the limit allows already.
func (t *test) awaited(l limit, due unit.Seconds, what string) ruling {
	late := t.Latest - due
	if t.State != input.Running || !unit.Exceeds(float64(late/l.TimeUnit()), l.Value) {
		return notChecked(notReached)
	}
	return l.boundsTime(late, fmt.Sprintf("%s is %s overdue", what, late))
}

package series

import (
	"iter"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

// Span is a stretch of the run.
type Span struct{ From, To unit.Seconds }

// Instant moves the end of a span just far enough to leave out the row that lies on it.
const Instant unit.Seconds = 1e-6

// SpanOf runs from one analysis to another, or to the end of the record while the second is still to come.
func (r *Run) SpanOf(from, to *input.Analysis) []Span {
	if from == nil {
		return nil
	}
	if to == nil {
		return []Span{{from.At, r.Latest}}
	}
	return []Span{{from.At, to.At}}
}

// Covers reports whether a moment is in any of the spans.
func Covers(spans []Span, at unit.Seconds) bool {
	for _, sp := range spans {
		if at >= sp.From && at <= sp.To {
			return true
		}
	}
	return false
}

// RowsIn yields each row of the spans.
func (r *Run) RowsIn(spans []Span) iter.Seq[*input.Row] {
	return func(yield func(*input.Row) bool) {
		for _, sp := range spans {
			rows := r.Between(sp.From, sp.To)
			for i := range rows {
				if !yield(&rows[i]) {
					return
				}
			}
		}
	}
}

// Mean averages a quantity over the good rows of the spans. It is NaN when there are none.
func (r *Run) Mean(spans []Span, quantity input.Column) float64 {
	var sum, n input.Value
	for row := range r.RowsIn(spans) {
		if v := quantity(row); v.Good() {
			sum, n = sum+v, n+1
		}
	}
	return float64(sum / n)
}

// Periods are the stretches of a test that the regulation's tolerances apply to.
type Periods struct {
	// Whole runs from the test's initial reading to its final one.
	Whole []Span
	// Sealed has each stretch over which a mass is measured.
	Sealed []Span
	// Profiled is where the temperature must keep the tolerances of TP-902 5.1.
	Profiled []Span
	// StreamsOpen are the phases in which a fixed volume's streams flow.
	StreamsOpen []input.Phase
}

// EquipmentPeriods are those of a test of equipment (TP-902 section 6).
func (r *Run) EquipmentPeriods() Periods {
	hotInitial, final := r.Analysis(input.HotSoakInitial), r.Analysis(input.DayReading(r.Days))
	p := Periods{Profiled: r.SpanOf(r.Analysis(input.Initial), final), StreamsOpen: []input.Phase{input.PhaseHotSoak, input.PhaseDiurnal}}
	p.Sealed = append(r.SpanOf(hotInitial, r.Analysis(input.HotSoakFinal)), p.Profiled...)
	p.Whole = p.Sealed
	if r.Kind == input.Diurnal {
		p.Whole = r.SpanOf(hotInitial, final)
	}
	return p
}

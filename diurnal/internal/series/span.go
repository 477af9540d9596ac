package series

import (
	"iter"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/unit"
)

// Span is a stretch of the run.
type Span struct{ From, To unit.Seconds }

// Instant moves the end of a span just far enough to leave out the row that lies on it.
const Instant unit.Seconds = 1e-6

// SpanOf runs from one analysis to another, or to the end of the record while the second is still to come.
func (r *Run) SpanOf(from, to *record.Analysis) []Span {
	if from == nil {
		return nil
	}
	if to == nil {
		return []Span{{from.At, r.Record.Latest()}}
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

// Rows yields each row of the spans.
func (r *Run) Rows(spans []Span) iter.Seq[*record.Sample] {
	return func(yield func(*record.Sample) bool) {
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
func (r *Run) Mean(spans []Span, quantity record.Column) float64 {
	var sum, n record.Value
	for row := range r.Rows(spans) {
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
	StreamsOpen []procedure.Phase
}

// EquipmentPeriods are those of a test of equipment (TP-902 section 6).
func (r *Run) EquipmentPeriods() Periods {
	hotInitial, final := r.Analysis(procedure.HotSoakInitial), r.Analysis(procedure.DayReading(r.Settings.Test.Days))
	p := Periods{Profiled: r.SpanOf(r.Analysis(procedure.Initial), final), StreamsOpen: []procedure.Phase{procedure.PhaseHotSoak, procedure.PhaseDiurnal}}
	p.Sealed = append(r.SpanOf(hotInitial, r.Analysis(procedure.HotSoakFinal)), p.Profiled...)
	p.Whole = p.Sealed
	if r.Kind == procedure.Diurnal {
		p.Whole = r.SpanOf(hotInitial, final)
	}
	return p
}

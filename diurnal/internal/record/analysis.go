package record

import (
	"cmp"
	"math"
	"slices"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// Analysis is one FID analysis (TP-902 5.1): the adjustments and a zero reading, the enclosure reading,
// then zero and span again.
type Analysis struct {
	Name procedure.ReadingName `json:"name"`
	At   unit.Seconds          `json:"at_s"`
	Reading
	Before *GasCheck `json:"before,omitempty"`
	After  *GasCheck `json:"after,omitempty"`
	// SealedAt is the last sealing before the reading.
	SealedAt *unit.Seconds `json:"sealed_at_s,omitempty"`
}

// Analyses gathers the analyses from the journal, in order.
func (r *Record) Analyses() []Analysis {
	var all []Analysis
	var before *GasCheck
	onRange := map[int]*GasCheck{}
	var sealed *unit.Seconds
	for _, e := range r.Events {
		name := procedure.ReadingName(e.Name)
		switch e.Kind {
		case EventSealed:
			sealed = &e.At
		case EventCalibration:
			before = e.Gas
			if before != nil {
				onRange[before.Range] = before
			}
		case EventReading:
			if e.Reading != nil {
				own := cmp.Or(onRange[int(e.Value)], before)
				all = append(all, Analysis{Name: name, At: e.At, Reading: *e.Reading, Before: own, SealedAt: sealed})
			}
		case EventRecheck:
			if a := LastNamed(all, name); a != nil {
				a.After = r.checkThatCounts(a.After, e.Gas)
			}
		default:
		}
	}
	return all
}

// checkThatCounts picks between a zero and span and its repeat. The first is set aside as wild only if the two
// are over half the limit apart. Two that agree show a real drift, so the worse of them stands.
func (r *Record) checkThatCounts(first, repeat *GasCheck) *GasCheck {
	if first == nil || repeat == nil {
		return repeat
	}
	if nearer := WorstError(first) - WorstError(repeat); nearer > 0 && nearer <= r.Settings.Procedure.Value(procedure.ZeroSpan)/2 {
		return first
	}
	return repeat
}

// WorstError is the larger of a zero and span's two errors, in percent of the range.
func WorstError(g *GasCheck) float64 {
	zero, span := g.Errors()
	return max(math.Abs(zero), math.Abs(span))
}

// LastNamed is the last analysis with any of some names, or nil.
func LastNamed(all []Analysis, names ...procedure.ReadingName) *Analysis {
	for i := len(all) - 1; i >= 0; i-- {
		if slices.Contains(names, all[i].Name) {
			return &all[i]
		}
	}
	return nil
}

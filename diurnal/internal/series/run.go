package series

import (
	"fmt"
	"math"
	"sort"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

// Run is a run with its rows sorted into phases.
type Run struct {
	input.Run
	// Interval is the usual time between rows.
	Interval unit.Seconds

	phases map[input.Phase][]input.Row
}

// Of reads a run, finished or not.
func Of(in *input.Run) *Run {
	r := &Run{Run: *in, Interval: usualInterval(in.Rows), phases: map[input.Phase][]input.Row{}}
	rows, start := in.Rows, 0
	for i := range rows {
		if i+1 == len(rows) || rows[i+1].Phase != rows[i].Phase {
			r.addPhase(rows[start : i+1])
			start = i + 1
		}
	}
	return r
}

// addPhase takes each stretch of rows with one phase. A phase's last stretch counts, unless a repeat has replaced it.
// For the cooling the first stretch counts, since it has the purge.
func (r *Run) addPhase(rows []input.Row) {
	phase, end := rows[0].Phase, rows[len(rows)-1].At
	if phase == input.PhaseCooling && r.phases[phase] != nil && r.Last(input.EventRepeat, "") != nil {
		return
	}
	for i := range r.Events {
		if event := &r.Events[i]; event.Kind == input.EventRepeat && end <= event.At {
			soakAgain := input.Phase(event.Entry) == input.PhaseSoak && (phase == input.PhaseSoak || phase == input.PhasePurge)
			if phase == input.PhaseDiurnal || soakAgain {
				return
			}
		}
	}
	r.phases[phase] = rows
}

// Phase is the rows of one phase.
func (r *Run) Phase(p input.Phase) []input.Row { return r.phases[p] }

// Between is the rows from one moment to another, both included.
func (r *Run) Between(from, to unit.Seconds) []input.Row {
	rows := r.Rows
	rows = rows[sort.Search(len(rows), func(i int) bool { return rows[i].At >= from }):]
	return rows[:sort.Search(len(rows), func(i int) bool { return rows[i].At > to })]
}

// When names a moment as a technician would look for it.
func (r *Run) When(at unit.Seconds) string {
	text := at.String() + " into the run"
	if rows := r.Between(0, at); len(rows) > 0 {
		last := rows[len(rows)-1]
		text = fmt.Sprintf("%s into the %s phase", last.Elapsed+at-last.At, last.Phase)
	}
	return text + r.Locate(at)
}

// AsAnalysis treats a recorded row as a reading, for a test that has not reached its last one.
func (r *Run) AsAnalysis(s *input.Row) *input.Analysis {
	reading, ok := s.Reading()
	if !ok {
		return nil
	}
	return &input.Analysis{At: s.At, Reading: reading}
}

// LatestRow is the last usable row of a phase after an analysis, or nil.
func (r *Run) LatestRow(phase input.Phase, after *input.Analysis) *input.Analysis {
	rows := r.Phase(phase)
	for i := len(rows) - 1; i >= 0 && after != nil && rows[i].At > after.At; i-- {
		if a := r.AsAnalysis(&rows[i]); a != nil {
			return a
		}
	}
	return nil
}

// WallDifference is the first wall sensor minus the second, in the soak. It is nil for a test that has none.
func (r *Run) WallDifference() *float64 {
	soak := r.Phase(input.PhaseSoak)
	if len(soak) == 0 {
		return nil
	}
	one, two := input.Wall1.Of, input.Wall2.Of
	difference := func(row *input.Row) input.Value { return one(row) - two(row) }
	mean := r.Mean([]Span{{soak[0].At, soak[len(soak)-1].At}}, difference)
	return unit.Known(math.Round(mean*1e4)/1e4 + 0) // the digits that a record keeps, and no −0
}

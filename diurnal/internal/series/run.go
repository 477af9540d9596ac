package series

import (
	"fmt"
	"sort"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/unit"
)

// Run is a record as the later stages read it.
type Run struct {
	// Record has each outage at its true length, and no reading that a repeat has replaced.
	Record *record.Record
	// Settings have the corrections applied.
	Settings *record.Settings
	Rules    procedure.Procedure
	Kind     procedure.Kind
	State    record.State
	// Walls is the enclosure temperature: the mean of the two wall sensors.
	Walls, HC, Baro, DP record.Column
	Analyses            []record.Analysis
	// Interval is the usual time between rows.
	Interval unit.Seconds

	phases map[procedure.Phase][]record.Sample
}

// Of reads a record, finished or not.
func Of(stored *record.Record) *Run {
	stored = stored.Retimed().WithoutRedone()
	s := stored.Corrected()
	r := &Run{
		Record: stored, Settings: &s, Rules: s.Procedure, Kind: s.Test.Kind, State: stored.State(),
		Walls: s.Walls(), HC: s.Column(record.HC), Baro: s.Column(record.Baro), DP: s.Column(record.DP),
		Analyses: stored.Analyses(), Interval: usualInterval(stored.Samples), phases: map[procedure.Phase][]record.Sample{},
	}
	rows, start := stored.Samples, 0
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
func (r *Run) addPhase(rows []record.Sample) {
	phase, end := rows[0].Phase, rows[len(rows)-1].At
	if phase == procedure.PhaseCooling && r.phases[phase] != nil && r.Record.Last(record.EventRepeat, "") != nil {
		return
	}
	for i := range r.Record.Events {
		if event := &r.Record.Events[i]; event.Kind == record.EventRepeat && end <= event.At {
			soakAgain := procedure.Phase(event.Entry) == procedure.PhaseSoak && (phase == procedure.PhaseSoak || phase == procedure.PhasePurge)
			if phase == procedure.PhaseDiurnal || soakAgain {
				return
			}
		}
	}
	r.phases[phase] = rows
}

// Phase is the rows of one phase.
func (r *Run) Phase(p procedure.Phase) []record.Sample { return r.phases[p] }

// Analysis is the last one with any of the names, or nil.
func (r *Run) Analysis(names ...procedure.ReadingName) *record.Analysis {
	return record.LastNamed(r.Analyses, names...)
}

// Journaled reports whether the journal has each step. Another logger's file has none, and the first release's lacks some.
func (r *Run) Journaled() bool { return r.Settings.Revision > 0 && !r.Settings.Imported }

// IsFixed reports whether the enclosure has a fixed volume, and so an inlet and an outlet.
func (r *Run) IsFixed() bool { return r.Settings.Enclosure.Kind == procedure.Fixed }

// Deviation is the enclosure temperature minus the procedure's. It never trusts a recorded target.
func (r *Run) Deviation(row *record.Sample) record.Value {
	return r.Walls(row) - record.Value(r.Settings.Target(row.Phase, row.Elapsed))
}

// InletHC is the make-up air's concentration: measured, or else as the cell file states it.
func (r *Run) InletHC() record.Column {
	if c := r.Settings.Enclosure.InletPPMC; c != nil && !r.Settings.Has(record.InletHC) {
		return func(*record.Sample) record.Value { return record.Value(*c) }
	}
	return r.Settings.Column(record.InletHC)
}

// Between is the rows from one moment to another, both included.
func (r *Run) Between(from, to unit.Seconds) []record.Sample {
	rows := r.Record.Samples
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
	switch {
	case r.Record.Where != nil:
		return fmt.Sprintf("%s (%s)", text, r.Record.Where(at))
	case r.Settings.Start.IsZero():
		return text
	}
	return text + r.Settings.Time(at).Format(" (2006-01-02 15:04:05 UTC)")
}

// AsAnalysis treats a recorded row as a reading, for a test that has not reached its last one.
func (r *Run) AsAnalysis(s *record.Sample) *record.Analysis {
	reading, ok := record.NewReading(r.HC(s), r.Baro(s), r.DP(s), r.Walls(s))
	if !ok {
		return nil
	}
	return &record.Analysis{At: s.At, Reading: reading}
}

// LatestRow is the last usable row of a phase after an analysis, or nil.
func (r *Run) LatestRow(phase procedure.Phase, after *record.Analysis) *record.Analysis {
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
	soak := r.Phase(procedure.PhaseSoak)
	if len(soak) == 0 {
		return nil
	}
	one, two := r.Settings.Column(record.Wall1), r.Settings.Column(record.Wall2)
	difference := func(row *record.Sample) record.Value { return one(row) - two(row) }
	return unit.Known(float64(record.Measured(r.Mean([]Span{{soak[0].At, soak[len(soak)-1].At}}, difference))))
}

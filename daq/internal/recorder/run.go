package recorder

import (
	"math"
	"slices"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

// Run is a run's record, in memory and on its way to its file. Except for those of [File], its methods are for one
// goroutine at a time.
type Run struct {
	File
	record    diurnal.Record // append-only, so that a snapshot needs no copy
	lastRowAt diurnal.Seconds
}

// NewRun goes on from a record that the store already holds.
func NewRun(record diurnal.Record, store Store) *Run {
	r := &Run{File: File{store: store, digest: store.Digest()}, record: record, lastRowAt: -1}
	if n := len(record.Samples); n > 0 {
		r.lastRowAt = record.Samples[n-1].At
	}
	return r
}

// Record is the record itself, which the caller must not change.
func (r *Run) Record() *diurnal.Record { return &r.record }

// Snapshot is the record so far, for any goroutine to read. It has a digest only if all of it is stored.
func (r *Run) Snapshot() *diurnal.Record {
	record := r.record
	record.Events, record.Samples, record.Digest = slices.Clip(record.Events), slices.Clip(record.Samples), ""
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stored() {
		record.Digest = r.digest
	}
	return &record
}

// Event appends to the journal.
func (r *Run) Event(e diurnal.Event) {
	if r.add(storage.Entry{Event: &e}) {
		r.record.Events = append(r.record.Events, e)
	}
}

// RowDue reports whether a row is due, on a grid that starts with each phase. A row that a stall or an outage has made
// late carries its true time, and the next is back on the grid.
func (r *Run) RowDue(at, phaseAt diurnal.Seconds) bool {
	interval := r.record.Settings.Procedure.Seconds(diurnal.RecordInterval)
	slot := func(t diurnal.Seconds) float64 { return math.Floor(float64((t - phaseAt) / interval)) }
	return slot(at) > slot(r.lastRowAt)
}

// Row appends a row, with a value for each of the record's channels.
func (r *Run) Row(row diurnal.Sample, value func(diurnal.Channel) diurnal.Value) {
	row.Values = make([]diurnal.Value, len(r.record.Settings.Channels))
	for i, name := range r.record.Settings.Channels {
		row.Values[i] = value(name)
	}
	r.lastRowAt = row.At
	if r.add(storage.Entry{Sample: &row}) {
		r.record.Samples = append(r.record.Samples, row)
	}
}

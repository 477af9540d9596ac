package diurnal

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal/internal/procedure"
)

// Change is one correction, with what it did to the result.
type Change struct {
	Field string `json:"field"`
	// Old is empty for an entry that had not been made.
	Old    string    `json:"old"`
	New    string    `json:"new"`
	By     string    `json:"by"`
	Reason string    `json:"reason"`
	Date   time.Time `json:"date"`
	Before Summary   `json:"before"`
	After  Summary   `json:"after"`
}

// Changes lists the corrections. Each result is that of the whole record, minus the corrections that came later.
func (r *Record) Changes() (all []Change) {
	upTo := func(n int) *Record {
		part := *r
		later := slices.DeleteFunc(slices.Clone(r.Events[n:]), func(e Event) bool { return e.Kind == EventCorrection })
		part.Events = slices.Concat(r.Events[:n], later)
		return &part
	}
	for i, e := range r.Events {
		if e.Kind != EventCorrection {
			continue
		}
		before, date := upTo(i), r.Settings.Time(e.At)
		if e.Clock != nil {
			date = e.Clock.Wall
		}
		all = append(all, Change{Field: e.Name, Old: before.Entries()[e.Name], New: e.Entry, By: e.By, Reason: e.Text,
			Date: date, Before: evaluate(before).Summary, After: evaluate(upTo(i + 1)).Summary})
	}
	return all
}

// Entries is what people have entered, as it now stands, by the field that would correct each.
func (r *Record) Entries() map[string]string {
	all := procedure.Entries(r.Corrected().Test)
	for _, e := range r.Events {
		switch {
		case e.Kind == EventLatchStop:
			all[procedure.StopPrefix+e.Name] = fmt.Sprint(e.Value)
		case e.Kind == EventPropane:
			all[procedure.InjectedField] = fmt.Sprint(e.Value)
		case e.Kind == EventCorrection && (e.Name == procedure.InjectedField || strings.HasPrefix(e.Name, procedure.StopPrefix)):
			all[e.Name] = e.Entry
		}
	}
	return all
}

// CheckCorrection refuses a correction that names no entry of the test, or makes the test impossible.
func (r *Record) CheckCorrection(field, entry string) error {
	s := r.Corrected()
	return procedure.CheckCorrection(s.Test, s.Enclosure, field, entry)
}

// QueryCorrection lists what looks like a slip in a correction that [Record.CheckCorrection] has allowed.
func (r *Record) QueryCorrection(field, entry string, now time.Time) []FieldError {
	s := r.Corrected()
	return procedure.QueryCorrection(s.Test, s.Enclosure, s.Procedure, field, entry, now)
}

package history

import (
	"fmt"
	"slices"
	"time"

	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
)

// A cell with a new name may be an enclosure that the data folder knows by another name. The cell takes over that name's
// safety state and logbook at once, but starts no test until the operator says whether it is the same.

// The logbook's events of a rename. The entry of each is the former name.
const (
	renamed            = "renamed"
	sameEnclosure      = "same_enclosure"
	differentEnclosure = "different_enclosure"
)

// lineage is the names that a cell has had.
type lineage struct {
	// The runs of a former name count as this cell's. A claimed name is never asked about again, whatever the answer.
	former, claimed []string
	// question is the rename that nobody has answered, or nil.
	question *diurnal.Event
}

// Claims reports whether the cell has taken over a name.
func (h *History) Claims(name string) bool { return slices.Contains(h.claimed, name) }

// Renamed is the event with which the cell takes over a former name.
func (h *History) Renamed(former string) diurnal.Event {
	return diurnal.Event{Kind: diurnal.EventManual, Name: renamed, Entry: former,
		Text: fmt.Sprintf("%s is new, and no cell file has %s now", h.Calibrations.Cell, former)}
}

func (h *History) replayRename(e diurnal.Event) {
	switch e.Name {
	case renamed:
		h.former, h.claimed, h.question = append(h.former, e.Entry), append(h.claimed, e.Entry), &e
	case sameEnclosure:
		h.question = nil
	case differentEnclosure:
		h.former, h.question = nil, nil
		h.Calibrations.Repairs, h.Cylinders = nil, nil
	}
}

// Question asks whether a renamed cell is the same enclosure.
type Question struct {
	ID         int
	Name, Text string
	Since      time.Time
	Fields     []script.Field
}

// Question is nil unless a rename waits for an answer. No run or checkout is open while one does.
func (h *History) Question() *Question {
	if h.question == nil {
		return nil
	}
	const format = "Is %s the same enclosure as %s, with the same calibrations? If so, it keeps that cell's checks, " +
		"repairs, cylinders and queue."
	return &Question{ID: 1, Name: renamed, Text: fmt.Sprintf(format, h.Calibrations.Cell, h.question.Entry),
		Since:  h.question.Clock.Wall,
		Fields: []script.Field{script.Tick("same", "Yes, it is the same"), script.Tick("different", "No, it is a different one")}}
}

// RenameProblem prevents a start while the question waits. Otherwise it is empty.
func (h *History) RenameProblem() string {
	if h.question == nil {
		return ""
	}
	const format = "%s may be %s renamed; answer that on the page, or with `shed confirm same=1` or `shed confirm different=1`"
	return fmt.Sprintf(format, h.Calibrations.Cell, h.question.Entry)
}

// Answer returns the event that answers the question. The id must be the question's, or 0.
func (h *History) Answer(id int, values map[string]float64, by string) (e diurnal.Event, same bool, err error) {
	q := h.Question()
	if id != 0 && id != q.ID {
		return e, false, script.Answered(q.Text)
	}
	if err := script.Check(q.Text, q.Fields, values); err != nil {
		return e, false, err
	}
	if values["same"] == values["different"] {
		return e, false, &diurnal.FieldError{Field: "same", Problem: "choose one: same=1 or different=1"}
	}
	e = diurnal.Event{Kind: diurnal.EventManual, Name: sameEnclosure, Entry: h.question.Entry, By: by}
	if values["different"] == 1 {
		e.Name = differentEnclosure
	}
	return e, e.Name == sameEnclosure, nil
}

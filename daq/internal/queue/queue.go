// Package queue owns the tests that wait for their turn in one cell, and says which starts next.
//
// Its entries change only by events of the logbook, so it survives a restart: a request returns the event, and the
// queue is changed when that is replayed.
package queue

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"sheddaq/diurnal"
)

// Entry is one test that waits.
type Entry struct {
	ID        string
	Test      diurnal.Test
	NotBefore time.Time
	By        string
}

// Queue is empty at its zero value.
type Queue struct {
	entries []Entry
	count   int
	held    bool
	// passes is the id of a repeat that was queued after the hold. It may start, since an operator started its test.
	passes string

	starting bool
	problem  string
	tryAt    time.Duration
}

const (
	longest    = 100
	retryAfter = time.Minute

	// A hold and a release are EventManual events with this name.
	switchName     = "queue"
	held, released = "held", "released"
	// A move is an EventManual event with this name. Its entry is the id, and its value the new place.
	moveName = "queue_order"
)

// Replay applies one event of the logbook, whether it is new or read back.
func (q *Queue) Replay(e diurnal.Event) {
	switch {
	case e.Kind == diurnal.EventQueued && e.Test != nil:
		notBefore, _ := time.Parse(time.RFC3339, e.Entry) // empty for a test with no start time
		place := len(q.entries)
		if len(e.Test.Repeats) > 0 { // its equipment is in the enclosure
			place, q.passes = 0, e.Name
		}
		q.entries = slices.Insert(q.entries, place, Entry{e.Name, *e.Test, notBefore, e.By})
		q.count++
	case e.Kind == diurnal.EventDequeued:
		q.entries = slices.DeleteFunc(q.entries, func(entry Entry) bool { return entry.ID == e.Name })
		q.held, q.problem, q.tryAt = q.held && len(q.entries) > 0, "", 0
	case e.Kind == diurnal.EventManual && e.Name == moveName:
		if from := q.placeOf(e.Entry); from >= 0 {
			entry, rest := q.entries[from], slices.Delete(slices.Clone(q.entries), from, from+1)
			q.entries = slices.Insert(rest, min(max(0, int(e.Value)-1), len(rest)), entry)
			q.problem, q.tryAt = "", 0
		}
	case e.Kind == diurnal.EventManual && e.Name == switchName:
		q.held, q.passes = e.Entry == held, ""
	}
}

// Entries returns the waiting tests in order. The caller must not change them.
func (q *Queue) Entries() []Entry { return q.entries }

// Held reports whether the queue waits for a person.
func (q *Queue) Held() bool { return q.held }

// Passing reports whether a repeat may start in spite of a hold.
func (q *Queue) Passing() bool { return q.passes != "" && q.placeOf(q.passes) >= 0 }

// Problem says why the first test could not start. It is empty until that has been tried.
func (q *Queue) Problem() string { return q.problem }

// Add puts a test at the end. The event's name is its id.
func (q *Queue) Add(test diurnal.Test, notBefore time.Time, by string) (diurnal.Event, error) {
	if len(q.entries) >= longest {
		return diurnal.Event{}, fmt.Errorf("the queue holds %d tests at most", longest)
	}
	e := diurnal.Event{Kind: diurnal.EventQueued, Name: strconv.Itoa(q.count + 1), Test: &test, By: by}
	if !notBefore.IsZero() {
		e.Entry = notBefore.UTC().Format(time.RFC3339)
	}
	return e, nil
}

// Repeat puts the repeat of a lost run first. It reports false if that was done before a restart.
func (q *Queue) Repeat(test diurnal.Test, by string) (diurnal.Event, bool) {
	queued := slices.ContainsFunc(q.entries, func(e Entry) bool { return slices.Equal(e.Test.Repeats, test.Repeats) })
	return diurnal.Event{Kind: diurnal.EventQueued, Name: strconv.Itoa(q.count + 1), Test: &test, By: by}, !queued
}

// Remove takes a test out at the operator's request.
func (q *Queue) Remove(id, by string) (diurnal.Event, error) {
	e, found := q.Became(id, "", by)
	switch {
	case q.starting:
		return e, errors.New("the first test of the queue is starting; try again")
	case !found:
		return e, &diurnal.FieldError{Field: "id", Problem: fmt.Sprintf("%q is not in the queue", id)}
	}
	return e, nil
}

func (q *Queue) placeOf(id string) int {
	return slices.IndexFunc(q.entries, func(entry Entry) bool { return entry.ID == id })
}

// Move puts a test at another place, counted from 1.
func (q *Queue) Move(id string, place int, by string) (diurnal.Event, error) {
	_, err := q.Remove(id, by)
	switch {
	case err != nil:
	case place < 1 || place > len(q.entries):
		err = &diurnal.FieldError{Field: "place", Problem: fmt.Sprintf("expected 1 to %d", len(q.entries))}
	case len(q.entries[0].Test.Repeats) > 0 && (place == 1 || q.placeOf(id) == 0):
		err = errors.New("a repeat stays first, since its equipment is in the enclosure")
	}
	return diurnal.Event{Kind: diurnal.EventManual, Name: moveName, Entry: id, Value: float64(place),
		Text: fmt.Sprint("to place ", place), By: by}, err
}

// Became takes out a test that is now a run, and reports whether it was still in the queue.
func (q *Queue) Became(id, run, by string) (diurnal.Event, bool) {
	return diurnal.Event{Kind: diurnal.EventDequeued, Name: id, Entry: run, By: by}, q.placeOf(id) >= 0
}

// Hold pauses the queue after an emergency, or an aborted or stopped run, so that the operator looks at the cell first.
// It reports whether there is anything to hold.
func (q *Queue) Hold(by string) (diurnal.Event, bool) {
	e := diurnal.Event{Kind: diurnal.EventManual, Name: switchName, Entry: held, By: by}
	return e, len(q.entries) > 0 && (!q.held || q.passes != "")
}

// Release ends a hold.
func (q *Queue) Release(by string) (diurnal.Event, error) {
	if !q.held {
		return diurnal.Event{}, errors.New("the queue is not held")
	}
	return diurnal.Event{Kind: diurnal.EventManual, Name: switchName, Entry: released, By: by}, nil
}

// Next offers a free cell the first test, if its time has come. It offers nothing more until [Queue.Tried].
func (q *Queue) Next(tick time.Duration, now time.Time) (Entry, bool) {
	if q.starting || tick < q.tryAt || len(q.entries) == 0 {
		return Entry{}, false
	}
	if (q.held && q.entries[0].ID != q.passes) || now.Before(q.entries[0].NotBefore) {
		return Entry{}, false
	}
	q.starting = true
	return q.entries[0], true
}

// Tried records the outcome of starting the test that [Queue.Next] offered.
func (q *Queue) Tried(entry Entry, err error, tick time.Duration) {
	q.starting = false
	if err != nil {
		q.problem, q.tryAt = fmt.Sprintf("the queued %s test is waiting: %v", entry.Test.Kind, err), tick+retryAfter
	}
}

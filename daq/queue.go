package daq

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"sheddaq/diurnal"
)

// Queued is a test that waits for its turn.
type Queued struct {
	ID        string       `json:"id"`
	Test      diurnal.Test `json:"test"`
	NotBefore time.Time    `json:"not_before,omitzero"`
	By        string       `json:"by,omitempty"`
}

// queue is rebuilt from the logbook, so it survives a restart.
type queue struct {
	entries []Queued
	count   int
	// held follows an emergency, or a run that was aborted or stopped: a person should look before the next one starts.
	held    bool
	problem string
	busy    bool
	tryAt   time.Duration
}

const (
	maxQueued                = 100
	queueSwitch              = "queue"
	queueHeld, queueReleased = "held", "released"
)

func (q *queue) replay(e diurnal.Event) {
	switch {
	case e.Kind == diurnal.EventQueued && e.Test != nil:
		notBefore, _ := time.Parse(time.RFC3339, e.Entry) // empty for a test with no start time
		q.entries, q.count = append(q.entries, Queued{e.Name, *e.Test, notBefore, e.By}), q.count+1
	case e.Kind == diurnal.EventDequeued:
		q.entries = slices.DeleteFunc(q.entries, func(entry Queued) bool { return entry.ID == e.Name })
		q.held, q.problem, q.tryAt = q.held && len(q.entries) > 0, "", 0
	case e.Kind == diurnal.EventManual && e.Name == queueSwitch:
		q.held = e.Entry == queueHeld
	}
}

// Enqueue puts a test at the end of the queue and returns its id. The cell is checked when its turn comes.
func (c *Cell) Enqueue(test diurnal.Test, notBefore time.Time, by string) (string, error) {
	id := ""
	err := c.command(by, func() error {
		test, err := c.resolve(test)
		if err != nil {
			return err
		}
		if len(c.queue.entries) >= maxQueued {
			return StateError(fmt.Sprintf("the queue holds %d tests at most", maxQueued))
		}
		id = strconv.Itoa(c.queue.count + 1)
		e := diurnal.Event{Kind: diurnal.EventQueued, Name: id, Test: &test, By: by}
		if !notBefore.IsZero() {
			e.Entry = notBefore.UTC().Format(time.RFC3339)
		}
		c.logEvent(e)
		return nil
	})
	return id, err
}

// Dequeue takes a test out of the queue.
func (c *Cell) Dequeue(id, by string) error {
	return c.command(by, func() error {
		if c.queue.busy {
			return StateError("the first test of the queue is starting; try again")
		}
		if !c.dequeue(id, "", by) {
			return &diurnal.FieldError{Field: "id", Problem: fmt.Sprintf("%q is not in the queue", id)}
		}
		return nil
	})
}

// dequeue's event names the run that the entry became, if it became one.
func (c *Cell) dequeue(id, run, by string) bool {
	found := slices.ContainsFunc(c.queue.entries, func(q Queued) bool { return q.ID == id })
	if found {
		c.logEvent(diurnal.Event{Kind: diurnal.EventDequeued, Name: id, Entry: run, By: by})
	}
	return found
}

func (c *Cell) holdQueue(by string) {
	if len(c.queue.entries) > 0 && !c.queue.held {
		c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: queueSwitch, Entry: queueHeld, By: by})
	}
}

// Release lets a queue go on that was held by an aborted or stopped run, or by an interlock.
func (c *Cell) Release(by string) error {
	return c.command(by, func() error {
		if !c.queue.held {
			return StateError("the queue is not held")
		}
		c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: queueSwitch, Entry: queueReleased, By: by})
		return nil
	})
}

func (c *Cell) startQueued() {
	q := &c.queue
	if len(q.entries) == 0 || q.held || q.busy || c.run != nil || c.starting || !c.scanned || c.tick < q.tryAt || c.now.Before(q.entries[0].NotBefore) {
		return
	}
	next := q.entries[0]
	q.busy = true
	c.chore(func() {
		_, err := c.start(next.Test, next.By, next.ID)
		c.mu.Lock()
		defer c.mu.Unlock()
		if q.busy = false; err != nil {
			q.problem, q.tryAt = fmt.Sprintf("the queued %s test is waiting: %v", next.Test.Kind, err), c.tick+time.Minute
		}
	})
}

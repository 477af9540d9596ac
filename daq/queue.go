package daq

import (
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

// Enqueue puts a test at the end of the queue and returns its id. The cell is checked when its turn comes.
func (c *Cell) Enqueue(test diurnal.Test, notBefore time.Time, by string) (id string, err error) {
	if test, _, err = c.readStartFiles(test); err != nil {
		return "", err
	}
	err = c.command(by, func() error {
		test, err := c.readinessCell().Resolve(test)
		if err != nil {
			return err
		}
		e, err := c.queue.Add(test, notBefore, by)
		id = e.Name
		return c.logUnlessRefused(e, err)
	})
	return id, err
}

// Dequeue takes a test out of the queue.
func (c *Cell) Dequeue(id, by string) error {
	return c.command(by, func() error { return c.logUnlessRefused(c.queue.Remove(id, by)) })
}

// Move puts a queued test at another place, counted from 1.
func (c *Cell) Move(id string, place int, by string) error {
	return c.command(by, func() error { return c.logUnlessRefused(c.queue.Move(id, place, by)) })
}

// Release resumes a queue that was held by an aborted or stopped run, or by an interlock.
func (c *Cell) Release(by string) error {
	return c.command(by, func() error { return c.logUnlessRefused(c.queue.Release(by)) })
}

func (c *Cell) logUnlessRefused(e diurnal.Event, err error) error {
	c.logIf(e, err == nil)
	return asStateError(err)
}

func (c *Cell) holdQueue(by string) { c.logIf(c.queue.Hold(by)) }

func (c *Cell) startQueued() {
	if c.busy() || c.scannedAt.Load() == 0 {
		return
	}
	if next, due := c.queue.Next(c.tick, c.now); due {
		c.chore(func() {
			_, err := c.start(next.Test, next.By, next.ID)
			c.locked(func() { c.queue.Tried(next, err, c.tick) })
		})
	}
}

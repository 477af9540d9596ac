package daq

import (
	"fmt"
	"runtime/debug"
	"sync"
)

// How a cell does its work: under its lock or as a chore, and so that a panic takes only that cell out of service.

// contain does work, and reports false if that panicked. The work must let go of the lock as it unwinds.
func (c *Cell) contain(work func()) (finished bool) {
	defer func() {
		if p := recover(); p != nil {
			text := fmt.Sprintf("the daemon met a fault of its own (%v); this cell is not heated, and is purged", p)
			if c.failure.CompareAndSwap(nil, &text) {
				c.log.Error().Str("stack", string(debug.Stack())).Msg(text)
			}
		}
	}()
	work()
	return true
}

// failed says what took the cell out of service, until the daemon is restarted. It is empty for a sound cell.
func (c *Cell) failed() string {
	if text := c.failure.Load(); text != nil {
		return *text
	}
	return ""
}

// locked does work under the cell's lock, and contains it.
func (c *Cell) locked(work func()) (finished bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.contain(work)
}

// chores are the work of a scan that may wait on a disk. Only the goroutine that scans may list, start or do them.
type chores struct {
	sync.WaitGroup
	due []func()
}

// chore lists work for when the scan has let go of the lock.
func (c *Cell) chore(work func()) { c.chores.due = append(c.chores.due, func() { c.contain(work) }) }

// start gives each chore a goroutine of its own.
func (c *chores) start() {
	for _, work := range c.due {
		c.Go(work)
	}
	c.due = nil
}

// do works through them in the caller's goroutine.
func (c *chores) do() {
	for _, work := range c.due {
		work()
	}
	c.due = nil
}

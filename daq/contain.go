package daq

import (
	"fmt"
	"runtime/debug"
	"sync"
)

// contain runs work so that a panic takes only this cell out of service, and reports false after a panic. If work takes
// the lock, it must release it with defer.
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

// failed returns why the cell is out of service, or "" if it is in service. Only a restart of the daemon clears it.
func (c *Cell) failed() string {
	if text := c.failure.Load(); text != nil {
		return *text
	}
	return ""
}

// locked runs work under the cell's lock, and reports false after a panic, as contain does.
func (c *Cell) locked(work func()) (finished bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.contain(work)
}

// chores are the work of a scan that may wait on a disk. Only the scanning goroutine may add, start or run them.
type chores struct {
	sync.WaitGroup
	due []func()
}

// chore schedules work to run after the scan has released the lock.
func (c *Cell) chore(work func()) { c.chores.due = append(c.chores.due, func() { c.contain(work) }) }

// start gives each chore a goroutine of its own.
func (c *chores) start() {
	for _, work := range c.due {
		c.Go(work)
	}
	c.due = nil
}

// runInline runs the chores one after another in the caller's goroutine.
func (c *chores) runInline() {
	for _, work := range c.due {
		work()
	}
	c.due = nil
}

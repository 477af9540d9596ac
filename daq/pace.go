package daq

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"sheddaq/daq/internal/signal"
)

// This file decides when each cell is scanned: in real time (Run), or when the clock's owner asks (Step).

// cellSlot holds one of the daemon's cells. A reload puts a new Cell in the same slot.
type cellSlot struct {
	atomic.Pointer[Cell]
	mu sync.Mutex
	// reloadingUntil is an uptime. Until then, the cell does not count as stuck if it is not scanning.
	reloadingUntil atomic.Int64
}

// exclusively runs work that only one goroutine may do to a cell at a time: a scan, a reload or a close.
func (slot *cellSlot) exclusively(work func(*Cell)) {
	slot.mu.Lock()
	defer slot.mu.Unlock()
	work(slot.Load())
}

func (d *Daemon) cells(yield func(*Cell) bool) {
	for _, slot := range d.slots {
		if !yield(slot.Load()) {
			return
		}
	}
}

const (
	// linkWait is how long a scan waits for its links. A slower link's readings go to the next scan.
	linkWait      = 400 * time.Millisecond
	firstLinkWait = 3 * time.Second
	// A cell that has not scanned for this long is stuck.
	scanSilence = 5 * time.Second
	lateAfter   = 20 * time.Millisecond
)

// Run scans in real time until the context ends. It calls beat about once a second, but only while every
// cell is scanning, so that beat can feed a watchdog.
func (d *Daemon) Run(ctx context.Context, beat func()) {
	var all sync.WaitGroup
	var scans atomic.Int64
	cells := len(d.slots)
	for i, slot := range d.slots {
		offset := signal.Period * time.Duration(i) / time.Duration(cells)
		all.Go(func() {
			slot.scanUntil(ctx, d.Clock, offset, func() {
				if scans.Add(1)%int64(cells) != 0 {
					return
				}
				if backUp := d.backups.Due(d.Clock.Now()); backUp != nil {
					go backUp() // never waited for, since a network share can hang forever
				}
				if d.scanning() {
					beat()
				}
			})
		})
	}
	all.Wait()
}

// scanUntil scans at fixed multiples of the period in uptime, so that lateness never accumulates.
func (slot *cellSlot) scanUntil(ctx context.Context, clock Clock, offset time.Duration, scanned func()) {
	// Two timers are needed: one that is postponed, and not stopped, still wakes the process at its original time.
	timer, linkTimeout := time.NewTimer(0), time.NewTimer(firstLinkWait)
	defer timer.Stop()
	last := time.Duration(-1 << 62)
	scanIfDue := func(c *Cell) {
		now, wait := clock.Uptime(), firstLinkWait
		tick := (now - offset + signal.Period).Truncate(signal.Period) + offset - signal.Period
		if tick <= last {
			return
		}
		if c.scannedAt.Load() != 0 {
			wait = linkWait
			c.scans.Add(1)
			if now-last-signal.Period > lateAfter {
				c.lateScans.Add(1)
			}
		}
		linkTimeout.Reset(wait)
		c.scan(tick, func() { c.wiring.Exchange(linkTimeout.C) })
		linkTimeout.Stop()
		c.chores.start()
		scanned()
		last = tick
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-timer.C:
		}
		slot.exclusively(scanIfDue)
		timer.Reset(last + signal.Period - clock.Uptime())
	}
}

func (d *Daemon) scanning() bool {
	return !slices.ContainsFunc(d.slots, func(slot *cellSlot) bool {
		return !slot.Load().scanning() && d.Clock.Uptime() >= time.Duration(slot.reloadingUntil.Load())
	})
}

// Step scans each cell once at the clock's present time, and waits for all the work that the scan started. It is for a
// caller that owns the clock.
func (d *Daemon) Step() {
	for _, slot := range d.slots {
		slot.exclusively((*Cell).step)
	}
	if backUp := d.backups.Due(d.Clock.Now()); backUp != nil {
		backUp()
	}
}

func (c *Cell) step() {
	tick := c.daemon.Clock.Uptime()
	if c.daemon.Inline {
		c.scan(tick, c.wiring.ExchangeInline)
		c.chores.runInline()
	} else {
		c.scan(tick, func() { c.wiring.Exchange(nil) })
		c.chores.start()
	}
	c.chores.Wait()
}

package daq

import (
	"errors"
	"fmt"
	"sync"

	"sheddaq/configs"
	"sheddaq/daq/internal/recorder"
	"sheddaq/daq/internal/safety"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
	"sheddaq/storage"
)

// ErrNotSafe means that an output could not be put in its safe state.
var ErrNotSafe = errors.New("could not be made safe")

// shutDown leaves the cell safe, and stores what is buffered. During a test the purge is left off, so that a sealed test
// can resume. The purge stays on if an interlock needs it, or an idle cell has not finished purging.
func (c *Cell) shutDown() error {
	purge := false
	c.wiring.Finish()
	c.locked(func() {
		purge = c.idle.Want(c.tick).Purge
		if r := c.running(); r != nil && r.clock.Timed() {
			r.Add(c.fid.Shutdown(c.tick))
		}
	})
	unsafe := c.writeSafeState(purge)
	c.chores.Wait()

	stored := errors.New(c.config.Name + ": the record could not be stored")
	c.contain(func() {
		defer c.saveLastState(unsafe == nil)
		stored = c.commit(func(f *recorder.File) error { return f.CommitLast(c.daemon.Clock.Uptime()) })
		var ended *run
		c.locked(func() {
			if c.running() == nil {
				ended = c.run
			}
		})
		if ended != nil && stored == nil {
			c.closeRun(ended)
		}
		c.outbox.Post(c.unsent...)
	})
	return errors.Join(unsafe, stored)
}

// saveLastState marks a cell as at rest if its outputs are safe, and no run or interlock needs it.
func (c *Cell) saveLastState(outputsSafe bool) {
	c.locked(func() {
		s := c.safetyState()
		s.AtRest = outputsSafe && c.run == nil && c.emergency() == ""
		c.safety.Set(s, c.tick, c.now)
	})
	c.saveSafety()
}

// writeSafeState turns off the heat and the propane, frees the volume to move, and puts the FID on sample.
func (c *Cell) writeSafeState(purge bool) (err error) {
	c.locked(func() {
		c.want = signal.Want{Purge: purge, SetPoint: c.config.Control.IdleF, Urgent: true, NeedsFID: c.running() != nil}
		c.contain(c.override)
		c.want.Gas = instruments.SampleGas
		c.write()
	})
	for _, f := range c.wiring.Flush() {
		err = errors.Join(err, fmt.Errorf("%s: %s %w: %w", c.config.Name, f.Output, ErrNotSafe, f.Err))
	}
	return err
}

// MakeSafe puts each cell's outputs in their safe state, with no daemon and no record. It is for when a daemon
// has crashed, or cannot start. A purge that is running is left on, and one is started if the air may be dangerous.
//
// It touches nothing if a daemon holds the data folder or one of the serial ports. The folder may be left out.
func MakeSafe(o Options) error {
	if o.Data.Path != "" {
		unlock, err := o.Data.Lock()
		if errors.Is(err, storage.ErrInUse) {
			return err
		}
		if err == nil {
			defer unlock()
		}
	}
	o.Cells = withoutNotifications(o.Cells)
	d, err := newDaemon(o, func() {})
	defer d.Abandon()
	if err != nil {
		return err
	}
	return d.onEachCell((*Cell).makeSafe)
}

// withoutNotifications copies the cells without their recipients, so that a crash loop does not flood anyone's phone.
func withoutNotifications(cells []*configs.Cell) (copies []*configs.Cell) {
	for _, c := range cells {
		quiet := *c
		quiet.Notify = configs.Notify{}
		copies = append(copies, &quiet)
	}
	return copies
}

func (c *Cell) makeSafe() error {
	saved, _ := safety.Read(c.daemon.Data, safety.IDOf(c.config)) // without it, the sensors decide
	saved.Interlocks.AirShown = true                              // a sealed test is purged only for a danger
	c.locked(func() { c.loadSafety(saved.State) })
	c.wiring.Exchange(nil)
	purge := false
	c.locked(func() {
		c.tick = c.daemon.Clock.Uptime()
		c.seen = c.wiring.Read(c.tick, c.now)
		c.analyzer = c.fid.Read(c.seen, c.fidUse())
		c.guard()
		purge = c.seen.Is(configs.Purge, true) || c.guards.State().Suspected
	})
	return c.writeSafeState(purge)
}

// onEachCell works on the cells concurrently, so that one cell's dead device does not delay the others.
func (d *Daemon) onEachCell(work func(*Cell) error) error {
	errs := make([]error, len(d.slots))
	var all sync.WaitGroup
	for i, slot := range d.slots {
		all.Go(func() { slot.exclusively(func(c *Cell) { errs[i] = work(c) }) })
	}
	all.Wait()
	return errors.Join(errs...)
}

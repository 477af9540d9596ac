package daq

import (
	"errors"
	"fmt"
	"sync"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	"sheddaq/storage"
)

// ErrNotSafe means that an output could not be put in its safe state.
var ErrNotSafe = errors.New("could not be made safe")

// shutDownOnGas names a shutdown that left zero or span gas in the FID.
const shutDownOnGas = "on_gas"

// shutDown leaves the cell safe, and stores what is buffered. The purge is off unless an interlock needs it, so
// that a sealed test can be resumed.
func (c *Cell) shutDown() error {
	c.awaitLinks(nil, len(c.links))
	c.locked(func() {
		if r := c.running(); r != nil && r.timed {
			e := diurnal.Event{Kind: diurnal.EventShutdown}
			if c.tick < c.fid.settledAt {
				e.Name = shutDownOnGas
			}
			r.journal(e)
		}
	})
	unsafe := c.writeSafeState(false)
	c.chores.Wait()

	stored := errors.New(c.config.Name + ": the record could not be stored")
	c.contain(func() {
		stored = c.storeWhole()
		var ended *run
		c.locked(func() {
			if c.running() == nil {
				ended = c.run
			}
		})
		if ended != nil && stored == nil {
			ended.close()
		}
		c.outbox.Post(c.unsent...)
	})
	return errors.Join(unsafe, stored)
}

// writeSafeState is no heat, no propane, the volume free to move and the FID on its sample.
func (c *Cell) writeSafeState(purge bool) error {
	c.locked(func() {
		c.demand = demand{purge: purge, setPoint: c.config.Control.IdleF, urgent: true}
		c.override(&c.demand)
		c.demand.gas = instruments.SampleGas
	})
	var errs []error
	c.locked(func() {
		for _, o := range c.outputs {
			if problem := c.beyondReach(o); problem != "" {
				errs = append(errs, fmt.Errorf("%s: %s %w: %s", c.config.Name, o.name, ErrNotSafe, problem))
			}
		}
	})
	c.exchange(nil, false)
	c.locked(func() {
		for _, o := range c.outputs {
			if o.err != nil && c.beyondReach(o) == "" {
				errs = append(errs, fmt.Errorf("%s: %s %w: %w", c.config.Name, o.name, ErrNotSafe, o.err))
			}
		}
	})
	return errors.Join(errs...)
}

// beyondReach says why an output that can heat the enclosure or feed it propane will not even be written.
func (c *Cell) beyondReach(o *output) string {
	switch role := configs.Role(o.name); {
	case role != configs.Heater && role != configs.SetPoint && role != configs.PropaneValve:
	case o.device.silent:
		return o.device.problem
	case role == configs.SetPoint && c.scanned && !c.mayWriteSetPoint() && !(c.input(role).number() <= float64(c.demand.setPoint)):
		return "the controller does not read what the walls do, so no set point is sent to it"
	}
	return ""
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
	o.Cells = untold(o.Cells)
	d, err := newDaemon(o, func() {})
	defer d.Abandon()
	if err != nil {
		return err
	}
	return d.onEachCell((*Cell).makeSafe)
}

// untold leaves out whom to notify, so that a daemon that fails again and again floods no phone.
func untold(cells []*configs.Cell) (copies []*configs.Cell) {
	for _, c := range cells {
		quiet := *c
		quiet.Notify = configs.Notify{}
		copies = append(copies, &quiet)
	}
	return copies
}

func (c *Cell) makeSafe() error {
	c.exchange(nil, true)
	purge := false
	c.locked(func() {
		c.tick, c.scanned = c.daemon.Clock.Uptime(), true
		c.readInputs()
		c.checkController()
		c.guard()
		purge = c.purge.number() == 1 || c.guards.vapour.Suspected()
		if o := c.output(configs.SetPoint); o != nil && c.input(configs.SetPoint).reading.Good() {
			o.wrote(c.input(configs.SetPoint).number(), c.tick, nil) // so that one that is right already is not worn
		}
	})
	return c.writeSafeState(purge)
}

// onEachCell works on the cells side by side, so that a dead device of one holds up no other.
func (d *Daemon) onEachCell(work func(*Cell) error) error {
	errs := make([]error, len(d.cells))
	var all sync.WaitGroup
	for i, c := range d.cells {
		all.Go(func() { errs[i] = work(c) })
	}
	all.Wait()
	return errors.Join(errs...)
}

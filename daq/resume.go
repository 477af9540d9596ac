package daq

import (
	"errors"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

// recover reads the data folder: each cell's logbook and history, and the runs that were under way.
func (d *Daemon) recover() error {
	for _, c := range d.cells {
		if err := c.openLogbook(); err != nil {
			return err
		}
		c.resumeGuards()
	}
	runs, unreadable, err := d.Data.List()
	if err != nil {
		return err
	}
	d.runs = runs
	for _, file := range unreadable {
		d.setAside(file)
	}
	for _, c := range d.cells {
		open := ""
		for _, s := range runs {
			if s.Cell == c.config.Name && s.Simulated == c.config.Simulated {
				if c.learn(s); s.State == diurnal.Running {
					open = s.Run
				}
			}
		}
		if open != "" {
			if err := c.reopen(open); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *Daemon) setAside(file storage.Unreadable) {
	text := file.Err.Error()
	if _, damaged := errors.AsType[*storage.DamageError](file.Err); damaged {
		if to, err := d.Data.SetAside(file.Run); err == nil {
			text += "; it is now " + to
		}
	}
	owner := max(0, slices.IndexFunc(d.cells, func(c *Cell) bool { return strings.HasPrefix(file.Run, c.config.Name+"-") }))
	d.cells[owner].flag(damagedAlarm, text)
}

func (c *Cell) reopen(name string) error {
	writer, record, err := c.daemon.Data.Reopen(name)
	if err != nil {
		return err
	}
	r := c.newRun(*record, writer)
	c.run, r.at = r, record.Latest()
	for _, e := range record.Events {
		switch e.Kind {
		case diurnal.EventStep:
			r.index, r.stepAt = slices.IndexFunc(r.steps, func(s step) bool { return s.name == e.Name }), e.At
		case diurnal.EventPhase:
			r.phase, r.phaseAt, r.nextRow = diurnal.Phase(e.Name), e.At, e.At
		case diurnal.EventCalibration:
			if e.Gas.InSoftware {
				c.fid.corrections[e.Gas.Range] = *e.Gas
			}
		case diurnal.EventDequeued:
			c.dequeue(e.Name, name, "")
		default:
		}
	}
	if n := len(record.Samples); n > 0 && record.Samples[n-1].At >= r.phaseAt {
		r.nextRow = r.rowAfter(record.Samples[n-1].At)
	}
	if r.index < 0 {
		r.index = 0
		r.end(diurnal.Stopped, "", "this release of shed does not have the step that the run had reached")
	}
	r.sealed = r.steps[r.index].during.sealed
	return nil
}

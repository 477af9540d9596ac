package daq

import (
	"errors"
	"strings"

	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/recorder"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// StateError is a request that makes no sense in the cell's present state.
type StateError string

func (e StateError) Error() string { return string(e) }

// asStateError converts an error to a [StateError]. It leaves nil and a [diurnal.FieldError] unchanged.
func asStateError(err error) error {
	if _, named := errors.AsType[*diurnal.FieldError](err); err == nil || named {
		return err
	}
	return StateError(err.Error())
}

const errRetired = StateError("the cell is being reloaded or shut down; try again in a moment")

// command performs an operator's action under the lock, and stores its journal entry before returning. If storing fails,
// the action still takes effect: the entry stays buffered, and the storage alarm is raised.
func (c *Cell) command(by string, act func() error) error {
	if err := diurnal.CheckText("by", by); err != nil {
		return err
	}
	var err error = errRetired
	unlessRetired := func() {
		if !c.retired {
			err = act()
			c.noteSafety()
		}
	}
	if !c.locked(unlessRetired) {
		return errors.New(c.failed())
	}
	c.saveSafety()
	if err == nil {
		_ = c.commit((*recorder.File).Commit)
	}
	return err
}

// Abort ends the test that is running, and returns its run's name. The cell goes to its idle set point and is purged.
// It ends a checkout too, which has no name.
func (c *Cell) Abort(reason, by string) (string, error) {
	var r *run
	err := c.command(by, func() error {
		r = c.running()
		if r == nil && c.checking == nil {
			return StateError(c.config.Name + " is not running a test")
		}
		if err := diurnal.CheckText("reason", reason); err != nil {
			return err
		}
		c.endCheckout(diurnal.Aborted, by, reason)
		c.endRun(diurnal.Aborted, by, reason)
		if r != nil {
			r.closing = true // Abort closes the run itself, so that the cell is free when it returns
		}
		c.want = c.idle.Want(c.tick)
		c.steer()
		c.override()
		c.write()
		return nil
	})
	if err != nil || r == nil {
		return "", err
	}
	c.contain(func() { c.closeRun(r) })
	return r.name, nil
}

// Repair logs work on the enclosure. A retention check is then due (TP-902 5.2.3).
func (c *Cell) Repair(text, by string) error {
	return c.command(by, func() error {
		if err := requireText("text", text); err != nil {
			return err
		}
		c.journalBoth(diurnal.Event{Kind: diurnal.EventRepair, Text: text, By: by})
		return nil
	})
}

func requireText(field, text string) error {
	if strings.TrimSpace(text) == "" {
		return &diurnal.FieldError{Field: field, Problem: "missing"}
	}
	return diurnal.CheckText(field, text)
}

// Manual sets an output between runs: "purge" (on, off), "setpoint" (°F), "gas" (sample, zero, span) or "adjust" (zero,
// span), which stores the reading of the gas that is flowing.
func (c *Cell) Manual(output, value, by string) error {
	return c.command(by, func() error {
		if c.running() != nil || c.starting || c.checking != nil {
			return StateError("the outputs belong to the test while one is running")
		}
		value = strings.ToLower(strings.TrimSpace(value))
		adjust, err := c.idle.Set(output, value, c.idleCell())
		if err != nil {
			return asStateError(err)
		}
		if adjust != instruments.SampleGas {
			c.want.Adjust = adjust
			c.write()
		}
		c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: output, Entry: value, By: by})
		return nil
	})
}

func (c *Cell) idleCell() idle.Cell {
	return idle.Cell{Config: c.config, Tick: c.tick, FID: c.analyzer,
		Emergency: c.emergency(), Rising: c.guards.State().Rising}
}

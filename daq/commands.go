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

// refusal makes a [StateError] of any error of a part that names no field.
func refusal(err error) error {
	if _, named := errors.AsType[*diurnal.FieldError](err); err == nil || named {
		return err
	}
	return StateError(err.Error())
}

const errRetired = StateError("the cell is being reloaded or shut down; try again in a moment")

// command does an operator's act, and stores its journal entry before it returns. If that fails the act still
// stands: the entry stays buffered, and the storage alarm says so.
func (c *Cell) command(by string, act func() error) error {
	if err := diurnal.CheckText("by", by); err != nil {
		return err
	}
	var err error
	unlessRetired := func() {
		if c.retired {
			err = errRetired
		} else {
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
		if r = c.running(); r == nil && c.checking == nil {
			return StateError(c.config.Name + " is not running a test")
		}
		if err := diurnal.CheckText("reason", reason); err != nil {
			return err
		}
		c.endCheckout(diurnal.Aborted, by, reason)
		if c.endRun(diurnal.Aborted, by, reason); r != nil {
			r.closing = true // here, so that the caller finds the cell free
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

// Manual works an output between runs: "purge" (on, off), "setpoint" (°F), "gas" (sample, zero, span) or
// "adjust" (zero, span), which stores the reading of the gas that is flowing.
func (c *Cell) Manual(output, value, by string) error {
	return c.command(by, func() error {
		if c.running() != nil || c.starting || c.checking != nil {
			return StateError("the outputs belong to the test while one is running")
		}
		value = strings.ToLower(strings.TrimSpace(value))
		adjust, err := c.idle.Set(output, value, c.byHand())
		if err != nil {
			return refusal(err)
		}
		if adjust != instruments.SampleGas {
			c.want.Adjust = adjust
			c.write()
		}
		c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: output, Entry: value, By: by})
		return nil
	})
}

func (c *Cell) byHand() idle.Cell {
	return idle.Cell{Config: c.config, Tick: c.tick, FID: c.analyzer,
		Emergency: c.emergency(), Rising: c.guards.State().Rising}
}

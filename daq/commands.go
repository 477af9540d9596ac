package daq

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// StateError is a request that makes no sense in the cell's present state.
type StateError string

func (e StateError) Error() string { return string(e) }

// command does an operator's act, and stores its journal entry before it returns. If that fails the act still
// stands: the entry stays buffered, and the storage alarm says so.
func (c *Cell) command(by string, act func() error) error {
	if err := diurnal.CheckText("by", by); err != nil {
		return err
	}
	var err error
	if !c.locked(func() { err = act() }) {
		return errors.New(c.failed())
	}
	if err == nil {
		_ = c.store()
	}
	return err
}

// Abort ends the test that is running, and returns its run's name. The cell goes to its idle set point and is purged.
func (c *Cell) Abort(reason, by string) (string, error) {
	var r *run
	err := c.command(by, func() error {
		if r = c.running(); r == nil {
			return StateError(c.config.Name + " is not running a test")
		}
		if err := diurnal.CheckText("reason", reason); err != nil {
			return err
		}
		r.end(diurnal.Aborted, by, reason)
		r.closing = true // here, so that the caller finds the cell free
		c.decide()
		return nil
	})
	if err != nil {
		return "", err
	}
	c.contain(r.close)
	return r.record.Settings.Run, nil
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

// idleState is what the cell does between runs.
type idleState struct {
	setPoint             diurnal.Fahrenheit // 0 is the cell file's
	purgeUntil, gasUntil time.Duration
	gas                  instruments.Gas
}

const (
	manualPurge = 12 * time.Hour
	// manualGas is short because the concentration interlock is blind meanwhile.
	manualGas = 10 * time.Minute
)

func (c *Cell) idleDemand() demand {
	d := demand{purge: c.tick < c.idle.purgeUntil}
	if c.tick < c.idle.gasUntil {
		d.gas = c.idle.gas
	}
	return d
}

// Manual works an output between runs: "purge" (on, off), "setpoint" (°F), "gas" (sample, zero, span) or
// "adjust" (zero, span), which stores the reading of the gas that is flowing.
func (c *Cell) Manual(output, value, by string) error {
	return c.command(by, func() error {
		if c.running() != nil || c.starting {
			return StateError("the outputs belong to the test while one is running")
		}
		value = strings.ToLower(strings.TrimSpace(value))
		if err := c.setByHand(output, value); err != nil {
			return err
		}
		c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: output, Entry: value, By: by})
		return nil
	})
}

// manualOutputs lists what this cell can do by hand.
func (c *Cell) manualOutputs() []string {
	all := []string{}
	for name, has := range map[string]bool{"purge": c.purge.exists(), "setpoint": c.config.Has(configs.SetPoint), "gas": c.fid.switchesGas(), "adjust": c.fid.adjustable} {
		if has {
			all = append(all, name)
		}
	}
	slices.Sort(all)
	return all
}

func (c *Cell) setByHand(output, value string) error {
	expected := func(what string) error { return &diurnal.FieldError{Field: "value", Problem: "expected " + what} }
	gas := instruments.Gas(slices.Index([]string{"sample", "zero", "span"}, value))
	switch {
	case !slices.Contains(c.manualOutputs(), output):
		return &diurnal.FieldError{Field: "output", Problem: fmt.Sprintf("%q is not one of this cell's: %v", output, c.manualOutputs())}
	case c.emergency() != "":
		return StateError("the interlock holds the outputs: " + c.emergency())
	case output == "setpoint":
		highest := float64(c.config.Safety.MaxTempF) - 5
		f, err := strconv.ParseFloat(value, 64)
		if err != nil || !(f >= 50 && f <= highest) {
			return expected(fmt.Sprintf("50 to %g °F", highest))
		}
		c.idle.setPoint = diurnal.Fahrenheit(f)
	case output == "purge" && value != "on" && value != "off":
		return expected("on or off")
	case output == "purge":
		c.idle.purgeUntil = c.tick + manualPurge*time.Duration(level(value == "on"))
	case output == "gas" && gas > instruments.SampleGas && c.guards.vapour.Rising():
		return StateError("the concentration is rising fast, so the FID must stay on its sample")
	case output == "gas" && gas >= 0:
		c.idle.gas, c.idle.gasUntil = gas, c.tick+manualGas
	case output == "gas":
		return expected("sample, zero or span")
	case gas <= instruments.SampleGas:
		return expected("zero or span")
	case !c.onGas(gas) || c.tick-(c.idle.gasUntil-manualGas) < c.config.FID.Settle:
		return StateError(fmt.Sprintf("let the %s gas flow for %s first", value, c.config.FID.Settle))
	default:
		c.fid.adjust = gas
	}
	return nil
}

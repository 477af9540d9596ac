package daq

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/history"
	"sheddaq/diurnal"
)

// reloadTakes is more than a reload needs, with every device silent.
const reloadTakes = 30 * time.Second

// Reload reads an idle cell's file again, and restarts that cell alone. It reports false if the file is as it was.
// After an error the cell goes on with its old settings. A [Cell] that was found before refuses every command.
func (d *Daemon) Reload(name, by string) (changed bool, err error) {
	named, err := d.Cell(name)
	if err = cmp.Or(err, diurnal.CheckText("by", by)); err != nil {
		return false, err
	}
	config, err := d.reread(named.config)
	if err != nil {
		return false, refusal(err)
	}
	if maps.Equal(config.Fingerprints, named.config.Fingerprints) {
		named.locked(func() { changed, named.mistake = named.mistake != "", "" })
		return changed, nil
	}
	b := d.berths[slices.IndexFunc(d.berths, func(b *berth) bool { return b.Load().config.Name == config.Name })]
	b.inTurn(func(old *Cell) {
		if err = old.retire(by); err == nil {
			b.excusedUntil.Store(int64(d.Clock.Uptime() + reloadTakes))
			err = d.replace(b, old, config)
		}
	})
	return err == nil, err
}

func (d *Daemon) reread(old *configs.Cell) (*configs.Cell, error) {
	if d.Reread == nil {
		return nil, errors.New("only a cell that `shed serve` runs can be reloaded")
	}
	config, err := d.Reread(old.File)
	if err != nil {
		return nil, err
	}
	if config.Name != old.Name || config.Simulated != old.Simulated {
		return nil, fmt.Errorf("%s: a change of `name` or `simulated` makes it another cell; restart the daemon for that", old.File)
	}
	all := []*configs.Cell{config}
	for c := range d.cells {
		if c.config.Name != old.Name {
			all = append(all, c.config)
		}
	}
	return config, configs.CheckTogether(all)
}

// retire closes the cell to commands, unless it has work that must not be broken off.
func (c *Cell) retire(by string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	danger := c.guards.State()
	switch {
	case c.busy():
		return StateError(c.config.Name + " is busy; reload it between tests")
	case c.emergency() != "" || danger.Suspected || danger.Hot.On || danger.Pressure.On:
		return StateError("an interlock of " + c.config.Name + " is at work; reload it once that has cleared")
	case c.storageProblem() != nil:
		return StateError(c.config.Name + " holds entries that it cannot store; put the disk right first")
	}
	c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: history.CellFile, Entry: "reload", By: by})
	c.retired = true
	return nil
}

// replace does for one cell what a restart does for all.
func (d *Daemon) replace(b *berth, old *Cell, config *configs.Cell) error {
	if err := old.shutDown(); err != nil { // a device that does not answer may be the very reason
		old.log.Warn().Err(err).Msg("before the reload")
	}
	old.release()
	c := newCell(d, config)
	refused := c.wiring.Claim()
	if refused != nil {
		c.release()
		c, refused = newCell(d, old.config), StateError(refused.Error()+"; the cell keeps its old settings")
		c.mistake = old.mistake
	}
	err := c.openLogbook()
	if err == nil {
		c.logCellFile()
	}
	c.loadSafety(old.safetyState())
	c.keepCellFile()
	d.amend.Lock() // an amendment must reach either the list, or this cell
	defer d.amend.Unlock()
	c.history.LearnAll(d.Runs())
	b.Store(c)
	return cmp.Or(refused, err)
}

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

// reloadTimeout is longer than a reload takes, even if no device answers.
const reloadTimeout = 30 * time.Second

// Reload reads an idle cell's file again, and restarts only that cell. It reports false if the file has not changed.
// After an error the cell keeps its old settings. Once replaced, the old [Cell] refuses every command.
func (d *Daemon) Reload(name, by string) (changed bool, err error) {
	named, err := d.Cell(name)
	if err = cmp.Or(err, diurnal.CheckText("by", by)); err != nil {
		return false, err
	}
	config, err := d.reread(named.config)
	if err != nil {
		return false, asStateError(err)
	}
	if maps.Equal(config.Fingerprints, named.config.Fingerprints) {
		named.locked(func() {
			changed = named.fileMistake != ""
			named.fileMistake = ""
		})
		return changed, nil
	}
	slot := d.slots[slices.IndexFunc(d.slots, func(slot *cellSlot) bool { return slot.Load().config.Name == config.Name })]
	slot.exclusively(func(old *Cell) {
		err = old.retire(by)
		if err == nil {
			slot.reloadingUntil.Store(int64(d.Clock.Uptime() + reloadTimeout))
			err = d.replace(slot, old, config, by)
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

// retire makes the cell refuse commands. It fails if the cell has work that must not be interrupted.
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

// replace shuts one cell down and opens a new one in its slot, as a restart does for all cells.
func (d *Daemon) replace(slot *cellSlot, old *Cell, config *configs.Cell, by string) error {
	if err := old.shutDown(); err != nil { // not fatal: a silent device may be the reason for the reload
		old.log.Warn().Err(err).Msg("before the reload")
	}
	old.release()
	c := newCell(d, config)
	refused := c.wiring.Claim()
	if refused != nil {
		c.release()
		c = newCell(d, old.config)
		refused = StateError(refused.Error() + "; the cell keeps its old settings")
		c.fileMistake = old.fileMistake
	}
	err := c.openLogbook()
	if err == nil {
		c.logChanges(by, history.CellFile, c.config.Values())
	}
	c.loadSafety(old.safetyState())
	c.keepCellFile()
	d.amend.Lock() // an amendment must either be in d.Runs already, or find the new cell in its slot
	defer d.amend.Unlock()
	c.history.LearnAll(d.Runs())
	slot.Store(c)
	return cmp.Or(refused, err)
}

package daq

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/history"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/recorder"
	"sheddaq/daq/internal/safety"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

// loadData reads the data folder: each cell's logbook, history and safety state, and the runs that were under way.
func (d *Daemon) loadData() error {
	for c := range d.cells {
		if err := c.openLogbook(); err != nil {
			return err
		}
	}
	runs, unreadable, err := d.Data.ListUnverified()
	if err != nil {
		return err
	}
	d.runs = runs
	for _, file := range unreadable {
		d.setAside(file)
	}
	for c := range d.cells {
		if err := c.loadState(); err != nil {
			return err
		}
	}
	return nil
}

func (c *Cell) loadState() error {
	d, id := c.daemon, safety.IDOf(c.config)
	saved, err := safety.Read(d.Data, id)
	if err != nil {
		c.flag(alarm.DamagedFile, err.Error()+". The cell was not heated until its sensors had shown that it was safe")
	}
	former := safety.ID{Simulated: id.Simulated}
	if !saved.Found && err == nil {
		former.Name = d.formerName(c, d.Runs())
	}
	if former.Name != "" {
		saved, _ = safety.Read(d.Data, former) // if this fails, the interlocks come from the logbook
		c.replayAll(c.logbook.Import(d.Data, former.Name, former.Simulated))
		c.logEvent(c.history.Renamed(former.Name))
		c.holdQueue("")
	}
	if !saved.Found {
		saved.Interlocks = c.alarms.InForce()
	}
	if saved.HasLogbook && len(c.logbook.Recent()) == 0 {
		c.flag(alarm.DamagedFile, "the cell's logbook is gone, with its queue and its cylinders. Enter those again")
	}
	if c.logbook.Restored || saved.Copied {
		c.holdQueue("")
	}
	c.logChanges("", history.CellFile, c.config.Values())
	c.history.LearnAll(d.Runs())
	if err := c.resumeOpenRuns(saved); err != nil {
		return err
	}
	c.loadSafety(saved.State)
	c.keepCellFile()
	if former.Name != "" {
		stored := c.commit((*recorder.File).Commit)
		c.noteSafety()
		if errors.Join(stored, c.safety.Save()) == nil {
			safety.Forget(d.Data, former)
		}
	}
	return nil
}

// resumeOpenRuns resumes the run that was under way, and closes any other that has no end.
func (c *Cell) resumeOpenRuns(saved safety.Saved) error {
	open := slices.DeleteFunc(c.ownRuns(), func(s diurnal.Summary) bool { return s.State != diurnal.Running })
	for i, s := range open {
		writer, record, err := c.daemon.Data.Reopen(s.Run)
		if err != nil {
			return err
		}
		why := ""
		savedAfterStart := saved.At.After(s.Started.Add(2 * signal.Period))
		switch {
		case s.Cell != c.config.Name:
			why = fmt.Sprintf("its cell %s was renamed or removed", s.Cell)
		case writer.IsCopy() || saved.Copied:
			why = "it was restored from a backup, and what happened in the enclosure since then is not known"
		case savedAfterStart && saved.Run != s.Run:
			why = "it had ended, and this file is an earlier copy that was restored"
		case i < len(open)-1:
			why = "a later run began in the cell"
		}
		if why == "" {
			c.control.Replay(record.Events) // the logbook's copy may not have reached the disk
			c.attachRun(*record, writer)
		} else {
			c.closeInterrupted(*record, writer, why)
		}
	}
	return nil
}

// closeInterrupted ends a run that must not resume, at its last entry. If the disk refuses, the next daemon tries again.
func (c *Cell) closeInterrupted(record diurnal.Record, writer *storage.Writer, why string) {
	r := &run{Run: recorder.NewRun(record, writer), name: record.Settings.Run}
	defer r.Close()
	r.Event(diurnal.Event{At: record.Latest(), Kind: diurnal.EventEnd, Name: string(diurnal.Stopped), Text: "interrupted: " + why})
	result, err := c.seal(r)
	if err != nil {
		c.log.Warn().Err(err).Str("run", r.name).Msg("the end of an interrupted run could not be stored")
	}
	c.remember(result.Summary)
	c.flag(alarm.RunStopped, fmt.Sprintf("%s was interrupted, and does not resume: %s", r.name, why))
	c.idle = idle.Airing(c.tick)
	c.holdQueue("")
}

func (d *Daemon) setAside(file storage.Unreadable) {
	text := file.Err.Error()
	if _, damaged := errors.AsType[*storage.DamageError](file.Err); damaged {
		if to, err := d.Data.SetAside(file.Run); err == nil {
			text += "; it is now " + to
		}
	}
	owner := slices.IndexFunc(d.slots, func(slot *cellSlot) bool {
		return strings.HasPrefix(file.Run, slot.Load().config.Name+"-")
	})
	d.slots[max(0, owner)].Load().flag(alarm.DamagedFile, text)
}

// openLogbook restores the alarms, the queue, the repairs and what the control loop has learned.
func (c *Cell) openLogbook() error {
	events, damage, err := c.logbook.Open(c.daemon.Data, c.config.Name, c.config.Simulated, c.now)
	c.replayAll(events)
	if damage != "" {
		c.flag(alarm.DamagedFile, damage+". Check the queue, and log again any repair since the last retention check")
	}
	return err
}

// formerName returns the earlier name of a cell that has no saved state and may have been renamed, or "".
func (d *Daemon) formerName(c *Cell, runs []diurnal.Summary) string {
	simulated := c.config.Simulated
	known := slices.Concat(recorder.CellsWithLogbooks(d.Data, simulated), safety.Names(d.Data, simulated))
	isNew := !slices.Contains(known, c.config.Name)
	known = slices.DeleteFunc(known, func(name string) bool {
		for other := range d.cells {
			if other.config.Simulated == simulated && (other.config.Name == name || other.history.Claims(name)) {
				isOwnFormerName := other == c && name != c.config.Name
				return !isOwnFormerName
			}
		}
		return false
	})
	lastRun := func(name string) (last int) {
		for i := range runs {
			if runs[i].Cell == name {
				last = i + 1
			}
		}
		return last
	}
	slices.SortStableFunc(known, func(a, b string) int { return lastRun(a) - lastRun(b) })
	return safety.FormerName(d.Data, c.config, known, isNew)
}

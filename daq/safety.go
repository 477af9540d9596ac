package daq

import (
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/safety"
	"sheddaq/instruments"
	"sheddaq/storage"
)

// A cell's safety state has one snapshot and one load. A restart, a reload, a rename and `shed safe` all use these.

// safetyState is the snapshot.
func (c *Cell) safetyState() safety.State {
	c.hasLogbook = c.hasLogbook || c.logbook.Exists()
	s := safety.State{
		Interlocks: c.guards.Memory(), FID: c.fid.Memory(c.tick), FrozenWalls: c.wiring.FrozenWalls(),
		PurgeMinutes: c.idle.PurgeMinutes(c.tick), HoldQueue: c.queue.Held() && !c.queue.Passing(),
		LeftOnGas: c.alarms.Waiting(alarm.LeftOnGas) != "", HasLogbook: c.hasLogbook,
	}
	if c.control.Believed() {
		s.Controller = c.wiringFingerprint
	}
	if k := c.checking; k != nil { // a checkout does not resume, so it has not passed
		s.HoldQueue = true
		s.LeftOnGas = s.LeftOnGas || (k.want.Gas != instruments.SampleGas && !c.analyzer.SwitchesGas)
	}
	if r := c.run; r != nil && !r.brokenOff {
		s.Run = r.name
	}
	if n := len(c.history.Calibrations.Repairs); n > 0 {
		s.Repaired = c.history.Calibrations.Repairs[n-1].Unix()
	}
	return s
}

// loadSafety is the load. It comes after the logbook has been read and any run taken up, and before the first scan.
func (c *Cell) loadSafety(s safety.State) {
	resuming := c.running() != nil
	questionFlame := !resuming && (c.analyzer.SwitchesGas || !s.Interlocks.AirShown)
	c.fid.Load(s.FID, c.tick, resuming, questionFlame)
	c.guards.Load(s.Interlocks, resuming, c.fid.Distrust() == "")
	c.wiring.Load(s.FrozenWalls)
	if s.Controller != "" && s.Controller == c.wiringFingerprint {
		c.control.Believe()
	}
	if !resuming {
		c.idle = idle.Purging(c.tick, max(s.PurgeMinutes, c.idle.PurgeMinutes(c.tick)))
	}
	if s.HoldQueue {
		c.holdQueue("")
	}
	if s.LeftOnGas && c.alarms.Waiting(alarm.LeftOnGas) == "" {
		c.flag(alarm.LeftOnGas, "the daemon stopped while the FID may have been on zero or span gas")
	}
	if s.Repaired > c.safetyState().Repaired {
		c.history.Calibrations.Repairs = append(c.history.Calibrations.Repairs, time.Unix(s.Repaired, 0).UTC())
	}
}

// noteSafety hands the present state to its file, and reports whether [Cell.saveSafety] is due.
func (c *Cell) noteSafety() bool { return c.safety.Set(c.safetyState(), c.tick, c.now) }

// saveSafety waits for the disk, so it must be called without the cell's lock.
func (c *Cell) saveSafety() {
	err := c.safety.Save()
	failedBefore := c.unsaved.Swap(err != nil)
	if err != nil && !failedBefore {
		c.log.Warn().Err(err).Msg("the safety state cannot be saved; after a restart, heat will wait for safe readings")
	}
}

// LoadCells reads one cell file, or each in a folder, for a daemon on a data folder. A cell whose file is broken or
// gone gets the last good one that it ran with, and [configs.Cell.Mistake] says why. The error names each file that
// gave no cell, and the other cells are returned beside it.
func LoadCells(config string, data storage.Dir) ([]*configs.Cell, error) {
	return safety.LoadCells(config, data)
}

// keepCellFile makes the cell's file its last good one.
func (c *Cell) keepCellFile() {
	if err := safety.Keep(c.daemon.Data, c.config); err != nil {
		c.log.Warn().Err(err).Msg("no copy of the cell file could be kept")
	}
}

// fileProblem is empty unless the cell runs on its last good file.
func (c *Cell) fileProblem() string {
	if c.mistake == "" {
		return ""
	}
	return c.mistake + "; the cell runs on its last good cell file, and starts no new test"
}

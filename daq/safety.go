package daq

import (
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/safety"
	"sheddaq/storage"
)

// A restart, a reload, a rename and `shed safe` all pass a cell's safety state through safetyState and loadSafety.

// safetyState takes a snapshot of all that bears on safety.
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
	if c.checking != nil { // a checkout does not resume, so it has not passed
		s.HoldQueue = true
		s.LeftOnGas = s.LeftOnGas || c.checkoutLeavesGasOn()
	}
	if r := c.run; r != nil && !r.endedEarly {
		s.Run = r.name
	}
	if n := len(c.history.Calibrations.Repairs); n > 0 {
		s.Repaired = c.history.Calibrations.Repairs[n-1].Unix()
	}
	return s
}

// loadSafety restores a snapshot. Call it after reading the logbook and attaching any run, and before the first scan.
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

// LoadCells reads one cell file, or each cell file in a folder. If a cell's file is broken or missing, the cell gets its
// last good file from the data folder, and [configs.Cell.Mistake] says why. The error names each file that could not be
// loaded, and the other cells are still returned.
func LoadCells(config string, data storage.Dir) ([]*configs.Cell, error) {
	return safety.LoadCells(config, data)
}

// keepCellFile saves a copy of the cell file as the last good one.
func (c *Cell) keepCellFile() {
	if err := safety.Keep(c.daemon.Data, c.config); err != nil {
		c.log.Warn().Err(err).Msg("no copy of the cell file could be kept")
	}
}

// fileProblem is empty unless the cell runs on its last good file.
func (c *Cell) fileProblem() string {
	if c.fileMistake == "" {
		return ""
	}
	return c.fileMistake + "; the cell runs on its last good cell file, and starts no new test"
}

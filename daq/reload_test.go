package daq_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
	"sheddaq/storage"
)

// reload is as if the cell's file had been changed.
func (n *night) reload(change func(*configs.Cell)) error {
	n.Daemon.Reread = func(string) (*configs.Cell, error) {
		config := *n.Settings.Cells[0]
		config.Fingerprints = maps.Clone(config.Fingerprints)
		config.Fingerprints["safety"] += "changed"
		change(&config)
		return &config, nil
	}
	_, err := n.Daemon.Reload("", "an engineer")
	n.Cell, _ = n.Daemon.Cell("")
	return err
}

func TestAReloadKeepsTheQueueThePurgeAndTheHistory(t *testing.T) {
	t.Parallel()
	n := newNight(t).start(diurnal.Background).wait(time.Minute)
	_, err := n.Cell.Abort("a slip", "an engineer")
	n.must(err)
	_, err = n.Cell.Enqueue(diurnal.Test{Kind: diurnal.Background}, evening.Add(48*time.Hour), "an engineer")
	n.must(errors.Join(err, n.Cell.Manual("setpoint", "100", "an engineer")))
	old := n.wait(5 * time.Second).Cell
	n.must(n.reload(func(c *configs.Cell) {
		c.Control.IdleF, c.Sources = 66, maps.Clone(c.Sources)
		c.Sources[filepath.Base(c.File)] = slices.Concat(c.Sources[filepath.Base(c.File)], []byte("\ncontrol: {idle_f: 66}\n"))
	}))
	for range 5 {
		if !n.Sim.Truth().Purging {
			t.Error("the airing was broken off")
		}
		n.wait(time.Second)
	}
	s := n.Cell.Status()
	if s.TargetF != 66 || len(s.Queue) != 1 || s.Last == nil || s.Last.Run != n.run || len(s.Alarms) > 0 || n.Daemon.Health() != nil {
		t.Errorf("%+v", s)
	}
	if !slices.ContainsFunc(n.Cell.Logbook(), func(e diurnal.Event) bool { return e.Text == "control was changed" && e.By == "an engineer" }) {
		t.Errorf("%+v", n.Cell.Logbook())
	}
	if _, err := old.Start(diurnal.Test{Kind: diurnal.Background}, "late"); err == nil || old.Repair("a seal", "late") == nil {
		t.Error("the old cell took a command")
	}
	expect(t, n.wait(10*time.Minute).start(diurnal.Background).finish(), diurnal.Valid, diurnal.Pass)
}

func TestAReloadIsRefusedWhileItCouldDoHarm(t *testing.T) {
	t.Parallel()
	for says, c := range map[string]struct {
		before func(*night)
		change func(*configs.Cell)
	}{
		"is busy": {func(n *night) { n.start(diurnal.Background) }, func(*configs.Cell) {}},
		"an interlock": {func(n *night) {
			n.cause(sim.FuelSpill, "", 0).until("the trip", func() bool { return n.alarm("concentration") != nil })
		}, func(*configs.Cell) {}},
		"another cell": {func(*night) {}, func(c *configs.Cell) { c.Simulated = false }},
	} {
		n := newNight(t)
		c.before(n)
		old := n.Cell
		if err := n.reload(c.change); !errors.As(err, new(daq.StateError)) || !strings.Contains(err.Error(), says) || n.Cell != old {
			t.Errorf("%s: %v", says, err)
		}
		n.must(n.wait(time.Second).Cell.Repair("a seal", "an engineer"))
	}
}

func TestAReloadAllowsNoHeatThatWasStoppedForWantOfASensor(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		cell    string
		fault   func(*night)
		channel configs.Role
	}{
		"an FID with no flame":    {"standard", func(n *night) { n.cause(sim.FlameOut, "", time.Hour) }, configs.HC},
		"an analog one with none": {"analog-fid", func(n *night) { n.cause(sim.FlameOut, "", time.Hour) }, configs.HC},
		"no wall sensor": {"standard", func(n *night) {
			n.cause(sim.SensorOpen, "wall_1", time.Hour).cause(sim.SensorOpen, "wall_2", time.Hour)
		}, configs.Wall1},
	} {
		n := newNight(t, cellFile(c.cell)).wait(time.Minute)
		c.fault(n)
		n.must(n.wait(31 * time.Minute).reload(func(*configs.Cell) {}))
		n.must(n.Cell.Manual("setpoint", "105", "an engineer"))
		for second := range 60 {
			if n.wait(time.Second); n.Sim.Truth().HeatAllowed || n.channel(c.channel).Value != nil {
				t.Fatalf("%s, %d s after the reload: %+v, %+v", name, second, n.Sim.Truth(), n.channel(c.channel))
			}
		}
		n.until("the heat to come back with the sensor", func() bool { return n.Sim.Truth().HeatAllowed })
	}
}

func TestAScheduledBackupIsMadeOrWarnedOf(t *testing.T) {
	t.Parallel()
	n, share := newNight(t), filepath.Join(t.TempDir(), "share")
	n.Settings.BackupTo, n.Settings.BackupEvery = share, time.Hour
	n.outage(time.Second).wait(5 * time.Second).start(diurnal.Background)
	if a := n.alarm("backup_overdue"); a == nil || a.Severity != daq.Warning || !strings.Contains(a.Text, share) {
		t.Fatalf("%+v", a)
	}
	n.must(os.Mkdir(share, 0o700))
	if n.wait(11*time.Minute).alarm("backup_overdue").Active || !(storage.Dir{Path: share}).Verify(n.run).OK {
		t.Error("no backup was made")
	}
}

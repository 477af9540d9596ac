package daq_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	sim "sheddaq/simulators"
)

func (n *night) file() string { return filepath.Join(n.dir.Path, n.run+".db") }

func TestARunFileDamagedWhileOpenIsAnAlarmAndIsWrittenAnew(t *testing.T) {
	for name, damage := range map[string]func(file string) error{
		"emptied":     func(file string) error { return os.Truncate(file, 0) },
		"cut short":   func(file string) error { return os.Truncate(file, 3*4096) },
		"overwritten": func(file string) error { return os.WriteFile(file, make([]byte, 1<<16), 0o600) },
	} {
		t.Run(name, func(t *testing.T) {
			n := measuring(t)
			n.must(damage(n.file()))
			if a := n.wait(time.Minute).alarm("storage"); a == nil || !strings.Contains(a.Text, n.file()) {
				t.Errorf("%+v", n.Cell.Status().Alarms)
			}
			result := n.finish()
			if kept, _ := n.dir.Aside().Runs(); result.Validity != diurnal.Valid || len(result.Holes) > 0 || len(kept) != 1 {
				t.Errorf("%+v; set aside: %q", result, kept)
			}
		})
	}
}

func TestTheInterlocksWorkWhileADamagedFileCannotBeWritten(t *testing.T) {
	var d disk
	n := measuring(t, d.setting)
	n.must(os.Truncate(n.file(), 0))
	d.full = true
	if n.wait(time.Minute).cause(sim.FuelSpill, "", 0).wait(pastTheLimit); !n.active("storage") || n.Sim.Truth().HeatAllowed {
		t.Errorf("%+v", n.Cell.Status().Alarms)
	}
	d.full = false
	n.wantTrip("concentration", "")
	if record := n.record(); len(record.Samples) < 60 || record.Last(diurnal.EventInterlock, "concentration_max") == nil {
		t.Errorf("%d rows", len(record.Samples))
	}
}

func TestAShutdownMendsTheFilesThatWereDamagedUnderIt(t *testing.T) {
	n := measuring(t)
	n.must(n.Cell.Repair("new door seal", "tester"))
	n.must(os.Truncate(n.file(), 0))
	n.must(os.Truncate(filepath.Join(n.dir.Logbooks().Path, "shed1.simulated.db"), 0))
	n.must(n.Shutdown())
	n.must(n.Restart())
	if expect(t, n.finish(), diurnal.Valid, diurnal.NoVerdict); n.Cell.Status().Standing[1].State != diurnal.AfterRepair {
		t.Errorf("%+v", n.Cell.Status().Standing)
	}
}

// brokenPort is a driver with a bug.
type brokenPort struct {
	instruments.Port
	broken *atomic.Bool
}

func (p brokenPort) Write(request []byte) error {
	if p.broken.Load() {
		panic("a bug")
	}
	return p.Port.Write(request)
}

// addCell adds the other simulation's cell to the daemon's settings.
func (n *night) addCell(other *night) {
	n.Settings.Cells = append(n.Settings.Cells, other.Settings.Cells...)
	for name, link := range other.Settings.Cells[0].Links {
		link.Port = "other:" + link.Port
		other.Settings.Cells[0].Links[name] = link
	}
	open := n.Settings.Open
	n.Settings.Open = func(link instruments.LinkConfig) (instruments.Port, error) {
		var isOther bool
		if link.Port, isOther = strings.CutPrefix(link.Port, "other:"); isOther {
			return other.Settings.Open(link)
		}
		return open(link)
	}
}

// plantPanic makes the first cell panic at the given place, once broken is set.
func (n *night) plantPanic(where string) (broken *atomic.Bool) {
	broken = new(atomic.Bool)
	open := n.Settings.Open
	n.Settings.Open = func(link instruments.LinkConfig) (instruments.Port, error) {
		port, err := open(link)
		if where == "a link" && link.Port == "simulator/bus" {
			port = brokenPort{port, broken}
		}
		return port, err
	}
	n.Settings.Journalled = func(cell string, _ diurnal.Event) {
		if broken.Load() && cell == "shed1" && (where == "the scan" || where == "a command") {
			panic("a bug")
		}
	}
	n.Settings.Data.BeforeWrite = func() error {
		if where == "the disk's goroutine" && broken.CompareAndSwap(true, false) {
			panic("a bug")
		}
		return nil
	}
	return broken
}

// Two simulated cells share one daemon. The first has the bug.
func TestAPanicLeavesItsCellSafeAndTheOthersRunning(t *testing.T) {
	for _, where := range []string{"the scan", "a link", "the disk's goroutine", "a command"} {
		t.Run(where, func(t *testing.T) {
			t.Parallel()
			n, other := newNight(t), newNight(t, cellFile("watlow-f4"))
			n.Crash()
			other.Crash()
			n.addCell(other)
			broken := n.plantPanic(where)
			daemon, err := daq.Open(n.Settings)
			n.must(err)
			defer daemon.Abandon()
			wait := func(d time.Duration) {
				for range d / time.Second {
					n.Clock.Advance(time.Second)
					n.Sim.Step()
					other.Sim.Step()
					daemon.Step()
				}
			}
			first, _ := daemon.Cell("shed1")
			second, _ := daemon.Cell("f4cell")
			wait(5 * time.Second)
			_, err = first.Start(rehearsal.Mower(diurnal.HotSoak), "tester")
			n.must(err)
			wait(10 * time.Second)
			_, err = second.Start(rehearsal.Mower(diurnal.HotSoak), "tester")
			n.must(err)
			wait(45 * time.Second) // the first cell's row is the next commit

			broken.Store(true)
			if where == "a command" {
				n.must(first.Repair("new door seal", "tester"))
			}
			wait(10 * time.Minute)
			status, truth := first.Status(), n.Sim.Truth()
			raised := slices.ContainsFunc(status.Alarms, func(a daq.Alarm) bool { return a.Name == "internal_error" && a.Active })
			if truth.HeatAllowed || truth.SetPointF > 70 || !raised || status.Run != "" || !status.Scanning || daemon.Health() == nil {
				t.Errorf("%+v\n%+v", truth, status)
			}
			if status := second.Status(); status.Run == "" || len(status.Alarms) > 0 || other.Sim.Truth().SetPointF < 90 {
				t.Errorf("the other cell: %+v", status)
			}
		})
	}
}

func TestADaemonThatCannotOpenItsDataLeavesTheCellSafe(t *testing.T) {
	for _, cell := range configs.ExampleCells() {
		t.Run(cell, func(t *testing.T) {
			n := measuring(t, cellFile(cell))
			if _, err := daq.Open(n.Settings); err == nil || !n.wait(0).Sim.Truth().HeatAllowed {
				t.Fatalf("a second daemon: %v, %+v", err, n.Sim.Truth())
			}
			n.Crash()
			n.Settings.Data.Path = n.file() // a file, where a folder should be
			err := n.Restart()
			if truth := n.wait(time.Second).Sim.Truth(); err == nil || truth.HeatAllowed || truth.SetPointF > 71 || truth.Purging {
				t.Errorf("%v, %+v", err, truth)
			}
		})
	}
}

// powerCut is a computer with no clock battery. It boots, in 20 s, with the time at which its power went.
func (n *night) powerCut(lasts time.Duration) *night {
	n.t.Helper()
	n.Crash()
	n.wait(lasts)
	n.Clock.Reboot()
	n.Clock.Jump(-lasts)
	n.wait(20 * time.Second).must(n.Restart())
	return n
}

func TestAForwardStepAfterARebootBelongsToTheOutage(t *testing.T) {
	for name, setClock := range map[string]func(n *night, by time.Duration){
		"soon after":     func(n *night, by time.Duration) { n.wait(40 * time.Second).Clock.Jump(by) },
		"long after":     func(n *night, by time.Duration) { n.wait(45 * time.Minute).Clock.Jump(by) },
		"after the test": func(n *night, by time.Duration) { n.untilPhase(diurnal.PhaseCheckAfter).Clock.Jump(by) },
		"in two steps": func(n *night, by time.Duration) {
			n.wait(time.Minute).Clock.Jump(by / 2)
			n.wait(time.Minute).Clock.Jump(by / 2)
		},
		"while the daemon restarts": func(n *night, by time.Duration) {
			n.wait(time.Minute).Crash()
			n.Clock.Jump(by)
			n.must(n.Restart())
		},
	} {
		for cut, validity := range map[time.Duration]diurnal.Validity{10 * time.Minute: diurnal.Invalid, 10 * time.Second: diurnal.Valid} {
			t.Run(name+" "+cut.String(), func(t *testing.T) {
				n := measuring(t).unhurried().powerCut(cut)
				setClock(n, cut)
				result := n.finish()
				expect(t, result, validity, diurnal.NoVerdict)
				want := cut.Seconds() + 20 + 1 // the boot, and the first scan after it
				if !slices.ContainsFunc(result.Holes, func(h diurnal.Hole) bool { return math.Abs(float64(h.To-h.From)-want) < 1 }) {
					t.Errorf("%+v; want %g s", result.Holes, want)
				}
			})
		}
	}
}

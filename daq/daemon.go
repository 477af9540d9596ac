// Package daq runs SHED cells: it scans their instruments each second, follows a test's steps, controls the temperature,
// guards against danger, raises alarms and records it all.
//
// Each of those jobs is a package under internal, with its own state. This package builds them, owns the lock, runs the
// scan and answers commands. scan.go shows one scan, and internal/sequence/procedure.go lists each test's steps.
package daq

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
	"sheddaq/daq/internal/backup"
	"sheddaq/daq/internal/sysclock"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	"sheddaq/storage"
)

// Options configure a daemon. Cells and Data are required.
type Options struct {
	Cells []*configs.Cell
	Data  storage.Dir
	// Software is the version that each run records.
	Software string
	Log      zerolog.Logger
	// Clock and Open replace the computer's clock and its ports.
	Clock Clock
	Open  func(instruments.LinkConfig) (instruments.Port, error)
	// Inline makes [Daemon.Step] do all its work in the caller's goroutine, one link after another. That is faster when
	// no port ever blocks. [Daemon.Run] ignores it.
	Inline bool
	// Journalled, if set, is called from the scan with each event of a run. It must not block or call the daemon.
	Journalled func(cell string, e diurnal.Event)
	// Reread, if set, reads a cell's file again for [Daemon.Reload].
	Reread func(file string) (*configs.Cell, error)
	// Unread, if set, names the cell files that could not be loaded. It is raised as an alarm.
	Unread error
	// BackupTo, if set, is a folder that the data is copied to every BackupEvery.
	BackupTo    string
	BackupEvery time.Duration
}

// Daemon runs some cells on one data folder. Run, Step, Close and Abandon belong to one goroutine; the other
// methods, and those of a [Cell], may be called from any.
type Daemon struct {
	Options
	slots   []*cellSlot
	backups *backup.Schedule
	watch   storage.Watch
	boot    string
	unlock  func()

	mu    sync.Mutex
	runs  []diurnal.Summary
	amend sync.Mutex // one writer at a time for the runs that have ended
}

// ErrNoCell means that no cell has the name.
var ErrNoCell = errors.New("no such cell")

// Open claims the data folder and the serial ports, and resumes each run that was under way. If it cannot use the
// folder, it leaves each cell in its safe state, since an earlier daemon may have died with the heat on.
func Open(o Options) (*Daemon, error) {
	unlock, err := o.Data.Lock()
	if errors.Is(err, storage.ErrInUse) {
		return nil, err
	} else if err != nil {
		return nil, leaveSafe(o, err)
	}
	d, err := newDaemon(o, unlock)
	if err != nil {
		d.Abandon()
		return nil, err
	}
	if err := d.loadData(); err != nil {
		d.Abandon()
		return nil, leaveSafe(o, err)
	}
	return d, nil
}

func leaveSafe(o Options, cause error) error {
	if err := MakeSafe(o); err != nil {
		return errors.Join(cause, err)
	}
	return fmt.Errorf("%w; each cell was left in its safe state", cause)
}

// newDaemon fails if another process has one of the serial ports. The caller must call Abandon even then.
func newDaemon(o Options, unlock func()) (d *Daemon, err error) {
	if o.Clock == nil {
		o.Clock = sysclock.Clock{}
	}
	d = &Daemon{Options: o, boot: o.Clock.Boot(), unlock: unlock, watch: storage.Watch{Dir: o.Data}}
	d.backups = backup.New(backup.Options{From: o.Data, To: o.BackupTo, Every: o.BackupEvery, Log: o.Log})
	for _, config := range o.Cells {
		c, slot := newCell(d, config), &cellSlot{}
		slot.Store(c)
		d.slots = append(d.slots, slot)
		err = errors.Join(err, c.wiring.Claim())
	}
	return d, err
}

// Cell finds a cell by name. The name may be empty if the daemon has only one cell.
func (d *Daemon) Cell(name string) (*Cell, error) {
	var names []string
	for c := range d.cells {
		if strings.EqualFold(c.config.Name, name) || (name == "" && len(d.slots) == 1) {
			return c, nil
		}
		names = append(names, c.config.Name)
	}
	return nil, fmt.Errorf("%w: %q; name one of %s", ErrNoCell, name, strings.Join(names, ", "))
}

// Health is nil while every cell is in service, is scanning and can store its record.
func (d *Daemon) Health() error {
	if !d.scanning() {
		return errors.New("a cell is not scanning")
	}
	for c := range d.cells {
		c.mu.Lock()
		err := c.storageProblem()
		c.mu.Unlock()
		if err != nil {
			return errors.New("a record cannot be stored")
		}
		if c.failed() != "" {
			return errors.New("a cell is out of service")
		}
	}
	return nil
}

// Close leaves each cell in its safe state and stores what is buffered. A run that is under way stays open,
// and the next daemon resumes it.
func (d *Daemon) Close() error {
	defer d.Abandon()
	return d.onEachCell((*Cell).shutDown)
}

// Abandon releases everything as a crash would: no output changes, and nothing more is stored.
func (d *Daemon) Abandon() {
	for _, slot := range d.slots {
		slot.exclusively((*Cell).release)
	}
	d.unlock()
}

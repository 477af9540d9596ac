package daq

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/control"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/history"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/notify"
	"sheddaq/daq/internal/queue"
	"sheddaq/daq/internal/recorder"
	"sheddaq/daq/internal/safety"
	"sheddaq/daq/internal/signal"
	"sheddaq/daq/internal/wiring"
)

// Cell is one enclosure with its instruments.
type Cell struct {
	daemon *Daemon
	config *configs.Cell
	log    zerolog.Logger
	// wiringFingerprint changes with any setting of a link, a device or a channel.
	wiringFingerprint string

	// These parts wait on ports, disks or servers, and guard their own state.
	wiring *wiring.Wiring
	outbox *notify.Outbox
	disk   recorder.Disk
	safety safety.File
	chores chores

	scannedAt        atomic.Int64 // the uptime when the last scan ended, or 0
	scans, lateScans atomic.Uint64
	failure          atomic.Pointer[string] // describes the panic that took the cell out of service
	unsaved          atomic.Bool            // the last save of the safety state failed

	// mu guards the rest. It is never held across I/O.
	mu sync.Mutex

	fid          *fid.Analyzer
	guards       *interlock.Guards
	control      *control.Loop
	alarms       *alarm.Board
	idle         idle.State
	queue        queue.Queue
	logbook      recorder.Logbook
	history      *history.History
	run          *run
	checking     *activeCheckout // nil unless a checkout is under way
	lastCheckout *Checkout

	// These are the values of the latest scan.
	tick     time.Duration
	now      time.Time
	seen     *signal.Seen
	analyzer *fid.View
	want     signal.Want
	watched  alarm.Facts // filled afresh by each scan
	unsent   []notify.Message

	starting bool
	retired  bool // the cell has been closed, or a reload is replacing it
	// fileMistake says what is wrong with the cell file, while the cell runs on its last good file.
	fileMistake string
	hasLogbook  bool
}

func newCell(d *Daemon, config *configs.Cell) *Cell {
	c := &Cell{daemon: d, config: config, log: d.Log.With().Str("cell", config.Name).Logger(),
		tick: d.Clock.Uptime(), now: d.Clock.Now().UTC(), history: history.New(config),
		disk:   recorder.Disk{Data: d.Data, LeastMB: config.Safety.MinFreeMB},
		safety: safety.File{Data: d.Data, ID: safety.IDOf(config)}, fileMistake: config.Mistake,
		wiringFingerprint: config.Fingerprints["links"] + config.Fingerprints["devices"] + config.Fingerprints["channels"]}
	for _, warning := range config.Warnings {
		c.log.Warn().Msg(warning)
	}
	c.wiring = wiring.New(config, wiring.Options{Clock: d.Clock, Open: d.Open, Log: c.log, Contain: c.contain})
	c.fid = fid.New(fid.SettingsOf(config))
	c.guards = interlock.New(interlock.SettingsOf(config), c.tick)
	c.control = control.New(config)
	c.seen = c.wiring.Read(c.tick, c.now)
	c.analyzer = c.fid.Read(c.seen, fid.Use{})
	c.alarms = alarm.New(config, c.seen)
	c.outbox = notify.Open(config, d.Data.Path, c.healthy, c.log)
	return c
}

// running returns the run in progress, or nil. A run that has ended stays in c.run until it is stored.
func (c *Cell) running() *run {
	if c.run == nil || c.run.ended {
		return nil
	}
	return c.run
}

// scanning is false when the cell's values are not live.
func (c *Cell) scanning() bool {
	at := time.Duration(c.scannedAt.Load())
	return at != 0 && c.daemon.Clock.Uptime()-at <= scanSilence
}

// healthy reports whether the heartbeat may be sent to an outside monitor.
func (c *Cell) healthy() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.scanning() && !c.alarms.AnyCritical()
}

// release closes the cell's links and files. It changes no output.
func (c *Cell) release() {
	c.locked(func() { c.retired = true })
	c.wiring.Close()
	c.chores.Wait()
	c.outbox.Close()
	c.locked(func() {
		if c.run != nil {
			c.run.steps.Stop()
		}
		if c.checking != nil {
			c.checking.Stop()
		}
	})
	for _, file := range c.cutFiles() {
		file.Close()
	}
}

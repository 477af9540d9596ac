package daq

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
	"sheddaq/daq/internal/notify"
	"sheddaq/diurnal"
)

// Cell is one enclosure with its instruments.
type Cell struct {
	daemon *Daemon
	config *configs.Cell
	rules  diurnal.Procedure
	log    zerolog.Logger
	outbox *notify.Outbox

	// These belong to the scanning goroutine.
	links  []*link
	polled chan *link
	chores sync.WaitGroup

	scannedAt atomic.Int64 // the uptime when the last scan ended
	timing    timing
	failure   atomic.Pointer[string]

	// mu guards the rest. It is never held across I/O.
	mu      sync.Mutex
	tick    time.Duration // the uptime that the present scan stands for
	now     time.Time
	scanned bool

	devices []*device
	inputs
	outputs []*output
	fid     analyzer
	demand  demand
	control control
	guards  interlocks
	alarms  []*alarm

	run      *run
	starting bool
	last     *diurnal.Summary
	idle     idleState
	queue    queue
	history  diurnal.History
	logbook  logbook
	disk     disk
	unsent   []notify.Message
}

func newCell(d *Daemon, config *configs.Cell) *Cell {
	c := &Cell{daemon: d, config: config, rules: config.Procedure.Rules(), log: d.Log.With().Str("cell", config.Name).Logger(),
		tick: d.Clock.Uptime(), now: d.Clock.Now().UTC()}
	c.history = diurnal.History{Cell: config.Name, Simulated: config.Simulated, Earlier: map[diurnal.Kind][]time.Time{}}
	for check, dates := range config.ChecksPassed {
		for _, date := range dates {
			c.history.Earlier[check] = append(c.history.Earlier[check], date.Time)
		}
	}
	c.openLinks()
	c.bindInputs()
	c.bindAnalyzer()
	c.bindOutputs()
	c.guards.vapour = c.newVapour()
	c.defineAlarms()
	c.outbox = notify.Open(config, d.Data.Path, c.healthy, c.log)
	return c
}

// scan is one second of a cell. It waits for its links until the timeout, and never for storage. Each stage is
// contained by itself, so that a fault in one leaves the interlocks and the alarms working.
func (c *Cell) scan(tick time.Duration, timeout <-chan time.Time) {
	clock := c.daemon.Clock
	now := clock.Now().UTC().Add(tick - clock.Uptime())
	c.exchange(timeout, true)

	c.mu.Lock()
	defer c.mu.Unlock()
	step := now.Sub(c.now) - (tick - c.tick)
	c.tick, c.now = tick, now
	for _, stage := range [...]func(){
		func() { c.keepTime(step) },
		c.readInputs,
		c.guard,
		c.advance,
		c.decide,
		c.watchAlarms,
		c.recordRow,
		c.startChores,
	} {
		c.contain(stage)
	}
	c.scanned = true
	c.scannedAt.Store(int64(max(1, clock.Uptime())))
}

func (c *Cell) advance() {
	if text := c.failed(); text != "" {
		c.standDown(text)
	} else if c.run != nil {
		c.run.advance()
	}
}

func (c *Cell) recordRow() {
	if c.run != nil {
		c.run.recordRow()
	}
}

// running is the run that is following its steps, or nil. A run that has ended stays in c.run until it is stored.
func (c *Cell) running() *run {
	if c.run == nil || c.run.ended {
		return nil
	}
	return c.run
}

// decide works out what each output should be. The interlocks have the last word.
func (c *Cell) decide() {
	c.contain(func() {
		if r := c.running(); r != nil {
			c.demand = r.demand
		} else {
			c.demand = c.idleDemand()
		}
		c.demand.heater, c.demand.setPoint = true, c.setPoint()
	})
	c.override(&c.demand)
}

// startChores hands the work that may wait on a disk to goroutines of its own.
func (c *Cell) startChores() {
	c.logbook.storeSoon(c)
	if r := c.run; r != nil {
		r.recorder.storeSoon(c)
		r.lookAhead()
		r.closeSoon()
	}
	c.checkDisk()
	c.startQueued()
	if messages := c.unsent; len(messages) > 0 {
		c.unsent = nil
		c.chore(func() { c.outbox.Post(messages...) })
	}
}

func (c *Cell) tell(kind, subject, text string) {
	m := notify.Message{Time: c.now, Cell: c.config.Name, Simulated: c.config.Simulated, Kind: kind, Subject: subject, Text: text}
	if c.run != nil {
		m.Run = c.run.record.Settings.Run
	}
	c.unsent = append(c.unsent, m)
}

func (c *Cell) release() {
	c.closeLinks()
	c.chores.Wait()
	c.outbox.Close()
	var r *run
	c.locked(func() {
		if r = c.run; r != nil {
			r.halt()
		}
	})
	if r != nil {
		r.recorder.release()
	}
	c.logbook.release()
}

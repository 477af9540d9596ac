package daq

import (
	"cmp"
	"strings"
	"time"

	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/sequence"
	"sheddaq/daq/internal/signal"
	"sheddaq/daq/internal/wiring"
	"sheddaq/diurnal"
)

// scan runs one second of a cell. It waits for the links only as long as exchange does, and never for storage. Each
// stage is contained separately, so that a panic in one leaves the interlocks and the alarms working.
func (c *Cell) scan(tick time.Duration, exchange func()) {
	clock := c.daemon.Clock
	now := clock.Now().UTC().Add(tick - clock.Uptime())
	exchange() // sends the last scan's writes, and polls

	c.mu.Lock()
	defer c.mu.Unlock()
	c.contain(func() { c.keepTime(tick, now) })
	c.contain(func() { c.seen = c.wiring.Read(tick, now) })
	c.contain(func() { c.analyzer = c.fid.Read(c.seen, c.fidUse()) })
	c.contain(c.guard)
	c.contain(func() { c.want = c.wanted() })
	c.contain(c.steer)
	c.contain(c.override)
	c.contain(c.write)
	c.contain(func() { c.announce(c.alarms.Watch(c.facts(), c.contain)...) })
	c.contain(c.recordRow)
	c.contain(c.listChores)
	c.scannedAt.Store(int64(max(1, clock.Uptime())))
}

func (c *Cell) fidUse() fid.Use {
	use := fid.Use{Gas: c.want.Gas, LeftOnGas: c.alarms.Waiting(alarm.LeftOnGas) != "",
		Tripped: c.guards.State().Vapor.On}
	if r := c.running(); r != nil {
		use.Testing, use.Sealed = true, r.steps.State().Sealed
		use.OnEquipment = r.Record().Settings.Test.Kind.TestsEquipment()
		use.SpanFailed, use.Corrections = r.steps.SpanFailed(), r.steps.Corrections()
		use.Response = r.steps.Response()
	}
	return use
}

// guard passes the scan's readings to the interlocks, and journals each trip.
func (c *Cell) guard() {
	c.control.Compare(c.seen)
	for _, trip := range c.guards.Watch(c.seen, c.analyzer, c.control.Believed()) {
		c.journalBoth(trip)
	}
}

// emergency says why the enclosure must be cold and purged. It is empty while there is no such reason.
func (c *Cell) emergency() string { return cmp.Or(c.guards.State().Emergency(), c.failed()) }

// wanted returns the outputs that the checkout, the test or the idle cell asks for. An emergency ends any test or
// checkout and holds the queue, so that nothing restarts automatically when the danger has passed.
func (c *Cell) wanted() signal.Want {
	if why := c.emergency(); why != "" {
		c.endRun(diurnal.Stopped, "", why)
		c.endCheckout(diurnal.Stopped, "", why)
		c.idle = idle.Airing(c.tick)
		c.holdQueue("")
	}
	if c.checking != nil {
		return c.wantedByCheckout()
	}
	if r := c.running(); r != nil {
		r.outcome = r.steps.Next(sequence.Scan{At: r.clock.At(), Seen: c.seen, FID: c.analyzer, Danger: c.guards.State()})
		if r.outcome.End == "" {
			return r.outcome.Want
		}
		c.endRun(r.outcome.End, "", r.outcome.Why)
	}
	return c.idle.Want(c.tick)
}

// override lets the interlocks overrule the outputs that were asked for.
func (c *Cell) override() {
	if c.failed() != "" {
		c.want = c.guards.Cold()
	}
	c.want = c.guards.Override(c.want, c.seen, c.analyzer)
}

func (c *Cell) write() {
	c.wiring.Write(c.want, wiring.Withheld{
		SetPoint: !c.control.MaySend(c.want, c.seen),
		FIDRange: c.analyzer.Ranges.Count() < 2,
	})
}

// facts gathers what the alarms watch. After a panic here, OwnFault is still set, so that its alarm is raised.
func (c *Cell) facts() *alarm.Facts {
	f := &c.watched
	*f = alarm.Facts{Seen: c.seen, FID: c.analyzer, SetByHand: c.idle.SetPoint != 0 || c.checking != nil}
	c.contain(func() {
		f.Danger, f.Target, f.ControllerProblem = c.guards.State(), c.target().Now, c.control.Problem(c.seen)
		f.DiskProblem, f.QueueProblem, f.NotifyProblem = c.disk.Problem(), c.queue.Problem(), c.outbox.Problem()
		f.FileProblem = c.fileProblem()
		if c == c.daemon.slots[0].Load() { // the cells share the data folder, so only the first one warns
			f.BackupProblem = c.daemon.backups.Problem(c.now)
			if err := c.daemon.Unread; err != nil {
				f.FileProblem = strings.TrimPrefix(f.FileProblem+". No cell runs from this file: "+err.Error(), ". ")
			}
		}
		if err := c.storageProblem(); err != nil {
			f.StorageProblem = err.Error()
		}
		if r := c.running(); r != nil {
			f.Test = r.facts()
		}
	})
	f.OwnFault = c.failed()
	return f
}

// recordRow records a row when the regular interval is due, or when the test asks for one.
func (c *Cell) recordRow() {
	r := c.run
	if r == nil {
		return
	}
	s, at, asked := r.steps.State(), r.clock.At(), r.outcome
	r.outcome = sequence.Outcome{}
	onGrid := !r.ended && r.RowDue(at, s.PhaseAt) && r.Record().Last(diurnal.EventPhase, "") != nil
	if !onGrid && !asked.Row {
		return
	}
	r.Row(diurnal.Sample{At: at, Phase: s.Phase, Elapsed: s.Elapsed}, func(name diurnal.Channel) diurnal.Value {
		if v, ok := asked.Analyzed[name]; ok {
			return v
		} else if name == diurnal.Target {
			return diurnal.Measured(float64(c.target().Now))
		}
		return c.seen.Column(name)
	})
}

// listChores schedules the work that may wait on a disk, to run after the scan.
func (c *Cell) listChores() {
	if c.noteSafety() {
		c.chore(c.saveSafety)
	}
	c.logbook.CommitSoon(c.tick, c.chore)
	if r := c.run; r != nil {
		r.CommitSoon(c.tick, c.chore)
		c.updateOutlook(r)
		c.closeSoon(r)
	}
	c.disk.MeasureSoon(c.tick, c.chore)
	c.startQueued()
	if messages := c.unsent; len(messages) > 0 {
		c.unsent = nil
		c.chore(func() { c.outbox.Post(messages...) })
	}
}

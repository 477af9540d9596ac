package daq

import (
	"fmt"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/loss"
	"sheddaq/daq/internal/notify"
	"sheddaq/daq/internal/recorder"
	"sheddaq/daq/internal/runclock"
	"sheddaq/daq/internal/sequence"
	"sheddaq/diurnal"
)

// run is a test that is under way. The cell's lock guards it.
type run struct {
	*recorder.Run
	name    string
	clock   *runclock.Clock
	steps   *sequence.Sequence
	outcome sequence.Outcome // of the present scan
	added   func(diurnal.Event)

	outlookAt, calmUntil diurnal.Seconds
	outlookPPMC          diurnal.PPMC
	warning, suspected   string
	loss                 loss.Loss
	live                 liveResult
	ended, closing       bool
	// endedEarly is true if the run was aborted or stopped. Such a run must never resume.
	endedEarly bool
}

// Add journals an event at the present moment of the run.
func (r *run) Add(e diurnal.Event) {
	e.At = r.clock.At()
	r.Event(e)
	r.added(e)
	r.hastenOutlook(e)
}

// attachRun makes a record the cell's run, at the step that its journal has reached. The caller or the next scan starts
// the run's clock.
func (c *Cell) attachRun(record diurnal.Record, store recorder.Store) *run {
	r := &run{Run: recorder.NewRun(record, store), name: record.Settings.Run, added: c.noteEvent}
	steps, err := sequence.New(r, c.setup())
	r.steps, r.clock = steps, runclock.Reopen(r)
	c.run, c.idle = r, idle.State{}
	for _, e := range record.Events {
		if e.Kind == diurnal.EventDequeued {
			c.logIf(c.queue.Became(e.Name, r.name, record.Events[0].By))
		}
	}
	if err != nil {
		c.endRun(diurnal.Stopped, "", err.Error())
	}
	return r
}

func (c *Cell) setup() sequence.Setup {
	return sequence.Setup{FID: c.config.FID, Propane: c.config.Propane,
		EquipmentLeft: c.history.Last != nil && c.history.Last.Test.TestsEquipment(),
		SensesStop:    c.config.Trips(configs.LatchStop), SelectsStop: c.config.Trips(configs.SelectStop),
		HasValve: c.config.Has(configs.PropaneValve), HasBalance: c.config.Trips(configs.Balance)}
}

func (c *Cell) computer() runclock.Computer {
	return runclock.Computer{Now: c.now, Tick: c.tick, Boot: c.daemon.boot, IsSet: c.daemon.clockIsSet}
}

// keepTime advances the cell and its run to the time of a scan, and raises the alarm for an outage or a clock step.
func (c *Cell) keepTime(tick time.Duration, now time.Time) {
	step := now.Sub(c.now) - (tick - c.tick)
	c.tick, c.now = tick, now
	r, computer := c.running(), c.computer()
	if r == nil {
		return
	}
	if !r.clock.Timed() {
		last := r.clock.At()
		text := r.clock.Resume(computer)
		c.flagOfLength(alarm.Restarted, text, r.clock.At()-last)
		c.guards.Outage((r.clock.At() - last).Duration())
		c.fid.Resume(r.Record(), r.clock.At(), tick, c.fidUse())
	} else if stepped := r.clock.Advance(computer, step); stepped != "" {
		c.flagOfLength(alarm.Clock, stepped, diurnal.Seconds(step.Abs().Seconds()))
	}
	r.clock.Confirm(computer)
}

// endRun ends the test, if one is running.
func (c *Cell) endRun(state diurnal.State, by, why string) {
	r := c.running()
	if r == nil {
		return
	}
	if state == diurnal.Stopped {
		c.flag(alarm.RunStopped, fmt.Sprintf("%s stopped: %s", r.name, why))
		c.flagLoss(r, fmt.Sprintf("%s cannot be valid: %s. The test must be run again.", r.name, why))
	}
	if state == diurnal.Finished {
		c.contain(func() { c.judgeAtEnd(r) })
	}
	c.finishRun(r, diurnal.Event{Kind: diurnal.EventEnd, Name: string(state), By: by, Text: why})
	if state != diurnal.Finished {
		c.holdQueue(by)
	}
}

func (c *Cell) finishRun(r *run, end diurnal.Event) {
	if r.steps.State().OffSample && !c.analyzer.SwitchesGas {
		c.flag(alarm.LeftOnGas,
			"the test ended while the FID may have been on zero or span gas, so it cannot see the enclosure")
	}
	r.Add(end)
	r.ended, c.idle = true, idle.Airing(c.tick)
	r.endedEarly = end.Name != string(diurnal.Finished)
	r.steps.Stop()
}

// closeSoon schedules the closing of a run that has ended, once all its entries are stored.
func (c *Cell) closeSoon(r *run) {
	if r.ended && !r.closing && r.Stored() {
		r.closing = true
		c.chore(func() { c.closeRun(r) })
	}
}

func (c *Cell) closeRun(r *run) {
	c.daemon.amend.Lock() // a note must find the run either open here or closed
	defer c.daemon.amend.Unlock()
	result, err := c.seal(r)

	c.mu.Lock()
	defer c.mu.Unlock()
	r.closing = false
	if err == nil {
		subject, text := notify.Announce(&result)
		c.send(notify.Message{Kind: "result", Subject: subject, Text: text})
		c.remember(result.Summary)
		c.run = nil
	}
}

// seal stores, closes and signs a run that has ended. It must be called without the cell's lock.
func (c *Cell) seal(r *run) (diurnal.Result, error) {
	if e, due := c.snapshot(r).ResultEvent(); due {
		c.locked(func() { r.Event(e) })
	}
	c.locked(r.Cut)
	err := r.Prove(c.daemon.Clock.Uptime())
	result := diurnal.Evaluate(c.snapshot(r))
	if err != nil {
		return result, err
	}
	if err := r.Summarize(result.Summary); err != nil {
		c.log.Warn().Err(err).Msg("the record is whole, but lists will have to evaluate it")
	}
	r.Close()
	result.Digest, err = c.daemon.Data.Sign(r.name, result.Digest)
	if err != nil {
		c.locked(func() { c.flag(alarm.Unsigned, fmt.Sprintf("%s is stored, but could not be signed: %v", r.name, err)) })
	}
	return result, nil
}

// snapshot returns the record so far. It must be called without the cell's lock.
func (c *Cell) snapshot(r *run) *diurnal.Record {
	c.mu.Lock()
	defer c.mu.Unlock()
	return r.Snapshot()
}

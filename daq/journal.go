package daq

import (
	"errors"
	"strings"

	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/notify"
	"sheddaq/daq/internal/recorder"
	"sheddaq/diurnal"
)

// This file routes events to the run's journal, the cell's logbook, the daemon's log and notifications.

// noteEvent is called after each event that is added to a run.
func (c *Cell) noteEvent(e diurnal.Event) {
	if c.daemon.Journalled != nil {
		c.contain(func() { c.daemon.Journalled(c.config.Name, e) })
	}
	switch e.Kind {
	case diurnal.EventPhase:
		c.log.Info().Str("run", c.run.name).Str("phase", e.Name).Msg("phase begins")
	case diurnal.EventPrompt:
		c.log.Info().Str("prompt", e.Name).Msg(e.Text)
		c.send(notify.Message{Kind: "prompt", Subject: "waiting for the operator", Text: e.Text})
	case diurnal.EventEnd:
		c.log.Info().Str("run", c.run.name).Str("state", e.Name).Str("why", e.Text).Msg("run ends")
	default:
	}
}

func (c *Cell) logEvent(e diurnal.Event) { c.applyEvent(c.logbook.Event(e, c.now)) }

func (c *Cell) logIf(e diurnal.Event, happened bool) {
	if happened {
		c.logEvent(e)
	}
}

// replayAll applies the events that an earlier daemon left in the logbook.
func (c *Cell) replayAll(events []diurnal.Event) {
	for _, e := range events {
		c.alarms.Replay(e, e.Clock.Wall)
		c.applyEvent(e)
	}
	c.control.Replay(events)
}

// applyEvent updates the cell from one logbook event, new or replayed. The alarms apply their own new events.
func (c *Cell) applyEvent(e diurnal.Event) {
	c.queue.Replay(e)
	c.history.Replay(e)
	switch e.Kind {
	case diurnal.EventCheckout:
		c.replayCheckout(e)
	case diurnal.EventCylinder, diurnal.EventManual: // the answer to a rename may have cleared the cylinders
		c.fid.Disconnect()
		for _, cylinder := range c.history.Cylinders {
			c.fid.Connect(cylinder.Range, cylinder.PPMC)
		}
	default:
	}
}

// journalBoth writes an event to the running test, for its record, and to the logbook, which outlasts the run.
func (c *Cell) journalBoth(e diurnal.Event) {
	if r := c.running(); r != nil && r.clock.Timed() {
		r.Add(e)
	}
	c.logEvent(e)
}

func (c *Cell) flag(name alarm.Flag, text string) { c.flagOfLength(name, text, 0) }

// flagOfLength raises the alarm for an outage or a clock step. A longer one counts as worse.
func (c *Cell) flagOfLength(name alarm.Flag, text string, length diurnal.Seconds) {
	c.announce(c.alarms.Flag(name, text, float64(length), c.now))
}

func (c *Cell) announce(changes ...alarm.Change) {
	for _, change := range changes {
		if change.Subject != "" {
			c.send(notify.Message{Kind: "alarm", Subject: change.Subject, Text: change.Message,
				Severity: string(change.Severity), SecondList: change.SecondList})
		}
		e := change.Event
		if e.Kind == diurnal.EventAlarm {
			c.log.Warn().Str("alarm", e.Name).Str("severity", e.Entry).Msg(e.Text)
		} else {
			c.log.Info().Str("alarm", e.Name).Msg(strings.TrimSuffix(string(e.Kind)+": "+e.Text, ": "))
		}
		if change.ForRun() {
			c.contain(func() { c.journalBoth(e) })
		} else {
			c.contain(func() { c.logEvent(e) })
		}
	}
}

// send queues a notification, which is posted after the scan.
func (c *Cell) send(m notify.Message) {
	m.Time, m.Cell, m.Simulated = c.now, c.config.Name, c.config.Simulated
	if c.run != nil {
		m.Run = c.run.name
	}
	c.unsent = append(c.unsent, m)
}

// Logbook returns the latest events of the cell's logbook, oldest first. Each event's Clock holds its time.
func (c *Cell) Logbook() []diurnal.Event {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.logbook.Recent()
}

func (c *Cell) storageProblem() error {
	if c.run != nil {
		if err := c.run.Problem(c.tick); err != nil {
			return err
		}
	}
	return c.logbook.Problem(c.tick)
}

// cutFiles returns the run's file and the logbook's file, with all their entries so far marked ready to commit.
func (c *Cell) cutFiles() (files []*recorder.File) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.run != nil {
		files = append(files, &c.run.File)
	}
	files = append(files, &c.logbook.File)
	for _, file := range files {
		file.Cut()
	}
	return files
}

// commit stores the run's and the logbook's entries before it returns, with the given method of [recorder.File].
func (c *Cell) commit(method func(*recorder.File) error) (err error) {
	for _, file := range c.cutFiles() {
		err = errors.Join(err, method(file))
	}
	return err
}

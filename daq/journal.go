package daq

import (
	"errors"
	"strings"

	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/notify"
	"sheddaq/daq/internal/recorder"
	"sheddaq/diurnal"
)

// Where an event goes: the run's journal, the cell's logbook, the daemon's log, and people.

// noteEvent follows each event of a run.
func (c *Cell) noteEvent(e diurnal.Event) {
	if tell := c.daemon.Journalled; tell != nil {
		c.contain(func() { tell(c.config.Name, e) })
	}
	switch e.Kind {
	case diurnal.EventPhase:
		c.log.Info().Str("run", c.run.name).Str("phase", e.Name).Msg("phase begins")
	case diurnal.EventPrompt:
		c.log.Info().Str("prompt", e.Name).Msg(e.Text)
		c.tell("prompt", "waiting for the operator", e.Text)
	case diurnal.EventEnd:
		c.log.Info().Str("run", c.run.name).Str("state", e.Name).Str("why", e.Text).Msg("run ends")
	default:
	}
}

func (c *Cell) logEvent(e diurnal.Event) { c.keepUp(c.logbook.Event(e, c.now)) }

func (c *Cell) logIf(e diurnal.Event, happened bool) {
	if happened {
		c.logEvent(e)
	}
}

// replayAll applies the events that an earlier daemon left in the logbook.
func (c *Cell) replayAll(events []diurnal.Event) {
	for _, e := range events {
		c.alarms.Replay(e, e.Clock.Wall)
		c.keepUp(e)
	}
	c.control.Replay(events)
}

// keepUp applies one event of the logbook, new or read back. The alarms apply their own new ones.
func (c *Cell) keepUp(e diurnal.Event) {
	c.queue.Replay(e)
	c.history.Replay(e)
	switch e.Kind {
	case diurnal.EventCheckout:
		c.replayCheckout(e)
	case diurnal.EventCylinder, diurnal.EventManual: // a renamed cell may have given its cylinders up
		c.fid.Disconnect()
		for _, cylinder := range c.history.Cylinders {
			c.fid.Connect(cylinder.Range, cylinder.PPMC)
		}
	default:
	}
}

// journalBoth is for what a run must show and a restart must remember after the run is over.
func (c *Cell) journalBoth(e diurnal.Event) {
	if r := c.running(); r != nil && r.clock.Timed() {
		r.Add(e)
	}
	c.logEvent(e)
}

func (c *Cell) flag(name alarm.Flag, text string) { c.flagOfLength(name, text, 0) }

// flagOfLength is for an outage or a step of the clock, where a longer one is worse.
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

func (c *Cell) tell(kind, subject, text string) {
	c.send(notify.Message{Kind: kind, Subject: subject, Text: text})
}

func (c *Cell) send(m notify.Message) {
	m.Time, m.Cell, m.Simulated = c.now, c.config.Name, c.config.Simulated
	if c.run != nil {
		m.Run = c.run.name
	}
	c.unsent = append(c.unsent, m)
}

// Logbook returns the latest events of the cell's logbook, the oldest first. Each one's Clock says when it was.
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

// cutFiles returns the run's file and the logbook's, each ready to commit all that it has been given.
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

// commit stores them before it returns, in one of the ways of a [recorder.File].
func (c *Cell) commit(way func(*recorder.File) error) (err error) {
	for _, file := range c.cutFiles() {
		err = errors.Join(err, way(file))
	}
	return err
}

package daq

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal"
)

// Severity is how soon an alarm needs a person.
type Severity string

// The severities.
const (
	Warning  Severity = "warning"  // the test is at risk
	Critical Severity = "critical" // the test is being lost, or there is danger
)

// Alarm is shown from when it is raised until it has both cleared and been acknowledged.
type Alarm struct {
	Name     string    `json:"name"`
	Severity Severity  `json:"severity"`
	Text     string    `json:"text"`
	Guidance string    `json:"guidance"`
	Since    time.Time `json:"since"`
	Active   bool      `json:"active"`
	Acked    bool      `json:"acknowledged"`
}

// alarmRule says when an alarm is raised. One with no condition is raised by flag, for a thing that is over at once.
type alarmRule struct {
	name      string
	severity  Severity
	after     time.Duration
	condition func() bool
	text      func() string
	guidance  string
}

type alarm struct {
	alarmRule
	delay
	atFID   bool // its guidance sends someone to the FID
	message string
	raised  time.Time
	unacked bool
}

const alarmClearDelay = 10 * time.Second

func (c *Cell) show(a *alarm) Alarm {
	return Alarm{a.name, a.severity, a.message, c.guidance(a), a.raised, a.on, !a.unacked}
}

func (c *Cell) guidance(a *alarm) string {
	switch {
	case !a.atFID || !c.vapourSuspected():
		return a.guidance
	case c.flameNeedsProof() && !c.fid.switchesGas():
		return noFlame + " After that, give it span gas for a minute: until it has answered, its zero clears no alarm."
	}
	return noFlame
}

func (c *Cell) watchAlarms() {
	for _, a := range c.alarms {
		c.contain(func() { c.watch(a) })
	}
}

func (c *Cell) watch(a *alarm) {
	switch {
	case a.condition == nil || !a.update(c.tick, a.condition(), a.after, alarmClearDelay):
	case a.on:
		c.raise(a, a.text())
	default:
		c.log.Info().Str("alarm", a.name).Msg("cleared")
		c.journalBoth(diurnal.Event{Kind: diurnal.EventCleared, Name: a.name})
	}
}

// retellAfter keeps an alarm that comes and goes from flooding a phone. The journal still has each time.
const retellAfter = 10 * time.Minute

func (c *Cell) raise(a *alarm, text string) {
	if !a.unacked || c.now.Sub(a.raised).Abs() > retellAfter || a.condition == nil {
		c.tell("alarm", fmt.Sprintf("%s alarm: %s", a.severity, a.name), text+"\n"+c.guidance(a))
	}
	a.message, a.raised, a.unacked = text, c.now, true
	c.log.Warn().Str("alarm", a.name).Str("severity", string(a.severity)).Msg(text)
	c.journalBoth(diurnal.Event{Kind: diurnal.EventAlarm, Name: a.name, Text: text, Entry: string(a.severity)})
}

func (c *Cell) alarm(name string) *alarm {
	if i := slices.IndexFunc(c.alarms, func(a *alarm) bool { return a.name == name }); i >= 0 {
		return c.alarms[i]
	}
	return nil
}

func (c *Cell) flag(name, text string) { c.raise(c.alarm(name), text) }

// replayAlarm restores an alarm's state from one event of the logbook.
func (c *Cell) replayAlarm(e diurnal.Event, at time.Time) {
	switch a := c.alarm(e.Name); {
	case a == nil:
	case e.Kind == diurnal.EventAlarm:
		a.on, a.unacked, a.message, a.raised = a.condition != nil, true, e.Text, at
	case e.Kind == diurnal.EventCleared:
		a.on = false
	case e.Kind == diurnal.EventAck:
		a.unacked = false
	}
}

// Ack acknowledges one alarm, or all when the name is empty, and returns their names.
func (c *Cell) Ack(name, by string) ([]string, error) {
	acked := []string{}
	err := c.command(by, func() error {
		var shown []string
		for _, a := range c.alarms {
			if a.unacked || a.on {
				shown = append(shown, a.name)
			}
			if a.unacked && (name == "" || name == a.name) {
				a.unacked, acked = false, append(acked, a.name)
				c.journalBoth(diurnal.Event{Kind: diurnal.EventAck, Name: a.name, By: by})
			}
		}
		if name != "" && c.alarm(name) == nil { // a second click on one that has gone is no mistake
			return &diurnal.FieldError{Field: "alarm", Problem: fmt.Sprintf("no alarm is called %q; those that are raised: [%s]", name, strings.Join(shown, ", "))}
		}
		return nil
	})
	return acked, err
}

// healthy is what an outward heartbeat vouches for.
func (c *Cell) healthy() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.scanned && c.daemon.Clock.Uptime()-c.tick <= scanSilence &&
		!slices.ContainsFunc(c.alarms, func(a *alarm) bool { return a.on && a.severity == Critical })
}

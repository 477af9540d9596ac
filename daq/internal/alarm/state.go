package alarm

import (
	"fmt"
	"time"

	"sheddaq/daq/internal/delay"
	"sheddaq/diurnal"
)

// These events only restore state after a restart, so they go in the logbook and not in a run's journal.
const (
	eventWorst    diurnal.EventKind = "worst"    // Value is the worst reading so far
	eventWorse    diurnal.EventKind = "worse"    // the same, and people were told of it
	eventReminder diurnal.EventKind = "reminder" // Entry says whether the second list was told
)

// ForRun reports whether a run's journal should have the event, as well as the logbook.
func (c Change) ForRun() bool {
	kind := c.Event.Kind
	return kind == diurnal.EventAlarm || kind == diurnal.EventCleared || kind == diurnal.EventAck
}

type alarm struct {
	rule
	delay       delay.Switch
	on, unacked bool
	raised      time.Time
	// message is its text as of the last scan at which its condition held.
	message string

	readings
	// occurrences lists the times that a flag was raised since it was last acknowledged.
	occurrences
	reminding
}

func (a *alarm) shown() bool { return a.on || a.unacked }

func (a *alarm) subject() string { return fmt.Sprintf("%s alarm: %s", a.severity, a.name) }

func (a *alarm) raising(text string, value float64) diurnal.Event {
	return diurnal.Event{Kind: diurnal.EventAlarm, Name: a.name, Text: text, Entry: string(a.severity), Value: value}
}

// shownText is the text that the page, the commands and the messages all show.
func (a *alarm) shownText(f *Facts) string {
	switch {
	case a.when == nil:
		return a.flagText()
	case a.figure != nil:
		return a.figureText(f)
	}
	return a.message
}

// apply is the one way in which an event changes an alarm, whether it is new or read back.
func (b *Board) apply(a *alarm, e diurnal.Event, at time.Time) {
	switch e.Kind {
	case diurnal.EventAlarm:
		a.takeWorst(e.Value, at)
		a.tellWorst(a.on)
		if a.when == nil {
			a.occur(e.Text, e.Value)
		}
		// An alarm that comes and goes must not postpone its reminders forever.
		if spent := a.reminded >= b.reminders.Times; !a.unacked || (spent && at.Sub(a.raised).Abs() > retellAfter) {
			a.reminded, a.remindedAt = 0, at
		}
		if !a.on {
			a.raised = at
		}
		a.on, a.unacked, a.message = a.when != nil, true, e.Text
	case eventWorst:
		a.takeWorst(e.Value, at)
	case eventWorse:
		a.takeWorst(e.Value, at)
		a.tellWorst(true)
	case eventReminder:
		a.reminded, a.remindedAt = a.reminded+1, at
		a.escalated = a.escalated || e.Entry == toBothLists
	case diurnal.EventCleared:
		a.takeWorst(e.Value, at)
		a.on = false
	case diurnal.EventAck:
		a.takeWorst(e.Value, at)
		a.acceptWorst()
		a.unacked, a.occurrences, a.reminding = false, occurrences{}, reminding{}
	default:
		return
	}
	if a.delay.On != a.on {
		a.delay = delay.Switch{On: a.on}
	}
	if !a.shown() {
		a.readings = readings{}
	}
}

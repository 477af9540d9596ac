package alarm

import (
	"fmt"
	"time"

	"sheddaq/diurnal"
)

// reminding tracks the reminders of an unacknowledged critical alarm.
type reminding struct {
	reminded   int
	remindedAt time.Time // or when the alarm was first told
	escalated  bool      // whether the second list has been told
}

const (
	toBothLists = "both lists"
	// staleAfter keeps a daemon that was off for days from waking people for what is long over.
	staleAfter = 24 * time.Hour
)

func (b *Board) reminderIsDue(a *alarm, now time.Time) bool {
	if !a.unacked || a.severity != Critical || a.reminded >= b.reminders.Times {
		return false
	}
	if now.Before(a.remindedAt) { // the computer's clock was set back
		a.remindedAt = now
	}
	waited := now.Sub(a.remindedAt)
	return waited >= b.reminders.Every && (a.on || waited < staleAfter)
}

func (b *Board) remind(a *alarm, f *Facts) Change {
	n, plan := a.reminded+1, b.reminders
	which := fmt.Sprintf("reminder %d of %d", n, plan.Times)
	c := Change{
		Event:      diurnal.Event{Kind: eventReminder, Name: a.name, Text: which},
		Subject:    fmt.Sprintf("%s (%s)", a.subject(), which),
		Message:    b.notice(a, f) + "\nNobody has acknowledged it. Do so on the page, or with `shed ack`.",
		Severity:   a.severity,
		SecondList: plan.SecondListFrom > 0 && n >= plan.SecondListFrom,
	}
	if !a.on && a.when != nil {
		c.Message = "It has cleared: " + c.Message
	}
	if c.SecondList {
		c.Event.Entry = toBothLists
	}
	return c
}

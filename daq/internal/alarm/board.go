// Package alarm owns a cell's alarms: when each is raised and cleared, whether it has been acknowledged, and what it
// tells the operator to do. It does not send messages.
//
// rules.go, test.go and instruments.go list every alarm. state.go holds what must survive a restart.
package alarm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// Severity is how soon an alarm needs a person.
type Severity string

// The severities.
const (
	Warning  Severity = "warning"  // the test is at risk
	Critical Severity = "critical" // the test is being lost, or there is danger
)

// rule says when an alarm is raised. A rule with no condition is a flag, for a one-time event: see [Board.Flag].
type rule struct {
	name     string
	severity Severity
	// The alarm is raised once `when` has been true for `after`. It stays raised while `when` or `while` is true.
	after       time.Duration
	when, while func(*Facts) bool
	text        func(*Facts) string
	guidance    string
	// figure is set where the alarm is about a measured value.
	figure *figure
	// atFID marks guidance that sends someone to the FID.
	atFID bool
}

// Board is all the alarms of one cell.
type Board struct {
	alarms    []*alarm
	reminders configs.Reminders
}

// New makes the alarms for a cell file, and for the devices, channels and outputs that a scan of it shows.
func New(cell *configs.Cell, seen *signal.Seen) *Board {
	b := &Board{reminders: cell.Notify.Reminders()}
	drift, instruments := driftRules(cell.Procedure.Rules()), instrumentRules(cell, seen)
	for _, r := range slices.Concat(dangerRules(), drift, testRules(), instruments, daemonRules()) {
		b.alarms = append(b.alarms, &alarm{rule: r})
	}
	return b
}

// Change is what has just happened to an alarm. The board has applied it already.
type Change struct {
	Event diurnal.Event
	// Subject and Message are the notification. They are empty if none is to be sent.
	Subject, Message string
	// Severity is empty for a message that asks nothing of anyone.
	Severity Severity
	// SecondList is whether to notify the second list, the contacts of last resort, as well as the first.
	SecondList bool
}

const (
	clearAfter = 10 * time.Second
	// retellAfter keeps an alarm that comes and goes from flooding a phone. The journal still has each time.
	retellAfter = 10 * time.Minute
)

// Watch checks every alarm against one scan. contain must recover a panic; Watch then goes on with the next alarm.
func (b *Board) Watch(f *Facts, contain func(work func()) bool) (changes []Change) {
	for left := b.alarms; len(left) > 0; {
		contain(func() {
			for len(left) > 0 {
				a := left[0]
				left = left[1:]
				if c, changed := b.watch(a, f); changed {
					b.apply(a, c.Event, f.Seen.Now)
					changes = append(changes, c)
				}
			}
		})
	}
	return changes
}

// watch finds one change at most. Any other that is due is found by the next scan.
func (b *Board) watch(a *alarm, f *Facts) (c Change, changed bool) {
	if a.when != nil {
		holds := a.when(f) || (a.on && a.while != nil && a.while(f))
		switched := a.delay.Update(f.Seen.Tick, holds, a.after, clearAfter)
		a.follow(f, holds)
		switch {
		case switched && holds:
			return b.raise(a, f), true
		case switched:
			return Change{Event: a.summary(diurnal.EventCleared)}, true
		case a.muchWorse():
			return b.worsen(a, f), true
		case a.worstIsDue(f):
			return Change{Event: a.summary(eventWorst)}, true
		}
	}
	if b.reminderIsDue(a, f.Seen.Now) {
		return b.remind(a, f), true
	}
	return c, false
}

func (b *Board) raise(a *alarm, f *Facts) Change {
	c := Change{Event: a.raising(a.text(f), a.worst.value), Severity: a.severity}
	a.message = c.Event.Text
	if justTold := a.unacked && f.Seen.Now.Sub(a.raised).Abs() <= retellAfter; !justTold {
		c.Subject, c.Message = a.subject(), b.notice(a, f)
	}
	return c
}

// worsen asks for a new acknowledgment, since any earlier one was for a milder reading.
func (b *Board) worsen(a *alarm, f *Facts) Change {
	c := Change{Event: a.raising(a.message, a.worst.value), Severity: a.severity,
		Subject: a.subject() + " is worse", Message: b.notice(a, f)}
	if a.unacked {
		c.Event.Kind = eventWorse
	}
	return c
}

func (b *Board) notice(a *alarm, f *Facts) string { return a.shownText(f) + "\n" + b.guidance(a, f) }

// Flag raises an alarm that has no condition. size ranks the occurrences of one flag, such as by the length of an outage.
// It is 0 if they are all alike.
func (b *Board) Flag(name Flag, text string, size float64, now time.Time) Change {
	a := b.find(string(name))
	e := a.raising(text, size)
	b.apply(a, e, now)
	return Change{Event: e, Severity: a.severity, Subject: a.subject(), Message: a.flagText() + "\n" + a.guidance}
}

func (b *Board) find(name string) *alarm {
	if i := slices.IndexFunc(b.alarms, func(a *alarm) bool { return a.name == name }); i >= 0 {
		return b.alarms[i]
	}
	return nil
}

// Replay restores an alarm's state from one event that an earlier daemon left in the logbook.
func (b *Board) Replay(e diurnal.Event, at time.Time) {
	if a := b.find(e.Name); a != nil {
		b.apply(a, e, at)
	}
}

// Ack acknowledges one alarm, or all when the name is empty. Acknowledging an alarm twice is not an error. [LeftOnGas]
// must be named, since acknowledging it says that the FID sees the enclosure again.
func (b *Board) Ack(name, by string, now time.Time) (acked []Change, _ error) {
	var shown []string
	for _, a := range b.alarms {
		if a.shown() {
			shown = append(shown, a.name)
		}
		if a.unacked && (name == a.name || (name == "" && a.name != string(LeftOnGas))) {
			acked = append(acked, b.ack(a, by, now))
		}
	}
	if name != "" && b.find(name) == nil {
		problem := fmt.Sprintf("no alarm is called %q; those that are raised: [%s]", name, strings.Join(shown, ", "))
		return nil, &diurnal.FieldError{Field: "alarm", Problem: problem}
	}
	return acked, nil
}

// ack notifies both lists if the second list was alerted, so that two people do not drive in.
func (b *Board) ack(a *alarm, by string, now time.Time) Change {
	c := Change{Event: a.summary(diurnal.EventAck)}
	c.Event.By = by
	if a.escalated {
		c.Subject, c.SecondList = "acknowledged: "+a.name, true
		c.Message = cmp.Or(by, "Someone") + " has acknowledged it."
	}
	b.apply(a, c.Event, now)
	return c
}

// Shown is an alarm that is raised, or has cleared and waits to be acknowledged.
type Shown struct {
	Name           string
	Severity       Severity
	Text, Guidance string
	Since          time.Time
	Active, Acked  bool
}

// Shown lists the alarms that are raised or unacknowledged, the dangers first.
func (b *Board) Shown(f *Facts) (all []Shown) {
	for _, a := range b.alarms {
		if a.shown() {
			all = append(all, Shown{a.name, a.severity, a.shownText(f), b.guidance(a, f), a.raised, a.on, !a.unacked})
		}
	}
	return all
}

// AnyShown reports whether an alarm is raised, or waits to be acknowledged.
func (b *Board) AnyShown() bool { return slices.ContainsFunc(b.alarms, (*alarm).shown) }

// AnyCritical reports whether a critical alarm is raised now.
func (b *Board) AnyCritical() bool {
	return slices.ContainsFunc(b.alarms, func(a *alarm) bool { return a.on && a.severity == Critical })
}

// Waiting returns the text and guidance of an unacknowledged flag, or else "".
func (b *Board) Waiting(name Flag) string {
	if a := b.find(string(name)); a.unacked {
		return a.latest.text + ". " + a.guidance
	}
	return ""
}

// InForce rebuilds the interlocks' memory from the alarms, for a cell whose safety state is missing.
func (b *Board) InForce() (m interlock.Memory) {
	danger := func(name string) interlock.Danger {
		a := b.find(name)
		return interlock.Danger{On: a.on, Text: a.message}
	}
	m.Vapor, m.StopButton, m.Hot = danger(vapor), danger(stopButton), danger(hot)
	if b.find(blind).on {
		m.UnseenMinutes = 24 * 60
	}
	return m
}

// noFlame replaces the guidance of each alarm that would send someone to the FID, while vapor is suspected.
const noFlame = "Fuel vapor is suspected. Make no flame or spark, and do not touch the FID until a portable gas " +
	"detector has shown the enclosure's air to be safe."

func (b *Board) guidance(a *alarm, f *Facts) string {
	suspected := f.Danger.Suspected || (f.Danger.Unwatched && b.find(blind).delay.On)
	needsManualSpan := f.Danger.Vapor.On && f.FID.FlameUnproven && !f.FID.SwitchesGas
	switch {
	case !a.atFID || !suspected:
		return a.guidance
	case needsManualSpan:
		return noFlame + " After that, give it span gas for a minute: until it has answered, its zero clears no alarm."
	}
	return noFlame
}

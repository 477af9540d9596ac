// Package runclock owns a run's own time, through steps of the computer's clock, restarts and reboots. That time
// never jumps, and the journal says how it is tied to the computer's.
package runclock

import (
	"fmt"
	"math"
	"time"

	"sheddaq/diurnal"
)

// Journal is the run's journal. It gives each event the time of [Clock.At].
type Journal interface {
	Record() *diurnal.Record
	Add(diurnal.Event)
}

// Computer is what the computer's clocks read at one scan.
type Computer struct {
	Now  time.Time
	Tick time.Duration
	Boot string
	// IsSet is false while Now may be no more than the time at which the power was lost.
	IsSet func() bool
}

// Anchor returns the readings in the form that a journal holds.
func (c Computer) Anchor() *diurnal.Anchor {
	return &diurnal.Anchor{Wall: c.Now, Boot: c.Boot, Uptime: seconds(c.Tick)}
}

func seconds(d time.Duration) diurnal.Seconds { return diurnal.Seconds(d.Seconds()) }

// leastStep is the least jump of the computer's clock that is worth stating.
const leastStep = 2 * time.Second

// Clock keeps the time of one run.
type Clock struct {
	journal Journal
	timed   bool
	base    time.Duration // the uptime at which the run began
	at      diurnal.Seconds
	// awaitsSync is whether the length of an outage is unconfirmed until the computer's clock is set.
	awaitsSync bool
}

// Start returns the clock of a new run, whose time zero is the given tick.
func Start(j Journal, zero time.Duration) *Clock { return &Clock{journal: j, timed: true, base: zero} }

// Reopen is the clock of a run that an earlier daemon began. It stands at the record's end until [Clock.Resume].
func Reopen(j Journal) *Clock { return &Clock{journal: j, at: j.Record().Latest()} }

// At is the time since the run began.
func (c *Clock) At() diurnal.Seconds { return c.at }

// Timed reports whether the clock is running. It is false from [Reopen] until [Clock.Resume].
func (c *Clock) Timed() bool { return c.timed }

// Advance moves the clock to a new scan. step is how far the computer's clock has jumped since the last scan. Advance
// journals a step of leastStep or more, and returns the event's text.
func (c *Clock) Advance(now Computer, step time.Duration) string {
	c.at = max(c.at, seconds((now.Tick - c.base).Round(time.Second)))
	return c.noteStep(now, step, "")
}

// Confirm journals that the computer's clock has been set, if the length of an outage was waiting for that.
func (c *Clock) Confirm(now Computer) {
	if c.awaitsSync && now.IsSet() {
		c.awaitsSync = false
		c.journal.Add(diurnal.Event{Kind: diurnal.EventClock, Name: diurnal.ClockConfirmed, Clock: now.Anchor()})
	}
}

// noteStep journals a step of the computer's clock. After a reboot, a forward step counts as part of the outage: a
// computer with no clock battery boots with the time at which it lost power, until its time service corrects it. The
// run's own clock does not jump, which would cut waits short. The result uses the true time from the journal.
func (c *Clock) noteStep(now Computer, step time.Duration, while string) string {
	if step.Abs() < leastStep {
		return ""
	}
	stepped := fmt.Sprint("the computer's clock was stepped by ", step.Round(time.Second))
	e := diurnal.Event{Kind: diurnal.EventClock, Name: "step", Clock: now.Anchor(),
		Text: stepped + while + "; elapsed time is not affected"}
	if before, resumed := c.journal.Record().LastReboot(); step > 0 && resumed != nil {
		c.awaitsSync = false
		unseen := max(0, before.At+seconds(now.Now.Sub(before.Clock.Wall).Round(time.Second))-c.at)
		e.Name, e.Value = diurnal.ClockCaughtUp, float64(resumed.At+unseen)
		e.Text = fmt.Sprintf("%s after a reboot, so that outage was %s longer than it first seemed", stepped, unseen)
	}
	c.journal.Add(e)
	return e.Text
}

// Resume journals how long the daemon was down, and returns a message about it. Within one boot, the uptime gives the
// exact length. Across a reboot, the length comes from the computer's clock. That clock is distrusted if it makes the
// outage shorter than the time since the boot.
func (c *Clock) Resume(now Computer) string {
	record := c.journal.Record()
	last, anchor := record.Latest(), *record.Last(diurnal.EventClock, "")
	byClock := anchor.At + seconds(now.Now.Sub(anchor.Clock.Wall))
	mark := diurnal.Event{Kind: diurnal.EventClock, Name: "resumed", Clock: now.Anchor()}
	at, step := byClock, time.Duration(0)
	atLeast := last + seconds(now.Tick) // after a reboot, the outage lasted at least as long as the uptime
	switch {
	case anchor.Clock.SameBoot(mark.Clock):
		at = anchor.At + seconds(now.Tick) - anchor.Clock.Uptime
		step = (byClock - at).Duration()
	case byClock < atLeast-seconds(leastStep):
		at, mark.Name = atLeast, diurnal.ClockUntrusted
		mark.Text = "the computer's clock went back during a reboot, so the outage may have been longer than it is shown"
	case !now.IsSet():
		mark.Name = diurnal.ClockUnconfirmed
		mark.Text = "the outage spans a reboot, and neither a clock battery nor a time service yet vouches for its length"
	default:
		mark.Text = "the outage spans a reboot, so its length rests on the computer's clock"
	}
	c.at = max(last+1, diurnal.Seconds(math.Round(float64(at))))
	c.base, c.timed = now.Tick-c.at.Duration(), true

	why := "the daemon was not running: a crash, a kill or a power cut"
	if e := record.Last(diurnal.EventShutdown, ""); e != nil && e.At == last {
		why = "the daemon was not running: it was shut down"
	}
	c.journal.Add(diurnal.Event{Kind: diurnal.EventOutage, Value: float64(last), Text: why})
	c.journal.Add(mark)
	c.noteStep(now, step, " while the daemon was down")
	unverified := record.ClockInDoubt()
	c.awaitsSync = unverified != nil && unverified.Name == diurnal.ClockUnconfirmed
	return fmt.Sprintf("%s goes on after a hole of %s; %s", record.Settings.Run, c.at-last, why)
}

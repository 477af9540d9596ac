package daq

import (
	"fmt"
	"math"
	"time"

	"sheddaq/diurnal"
)

// A run's own time, through steps of the computer's clock, restarts and reboots.

// clockStep is the least jump of the computer's clock that is worth stating.
const clockStep = 2 * time.Second

func (c *Cell) anchor() *diurnal.Anchor {
	return &diurnal.Anchor{Wall: c.now, Boot: c.daemon.boot, Uptime: seconds(c.tick)}
}

// keepTime moves the run's own clock on. step is how far the computer's clock has jumped since the last scan.
func (c *Cell) keepTime(step time.Duration) {
	r := c.running()
	switch {
	case r == nil:
		return
	case !r.timed:
		r.resume()
	default:
		r.at = max(r.at, seconds((c.tick - r.base).Round(time.Second)))
		if step.Abs() >= clockStep {
			c.flag(clockAlarm, r.noteStep(step, ""))
		}
	}
	if r.clockInDoubt && c.clockIsSet() {
		r.clockInDoubt = false
		r.journal(diurnal.Event{Kind: diurnal.EventClock, Name: diurnal.ClockConfirmed, Clock: r.anchor()})
	}
}

// noteStep journals a step of the computer's clock, and returns what it means.
//
// A computer with no clock battery boots with the time at which it lost power, and is put right later by its time
// service. So after a reboot, a forward step belongs to the outage. The run's own clock never jumps, since each
// wait in a step would be cut short: the journal says when the run truly resumed, and the result is worked from that.
func (r *run) noteStep(step time.Duration, while string) string {
	e := diurnal.Event{Kind: diurnal.EventClock, Name: "step", Clock: r.anchor(),
		Text: fmt.Sprintf("the computer's clock was stepped by %s%s; elapsed time is not affected", step.Round(time.Second), while)}
	if before, resumed := r.record.LastReboot(); step > 0 && resumed != nil {
		r.clockInDoubt = false
		unseen := max(0, before.At+seconds(r.now.Sub(before.Clock.Wall).Round(time.Second))-r.at)
		e.Name, e.Value = diurnal.ClockCaughtUp, float64(resumed.At+unseen)
		e.Text = fmt.Sprintf("the computer's clock was stepped by %s after a reboot, so that outage was %s longer than it first seemed",
			step.Round(time.Second), unseen)
	}
	r.journal(e)
	return e.Text
}

// resume works out how long the daemon was away. Within one boot the uptime says so exactly. Across a reboot only
// the computer's clock can, and it is caught out if it leaves less time than has passed since the boot.
func (r *run) resume() {
	last, anchor := r.record.Latest(), *r.record.Last(diurnal.EventClock, "")
	byClock := anchor.At + seconds(r.now.Sub(anchor.Clock.Wall))
	mark := diurnal.Event{Kind: diurnal.EventClock, Name: "resumed", Clock: r.anchor()}
	at, step := byClock, time.Duration(0)
	switch atLeast := last + seconds(r.tick); {
	case anchor.Clock.SameBoot(mark.Clock):
		at = anchor.At + seconds(r.tick) - anchor.Clock.Uptime
		step = (byClock - at).Duration()
	case byClock < atLeast-seconds(clockStep):
		at, mark.Name = atLeast, diurnal.ClockUntrusted
		mark.Text = "the computer's clock went back during a reboot, so the outage may have been longer than it is shown"
	case !r.clockIsSet():
		mark.Name = diurnal.ClockUnconfirmed
		mark.Text = "the outage spans a reboot, and neither a clock battery nor a time service yet vouches for its length"
	default:
		mark.Text = "the outage spans a reboot, so its length rests on the computer's clock"
	}
	r.at = max(last+1, diurnal.Seconds(math.Round(float64(at))))
	r.base, r.timed = r.tick-r.at.Duration(), true

	why := "the daemon was not running: a crash, a kill or a power cut"
	if e := r.record.Last(diurnal.EventShutdown, ""); e != nil && e.At == last {
		why = "the daemon was not running: it was shut down"
	}
	r.journal(diurnal.Event{Kind: diurnal.EventOutage, Value: float64(last), Text: why})
	r.journal(mark)
	if step.Abs() >= clockStep {
		r.noteStep(step, " while the daemon was down")
	}
	doubt := r.record.ClockInDoubt()
	r.clockInDoubt = doubt != nil && doubt.Name == diurnal.ClockUnconfirmed
	r.flag(restartedAlarm, fmt.Sprintf("%s goes on after a hole of %s; %s", r.record.Settings.Run, r.at-last, why))
	r.resumeSight()
}

// clockIsSet asks a clock that can tell. Any other is taken at its word.
func (c *Cell) clockIsSet() bool {
	clock, canTell := c.daemon.Clock.(VouchedClock)
	return !canTell || clock.Vouched()
}

package diurnal

import "slices"

// The names of the clock events that bear on a result.
const (
	// ClockUntrusted is one after which elapsed time is only a lower bound.
	ClockUntrusted = "untrusted"
	// ClockUnconfirmed is a run that resumed after a reboot, by a clock that nothing had set. The same holds as for
	// ClockUntrusted, until a ClockConfirmed or a ClockCaughtUp.
	ClockUnconfirmed = "unconfirmed"
	ClockConfirmed   = "confirmed"
	// ClockCaughtUp is a forward step after a reboot. Its Value is the moment at which the run truly resumed.
	ClockCaughtUp = "caught_up"
)

// SameBoot reports whether two uptimes are known to count from the same start.
func (a *Anchor) SameBoot(other *Anchor) bool { return a.Boot != "" && a.Boot == other.Boot }

// ClockInDoubt is the event that leaves the length of an outage unknown, or nil.
func (r *Record) ClockInDoubt() *Event {
	if e := r.Last(EventClock, ClockUntrusted); e != nil {
		return e
	}
	var doubt *Event
	for i := range r.Events {
		switch e := &r.Events[i]; {
		case e.Kind != EventClock:
		case e.Name == ClockUnconfirmed:
			doubt = e
		case e.Name == ClockConfirmed, e.Name == ClockCaughtUp:
			doubt = nil
		}
	}
	return doubt
}

// LastReboot is the clock events on either side of the run's latest reboot. Both are nil if it has had none.
func (r *Record) LastReboot() (before, resumed *Event) {
	if i, j := lastReboot(r.Events); j > 0 {
		return &r.Events[i], &r.Events[j]
	}
	return nil, nil
}

func lastReboot(events []Event) (before, resumed int) {
	anchor, down := -1, false
	for i := range events {
		switch e := &events[i]; {
		case e.Kind == EventOutage:
			down = true
		case e.Kind == EventClock && e.Clock != nil:
			if down && anchor >= 0 && !events[anchor].Clock.SameBoot(e.Clock) {
				before, resumed = anchor, i
			}
			anchor, down = i, false
		}
	}
	return before, resumed
}

// Retimed is the record with each outage at its true length: all that follows one that a [ClockCaughtUp] has
// lengthened is moved that much later. It is the record itself if there is nothing to move.
func (r *Record) Retimed() *Record {
	for i := range r.Events {
		e := r.Events[i]
		if e.Kind != EventClock || e.Name != ClockCaughtUp {
			continue
		}
		if _, resumed := lastReboot(r.Events[:i]); resumed > 0 && Seconds(e.Value) > r.Events[resumed].At {
			r = r.lengthened(resumed, Seconds(e.Value)-r.Events[resumed].At)
		}
	}
	return r
}

// lengthened is a copy in which the outage that ends with an event is longer.
func (r *Record) lengthened(resumed int, by Seconds) *Record {
	moved, from := *r, r.Events[resumed].At
	moved.Events, moved.Samples = slices.Clone(r.Events), slices.Clone(r.Samples)
	for i := range moved.Events {
		e := &moved.Events[i]
		if e.At < from {
			continue
		}
		e.At += by
		if i > resumed && holdsLaterMoment(r.Events[:i+1], resumed) {
			e.Value += float64(by)
		}
		if e.Kind == EventEnd {
			break // what is added later carries the true time already
		}
	}
	for i := range moved.Samples {
		if row := &moved.Samples[i]; row.At >= from {
			if phaseBeganBefore := row.At-row.Elapsed < from; phaseBeganBefore {
				row.Elapsed += by
			}
			row.At += by
		}
	}
	return &moved
}

// holdsLaterMoment reports whether the Value of the last event is a moment after the reboot that ends at resumed.
func holdsLaterMoment(events []Event, resumed int) bool {
	e := events[len(events)-1]
	if e.Kind == EventClock && e.Name == ClockCaughtUp {
		_, own := lastReboot(events)
		return own > resumed
	}
	return e.Kind == EventOutage
}

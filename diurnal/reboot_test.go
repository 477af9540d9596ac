package diurnal_test

import (
	"slices"
	"testing"

	d "sheddaq/diurnal"
)

func clock(at d.Seconds, name, boot string, value float64) d.Event {
	return d.Event{At: at, Kind: d.EventClock, Name: name, Value: value, Clock: &d.Anchor{Boot: boot}}
}

func outage(from, to d.Seconds) d.Event {
	return d.Event{At: to, Kind: d.EventOutage, Value: float64(from)}
}

// Each outage first seems to take 26 s. One phase begins at 0, and another at 200.
func TestAnOutageIsAsLongAsTheClockLaterShows(t *testing.T) {
	for name, c := range map[string]struct {
		later       []d.Event
		at, inPhase []d.Seconds
	}{
		"no step": {nil, []d.Seconds{90, 150, 230, 330}, []d.Seconds{90, 150, 30, 130}},
		"one step": {[]d.Event{clock(160, d.ClockCaughtUp, "b", 726)},
			[]d.Seconds{90, 750, 830, 930}, []d.Seconds{90, 750, 30, 130}},
		"two steps": {[]d.Event{clock(160, d.ClockCaughtUp, "b", 426), clock(170, d.ClockCaughtUp, "b", 726)},
			[]d.Seconds{90, 750, 830, 930}, []d.Seconds{90, 750, 30, 130}},
		"a restart before the step": {[]d.Event{outage(151, 155), clock(155, "resumed", "b", 0),
			clock(160, d.ClockCaughtUp, "b", 726)},
			[]d.Seconds{90, 750, 830, 930}, []d.Seconds{90, 750, 30, 130}},
		"a second reboot, 60 s longer than it seems": {[]d.Event{clock(160, d.ClockCaughtUp, "b", 726),
			outage(274, 300), clock(300, "resumed", "c", 0), clock(310, d.ClockCaughtUp, "c", 360)},
			[]d.Seconds{90, 750, 830, 990}, []d.Seconds{90, 750, 30, 190}},
	} {
		r := &d.Record{Events: append([]d.Event{clock(0, "start", "a", 0), outage(100, 126),
			clock(126, "resumed", "b", 0)}, c.later...),
			Samples: []d.Sample{{At: 90, Elapsed: 90}, {At: 150, Elapsed: 150}, {At: 230, Elapsed: 30},
				{At: 330, Elapsed: 130}}}
		for _, moved := range []*d.Record{r.Retimed(), r.Retimed().Retimed()} {
			var at, inPhase []d.Seconds
			for _, row := range moved.Samples {
				at, inPhase = append(at, row.At), append(inPhase, row.Elapsed)
			}
			if !slices.Equal(at, c.at) || !slices.Equal(inPhase, c.inPhase) || moved.Events[1].Value != 100 {
				t.Errorf("%s: %v, %v, %+v", name, at, inPhase, moved.Events[1])
			}
		}
		if r.Samples[1].At != 150 || r.Events[1].At != 126 {
			t.Errorf("%s: the record itself was changed", name)
		}
	}
}

func TestAClockIsInDoubtUntilItIsConfirmed(t *testing.T) {
	for _, c := range []struct {
		names []string
		doubt bool
	}{
		{[]string{"start"}, false},
		{[]string{d.ClockUnconfirmed, "resumed"}, true},
		{[]string{d.ClockUnconfirmed, d.ClockConfirmed}, false},
		{[]string{d.ClockUnconfirmed, d.ClockCaughtUp}, false},
		{[]string{d.ClockUntrusted, d.ClockConfirmed}, true},
	} {
		var r d.Record
		for _, name := range c.names {
			r.Events = append(r.Events, clock(0, name, "a", 0))
		}
		if got := r.ClockInDoubt(); (got != nil) != c.doubt {
			t.Errorf("%v: %+v", c.names, got)
		}
	}
}

func TestARestartIsNotAReboot(t *testing.T) {
	for boot, rebooted := range map[string]bool{"a": false, "b": true, "": true} {
		r := d.Record{Events: []d.Event{clock(5, "start", "a", 0), outage(100, 126), clock(126, "resumed", boot, 0)}}
		before, resumed := r.LastReboot()
		if (before != nil) != rebooted || (rebooted && (before.At != 5 || resumed.At != 126)) {
			t.Errorf("boot %q: %+v, %+v", boot, before, resumed)
		}
	}
}

// The run resumed at 126 s by its clock, and truly at 726.
func TestAllFromTheMomentOfResumingIsMoved(t *testing.T) {
	r := &d.Record{
		Events: []d.Event{
			clock(0, "start", "a", 0), outage(100, 126), clock(126, "resumed", "b", 0),
			clock(160, d.ClockCaughtUp, "b", 726), outage(170, 180), {At: 200, Kind: d.EventEnd},
			{At: 900, Kind: d.EventNote},
		},
		Samples: []d.Sample{{At: 126, Elapsed: 126}, {At: 150, Elapsed: 24}},
	}
	moved := r.Retimed()
	var got []d.Seconds
	for _, e := range moved.Events {
		got = append(got, e.At)
	}
	if !slices.Equal(got, []d.Seconds{0, 726, 726, 760, 780, 800, 900}) || moved.Events[4].Value != 770 {
		t.Errorf("%+v", moved.Events)
	}
	if rows := moved.Samples; rows[0].At != 726 || rows[0].Elapsed != 726 || rows[1].At != 750 ||
		rows[1].Elapsed != 24 {
		t.Errorf("%+v", rows)
	}
}

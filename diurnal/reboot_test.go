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
		"a restart before the step": {[]d.Event{outage(151, 155), clock(155, "resumed", "b", 0), clock(160, d.ClockCaughtUp, "b", 726)},
			[]d.Seconds{90, 750, 830, 930}, []d.Seconds{90, 750, 30, 130}},
		"a second reboot, 60 s longer than it seems": {[]d.Event{clock(160, d.ClockCaughtUp, "b", 726),
			outage(274, 300), clock(300, "resumed", "c", 0), clock(310, d.ClockCaughtUp, "c", 360)},
			[]d.Seconds{90, 750, 830, 990}, []d.Seconds{90, 750, 30, 190}},
	} {
		r := &d.Record{Events: append([]d.Event{clock(0, "start", "a", 0), outage(100, 126), clock(126, "resumed", "b", 0)}, c.later...),
			Samples: []d.Sample{{At: 90, Elapsed: 90}, {At: 150, Elapsed: 150}, {At: 230, Elapsed: 30}, {At: 330, Elapsed: 130}}}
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

package diurnal_test

import (
	"encoding/json"
	"math"
	"testing"
	"time"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestAValueIsWrittenAsANumberOrAReason(t *testing.T) {
	for text, v := range map[string]d.Value{
		`1.2346`: d.Measured(1.23456), `0`: d.Measured(-0.00001), `99999999999`: d.Measured(1e11 - 1),
		`"out_of_range"`: d.Measured(1e11), `"stale"`: d.Missing(d.Stale), `"fault"`: d.Missing(d.Fault),
		`"no_reply"`: d.Value(math.NaN()),
	} {
		var back d.Value
		written, _ := json.Marshal(v)
		err := json.Unmarshal([]byte(text), &back)
		if string(written) != text || err != nil || back.Quality() != v.Quality() || (v.Good() && back != v) {
			t.Errorf("%s: written as %s, read as %v, %v", text, written, back, err)
		}
	}
	if err := json.Unmarshal([]byte(`"good"`), new(d.Value)); err == nil {
		t.Error("a good value needs a number")
	}
}

func TestAColumnIsMissingWhereTheRowHasNone(t *testing.T) {
	s := d.Settings{Channels: []d.Channel{d.Wall1, d.Wall2}}
	row := &d.Sample{Values: []d.Value{70}}
	if s.Column(d.Wall1)(row) != 70 || s.Column(d.Wall2)(row).Good() || s.Column(d.HC)(row).Good() {
		t.Error("only the first wall has a value")
	}
	if s.Walls()(row) != 70 || d.WallMean(d.Missing(d.Fault), 72) != 72 || d.WallMean(70, 72) != 71 {
		t.Error("the walls are the mean of those that are left")
	}
}

func TestAReadingHasTheEnclosuresOwnPressure(t *testing.T) {
	r, ok := d.NewReading(5, 29, 1.35951, 70) // 1 inHg is 13.5951 inH2O
	if ideal.Near(t, "pressure", &r.Pressure, 29.1, 1e-9); !ok {
		t.Error("the reading was refused")
	}
	if r, ok := d.NewReading(5, 29, d.Missing(d.Fault), 70); !ok || r.Pressure != 29 {
		t.Errorf("with no differential pressure: %+v, %t", r, ok)
	}
}

func TestTheLatestMomentIsTheEndOrTheLastThingRecorded(t *testing.T) {
	rows := []d.Sample{{At: 30}, {At: 60}}
	for want, r := range map[d.Seconds]d.Record{
		0:  {},
		60: {Samples: rows, Events: []d.Event{{At: 50}}},
		70: {Samples: rows, Events: []d.Event{{At: 50}, {At: 70}}},
		65: {Samples: rows, Events: []d.Event{{At: 65, Kind: d.EventEnd}, {At: 900, Kind: d.EventNote}}},
	} {
		if got := r.Latest(); got != want {
			t.Errorf("%s; want %s", got, want)
		}
	}
}

func TestARecheckBelongsOnlyToTheReadingThatItNames(t *testing.T) {
	recheck := func(name string) d.Event { return d.Event{Kind: d.EventRecheck, Name: name, Gas: &d.GasCheck{}} }
	r := d.Record{Events: []d.Event{
		recheck("initial"), {Kind: d.EventReading, Name: "initial", Reading: &d.Reading{}},
		{Kind: d.EventReading, Name: "final"}, recheck("final"),
	}}
	if got := r.Analyses(); len(got) != 1 || got[0].After != nil {
		t.Errorf("%+v", got)
	}
}

func TestTheNearestLatchStopIsUsed(t *testing.T) {
	e := d.Enclosure{Volumes: []d.LatchStop{{TempF: 65, VolumeFt3: 1}, {TempF: 84, VolumeFt3: 2},
		{TempF: 105, VolumeFt3: 3}}}
	for f, want := range map[d.Fahrenheit]d.CubicFeet{60: 1, 74: 1, 75: 2, 94: 2, 94.5: 3, 110: 3} {
		if got := e.Stop(f).VolumeFt3; got != want {
			t.Errorf("at %g °F: stop %g; want %g", f, got, want)
		}
	}
}

func TestSeconds(t *testing.T) {
	for s, want := range map[d.Seconds]string{0: "0:00:00", -0.4: "0:00:00", -61: "-0:01:01", 93784.5: "26:03:05"} {
		if s.String() != want {
			t.Errorf("%s; want %s", s, want)
		}
	}
	if got := d.Seconds(1.5).Duration(); got != 1500*time.Millisecond {
		t.Errorf("1.5 s is %s", got)
	}
}

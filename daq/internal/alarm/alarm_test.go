package alarm

import (
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

func good(v float64) instruments.Reading {
	return instruments.Reading{Value: v, Quality: instruments.Good}
}

// cell is a board and the facts that it is shown. It starts as a sound cell in its diurnal.
type cell struct {
	*Board
	Facts
	file    *configs.Cell
	changes []Change
	times   []time.Time // of each change
}

func (c *cell) log(changes ...Change) {
	for _, change := range changes {
		c.changes, c.times = append(c.changes, change), append(c.times, c.Seen.Now)
	}
}

var evening = time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC)

func newCell() *cell {
	file := &configs.Cell{
		Devices:  map[string]instruments.DeviceConfig{"fid": {Profile: instruments.Profile{Protocol: instruments.AK}}},
		Channels: map[configs.Role]configs.Channel{configs.HC: {Point: "fid.hc"}, configs.LEL: {Point: "io.lel"}},
	}
	seen := &signal.Seen{Tick: time.Hour, Now: evening, Devices: []signal.Device{{Name: "fid"}, {Name: "io"}}}
	io := &seen.Devices[1]
	for role, v := range map[configs.Role]float64{configs.Wall1: 65, configs.Wall2: 65, configs.Surface: 60, configs.HC: 10,
		configs.Baro: 29.9, configs.DP: 0, configs.Door: 0, configs.LEL: 0, configs.EmergencyStop: 0, configs.Purge: 0, configs.OutletFlow: 1} {
		seen.Channels = append(seen.Channels, signal.Channel{Role: role, Reading: good(v), Held: v, HeldSince: 1000 * time.Hour, Device: io})
	}
	seen.Outputs = []signal.Output{{Role: configs.Purge, Device: io}, {Role: signal.AdjustCommand, Device: &seen.Devices[0]}}
	analyzer := &fid.View{Air: good(10), SwitchesGas: true, Ranges: fid.Ranges{Listed: []configs.FIDRange{{FullScale: 1000}}}}
	return &cell{Board: New(file, seen), file: file, Facts: Facts{Seen: seen, FID: analyzer, Target: 65,
		Danger: interlock.State{BlindAfter: 30 * time.Minute},
		Test:   Test{Running: true, Sealed: true, Phase: diurnal.PhaseDiurnal, Rules: diurnal.TP902()}}}
}

func uncontained(work func()) bool {
	work()
	return true
}

func (c *cell) scan(times int) *cell {
	for range times {
		c.Seen.Tick, c.Seen.Now = c.Seen.Tick+time.Second, c.Seen.Now.Add(time.Second)
		c.log(c.Watch(&c.Facts, uncontained)...)
	}
	return c
}

func (c *cell) shown() []Shown { return c.Shown(&c.Facts) }

func (c *cell) ack(name string) (names []string, _ error) {
	acked, err := c.Ack(name, "Ann", c.Seen.Now)
	c.log(acked...)
	for _, a := range acked {
		names = append(names, a.Event.Name)
	}
	return names, err
}

type change = func(*cell)

func reads(role configs.Role, v float64) change { return func(c *cell) { c.Seen.Set(role, good(v)) } }

func loses(role configs.Role, q instruments.Quality) change {
	return func(c *cell) { c.Seen.Set(role, instruments.Missing(q, "a broken wire")) }
}

func all(changes ...change) change {
	return func(c *cell) {
		for _, change := range changes {
			change(c)
		}
	}
}

func idle(c *cell)              { c.Test = Test{} }
func frozenFID(c *cell)         { c.FID.Frozen, c.Seen.Channel(configs.HC).Held = true, 10 }
func blindFID(c *cell)          { c.Danger.Blind, c.FID.Doubt = true, "its reading is frozen" }
func walls(f float64) change    { return all(reads(configs.Wall1, f), reads(configs.Wall2, f)) }
func in(p diurnal.Phase) change { return func(c *cell) { c.Test.Phase = p } }
func silent(device int) change {
	return func(c *cell) { c.Seen.Devices[device].Silent, c.Seen.Devices[device].Problem = true, "no reply" }
}
func refuses(output int) change {
	return func(c *cell) { c.Seen.Outputs[output].Err = errors.New("refused") }
}

func outrunsItsMeter(c *cell) { c.Seen.Set(configs.OutletFlow, instruments.Past(instruments.Top, "")) }

var tripped = interlock.Danger{On: true, Text: "it tripped"}

// The procedure allows 3 °F in the diurnal, 5 °F in the hot soak, 2 inH2O, and no surface under 40 °F.
func TestEachAlarmIsRaisedAfterItsTime(t *testing.T) {
	for _, c := range []struct {
		cause    change
		name     string
		severity Severity
		afterS   int
		words    string
	}{
		{func(c *cell) { c.Danger.Vapor = tripped }, "concentration", Critical, 0, "it tripped"},
		{func(c *cell) { c.Danger.StopButton = tripped }, "emergency_stop", Critical, 0, "it tripped"},
		{func(c *cell) { c.Danger.Hot = tripped }, "over_temperature", Critical, 0, "it tripped"},
		{func(c *cell) { c.Danger.WallsLost = tripped }, "walls_lost", Critical, 0, "it tripped"},
		{func(c *cell) { c.Danger.Pressure = tripped }, "pressure", Critical, 0, "it tripped"},
		{func(c *cell) { c.Danger.PurgeFails = true }, "purge_failed", Critical, 0, "not been seen to fall"},
		{blindFID, "fid_blind", Critical, 0, "for 30m0s (its reading is frozen); heating goes on while the gas detector"},
		{all(blindFID, func(c *cell) { c.Danger.Unwatched = true }), "fid_blind", Critical, 0, "with nothing to watch"},
		{all(blindFID, idle, func(c *cell) { c.SetByHand, c.Danger.AirStopsHeat = true, true }), "fid_blind", Critical, 0, "is stopped"},
		{walls(66.6), "temperature_drift", Warning, 30, "+1.6 °F from the target; the tolerance is 3 °F"},
		{all(in(diurnal.PhaseSoak), walls(63.4)), "temperature_drift", Warning, 30, "-1.6 °F"},
		{all(in(diurnal.PhaseHotSoak), walls(67.6)), "temperature_drift", Warning, 30, "the tolerance is 5 °F"},
		{reads(configs.DP, -1.51), "pressure_drift", Warning, 5, "-1.51 inH2O; the tolerance is 2"},
		{reads(configs.Surface, 42.9), "surface_cold", Warning, 10, "42.9 °F; it must stay above 40 °F"},
		{func(c *cell) { c.FID.Air.Value = 851 }, "fid_range", Warning, 10, "851 ppmC, near the top of its 1000"},
		{reads(configs.Door, 1), "door_open", Critical, 1, "the door is open"},
		{all(reads(configs.Door, 1), func(c *cell) { c.Test.Sealed, c.Test.Sealing = false, true }), "door_open", Critical, 1, ""},
		{func(c *cell) { c.Test.Outlook = "a leak" }, "heading_for_failure", Warning, 0, "a leak"},
		{func(c *cell) { c.Test.Suspected = "room air" }, "measurement_suspect", Warning, 0, "room air"},
		{func(c *cell) { c.ControllerProblem = "in °C" }, "controller", Critical, 10, "in °C"},
		{func(c *cell) { c.Test.FIDProblem = "no gas" }, "zero_span", Critical, 0, "waits for it: no gas"},
		{all(silent(1), loses(configs.DP, instruments.NoReply), refuses(0)), "silent_io", Critical, 15, "no reply"},
		{loses(configs.Wall1, instruments.Fault), "sensor_wall_1", Warning, 15, "wall_1 has no value: a broken wire"},
		{loses(configs.HC, instruments.Fault), "fid_fault", Warning, 15, "hc has no value"},
		{loses(configs.LEL, instruments.Stale), "sensor_lel", Critical, 15, "lel has no value"},
		{loses(configs.EmergencyStop, instruments.Stale), "sensor_emergency_stop", Warning, 15, ""}, // only recorded here
		{outrunsItsMeter, "sensor_outlet_flow", Warning, 15, ""},
		{all(idle, loses(configs.OutletFlow, instruments.Fault)), "sensor_outlet_flow", Warning, 15, ""},
		{frozenFID, "frozen_hc", Warning, 0, "frozen at exactly 10"},
		{refuses(0), "output_purge", Critical, 15, "purge cannot be set: refused"},
		{func(c *cell) { c.Test.Overdue = "Load it." }, "prompt_waiting", Warning, 0, "operator: Load it."},
		{func(c *cell) { c.DiskProblem = "9 MB" }, "disk_low", Warning, 0, "9 MB"},
		{func(c *cell) { c.BackupProblem = "25 hours old" }, "backup_overdue", Warning, 0, "25 hours old"},
		{func(c *cell) { c.StorageProblem = "full" }, "storage", Critical, 0, "in memory: full"},
		{func(c *cell) { c.OwnFault = "a bug" }, "internal_error", Critical, 0, "a bug"},
		{func(c *cell) { c.QueueProblem = "not ready" }, "queue", Warning, 0, "not ready"},
		{func(c *cell) { c.NotifyProblem = "no route" }, "notify", Warning, 300, "getting out: no route"},
	} {
		b := newCell().scan(5)
		if c.cause(b); len(b.scan(c.afterS).changes) > 0 {
			t.Errorf("%s: too soon: %+v", c.name, b.changes)
		}
		if len(b.scan(1).changes) != 1 || len(b.shown()) != 1 {
			t.Errorf("%s: %+v", c.name, b.changes)
			continue
		}
		a, told := b.shown()[0], b.changes[0]
		if a.Name != c.name || a.Severity != c.severity || !strings.Contains(a.Text, c.words) || a.Guidance == "" ||
			!a.Active || a.Acked || !a.Since.Equal(b.Seen.Now) || b.AnyCritical() != (c.severity == Critical) {
			t.Errorf("%s: %+v", c.name, a)
		}
		want := Change{diurnal.Event{Kind: diurnal.EventAlarm, Name: c.name, Text: a.Text, Entry: string(c.severity)},
			string(c.severity) + " alarm: " + c.name, a.Text + "\n" + a.Guidance, c.severity, false}
		if b.find(c.name).figure != nil { // its text goes on to the present value, which the journal has as a number
			want.Event.Text, _, _ = strings.Cut(a.Text, "; now ")
			want.Event.Text = strings.TrimSuffix(want.Event.Text, "; there is no reading now")
			want.Event.Value = told.Event.Value
		}
		if told != want {
			t.Errorf("%+v; want %+v", told, want)
		}
	}
}

func TestASoundCellRaisesNothing(t *testing.T) {
	for name, sound := range map[string]change{
		"at each threshold": all(walls(66.5), reads(configs.DP, 1.5), reads(configs.Surface, 43),
			func(c *cell) { c.FID.Air.Value = 850 }),
		"in the hot soak":         all(in(diurnal.PhaseHotSoak), walls(62.5)),
		"on its way to a target":  all(in(diurnal.PhaseCooling), walls(95)),
		"during a zero and span":  loses(configs.HC, instruments.Calibrating),
		"a stream in a preheat":   all(outrunsItsMeter, func(c *cell) { c.Test.Sealed = false }),
		"an adjustment refused":   refuses(1),
		"an output not read back": loses(configs.Purge, instruments.Fault),
		"no range known":          func(c *cell) { c.FID.Ranges = fid.Ranges{} },
		"idle, open and switched off": all(idle, blindFID, walls(90), reads(configs.DP, 3), reads(configs.Surface, 35),
			reads(configs.Door, 1), frozenFID),
	} {
		c := newCell()
		if sound(c); len(c.scan(700).changes) > 0 || c.AnyCritical() {
			t.Errorf("%s: %+v", name, c.changes)
		}
	}
}

func TestAnAlarmIsShownUntilItHasClearedAndBeenAcknowledged(t *testing.T) {
	c := newCell()
	c.DiskProblem, c.QueueProblem, c.OwnFault = "full", "stuck", "a bug"
	if acked, err := c.scan(1).ack("queue"); !slices.Equal(acked, []string{"queue"}) || err != nil || len(c.shown()) != 3 {
		t.Fatal(acked, err, c.shown())
	}
	c.DiskProblem, c.QueueProblem, c.changes = "", "", nil
	if len(c.scan(10).changes) != 0 || len(c.scan(1).changes) != 2 {
		t.Fatalf("%+v", c.changes)
	}
	if want := (Change{Event: diurnal.Event{Kind: diurnal.EventCleared, Name: "disk_low"}}); c.changes[0] != want {
		t.Errorf("%+v", c.changes[0])
	}
	if s := c.shown(); len(s) != 2 || s[0].Name != "disk_low" || s[0].Active || s[0].Acked {
		t.Errorf("%+v", s)
	}
	acknowledgeTheRest(t, c)
}

// acknowledgeTheRest takes a board that shows disk_low, which has cleared, and internal_error, which has not.
func acknowledgeTheRest(t *testing.T, c *cell) {
	if acked, err := c.ack("queue"); len(acked) != 0 || err != nil {
		t.Error("a second click:", acked, err)
	}
	if _, err := c.ack("disk"); err == nil || !strings.Contains(err.Error(), "[disk_low, internal_error]") {
		t.Error(err)
	}
	if acked, _ := c.ack(""); len(acked) != 2 || len(c.shown()) != 1 || !c.shown()[0].Acked {
		t.Error(acked, c.shown())
	}
}

func TestAnAlarmThatComesAndGoesFloodsNoPhone(t *testing.T) {
	for name, c := range map[string]struct {
		apartS      int
		acked, told bool
	}{
		"ten minutes on":      {600, false, false},
		"a second more":       {601, false, true},
		"it was acknowledged": {60, true, true},
	} {
		b := newCell()
		b.DiskProblem = "full"
		if b.scan(1); c.acked {
			_, _ = b.ack("")
		}
		b.DiskProblem = ""
		b.scan(c.apartS - 1).DiskProblem = "full"
		changes := b.scan(1).changes
		if again := changes[len(changes)-1]; again.Event.Kind != diurnal.EventAlarm || (again.Subject != "") != c.told {
			t.Errorf("%s: %+v", name, again)
		}
	}
}

func TestAFlagIsAlwaysToldAndWaitsOnlyForAPerson(t *testing.T) {
	for flag, severity := range map[Flag]Severity{Restarted: Warning, Clock: Warning, DamagedFile: Warning, RunStopped: Critical, LeftOnGas: Critical} {
		c := newCell()
		c.Flag(flag, "once", 0, evening)
		again, s := c.Flag(flag, "twice", 0, evening), c.scan(60).shown()
		if again.Subject == "" || len(s) != 1 || s[0].Active || s[0].Severity != severity || c.Waiting(flag) != "twice. "+s[0].Guidance {
			t.Errorf("%+v, %+v", again, s)
		}
		if _, _ = c.ack(""); (c.Waiting(flag) != "") != (flag == LeftOnGas) {
			t.Errorf("%s, after all were acknowledged: %q", flag, c.Waiting(flag))
		}
		if _, _ = c.ack(string(flag)); c.Waiting(flag) != "" || len(c.shown()) != 0 {
			t.Errorf("%s is still shown", flag)
		}
	}
}

func TestABlindFIDStaysRaisedAfterItsTestHasEnded(t *testing.T) {
	c := newCell()
	blindFID(c)
	if idle(c.scan(1)); !c.scan(60).shown()[0].Active {
		t.Error("it cleared")
	}
	if c.Danger.Blind = false; c.scan(11).shown()[0].Active {
		t.Error("it did not clear with the FID back")
	}
}

func TestNobodyIsSentToTheFIDWhileVaporIsSuspected(t *testing.T) {
	atFID := []string{"fid_blind", "zero_span", "silent_fid", "fid_fault", "frozen_hc"}
	for name, c := range map[string]struct {
		danger           interlock.State
		byHand           bool
		noFlame, spanGas bool
	}{
		"a detector watches": {interlock.State{Blind: true}, true, false, false},
		"nothing watches":    {interlock.State{Blind: true, Unwatched: true}, true, true, false},
		"a fast rise":        {interlock.State{Suspected: true}, true, true, false},
		"a trip":             {interlock.State{Suspected: true, Vapor: tripped}, false, true, false},
		"and gases by hand":  {interlock.State{Suspected: true, Vapor: tripped}, true, true, true},
	} {
		b := newCell()
		b.Danger, b.FID.FlameUnproven, b.FID.SwitchesGas, b.Test.FIDProblem = c.danger, true, !c.byHand, "no gas"
		frozenFID(b)
		all(loses(configs.HC, instruments.Fault), silent(0), refuses(0))(b.scan(7300))
		all(silent(1))(b.scan(16))
		if len(b.scan(16).shown()) < 6 {
			t.Fatalf("%+v", b.shown())
		}
		for _, a := range b.shown() {
			at := slices.Contains(atFID, a.Name)
			if strings.Contains(a.Guidance, "no flame") != (at && c.noFlame) || strings.Contains(a.Guidance, "give it span gas") != (at && c.spanGas) {
				t.Errorf("%s: %s: %s", name, a.Name, a.Guidance)
			}
		}
	}
}

func TestARestartFindsTheAlarmsAsTheyWere(t *testing.T) {
	before, after := newCell(), newCell()
	before.Danger = interlock.State{Vapor: tripped, StopButton: tripped, Blind: true}
	before.DiskProblem = "full"
	before.scan(1).DiskProblem = ""
	raised := before.Seen.Now
	changes := append(slices.Clone(before.scan(11).changes), before.Flag(Restarted, "a hole", 0, raised),
		Change{Event: diurnal.Event{Kind: diurnal.EventAck, Name: "emergency_stop"}},
		Change{Event: diurnal.Event{Kind: diurnal.EventAlarm, Name: "silent_gone"}},
		Change{Event: diurnal.Event{Kind: diurnal.EventInterlock, Name: "concentration"}})
	_, _ = before.ack("emergency_stop")
	if after.InForce() != (interlock.Memory{}) {
		t.Errorf("%+v", after.InForce())
	}
	for _, c := range changes {
		after.Replay(c.Event, raised)
	}
	inForce := interlock.Memory{Vapor: tripped, StopButton: tripped, UnseenMinutes: 24 * 60}
	if !slices.Equal(after.shown(), before.shown()) || len(after.shown()) != 5 || after.InForce() != inForce {
		t.Errorf("%+v\n%+v", after.shown(), after.InForce())
	}
}

func TestAFaultInOneRuleSilencesNoOther(t *testing.T) {
	c := newCell()
	c.FID, c.OwnFault = nil, "a bug"
	changes := c.Watch(&c.Facts, func(work func()) (finished bool) {
		defer func() { _ = recover() }()
		return uncontained(work)
	})
	if len(changes) != 1 || changes[0].Event.Name != "internal_error" {
		t.Errorf("%+v", changes)
	}
}

func TestTheManualHasOneRowForEachAlarm(t *testing.T) {
	page, err := os.ReadFile("../../../docs/alarms.md")
	if err != nil {
		t.Fatal(err)
	}
	ofMany, entries := regexp.MustCompile(`^(silent_|sensor_|frozen_|output_).*`), map[string]bool{}
	for _, a := range newCell().alarms {
		entries[ofMany.ReplaceAllString(a.name, "$1")] = true
	}
	for entry := range entries {
		if n := len(regexp.MustCompile("\\*\\* `"+entry+"[A-Z]*` \\|").FindAll(page, -1)); n != 1 {
			t.Errorf("%s has %d rows", entry, n)
		}
	}
	if rows := strings.Count(string(page), "\n| **"); rows != len(entries) {
		t.Errorf("%d rows for %d alarms", rows, len(entries))
	}
}

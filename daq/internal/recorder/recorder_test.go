package recorder

import (
	"errors"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

func init() { _ = flag.Set("rapid.seed", "1") }

var (
	errFull    = errors.New("no space left")
	errDamaged = errors.New("damaged")
)

// failing is a store that does so when it is told to.
type failing struct {
	full, damaged, closed bool
	tries                 int
	held                  []diurnal.Seconds
}

func (s *failing) Append(entries ...storage.Entry) error {
	if s.tries++; s.full {
		return errFull
	}
	for _, e := range entries {
		if e.Event != nil {
			s.held = append(s.held, e.Event.At)
		}
	}
	s.damaged = false
	return nil
}

func (s *failing) ReadBack() error                 { return map[bool]error{true: errDamaged}[s.damaged] }
func (s *failing) Digest() string                  { return strconv.Itoa(len(s.held)) }
func (s *failing) Summarize(diurnal.Summary) error { return nil }

func (s *failing) Close() error {
	s.closed = true
	return nil
}

func newRun() (*Run, *failing) {
	store := &failing{}
	return NewRun(diurnal.Record{Settings: diurnal.Settings{Channels: []diurnal.Channel{diurnal.HC}}}, store), store
}

func atOnce(work func()) { work() }

func TestNothingIsLostOrRepeatedWhateverTheDiskDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, store := newRun()
		var want []diurnal.Seconds
		for tick, full := range rapid.SliceOf(rapid.Bool()).Draw(t, "full") {
			store.full, want = full, append(want, diurnal.Seconds(tick))
			r.Event(diurnal.Event{At: diurnal.Seconds(tick)})
			r.CommitSoon(time.Duration(tick)*time.Second, atOnce)
			whole := len(store.held) == len(want)
			if s := r.Snapshot(); len(s.Events) != len(want) || (s.Digest != "") != whole || r.Stored() != whole || !r.Settled() {
				t.Fatalf("%d of %d are stored: %+v", len(store.held), len(want), s)
			}
		}
		if store.full = false; r.Commit() != nil || !slices.Equal(store.held, want) || r.Problem(0) != nil {
			t.Fatal(store.held)
		}
	})
}

func TestACommitHoldsWholeScans(t *testing.T) {
	r, store := newRun()
	r.Event(diurnal.Event{At: 1})
	var later func()
	r.CommitSoon(0, func(work func()) { later = work })
	r.Event(diurnal.Event{At: 2}) // the next scan has begun
	if later(); len(store.held) != 1 || r.Settled() {
		t.Error(store.held)
	}
	if r.Cut(); r.Commit() != nil || len(store.held) != 2 {
		t.Error(store.held)
	}
}

func TestAFullDiskIsTriedEveryFiveSeconds(t *testing.T) {
	r, store := newRun()
	store.full = true
	r.Event(diurnal.Event{})
	for second := range 11 {
		r.CommitSoon(time.Duration(second)*time.Second, atOnce)
	}
	if store.tries != 3 || !errors.Is(r.Problem(0), errFull) {
		t.Error(store.tries, r.Problem(0))
	}
}

func TestADiskThatHangsIsAProblemAndGetsNoSecondCommit(t *testing.T) {
	r, _ := newRun()
	r.Event(diurnal.Event{})
	started := 0
	for _, tick := range []time.Duration{0, 10 * time.Second} {
		r.CommitSoon(tick, func(func()) { started++ })
	}
	if started != 1 || r.Problem(20*time.Second) != nil || r.Problem(21*time.Second) == nil {
		t.Error(started)
	}
}

func TestRowsAreDroppedBeforeEventsWhenMemoryIsFull(t *testing.T) {
	r, _ := newRun()
	r.pending = make([]storage.Entry, maxBuffered-1, 2*maxBuffered)
	for range 2 {
		r.Row(diurnal.Sample{}, func(diurnal.Channel) diurnal.Value { return 7 })
	}
	r.pending = r.pending[:2*maxBuffered-1]
	r.Event(diurnal.Event{})
	r.Event(diurnal.Event{})
	if record := r.Record(); len(record.Samples) != 1 || record.Samples[0].Values[0] != 7 || len(record.Events) != 1 {
		t.Errorf("%+v", record)
	}
}

func TestADamagedStoreIsWrittenAnewBeforeItIsLetGoOf(t *testing.T) {
	r, store := newRun()
	if store.damaged = true; !errors.Is(r.Prove(0), errDamaged) || r.Stored() || r.Prove(0) != nil {
		t.Error("at the end of a run")
	}
	if store.damaged = true; r.CommitLast(0) != nil || store.damaged || r.CommitLast(0) != nil || r.Summarize(diurnal.Summary{}) != nil {
		t.Error("at a shutdown")
	}
	r.Close()
	r.Event(diurnal.Event{})
	if r.Cut(); !store.closed || r.Prove(0) == nil || r.Summarize(diurnal.Summary{}) == nil {
		t.Error("once it is closed")
	}
}

// The grid is 30 s. A stall takes the scans from 55 to 74, and a phase begins at 100.
func TestALateRowCarriesItsTrueTimeAndTheNextIsBackOnTheGrid(t *testing.T) {
	r, store := newRun()
	var rows []diurnal.Seconds
	for at := diurnal.Seconds(0); at <= 160; at++ {
		if at == 110 {
			r = NewRun(*r.Record(), store) // a restart
		}
		if (at < 55 || at >= 75) && r.RowDue(at, 100*diurnal.Seconds(math.Floor(float64(at/100)))) {
			r.Row(diurnal.Sample{At: at}, func(diurnal.Channel) diurnal.Value { return 0 })
			rows = append(rows, at)
		}
	}
	if !slices.Equal(rows, []diurnal.Seconds{0, 30, 75, 90, 100, 130, 160}) {
		t.Error(rows)
	}
}

var evening = time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC)

func openLogbook(t *testing.T, data storage.Dir, simulated bool) (*Logbook, []diurnal.Event, string) {
	b := &Logbook{}
	events, damage, err := b.Open(data, "shed1", simulated, evening)
	if t.Cleanup(b.Close); err != nil {
		t.Fatal(err)
	}
	return b, events, damage
}

func TestALogbookOutlivesItsDaemonAndItsDamage(t *testing.T) {
	data := storage.Dir{Path: t.TempDir()}
	b, _, _ := openLogbook(t, data, false)
	for i := range 501 {
		b.Event(diurnal.Event{Kind: diurnal.EventRepair, Text: "seal " + strconv.Itoa(i)}, evening.Add(time.Minute))
	}
	if b.Cut(); b.CommitLast(0) != nil || len(b.Recent()) != 500 || b.Recent()[0].Text != "seal 1" {
		t.Fatal(b.Problem(0), len(b.Recent()))
	}
	b.Close()
	if _, events, _ := openLogbook(t, data, true); len(events) > 0 {
		t.Error("a rehearsal read the real cell's")
	}
	b, events, damage := openLogbook(t, data, false)
	if b.Close(); len(events) != 501 || events[0].At != 60 || damage != "" || b.Recent()[0].Text != "seal 1" {
		t.Fatal(len(events), damage)
	}
	damageAndSalvage(t, data)
}

func damageAndSalvage(t *testing.T, data storage.Dir) {
	file := filepath.Join(data.Logbooks().Path, "shed1.db")
	content, _ := os.ReadFile(file)
	if err := os.WriteFile(file, []byte(strings.ReplaceAll(string(content), "seal 400", "SEAL 400")), 0o600); err != nil {
		t.Fatal(err)
	}
	b, salvaged, damage := openLogbook(t, data, false)
	if b.Cut(); len(salvaged) < 400 || !strings.Contains(damage, "it is now") || b.Commit() != nil {
		t.Fatal(len(salvaged), damage)
	}
	b.Close()
	if _, events, damage := openLogbook(t, data, false); len(events) != len(salvaged) || damage != "" {
		t.Error(len(events), damage)
	}
}

func TestTheDiskIsMeasuredEveryFiveMinutes(t *testing.T) {
	d, measures := Disk{Data: storage.Dir{Path: t.TempDir()}, LeastMB: math.MaxInt32}, 0
	for minute := range 6 {
		if (d.Problem() == "") != (minute == 0) {
			t.Errorf("%d: %q", minute, d.Problem())
		}
		d.MeasureSoon(time.Duration(minute)*time.Minute, func(work func()) { measures++; work() })
	}
	d.LeastMB = 0
	if d.Measure(); measures != 2 || d.Problem() != "" {
		t.Error(measures, d.Problem())
	}
}

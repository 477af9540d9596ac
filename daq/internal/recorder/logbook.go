package recorder

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

// Logbook is a cell's journal of what belongs to no run: alarms, the queue, repairs and manual actions. It stores nothing
// until it is opened. Except for those of [File], its methods are for one goroutine at a time.
type Logbook struct {
	File
	// Restored is whether Open found a backup's copy.
	Restored bool

	start  time.Time
	recent []diurnal.Event
}

const recentEvents = 500

// simulatedSuffix keeps a simulated cell's repairs and queue out of the real cell's logbook.
const simulatedSuffix = ".simulated"

func logbookName(cell string, simulated bool) string {
	if simulated {
		return cell + simulatedSuffix
	}
	return cell
}

// CellsWithLogbooks lists the real or the simulated cells that have one.
func CellsWithLogbooks(data storage.Dir, simulated bool) (cells []string) {
	names, _ := data.Logbooks().Runs() // the folder is made with the first entry
	for _, name := range names {
		if cell, isSimulated := strings.CutSuffix(name, simulatedSuffix); isSimulated == simulated {
			cells = append(cells, cell)
		}
	}
	return cells
}

// Import appends what can be read of another cell's logbook, from after this one's last event. It returns those events.
func (b *Logbook) Import(data storage.Dir, cell string, simulated bool) (events []diurnal.Event) {
	record, err := data.Logbooks().Read(logbookName(cell, simulated))
	if err != nil {
		return nil
	}
	var last time.Time
	if n := len(b.recent); n > 0 {
		last = b.recent[n-1].Clock.Wall
	}
	for _, e := range record.Events {
		if e.Clock != nil && e.Clock.Wall.After(last) {
			events = append(events, b.Event(e, e.Clock.Wall))
		}
	}
	return events
}

// Exists reports whether the logbook is on the disk.
func (b *Logbook) Exists() bool { return len(b.recent) > 0 && b.Stored() }

// Open returns the events that the logbook holds. If the logbook is damaged, Open sets it aside, starts a new one with
// the readable events, and describes this in damage.
func (b *Logbook) Open(data storage.Dir, cell string, simulated bool, now time.Time) (
	events []diurnal.Event, damage string, err error) {
	dir, name := data.Logbooks(), logbookName(cell, simulated)
	b.start = now
	b.create = func() (Store, error) {
		writer, err := dir.Create(diurnal.Settings{Run: name, Cell: cell, Start: b.start, Simulated: simulated})
		if err != nil {
			return nil, err
		}
		return writer, nil
	}
	if names, _ := dir.Runs(); !slices.Contains(names, name) { // the folder is made with the first entry
		return nil, "", nil
	}
	writer, record, err := dir.Reopen(name)
	if _, damaged := errors.AsType[*storage.DamageError](err); damaged {
		return b.salvage(dir, name, err)
	} else if err != nil {
		return nil, "", err
	}
	b.store, b.start, b.Restored = writer, record.Settings.Start, writer.IsCopy()
	if b.Restored {
		_ = writer.Adopt() // or else the next daemon says again that it was restored
	}
	return b.recall(record.Events), "", nil
}

func (b *Logbook) salvage(dir storage.Dir, name string, cause error) (events []diurnal.Event, damage string, _ error) {
	record, _ := dir.Read(name) // nil when nothing can be read
	aside, err := dir.SetAside(name)
	if err != nil {
		return nil, "", errors.Join(cause, err)
	}
	if record != nil {
		events = record.Events
	}
	for i := range events {
		b.add(storage.Entry{Event: &events[i]})
	}
	return b.recall(events), fmt.Sprintf("%v; it is now %s", cause, aside), nil
}

// recall keeps the latest events as the recent ones. It drops any event that has no time.
func (b *Logbook) recall(events []diurnal.Event) []diurnal.Event {
	events = slices.DeleteFunc(slices.Clone(events), func(e diurnal.Event) bool { return e.Clock == nil })
	b.recent = slices.Clone(events[max(0, len(events)-recentEvents):])
	return events
}

// Event appends an event, and returns it with its time set.
func (b *Logbook) Event(e diurnal.Event, now time.Time) diurnal.Event {
	e.At, e.Clock = diurnal.Seconds(now.Sub(b.start).Round(time.Second).Seconds()), &diurnal.Anchor{Wall: now}
	b.recent = append(b.recent[max(0, len(b.recent)-recentEvents+1):], e)
	b.add(storage.Entry{Event: &e})
	return e
}

// Recent is the latest events, the oldest first.
func (b *Logbook) Recent() []diurnal.Event { return append([]diurnal.Event{}, b.recent...) }

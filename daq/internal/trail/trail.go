// Package trail makes one list of who changed what and when, from a data folder's runs, logbooks and register. It stores
// nothing: those are the record.
package trail

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/daq/internal/history"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

// Row is one change.
type Row struct {
	Time time.Time `json:"time"`
	// By is empty for a file that was edited, unless a person had it reloaded.
	By string `json:"by,omitempty"`
	// Where is a run, a cell or a file, and What the entry, the setting or the act.
	Where  string `json:"where"`
	What   string `json:"what"`
	Old    string `json:"old,omitempty"`
	New    string `json:"new,omitempty"`
	Reason string `json:"reason,omitempty"`
}

// Read lists the changes from one time up to another, the oldest first. A zero time sets no bound.
func Read(data storage.Dir, from, to time.Time) ([]Row, error) {
	runs, err := data.Runs()
	aside, _ := data.Aside().Runs()       // there may be no such folder
	logbooks, _ := data.Logbooks().Runs() // or this one
	rows := []Row{}
	for _, run := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(runs, aside)))) {
		if !data.UnchangedSince(run, from) {
			rows = append(rows, ofFile(data, run, ofRun)...)
		}
	}
	for _, cell := range logbooks {
		rows = append(rows, ofFile(data.Logbooks(), cell, ofLogbook)...)
	}
	acts, actsErr := data.Acts()
	for _, act := range acts {
		rows = append(rows, ofAct(act))
	}
	for i := range rows {
		rows[i].Time = rows[i].Time.UTC().Truncate(time.Second)
	}
	rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Time.Before(from) || (!to.IsZero() && !r.Time.Before(to)) })
	slices.SortStableFunc(rows, func(a, b Row) int { return a.Time.Compare(b.Time) })
	return withoutRepeats(rows), errors.Join(err, actsErr)
}

// ofFile adds a row for a file that does not verify, so that the list does not look complete.
func ofFile(dir storage.Dir, name string, rowsOf func(*diurnal.Record) []Row) []Row {
	record, err := dir.Read(name)
	if err != nil {
		return []Row{{Time: time.Now(), Where: name, What: "cannot be read", New: err.Error()}}
	}
	rows := rowsOf(record.Retimed())
	if record.Damage != "" {
		rows = append(rows, Row{Time: time.Now(), Where: name, What: "does not verify", New: record.Damage})
	}
	return rows
}

// withoutRepeats keeps one of the rows that each cell's logbook has for a change to a file that they share.
func withoutRepeats(rows []Row) []Row {
	last := map[[2]string]Row{}
	return slices.DeleteFunc(rows, func(r Row) bool {
		setting := [2]string{r.Where, r.What}
		before, seen := last[setting]
		last[setting] = r
		isShared := r.Where == "users" || strings.HasSuffix(r.Where, ".yaml")
		return isShared && seen && before.Old == r.Old && before.New == r.New
	})
}

func ofRun(record *diurnal.Record) (rows []Row) {
	run, test := record.Settings.Run, record.Settings.Test
	for _, c := range record.Changes() {
		rows = append(rows, Row{c.Date, c.By, run, "corrected " + c.Field, c.Old, c.New, c.Reason})
	}
	for _, e := range record.Events {
		row := Row{Time: record.Settings.Time(e.At), By: e.By, Where: run, What: string(e.Kind), New: e.Name, Reason: e.Text}
		if e.Clock != nil {
			row.Time = e.Clock.Wall
		}
		switch {
		case e.Kind == diurnal.EventClock && e.Name == "start":
			row.What, row.New = "started", fmt.Sprintf("%s test, with the operator %s", test.Kind, cmp.Or(test.Operator, "not entered"))
		case e.Kind == diurnal.EventNote && e.By != "":
			row.New, row.Reason = e.Text, ""
		case e.Kind == diurnal.EventEnd && e.By != "":
		case e.Kind == diurnal.EventAccepted, e.Kind == diurnal.EventUpheld, e.Kind == diurnal.EventApproved:
		default:
			continue
		}
		rows = append(rows, row)
	}
	return rows
}

func ofLogbook(book *diurnal.Record) (rows []Row) {
	cell := book.Settings.Cell
	files := map[string]map[string]string{}
	kinds := []diurnal.EventKind{diurnal.EventRepair, diurnal.EventCylinder, diurnal.EventManual, diurnal.EventQueued, diurnal.EventDequeued}
	for _, e := range book.Events {
		switch {
		case e.Clock == nil:
		case e.Kind == diurnal.EventChanged:
			rows = append(rows, ofChange(cell, e, files[e.Name])...)
			files[e.Name] = history.ValuesIn(e)
		case slices.Contains(kinds, e.Kind) && e.By != "":
			rows = append(rows, Row{Time: e.Clock.Wall, By: e.By, Where: cell, What: string(e.Kind), New: report.Describe(e, false)})
		}
	}
	return rows
}

// ofChange gives a row for each setting, where both states of the file are known. The users are always listed.
func ofChange(cell string, e diurnal.Event, old map[string]string) (rows []Row) {
	row, now := Row{Time: e.Clock.Wall, By: e.By, Where: e.Name, What: e.Text}, history.ValuesIn(e)
	if e.Name == history.CellFile {
		row.Where = cell + ", " + e.Name
	}
	if now == nil || (old == nil && e.Name != "users") {
		return []Row{row}
	}
	for _, setting := range history.Differing(old, now) {
		row.What, row.Old, row.New = setting, old[setting], now[setting]
		rows = append(rows, row)
	}
	return rows
}

func ofAct(a storage.Act) Row {
	var parts []string
	if a.Number != "" && a.Revision != 0 {
		parts = append(parts, fmt.Sprintf("report %s, revision %d", a.Number, a.Revision))
	}
	if a.Kind == storage.Issued && a.SHA256 != "" {
		parts = append(parts, "PDF with the SHA-256 "+a.SHA256)
	}
	if a.Text != "" {
		parts = append(parts, a.Text)
	}
	return Row{Time: a.At, By: a.By, Where: cmp.Or(a.Run, "data folder"), What: strings.ReplaceAll(string(a.Kind), "_", " "),
		New: strings.Join(parts, "; "), Reason: a.Reason}
}

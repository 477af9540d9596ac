package storage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sheddaq/diurnal"
)

// Amend appends a note, a correction or an approval to a run that is not being written. If the folder has the lab's key,
// Amend signs a record that was already signed or is now approved.
func (d Dir) Amend(run string, event func(*diurnal.Record) (diurnal.Event, error)) (*diurnal.Record, error) {
	w, record, err := d.Reopen(run)
	if err != nil {
		return nil, err
	}
	e, err := event(record)
	if err == nil {
		err = w.amend(record, e)
	}
	return record, errors.Join(err, w.Close())
}

func (w *Writer) amend(record *diurnal.Record, e diurnal.Event) error {
	key, err := w.dir.privateKey()
	if err != nil {
		return err
	}
	signs := false
	if key != nil {
		seal := w.dir.sealOf(&contents{record: record, frames: w.frames}, publicOf(key))
		signs = seal.Signed || e.Kind == diurnal.EventApproved
		if seal.Problem != "" && signs {
			return &DamageError{w.path, seal.Problem + ", so nothing more is signed"}
		}
	}
	events, amended := []diurnal.Event{e}, *record
	amended.Events = append(slices.Clip(record.Events), e)
	if result, due := amended.ResultEvent(); due && e.Kind == diurnal.EventApproved { // the result precedes its approval
		events = []diurnal.Event{result, e}
	} else if due {
		events = append(events, result)
	}
	if signs {
		err = w.appendSigned(record, key, events...)
	} else {
		err = w.appendEvents(record, events)
	}
	if err != nil || record.State() == diurnal.Running {
		return err
	}
	return w.Summarize(diurnal.Evaluate(record).Summary)
}

// appendEvents writes the events in one commit, and adds them to the record.
func (w *Writer) appendEvents(record *diurnal.Record, events []diurnal.Event) error {
	var entries []Entry
	for i := range events {
		entries = append(entries, Entry{Event: &events[i]})
	}
	if err := w.Append(entries...); err != nil {
		return err
	}
	record.Events, record.Digest = append(record.Events, events...), w.Digest()
	return nil
}

// ReadIssued returns a run's record as it was when a revision of its report was issued.
func (d Dir) ReadIssued(run string, revision int) (*diurnal.Record, error) {
	c, path, err := d.loadRun(run)
	if err != nil {
		return nil, err
	}
	issued, end := 0, 0
	for n, e := range c.events {
		if e.Kind == diurnal.EventApproved {
			issued++
		}
		if issued == revision && (e.Kind == diurnal.EventApproved || (e.Kind == diurnal.EventSigned && n == end)) {
			end = n + 1
		}
	}
	if end == 0 {
		return nil, fmt.Errorf("%w: %s has %d revisions of its report, and no revision %d", ErrNotFound, run, issued, revision)
	}
	return c.upTo(end), c.damage(path)
}

const reportsDir = "reports"

// ReportName returns the file name of an issued report.
func ReportName(run string, revision int, format string) string {
	return fmt.Sprintf("%s-r%d.%s", run, revision, format)
}

// KeepReport stores an issued report, so that later changes cannot alter what was issued.
func (d Dir) KeepReport(name string, report []byte) error {
	return Dir{Path: filepath.Join(d.Path, reportsDir)}.Drop(name, report)
}

// KeptReport returns a stored report, or nil if none has that name.
func (d Dir) KeptReport(name string) []byte {
	report, _ := os.ReadFile(filepath.Join(d.Path, reportsDir, filepath.Base(name))) // it can be made again
	return report
}

// Drop writes a file into the folder atomically, so a program that watches the folder never sees a partial file.
func (d Dir) Drop(name string, content []byte) error {
	return writeWhole(filepath.Join(d.Path, filepath.Base(name)), content, 0o644)
}

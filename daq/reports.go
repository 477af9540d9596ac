package daq

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

// Export is a run's file in one of [report.Formats].
type Export struct {
	Format           string
	Species, Celsius bool
	// Revision picks an issued report. With 0, the report is the one in force, or a draft if there is none.
	Revision int
}

// ReportOptions returns the report options from a data folder's lab.yaml.
func ReportOptions(data storage.Dir) (report.Options, error) {
	lab, err := configs.LoadLab(data.Path)
	return report.Options{Lab: lab.Lab, Logo: lab.Logo, Font: lab.Font}, err
}

// Write writes the export. An issued report is written as it was issued, even if its record has grown since.
func (e Export) Write(w io.Writer, data storage.Dir, record *diurnal.Record) (err error) {
	isReport, run := e.Format == "pdf" || e.Format == "html", record.Settings.Run
	if issue := record.InForce(); e.Revision == 0 && isReport && issue != nil && !issue.Outdated && record.Damage == "" {
		e.Revision = issue.Revision
	}
	if e.Revision != 0 {
		if record, err = data.ReadIssued(run, e.Revision); err != nil {
			return err
		}
		if kept := data.KeptReport(storage.ReportName(run, e.Revision, e.Format)); kept != nil && !e.Species {
			_, err = w.Write(kept)
			return err
		}
		e.Celsius = false
	}
	o, err := ReportOptions(data)
	if err != nil && isReport { // a mistake in lab.yaml must not block an export of the data
		return err
	}
	o.Species, o.Celsius = e.Species, e.Celsius
	return report.Write(w, e.Format, record, o)
}

// Approval is a reviewer's decision that a result can be issued.
type Approval struct {
	Text string `json:"text,omitempty"`
	// Digest, if given, must match the record's digest, so that the reviewer approves only what they have seen.
	Digest string `json:"digest,omitempty"`
}

// ErrNotDelivered means that a report was issued, but could not be copied to the lab's reports folder.
var ErrNotDelivered = errors.New("the report is issued, but was not delivered")

// Issue approves a run that no daemon is writing, and issues its report. The report's number is chosen from runs, which
// must list every run in the folder. The returned record is nil unless the approval was stored.
func (a Approval) Issue(data storage.Dir, run, by string, now time.Time, runs []diurnal.Summary) (*diurnal.Record, error) {
	lab, err := configs.LoadLab(data.Path)
	if err := errors.Join(err, requireText("by", by), diurnal.CheckText("text", a.Text)); err != nil {
		return nil, err
	}
	if _, err := data.EnsureKey(); err != nil {
		return nil, err
	}
	issue := diurnal.Issue{Number: nextNumber(runs, now.In(lab.Location())), Date: now.UTC().Truncate(time.Second),
		By: by, Remark: a.Text, Lab: lab.Lab}
	record, err := data.Amend(run, func(r *diurnal.Record) (diurnal.Event, error) {
		if a.Digest != "" && a.Digest != r.Digest {
			return diurnal.Event{}, StateError(run + " has changed since you read it; read it again")
		}
		e, err := r.Approve(issue)
		if err == nil { // a report that cannot be made must not be issued
			err = Export{Format: "pdf"}.Write(io.Discard, data, r)
		}
		return stamped(e, r, by, now), err
	})
	if err != nil {
		return nil, err
	}
	return record, deliver(data, record, lab.Reports)
}

// stamped returns the event with its author and time filled in.
func stamped(e diurnal.Event, record *diurnal.Record, by string, now time.Time) diurnal.Event {
	e.By, e.Clock = by, &diurnal.Anchor{Wall: now.UTC()}
	e.At = max(record.Latest(), diurnal.Seconds(now.Sub(record.Settings.Start).Seconds()))
	if record.State() == diurnal.Running {
		e.At = record.Latest() // a later moment would hide the outage that a resume must find
	}
	return e
}

// nextNumber returns the next report number, such as "2026-0042". Each year counts from 1.
func nextNumber(runs []diurnal.Summary, now time.Time) string {
	last := 0
	for _, s := range runs {
		if s.Report == nil {
			continue
		}
		var year, n int
		_, err := fmt.Sscanf(strings.Replace(s.Report.Number, "-", " ", 1), "%d %d", &year, &n)
		if err == nil && year == now.Year() {
			last = max(last, n)
		}
	}
	return fmt.Sprintf("%d-%04d", now.Year(), last+1)
}

func deliver(data storage.Dir, record *diurnal.Record, folder string) error {
	issue, all := record.InForce(), []error{}
	for _, format := range []string{"pdf", "json"} {
		var file bytes.Buffer
		name := storage.ReportName(record.Settings.Run, issue.Revision, format)
		err := Export{Format: format, Revision: issue.Revision}.Write(&file, data, record)
		if err == nil && format == "pdf" {
			err = data.KeepReport(name, file.Bytes())
		}
		if err == nil && folder != "" {
			err = storage.Dir{Path: folder}.Drop(name, file.Bytes())
		}
		all = append(all, err)
	}
	if err := cmp.Or(all...); err != nil {
		return fmt.Errorf("%w: %w; `shed export` gives it", ErrNotDelivered, err)
	}
	return nil
}

// Approve issues a run's report. If the error is [ErrNotDelivered], the report was still issued.
func (d *Daemon) Approve(name string, a Approval, by string) (*diurnal.Issue, error) {
	d.amend.Lock()
	defer d.amend.Unlock()
	if _, r := d.open(name); r != nil {
		return nil, StateError(name + " is still running, or is being stored; approve it once it has ended")
	}
	record, err := a.Issue(d.Data, name, by, d.Clock.Now(), d.Runs())
	if record == nil {
		return nil, err
	}
	d.relist(record)
	return record.InForce(), err
}

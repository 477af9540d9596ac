package daq

import (
	"bytes"
	"cmp"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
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
	run := record.Settings.Run
	if issue := record.InForce(); e.Revision == 0 && e.isReport() && issue != nil && !issue.Outdated && record.Damage == "" {
		e.Revision = issue.Revision
	}
	if e.Revision == 0 {
		return e.make(w, data, record)
	}
	if e.Format == "pdf" && !e.Species && record.Damage == "" {
		kept, err := data.IssuedPDF(run, e.Revision)
		if kept != nil {
			_, err = w.Write(kept)
		}
		if kept != nil || err != nil {
			return err
		}
	}
	if record, err = data.ReadIssued(run, e.Revision); err != nil {
		return err
	}
	e.Celsius = false
	return e.make(w, data, record)
}

func (e Export) isReport() bool { return e.Format == "pdf" || e.Format == "html" }

func (e Export) make(w io.Writer, data storage.Dir, record *diurnal.Record) error {
	o, err := ReportOptions(data)
	if err != nil && e.isReport() { // a mistake in lab.yaml must not block an export of the data
		return err
	}
	o.Species, o.Celsius = e.Species, e.Celsius
	return report.Write(w, e.Format, record, o)
}

func issuer(data storage.Dir, author storage.Author, runs []diurnal.Summary) storage.Issuer {
	lab, _ := configs.LoadLab(data.Path) // a mistake in it fails the PDF
	author.At = author.At.In(lab.Location()).Truncate(time.Second)
	return storage.Issuer{Author: author, Runs: runs, PDF: func(record *diurnal.Record) ([]byte, error) {
		var pdf bytes.Buffer
		err := Export{Format: "pdf"}.make(&pdf, data, record)
		return pdf.Bytes(), err
	}}
}

// Approval is a reviewer's decision that a result can be issued.
type Approval struct {
	Text string `json:"text,omitempty"`
	// Digest, if given, must match the record's digest, so that the reviewer approves only what they have seen.
	Digest string `json:"digest,omitempty"`
}

// ErrNotDelivered means that a report was issued, but could not be kept, or copied to the lab's reports folder.
var ErrNotDelivered = errors.New("the report is issued, but was not delivered")

// Issue approves a run and issues its report. The caller holds the folder's lock, and runs lists every run in the folder.
// The returned record is nil unless the approval was stored.
func (a Approval) Issue(data storage.Dir, run, by string, now time.Time, runs []diurnal.Summary) (*diurnal.Record, error) {
	lab, err := configs.LoadLab(data.Path)
	if err := errors.Join(err, requireText("by", by), diurnal.CheckText("text", a.Text)); err != nil {
		return nil, err
	}
	i := issuer(data, storage.Author{At: now, By: by}, runs)
	record, err := data.Issue(run, i, func(r *diurnal.Record, number string, revision int) (diurnal.Event, error) {
		if a.Digest != "" && a.Digest != r.Digest {
			return diurnal.Event{}, StateError(run + " has changed since you read it; read it again")
		}
		if lab.ApproverIsNotOperator && ranTest(r, by) {
			return diurnal.Event{}, StateError(by + " ran this test, and lab.yaml has approver_is_not_operator; someone else must approve it")
		}
		e, err := r.Approve(diurnal.Issue{Number: number, Revision: revision, Date: i.At.UTC(), By: by, Remark: a.Text, Lab: lab.Lab})
		if err == nil { // a report that cannot be made must not take a number
			_, err = i.PDF(r)
		}
		return stamped(e, r, by, now), err
	})
	if record == nil {
		return nil, err
	}
	if err != nil {
		return record, fmt.Errorf("%w: %w; put that right, and run `shed mend`", ErrNotDelivered, err)
	}
	if err := deliver(data, record, lab); err != nil {
		return record, fmt.Errorf("%w: %w; `shed export` gives it", ErrNotDelivered, err)
	}
	return record, nil
}

// ranTest reports whether a person started a test, or has ever been entered as its operator.
func ranTest(r *diurnal.Record, name string) bool {
	names := []string{r.Settings.Test.Operator}
	for _, e := range r.Events {
		if e.Kind == diurnal.EventClock && e.Name == "start" {
			names = append(names, e.By)
		} else if e.Kind == diurnal.EventCorrection && e.Name == "operator" {
			names = append(names, e.Entry)
		}
	}
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(strings.TrimSpace(n), strings.TrimSpace(name)) })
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

// deliver never makes a folder outside the data folder. If its share is not connected, that would be on the local disk.
func deliver(data storage.Dir, record *diurnal.Record, lab configs.Lab) error {
	if lab.Reports == "" {
		return nil
	}
	if _, err := os.Stat(lab.Reports); err != nil && !data.Holds(lab.Reports) {
		return fmt.Errorf("the folder %s is not there; if it is on a share, connect that", lab.Reports)
	}
	revision, all := record.InForce().Revision, []error{}
	for _, format := range []string{"pdf", "json"} {
		var file bytes.Buffer
		err := Export{Format: format, Revision: revision}.Write(&file, data, record)
		if err == nil {
			err = storage.Dir{Path: lab.Reports}.Drop(storage.ReportName(record.Settings.Run, revision, format), file.Bytes())
		}
		all = append(all, err)
	}
	return cmp.Or(all...)
}

// Approve issues a run's report. If the error is [ErrNotDelivered], the report was still issued.
func (d *Daemon) Approve(name string, a Approval, by string) (*diurnal.Issue, error) {
	d.LogLabFiles()
	d.amend.Lock()
	defer d.amend.Unlock()
	if _, r := d.open(name); r != nil {
		return nil, StateError(name + " is still running, or is being stored; approve it once it has ended")
	}
	record, err := a.Issue(d.Data, name, by, d.Clock.Now(), d.Runs())
	if record == nil {
		return nil, err
	}
	d.relist(diurnal.Evaluate(record).Summary)
	return record.InForce(), err
}

// Mending asks for a way out of a damaged state of the data folder. [storage.Mending] explains its fields.
type Mending struct {
	Reason    string            `json:"reason"`
	Run       string            `json:"run,omitempty"`
	WriteOff  bool              `json:"write_off,omitempty"`
	NewKey    bool              `json:"new_key,omitempty"`
	FormerKey ed25519.PublicKey `json:"former_key,omitempty"`
}

// Apply says what it did. The caller holds the folder's lock, and runs lists every run in the folder.
func (m Mending) Apply(data storage.Dir, by string, now time.Time, runs []diurnal.Summary) ([]string, error) {
	switch err := errors.Join(requireText("by", by), requireText("reason", m.Reason)); {
	case err != nil:
		return nil, err
	case m.WriteOff && m.Run == "":
		return nil, &diurnal.FieldError{Field: "write_off", Problem: "it needs a run"}
	case m.FormerKey != nil && len(m.FormerKey) != ed25519.PublicKeySize:
		return nil, &diurnal.FieldError{Field: "former_key", Problem: "expected the 32 bytes of an Ed25519 public key, in base 64"}
	}
	i := issuer(data, storage.Author{At: now, By: by, Reason: m.Reason}, runs)
	return data.Mend(storage.Mending{Author: i.Author, Run: m.Run, WriteOff: m.WriteOff, NewKey: m.NewKey, FormerKey: m.FormerKey}, i)
}

// Mend applies a mending to the daemon's folder.
func (d *Daemon) Mend(m Mending, by string) ([]string, error) {
	defer d.Verify(m.Run)
	d.amend.Lock()
	defer d.amend.Unlock()
	if _, r := d.open(m.Run); r != nil {
		return nil, StateError(m.Run + " is still running, or is being stored")
	}
	return m.Apply(d.Data, by, d.Clock.Now(), d.Runs())
}

// CheckFolder finishes any approval that was cut short, and verifies every run. On a large folder with no index that
// takes minutes, so it belongs in a goroutine of its own.
func (d *Daemon) CheckFolder() {
	if runs, err := d.Data.Runs(); err == nil {
		d.relistChanged(d.watch.Changed(runs, true))
	}
	d.amend.Lock()
	defer d.amend.Unlock()
	if err := d.Data.Settle(issuer(d.Data, storage.Author{At: d.Clock.Now()}, d.Runs())); err != nil {
		d.Log.Error().Err(err).Msg("no report can be issued until this is put right")
	}
}

package daq

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"sheddaq/daq/internal/sysclock"
	"sheddaq/diurnal"
)

// Runs summarizes every run in the data folder, the oldest first.
func (d *Daemon) Runs() []diurnal.Summary {
	d.mu.Lock()
	defer d.mu.Unlock()
	return append([]diurnal.Summary{}, d.runs...)
}

// remember enters a run's latest summary in the daemon's list and the cell's history.
func (c *Cell) remember(s diurnal.Summary) {
	c.daemon.list(s)
	c.history.Learn(s)
}

// list adds a run's summary to the daemon's list, or replaces the run's earlier summary.
func (d *Daemon) list(s diurnal.Summary) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for i := range slices.Backward(d.runs) {
		if d.runs[i].Run == s.Run {
			d.runs[i] = s
			return
		}
	}
	d.runs = append(d.runs, s)
}

// open finds a run that a cell still holds.
func (d *Daemon) open(name string) (*Cell, *run) {
	for c := range d.cells {
		c.mu.Lock()
		r := c.run
		c.mu.Unlock()
		if r != nil && r.name == name {
			return c, r
		}
	}
	return nil, nil
}

// Record returns a run's record. An open run is read from memory, so that it is complete even if the disk is full.
func (d *Daemon) Record(name string) (*diurnal.Record, error) {
	if c, r := d.open(name); r != nil {
		return c.snapshot(r), nil
	}
	return d.Data.Read(name)
}

// Amendment is a note on a run, a correction of one of its entries, or the acceptance of a deviation from a software
// limit. It is appended to the record; nothing is edited in place.
type Amendment struct {
	Field string `json:"field,omitempty"`
	Value string `json:"value,omitempty"`
	// Accept names the finding, or the check with a deviation, that is accepted.
	Accept diurnal.RuleID `json:"accept,omitempty"`
	// Uphold names a finding that a reviewer agrees with.
	Uphold diurnal.RuleID `json:"uphold,omitempty"`
	// Text is the note, or the reason for the correction or the acceptance.
	Text string `json:"text"`
}

// Event checks the amendment against a record, and returns its journal entry.
func (a Amendment) Event(record *diurnal.Record, by string, clock Clock) (diurnal.Event, error) {
	if clock == nil {
		clock = sysclock.Clock{}
	}
	e := stamped(diurnal.Event{Kind: diurnal.EventNote, Text: a.Text}, record, by, clock.Now())
	err := errors.Join(requireText("text", a.Text), requireText("by", by))
	switch {
	case err != nil:
	case a.Accept != "" && a.Field != "":
		err = &diurnal.FieldError{Field: "accept", Problem: "a correction and an acceptance are two requests"}
	case a.Uphold != "" && (a.Field != "" || a.Accept != ""):
		err = &diurnal.FieldError{Field: "uphold", Problem: "a finding is upheld in a request of its own"}
	case a.Uphold != "":
		e.Kind, e.Name = diurnal.EventUpheld, string(a.Uphold)
		err = record.CheckUpholding(a.Uphold)
	case a.Accept != "":
		e.Kind, e.Name = diurnal.EventAccepted, string(a.Accept)
		err = record.CheckAcceptance(a.Accept)
	case a.Field != "":
		e.Kind, e.Name, e.Entry = diurnal.EventCorrection, a.Field, a.Value
		err = record.CheckCorrection(a.Field, a.Value)
	}
	return e, err
}

// Queries returns the entries that a person should double-check first. It fails if the amendment itself would fail.
func (a Amendment) Queries(record *diurnal.Record, now time.Time) ([]Problem, error) {
	isNote := a.Field == "" && a.Accept == "" && a.Uphold == ""
	if _, err := a.Event(record, "anyone", nil); err != nil || isNote {
		return nil, err
	}
	queries := diurnal.QueryReason("text", a.Text, true)
	if a.Field != "" {
		for _, q := range record.QueryCorrection(a.Field, a.Value, now) {
			queries = append(queries, diurnal.FieldError{Field: "value", Problem: q.Problem})
		}
	}
	return Queried(queries), nil
}

// Queried converts queries to the form that the API returns.
func Queried(queries []diurnal.FieldError) (all []Problem) {
	for _, q := range queries {
		all = append(all, Problem{Text: q.Problem, Field: q.Field})
	}
	return all
}

// Amend appends an amendment to a run, whether it is running or has ended.
func (d *Daemon) Amend(name string, a Amendment, by string) error {
	d.amend.Lock()
	defer d.amend.Unlock()
	if c, r := d.open(name); r != nil {
		return c.command(by, func() error {
			e, err := a.Event(r.Record(), by, d.Clock)
			if err == nil {
				r.Add(e)
			}
			return err
		})
	}
	record, err := d.Data.Amend(name, func(record *diurnal.Record) (diurnal.Event, error) {
		return a.Event(record, by, d.Clock)
	})
	if err == nil {
		d.relist(diurnal.Evaluate(record).Summary)
	}
	return err
}

func (d *Daemon) relist(s diurnal.Summary) {
	d.list(s)
	for c := range d.cells {
		c.locked(func() {
			if c.history.Owns(&s) {
				c.remember(s)
			}
		})
	}
}

// Verify checks each of some stored runs whose file has changed. [Daemon.Runs] then gives no verdict for one that fails.
func (d *Daemon) Verify(runs ...string) { d.relistChanged(d.watch.Changed(runs, false)) }

func (d *Daemon) relistChanged(changed []diurnal.Summary) {
	if len(changed) == 0 {
		return
	}
	listed := map[string]diurnal.Summary{}
	for _, s := range d.Runs() {
		listed[s.Run] = s
	}
	for _, now := range changed {
		was, isListed := listed[now.Run]
		old, _ := json.Marshal(was) // a summary's numbers are finite
		found, _ := json.Marshal(now)
		if isListed && !bytes.Equal(old, found) {
			d.readAgain(was)
		}
	}
}

// readAgain lists a run as its file is now. It reads under the lock, so that it cannot undo an amendment.
func (d *Daemon) readAgain(was diurnal.Summary) {
	d.amend.Lock()
	defer d.amend.Unlock()
	if _, r := d.open(was.Run); r != nil || was.State == diurnal.Running {
		return
	}
	now := was
	record, err := d.Data.Read(was.Run)
	switch {
	case err != nil:
		now.Damage = err.Error()
	case record.Damage != "":
		now.Damage = record.Damage
	default:
		now = diurnal.Evaluate(record).Summary
	}
	if now.Damage != "" {
		now.Validity, now.Verdict, now.NeedsReview = diurnal.Invalid, diurnal.NoVerdict, false
	}
	d.relist(now)
}

// Past returns the runs that count toward the cell's calibration status, oldest first, and the limits that apply.
func (c *Cell) Past() ([]diurnal.Summary, diurnal.Procedure) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.ownRuns(), c.config.Procedure.Rules()
}

func (c *Cell) ownRuns() []diurnal.Summary {
	return slices.DeleteFunc(c.daemon.Runs(), func(s diurnal.Summary) bool { return !c.history.Owns(&s) })
}

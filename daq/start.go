package daq

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/readiness"
	"sheddaq/daq/internal/runclock"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

// Readiness is what the checks before a start found.
type Readiness struct {
	// Problems prevent the start. A problem's Field, if set, names the entry to correct.
	Problems []Problem `json:"problems"`
	// Warnings do not prevent the start.
	Warnings []string `json:"warnings"`
	// Queries are the warnings about a single entry, which is often a typing mistake.
	Queries []Problem `json:"queries,omitempty"`
	// Needs lists the moments at which the test will wait for a person, if it starts now.
	Needs  []Need          `json:"needs,omitempty"`
	TakesS diurnal.Seconds `json:"takes_s,omitempty"`
	LimitG *diurnal.Grams  `json:"limit_g,omitempty"`
}

// Problem is one thing that prevents a start.
type Problem struct {
	Text  string `json:"text"`
	Field string `json:"field,omitempty"`
}

// NotReadyError lists all that prevents a start.
type NotReadyError struct{ Problems []Problem }

func (e *NotReadyError) Error() string {
	var text strings.Builder
	text.WriteString("the test cannot start:")
	for _, p := range e.Problems {
		text.WriteString("\n  - " + p.Text)
	}
	return text.String()
}

// readinessCell returns the cell's present state, for the checks before a start.
func (c *Cell) readinessCell() readiness.Cell {
	troubles := []string{c.emergency(), c.alarms.Waiting(alarm.LeftOnGas), c.fileProblem(), c.history.RenameProblem()}
	if why := c.fid.Distrust(); why != "" {
		troubles = append(troubles, "the FID is not trusted, because "+why+"; correct that, and give it span gas for a minute")
	}
	danger := c.guards.State()
	if danger.Hot.On {
		troubles = append(troubles, danger.Hot.Text)
	}
	if danger.Pressure.On {
		troubles = append(troubles, danger.Pressure.Text)
	}
	return readiness.Cell{Config: c.config, Seen: c.seen, Ranges: &c.analyzer.Ranges,
		Standing: c.history.Calibrations.Standing(c.now), Runs: c.ownRuns, Busy: c.busy(), Cylinders: c.history.Cylinders,
		Troubles: append(troubles, c.control.Problem(c.seen), c.disk.Problem())}
}

func readinessOf(report readiness.Report) Readiness {
	ready := Readiness{Problems: []Problem{}, Warnings: append([]string{}, report.Warnings...), LimitG: report.LimitG}
	for _, q := range report.Queries {
		ready.Warnings = append(ready.Warnings, q.Problem)
	}
	ready.Queries = Queried(report.Queries)
	for _, p := range report.Problems {
		ready.Problems = append(ready.Problems, Problem(p))
	}
	return ready
}

// Check runs the checks that come before a start, and starts nothing. An impossible entry gets a [diurnal.FieldError].
func (c *Cell) Check(test diurnal.Test) (Readiness, error) {
	test, lab, err := c.readStartFiles(test)
	if err != nil {
		return Readiness{}, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	cell := c.readinessCell()
	cell.Lab = lab
	if test, err = cell.Resolve(test); err != nil {
		return Readiness{}, err
	}
	ready, booking := readinessOf(cell.Check(test)), c.book(test, c.now, c.setup())
	ready.Needs, ready.TakesS = booking.Needs, diurnal.Seconds(booking.End.Sub(booking.Start).Seconds())
	return ready, nil
}

// readStartFiles reads the files that a start needs. Call it without the cell's lock, since it waits on the disk. A
// mistake in lab.yaml does not stop a test; it is reported when a report is made.
func (c *Cell) readStartFiles(test diurnal.Test) (_ diurnal.Test, _ diurnal.Lab, err error) {
	c.disk.Measure()
	test.Procedure, err = configs.WholeProcedure(test.Procedure, c.daemon.Data.Path)
	if err != nil && !errors.As(err, new(*diurnal.FieldError)) {
		err = &diurnal.FieldError{Field: "procedure", Problem: err.Error()}
	}
	lab, _ := configs.LoadLab(c.daemon.Data.Path)
	return test, lab.Lab, err
}

// Start begins a test and returns its run's name. It fails with a [diurnal.FieldError] or a [NotReadyError].
func (c *Cell) Start(test diurnal.Test, by string) (string, error) { return c.start(test, by, "") }

func (c *Cell) start(test diurnal.Test, by, queued string) (string, error) {
	if err := diurnal.CheckText("by", by); err != nil {
		return "", err
	}
	test.Operator = cmp.Or(test.Operator, by)
	if test.Procedure != nil {
		c.daemon.LogLabFiles()
	}
	test, lab, err := c.readStartFiles(test)
	if err != nil {
		return "", err
	}
	record, zero, err := c.reserve(test, lab, by)
	if err != nil {
		return "", err
	}
	record.Settings.Run = c.daemon.Data.NextRun(c.config.Name, record.Settings.Start.In(lab.Location()))
	record.Settings.Software = c.daemon.Software
	if queued != "" { // in the run's first commit, so that a crash cannot start it twice
		record.Events = append(record.Events, diurnal.Event{Kind: diurnal.EventDequeued, Name: queued})
	}
	var first []storage.Entry
	for i := range record.Events {
		first = append(first, storage.Entry{Event: &record.Events[i]})
	}
	writer, err := c.daemon.Data.Create(record.Settings, first...)

	c.mu.Lock()
	defer c.mu.Unlock()
	c.starting = false
	if err != nil {
		return "", err
	}
	c.remember(diurnal.Evaluate(&record).Summary)
	r := c.attachRun(record, writer)
	r.clock = runclock.Start(r, zero)
	c.log.Info().Str("run", r.name).Str("test", string(test.Kind)).Str("by", by).Msg("run begins")
	return r.name, nil
}

// reserve claims the cell for a test, whose time zero is the next scan.
func (c *Cell) reserve(test diurnal.Test, lab diurnal.Lab, by string) (record diurnal.Record, zero time.Duration, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	cell := c.readinessCell()
	cell.Lab = lab
	if test, err = cell.Resolve(test); err != nil {
		return record, 0, err
	}
	if problems := readinessOf(cell.Check(test)).Problems; len(problems) > 0 {
		return record, 0, &NotReadyError{problems}
	}
	c.starting = true
	next := c.computer()
	next.Now, next.Tick = next.Now.Add(signal.Period), next.Tick+signal.Period
	return cell.Record(test, by, next.Anchor()), next.Tick, nil
}

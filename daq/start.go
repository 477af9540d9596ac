package daq

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	"sheddaq/storage"
)

// Readiness is what the checks before a start found.
type Readiness struct {
	// Problems prevent the start. Field, where there is one, names the entry that would put it right.
	Problems []Problem `json:"problems"`
	// Warnings do not.
	Warnings []string       `json:"warnings"`
	LimitG   *diurnal.Grams `json:"limit_g,omitempty"`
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

// resolve fills in what the cell decides for a test.
func (c *Cell) resolve(test diurnal.Test) (diurnal.Test, error) {
	test, err := test.Resolve(c.config.Enclosure.Record(), c.rules)
	valve := c.config.Has(configs.PropaneValve)
	switch {
	case err != nil:
	case test.Kind == diurnal.Retention && test.Propane == "":
		test.Propane = map[bool]diurnal.PropaneSource{true: diurnal.Orifice, false: diurnal.Cylinder}[valve]
	case test.Propane == diurnal.Orifice && !valve:
		err = &diurnal.FieldError{Field: "propane", Problem: "this cell has no propane valve; use a weighed cylinder"}
	case test.Kind != diurnal.Linearity && len(test.Ranges) > 0:
		err = &diurnal.FieldError{Field: "ranges", Problem: "only a linearity check takes ranges"}
	case test.Kind == diurnal.Linearity && len(test.Ranges) == 0:
		test.Ranges = c.usableRanges()
	case slices.ContainsFunc(test.Ranges, func(n int) bool { return !slices.Contains(c.usableRanges(), n) }):
		err = &diurnal.FieldError{Field: "ranges", Problem: fmt.Sprintf("the FID's ranges with a span gas are %v", c.usableRanges())}
	default:
		test.Ranges = slices.Compact(slices.Sorted(slices.Values(test.Ranges)))
	}
	return test, err
}

// Check makes the checks that come before a start, and starts nothing. An impossible entry gets a [diurnal.FieldError].
func (c *Cell) Check(test diurnal.Test) (Readiness, error) {
	c.measureDisk()
	c.mu.Lock()
	defer c.mu.Unlock()
	test, err := c.resolve(test)
	if err != nil {
		return Readiness{}, err
	}
	return c.readiness(test), nil
}

func (c *Cell) readiness(test diurnal.Test) Readiness {
	ready := Readiness{Problems: []Problem{}, Warnings: []string{}}
	for _, text := range c.faults() {
		if !slices.Contains(ready.Problems, Problem{Text: text}) { // one silent device is one problem
			ready.Problems = append(ready.Problems, Problem{Text: text})
		}
	}
	if test.Kind == diurnal.Linearity {
		return ready
	}
	if !c.surface.exists() {
		ready.Warnings = append(ready.Warnings, "the cell has no surface channel, so the result will be unverified and have no verdict")
	}
	if !test.Kind.TestsEquipment() {
		return ready
	}
	for _, lapse := range c.lapses() {
		if strings.TrimSpace(test.Reason) == "" {
			ready.Problems = append(ready.Problems, Problem{lapse + "; put that right first, or give a reason to test anyway", "reason"})
		} else {
			ready.Warnings = append(ready.Warnings, lapse)
		}
	}
	if ready.LimitG, _ = test.Limit(); ready.LimitG == nil && test.Kind != diurnal.HotSoak { // resolving the test refused any error
		ready.Warnings = append(ready.Warnings, "there will be no verdict: that needs a model year with a standard, or a limit")
	}
	return ready
}

// faults lists what is wrong with the cell itself.
func (c *Cell) faults() (all []string) {
	if c.run != nil || c.starting {
		all = append(all, c.config.Name+" is busy with another run; abort that one, or queue this one")
	}
	for _, in := range c.all {
		switch r := in.reading; {
		case r.Good() || r.Quality == instruments.Calibrating:
		case r.Quality == instruments.NoReply:
			all = append(all, r.Reason)
		default:
			all = append(all, fmt.Sprintf("%s has no value: %s", in.role, r.Reason))
		}
	}
	for _, o := range c.outputs {
		if o.err != nil && o != c.fid.adjuster {
			all = append(all, o.err.Error())
		}
	}
	if text := c.emergency(); text != "" {
		all = append(all, text)
	}
	if a := c.alarm(gasByHandAlarm); a.unacked {
		all = append(all, a.message+". "+a.guidance)
	}
	for _, g := range []*cutOut{&c.guards.hot, &c.guards.pressure} {
		if g.on {
			all = append(all, g.text)
		}
	}
	if c.controller.reading.Good() && c.walls.Good() && !c.control.agrees {
		all = append(all, c.controllerProblem())
	}
	if len(c.usableRanges()) == 0 && c.hc.reading.Quality != instruments.NoReply {
		all = append(all, "the FID reports no range with a span gas; enter them in it, or under fid.ranges in "+c.config.File)
	}
	if text := c.diskProblem(); text != "" {
		all = append(all, text)
	}
	return all
}

// lapses lists the checks and calibrations that are not current.
func (c *Cell) lapses() (all []string) {
	for _, due := range c.history.Standing(c.now) {
		if due.State != diurnal.Current {
			all = append(all, "the cell's "+due.String())
		}
	}
	return append(all, c.overdueCalibrations()...)
}

func (c *Cell) overdueCalibrations() (all []string) {
	for _, in := range c.all {
		if cal := in.channel.Calibration; cal != nil && !cal.Due.IsZero() && c.now.After(cal.Due.AddDate(0, 0, 1)) {
			all = append(all, fmt.Sprintf("the calibration of %s was due on %s", in.role, cal.Due.Format(time.DateOnly)))
		}
	}
	return all
}

// Start begins a test and returns its run's name. It fails with a [diurnal.FieldError] or a [NotReadyError].
func (c *Cell) Start(test diurnal.Test, by string) (string, error) { return c.start(test, by, "") }

func (c *Cell) start(test diurnal.Test, by, queued string) (string, error) {
	if err := diurnal.CheckText("by", by); err != nil {
		return "", err
	}
	test.Operator = cmp.Or(test.Operator, by)
	c.measureDisk()
	record, base, err := c.reserve(test, by, queued)
	if err != nil {
		return "", err
	}
	record.Settings.Run = c.daemon.Data.NextRun(c.config.Name, record.Settings.Start)
	var first []storage.Entry
	for i := range record.Events {
		first = append(first, storage.Entry{Event: &record.Events[i]})
	}
	writer, err := c.daemon.Data.Create(record.Settings, first...)

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.starting = false; err != nil {
		return "", err
	}
	c.remember(diurnal.Evaluate(&record).Summary)
	c.run, c.idle = c.newRun(record, writer), idleState{}
	c.run.base, c.run.timed = base, true
	c.dequeue(queued, record.Settings.Run, by)
	c.log.Info().Str("run", record.Settings.Run).Str("test", string(test.Kind)).Str("by", by).Msg("run begins")
	return record.Settings.Run, nil
}

// reserve claims the cell for a test, whose time zero is the next scan.
func (c *Cell) reserve(test diurnal.Test, by, queued string) (record diurnal.Record, base time.Duration, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if test, err = c.resolve(test); err != nil {
		return record, 0, err
	}
	if problems := c.readiness(test).Problems; len(problems) > 0 {
		return record, 0, &NotReadyError{problems}
	}
	c.starting, base = true, c.tick+scanPeriod
	anchor := &diurnal.Anchor{Wall: c.now.Add(scanPeriod), Boot: c.daemon.boot, Uptime: seconds(base)}
	s := diurnal.Settings{Cell: c.config.Name, Start: anchor.Wall.Round(time.Second), Software: c.daemon.Software, Simulated: c.config.Simulated,
		Test: test, Enclosure: c.config.Enclosure.Record(), Procedure: c.rules, Accuracy: c.config.Accuracy, Standing: c.history.Standing(c.now)}
	for _, col := range c.columns() {
		s.Channels = append(s.Channels, col.name)
	}
	for _, in := range c.all {
		s.Instruments = append(s.Instruments, diurnal.Instrument{Role: string(in.role),
			Source: in.channel.Point + " on " + in.device.where, Calibration: in.channel.Calibration.String()})
	}
	events := []diurnal.Event{{Kind: diurnal.EventClock, Name: "start", By: by, Clock: anchor}}
	if lapses := c.lapses(); len(lapses) > 0 && test.Kind.TestsEquipment() {
		events = append(events, diurnal.Event{Kind: diurnal.EventNote, By: by,
			Text: fmt.Sprintf("Started although %s. Reason given: %s", strings.Join(lapses, ", and "), test.Reason)})
	}
	if queued != "" { // in the run's first commit, so that a crash cannot start it twice
		events = append(events, diurnal.Event{Kind: diurnal.EventDequeued, Name: queued})
	}
	return diurnal.Record{Settings: s, Events: events}, base, nil
}

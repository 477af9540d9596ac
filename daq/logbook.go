package daq

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/diurnal"
)

// This file logs what an auditor needs: gas cylinders, and changes to the files that a result depends on.

// Connect logs a change of cylinder. A span gas's certified value is used from the next test on.
func (c *Cell) Connect(cylinder diurnal.GasCylinder, by string) error {
	return c.command(by, func() error {
		if err := cylinder.Check(); err != nil {
			return err
		}
		switch full := c.analyzer.Ranges.Range(cylinder.Range).FullScale; {
		case c.busy():
			return StateError("a cylinder is changed between tests, since each test has one certified value for each gas")
		case cylinder.Range != 0 && full == 0:
			return &diurnal.FieldError{Field: "range", Problem: fmt.Sprintf("expected 1 to %d", c.analyzer.Ranges.Count())}
		case cylinder.Range != 0 && !fid.Suits(cylinder.PPMC, full):
			const format = "%g ppmC does not suit a range of %g; a certificate in ppm of propane counts threefold"
			return &diurnal.FieldError{Field: "ppmc", Problem: fmt.Sprintf(format, cylinder.PPMC, full)}
		}
		entry, _ := json.Marshal(cylinder) // Check has refused a number that is not finite
		text := fmt.Sprintf("the %s is cylinder %s, of %g ppmC, which expires on %s",
			cylinder.Place(), cylinder.Number, cylinder.PPMC, cylinder.Expires)
		text = strings.Replace(text, ", of 0 ppmC", "", 1)
		c.logEvent(diurnal.Event{Kind: diurnal.EventCylinder, Entry: string(entry), By: by, Text: text})
		return nil
	})
}

// LogChanges records in each cell's logbook how a file has changed since it was last seen. The values must hold no secret.
func (d *Daemon) LogChanges(file string, values map[string]string) { d.LogChangesBy("", file, values) }

// LogChangesBy is [Daemon.LogChanges] where it is known who changed the file.
func (d *Daemon) LogChangesBy(by, file string, values map[string]string) {
	for c := range d.cells {
		c.locked(func() { c.logChanges(by, file, values) })
	}
	d.commitLogbooks()
}

// LogLabFiles records how lab.yaml and the lab's procedures have changed. It is called before they are used.
func (d *Daemon) LogLabFiles() {
	files := configs.LabFiles(d.Data.Path)
	for c := range d.cells {
		c.locked(func() {
			for _, file := range slices.Concat(c.history.LabFiles(), slices.Sorted(maps.Keys(files))) {
				c.logChanges("", file, files[file])
			}
		})
	}
	d.commitLogbooks()
}

// commitLogbooks leaves a failure to the storage alarm.
func (d *Daemon) commitLogbooks() {
	for c := range d.cells {
		c.locked(c.logbook.Cut)
		_ = c.logbook.Commit()
	}
}

func (c *Cell) logChanges(by, file string, values map[string]string) {
	e, changed := c.history.Changes(file, values)
	e.By = by
	c.logIf(e, changed)
}

// Comment adds a comment to an alarm, in the logbook and in the running test.
func (c *Cell) Comment(alarm, text, by string) error {
	return c.command(by, func() error {
		if !slices.ContainsFunc(c.shownAlarms(c.facts()), func(a Alarm) bool { return a.Name == alarm }) {
			return &diurnal.FieldError{Field: "alarm", Problem: fmt.Sprintf("no alarm called %q is raised", alarm)}
		}
		err := requireText("text", text)
		if err == nil {
			c.journalBoth(diurnal.Event{Kind: diurnal.EventNote, Name: alarm, Text: text, By: by})
		}
		return err
	})
}

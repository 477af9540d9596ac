package daq

import (
	"fmt"
	"slices"

	"sheddaq/daq/internal/recorder"
	"sheddaq/daq/internal/safety"
	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
)

// A cell with a new name may be an enclosure that the data folder knows by another. It takes over that one's safety
// state and logbook at once, and starts no test until a person has said whether it is the same.

// The logbook's events of a rename. The entry of each is the former name.
const (
	renamed            = "renamed"
	sameEnclosure      = "same_enclosure"
	differentEnclosure = "different_enclosure"
)

// lineage is the names that a cell has had.
type lineage struct {
	// former names have runs that count as this cell's. claimed names, same or not, are never asked about again.
	former, claimed []string
	// question is the rename that nobody has answered, or nil.
	question *diurnal.Event
}

// formerName is the name that a cell with no state may have had. It is empty if there is none.
func (d *Daemon) formerName(c *Cell, runs []diurnal.Summary) string {
	simulated := c.config.Simulated
	known := slices.Concat(recorder.CellsWithLogbooks(d.Data, simulated), safety.Names(d.Data, simulated))
	isNew := !slices.Contains(known, c.config.Name)
	known = slices.DeleteFunc(known, func(name string) bool {
		for other := range d.cells {
			if other.config.Simulated == simulated && (other.config.Name == name || slices.Contains(other.lineage.claimed, name)) {
				return other != c || name == c.config.Name
			}
		}
		return false
	})
	lastRun := func(name string) (last int) {
		for i := range runs {
			if runs[i].Cell == name {
				last = i + 1
			}
		}
		return last
	}
	slices.SortStableFunc(known, func(a, b string) int { return lastRun(a) - lastRun(b) })
	return safety.FormerName(d.Data, c.config, known, isNew)
}

// takeOver makes the logbook of a former name this cell's.
func (c *Cell) takeOver(former string) {
	c.replayAll(c.logbook.Import(c.daemon.Data, former, c.config.Simulated))
	c.logEvent(diurnal.Event{Kind: diurnal.EventManual, Name: renamed, Entry: former,
		Text: fmt.Sprintf("%s is new, and no cell file has %s now", c.config.Name, former)})
	c.holdQueue("")
}

// replayRename applies one event of the logbook.
func (c *Cell) replayRename(e diurnal.Event) {
	l := &c.lineage
	switch e.Name {
	case renamed:
		l.former, l.claimed, l.question = append(l.former, e.Entry), append(l.claimed, e.Entry), &e
	case sameEnclosure:
		l.question = nil
	case differentEnclosure:
		l.former, l.question = nil, nil
		c.history.Repairs, c.cylinders = nil, nil
		c.fid.Disconnect()
	}
}

// renameID is the id of the prompt. No run or checkout is open while it waits.
const renameID = 1

func (c *Cell) renamePrompt() (Prompt, []script.Field) {
	q := c.lineage.question
	const words = "Is %s the same enclosure as %s, with the same calibrations? If so, it keeps that cell's checks, " +
		"repairs, cylinders and queue."
	return Prompt{ID: renameID, Name: renamed, Text: fmt.Sprintf(words, c.config.Name, q.Entry), Since: q.Clock.Wall},
		[]script.Field{script.Tick("same", "Yes, it is the same"), script.Tick("different", "No, it is a different one")}
}

func (c *Cell) renameProblem() string {
	if c.lineage.question == nil {
		return ""
	}
	const words = "%s may be %s renamed; answer that on the page, or with `shed confirm same=1` or `shed confirm different=1`"
	return fmt.Sprintf(words, c.config.Name, c.lineage.question.Entry)
}

func (c *Cell) answerRename(a Answer, by string) error {
	prompt, fields := c.renamePrompt()
	if a.ID != 0 && a.ID != prompt.ID {
		return script.Answered(prompt.Text)
	}
	if err := script.Check(prompt.Text, fields, a.Values); err != nil {
		return err
	}
	if a.Values["same"] == a.Values["different"] {
		return &diurnal.FieldError{Field: "same", Problem: "choose one: same=1 or different=1"}
	}
	answer := diurnal.Event{Kind: diurnal.EventManual, Name: sameEnclosure, Entry: c.lineage.question.Entry, By: by}
	if a.Values["different"] == 1 {
		answer.Name = differentEnclosure
		for _, entry := range slices.Clone(c.queue.Entries()) {
			c.logIf(c.queue.Became(entry.ID, "", by))
		}
	}
	c.logEvent(answer)
	c.learnOwn(c.daemon.Runs())
	return nil
}

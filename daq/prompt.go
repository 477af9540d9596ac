package daq

import (
	"slices"
	"time"

	"sheddaq/daq/internal/script"
)

// Prompt is something that the operator must do before the test can go on.
type Prompt struct {
	// ID tells one prompt from the next, so that a second click cannot answer a prompt that nobody has seen.
	ID     int       `json:"id"`
	Name   string    `json:"name"`
	Text   string    `json:"text"`
	Fields []Field   `json:"fields,omitempty"`
	Since  time.Time `json:"since"`
	// Suggested is the number that Text asks the operator to aim for, if it has one.
	Suggested float64 `json:"suggested,omitempty"`
}

// Field is a number that a prompt asks for.
type Field struct {
	Name  string  `json:"name"`
	Label string  `json:"label"`
	Unit  string  `json:"unit"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
}

// Answer confirms a prompt.
type Answer struct {
	// ID, if it is not 0, must be that of the prompt that is waiting.
	ID     int                `json:"id,omitempty"`
	Values map[string]float64 `json:"values,omitempty"`
}

// YesNo is the unit of a [Field] that is 1 for yes. A field that is left out of an answer means no.
const YesNo = script.YesNo

// waiting returns the prompt of the run, the checkout or a rename, or nil if there is none.
func (c *Cell) waiting() *Prompt {
	shown := func(p Prompt, fields []script.Field) *Prompt {
		for _, f := range fields {
			p.Fields = append(p.Fields, Field(f))
		}
		return &p
	}
	if r := c.run; r != nil && r.steps.Prompt() != nil {
		p := r.steps.Prompt()
		return shown(Prompt{ID: p.ID, Name: p.Name, Text: p.Text, Since: p.Since, Suggested: p.Suggested}, p.Fields)
	}
	if k := c.checking; k != nil && k.Prompt() != nil {
		p := k.Prompt()
		return shown(Prompt{ID: p.ID, Name: p.Name, Text: p.Text, Since: p.Since, Suggested: p.Suggested}, p.Fields)
	}
	if q := c.history.Question(); q != nil {
		return shown(Prompt{ID: q.ID, Name: q.Name, Text: q.Text, Since: q.Since}, q.Fields)
	}
	return nil
}

// Waiting returns the prompt that the cell waits on, or nil, and whether a run is open or a checkout under way.
func (c *Cell) Waiting() (prompt *Prompt, busy bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.waiting(), c.run != nil || c.checking != nil
}

// Confirm answers the prompt that is waiting. An impossible entry gets a [sheddaq/diurnal.FieldError], and the prompt
// stays.
func (c *Cell) Confirm(a Answer, by string) error {
	return c.command(by, func() error {
		switch {
		case c.waiting() == nil:
			return StateError(c.config.Name + " is not waiting for anything")
		case c.history.Question() != nil:
			return asStateError(c.answerRename(a, by))
		case c.checking != nil:
			return asStateError(c.checking.Answer(a.ID, a.Values))
		}
		return asStateError(c.run.steps.Answer(a.ID, a.Values, by))
	})
}

// Query returns the entries of an answer that a person should double-check. It returns none if Confirm would refuse.
func (c *Cell) Query(a Answer) []Problem {
	c.mu.Lock()
	defer c.mu.Unlock()
	r := c.running()
	if r == nil {
		return nil
	}
	p := r.steps.Prompt()
	if p == nil || (a.ID != 0 && a.ID != p.ID) || script.Check(p.Text, p.Fields, a.Values) != nil {
		return nil
	}
	return Queried(r.steps.Query(a.Values))
}

func (c *Cell) answerRename(a Answer, by string) error {
	answer, same, err := c.history.Answer(a.ID, a.Values, by)
	if err != nil {
		return err
	}
	if !same {
		for _, entry := range slices.Clone(c.queue.Entries()) {
			c.logIf(c.queue.Became(entry.ID, "", by))
		}
	}
	c.logEvent(answer)
	c.history.LearnAll(c.daemon.Runs())
	return nil
}

package sequence

import (
	"cmp"
	"encoding/json"
	"time"

	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
)

// Prompt is something that the operator must do before the test can go on.
type Prompt struct {
	ID         int
	Name, Text string
	Fields     []script.Field
	Since      time.Time
	// Suggested is the number that Text asks the operator to aim for, if it has one.
	Suggested float64

	askedAt, patience diurnal.Seconds
	phase             diurnal.Phase // the phase that a question is about
}

func (r *stage) ask(p Prompt) map[string]float64 {
	r.journal.Add(diurnal.Event{Kind: diurnal.EventPrompt, Name: p.Name, Text: p.Text})
	p.ID, p.Since, p.askedAt = len(r.record.Events), r.seen.Now, r.at
	r.prompt = &p
	r.until(func() bool { return r.prompt == nil })
	r.progressAt = r.at
	return r.answerTo(p.Name)
}

// askOnce is like ask, but reuses an answer that was given in this step before a restart.
func (r *stage) askOnce(p Prompt) map[string]float64 {
	if r.sinceStepBegan(diurnal.EventAnswer, p.Name) != nil {
		return r.answerTo(p.Name)
	}
	return r.ask(p)
}

func (r *stage) answerTo(name string) (values map[string]float64) {
	if e := r.record.Last(diurnal.EventAnswer, name); e != nil && e.Entry != "" {
		_ = json.Unmarshal([]byte(e.Entry), &values) // Answer wrote it
	}
	return values
}

// Prompt returns the prompt that the test is waiting for, or else an open question, or nil.
func (r *Sequence) Prompt() *Prompt { return cmp.Or(r.prompt, r.question) }

// overdue is the text of a prompt that has waited too long, or else empty.
func (r *stage) overdue() string {
	usual := 10 * diurnal.Minute
	if r.sealed {
		usual = diurnal.Minute
	}
	if p := r.prompt; p != nil && r.at-p.askedAt > cmp.Or(p.patience, usual) {
		return p.Text
	}
	return ""
}

// moments maps each prompt whose answer marks a time in the procedure to the event that records it.
var moments = map[string]diurnal.EventKind{"engine_stop": diurnal.EventEngineStop, "inject": diurnal.EventInjected}

// Answer confirms the waiting prompt; there must be one. A nonzero id must be that prompt's. An impossible entry
// returns a [diurnal.FieldError], and leaves the prompt waiting.
func (r *Sequence) Answer(id int, values map[string]float64, by string) error {
	p := r.Prompt()
	if id != 0 && id != p.ID {
		return script.Answered(p.Text)
	}
	if err := script.Check(p.Text, p.Fields, values); err != nil {
		return err
	}
	if p == r.question {
		return r.answerStop(values[stopField], by)
	}
	e := diurnal.Event{Kind: diurnal.EventAnswer, Name: r.prompt.Name, By: by}
	if len(values) > 0 {
		entry, _ := json.Marshal(values) // they are finite
		e.Entry = string(entry)
	}
	r.journal.Add(e)
	if moment, ok := moments[e.Name]; ok {
		r.journal.Add(diurnal.Event{Kind: moment, By: by})
	}
	r.prompt = nil
	return nil
}

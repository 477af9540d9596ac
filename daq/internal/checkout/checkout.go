// Package checkout checks a cell's wiring: it operates each output in turn, and looks for the effect. Like a test, it
// takes what each scan saw and returns the outputs that it wants. It records only its findings.
package checkout

import (
	"fmt"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/script"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// stage is one part of a checkout. Each relies on those before it, so the checkout ends after a stage that finds a fault.
type stage struct {
	title string
	do    func(*Checkout)
}

var stages = []stage{
	{"Open the door", (*Checkout).openDoor}, // first, because an inverted latch would trap the air
	{"Read every sensor", (*Checkout).readSensors},
	{"Work each relay", (*Checkout).workRelays},
	{"Close the door", (*Checkout).closeDoor},
	{"Flow zero and span gas", (*Checkout).flowGases},
	{"Heat the walls", (*Checkout).heat},
}

// Finding is the result of checking one thing.
type Finding struct {
	Subject string
	Status  diurnal.Status
	Text    string
}

// Prompt is something that the operator must do or say.
type Prompt struct {
	ID         int
	Name, Text string
	Fields     []script.Field
	Since      time.Time
	// Suggested is the number that Text names, if it has one.
	Suggested float64
}

// Checkout is a checkout in progress. It is not safe for concurrent use.
type Checkout struct {
	cell    *configs.Cell
	routine script.Routine
	stage   int
	done    bool

	seen *signal.Seen
	fid  *fid.View
	want signal.Want

	findings []Finding
	prompt   *Prompt
	prompts  int
	answer   map[string]float64
	// mayOpenPropane is the operator's permission to open the propane valve.
	mayOpenPropane bool
}

// New returns a checkout that has not started. Its prompts are numbered from firstID + 1.
func New(cell *configs.Cell, firstID int) *Checkout { return &Checkout{cell: cell, prompts: firstID} }

// Next advances the checkout by one scan. A set point of 0 leaves the choice to the cell. The heat is on only if want says so.
func (c *Checkout) Next(seen *signal.Seen, analyzer *fid.View) (want signal.Want, done bool) {
	c.seen, c.fid = seen, analyzer
	c.routine.Resume(c.follow)
	return c.want, c.done
}

func (c *Checkout) follow() {
	defer func() { c.done = true }()
	for ; c.stage < len(stages) && !c.Failed(); c.stage++ {
		c.want = signal.Want{NeedsFID: true}
		stages[c.stage].do(c)
	}
}

// Stop ends the checkout, and returns the findings. Stages that it did not finish are marked as not checked.
func (c *Checkout) Stop() []Finding {
	c.prompt = nil
	c.routine.Stop()
	for ; c.stage < len(stages); c.stage++ {
		c.skip(stages[c.stage].title, "the checkout ended before this was done")
	}
	return c.findings
}

// Findings returns the findings so far.
func (c *Checkout) Findings() []Finding { return c.findings }

// Failed reports whether any finding is a fault.
func (c *Checkout) Failed() bool {
	return slices.ContainsFunc(c.findings, func(f Finding) bool { return f.Status == diurnal.Failed })
}

// Stage returns the title of the present stage.
func (c *Checkout) Stage() string { return stages[min(c.stage, len(stages)-1)].title }

// Prompt returns the waiting prompt, or nil.
func (c *Checkout) Prompt() *Prompt { return c.prompt }

// Answer confirms the waiting prompt; there must be one. A nonzero id must be that prompt's.
func (c *Checkout) Answer(id int, values map[string]float64) error {
	if id != 0 && id != c.prompt.ID {
		return script.Answered(c.prompt.Text)
	}
	err := script.Check(c.prompt.Text, c.prompt.Fields, values)
	if err == nil {
		c.prompt, c.answer = nil, values
	}
	return err
}

func (c *Checkout) find(status diurnal.Status, subject, format string, args ...any) {
	c.findings = append(c.findings, Finding{subject, status, fmt.Sprintf(format, args...)})
}

func (c *Checkout) pass(role configs.Role, format string, args ...any) {
	c.find(diurnal.Passed, string(role), format, args...)
}

func (c *Checkout) fail(role configs.Role, format string, args ...any) {
	c.find(diurnal.Failed, string(role), format, args...)
}

func (c *Checkout) skip(subject, why string) { c.find(diurnal.NotChecked, subject, "%s", why) }

// within waits until done, for at most patience, and reports whether done came true.
func (c *Checkout) within(patience time.Duration, done func() bool) bool {
	for deadline := c.seen.Tick + patience; !done(); c.routine.Wait() {
		if c.seen.Tick >= deadline {
			return false
		}
	}
	return true
}

// Prompts time out, so that no output stays on after the operator has walked away.
const operatorPatience, propanePatience = 15 * time.Minute, 2 * time.Minute

func (c *Checkout) ask(p Prompt) map[string]float64 {
	c.prompts++
	p.ID, p.Since = c.prompts, c.seen.Now
	c.prompt = &p
	patience := operatorPatience
	if c.want.Propane {
		patience = propanePatience
	}
	if !c.within(patience, func() bool { return c.prompt == nil }) {
		c.find(diurnal.Failed, "operator", "nobody answered in %g minutes: %s", patience.Minutes(), p.Text)
		c.routine.Exit()
	}
	return c.answer
}

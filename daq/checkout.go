package daq

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/checkout"
	"sheddaq/daq/internal/idle"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// CheckingOut is the phase of a cell whose wiring is being checked.
const CheckingOut diurnal.Phase = "checkout"

// Checkout is the report of a check of the wiring.
type Checkout struct {
	Started time.Time `json:"started"`
	By      string    `json:"by"`
	// State is running, finished, aborted, or stopped by an interlock or a restart. Why says more of the last two.
	State diurnal.State `json:"state"`
	Why   string        `json:"why,omitempty"`
	// Passed is one that finished and found no fault.
	Passed   bool      `json:"passed"`
	Findings []Finding `json:"findings"`
}

// Finding is what a checkout saw of one thing.
type Finding struct {
	Subject string         `json:"subject"`
	Status  diurnal.Status `json:"status"`
	Text    string         `json:"text"`
}

// Outcome is the report in one sentence.
func (r *Checkout) Outcome() string {
	var faults []string
	for _, f := range r.Findings {
		if f.Status == diurnal.Failed {
			faults = append(faults, f.Subject+": "+f.Text)
		}
	}
	switch {
	case r.Passed:
		return "The checkout found no fault."
	case r.State == diurnal.Running:
		return "The checkout is under way."
	case r.State == diurnal.Finished:
		return "The checkout FAILED. " + strings.Join(faults, ". ") + "."
	}
	return strings.TrimSuffix(fmt.Sprintf("The checkout was %s: %s", r.State, r.Why), ": ") + "."
}

// checking is a checkout under way, with what it last wanted.
type checking struct {
	*checkout.Checkout
	want signal.Want
}

// StartCheckout begins the check of the wiring. Its prompts are answered as a test's are, and [Cell.Abort] ends it.
func (c *Cell) StartCheckout(by string) error {
	return c.command(by, func() error {
		switch {
		case c.busy():
			return StateError(c.config.Name + " is busy; a checkout needs an idle cell")
		case c.history.RenameProblem() != "":
			return StateError(c.history.RenameProblem())
		case c.emergency() != "":
			return StateError("the interlock holds the outputs: " + c.emergency())
		}
		c.checking, c.idle = &checking{Checkout: checkout.New(c.config, int(c.now.Unix()%1e6)*100)}, idle.State{}
		c.logCheckout(Checkout{Started: c.now, By: by, State: diurnal.Running, Findings: []Finding{}}, by)
		return nil
	})
}

func (c *Cell) busy() bool { return c.run != nil || c.starting || c.checking != nil || c.retired }

func (c *Cell) logCheckout(report Checkout, by string) {
	entry, _ := json.Marshal(report) // it is text and times
	c.logEvent(diurnal.Event{Kind: diurnal.EventCheckout, Name: string(report.State), Entry: string(entry),
		Text: report.Outcome(), By: by})
}

// replayCheckout takes one that never ended for stopped. That is undone by its end, and hidden while it runs.
func (c *Cell) replayCheckout(e diurnal.Event) {
	var report Checkout
	if json.Unmarshal([]byte(e.Entry), &report) == nil {
		if c.checked = &report; report.State == diurnal.Running {
			report.State, report.Why = diurnal.Stopped, "the daemon restarted"
		}
	}
}

func (c *Cell) wantedByCheckout() signal.Want {
	want, done := c.checking.Next(c.seen, c.analyzer)
	if c.checking.want = want; !done {
		return want
	}
	c.endCheckout(diurnal.Finished, "", "")
	return c.idle.Want(c.tick)
}

// endCheckout ends one, if one is under way. Unless it passed, a queued test must not start on that wiring.
func (c *Cell) endCheckout(state diurnal.State, by, why string) {
	k := c.checking
	if k == nil {
		return
	}
	if k.want.Gas != instruments.SampleGas && !c.analyzer.SwitchesGas {
		c.flag(alarm.LeftOnGas, "the checkout ended while the FID may have been on zero or span gas")
	}
	report := c.checkoutReport(k.Stop())
	report.State, report.Why, report.Passed = state, why, state == diurnal.Finished && !k.Failed()
	c.checking = nil
	if c.logCheckout(*report, by); !report.Passed {
		c.holdQueue(by)
	}
}

func (c *Cell) checkoutReport(findings []checkout.Finding) *Checkout {
	report := &Checkout{Started: c.checked.Started, By: c.checked.By, State: diurnal.Running, Findings: []Finding{}}
	for _, f := range findings {
		report.Findings = append(report.Findings, Finding(f))
	}
	return report
}

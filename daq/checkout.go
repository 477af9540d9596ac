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
	// State is running, finished, aborted, or stopped (by an interlock or a restart). Why explains the last two.
	State diurnal.State `json:"state"`
	Why   string        `json:"why,omitempty"`
	// Passed is true if the checkout finished and found no fault.
	Passed   bool      `json:"passed"`
	Findings []Finding `json:"findings"`
}

// Finding is a checkout's result for one subject.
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

// activeCheckout is a checkout under way, with the outputs that it last asked for.
type activeCheckout struct {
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
		c.checking = &activeCheckout{Checkout: checkout.New(c.config, int(c.now.Unix()%1e6)*100)}
		c.idle = idle.State{}
		c.logCheckout(Checkout{Started: c.now, By: by, State: diurnal.Running, Findings: []Finding{}}, by)
		return nil
	})
}

func (c *Cell) busy() bool { return c.run != nil || c.starting || c.checking != nil || c.retired }

func (c *Cell) logCheckout(report Checkout, by string) {
	entry, _ := json.Marshal(report) // text and times always marshal
	c.logEvent(diurnal.Event{Kind: diurnal.EventCheckout, Name: string(report.State), Entry: string(entry),
		Text: report.Outcome(), By: by})
}

// replayCheckout records a running checkout as stopped, which is correct if the daemon restarts before it ends. While
// the checkout runs, Status shows the live report instead, and the event for its end then replaces this one.
func (c *Cell) replayCheckout(e diurnal.Event) {
	var report Checkout
	if json.Unmarshal([]byte(e.Entry), &report) == nil {
		c.lastCheckout = &report
		if report.State == diurnal.Running {
			report.State, report.Why = diurnal.Stopped, "the daemon restarted"
		}
	}
}

func (c *Cell) wantedByCheckout() signal.Want {
	want, done := c.checking.Next(c.seen, c.analyzer)
	c.checking.want = want
	if !done {
		return want
	}
	c.endCheckout(diurnal.Finished, "", "")
	return c.idle.Want(c.tick)
}

// endCheckout ends any checkout under way. Unless it passed, the queue is held so that no test starts on bad wiring.
func (c *Cell) endCheckout(state diurnal.State, by, why string) {
	if c.checking == nil {
		return
	}
	if c.checkoutLeavesGasOn() {
		c.flag(alarm.LeftOnGas, "the checkout ended while the FID may have been on zero or span gas")
	}
	report := c.checkoutReport(c.checking.Stop())
	report.State, report.Why = state, why
	report.Passed = state == diurnal.Finished && !c.checking.Failed()
	c.checking = nil
	c.logCheckout(*report, by)
	if !report.Passed {
		c.holdQueue(by)
	}
}

func (c *Cell) checkoutLeavesGasOn() bool {
	return c.checking.want.Gas != instruments.SampleGas && !c.analyzer.SwitchesGas
}

func (c *Cell) checkoutReport(findings []checkout.Finding) *Checkout {
	report := &Checkout{Started: c.lastCheckout.Started, By: c.lastCheckout.By, State: diurnal.Running, Findings: []Finding{}}
	for _, f := range findings {
		report.Findings = append(report.Findings, Finding(f))
	}
	return report
}

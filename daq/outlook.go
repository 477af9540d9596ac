package daq

import (
	"math"
	"slices"
	"sync"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/loss"
	"sheddaq/diurnal"
)

// This file evaluates a running test, to warn early that it is heading for a failure or can no longer be valid.

// liveResult is the latest evaluation of a running test. It has its own lock, so that the scan never waits for one.
type liveResult struct {
	mu      sync.Mutex
	entries int
	result  *diurnal.Result
}

// evaluate must be called without the cell's lock.
func (c *Cell) evaluate(r *run) *diurnal.Result {
	r.live.mu.Lock()
	defer r.live.mu.Unlock()
	record := c.snapshot(r)
	if entries := len(record.Samples) + len(record.Events); r.live.result == nil || entries != r.live.entries {
		r.live.entries, r.live.result = entries, new(diurnal.Evaluate(record))
	}
	return r.live.result
}

// A running test is evaluated every outlookEvery, so that a lost test is reported within 2 minutes of the row that shows
// it. A calm cell is evaluated only every calmOutlookEvery.
const outlookEvery, calmOutlookEvery diurnal.Seconds = 115, 1800

// calm reports whether a diurnal or retention test is far from every limit. An alarm warns of most limits, but not of
// wall sensors that disagree or a concentration that falls, so those are checked here.
func (c *Cell) calm(r *run) bool {
	phase, rules := r.steps.State().Phase, r.Record().Settings.Procedure
	spread := math.Abs(c.seen.Number(configs.Wall1) - c.seen.Number(configs.Wall2))
	fell := c.analyzer.LastGood < 0.99*r.outlookPPMC
	return (phase == diurnal.PhaseDiurnal || phase == diurnal.PhaseRetention) && !c.alarms.AnyShown() &&
		spread < rules.Value(diurnal.WallAgreement)/2 && !fell
}

// updateOutlook keeps the early warning, suspected errors and any loss up to date, even if nobody asks for the status.
func (c *Cell) updateOutlook(r *run) {
	c.giveUpForRepeat()
	now := r.clock.At()
	if r.ended || now < r.outlookAt || (now < r.calmUntil && c.calm(r)) {
		return
	}
	r.outlookAt, r.calmUntil = now+outlookEvery, now+calmOutlookEvery
	r.outlookPPMC = c.analyzer.LastGood
	c.chore(func() {
		result := c.evaluate(r)
		c.mu.Lock()
		defer c.mu.Unlock()
		r.warning, r.suspected = "", result.Suspected
		if result.Outlook != nil {
			r.warning = result.Outlook.Warning
		}
		r.loss = loss.Of(result, r.Record())
		if r.loss.Text != "" {
			r.suspected = ""
		}
	})
}

func (r *run) facts() alarm.Test {
	s := r.steps.State()
	return alarm.Test{Running: true, Phase: s.Phase, Rules: r.Record().Settings.Procedure, Sealed: s.Sealed,
		Sealing: s.Sealing, FIDProblem: s.FIDProblem, Overdue: s.Overdue, Stalled: r.steps.Stalled(),
		Repeating: r.steps.Repeating(), Outlook: r.warning, Suspected: r.suspected, Lost: r.loss.Text}
}

// hastenOutlook makes the next evaluation due at once if the event can change the result.
func (r *run) hastenOutlook(e diurnal.Event) {
	switch e.Kind {
	case diurnal.EventReading, diurnal.EventRecheck, diurnal.EventUnchecked, diurnal.EventEngineStop,
		diurnal.EventOpened, diurnal.EventInterlock, diurnal.EventOutage, diurnal.EventRepeat, diurnal.EventSystemCheck:
		r.outlookAt, r.calmUntil = e.At, e.At
	default:
	}
}

// flagLoss raises the invalid-test alarm for a run that is ending, unless the run has raised it already.
func (c *Cell) flagLoss(r *run, text string) {
	if text != "" && r.Record().Last(diurnal.EventAlarm, string(alarm.TestInvalid)) == nil {
		c.flag(alarm.TestInvalid, text)
	}
}

// judgeAtEnd raises the alarm and queues any repeat for a finishing test that is lost. Its final reading may have made
// it invalid, or it was lost earlier and left to finish.
func (c *Cell) judgeAtEnd(r *run) {
	ended := r.Snapshot()
	end := diurnal.Event{At: r.clock.At(), Kind: diurnal.EventEnd, Name: string(diurnal.Finished)}
	ended.Events = append(slices.Clip(ended.Events), end)
	lost := loss.Of(new(diurnal.Evaluate(ended)), ended)
	c.flagLoss(r, lost.Text)
	c.queueRepeat(r, lost.Repeat)
}

// giveUpForRepeat ends a lost run whose diurnal is to be repeated. In an emergency the scan has already ended the run,
// so there is no repeat.
func (c *Cell) giveUpForRepeat() {
	if r := c.running(); r != nil && r.loss.GiveUp {
		c.flagLoss(r, r.loss.Text)
		c.queueRepeat(r, r.loss.Repeat)
		c.finishRun(r, diurnal.Event{Kind: diurnal.EventEnd, Name: string(diurnal.Stopped),
			Text: "its diurnal is repeated as a new run, since " + r.loss.Cause})
	}
}

func (c *Cell) queueRepeat(r *run, test *diurnal.Test) {
	if test != nil {
		c.logIf(c.queue.Repeat(*test, r.Record().Events[0].By))
	}
}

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

// Telling people early: where a running test is heading, and that it is lost.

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

// outlookEvery has a loss told within 2 minutes of the row that shows it. A calm cell needs fewer looks.
const outlookEvery, calmOutlookEvery diurnal.Seconds = 115, 1800

// calm is a cell on its profile with nothing near a limit: an alarm comes before each, except these two.
func (c *Cell) calm(r *run) bool {
	phase, rules := r.steps.State().Phase, r.Record().Settings.Procedure
	apart := math.Abs(c.seen.Number(configs.Wall1) - c.seen.Number(configs.Wall2))
	fell := c.analyzer.LastGood < 0.99*r.lookedAtPPMC
	return (phase == diurnal.PhaseDiurnal || phase == diurnal.PhaseRetention) && !c.alarms.AnyShown() &&
		apart < rules.Value(diurnal.WallAgreement)/2 && !fell
}

// lookAhead keeps the early warning, and what is suspected or lost, up to date while nobody is watching.
func (c *Cell) lookAhead(r *run) {
	c.giveUpForRepeat()
	now := r.clock.At()
	if r.ended || now < r.outlookAt || (now < r.calmUntil && c.calm(r)) {
		return
	}
	r.outlookAt, r.calmUntil, r.lookedAtPPMC = now+outlookEvery, now+calmOutlookEvery, c.analyzer.LastGood
	c.chore(func() {
		result := c.evaluate(r)
		c.mu.Lock()
		defer c.mu.Unlock()
		if r.warning, r.suspected = "", result.Suspected; result.Outlook != nil {
			r.warning = result.Outlook.Warning
		}
		if r.loss = loss.Of(result, r.Record()); r.loss.Text != "" {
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

// lookAfter brings the next look forward after an event that is new evidence.
func (r *run) lookAfter(e diurnal.Event) {
	switch e.Kind {
	case diurnal.EventReading, diurnal.EventRecheck, diurnal.EventUnchecked, diurnal.EventEngineStop,
		diurnal.EventOpened, diurnal.EventInterlock, diurnal.EventOutage, diurnal.EventRepeat, diurnal.EventSystemCheck:
		r.outlookAt, r.calmUntil = e.At, e.At
	default:
	}
}

// tellLoss raises the alarm for a run that is ending, unless that run has raised it already.
func (c *Cell) tellLoss(r *run, text string) {
	if text != "" && r.Record().Last(diurnal.EventAlarm, string(alarm.TestInvalid)) == nil {
		c.flag(alarm.TestInvalid, text)
	}
}

// judgeAtEnd is for a test that is lost by its last reading, or that was left to finish before its repeat.
func (c *Cell) judgeAtEnd(r *run) {
	ended := r.Snapshot()
	end := diurnal.Event{At: r.clock.At(), Kind: diurnal.EventEnd, Name: string(diurnal.Finished)}
	ended.Events = append(slices.Clip(ended.Events), end)
	lost := loss.Of(new(diurnal.Evaluate(ended)), ended)
	c.tellLoss(r, lost.Text)
	c.queueRepeat(r, lost.Repeat)
}

// giveUpForRepeat ends a lost run whose diurnal is to start again. An emergency has ended it first, with no repeat.
func (c *Cell) giveUpForRepeat() {
	if r := c.running(); r != nil && r.loss.GiveUp {
		c.tellLoss(r, r.loss.Text)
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

package daq

import (
	"math"
	"sync"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/loss"
	"sheddaq/diurnal"
)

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

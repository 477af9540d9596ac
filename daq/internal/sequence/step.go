package sequence

import (
	"fmt"

	"sheddaq/configs"
	"sheddaq/daq/internal/script"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// step is one line of a test. It is journalled before it acts, and after a restart it begins again, so each
// must be safe to repeat.
type step struct {
	name  string // unique within a test; a restart finds its place by it
	title string
	phase diurnal.Phase
	// A step is expected to take so long, or else to end that far into its phase.
	takes, endsAt diurnal.Seconds
	// during is the state that the step starts from.
	during stepState
	do     func(*Sequence)
	// reviewed marks one after which the test goes back, if the record shows that it should.
	reviewed bool
	// try is set for the steps of a system check.
	try *try
	// needs is what a person must do at it, unless the cell has the role that does it instead.
	needs   string
	instead configs.Role
}

type stepState struct{ purge, locked, sealed, holdRange bool }

// place is where a test is in its steps. A step reads from top to bottom, and each wait in it gives the scan back.
type place struct {
	steps  []step
	index  int
	stepAt diurnal.Seconds
	// progressAt is when the step last got somewhere, and stall words how it does not.
	progressAt diurnal.Seconds
	stall      string

	routine script.Routine
}

// spare is a step of a second try that has not been needed so far.
func (r *Sequence) spare(i int) bool {
	t := r.steps[i].try
	now := r.steps[r.index].try
	return t != nil && t.number > 1 && (now == nil || *now != *t)
}

func (r *Sequence) follow() {
	r.take(r.steps[r.index].during) // after a restart, the outputs go straight back to where they were
	for r.index < len(r.steps) {
		s := &r.steps[r.index]
		if r.passesOver(s.try) {
			r.index++
			continue
		}
		r.begin(s)
		r.doStep(s)
		if !s.reviewed || !r.goBack() {
			r.index++
		}
	}
	r.index--
	r.outcome.Row, r.outcome.End = true, diurnal.Finished
}

func (r *Sequence) begin(s *step) {
	r.progressAt, r.stall = r.at, ""
	if last := r.record.Last(diurnal.EventStep, ""); last == nil || last.Name != s.name {
		r.journal.Add(diurnal.Event{Kind: diurnal.EventStep, Name: s.name})
		r.stepAt = r.at
		r.committed()
	}
	r.take(s.during)
	if r.record.Last(diurnal.EventPhase, "") == nil || s.phase != r.phase {
		r.enter(s.phase)
	}
}

// enter starts a phase.
func (r *Sequence) enter(phase diurnal.Phase) {
	r.phase, r.phaseAt = phase, r.at
	r.journal.Add(diurnal.Event{Kind: diurnal.EventPhase, Name: string(phase)})
}

func (r *Sequence) take(state stepState) {
	r.want, r.sealed = signal.Want{Purge: state.purge, Locked: state.locked, NeedsFID: true}, state.sealed
	if last := r.calibrationInUse(); state.holdRange && last != nil {
		r.want.FIDRange = last.Gas.Range
	}
}

// commitPatience is how long an act waits for its journal entry. A failed disk must not stall a test.
const commitPatience diurnal.Seconds = 5

func (r *Sequence) committed() {
	r.nextScan()
	r.within(commitPatience, r.journal.Settled)
}

func (r *Sequence) nextScan() { r.routine.Wait() }

// until waits for as long as it takes.
func (r *Sequence) until(done func() bool) {
	for !done() {
		r.nextScan()
	}
}

// within waits for a time at most, and reports whether the thing happened.
func (r *Sequence) within(patience diurnal.Seconds, done func() bool) bool {
	for deadline := r.at + patience; !done(); r.nextScan() {
		if r.at >= deadline {
			return false
		}
	}
	return true
}

func (r *Sequence) pause(length diurnal.Seconds) { r.within(length, func() bool { return false }) }

// giveUp stops a run that cannot go on, or ends a try at a system check, and says why. It does not return.
func (r *Sequence) giveUp(format string, args ...any) {
	if r.steps[r.index].try != nil {
		panic(tryFailed(fmt.Sprintf(format, args...)))
	}
	r.outcome.End, r.outcome.Why = diurnal.Stopped, fmt.Sprintf(format, args...)
	r.routine.Exit()
}

// sinceStepBegan finds an event of the present step, which may be from before a restart.
func (r *Sequence) sinceStepBegan(kind diurnal.EventKind, name string) *diurnal.Event {
	for i := len(r.record.Events) - 1; i >= 0 && r.record.Events[i].Kind != diurnal.EventStep; i-- {
		if e := &r.record.Events[i]; e.Kind == kind && e.Name == name {
			return e
		}
	}
	return nil
}

package sequence

import (
	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// step is one line of a test. It is journaled before it acts, and after a restart it begins again, so each
// must be safe to repeat.
type step struct {
	name  string // unique within a test; a restart finds its place by it
	title string
	phase diurnal.Phase
	// The step is expected to last for takes, or else to end at endsAt into its phase.
	takes, endsAt diurnal.Seconds
	// during is the state that the step starts from.
	during stepState
	do     func(*Sequence)
	// reviewed marks a step after which the test goes back if the record is flawed.
	reviewed bool
	// try is set for the steps of a system check.
	try *try
	// needs is what an operator must do at the step, unless the cell has the role instead.
	needs   string
	instead configs.Role
}

type stepState struct{ purge, locked, sealed, holdRange bool }

// isUnusedRetry reports whether step i belongs to a second try that is not under way.
func (r *Sequence) isUnusedRetry(i int) bool {
	t := r.steps[i].try
	now := r.steps[r.index].try
	return t != nil && t.number > 1 && (now == nil || *now != *t)
}

func (r *Sequence) follow() {
	r.take(r.steps[r.index].during) // after a restart, the outputs go straight back to where they were
	for r.index < len(r.steps) {
		s := &r.steps[r.index]
		if r.skips(s.try) {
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
	r.inTry = s.try != nil
	if last := r.record.Last(diurnal.EventStep, ""); last == nil || last.Name != s.name {
		r.journal.Add(diurnal.Event{Kind: diurnal.EventStep, Name: s.name})
		r.stepAt = r.at
		r.awaitCommit()
	}
	r.take(s.during)
	if r.record.Last(diurnal.EventPhase, "") == nil || s.phase != r.phase {
		r.enter(s.phase)
	}
}

func (r *Sequence) take(state stepState) {
	r.want, r.sealed = signal.Want{Purge: state.purge, Locked: state.locked, NeedsFID: true}, state.sealed
	if last := r.calibrationInUse(); state.holdRange && last != nil {
		r.want.FIDRange = last.Gas.Range
	}
}

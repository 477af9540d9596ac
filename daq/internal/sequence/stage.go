package sequence

import (
	"fmt"

	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/script"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// stage holds what every step uses: the present scan, the outputs that the test wants, and the ways to wait. A step is
// straight-line code, and each wait in it returns control to the scan.
type stage struct {
	journal Journal
	record  *diurnal.Record
	setup   Setup
	routine script.Routine

	// These are of the present scan.
	at      diurnal.Seconds
	seen    *signal.Seen
	fid     *fid.View
	danger  interlock.State
	outcome Outcome

	phase   diurnal.Phase
	phaseAt diurnal.Seconds
	want    signal.Want
	sealed  bool
	prompt  *Prompt

	stepAt diurnal.Seconds
	// progressAt is when the step last made progress, and stall says how it has stalled.
	progressAt diurnal.Seconds
	stall      string
	// inTry is set during a try at a system check.
	inTry bool
}

// enter starts a phase.
func (r *stage) enter(phase diurnal.Phase) {
	r.phase, r.phaseAt = phase, r.at
	r.journal.Add(diurnal.Event{Kind: diurnal.EventPhase, Name: string(phase)})
}

// commitPatience limits the wait for a journal entry to reach the disk. A failed disk must not stall a test.
const commitPatience diurnal.Seconds = 5

func (r *stage) awaitCommit() {
	r.nextScan()
	r.within(commitPatience, r.journal.Settled)
}

func (r *stage) nextScan() { r.routine.Wait() }

// until waits for as long as it takes.
func (r *stage) until(done func() bool) {
	for !done() {
		r.nextScan()
	}
}

// within waits until done, for at most patience, and reports whether done came true.
func (r *stage) within(patience diurnal.Seconds, done func() bool) bool {
	for deadline := r.at + patience; !done(); r.nextScan() {
		if r.at >= deadline {
			return false
		}
	}
	return true
}

func (r *stage) pause(length diurnal.Seconds) { r.within(length, func() bool { return false }) }

// giveUp stops a run that cannot go on, or ends a try at a system check, and says why. It does not return.
func (r *stage) giveUp(format string, args ...any) {
	if r.inTry {
		panic(tryFailed(fmt.Sprintf(format, args...)))
	}
	r.outcome.End, r.outcome.Why = diurnal.Stopped, fmt.Sprintf(format, args...)
	r.routine.Exit()
}

// sinceStepBegan finds an event of the present step, which may be from before a restart.
func (r *stage) sinceStepBegan(kind diurnal.EventKind, name string) *diurnal.Event {
	for i := len(r.record.Events) - 1; i >= 0 && r.record.Events[i].Kind != diurnal.EventStep; i-- {
		if e := &r.record.Events[i]; e.Kind == kind && e.Name == name {
			return e
		}
	}
	return nil
}

func (r *stage) test() *diurnal.Test { return &r.record.Settings.Test }

func (r *stage) elapsed() diurnal.Seconds { return r.at - r.phaseAt }

func (r *stage) target() diurnal.Fahrenheit { return r.record.Settings.Target(r.phase, r.elapsed()) }

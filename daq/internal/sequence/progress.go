package sequence

import (
	"cmp"
	"fmt"

	"sheddaq/daq/internal/fid"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// State describes the progress of a test.
type State struct {
	Phase   diurnal.Phase
	PhaseAt diurnal.Seconds
	Elapsed diurnal.Seconds // within the phase
	// Sealed is set while a mass is being measured. Sealing is set while the test waits for the door to close.
	Sealed, Sealing bool
	// OffSample is whether the test has the FID on zero or span gas, or may have.
	OffSample bool
	// FIDProblem is why a zero and span is being tried again, and Overdue the text of a prompt that has waited too long.
	FIDProblem, Overdue string
}

// State returns the state as of the last scan.
func (r *Sequence) State() State {
	return State{Phase: r.phase, PhaseAt: r.phaseAt, Elapsed: r.elapsed(), Sealed: r.sealed, Sealing: r.sealing,
		OffSample: r.want.Gas != instruments.SampleGas, FIDProblem: r.fidProblem, Overdue: r.overdue()}
}

// stallAfter is how long a step may overrun its expected time without making progress.
const stallAfter = 10 * diurnal.Minute

// Stalled says why the step is making no progress, or is empty. A wait for the operator has its own alarm instead.
func (r *Sequence) Stalled() string {
	s := &r.steps[r.index]
	due := r.progressAt
	if r.stall == "" {
		due = max(due+s.takes, r.phaseAt+s.endsAt)
	}
	if r.prompt != nil || !r.routine.Begun() || r.at <= due+stallAfter {
		return ""
	}
	return cmp.Or(r.stall, fmt.Sprintf("the step %q is over %g minutes late", s.title, float64(stallAfter/diurnal.Minute)))
}

// Corrections returns the test's last zero and span on each range.
func (r *Sequence) Corrections() fid.Corrections { return r.corrections }

// Target is the enclosure temperature wanted ahead seconds from now. asked is false if the phase has no target.
func (r *Sequence) Target(ahead diurnal.Seconds) (target diurnal.Fahrenheit, asked bool) {
	if r.phase == diurnal.PhaseFinish || r.phase == diurnal.PhaseLinearity {
		return 0, false
	}
	return r.record.Settings.Target(r.phase, r.elapsed()+ahead) + r.warmBy, true
}

// Step is one line of the test, for a person to read.
type Step struct {
	Title     string
	Phase     diurnal.Phase
	Done, Now bool
}

// Steps lists the test's steps, leaving out second tries that are not under way.
func (r *Sequence) Steps() (all []Step) {
	for i, s := range r.steps {
		if !r.isUnusedRetry(i) {
			all = append(all, Step{s.title, s.phase, i < r.index, i == r.index})
		}
	}
	return all
}

// stopWanted is the latch stop to select. It is 0 if the cell has no selector, or if the phase has no target.
func (r *Sequence) stopWanted() diurnal.Fahrenheit {
	s := &r.record.Settings
	if _, asked := r.Target(0); !asked || !r.setup.SelectsStop {
		return 0
	}
	return s.Enclosure.Stop(s.Target(r.phase, 0)).TempF
}

package sequence

import (
	"cmp"
	"fmt"

	"sheddaq/daq/internal/fid"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// State is where a test stands.
type State struct {
	Phase   diurnal.Phase
	PhaseAt diurnal.Seconds
	Elapsed diurnal.Seconds // within the phase
	// Sealed is whether a mass is being measured, and Sealing whether that waits for the door.
	Sealed, Sealing bool
	// OffSample is whether the test has the FID on zero or span gas, or may have.
	OffSample bool
	// FIDProblem is why a zero and span is being tried again, and Overdue the text of a prompt that has waited too long.
	FIDProblem, Overdue string
}

// State is as the last scan left it.
func (r *Sequence) State() State {
	return State{Phase: r.phase, PhaseAt: r.phaseAt, Elapsed: r.elapsed(), Sealed: r.sealed, Sealing: r.sealing,
		OffSample: r.want.Gas != instruments.SampleGas, FIDProblem: r.fidProblem, Overdue: r.overdue()}
}

// stallAfter is how long a step may go on, past the time that it should take, with nothing to show for it.
const stallAfter = 10 * diurnal.Minute

// Stalled says how a step is not getting there. It leaves a wait for the operator to the prompt's own alarm.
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

// Corrections are those of the test's last zero and span on each range.
func (r *Sequence) Corrections() fid.Corrections { return r.corrections }

// Target is what the walls should be some time from now, unless the test asks no temperature of them.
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

// Steps lists them all.
func (r *Sequence) Steps() (all []Step) {
	for i, s := range r.steps {
		if !r.spare(i) {
			all = append(all, Step{s.title, s.phase, i < r.index, i == r.index})
		}
	}
	return all
}

// stopWanted is for an output that selects it. It is 0 when the test has no more use for one.
func (r *Sequence) stopWanted() diurnal.Fahrenheit {
	s := &r.record.Settings
	if _, asked := r.Target(0); !asked || !r.setup.SelectsStop {
		return 0
	}
	return s.Enclosure.Stop(s.Target(r.phase, 0)).TempF
}

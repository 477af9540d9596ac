// Package sequence owns the steps of a test, its prompts, and finding its place again from the journal. It takes
// what each scan saw, and says what the test wants. It knows nothing of links or files.
//
// procedure.go lists each test's steps.
package sequence

import (
	"errors"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// Journal is the run's record.
type Journal interface {
	// Record returns the same growing record at each call.
	Record() *diurnal.Record
	// Add gives the event the time of the scan.
	Add(diurnal.Event)
	// Settled reports whether every entry is on the disk, or the disk has failed.
	Settled() bool
}

// Setup is what the steps need to know of the cell, beside what a scan shows.
type Setup struct {
	FID     configs.FID
	Propane configs.Propane
	// EquipmentLeft is set if the previous run may have left something in the enclosure.
	EquipmentLeft bool
	// SensesStop is set if the latch reports its stop, and SelectsStop if an output selects the stop.
	SensesStop, SelectsStop bool
	HasBalance, HasValve    bool
}

// Scan is what one scan found, at a moment of the run.
type Scan struct {
	At     diurnal.Seconds
	Seen   *signal.Seen
	FID    *fid.View
	Danger interlock.State
}

// Outcome is the test's response to a scan.
type Outcome struct {
	Want signal.Want
	// Row asks for a row now. Analyzed replaces the scan's values in that row, so that the mass can be recomputed
	// from the rows.
	Row      bool
	Analyzed map[diurnal.Channel]diurnal.Value
	// End is empty until the test has finished, or has stopped because of Why.
	End diurnal.State
	Why string
}

// Sequence runs one test's steps. It is not safe for concurrent use. Its embedded parts do the steps' work, and know
// nothing of their order.
type Sequence struct {
	*stage
	*analyst
	*enclosure
	*prover

	steps   []step
	index   int // of the present step
	wasOpen [len(openings)]bool
}

// ErrUnknownStep means that another release wrote the journal.
var ErrUnknownStep = errors.New("this release of shed does not have the step that the run had reached")

// New finds a test's place from its journal: at its first step, or wherever an earlier daemon left it. After
// [ErrUnknownStep] the sequence can be described, but not followed.
func New(journal Journal, setup Setup) (r *Sequence, err error) {
	record := journal.Record()
	s := &stage{journal: journal, record: record, setup: setup, at: record.Latest()}
	r = &Sequence{stage: s, analyst: newAnalyst(s), enclosure: &enclosure{stage: s}, steps: stepsOf(&record.Settings, setup)}
	r.prover = &prover{analyst: r.analyst, housing: r.enclosure}
	r.phase = r.steps[0].phase
	for i, e := range record.Events {
		switch {
		case e.Kind == diurnal.EventStep:
			r.index, r.stepAt = r.find(e.Name), e.At
		case e.Kind == diurnal.EventRepeat:
			r.index, r.stepAt, r.question = r.find(e.Name), e.At, nil
		case e.Kind == diurnal.EventPhase:
			r.phase, r.phaseAt = diurnal.Phase(e.Name), e.At
		case e.Kind == diurnal.EventPrompt && e.Name == stopQuestion:
			r.question = r.stopPrompt(i+1, e.At)
		case e.Kind == diurnal.EventLatchStop:
			r.question = nil
		}
	}
	if r.index < 0 {
		r.index, err = 0, ErrUnknownStep
	}
	if t := r.steps[r.index].try; t != nil && r.mayHaveDosed() {
		r.index = r.find(t.first)
	}
	r.sealed = r.steps[r.index].during.sealed
	return r, err
}

// Next advances the test by one scan.
func (r *Sequence) Next(scan Scan) Outcome {
	r.at, r.seen, r.fid, r.danger = scan.At, scan.Seen, scan.FID, scan.Danger
	r.outcome = Outcome{}
	r.want.Adjust = 0 // an adjustment is requested for one scan only
	r.noteOpenings()
	r.routine.Resume(r.follow)
	r.want.StopF = r.stopWanted()
	r.outcome.Want = r.want
	return r.outcome
}

var openings = [...]configs.Role{configs.Door, configs.Purge}

// noteOpenings journals each opening of the door or purge, since a brief one could fall between two rows.
func (r *Sequence) noteOpenings() {
	for i, role := range openings {
		open := r.seen.Is(role, true)
		if open && !r.wasOpen[i] {
			r.journal.Add(diurnal.Event{Kind: diurnal.EventOpened, Name: string(role)})
		}
		if r.seen.Good(role) {
			r.wasOpen[i] = open
		}
	}
}

// Stop abandons the present step. It is safe to call more than once.
func (r *Sequence) Stop() {
	r.prompt, r.question = nil, nil
	r.routine.Stop()
}

func seconds(d time.Duration) diurnal.Seconds { return diurnal.Seconds(d.Seconds()) }

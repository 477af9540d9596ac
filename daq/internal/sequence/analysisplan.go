package sequence

import (
	"fmt"
	"strings"

	"sheddaq/diurnal"
)

// This file adds the FID's analyses to a plan.

// analysisLead is about the time for two zeros and spans of a quick FID. Only the forecast uses it: the steps
// themselves use the measured response.
func (p *plan) analysisLead() diurnal.Seconds { return 100 + 8*seconds(p.setup.FID.Settle) }

func spoken(name diurnal.ReadingName) string { return strings.ReplaceAll(string(name), "_", " ") }

func (p *plan) calibrate(name diurnal.ReadingName) {
	do := func(r *Sequence) { r.calibrateFor(name, 0) }
	switch {
	case name == diurnal.HotSoakInitial:
		do = (*Sequence).calibrateWhileEngineRuns
	case name == diurnal.RecoveryReading:
		do = (*Sequence).calibrateForRecovery
	case p.settings.Test.Kind == diurnal.Retention:
		do = (*Sequence).calibrateForBackground
	}
	p.addCalibration(name, do)
}

func (p *plan) addCalibration(name diurnal.ReadingName, do func(*Sequence)) {
	p.add(string(name)+"_calibrate", "Zero and span the FID", p.analysisLead()/2, do)
	p.state.holdRange = true
	p.needsOperator("Switch the FID's gases", SwitchesGas)
}

// proveFID adds a step that times the FID, so that a slow or dead one is found before a long wait.
func (p *plan) proveFID() {
	do := (*Sequence).timeResponse
	if p.settings.Test.Kind == diurnal.DiurnalOnly {
		do = (*Sequence).proveFID
	}
	p.add("prove_fid", "Time the FID's response", p.analysisLead()/4, do)
}

// calibrateAllRanges serves the rows between the readings, for which the FID picks its own range. Those rows give the
// mass in a fixed enclosure's outlet stream, and support the readings in a test of equipment.
func (p *plan) calibrateAllRanges() {
	if p.settings.Test.Kind == diurnal.Retention {
		p.proveFID()
	}
	if (p.settings.Enclosure.Kind == diurnal.Fixed || p.settings.Test.Kind.TestsEquipment()) && !p.rangesDone {
		p.rangesDone = true
		p.add("calibrate_ranges", "Zero and span each range", 2*p.analysisLead(), (*Sequence).calibrateAllRanges)
	}
}

func (p *plan) addReading(name diurnal.ReadingName, takes diurnal.Seconds, do func(*Sequence)) {
	p.add(string(name)+"_read", fmt.Sprintf("Take the %s reading", spoken(name)), takes, do)
}

func (p *plan) read(name diurnal.ReadingName) {
	p.addReading(name, readingScans, func(r *Sequence) { r.read(name, 0) })
}

// open takes the reading that is time zero of a phase.
func (p *plan) open(name diurnal.ReadingName, phase diurnal.Phase) {
	p.addReading(name, readingScans, func(r *Sequence) {
		due := diurnal.Seconds(0)
		if sealed := r.record.Last(diurnal.EventSealed, ""); sealed != nil && name != diurnal.HotSoakInitial {
			due = sealed.At + 2*seconds(r.response) // the FID has yet to show the end of the purge
		}
		r.read(name, due)
		r.noteStop(phase)
		r.enter(phase)
	})
	p.phase = phase
}

// holdToAnalyze waits until just enough time is left, before at seconds into the phase, for two tries at a zero and span.
func (p *plan) holdToAnalyze(name, title string, at diurnal.Seconds) {
	p.add(name, title, 0, func(r *Sequence) {
		r.until(func() bool { return r.elapsed() >= at-2*r.calibrationTime() })
	})
	p.last().endsAt = at - p.analysisLead()
}

// readAt waits, zeroes and spans the FID, and takes a reading exactly at seconds into the phase.
func (p *plan) readAt(name diurnal.ReadingName, title string, at diurnal.Seconds) {
	if p.phase == diurnal.PhaseRetention {
		p.add("checks_put_off", "Check zero and span, if that was put off", 0, (*Sequence).makeDeferredChecks)
	}
	p.holdToAnalyze(string(name)+"_wait", title, at)
	p.addCalibration(name, func(r *Sequence) { r.calibrateFor(name, r.expectedAt(r.phaseAt+at)) })
	p.addReading(name, 0, func(r *Sequence) { r.read(name, r.phaseAt+at) })
	p.last().endsAt = at
}

func (p *plan) recheck(name diurnal.ReadingName) {
	p.add(string(name)+"_recheck", "Check zero and span", p.analysisLead()/3, func(r *Sequence) { r.recheck(name) })
	p.state.holdRange = false
}

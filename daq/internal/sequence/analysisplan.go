package sequence

import (
	"fmt"
	"strings"

	"sheddaq/diurnal"
)

// Where the FID's analyses go in a plan.

// analysisLead is about two zeros and spans of a quick FID. It is only for telling how long a test has to go: the
// steps themselves go by the response that was measured.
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
	p.byHand("Switch the FID's gases", SwitchesGas)
}

// proveFID finds how slow the FID is, or that it is dead, ahead of a long wait.
func (p *plan) proveFID() {
	do := (*Sequence).timeResponse
	if p.settings.Test.Kind == diurnal.DiurnalOnly {
		do = (*Sequence).proveFID
	}
	p.add("prove_fid", "Time the FID's response", p.analysisLead()/4, do)
}

// calibrateAllRanges is for the rows between the readings, which are on whatever range the FID picks. They weigh
// a fixed enclosure's outlet stream, and are the evidence for the readings of equipment.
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

// holdToAnalyze waits until there is just time for a zero and span, and a second try, before a time into the phase.
func (p *plan) holdToAnalyze(name, title string, at diurnal.Seconds) {
	p.add(name, title, 0, func(r *Sequence) {
		r.until(func() bool { return r.elapsed() >= at-2*r.calibrationTime() })
	})
	p.steps[len(p.steps)-1].endsAt = at - p.analysisLead()
}

// readAt holds until shortly before a time into the phase, and takes a reading exactly then.
func (p *plan) readAt(name diurnal.ReadingName, title string, at diurnal.Seconds) {
	if p.phase == diurnal.PhaseRetention {
		p.add("checks_put_off", "Check zero and span, if that was put off", 0, (*Sequence).makeChecksPutOff)
	}
	p.holdToAnalyze(string(name)+"_wait", title, at)
	p.addCalibration(name, func(r *Sequence) { r.calibrateFor(name, r.expectedAt(r.phaseAt+at)) })
	p.addReading(name, 0, func(r *Sequence) { r.read(name, r.phaseAt+at) })
	p.steps[len(p.steps)-1].endsAt = at
}

func (p *plan) recheck(name diurnal.ReadingName) {
	p.add(string(name)+"_recheck", "Check zero and span", p.analysisLead()/3, func(r *Sequence) { r.recheck(name) })
	p.state.holdRange = false
}

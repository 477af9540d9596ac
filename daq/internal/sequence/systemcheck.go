package sequence

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
)

// This file has the steps of a system check: a propane recovery, then a pressure decay. Package diurnal judges them.

// try is one try at a system check. Its steps are skipped once the check has passed, or this try has an outcome.
type try struct {
	when   diurnal.When
	number int
	// first is the step to resume from after a restart that follows the dose: the air must be purged and read again.
	first string
}

func (p *plan) makesSystemChecks() bool {
	return p.settings.Test.SystemChecks != nil && *p.settings.Test.SystemChecks
}

// checkBefore proves the cell before the unit is loaded. It ends with the enclosure purged, and at temperature.
func (p *plan) checkBefore() {
	p.phase = diurnal.PhaseCheckBefore
	if len(p.settings.Test.Repeats) == 0 { // the unit of a repeat is inside, and nobody is there
		if p.setup.EquipmentLeft {
			p.ask("empty", "Take everything out of the enclosure, and close the door.")
		}
		if p.setup.HasValve && p.setup.Propane.AtPSIA > 0 {
			p.add("propane_ready", "Prepare the propane", 0, (*Sequence).askOrifice)
			p.needsOperator("Open the propane supply", "")
		}
	}
	p.add("check_prove_fid", "Time the FID's response", p.analysisLead()/4, (*Sequence).timeResponse)
	p.reachTemperature("check")
	p.systemCheck(diurnal.BeforeTest)
	p.add("check_before_judge", "Judge the system check", 0, func(r *Sequence) {
		if c := r.systemCheck(diurnal.BeforeTest); c.Status != diurnal.Passed {
			r.giveUp("the unit was not loaded, because %s", c.Detail)
		}
	})
}

// checkAfter follows the final reading's zero and span, and avoids adjusting the FID if it can.
func (p *plan) checkAfter() {
	p.add("check_after_air", "Read the air once more", diurnal.Minute, func(r *Sequence) {
		r.want.FIDRange = r.calibrationInUse().Gas.Range
		r.awaitFlush()
		if left, ok := r.readAir(r.calibrationInUse().Gas); ok {
			r.leftPPMC = &left.HC
		}
	})
	p.systemCheck(diurnal.AfterTest)
}

func (p *plan) systemCheck(when diurnal.When) {
	for number := 1; number <= diurnal.SystemCheckTries; number++ {
		name, from := fmt.Sprint("check_", when, "_", number), len(p.steps)
		p.purge(name+"_purge_on", true)
		p.add(name+"_clean", "Purge to background", 5*diurnal.Minute, (*Sequence).awaitRoomAir)
		p.add(name+"_calibrate", "Zero and span the FID", 0, func(r *Sequence) { r.calibrateForCheck(when) })
		p.state.holdRange = true
		p.setLock(name+"_latch", true)
		p.purge(name+"_purge_off", false)
		p.add(name+"_measure", "System check: recover propane, and hold a pressure", 10*diurnal.Minute,
			func(r *Sequence) { r.measureSystem(when) })
		if !p.setup.HasValve {
			p.needsOperator("Weigh and inject the propane", "")
		}
		p.state.holdRange = false
		for i := from; i < len(p.steps); i++ {
			p.steps[i].try = &try{when, number, p.steps[from].name}
		}
		p.state.locked = false
	}
	p.unlatch(fmt.Sprint("check_", when))
}

// systemCheck returns the check as of its last try, or nil before the first.
func (r *Sequence) systemCheck(when diurnal.When) *diurnal.SystemCheck {
	if r.record.Last(diurnal.EventSystemCheck, string(when)) == nil {
		return nil
	}
	all := diurnal.Evaluate(r.record).SystemChecks
	return &all[slices.IndexFunc(all, func(c diurnal.SystemCheck) bool { return c.When == when })]
}

func (r *Sequence) skips(t *try) bool {
	if t == nil {
		return false
	}
	c := r.systemCheck(t.when)
	return c != nil && (c.Status == diurnal.Passed || c.Tries >= t.number)
}

// tryFailed is the panic that ends a try. The run continues, so that a failed check does not lose a finished test's mass.
type tryFailed string

// doStep runs a step. If the step gives up on a try, doStep journals that failure.
func (r *Sequence) doStep(s *step) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case tryFailed:
			r.warmBy, r.want.Propane = 0, false
			r.journal.Add(diurnal.Event{Kind: diurnal.EventSystemCheck, Name: string(s.try.when), Text: string(failure)})
		default:
			panic(failure)
		}
	}()
	s.do(r)
}

// prover makes the measurements of a system check.
type prover struct {
	*analyst
	housing *enclosure
	// warmBy is added to the target while a pressure is held.
	warmBy diurnal.Fahrenheit
	// leftPPMC is the concentration at the end of the test.
	leftPPMC *diurnal.PPMC
}

// awaitRoomAir purges longer than a test needs, because the remaining air is compared with the air at the test's start.
func (r *prover) awaitRoomAir() {
	const little = 0.1 // ppmC
	r.housing.awaitCleanAir()
	for before := math.Inf(1); before-r.fid.Air.Value > little && r.at-r.stepAt < longestPurge; r.pause(diurnal.Minute) {
		before = r.fid.Air.Value
	}
}

const (
	longestInjection diurnal.Seconds = 120
	// A cylinder must give enough to be weighed to 1 %.
	leastWeighedG, mostWeighedG diurnal.Grams = 1, 4
	// checkShare is the share of the range that the dose aims for.
	checkShare = 0.6
)

// dose is the propane for a check on a range.
func (r *prover) dose(n int) diurnal.Grams {
	least, most := leastWeighedG, mostWeighedG
	if r.setup.HasValve {
		least = diurnal.Grams(r.orificeFlow() * float64(fid.ShortestInjection))
		most = diurnal.Grams(r.orificeFlow() * float64(longestInjection))
	}
	room := min(checkShare*r.fid.Ranges.Range(n).FullScale, fid.SafeToInject) - r.fid.LastGood
	return max(least, min(most, diurnal.Grams(room/r.concentrationOf(1, diurnal.KPropane, r.target()))))
}

// calibrateForCheck uses the range of the test's readings, or the lowest higher range that holds the smallest dose.
func (r *prover) calibrateForCheck(when diurnal.When) {
	n := r.fid.Ranges.For(r.fid.LastGood + r.likelyMost()/3)
	if when == diurnal.AfterTest {
		n = int(r.record.Last(diurnal.EventReading, "").Value)
	}
	expected := r.fid.LastGood + r.concentrationOf(r.dose(n), diurnal.KPropane, r.target())
	n = max(n, r.fid.Ranges.For(expected))
	if expected > min(r.fid.Ranges.Range(n).FullScale, fid.SafeToInject) {
		r.giveUp("the least propane that can be measured out would take the air to %.0f ppmC, which is too much for this "+
			"cell; check enclosure.volume_ft3, or fit a smaller orifice, or set propane.system_checks to false", expected)
	}
	if when == diurnal.BeforeTest || n != r.calibrationInUse().Gas.Range {
		r.calibrate("system_check", func() int { return n })
	}
}

// readAir takes a reading without journaling it, and without a new zero and span.
func (r *prover) readAir(g *diurnal.GasCheck) (reading diurnal.TimedReading, ok bool) {
	const patience = 5 * diurnal.Minute
	var w window
	var lastPoll uint64
	ok = r.within(patience, func() bool {
		if r.readable(g) && r.seen.Good(configs.DP) && r.polls() != lastPoll {
			lastPoll = r.polls()
			w.add(r.at, r.seen)
		}
		return len(w.at) == readingScans
	})
	reading.At, reading.Reading = r.at, readingOf(w.middles(r.seen))
	return reading, ok
}

func (r *prover) mustReadAir(g *diurnal.GasCheck) diurnal.TimedReading {
	reading, ok := r.readAir(g)
	switch {
	case r.sinceStepBegan(diurnal.EventOpened, string(configs.Door)) != nil || r.seen.Is(configs.Door, true):
		r.giveUp("the door was open")
	case r.sinceStepBegan(diurnal.EventInterlock, string(diurnal.Pressure)) != nil:
		r.giveUp("the pressure interlock vented the enclosure")
	case !ok:
		r.giveUp("the air could not be read: %s", cmp.Or(r.seen.Reading(configs.DP).Reason, r.whyUnreadable()))
	}
	return reading
}

func (r *prover) measureSystem(when diurnal.When) {
	g := r.calibrationInUse().Gas
	m := diurnal.SystemReadings{Range: g.Range, VolumeFt3: r.housing.latchedVolume(), LeftPPMC: r.leftPPMC}
	r.awaitFlush()
	r.pause(2 * seconds(r.response)) // the FID has yet to show the end of the purge
	m.Purged = r.mustReadAir(g)
	m.InjectedG = r.injectDose(r.dose(g.Range))
	r.pause(wellMixed - 60 + r.flushTime())
	m.Mixed = r.mustReadAir(g)
	if r.seen.Has(configs.SetPoint) {
		m.MeanInH2O = r.holdPressure()
		m.Held = new(r.mustReadAir(g))
		r.warmBy = 0
	}
	r.journal.Add(diurnal.Event{Kind: diurnal.EventSystemCheck, Name: string(when), System: &m})
}

// mayHaveDosed reports whether the present step of a try has let propane in, or has asked for it.
func (r *prover) mayHaveDosed() bool {
	return r.sinceStepBegan(diurnal.EventValveOpen, "") != nil || r.sinceStepBegan(diurnal.EventPrompt, "inject") != nil
}

func (r *prover) injectDose(grams diurnal.Grams) diurnal.Grams {
	if r.setup.HasValve {
		rate, open := r.injectByValve(grams)
		return diurnal.Grams(rate * float64(open))
	}
	before := r.ask(Prompt{Name: "weigh_before",
		Text:   "For the system check, weigh the propane cylinder, enter its mass, and connect it.",
		Fields: []script.Field{script.Number("before_g", "Mass before", "g", 1, heaviestCylinderG)}})["before_g"]
	r.ask(Prompt{Name: "inject", Suggested: math.Round(10*float64(grams)) / 10,
		Text: fmt.Sprintf("Let about %.1f g of propane into the enclosure, close the valve, and confirm.", grams)})
	return diurnal.Grams(before - r.ask(weighAfter(before))["after_g"])
}

// holdPressure warms the locked air until it has been under pressure for long enough to show a leak, and returns the
// mean pressure. It leaves the raised target in place.
func (r *prover) holdPressure() (meanInH2O float64) {
	const (
		wantedInH2O, mostInH2O = 1.2, 3.0
		leastMeanInH2O         = 0.3 // clear of the gauge's own error
		inH2OPerF              = 0.75
		enough                 = 5 * 60              // inH2O × s: a leak of 1 % a day then loses 0.28 inH2O
		longest                = 25 * diurnal.Minute // where the control is rough; most cells take 5
		// A control loop that has backed off builds pressure too slowly, so after a while it is asked for more.
		patience, moreFPerMinute, mostMoreF = 8 * diurnal.Minute, 1, 6
	)
	var sum, scans float64
	began := r.at
	r.within(longest, func() bool {
		r.progressAt = r.at // the wait has its own limit
		dp := r.seen.Number(configs.DP)
		needed := float64(r.seen.Walls()) - float64(r.target()) + (wantedInH2O-dp)/inH2OPerF
		more := 0.0
		if dp < wantedInH2O {
			more = min(mostMoreF, moreFPerMinute*float64(max(0, r.at-began-patience)/diurnal.Minute))
		}
		if !math.IsNaN(needed) {
			r.warmBy = diurnal.Fahrenheit(max(-1, min(5, needed)) + more)
			sum, scans = sum+dp, scans+1
		}
		return math.Abs(sum) >= max(enough, leastMeanInH2O*scans) || math.Abs(dp) > mostInH2O
	})
	return float64(diurnal.Measured(sum / max(1, scans)))
}

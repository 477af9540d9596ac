package sequence

import (
	"fmt"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// stepsOf lists a test's steps. The same settings always give the same list.
func stepsOf(s *diurnal.Settings, setup Setup) []step {
	p := &plan{settings: s, setup: setup}
	last := diurnal.PhaseFinish
	if p.makesSystemChecks() {
		p.checkBefore()
		last = diurnal.PhaseCheckAfter
	}
	switch s.Test.Kind {
	case diurnal.Diurnal:
		p.hotSoak(diurnal.PhaseCooling)
		p.soak()
		p.diurnal(last)
	case diurnal.HotSoak:
		p.hotSoak(last)
	case diurnal.DiurnalOnly:
		if p.makesSystemChecks() {
			p.purgeClean("check_before") // before the door is opened
		}
		p.phase = diurnal.PhaseCooling
		if len(s.Test.Repeats) == 0 {
			p.ask("load_cold", "Put the equipment in the enclosure and close the door.")
		}
		p.soak()
		p.diurnal(last)
	case diurnal.Background:
		p.background()
	case diurnal.Retention:
		p.retention()
	case diurnal.Linearity:
		p.linearity()
	}
	if p.makesSystemChecks() {
		p.checkAfter()
	}
	return p.steps
}

// hotSoak is TP-902 6.2.
func (p *plan) hotSoak(then diurnal.Phase) {
	p.phase = diurnal.PhasePreheat
	p.purgeClean("preheat")
	p.proveFID()
	p.reachTemperature("preheat")
	p.calibrateAllRanges()
	p.ask("engine_start", "The enclosure is ready. Start the engine and run it for 15 minutes at its governed speed. "+
		"Confirm once it is running.")
	p.calibrate(diurnal.HotSoakInitial)
	p.latch("hot_soak")
	p.add("engine_stop", "Wait for the engine to stop", 12*diurnal.Minute, (*Sequence).awaitEngineStop)
	p.needsOperator("Stop the engine", "")
	p.purge("hot_soak_purge_off", false)
	p.ask("load", "Push the equipment into the enclosure and close the door, within 2 minutes of stopping the engine.")
	p.seal("hot_soak")
	p.open(diurnal.HotSoakInitial, diurnal.PhaseHotSoak)
	p.unlatch("hot_soak")
	p.askStop("hot_soak")
	p.recheck(diurnal.HotSoakInitial)
	p.readAt(diurnal.HotSoakFinal, "Hot soak", p.settings.Procedure.Seconds(diurnal.HotSoakTime))
	p.unseal(then)
	p.recheck(diurnal.HotSoakFinal)
}

// soak is TP-902 6.3.
func (p *plan) soak() {
	p.purgeClean("cooling")
	p.review()
	if p.settings.Test.Kind == diurnal.DiurnalOnly {
		p.proveFID()
	}
	p.reachTemperature("cooling")
	p.phase = diurnal.PhaseSoak
	p.holdUnlessFlawed("soak", "Soak", p.settings.Procedure.Seconds(diurnal.SoakLength))
	p.phase = diurnal.PhasePurge
	p.purgeClean("diurnal")
	p.review()
}

// diurnal is TP-902 6.4. Each day's final reading is the next day's initial reading.
func (p *plan) diurnal(then diurnal.Phase) {
	p.calibrateAllRanges()
	edition := p.settings.Test.Procedure
	sealsFirst := edition != nil && edition.SpanAfterSealing
	if !sealsFirst {
		p.calibrate(diurnal.Initial)
	}
	p.add("diurnal_steady", "Let the temperature settle", diurnal.Minute, (*Sequence).awaitTemperature)
	p.latch("diurnal")
	p.purge("diurnal_purge_off", false)
	p.seal("diurnal")
	if sealsFirst {
		p.calibrate(diurnal.Initial)
	}
	p.open(diurnal.Initial, diurnal.PhaseDiurnal)
	p.unlatch("diurnal")
	p.startProfile()
	p.askStop("diurnal")
	for day := 1; day <= p.settings.Test.Days; day++ {
		p.recheck(diurnal.DayReading(day - 1))
		if day == 1 {
			p.review()
		}
		p.readAt(diurnal.DayReading(day), fmt.Sprint("Diurnal, day ", day), diurnal.Seconds(day)*diurnal.Day)
	}
	p.unseal(then)
	p.recheck(diurnal.DayReading(p.settings.Test.Days))
}

// background is TP-902 5.2.1. A fixed enclosure's streams stay closed; a variable one is free to move.
func (p *plan) background() {
	p.emptyAndHeat()
	p.latch("background")
	p.purge("background_purge_off", false)
	p.seal("background")
	fixed := p.settings.Enclosure.Kind == diurnal.Fixed
	if !fixed {
		p.unlatch("background")
	}
	if hours := p.settings.Test.MixHours; hours > 0 {
		p.phase = diurnal.PhaseMixing
		p.proveFID()
		p.holdToAnalyze("mixing", "Mix", diurnal.Seconds(hours)*diurnal.Hour-diurnal.Minute)
	}
	p.calibrate(diurnal.Initial)
	p.open(diurnal.Initial, diurnal.PhaseBackground)
	p.recheck(diurnal.Initial)
	p.readAt(diurnal.Final, "Background", p.settings.Procedure.Seconds(diurnal.BackgroundTime))
	p.unseal(diurnal.PhaseFinish)
	if fixed { // open the streams before the check: the air cools from here on, and a slow FID's check takes minutes
		p.unlatch("background")
	}
	p.recheck(diurnal.Final)
}

// retention is TP-902 5.2.3.
func (p *plan) retention() {
	p.emptyAndHeat() // (A), (B)
	p.calibrateAllRanges()
	p.add("propane_ready", "Prepare the propane", 0, (*Sequence).preparePropane)
	if p.settings.Test.Propane == diurnal.Cylinder {
		p.needsOperator("Weigh and inject the propane", "")
	} else if p.setup.Propane.AtPSIA > 0 {
		p.needsOperator("Open the propane supply", "")
	}
	p.calibrate(diurnal.Initial)
	p.latch("retention") // (C)
	p.purge("retention_purge_off", false)
	p.phase = diurnal.PhaseRecovery
	p.seal("retention") // (D)
	p.read(diurnal.Initial)
	p.recheck(diurnal.Initial)
	p.add("inject", "Inject the propane", diurnal.Minute, (*Sequence).inject) // (E)
	p.add("mix", "Mix the propane", propaneMixing, (*Sequence).mixPropane)
	p.calibrate(diurnal.RecoveryReading)
	p.read(diurnal.RecoveryReading)
	p.recheck(diurnal.RecoveryReading)
	p.add("weigh", "Weigh the propane", 0, (*Sequence).weighPropane)
	p.state.holdRange = true
	p.add("reread", "Read once more if the recovery is out", 0, (*Sequence).rereadIfNeeded) // (F)
	p.state.holdRange = false
	p.add("recovery", "Judge the recovery", 0, (*Sequence).judgeRecovery)
	p.unlatch("retention")
	p.phase = diurnal.PhaseRetention
	p.startProfile()
	p.readAt(diurnal.Final, "Retention", diurnal.Day) // (G), (H)
	p.unseal(diurnal.PhaseFinish)
	p.recheck(diurnal.Final)
}

func (p *plan) emptyAndHeat() {
	p.phase = diurnal.PhasePreheat
	p.add("empty", "Close the empty enclosure", 0, (*Sequence).confirmEmpty)
	if p.setup.EquipmentLeft {
		p.needsOperator("Empty the enclosure", "")
	} else {
		p.needsOperator("Empty the enclosure", configs.Door)
	}
	p.purgeClean("preheat")
	p.reachTemperature("preheat")
}

// linearity is 40 CFR 86.121-90: six gases on each range.
func (p *plan) linearity() {
	p.phase = diurnal.PhaseLinearity
	for _, n := range p.settings.Test.Ranges {
		name := fmt.Sprint("range_", n)
		p.add(name+"_calibrate", fmt.Sprint("Zero and span range ", n), p.analysisLead()/2, func(r *Sequence) {
			r.calibrate(name, func() int { return n })
		})
		p.state.holdRange = true
		for i, share := range diurnal.LinearityShares() {
			title := fmt.Sprintf("Range %d at %.0f %%", n, 100*share)
			p.add(fmt.Sprint(name, "_point_", i+1), title, 2*diurnal.Minute, func(r *Sequence) { r.linearityPoint(share) })
			p.needsOperator("Feed the linearity gases", "")
		}
		p.state.holdRange = false
		p.add(name+"_span_gas", "Reconnect the span gas", 0, func(r *Sequence) {
			r.askOnce(Prompt{Name: "span_gas", Text: "Take the gas divider off, and reconnect the span gas to the FID."})
		})
	}
}

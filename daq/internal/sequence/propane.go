package sequence

import (
	"fmt"
	"math"

	"sheddaq/configs"
	"sheddaq/daq/internal/script"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// The steps of TP-902 5.2.3 (E) and (F).

const (
	// propaneMixing is the wait before the recovery's zero and span. wellMixed is the whole time that the air needs to mix.
	propaneMixing, wellMixed diurnal.Seconds = 45, 150
	// spareTime is a margin within the time limits of (E). operatorTime allows for a weighing and the latch.
	spareTime, operatorTime diurnal.Seconds = 30, 120
)

const heaviestCylinderG = 100_000

func (r *analyst) preparePropane() {
	switch {
	case r.test().Propane == diurnal.Cylinder:
		stay := "Stay near: the injection follows in about " + r.minutesToInjection() + " minutes."
		_, read := r.weigh(Prompt{Name: "weigh_before",
			Text:   "Weigh the propane cylinder, enter its mass, and connect it with its valve closed. " + stay,
			Fields: []script.Field{script.Number("before_g", "Mass before", "g", 1, heaviestCylinderG)}})
		if read {
			r.askOnce(Prompt{Name: "connect", Text: "Connect the cylinder, with its valve closed. " + stay})
		}
	case r.setup.Propane.AtPSIA > 0:
		r.askOrifice()
	}
}

func (r *analyst) askOrifice() {
	at := r.setup.Propane.AtPSIA
	r.askOnce(Prompt{Name: "orifice", Suggested: at,
		Text: "Open the propane supply, and enter the pressure and temperature upstream of the orifice.",
		Fields: []script.Field{
			script.Number("psia", "Absolute pressure", "psia", max(at/2, 26), 2*at),
			script.Number("temp_f", "Temperature", "°F", 40, 120),
		}})
}

func (r *analyst) minutesToInjection() string {
	return fmt.Sprint(math.Ceil(float64((r.calibrationTime() + r.gasesTime(2)) / diurnal.Minute)))
}

func (r *analyst) propanePPMC() diurnal.PPMC {
	hot := diurnal.Fahrenheit(r.record.Settings.Procedure.Value(diurnal.CheckSetPoint))
	return r.concentrationOf(r.test().PropaneG, diurnal.KPropane, hot)
}

// calibrateForBackground calibrates on the propane's range if the FID is too slow for a zero and span during the mixing.
func (r *analyst) calibrateForBackground() {
	r.timeResponse()
	var atLeast diurnal.PPMC
	if propaneMixing+r.calibrationTime()+readingScans+spareTime > r.mixingAllowed() {
		atLeast = r.fid.LastGood + r.propanePPMC()
	}
	r.calibrateFor(diurnal.Initial, atLeast)
}

// calibrateForRecovery zeroes and spans the FID if there is time. Otherwise it keeps the background's zero and span,
// and waits for the FID to catch up with the air.
func (r *analyst) calibrateForRecovery() {
	injected, inUse := r.record.Last(diurnal.EventInjected, "").At, r.calibrationInUse().Gas
	latest := injected + r.mixingAllowed() - readingScans
	if r.at+r.calibrationTime() <= latest || r.propanePPMC() > inUse.FullScale {
		r.calibrateFor(diurnal.RecoveryReading, 0)
		return
	}
	r.want.FIDRange = inUse.Range
	r.pause(min(latest, injected+wellMixed+r.flushTime()) - r.at)
}

func (r *analyst) makeDeferredChecks() {
	r.want.FIDRange = r.calibrationInUse().Gas.Range
	r.recheck(diurnal.Initial, diurnal.RecoveryReading, diurnal.Reread)
}

func (r *analyst) inject() {
	if r.test().Propane == diurnal.Cylinder {
		grams := float64(r.test().PropaneG)
		const format = "Let about %g g of propane into the enclosure, close the valve, and confirm at once. " +
			"If you already have, only confirm."
		r.askOnce(Prompt{Name: "inject", Suggested: grams, Text: fmt.Sprintf(format, grams)})
		return
	}
	if r.record.Last(diurnal.EventValveOpen, "") != nil {
		r.giveUp("the daemon restarted during the injection, so the mass of propane is not known; " +
			"the valve was not opened again")
	}
	rate, open := r.injectByValve(r.test().PropaneG)
	r.journal.Add(diurnal.Event{Kind: diurnal.EventInjected})
	r.journal.Add(diurnal.Event{Kind: diurnal.EventPropane, Value: rate * float64(open),
		Text: fmt.Sprintf("%.2f s at %.4f g/min", open, 60*rate)})
}

// injectByValve returns the flow in grams a second, and how long the valve was open. It journals the opening first, so
// that a restart knows that propane may have gone in.
func (r *analyst) injectByValve(grams diurnal.Grams) (rate float64, open diurnal.Seconds) {
	r.journal.Add(diurnal.Event{Kind: diurnal.EventValveOpen})
	r.awaitCommit()
	rate = r.orificeFlow()
	return rate, r.openValve(diurnal.Seconds(math.Round(float64(grams) / rate)))
}

// orificeFlow is in grams a second. Critical flow is proportional to the absolute pressure, divided by the square root
// of the absolute temperature.
func (r *analyst) orificeFlow() float64 {
	p := r.setup.Propane
	if now := r.answerTo("orifice"); now != nil && p.AtPSIA > 0 {
		cooler := p.AtF.Rankine() / diurnal.Fahrenheit(now["temp_f"]).Rankine()
		return p.GPerMin / 60 * now["psia"] / p.AtPSIA * math.Sqrt(cooler)
	}
	return p.GPerMin / 60
}

// openValve returns how long the valve was open, from one acknowledged write to the other.
func (r *analyst) openValve(length diurnal.Seconds) diurnal.Seconds {
	if !r.seen.Has(configs.PropaneValve) {
		r.giveUp("the cell file no longer has a propane valve")
	}
	valve := func() *signal.Output { return r.seen.Output(configs.PropaneValve) }
	isOpen := func() bool { return r.seen.Is(configs.PropaneValve, true) }
	isShut := func() bool { return r.seen.Is(configs.PropaneValve, false) }

	failures, asked := valve().Failures, r.at
	r.want.Propane = true
	opened := r.within(5, isOpen)
	from := valve().WrittenAt
	disturbed := opened && r.within(asked+length-r.at, func() bool { return isShut() || valve().WrittenAt != from })
	r.want.Propane = false
	closed := r.within(5, isShut) && valve().Written == 0
	if !opened || disturbed || !closed || valve().Failures != failures {
		r.giveUp("the propane valve did not follow its commands exactly, so the mass of propane is not known; " +
			"check the valve's relay and its link")
	}
	return seconds(valve().WrittenAt - from)
}

func (r *analyst) mixPropane() {
	r.until(func() bool { return r.at >= r.record.Last(diurnal.EventInjected, "").At+propaneMixing })
}

func weighAfter(before float64) Prompt {
	return Prompt{Name: "weigh_after", Text: fmt.Sprintf("Weigh the cylinder again, and enter its mass. It was %g g.", before),
		Fields: []script.Field{script.Number("after_g", "Mass after", "g", max(0, before-100), before-0.001)}}
}

func (r *analyst) weighPropane() {
	if r.test().Propane != diurnal.Cylinder {
		return
	}
	before := r.answerTo("weigh_before")["before_g"]
	after, _ := r.weigh(weighAfter(before))
	r.journal.Add(diurnal.Event{Kind: diurnal.EventPropane, Value: math.Round((before-after)*1e6) / 1e6,
		Text: fmt.Sprintf("%g g − %g g", before, after)})
}

// recoveryFailure says why the recovery failed, or is empty. It can run within a scan, as the record is only an hour long.
func (r *analyst) recoveryFailure() string {
	result := diurnal.Evaluate(r.record)
	if c := result.Check(diurnal.Recovery); c.Status == diurnal.Failed {
		return c.Detail
	}
	return ""
}

// rereadIfNeeded takes the one re-read that (F) allows. It does not take another after a restart.
func (r *analyst) rereadIfNeeded() {
	taken := r.record.Last(diurnal.EventReading, string(diurnal.Reread)) != nil
	if !taken && r.recoveryFailure() == "" {
		return
	}
	if !taken {
		r.read(diurnal.Reread, 0)
	}
	r.recheck(diurnal.Reread)
}

func (r *analyst) judgeRecovery() {
	if failure := r.recoveryFailure(); failure != "" {
		r.recoveryFailed = true
		r.makeDeferredChecks()
		r.giveUp("the recovery failed: %s", failure)
	}
}

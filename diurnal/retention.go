package diurnal

import (
	"fmt"
	"math"
	"slices"
)

// RecoveryAdvice is what to look at when the injected propane is not found in the enclosure.
const RecoveryAdvice = "check the propane mass and its line, the span gas value and the FID's basis " +
	"(carbon or propane), the enclosure volume and its latch, the mixing fan, and the door seal"

// propane is the figures of a retention check. A mass that is not known is NaN.
type propane struct {
	injected, recovered, retained Grams
	recoveryFailed                bool
	endsAtRecovery                bool // (F): it failed, and no cycle followed
}

func (p propane) recoveryErrorPct() float64 {
	return float64(100 * (p.recovered - p.injected) / p.injected)
}

// retentionErrorPct is a share of what was first recovered, not of what was injected (H).
func (p propane) retentionErrorPct() float64 {
	return float64(100 * (p.retained - p.recovered) / p.recovered)
}

// measureRetention is TP-902 5.2.3: a known mass of propane must be found, and still be there a day later.
func (e *evaluation) measureRetention() {
	background, mixed, last := e.analysis(Initial), e.analysis(RecoveryReading, Reread), e.analysis(Final)
	p, cycle := &e.propane, e.phase(PhaseRetention)
	p.injected, p.recovered = e.injected(), e.measure("recovered", background, background, mixed).Mass()
	e.InjectedG, e.RecoveredG, e.RecoveryErrorPct = known(p.injected), known(p.recovered), known(p.recoveryErrorPct())

	p.recoveryFailed = checkRecovery(&e.figures, limit{Rule: e.rules.Rule(Recovery)}).status == Failed
	if p.endsAtRecovery = p.recoveryFailed && len(cycle) == 0; p.endsAtRecovery {
		e.whole = e.spanOf(background, mixed)
		e.sealed = e.whole
		return
	}

	e.day = period{name: "the cycle", to: last, nominal: Day}
	if len(cycle) > 0 {
		e.day.from = &Analysis{At: cycle[0].phaseStart()}
	}
	e.whole, e.profiled = e.spanOf(background, last), e.spanOf(e.day.from, last)
	e.sealed, e.streamsOpen = e.whole, []Phase{PhaseRetention}

	q := e.measure("retained", background, background, last) // (G): against the same background
	p.retained = q.Mass()
	e.MassG, e.RetentionErrorPct, e.Uncertainty = known(p.retained), known(p.retentionErrorPct()), e.uncertainty(q)
	if last == nil {
		e.projectLeak(background, p.recovered)
	}
}

// injected is the propane's mass: as last corrected, or else as journaled.
func (f *figures) injected() Grams {
	if c := f.record.Last(EventCorrection, injectedField); c != nil {
		if g, err := parseNumber(injectedField, c.Entry); err == nil {
			return Grams(g)
		}
	}
	if ev := f.record.Last(EventPropane, ""); ev != nil {
		return Grams(ev.Value)
	}
	return Grams(math.NaN())
}

// recoveryReadings is the reading of the mixed propane, and each re-read.
func (f *figures) recoveryReadings() []Analysis {
	other := func(a Analysis) bool { return a.Name != RecoveryReading && a.Name != Reread }
	return slices.DeleteFunc(slices.Clone(f.analyses), other)
}

// checkSealingTemperature is step (D).
func checkSealingTemperature(f *figures, l limit) ruling {
	background := f.analysis(Initial)
	if background == nil {
		return notChecked(notReached)
	}
	off := float64(background.Temp) - f.rules.Value(CheckSetPoint)
	return l.bounds(off, "the enclosure was not at temperature when the background was read")
}

// checkPropaneMass is step (E), which gives two bands.
func checkPropaneMass(f *figures, l limit) ruling {
	g := f.propane.injected
	return judged(float64(g), propaneAllowed(f.rules, g), fmt.Sprintf("%.3f g was injected; expected %s", g, l.words))
}

// checkPropaneMixing is step (E). A re-read does not lengthen the mixing.
func checkPropaneMixing(f *figures, l limit) ruling {
	readings, injection := f.recoveryReadings(), f.record.Last(EventInjected, "")
	if len(readings) == 0 || injection == nil {
		return notChecked(notReached)
	}
	mixing := readings[0].At - injection.At
	return l.boundsTime(mixing, fmt.Sprintf("the propane mixed for %s before it was read", mixing))
}

// checkRereads is step (F).
func checkRereads(f *figures, l limit) ruling {
	n := len(f.recoveryReadings())
	if n == 0 {
		return notChecked(notReached)
	}
	return l.bounds(float64(n-1), fmt.Sprintf("the concentration was read %d times; find the cause and start again", n))
}

// checkRecovery is step (F).
func checkRecovery(f *figures, l limit) ruling {
	p := f.propane
	failure := fmt.Sprintf("%.3f g was recovered of %.3f g injected; %s", p.recovered, p.injected, RecoveryAdvice)
	return l.bounds(p.recoveryErrorPct(), failure)
}

// checkCycleStart is step (E). A check that ends at its recovery is timed to its last reading.
func checkCycleStart(f *figures, l limit) ruling {
	what, start := "the temperature cycle", f.day.from
	if f.propane.endsAtRecovery {
		what, start = "the last reading", f.analysis(RecoveryReading, Reread)
	}
	if start == nil {
		return notChecked(notReached)
	}
	background := f.analysis(Initial)
	if background == nil || background.SealedAt == nil {
		return notChecked(sealingUnknown)
	}
	took := start.At - *background.SealedAt
	failure := fmt.Sprintf("%s came %s after sealing; have the propane ready, and start again", what, took)
	return l.boundsTime(took, failure)
}

// checkRetentionLoss is step (H).
func checkRetentionLoss(f *figures, l limit) ruling {
	const advice = "for a loss, check the door seal, the dampers, the bag and the sample return, " +
		"and for a gain, the propane valve"
	p := f.propane
	failure := fmt.Sprintf("%.3f g of %.3f g was left; %s", p.retained, p.recovered, advice)
	return l.bounds(p.retentionErrorPct(), failure)
}

func propaneAllowed(p Procedure, g Grams) bool {
	in := func(low, high RuleID) bool {
		return finite(g) && !exceeds(p.Value(low), float64(g)) && !exceeds(float64(g), p.Value(high))
	}
	return in(PropaneMassMin, PropaneMass) || in(PropaneSmallMin, PropaneSmallMax)
}

func inPropaneBands(f *figures, id RuleID) limit {
	return limit{f.rules.Rule(id), propaneBands(f.rules)}
}

func propaneBands(p Procedure) string {
	return fmt.Sprintf("%g to %g g, or %g to %g g",
		p.Value(PropaneMassMin), p.Value(PropaneMass), p.Value(PropaneSmallMin), p.Value(PropaneSmallMax))
}

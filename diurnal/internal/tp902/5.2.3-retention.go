package tp902

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
)

// RecoveryAdvice is what to look at when the injected propane is not found in the enclosure.
const RecoveryAdvice = "check the propane mass and its line, the span gas value and the FID's basis " +
	"(carbon or propane), the enclosure volume and its latch, the mixing fan, and the door seal"

// recoveryReadings is the reading of the mixed propane, and each re-read.
func (t *test) recoveryReadings() []input.Analysis {
	other := func(a input.Analysis) bool { return a.Name != input.RecoveryReading && a.Name != input.Reread }
	return slices.DeleteFunc(slices.Clone(t.Analyses), other)
}

// checkSealingTemperature is step (D).
func checkSealingTemperature(t *test, l limit) ruling {
	background := t.Analysis(input.Initial)
	if background == nil {
		return notChecked(notReached)
	}
	off := float64(background.Temp) - t.Rules.Value(rule.CheckSetPoint)
	return l.bounds(off, "the enclosure was not at temperature when the background was read")
}

// checkPropaneMass is step (E), which gives two bands.
func checkPropaneMass(t *test, l limit) ruling {
	g := t.Propane.Injected
	return judged(float64(g), t.Rules.AllowsPropane(g), fmt.Sprintf("%.3f g was injected; expected %s", g, l.words))
}

// checkPropaneMixing is step (E). A re-read does not lengthen the mixing.
func checkPropaneMixing(t *test, l limit) ruling {
	readings, injection := t.recoveryReadings(), t.Last(input.EventInjected, "")
	if len(readings) == 0 || injection == nil {
		return notChecked(notReached)
	}
	mixing := readings[0].At - injection.At
	return l.boundsTime(mixing, fmt.Sprintf("the propane mixed for %s before it was read", mixing))
}

// checkRereads is step (F).
func checkRereads(t *test, l limit) ruling {
	n := len(t.recoveryReadings())
	if n == 0 {
		return notChecked(notReached)
	}
	return l.bounds(float64(n-1), fmt.Sprintf("the concentration was read %d times; find the cause and start again", n))
}

// checkRecovery is step (F).
func checkRecovery(t *test, l limit) ruling {
	p := t.Propane
	failure := fmt.Sprintf("%.3f g was recovered of %.3f g injected; %s", p.Recovered, p.Injected, RecoveryAdvice)
	return l.bounds(p.RecoveryErrorPct(), failure)
}

// checkCycleStart is step (E). A check that ends at its recovery is timed to its final reading.
func checkCycleStart(t *test, l limit) ruling {
	what, start := "the temperature cycle", t.Day.From
	if t.Propane.EndsAtRecovery {
		what, start = "the last reading", t.Analysis(input.RecoveryReading, input.Reread)
	}
	if start == nil {
		return notChecked(notReached)
	}
	background := t.Analysis(input.Initial)
	if background == nil || background.SealedAt == nil {
		return notChecked(sealingUnknown)
	}
	took := start.At - *background.SealedAt
	failure := fmt.Sprintf("%s came %s after sealing; have the propane ready, and start again", what, took)
	return l.boundsTime(took, failure)
}

// checkRetentionLoss is step (H).
func checkRetentionLoss(t *test, l limit) ruling {
	const advice = "for a loss, check the door seal, the dampers, the bag and the sample return, " +
		"and for a gain, the propane valve"
	p := t.Propane
	failure := fmt.Sprintf("%.3f g of %.3f g was left; %s", p.Retained, p.Recovered, advice)
	return l.bounds(p.RetentionErrorPct(), failure)
}

func inPropaneBands(t *test, id rule.ID) limit {
	return limit{t.Rules(id), t.Rules.PropaneBands()}
}

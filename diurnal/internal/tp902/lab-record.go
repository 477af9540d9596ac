package tp902

import (
	"fmt"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/unit"
)

func checkIntact(t *test, _ limit) ruling {
	if t.Damage != "" {
		return failed(t.Damage)
	}
	return passed()
}

func checkClock(t *test, _ limit) ruling {
	if t.ClockProblem != nil {
		return notChecked(*t.ClockProblem)
	}
	return passed()
}

// checkComplete fails a test that was cut short. A failed recovery is a result, however the run then ends.
func checkComplete(t *test, _ limit) ruling {
	cutShort := t.State != input.Running && t.State != input.Finished
	if cutShort && !t.Propane.RecoveryFailed {
		return failed(fmt.Sprintf("the test is %s: it ends %s", t.State, t.When(t.Latest)))
	}
	return passed()
}

// checkCellChecks never fails a test: the cell may have been repaired, and only its next check can show that.
func checkCellChecks(t *test, _ limit) ruling {
	if t.FailedCalibration != "" {
		return beyondChecking("the cell's last " + t.FailedCalibration + " check failed, and none has passed since, " +
			"so nothing shows that it measures rightly; mend it, pass that check, and test again")
	}
	return passed()
}

// leastLoss is the resolution that TP-902 5.1 asks of a mass, in grams.
const leastLoss = 0.01

// leastMass is how far below zero a mass may lie, beyond its uncertainty.
func leastMass(t *test, _ rule.ID) limit {
	allowance := leastLoss
	if t.Kind == input.Background {
		allowance = t.Rules.Value(rule.BackgroundMass) // clean walls may take a little up
	}
	return worded(rule.Rule{Value: -allowance, Unit: "g", Clause: "Lab"}, "at least ")
}

// checkMassSign fails the first mass that lies below the limit by more than the instruments' uncertainty.
func checkMassSign(t *test, l limit) ruling {
	const failure = "the enclosure lost hydrocarbon (%s); look for a leak, a purge or a fault in the FID's sample line"
	for _, q := range t.Equations {
		if q.Mass() < unit.Grams(l.Value)-mass.Expand(mass.InstrumentTerms(t.Run, q)).ExpandedG {
			return ruling{status: Failed, value: unit.Known(float64(q.Mass())), detail: fmt.Sprintf(failure, q.Name)}
		}
	}
	return passed()
}

// checkAlcoholEntered keeps one entry from setting the ethanol factor aside for readings that have none.
func checkAlcoholEntered(t *test, _ limit) ruling {
	if len(t.LacksAlcohol) > 0 {
		const why = "no alcohol was entered for %v, so the mass is not whole; enter each, even if it is 0"
		return notChecked(fmt.Sprintf(why, t.LacksAlcohol))
	}
	return passed()
}

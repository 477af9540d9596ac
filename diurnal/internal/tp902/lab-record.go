package tp902

import (
	"fmt"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/unit"
)

func checkIntact(t *test, _ limit) ruling {
	if t.Record.Damage != "" {
		return failed(t.Record.Damage)
	}
	return passed()
}

func checkClock(t *test, _ limit) ruling {
	if e := t.Record.ClockInDoubt(); e != nil {
		return notChecked(e.Text)
	}
	return passed()
}

// checkComplete fails a test that was cut short. A failed recovery is a result, however the run then ends.
func checkComplete(t *test, _ limit) ruling {
	cutShort := t.State != record.Running && t.State != record.Finished
	if cutShort && !t.Propane.RecoveryFailed {
		return failed(fmt.Sprintf("the test is %s: it ends %s", t.State, t.When(t.Record.Latest())))
	}
	return passed()
}

// checkCellChecks never fails a test: the cell may have been repaired, and only its next check can show that.
func checkCellChecks(t *test, _ limit) ruling {
	for _, due := range t.Settings.Standing {
		if due.LastFailed || due.State == record.CheckFailed {
			return beyondChecking("the cell's last " + string(due.Check) + " check failed, and none has passed since, " +
				"so nothing shows that it measures rightly; mend it, pass that check, and test again")
		}
	}
	return passed()
}

// leastLoss is the resolution that TP-902 5.1 asks of a mass, in grams.
const leastLoss = 0.01

// leastMass is how far below zero a mass may lie, beyond its uncertainty.
func leastMass(t *test, _ procedure.RuleID) limit {
	allowance := leastLoss
	if t.Kind == procedure.Background {
		allowance = t.Rules.Value(procedure.BackgroundMass) // clean walls may take a little up
	}
	return worded(procedure.Rule{Value: -allowance, Unit: "g", Clause: "Lab"}, "at least ")
}

// checkMassSign fails the first mass that lies below the limit by more than the instruments' uncertainty.
func checkMassSign(t *test, l limit) ruling {
	const failure = "the enclosure lost hydrocarbon (%s); look for a leak, a purge or a fault in the FID's sample line"
	for _, q := range t.Equations {
		if q.Mass() < unit.Grams(l.Value)-mass.Expand(mass.InstrumentTerms(t.Run, q)).ExpandedG {
			return ruling{status: procedure.Failed, value: unit.Known(float64(q.Mass())), detail: fmt.Sprintf(failure, q.Name)}
		}
	}
	return passed()
}

// checkAlcoholEntered keeps one entry from setting the ethanol factor aside for readings that have none.
func checkAlcoholEntered(t *test, _ limit) ruling {
	if lacking := procedure.LacksAlcohol(t.Settings.Test, t.Analysis(procedure.Reread) != nil); len(lacking) > 0 {
		const why = "no alcohol was entered for %v, so the mass is not whole; enter each, even if it is 0"
		return notChecked(fmt.Sprintf(why, lacking))
	}
	return passed()
}

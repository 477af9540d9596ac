package diurnal

import "fmt"

// MassSign is the check that appears when a test measures less than nothing.
const MassSign RuleID = "mass_not_negative"

// leastLoss is the resolution that TP-902 5.1 asks of a mass, in grams.
const leastLoss = 0.01

// leastMass is how far below zero a mass may lie, beyond its uncertainty.
func leastMass(f *figures, _ RuleID) limit {
	allowance := leastLoss
	if f.kind == Background {
		allowance = f.rules.Value(BackgroundMass) // clean walls may take a little up
	}
	return worded(Rule{-allowance, "g", "Lab"}, "at least ")
}

// checkMassSign fails the first mass that lies below the limit by more than the instruments' uncertainty.
func checkMassSign(f *figures, l limit) ruling {
	const failure = "the enclosure lost hydrocarbon (%s); look for a leak, a purge or a fault in the FID's sample line"
	for _, q := range f.equations {
		if q.Mass() < Grams(l.Value)-expand(f.instrumentTerms(q)).ExpandedG {
			return ruling{status: Failed, value: known(float64(q.Mass())), detail: fmt.Sprintf(failure, q.Name)}
		}
	}
	return passed()
}

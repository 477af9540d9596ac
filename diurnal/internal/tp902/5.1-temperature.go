package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

const wallTemperature = "the wall temperature"

// checkTemperatureMax is TP-902 5.1: the enclosure temperature against the profile, at each instant.
func checkTemperatureMax(t *test, l limit) ruling {
	return t.everyRow(l, wallTemperature, t.Profiled, input.OffTarget.Of)
}

// checkTemperatureMean averages the size of the deviations, so that those of opposite sign do not cancel.
func checkTemperatureMean(t *test, l limit) ruling {
	const failure = "the walls were too far from the profile on average; " +
		"look at the heating, the cooling and the controller's offset"
	size := func(row *input.Row) input.Value { return input.Value(math.Abs(float64(input.OffTarget.Of(row)))) }
	return t.soFar(l.bounds(t.Mean(t.Profiled, size), failure), t.Profiled)
}

// checkWallAgreement guards the mean of two: one wrong sensor could hold it on the profile while the air is not.
func checkWallAgreement(t *test, l limit) ruling {
	one, two := input.Wall1.Of, input.Wall2.Of
	difference := func(row *input.Row) input.Value { return one(row) - two(row) }
	return t.everyRow(l, "the difference between the two walls", t.Sealed, difference)
}

// checkWallSensors never fails a test: one sensor alone leaves the mean of two unknown, not wrong.
func checkWallSensors(t *test, l limit) ruling {
	if len(t.Whole) == 0 {
		return notChecked(notReached)
	}
	const alone = "the second wall sensor was missing for %s from %s, so the mean of two cannot be checked there"
	one, two := input.Wall1.Of, input.Wall2.Of
	gap := t.LongestGap(t.Sealed, func(row *input.Row) bool { return one(row).Good() == two(row).Good() })
	tooLong := unit.Exceeds(float64(gap.Length()), max(l.Value, float64(t.Interval)))
	found := judged(float64(gap.Length()), !tooLong, fmt.Sprintf(alone, gap.Length(), t.When(gap.From)))
	if tooLong {
		found.status = NotChecked
	}
	return found
}

package diurnal

import (
	"fmt"
	"math"
)

const wallTemperature = "the wall temperature"

// deviation is the side-wall temperature minus the procedure's. It never trusts a recorded target.
func (f *figures) deviation(row *Sample) Value {
	return f.walls(row) - Value(f.settings.Target(row.Phase, row.Elapsed))
}

// checkTemperatureMax is TP-902 5.1: the side walls against the profile, at each instant.
func checkTemperatureMax(f *figures, l limit) ruling {
	return f.everyRow(l, wallTemperature, f.profiled, f.deviation)
}

// checkTemperatureMean averages the size of the deviations, so that those of opposite sign do not cancel.
func checkTemperatureMean(f *figures, l limit) ruling {
	const failure = "the walls were too far from the profile on average; " +
		"look at the heating, the cooling and the controller's offset"
	size := func(row *Sample) Value { return Value(math.Abs(float64(f.deviation(row)))) }
	return f.soFar(l.bounds(f.mean(f.profiled, size), failure), f.profiled)
}

// checkWallAgreement guards the mean of two: one wrong sensor could hold it on the profile while the air is not.
func checkWallAgreement(f *figures, l limit) ruling {
	one, two := f.settings.Column(Wall1), f.settings.Column(Wall2)
	difference := func(row *Sample) Value { return one(row) - two(row) }
	return f.everyRow(l, "the difference between the two walls", f.sealed, difference)
}

// checkWallSensors never fails a test: one sensor alone leaves the mean of two unknown, not wrong.
func checkWallSensors(f *figures, l limit) ruling {
	if len(f.whole) == 0 {
		return notChecked(notReached)
	}
	const alone = "the second wall sensor was missing for %s from %s, so the mean of two cannot be checked there"
	one, two := f.settings.Column(Wall1), f.settings.Column(Wall2)
	gap := f.longestGap(f.sealed, func(row *Sample) bool { return one(row).Good() == two(row).Good() })
	tooLong := exceeds(float64(gap.length()), max(l.Value, float64(f.interval)))
	found := judged(float64(gap.length()), !tooLong, fmt.Sprintf(alone, gap.length(), f.when(gap.From)))
	if tooLong {
		found.status = NotChecked
	}
	return found
}

func checkPressure(f *figures, l limit) ruling {
	inRows := f.everyRow(l, "the differential pressure", f.sealed, f.dp)
	return f.orInterlock(inRows, Pressure, f.sealed)
}

func checkConcentration(f *figures, l limit) ruling {
	inRows := f.everyRow(l, "the concentration", f.whole, f.hc)
	return f.orInterlock(inRows, Concentration, []span{{0, f.record.Latest()}})
}

// orInterlock fails a rule that the rows do not show broken, if a scan saw it broken between two of them.
func (f *figures) orInterlock(inRows ruling, id RuleID, spans []span) ruling {
	if inRows.status == Failed {
		return inRows
	}
	for _, ev := range f.record.Events {
		if ev.Kind == EventInterlock && ev.Name == string(id) && covers(spans, ev.At) {
			detail := fmt.Sprintf("the interlock acted %s: %s", f.when(ev.At), ev.Text)
			return ruling{status: Failed, value: known(math.Abs(ev.Value)), detail: detail}
		}
	}
	return inRows
}

func checkSurface(f *figures, l limit) ruling {
	surface := f.settings.Column(Surface)
	coldest, at := math.Inf(1), Seconds(0)
	for row := range f.rows(f.whole) {
		if v := float64(surface(row)); v < coldest {
			coldest, at = v, row.At
		}
	}
	if len(f.whole) > 0 && !finite(coldest) {
		return notChecked("the record has no heat-exchanger surface temperature")
	}
	failure := fmt.Sprintf("the heat exchanger fell to %.1f °F %s", coldest, f.when(at))
	return judged(coldest, !exceeds(l.Value, coldest), failure)
}

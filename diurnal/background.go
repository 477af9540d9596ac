package diurnal

import "fmt"

// measureBackground is TP-902 5.2.1: what the empty enclosure gives off in four hours at 105 °F.
func (e *evaluation) measureBackground() {
	first, last := e.analysis(Initial), e.analysis(Final)
	e.whole = e.spanOf(first, last)
	e.sealed, e.profiled = e.whole, e.whole
	e.setLimit(new(Grams(e.rules.Value(BackgroundMass))))

	q := e.measure("background", first, first, last)
	e.background = q.Mass()
	if last == nil {
		e.measureBackgroundInPart(first)
		return
	}
	if e.weighed = finite(e.background); e.weighed {
		e.MassG, e.ReportedG, e.Uncertainty = known(e.background), known(e.background), e.uncertainty(q)
		e.compareUncertainty(e.background, e.Uncertainty.ExpandedG)
	}
}

func (e *evaluation) measureBackgroundInPart(first *Analysis) {
	q := e.measure("background, in part", first, first, e.latest(PhaseBackground, first))
	e.projectSteady(q, e.rules.Seconds(BackgroundTime))
	if e.state != Running && finite(q.Mass()) {
		e.MassG, e.Partial = known(q.Mass()), true
	}
}

func checkBackgroundLength(f *figures, l limit) ruling {
	nominal := f.rules.Seconds(BackgroundTime)
	return f.lasts(l, period{"the background period", f.analysis(Initial), f.analysis(Final), nominal})
}

func checkBackgroundMixing(f *figures, l limit) ruling {
	first := f.analysis(Initial)
	if first == nil || first.SealedAt == nil {
		return notChecked(sealingUnknown)
	}
	mixed := first.At - *first.SealedAt
	return l.boundsTime(mixed, fmt.Sprintf("the enclosure was sealed for %s before the first reading", mixed))
}

func checkBackgroundMass(f *figures, l limit) ruling {
	const failure = "the enclosure gives off too much; " +
		"bake it out with the purge on, and look for spilled fuel or new sealant"
	return judged(float64(f.background), f.background <= Grams(l.Value), failure)
}

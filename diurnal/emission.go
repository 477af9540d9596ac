package diurnal

import (
	"fmt"
	"strings"
)

// measureEmission is TP-902 section 6: hot soak, soak and diurnal, or the part that was asked for.
func (e *evaluation) measureEmission() {
	test := e.settings.Test
	e.spanEmission()
	e.systemChecks = e.judgeSystemChecks()
	e.SystemChecks, e.WallDifferenceF = e.systemChecks, e.wallDifference()
	e.Proved = e.systemCheck(BeforeTest).passed()
	e.Preparation = test.Preparation.checks(e.rules, test.edition().Preparation)

	switch first := e.analysis(Initial); test.Kind {
	case HotSoak:
		e.setLimit(nil)
		e.report(e.measureHotSoak(), noEquation())
	case DiurnalOnly:
		e.setLimit(e.emissionLimit())
		e.report(e.measureDays(first), noEquation())
	default:
		e.setLimit(e.emissionLimit())
		worst := e.measureDays(first)
		e.report(worst, e.measureHotSoak())
	}
}

func (f *figures) spanEmission() {
	hotFirst, hotLast := f.analysis(HotSoakInitial), f.analysis(HotSoakFinal)
	first, last := f.analysis(Initial), f.analysis(DayReading(f.settings.Test.Days))
	f.profiled = f.spanOf(first, last)
	f.sealed = append(f.spanOf(hotFirst, hotLast), f.profiled...)
	f.streamsOpen = []Phase{PhaseHotSoak, PhaseDiurnal}
	if f.whole = f.sealed; f.kind == Diurnal && hotFirst != nil {
		f.whole = f.spanOf(hotFirst, last)
	} else if f.kind == Diurnal {
		f.whole = nil
	}
}

// setLimit comes before the masses, whose findings are weighed against it.
func (e *evaluation) setLimit(limit *Grams) {
	e.LimitG, e.limit = limit, limit
	e.shared = e.evidence(limit)
}

// emissionLimit is what the reported mass is held against. It is nil, and a note says why, when there is none.
func (e *evaluation) emissionLimit() *Grams {
	test := e.settings.Test
	known, noStandard := test.edition().Standard(test.Equipment)
	if noStandard == nil && test.onOwnProfile() {
		e.Standard = &known
	}
	if test.LimitG != nil || test.LimitPerGal != "" {
		e.note("The limit was entered by the operator.")
		entered, _ := test.Limit()
		return entered
	}
	if test.Equipment.ModelYear == 0 {
		e.note("No verdict: neither a model year nor a limit was entered.")
		return nil
	}
	standard, err := test.Limit()
	if err == nil && standard == nil {
		err = noStandard
	}
	if err != nil {
		e.note(fmt.Sprintf("No verdict: %v.", err))
		return nil
	}
	if !test.onOwnProfile() {
		e.note("No verdict: the standard applies to " + test.owner() + " profile, and no limit was entered for this one.")
		return nil
	}
	return standard
}

func (t Test) owner() string {
	if t.edition().Name == original.Name {
		return "TP-902's"
	}
	return "the procedure's"
}

// factor is what the FID's mass is multiplied by for the ethanol that it under-reads.
func (f *figures) factor() float64 {
	test := f.settings.Test
	if test.Alcohol.measured() {
		return 1
	}
	if test.EthanolFactor != 0 {
		return test.EthanolFactor
	}
	if test.Fuel == E10 {
		return f.rules.Value(EthanolFactor)
	}
	return 1
}

// report turns the worst day into the figure that is held against the limit.
func (e *evaluation) report(worst, hot Equation) {
	e.EthanolFactor = e.factor()
	e.explainEntries()
	if e.weighed = e.state != Running && finite(worst.Mass()); !e.weighed {
		e.Partial = false // a running test shows its grams in the outlook alone
		return
	}
	e.MassG, e.Uncertainty = known(worst.Mass()), e.uncertainty(worst)
	total, spread := worst.withAlcohol(), e.Uncertainty.ExpandedG
	if e.kind == Diurnal && e.settings.Test.hotSoakCounts() {
		e.note("The reported mass includes the hot soak.")
		total += hot.withAlcohol()
		if e.HotSoakUncertainty != nil {
			spread += e.HotSoakUncertainty.ExpandedG // the same instruments: their errors add, and do not average out
		}
	}
	e.ReportedG = known(total * Grams(e.EthanolFactor))
	e.restate()
	if e.ReportedG != nil {
		e.compareUncertainty(*e.ReportedG, spread*Grams(e.EthanolFactor))
	}
}

// explainEntries notes each entry, or lack of one, that bears on the reported mass.
func (e *evaluation) explainEntries() {
	test := e.settings.Test
	if !test.onOwnProfile() && test.Kind != HotSoak {
		e.note(fmt.Sprintf("The profile is %s, not %s.", test.Profile.Name, test.owner()))
	}
	for _, departure := range test.departures() {
		e.note(strings.ToUpper(departure.Problem[:1]) + departure.Problem[1:] + ".")
	}
	if len(test.Repeats) > 0 {
		const words = "This run repeats the diurnal of %s, which was lost. The equipment stayed in the enclosure."
		e.note(fmt.Sprintf(words, strings.Join(test.Repeats, ", and then of ")))
	}
	if test.Equipment.VolumeFt3 == nil {
		e.note("No equipment volume was entered, so none is subtracted.")
	}
	if journaled(&e.figures) && e.settings.Enclosure.SampleDrawLPM == nil {
		e.note("The cell file does not state fid.sample_draw_lpm, so all of the FID's sample is taken to be returned.")
	}
	if test.Alcohol.measured() {
		e.note("Alcohol was measured: the FID's response to it is subtracted, " +
			"its carbon is added to the reported mass as hydrocarbon (Lab), and no ethanol factor applies.")
	} else if test.Fuel == "" && test.EthanolFactor == 0 {
		e.note("No fuel or ethanol factor was entered, so no factor is applied.")
	}
}

package diurnal

import (
	"fmt"
	"math"
)

// measureHotSoak is TP-902 6.2. A test of the hot soak alone is measured as far as it came.
func (e *evaluation) measureHotSoak() Equation {
	first, last := e.analysis(HotSoakInitial), e.analysis(HotSoakFinal)
	if last == nil && e.kind == HotSoak {
		last, e.Partial = e.latest(PhaseHotSoak, first), first != nil
	}
	q := e.measure("hot soak", first, first, last)
	e.HotSoakG, e.HotSoakUncertainty = known(q.Mass()), e.uncertainty(q)
	return q
}

// hotSoakSpans parts the hot soak into its first minutes, which have a wider tolerance, and the rest.
func (f *figures) hotSoakSpans() (early, settled []span) {
	for _, sp := range f.spanOf(f.analysis(HotSoakInitial), f.analysis(HotSoakFinal)) {
		settledAt := sp.from + f.rules.Seconds(HotSoakSettling)
		early, settled = []span{{sp.from, min(settledAt, sp.to)}}, []span{{settledAt + instant, sp.to}}
	}
	return early, settled
}

func checkHotSoakLength(f *figures, l limit) ruling {
	nominal := f.rules.Seconds(HotSoakTime)
	return f.lasts(l, period{"the hot soak", f.analysis(HotSoakInitial), f.analysis(HotSoakFinal), nominal})
}

func checkHotSoakSealing(f *figures, l limit) ruling {
	first, stop := f.analysis(HotSoakInitial), f.record.Last(EventEngineStop, "")
	if first == nil {
		return f.soonAfter(l, stop, f.record.Last(EventSealed, ""), "the sealing of the enclosure, after the engine stopped,")
	}
	if stop == nil || first.SealedAt == nil {
		return notChecked("the record does not say when the engine stopped and the enclosure was sealed")
	}
	took := *first.SealedAt - stop.At
	return l.boundsTime(took, fmt.Sprintf("the enclosure was sealed %s after the engine stopped", took))
}

func checkHotSoakEarly(f *figures, l limit) ruling {
	early, _ := f.hotSoakSpans()
	return f.everyRow(l, wallTemperature, early, f.deviation)
}

func checkHotSoakMax(f *figures, l limit) ruling {
	_, settled := f.hotSoakSpans()
	return f.everyRow(l, wallTemperature, settled, f.deviation)
}

func checkHotSoakMean(f *figures, l limit) ruling {
	_, settled := f.hotSoakSpans()
	const failure = "the mean wall temperature was too far from the set point"
	return f.soFar(l.bounds(f.mean(settled, f.deviation), failure), settled)
}

// soonAfter awaits what must follow an event within a limit. Either event is nil until it has happened.
func (f *figures) soonAfter(l limit, event, follows *Event, what string) ruling {
	if event == nil || follows != nil {
		return notChecked(notReached)
	}
	return f.awaited(l, event.At, what)
}

// checkHotSoakDone is all that a diurnal needs of a hot soak that does not count: that there was one, straight after
// the engine's run, of about an hour at about its temperature.
func checkHotSoakDone(f *figures, l limit) ruling {
	const words = "there was no hot soak as TP-902 6.2 has it: "
	stop, first, last := f.record.Last(EventEngineStop, ""), f.analysis(HotSoakInitial), f.analysis(HotSoakFinal)
	if first == nil || stop == nil {
		found := f.soonAfter(l, stop, nil, words+"its first reading, after the engine stopped,")
		return onlyFailure(found)
	}
	hour := f.spanOf(first, last)
	off, most := f.mean(hour, f.deviation), f.rules.Rule(HotSoakEarly)
	for _, found := range []ruling{
		l.boundsTime(first.At-stop.At, fmt.Sprintf(words+"it began %s after the engine stopped", first.At-stop.At)),
		f.lasts(l, period{"the hot soak", first, last, f.rules.Seconds(HotSoakTime)}),
	} {
		if found.status == Failed {
			return found
		}
	}
	if exceeds(math.Abs(off), most.Value) {
		return f.soFar(failed(fmt.Sprintf(words+"the walls were %+.0f °F from its temperature, on average", off)), hour)
	}
	return passed()
}

func onlyFailure(found ruling) ruling {
	if found.status == Failed {
		return found
	}
	return passed()
}

// checkEngineRun is the fifteen minutes of TP-902 6.2, from one of the operator's answers to the other.
func checkEngineRun(f *figures, l limit) ruling {
	start, stop := f.record.Last(EventAnswer, "engine_start"), f.record.Last(EventEngineStop, "")
	nominal := f.rules.Seconds(EngineRun)
	if start != nil && stop == nil && f.state == Running {
		return f.awaited(limit{Rule: f.rules.Rule(EngineRunLong)}, start.At+nominal, "the engine's stop")
	}
	if start == nil || stop == nil {
		return notChecked("the record does not say when the engine was started and stopped")
	}
	ran := stop.At - start.At
	within := ran >= nominal-f.rules.Seconds(EngineRunShort) && ran <= nominal+f.rules.Seconds(EngineRunLong)
	const failure = "the engine ran for %s, not %s; confirm at the moment that it starts, and at the moment that it stops"
	return judged(float64(ran/l.timeUnit()), within, fmt.Sprintf(failure, ran, nominal))
}

func engineRunBand(f *figures, id RuleID) limit {
	rule := f.rules.Rule(id)
	short, long := f.rules.Value(EngineRunShort), f.rules.Value(EngineRunLong)
	return limit{rule, fmt.Sprintf("%g to %g", rule.Value-short, rule.Value+long)}
}

// checkHotSoakReading guards the start of the hour, in which a hot engine gives off the most.
func checkHotSoakReading(f *figures, l limit) ruling {
	first := f.analysis(HotSoakInitial)
	if first == nil && f.state == Running {
		return f.soonAfter(l, f.record.Last(EventSealed, ""), nil, "the hot soak's first reading")
	}
	if first == nil || first.SealedAt == nil {
		return notChecked(sealingUnknown + " for the hot soak")
	}
	wait := first.At - *first.SealedAt
	const failure = "the hot soak's first reading came %s after sealing, so the vapor of that time is not in its " +
		"mass; look at the FID's flame, range and link"
	return l.boundsTime(wait, fmt.Sprintf(failure, wait))
}

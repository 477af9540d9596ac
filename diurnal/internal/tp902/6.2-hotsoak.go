package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// hotSoakSpans parts the hot soak into its first minutes, which have a wider tolerance, and the rest.
func (t *test) hotSoakSpans() (early, settled []series.Span) {
	for _, sp := range t.SpanOf(t.Analysis(input.HotSoakInitial), t.Analysis(input.HotSoakFinal)) {
		settledAt := sp.From + t.Rules.Seconds(rule.HotSoakSettling)
		early, settled = []series.Span{{From: sp.From, To: min(settledAt, sp.To)}}, []series.Span{{From: settledAt + series.Instant, To: sp.To}}
	}
	return early, settled
}

func checkHotSoakLength(t *test, l limit) ruling {
	nominal := t.Rules.Seconds(rule.HotSoakTime)
	return t.lasts(l, "the hot soak", t.Analysis(input.HotSoakInitial), t.Analysis(input.HotSoakFinal), nominal)
}

func checkHotSoakSealing(t *test, l limit) ruling {
	first, stop := t.Analysis(input.HotSoakInitial), t.Last(input.EventEngineStop, "")
	if first == nil {
		return t.soonAfter(l, stop, t.Last(input.EventSealed, ""), "the sealing of the enclosure, after the engine stopped,")
	}
	if stop == nil || first.SealedAt == nil {
		return notChecked("the record does not say when the engine stopped and the enclosure was sealed")
	}
	took := *first.SealedAt - stop.At
	return l.boundsTime(took, fmt.Sprintf("the enclosure was sealed %s after the engine stopped", took))
}

func checkHotSoakEarly(t *test, l limit) ruling {
	early, _ := t.hotSoakSpans()
	return t.everyRow(l, wallTemperature, early, input.OffTarget.Of)
}

func checkHotSoakMax(t *test, l limit) ruling {
	_, settled := t.hotSoakSpans()
	return t.everyRow(l, wallTemperature, settled, input.OffTarget.Of)
}

func checkHotSoakMean(t *test, l limit) ruling {
	_, settled := t.hotSoakSpans()
	const failure = "the mean wall temperature was too far from the set point"
	return t.soFar(l.bounds(t.Mean(settled, input.OffTarget.Of), failure), settled)
}

// soonAfter awaits what must follow an event within a limit. Either event is nil until it has happened.
func (t *test) soonAfter(l limit, event, follows *input.Event, what string) ruling {
	if event == nil || follows != nil {
		return notChecked(notReached)
	}
	return t.awaited(l, event.At, what)
}

// checkHotSoakDone is all that a diurnal needs of a hot soak that does not count: that there was one, straight after
// the engine's run, of about an hour at about its temperature.
func checkHotSoakDone(t *test, l limit) ruling {
	const lead = "there was no hot soak as TP-902 6.2 has it: "
	stop, first, last := t.Last(input.EventEngineStop, ""), t.Analysis(input.HotSoakInitial), t.Analysis(input.HotSoakFinal)
	if first == nil || stop == nil {
		found := t.soonAfter(l, stop, nil, lead+"its first reading, after the engine stopped,")
		return onlyFailure(found)
	}
	hour := t.SpanOf(first, last)
	off, most := t.Mean(hour, input.OffTarget.Of), t.Rules(rule.HotSoakEarly)
	for _, found := range []ruling{
		l.boundsTime(first.At-stop.At, fmt.Sprintf(lead+"it began %s after the engine stopped", first.At-stop.At)),
		t.lasts(l, "the hot soak", first, last, t.Rules.Seconds(rule.HotSoakTime)),
	} {
		if found.status == Failed {
			return found
		}
	}
	if unit.Exceeds(math.Abs(off), most.Value) {
		return t.soFar(failed(fmt.Sprintf(lead+"the walls were %+.0f °F from its temperature, on average", off)), hour)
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
func checkEngineRun(t *test, l limit) ruling {
	start, stop := t.Last(input.EventAnswer, "engine_start"), t.Last(input.EventEngineStop, "")
	nominal := t.Rules.Seconds(rule.EngineRun)
	if start != nil && stop == nil && t.State == input.Running {
		return t.awaited(limit{Rule: t.Rules(rule.EngineRunLong)}, start.At+nominal, "the engine's stop")
	}
	if start == nil || stop == nil {
		return notChecked("the record does not say when the engine was started and stopped")
	}
	ran := stop.At - start.At
	within := ran >= nominal-t.Rules.Seconds(rule.EngineRunShort) && ran <= nominal+t.Rules.Seconds(rule.EngineRunLong)
	const failure = "the engine ran for %s, not %s; confirm at the moment that it starts, and at the moment that it stops"
	return judged(float64(ran/l.TimeUnit()), within, fmt.Sprintf(failure, ran, nominal))
}

func engineRunBand(t *test, id rule.ID) limit {
	run := t.Rules(id)
	short, long := t.Rules.Value(rule.EngineRunShort), t.Rules.Value(rule.EngineRunLong)
	return limit{run, fmt.Sprintf("%g to %g", run.Value-short, run.Value+long)}
}

// checkHotSoakReading guards the start of the hour, in which a hot engine gives off the most.
func checkHotSoakReading(t *test, l limit) ruling {
	first := t.Analysis(input.HotSoakInitial)
	if first == nil && t.State == input.Running {
		return t.soonAfter(l, t.Last(input.EventSealed, ""), nil, "the hot soak's first reading")
	}
	if first == nil || first.SealedAt == nil {
		return notChecked(sealingUnknown + " for the hot soak")
	}
	wait := first.At - *first.SealedAt
	const failure = "the hot soak's first reading came %s after sealing, so the vapor of that time is not in its " +
		"mass; look at the FID's flame, range and link"
	return l.boundsTime(wait, fmt.Sprintf(failure, wait))
}

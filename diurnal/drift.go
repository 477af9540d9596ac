package diurnal

import (
	"cmp"
	"fmt"
	"math"

	"sheddaq/diurnal/internal/finding"
)

// This file follows the FID's zero and span through a run.

// move is what one zero and span found: the zero in ppmC, and the span as a share, since the one before on its range.
type move struct {
	at         Seconds
	gas        *GasCheck
	zero, span float64
	// first is the run's first on that range, which found the FID as the last test left it.
	first bool
}

func (r *Record) moves() (all []move) {
	before := map[int]*GasCheck{}
	for i := range r.Events {
		e := &r.Events[i]
		if e.Kind != EventCalibration || e.Gas == nil {
			continue
		}
		g, last := e.Gas, before[e.Gas.Range]
		m := move{e.At, g, float64(g.Zero), g.response() - 1, last == nil}
		if g.InSoftware && last != nil { // it is never adjusted, so each check finds all that it has drifted
			m.zero, m.span = float64(g.Zero-last.Zero), g.response()/last.response()-1
		}
		all, before[g.Range] = append(all, m), g
	}
	return all
}

// response is what the FID made of its span gas, against the label. One that adjusts itself was zeroed first.
func (g GasCheck) response() float64 {
	if !(g.SpanGas > 0) {
		return 1
	}
	if g.InSoftware {
		return float64((g.Span - g.Zero) / g.SpanGas)
	}
	return float64(g.Span / g.SpanGas)
}

// explainedFall is what the zeros and spans between two times took off a reading. Two ranges may differ by a day's drift.
func (f *figures) explainedFall(from, to, ppmC float64) (fall float64) {
	fullScale := 0.0
	for _, m := range f.moves {
		if at := float64(m.at); at >= from && at <= to {
			fall += max(0, m.zero+m.span*ppmC)
		}
		if full := float64(m.gas.FullScale); full > ppmC*1.1 && (fullScale == 0 || full < fullScale) {
			fullScale = full
		}
	}
	ranges := seriesOf(f.between(Seconds(from), Seconds(to)), f.settings.Column(OnRange))
	if ranges.Spread() > 0 {
		fall += f.rules.Value(ordinaryDrift) / 100 * fullScale
	}
	return fall
}

func (f *figures) adjustments(m *measured) finding.Adjustments {
	a := finding.Adjustments{CleanAir: f.cleanAirMoved(m)}
	used := cmp.Or(m.to.Before, m.from.Before)
	if used == nil {
		return a
	}
	for _, mv := range f.moves {
		switch {
		case mv.gas.Range != used.Range || mv.at > m.To:
		case mv.first:
			a.First, a.Since = (1+mv.span)*(1+f.settings.Before.SpanPct/100)-1, float64(m.To-mv.at)
		case mv.at > m.From:
			a.Zero += mv.zero
			fallthrough
		default:
			a.Span = (1+a.Span)*(1+mv.span) - 1
		}
	}
	after := f.systemCheck(AfterTest)
	a.FullScale, a.SpanProven = float64(used.FullScale), after.passed() && f.isLast(m) && after.Range == used.Range
	return a
}

// corrected is a reading by 40 CFR 1065.672 (d), from the zero and span on either side of it. It is NaN without both.
func (a *Analysis) corrected() PPMC {
	if a.Before == nil || a.After == nil || !(a.After.SpanGas > 0) {
		return PPMC(math.NaN())
	}
	zeros, spans := a.After.Zero, a.After.SpanGas+a.After.Span // it was set to the label before the reading
	if a.Before.ZeroAfter != nil {
		zeros += *a.Before.ZeroAfter
	}
	return a.After.SpanGas * (2*a.HC - zeros) / (spans - zeros)
}

// drift is the grams by which a mass changes when it is corrected for drift. A reading that cannot be is left as it is.
func (f *figures) drift(m *measured) float64 {
	q := m.Equation
	q.Initial.HC += PPMC(orElse(float64(m.from.corrected()-m.from.HC), 0))
	q.Final.HC += PPMC(orElse(float64(m.to.corrected()-m.to.HC), 0))
	grams := float64(q.Mass() - m.Mass())
	for _, mv := range f.moves { // the outlet's rows lie between two zeros and spans, and carry half of what the second found
		if mv.gas == m.to.Before && !mv.first {
			grams -= (mv.zero*m.washed*m.perPPMC() + mv.span*float64(m.OutG)) / 2
		}
	}
	return grams
}

// checkDrift is 40 CFR 1065.550 (b): the corrected mass must be within a share of the mass or of the standard, whichever
// is greater. Failing that, one that is below the standard by twice the difference may stand.
func checkDrift(f *figures, l limit) ruling {
	standard, worst := 0.0, notChecked(notReached)
	if f.limit != nil {
		standard = float64(*f.limit) / f.factor()
	}
	for i := range f.masses {
		m := &f.masses[i]
		if !m.whole() {
			continue
		}
		mass, drift := float64(m.Mass()), f.drift(m)
		pct := 100 * drift / max(math.Abs(mass), standard, f.rules.Value(DoubtLeast)*100/l.Value)
		const failure = "corrected for the FID's drift, the mass (%s) would be %.3f g, not %.3f g; check the FID's stability, " +
			"its zero air and its span gas"
		clearlyPasses := !m.isHotSoak() && !f.settings.Test.hotSoakCounts() && mass+drift < standard-2*math.Abs(drift)
		found := judged(pct, !exceeds(math.Abs(pct), l.Value) || clearlyPasses, fmt.Sprintf(failure, m.Name, mass+drift, mass))
		found.open = f.state == Running && m.to.After == nil
		if worst.value == nil || (worst.status == Passed && (found.status == Failed || math.Abs(pct) > math.Abs(*worst.value))) {
			worst = found
		}
	}
	return worst
}

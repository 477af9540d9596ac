package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Uncertainty is the expanded uncertainty of a mass.
type Uncertainty struct {
	ExpandedG unit.Grams
	K         float64
	Shares    []Share
}

// Share is one source's part of the variance.
type Share struct {
	Source string
	Pct    float64
}

// Term is one source's limit of error, in grams.
type Term struct {
	Source string
	Grams  float64
}

const coverageFactor = 2

// InstrumentTerms are the instruments' limits of error. An instrument's error is the same at both readings, so it acts
// on their difference. Only the FID's repeatability acts on each reading separately.
func InstrumentTerms(run *series.Run, q Equation) []Term {
	a := run.Accuracy
	mass, inside := float64(q.Mass()), float64(q.content(q.Final)-q.content(q.Initial))
	repeatability := math.Hypot(repeatability(run, q, q.From, q.Initial), repeatability(run, q, q.To, q.Final))
	terms := []Term{
		{"fid", math.Hypot(mass*a.FIDPct/100, repeatability)},
		{"span_gas", mass * a.SpanGasPct / 100},
		{"volume", inside * a.VolumePct / 100},
		{"temperature", inside * a.TemperatureF / q.Initial.Temp.Rankine()},
		{"pressure", inside * a.PressureInHg / float64(q.Initial.Pressure)},
	}
	if q.OutG != 0 || q.InG != 0 {
		terms = append(terms, Term{"flow", math.Hypot(float64(q.OutG), float64(q.InG)) * a.FlowPct / 100})
	}
	return terms
}

// Expand follows the GUM. Each limit of error is a rectangular distribution, with a standard deviation of 1/√3 of it,
// and the sources are independent.
func Expand(terms []Term) *Uncertainty {
	var squares float64
	for _, t := range terms {
		squares += t.Grams * t.Grams
	}
	u := &Uncertainty{ExpandedG: unit.Grams(coverageFactor * math.Sqrt(squares/3)), K: coverageFactor}
	for _, t := range terms {
		if squares > 0 {
			u.Shares = append(u.Shares, Share{t.Source, 100 * t.Grams * t.Grams / squares})
		}
	}
	return u
}

// CellTerms are the limits of error that the enclosure adds. They take the worst leak and the worst recovery error that
// the system checks found, in percent.
func CellTerms(run *series.Run, m *Mass, leak, recovery float64) []Term {
	a := run.Accuracy
	leak = max(leak, a.LeakPctPerDay)
	// perAirChange is the grams that would leave if the air were changed once a day.
	perAirChange := m.Held.Area(m.Held[0].Value) / float64(unit.Day) * m.PerPPMC
	terms := []Term{
		{"leak_allowed", leak / 100 * pressureOnLeaks(run, m) * perAirChange},
		{"background", a.BackgroundG * backgroundChecks(run, m)},
		{string(rule.FIDDrift), m.DriftG},
	}
	if !run.SampleDrawStated {
		const usualFt3PerDay = 2 * 24 * 60 / 28.317 // 2 L/min
		terms = append(terms, Term{"sample_draw_unstated", usualFt3PerDay / float64(m.VolumeFt3) * perAirChange})
	}
	if recovery > a.FIDPct+a.SpanGasPct { // their own errors are counted already
		terms = append(terms, Term{string(rule.SystemRecovery), recovery / 100 * float64(m.Mass())})
	}
	if m.IsHotSoak() && m.First.SealedAt != nil {
		rate := m.Held.Between(float64(m.From), float64(m.From+6*unit.Minute)).Slope()
		terms = append(terms, Term{string(rule.HotSoakReading), rate * float64(m.From-*m.First.SealedAt) * m.PerPPMC})
	}
	return terms
}

// pressureOnLeaks is how many times faster than stated a leak has flowed, on average. A leak flows in proportion to the
// pressure, which rises when a bag sticks or meets its stop.
func pressureOnLeaks(run *series.Run, m *Mass) float64 {
	const gaugeError = 0.2 // inH2O: its offset and its steps
	rows, stated, extra := run.Between(m.From, m.To), run.Rules.Value(rule.LeakPressure), 0.0
	for i := range rows {
		if beyond := math.Abs(float64(input.DP.Of(&rows[i]))) - gaugeError; beyond > 0 {
			extra += beyond / stated / float64(len(rows))
		}
	}
	return 1 + extra
}

// backgroundChecks is what the enclosure gives off during a mass, in multiples of what it gives off in a background
// check. Like any permeation, that is taken to halve with each 18 °F.
func backgroundChecks(run *series.Run, m *Mass) float64 {
	const step = 10 * unit.Minute
	hot, phase, sum := run.Rules.Value(rule.CheckSetPoint), sealedIn(run, m.AtSealing), 0.0
	for t := unit.Seconds(0); t < m.To-m.From; t += step {
		length := min(step, m.To-m.From-t)
		sum += math.Exp2((run.Target(phase, t+length/2)-hot)/18) * float64(length)
	}
	return sum / float64(run.Rules.Seconds(rule.BackgroundTime))
}

// repeatability is the grams that the FID's repeatability stands for, on the range used at a moment.
func repeatability(run *series.Run, q Equation, at unit.Seconds, r input.Reading) float64 {
	for _, a := range run.Analyses {
		if a.At == at && a.Before != nil {
			r.HC = a.Before.FullScale // an unknown range is at least the reading itself
		}
	}
	return float64(q.content(r)) * run.Accuracy.FIDRangePct / 100
}

package diurnal

import (
	"fmt"
	"math"
	"slices"
)

// Accuracy is the stated limits of error of a cell's instruments, each as ± half the width.
type Accuracy struct {
	FIDPct       float64 `json:"fid_pct" yaml:"fid_pct"`             // of the reading
	FIDRangePct  float64 `json:"fid_range_pct" yaml:"fid_range_pct"` // repeatability, of the range
	SpanGasPct   float64 `json:"span_gas_pct" yaml:"span_gas_pct"`
	VolumePct    float64 `json:"volume_pct" yaml:"volume_pct"`
	TemperatureF float64 `json:"temperature_f" yaml:"temperature_f"`
	PressureInHg float64 `json:"pressure_inhg" yaml:"pressure_inhg"`
	FlowPct      float64 `json:"flow_pct" yaml:"flow_pct"`
	// These are the most that the enclosure is taken to leak, and to give off in a background check. A run starts
	// with what the cell's last such check found, if that is more.
	LeakPctPerDay float64 `json:"leak_pct_per_day,omitempty" yaml:"leak_pct_per_day"`
	BackgroundG   float64 `json:"background_g,omitempty" yaml:"background_g"`
}

// TypicalAccuracy is assumed until a cell states its own. The volume's is that of TP-902 5.1; the rest are Lab figures.
func TypicalAccuracy() Accuracy {
	return Accuracy{
		FIDPct: 1, FIDRangePct: 0.05, SpanGasPct: 1,
		VolumePct: 0.5, TemperatureF: 2, PressureInHg: 0.03, FlowPct: 2,
		LeakPctPerDay: 1.5, BackgroundG: 0.002,
	}
}

// Uncertainty is the expanded uncertainty of a mass.
type Uncertainty struct {
	ExpandedG Grams   `json:"expanded_g"`
	K         float64 `json:"k"`
	Shares    []Share `json:"shares"`
}

// Share is one source's part of the variance.
type Share struct {
	Source string  `json:"source"`
	Pct    float64 `json:"pct"`
}

const coverageFactor = 2

// uncertainty follows the GUM: each limit of error is a rectangular distribution, with a standard deviation
// of 1/√3 of it, and the sources are independent. An instrument's error is the same at both readings, so it
// acts on their difference; only the FID's repeatability acts on each reading by itself. Each finding that is not
// ruled out counts as one more such limit, however small.
func (f *figures) uncertainty(q Equation) *Uncertainty {
	if !finite(q.Mass()) {
		return nil
	}
	return expand(append(f.instrumentTerms(q), f.evidenceTerms(q)...))
}

// instrumentTerms are limits of error, in grams.
func (f *figures) instrumentTerms(q Equation) []Share {
	a := f.settings.Accuracy
	mass, inside := float64(q.Mass()), float64(q.content(q.Final)-q.content(q.Initial))
	repeatability := math.Hypot(f.repeatability(q, q.From, q.Initial), f.repeatability(q, q.To, q.Final))
	terms := []Share{
		{"fid", math.Hypot(mass*a.FIDPct/100, repeatability)},
		{"span_gas", mass * a.SpanGasPct / 100},
		{"volume", inside * a.VolumePct / 100},
		{"temperature", inside * a.TemperatureF / q.Initial.Temp.Rankine()},
		{"pressure", inside * a.PressureInHg / float64(q.Initial.Pressure)},
	}
	if q.OutG != 0 || q.InG != 0 {
		terms = append(terms, Share{"flow", math.Hypot(float64(q.OutG), float64(q.InG)) * a.FlowPct / 100})
	}
	return terms
}

// expand turns limits of error in grams into an uncertainty, and into their shares of it.
func expand(terms []Share) *Uncertainty {
	var squares float64
	for _, t := range terms {
		squares += t.Pct * t.Pct
	}
	u := &Uncertainty{ExpandedG: Grams(coverageFactor * math.Sqrt(squares/3)), K: coverageFactor}
	for _, t := range terms {
		if squares > 0 {
			u.Shares = append(u.Shares, Share{t.Source, 100 * t.Pct * t.Pct / squares})
		}
	}
	return u
}

// evidenceTerms are the limits of error, in grams, that the enclosure and the record add to those of the instruments.
func (f *figures) evidenceTerms(q Equation) (terms []Share) {
	i := slices.IndexFunc(f.masses, func(m measured) bool { return m.Name == q.Name })
	if i < 0 {
		return nil
	}
	m := &f.masses[i]
	if journaled(f) && onEquipment(f) && len(m.held) > 0 {
		terms = f.cellTerms(m)
	}
	for _, s := range m.signs {
		if s.Grams > 0 && !s.RuledOut {
			terms = append(terms, Share{string(s.ID), s.Grams})
		}
	}
	return terms
}

func (f *figures) cellTerms(m *measured) []Share {
	a := f.settings.Accuracy
	leak, recovery := a.LeakPctPerDay, 0.0
	for _, c := range f.systemChecks {
		if c.LeakPctPerDay != nil {
			leak = max(leak, *c.LeakPctPerDay)
		}
		if c.RecoveryErrorPct != nil {
			recovery = max(recovery, math.Abs(*c.RecoveryErrorPct))
		}
	}
	terms := []Share{
		{"leak_allowed", leak / 100 * m.held.Area(m.held[0].Value) / float64(Day) * m.perPPMC()},
		{"background", a.BackgroundG * f.backgroundChecks(m)},
		{string(FIDDrift), f.drift(m)},
	}
	if recovery > a.FIDPct+a.SpanGasPct { // their own errors are counted already
		terms = append(terms, Share{string(SystemRecovery), recovery / 100 * float64(m.Mass())})
	}
	if m.isHotSoak() && m.from.SealedAt != nil {
		rate := m.held.Between(float64(m.From), float64(m.From+6*Minute)).Slope()
		terms = append(terms, Share{string(HotSoakReading), rate * float64(m.From-*m.from.SealedAt) * m.perPPMC()})
	}
	return terms
}

// backgroundChecks is how many times what the walls give off in a background check they would during a mass. Like
// any permeation, it is taken to halve with each 18 °F.
func (f *figures) backgroundChecks(m *measured) float64 {
	const step = 10 * Minute
	hot, phase, sum := f.rules.Value(CheckSetPoint), f.sealedIn(m.sealed), 0.0
	for t := Seconds(0); t < m.To-m.From; t += step {
		length := min(step, m.To-m.From-t)
		sum += math.Exp2((float64(f.settings.Target(phase, t+length/2))-hot)/18) * float64(length)
	}
	return sum / float64(f.rules.Seconds(BackgroundTime))
}

// repeatability is the grams that the FID's repeatability stands for, on the range used at a moment.
func (f *figures) repeatability(q Equation, at Seconds, r Reading) float64 {
	for _, a := range f.analyses {
		if a.At == at && a.Before != nil {
			r.HC = a.Before.FullScale // an unknown range is at least the reading itself
		}
	}
	return float64(q.content(r)) * f.settings.Accuracy.FIDRangePct / 100
}

func (e *evaluation) compareUncertainty(reported, spread Grams) {
	e.ReportedUncertaintyG = known(spread)
	if e.LimitG != nil && !e.Partial && math.Abs(float64(reported-*e.LimitG)) <= float64(spread) {
		e.LimitInUncertainty = true
		const text = "The limit lies within the uncertainty of ± %.3f g. That does not change the verdict."
		e.note(fmt.Sprintf(text, spread))
	}
}

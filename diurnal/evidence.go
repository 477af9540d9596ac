package diurnal

import (
	"math"

	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/series"
)

// This file gives the findings what they look at.

// measured is one mass, with the readings that it rests on and the signs that it may be wrong.
type measured struct {
	Equation
	sealed, from, to *Analysis
	// held is the ppmC that the enclosure would hold at its first pressure and temperature, had no stream flowed.
	held series.Series
	// washed is the times that the outlet and the sample draw have carried its air away.
	washed float64
	signs  []finding.Sign
}

// whole is false while a row stands in for the last reading.
func (m *measured) whole() bool { return m.to.Name != "" }

func (m *measured) isHotSoak() bool { return m.from.Name == HotSoakInitial }

// seriesOf has the good values of some rows. A log's are thinned to one in 30 s.
func seriesOf(rows []Sample, column Column) series.Series {
	s := make(series.Series, 0, len(rows))
	for i := range rows {
		tooSoon := i > 0 && i < len(rows)-1 && len(s) > 0 && rows[i].At-rows[i-1].At < 15 && rows[i+1].At-rows[i].At < 15 &&
			float64(rows[i].At)-s.Last().At < 30
		if v := column(&rows[i]); v.Good() && !tooSoon {
			s = append(s, series.Point{At: float64(rows[i].At), Value: float64(v)})
		}
	}
	return s
}

func (f *figures) newMeasured(q Equation, sealed, from, to *Analysis) measured {
	m, rows := measured{Equation: q, sealed: sealed, from: from, to: to}, f.between(q.From, q.To)
	if f.settings.Enclosure.Kind != Fixed || !f.settings.Has(OutletFlow) || f.kind == Background {
		m.held = seriesOf(rows, f.hc)
		return m
	}
	outlet, inlet, inletHC := f.settings.Column(OutletFlow), f.settings.Column(InletFlow), f.inletHC()
	perVolume, draw := float64(perStandardFt3(q.K))/q.perPPMC(), f.settings.Enclosure.drawSCFM()
	carried, lastAt := 0.0, q.From
	m.held = seriesOf(rows, func(row *Sample) Value {
		r, whole := NewReading(f.hc(row), f.baro(row), f.dp(row), f.walls(row))
		out := float64(outlet(row)) + draw
		net := out*float64(r.HC) - orElse(float64(inlet(row)*inletHC(row)), 0)
		if !whole || math.IsNaN(net) {
			return Missing(NoReply)
		}
		volumes := perVolume * float64((row.At-lastAt)/Minute)
		carried, m.washed, lastAt = carried+net*volumes, m.washed+out*volumes, row.At
		return Value(float64(q.content(r))/q.perPPMC() + carried)
	})
	return m
}

func orElse(v, otherwise float64) float64 {
	if math.IsNaN(v) {
		return otherwise
	}
	return v
}

// evidence is what all of the test's masses share. The limit is in reported grams.
func (f *figures) evidence(limit *Grams) *finding.Test {
	value, seconds := f.rules.Value, func(id RuleID) float64 { return float64(f.rules.Seconds(id)) }
	all := func(column Column) series.Series { return seriesOf(f.record.Samples, column) }
	t := &finding.Test{
		Thresholds: finding.Thresholds{ClearOfNoise: value(clearOfNoise), SuddenFallPct: value(SuddenFall),
			RetentionPct: value(RetentionLoss), LeastEmissionG: value(leastEmission), OrdinaryDriftPct: value(ordinaryDrift),
			FirstSpanPct: value(FirstSpan), FlatTime: max(seconds(flatTime), seconds(StuckSensor)), FlatBarometer: seconds(flatBarometer),
			WallShiftF: value(wallShift), SurfaceAgreementF: value(SurfaceAgreement), HuntingSwings: value(Hunting),
			HuntingSwingF: value(HuntingSwing), LeastStepPPMC: value(leastStep)},
		FromLog: f.settings.Imported, Fixed: f.settings.Enclosure.Kind == Fixed,
		Checked: f.systemCheck(BeforeTest).passed(), Proven: f.systemCheck(AfterTest).passed(),
		FID: all(f.hc), Walls: all(f.walls), OffProfile: all(f.deviation), Surface: all(f.settings.Column(Surface)),
		Pressure: all(f.dp), Barometer: all(f.baro), Wall1: all(f.settings.Column(Wall1)), Wall2: all(f.settings.Column(Wall2)),
		BarometerError: f.settings.Accuracy.PressureInHg, When: func(at float64) string { return f.when(Seconds(at)) },
	}
	if limit != nil {
		t.LimitG = float64(*limit) / f.factor()
	}
	if before, now := f.settings.Before.WallDifferenceF, f.wallDifference(); before != nil && now != nil {
		t.WallShift = *now - *before
	}
	return t
}

// wallDifference is the first wall less the second, in the soak. It is nil for a test that has none.
func (f *figures) wallDifference() *float64 {
	soak := f.phase(PhaseSoak)
	if len(soak) == 0 {
		return nil
	}
	one, two := f.settings.Column(Wall1), f.settings.Column(Wall2)
	difference := func(row *Sample) Value { return one(row) - two(row) }
	return known(float64(Measured(f.mean([]span{{soak[0].At, soak[len(soak)-1].At}}, difference))))
}

func (f *figures) signsIn(m *measured, test *finding.Test) []finding.Sign {
	mass := finding.Mass{Test: test, From: float64(m.From), To: float64(m.To), SealedAt: float64(m.sealed.At),
		Diurnal: withDiurnal(f) && !m.isHotSoak(), Whole: m.whole(), Grams: float64(m.Mass()), PerPPMC: m.perPPMC(),
		Held: m.held, Washed: m.washed, AfterFinal: math.NaN(), Explained: f.explainedFall, Adjusted: f.adjustments(m), Air: f.airWindows(m)}
	if after := f.systemCheck(AfterTest); after != nil && after.LeftPPMC != nil && f.isLast(m) {
		mass.AfterFinal = float64(*after.LeftPPMC)
	}
	return finding.In(mass)
}

// isLast reports whether a mass ends with the test's last reading.
func (f *figures) isLast(m *measured) bool {
	return m.whole() && m.to.At == f.analyses[len(f.analyses)-1].At
}

// airWindows are long enough for the noise on the walls and the barometer to be small beside the streams.
func (f *figures) airWindows(m *measured) (all []finding.AirWindow) {
	const length = 30 * Minute
	if f.settings.Enclosure.Kind != Fixed || !onEquipment(f) {
		return nil
	}
	outlet, inlet := f.settings.Column(OutletFlow), f.settings.Column(InletFlow)
	one := func(*Sample) Value { return 1 }
	standardFt3 := func(row *Sample) float64 {
		r, _ := NewReading(1, f.baro(row), f.dp(row), f.walls(row)) // what is missing makes it NaN
		return float64(m.content(r) / perStandardFt3(m.K))
	}
	for from := m.From; from < m.To; from += length {
		rows := f.between(from, min(m.To, from+length))
		if len(rows) < 2 {
			continue
		}
		first, last := &rows[0], &rows[len(rows)-1]
		out, in := float64(integrate(rows, outlet, one)), float64(integrate(rows, inlet, one))
		drawn := f.settings.Enclosure.drawSCFM() * float64((last.At-first.At)/Minute)
		w := finding.AirWindow{From: float64(first.At), To: float64(last.At),
			Missing:    in - out - drawn - (standardFt3(last) - standardFt3(first)),
			MeterError: f.settings.Accuracy.FlowPct / 100 * (math.Abs(in) + math.Abs(out)) / 2,
			GramsEach:  f.mean([]span{{first.At, last.At}}, f.hc) * float64(perStandardFt3(m.K))}
		if finite(w.Missing + w.GramsEach) {
			all = append(all, w)
		}
	}
	return all
}

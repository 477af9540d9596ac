package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// AirWindow is a stretch of a fixed volume's air balance, in standard cubic feet.
type AirWindow struct {
	From, To float64
	// Missing is what went in, minus what came out and the change in PV/T. MeterError is what the meters may explain.
	Missing, MeterError float64
	// GramsEach is the vapor in one standard cubic foot.
	GramsEach float64
}

// AirWindows are long enough for the noise of the temperature and the barometer to be small beside the streams.
func AirWindows(run *series.Run, m *Mass) (all []AirWindow) {
	const length = 30 * unit.Minute
	if !run.Fixed || !run.Kind.TestsEquipment() {
		return nil
	}
	outlet, inlet := input.OutletFlow.Of, input.InletFlow.Of
	one := func(*input.Row) input.Value { return 1 }
	standardFt3 := func(row *input.Row) float64 {
		r, _ := row.Reading() // what is missing makes it NaN
		r.HC = 1
		return float64(m.content(r) / perStandardFt3(m.K))
	}
	for from := m.From; from < m.To; from += length {
		rows := run.Between(from, min(m.To, from+length))
		if len(rows) < 2 {
			continue
		}
		first, last := &rows[0], &rows[len(rows)-1]
		out, in := float64(integrate(rows, outlet, one)), float64(integrate(rows, inlet, one))
		drawn := drawSCFM(run) * float64((last.At-first.At)/unit.Minute)
		w := AirWindow{From: float64(first.At), To: float64(last.At),
			Missing:    in - out - drawn - (standardFt3(last) - standardFt3(first)),
			MeterError: run.Accuracy.FlowPct / 100 * (math.Abs(in) + math.Abs(out)) / 2,
			GramsEach:  run.Mean([]series.Span{{From: first.At, To: last.At}}, input.HC.Of) * float64(perStandardFt3(m.K))}
		if unit.Finite(w.Missing + w.GramsEach) {
			all = append(all, w)
		}
	}
	return all
}

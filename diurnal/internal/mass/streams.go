package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Flows are recorded at the CFR's standard conditions.
const (
	standardPressure unit.InHg       = 29.92
	standardTemp     unit.Fahrenheit = 68
)

// streams integrates flow × concentration in a fixed-volume enclosure's outlet and inlet (TP-902 5.1).
func streams(run *series.Run, k float64, from, to *input.Analysis) (out, in unit.Grams) {
	if !run.Has[input.OutletFlow] && !run.Has[input.InletFlow] {
		return 0, 0 // another logger's file; the stream_holes check keeps it from a verdict
	}
	start := from.At
	switch run.Kind {
	case input.Background:
		return 0, 0 // 5.2.1: the streams are closed
	case input.Retention:
		rows := run.Phase(input.PhaseRetention)
		if len(rows) == 0 || to.At <= rows[0].At {
			return 0, 0 // 5.2.3 (C) to (E): closed until the cycle starts
		}
		start = rows[0].At
	}
	rows := run.Between(start, to.At)
	outlet, inlet := input.OutletFlow.Of, input.InletFlow.Of
	perUnit := perStandardFt3(k)
	if run.Has[input.InletFlow] { // the stream_holes check keeps a log without it from a verdict
		in = perUnit * integrate(rows, inlet, input.InletHC.Of)
	}
	return perUnit * integrate(rows, outlet, input.HC.Of), in
}

// perStandardFt3 is the grams in a standard cubic foot at 1 ppmC.
func perStandardFt3(k float64) unit.Grams {
	return unit.Grams(k * 1e-4 * float64(standardPressure) / standardTemp.Rankine())
}

const litersPerFt3 = 28.316846592

func drawSCFM(run *series.Run) float64 { return run.SampleDrawLPM / litersPerFt3 }

// sampleDraw is what the FID's sample adds to Mout, if it is not returned. The equation assumes that a variable volume
// keeps the air that it was sealed with, so the air drawn since the sealing is subtracted at each reading.
func sampleDraw(run *series.Run, q Equation, sealedAt unit.Seconds) unit.Grams {
	scfm := drawSCFM(run)
	if scfm == 0 {
		return 0
	}
	ft3PPMC := integrate(run.Between(q.From, q.To), func(*input.Row) input.Value { return input.Value(scfm) }, input.HC.Of)
	if !run.Fixed {
		gone := func(at unit.Seconds, hc unit.PPMC) unit.Grams {
			return unit.Grams(scfm * float64((at-sealedAt)/unit.Minute) * float64(hc))
		}
		ft3PPMC -= gone(q.To, q.Final.HC) - gone(q.From, q.Initial.HC)
	}
	return perStandardFt3(q.K) * ft3PPMC
}

// integrate sums flow × concentration by trapezoids, in ft³·ppmC. It bridges a row that lacks either;
// the stream_holes check judges how long a bridge may be.
func integrate(rows []input.Row, flow, concentration input.Column) unit.Grams {
	var sum, last input.Value
	lastAt, seen := unit.Seconds(0), false
	for i := range rows {
		rate := flow(&rows[i]) * concentration(&rows[i])
		if !rate.Good() {
			continue
		}
		if !seen {
			last, lastAt, seen = rate, rows[0].At, true
		}
		sum += (last + rate) / 2 * input.Value((rows[i].At-lastAt)/unit.Minute)
		last, lastAt = rate, rows[i].At
	}
	if !seen {
		return unit.Grams(math.NaN())
	}
	return unit.Grams(sum + last*input.Value((rows[len(rows)-1].At-lastAt)/unit.Minute))
}

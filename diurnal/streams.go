package diurnal

import (
	"fmt"
	"math"
)

// Flows are recorded at the CFR's standard conditions.
const (
	standardPressure InHg       = 29.92
	standardTemp     Fahrenheit = 68
)

// longestCalibration bounds the time that the FID may spend on zero and span gas while the streams flow.
const longestCalibration = 10 * Minute

// streams integrates flow × concentration in a fixed-volume enclosure's outlet and inlet (TP-902 5.1).
func (f *figures) streams(k float64, from, to *Analysis) (out, in Grams) {
	if !f.settings.Has(OutletFlow) && !f.settings.Has(InletFlow) {
		return 0, 0 // another logger's file; checkStreamHoles keeps it from a verdict
	}
	start := from.At
	switch f.settings.Test.Kind {
	case Background:
		return 0, 0 // 5.2.1: the streams are closed
	case Retention:
		rows := f.phase(PhaseRetention)
		if len(rows) == 0 || to.At <= rows[0].At {
			return 0, 0 // 5.2.3 (C) to (E): closed until the cycle starts
		}
		start = rows[0].At
	}
	rows := f.between(start, to.At)
	outlet, inlet := f.settings.Column(OutletFlow), f.settings.Column(InletFlow)
	perUnit := perStandardFt3(k)
	if f.settings.Has(InletFlow) { // checkStreamHoles keeps a log without it from a verdict
		in = perUnit * integrate(rows, inlet, f.inletHC())
	}
	return perUnit * integrate(rows, outlet, f.hc), in
}

// perStandardFt3 is the grams in a standard cubic foot at 1 ppmC.
func perStandardFt3(k float64) Grams {
	return Grams(k * 1e-4 * float64(standardPressure) / standardTemp.Rankine())
}

const litersPerFt3 = 28.316846592

func (e Enclosure) drawSCFM() float64 {
	if e.SampleDrawLPM == nil {
		return 0
	}
	return *e.SampleDrawLPM / litersPerFt3
}

// drawn is what the sample that is not returned adds to Mout. The equation has a variable volume keep the air that
// it was sealed with, so there the air that has gone since then is taken off at each reading.
func (f *figures) drawn(q Equation, sealedAt Seconds) Grams {
	scfm := f.settings.Enclosure.drawSCFM()
	if scfm == 0 {
		return 0
	}
	ft3PPMC := integrate(f.between(q.From, q.To), func(*Sample) Value { return Value(scfm) }, f.hc)
	if f.settings.Enclosure.Kind != Fixed {
		gone := func(at Seconds, hc PPMC) Grams { return Grams(scfm * float64((at-sealedAt)/Minute) * float64(hc)) }
		ft3PPMC -= gone(q.To, q.Final.HC) - gone(q.From, q.Initial.HC)
	}
	return perStandardFt3(q.K) * ft3PPMC
}

func (f *figures) inletHC() Column {
	if c := f.settings.Enclosure.InletPPMC; c != nil && !f.settings.Has(InletHC) {
		return func(*Sample) Value { return Value(*c) }
	}
	return f.settings.Column(InletHC)
}

// integrate sums flow × concentration by trapezoids, in ft³·ppmC. It bridges a row that lacks either;
// checkStreamHoles rules on how long a bridge may be.
func integrate(rows []Sample, flow, concentration Column) Grams {
	var sum, last Value
	lastAt, seen := Seconds(0), false
	for i := range rows {
		rate := flow(&rows[i]) * concentration(&rows[i])
		if !rate.Good() {
			continue
		}
		if !seen {
			last, lastAt, seen = rate, rows[0].At, true
		}
		sum += (last + rate) / 2 * Value((rows[i].At-lastAt)/Minute)
		last, lastAt = rate, rows[i].At
	}
	if !seen {
		return Grams(math.NaN())
	}
	return Grams(sum + last*Value((rows[len(rows)-1].At-lastAt)/Minute))
}

// checkStreamHoles requires the FID and both flows throughout the phases in which the streams are open.
func checkStreamHoles(f *figures, l limit) ruling {
	s := f.settings
	inletKnown := s.Has(InletHC) || s.Enclosure.InletPPMC != nil
	if !s.Has(OutletFlow) || !s.Has(InletFlow) || !inletKnown {
		return notChecked("a fixed-volume enclosure needs the outlet flow, the inlet flow and the inlet " +
			"concentration; without them the mass is not whole")
	}
	var longest Hole
	reached := false
	for _, phase := range f.streamsOpen {
		if rows := f.phase(phase); len(rows) > 0 {
			longest, reached = longer(longest, f.longestBridge(rows)), true
		}
	}
	if !reached {
		return notChecked(notReached)
	}
	const failure = "the FID or a flow was missing for %s from %s, so the streams cannot be integrated"
	return l.bounds(float64(longest.length()), fmt.Sprintf(failure, longest.length(), f.when(longest.From)))
}

// longestBridge is the longest stretch between rows that hold all that the integral needs.
func (f *figures) longestBridge(rows []Sample) (longest Hole) {
	outlet, inlet, inletHC := f.settings.Column(OutletFlow), f.settings.Column(InletFlow), f.inletHC()
	measuredAt := rows[0].At
	usable := func(row *Sample) bool {
		hc := f.hc(row)
		if hc.Good() {
			measuredAt = row.At
		}
		calibrating := hc.Quality() == Calibrating && f.stillCalibrating(measuredAt, row.At, longestCalibration)
		return (hc.Good() || calibrating) && outlet(row).Good() && inlet(row).Good() && inletHC(row).Good()
	}
	eachGap(rows, rows[0].At, rows[len(rows)-1].At, usable, func(h Hole) { longest = longer(longest, h) })
	return longest
}

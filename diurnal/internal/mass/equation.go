package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Equation is the mass equation of TP-902 5.2.3 with one measurement's numbers in it:
//
//	M = k · V · 1e-4 · (Cf·Pf/Tf − Ci·Pi/Ti) + Mout − Min
//
// In a variable-volume enclosure, Final holds the initial pressure and temperature.
type Equation struct {
	Name      string
	K         float64
	VolumeFt3 unit.CubicFeet // net of the equipment
	Initial   input.Reading
	Final     input.Reading
	OutG      unit.Grams
	InG       unit.Grams
	From      unit.Seconds
	To        unit.Seconds
	// SampleDrawG is the part of OutG that corrects for the FID's sample. The regulation's equation has no such term.
	SampleDrawG unit.Grams
	// AlcoholG is the entered alcohol's carbon, weighed as hydrocarbon. It is not part of Mass.
	AlcoholG unit.Grams
}

// Mass solves the equation.
func (q Equation) Mass() unit.Grams {
	return q.content(q.Final) - q.content(q.Initial) + q.OutG - q.InG
}

// noEquation stands for a measurement that lacks a reading. Its mass is NaN.
func noEquation() Equation { return Equation{K: math.NaN()} }

// WithAlcohol is the mass that is reported, before any ethanol factor.
func WithAlcohol(q Equation) unit.Grams { return q.Mass() + q.AlcoholG }

func (q Equation) content(r input.Reading) unit.Grams {
	return unit.Grams(q.K * float64(q.VolumeFt3) * 1e-4 * float64(r.HC) * float64(r.Pressure) / r.Temp.Rankine())
}

// perPPMC is the grams that 1 ppmC stands for, in the air of the initial reading.
func (q Equation) perPPMC() float64 {
	return float64(q.content(input.Reading{HC: 1, Pressure: q.Initial.Pressure, Temp: q.Initial.Temp}))
}

// Between fills the equation in for the time between two analyses. sealed is the analysis made at
// sealing: a variable-volume enclosure holds the air that it had then, on every later day.
func Between(run *series.Run, sealed, from, to *input.Analysis) Equation {
	q := Equation{K: run.Rules.Value(rule.KGasoline),
		Initial: from.Reading, Final: to.Reading, From: from.At, To: to.At}
	if run.Kind == input.Retention {
		q.K = run.Rules.Value(rule.KPropane)
	}
	q.VolumeFt3 = run.Stop(sealedIn(run, sealed)).VolumeFt3 - run.EquipmentFt3
	if run.Fixed {
		q.OutG, q.InG = streams(run, q.K, from, to)
	} else {
		q.Initial.Pressure, q.Initial.Temp = sealed.Pressure, sealed.Temp
		q.Final.Pressure, q.Final.Temp = sealed.Pressure, sealed.Temp
	}
	q.SampleDrawG = sampleDraw(run, q, sealed.At)
	q.OutG += q.SampleDrawG

	ofAlcohol := q
	ofAlcohol.Initial.HC, ofAlcohol.Final.HC = from.Alcohol, to.Alcohol
	q.AlcoholG = ofAlcohol.content(ofAlcohol.Final) - ofAlcohol.content(ofAlcohol.Initial)
	q.Initial.HC -= unit.PPMC(run.AlcoholResponse) * ofAlcohol.Initial.HC
	q.Final.HC -= unit.PPMC(run.AlcoholResponse) * ofAlcohol.Final.HC
	return q
}

// sealedIn is the phase whose first temperature the enclosure was latched for, at the analysis made at sealing.
func sealedIn(run *series.Run, sealed *input.Analysis) input.Phase {
	if run.Kind == input.Retention {
		return input.PhaseRecovery
	}
	if run.Kind == input.Background {
		return input.PhaseBackground
	}
	if sealed.Name == input.HotSoakInitial {
		return input.PhaseHotSoak
	}
	return input.PhaseDiurnal
}

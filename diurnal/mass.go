package diurnal

import "math"

// Equation is the mass equation of TP-902 5.2.3 with one measurement's numbers in it:
//
//	M = k · V · 1e-4 · (Cf·Pf/Tf − Ci·Pi/Ti) + Mout − Min
//
// In a variable-volume enclosure, Final holds the initial pressure and temperature.
type Equation struct {
	Name      string    `json:"name"`
	K         float64   `json:"k"`
	VolumeFt3 CubicFeet `json:"volume_ft3"` // net of the equipment
	Initial   Reading   `json:"initial"`
	Final     Reading   `json:"final"`
	OutG      Grams     `json:"out_g"`
	InG       Grams     `json:"in_g"`
	From      Seconds   `json:"from_s"`
	To        Seconds   `json:"to_s"`
	// SampleDrawG is the part of OutG that corrects for the FID's sample. The regulation's equation has no such term.
	SampleDrawG Grams `json:"sample_draw_g,omitempty"`
	// AlcoholG is the entered alcohol's carbon, weighed as hydrocarbon. It is not part of Mass.
	AlcoholG Grams `json:"alcohol_g,omitempty"`
}

// Mass solves the equation.
func (q Equation) Mass() Grams { return q.content(q.Final) - q.content(q.Initial) + q.OutG - q.InG }

// noEquation stands for a measurement that lacks a reading. Its mass is NaN.
func noEquation() Equation { return Equation{K: math.NaN()} }

func (q Equation) withAlcohol() Grams { return q.Mass() + q.AlcoholG }

func (q Equation) content(r Reading) Grams {
	return Grams(q.K * float64(q.VolumeFt3) * 1e-4 * float64(r.HC) * float64(r.Pressure) / r.Temp.Rankine())
}

// perPPMC is the grams that 1 ppmC stands for, in the air of the first reading.
func (q Equation) perPPMC() float64 {
	return float64(q.content(Reading{HC: 1, Pressure: q.Initial.Pressure, Temp: q.Initial.Temp}))
}

// equation fills the equation in for the time between two analyses. sealed is the analysis made at
// sealing: a variable-volume enclosure holds the air that it had then, on every later day.
func (f *figures) equation(name string, sealed, from, to *Analysis) Equation {
	s := f.settings
	q := Equation{Name: name, K: f.rules.Value(KGasoline),
		Initial: from.Reading, Final: to.Reading, From: from.At, To: to.At}
	if f.kind == Retention {
		q.K = f.rules.Value(KPropane)
	}
	q.VolumeFt3 = f.record.LatchStop(f.sealedIn(sealed)).VolumeFt3
	if v := s.Test.Equipment.VolumeFt3; v != nil && s.Test.Kind.TestsEquipment() {
		q.VolumeFt3 -= *v
	}
	if s.Enclosure.Kind == Fixed {
		q.OutG, q.InG = f.streams(q.K, from, to)
	} else {
		q.Initial.Pressure, q.Initial.Temp = sealed.Pressure, sealed.Temp
		q.Final.Pressure, q.Final.Temp = sealed.Pressure, sealed.Temp
	}
	q.SampleDrawG = f.drawn(q, sealed.At)
	q.OutG += q.SampleDrawG

	alcohol, only := s.Test.Alcohol, q
	only.Initial.HC, only.Final.HC = alcohol.PPMC[from.Name], alcohol.PPMC[to.Name]
	q.AlcoholG = only.content(only.Final) - only.content(only.Initial)
	q.Initial.HC -= PPMC(alcohol.ResponseFactor) * only.Initial.HC
	q.Final.HC -= PPMC(alcohol.ResponseFactor) * only.Final.HC
	return q
}

// sealedIn is the phase whose first temperature the enclosure was latched for, at the analysis made at sealing.
func (f *figures) sealedIn(sealed *Analysis) Phase {
	if f.kind == Retention {
		return PhaseRecovery
	}
	if f.kind == Background {
		return PhaseBackground
	}
	if sealed.Name == HotSoakInitial {
		return PhaseHotSoak
	}
	return PhaseDiurnal
}

// measure works out one mass and lists its equation in the result. It is NaN when a term is missing.
func (e *evaluation) measure(name string, sealed, from, to *Analysis) Equation {
	if sealed == nil || from == nil || to == nil {
		return noEquation()
	}
	q := e.equation(name, sealed, from, to)
	if finite(q.Mass()) {
		e.equations = append(e.equations, q)
		if e.shared != nil {
			m := e.newMeasured(q, sealed, from, to)
			m.signs = e.signsIn(&m, e.shared)
			e.masses = append(e.masses, m)
		}
	}
	return q
}

// asAnalysis treats a recorded row as a reading, for a test that has not reached its last one.
func (f *figures) asAnalysis(s *Sample) *Analysis {
	r, ok := NewReading(f.hc(s), f.baro(s), f.dp(s), f.walls(s))
	if !ok {
		return nil
	}
	return &Analysis{At: s.At, Reading: r}
}

// latest is the last usable row of a phase after an analysis, or nil.
func (f *figures) latest(phase Phase, after *Analysis) *Analysis {
	rows := f.phase(phase)
	for i := len(rows) - 1; i >= 0 && after != nil && rows[i].At > after.At; i-- {
		if a := f.asAnalysis(&rows[i]); a != nil {
			return a
		}
	}
	return nil
}

package mass_test

import (
	"math"
	"slices"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

// gramsPerFt3PPMC is k · 1e-4 · P / T for fuel vapor at 68 °F and 29.92 inHg, at which flows are recorded.
const gramsPerFt3PPMC = 2.97e-4 * 29.92 / 527.67

func fixedHotSoak() ideal.Record { return ideal.Fixed(ideal.HotSoakAlone()) }

// The hot soak rises from 2 to 12 ppmC in 60 minutes: 1 ppmC in 6 minutes.
func TestTheStreamsAreFlowTimesConcentration(t *testing.T) {
	measuredInlet := func(r ideal.Record) {
		r.Settings.Channels = append(r.Settings.Channels, d.InletHC)
		for i := range r.Samples {
			r.Samples[i].Values = append(r.Samples[i].Values, 3)
		}
	}
	const out, in = 0.1 * 7 * 60, 0.2 * 0.5 * 60
	for name, c := range map[string]struct {
		edit    ideal.Edit
		out, in float64 // ft³·ppmC
	}{
		"whole":                   {ideal.All(), out, in},
		"a hole is bridged":       {ideal.Change(1200, 1800, ideal.Missing, d.HC), out, in},
		"the first value is held": {ideal.Change(0, 959, ideal.Missing, d.HC), 0.1 * (3*6 + 7.5*54), in},
		"the last value is held":  {ideal.Change(3841, 4200, ideal.Missing, d.HC), 0.1 * (6.5*54 + 11*6), in},
		"a measured inlet":        {measuredInlet, out, 0.2 * 3 * 60},
		"no inlet flow":           {ideal.Unrecorded(d.InletFlow), out, 0},
		"no flows":                {ideal.All(ideal.Unrecorded(d.InletFlow), ideal.Unrecorded(d.OutletFlow)), 0, 0},
	} {
		q := ideal.Evaluate(fixedHotSoak(), c.edit).Equations[0]
		ideal.Near(t, name+": out", &q.OutG, gramsPerFt3PPMC*c.out, 1e-8)
		ideal.Near(t, name+": in", &q.InG, gramsPerFt3PPMC*c.in, 1e-8)
	}
	if got := ideal.Evaluate(fixedHotSoak(), ideal.Change(0, d.Day, ideal.Missing, d.OutletFlow)).MassG; got != nil {
		t.Errorf("with no outlet flow at all, the mass is %g", *got)
	}
}

func TestTheStreamsAreClosedForABackgroundAndARecovery(t *testing.T) {
	retention := ideal.Evaluate(ideal.Fixed(ideal.Retention())).Equations
	for _, q := range []d.Equation{
		ideal.Evaluate(ideal.Fixed(ideal.Background())).Equations[0], ideal.Evaluate(ideal.Fixed(ideal.FailedRecovery())).Equations[0], retention[0],
	} {
		if q.OutG != 0 || q.InG != 0 {
			t.Errorf("%+v", q)
		}
	}
	ideal.Near(t, "the cycle's outlet", &retention[1].OutG, gramsPerFt3PPMC*3.05/2.97*0.1*146.5*1440, 1e-8)
}

func TestTheFlowsAddToTheUncertainty(t *testing.T) {
	flowAlone := func(r ideal.Record) { r.Settings.Accuracy = d.Accuracy{FlowPct: 2} }
	for _, c := range []struct{ outlet, inlet float64 }{{0.1, 0.2}, {0.1, 0}, {0, 0.2}} {
		flows := ideal.All(ideal.Change(0, d.Day, ideal.To(c.outlet), d.OutletFlow), ideal.Change(0, d.Day, ideal.To(c.inlet), d.InletFlow))
		u := ideal.Evaluate(fixedHotSoak(), flowAlone, flows).Uncertainty
		limit := 0.02 * gramsPerFt3PPMC * 60 * math.Hypot(c.outlet*7, c.inlet*0.5)
		flow := u.Shares[slices.IndexFunc(u.Shares, func(s d.Share) bool { return s.Source == "flow" })]
		ideal.Near(t, "its part", new(float64(u.ExpandedG)*math.Sqrt(flow.Pct/100)), 2*limit/math.Sqrt(3), 1e-9)
	}
}

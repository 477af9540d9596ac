package daq_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"sheddaq/configs"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// drawPhysics is a sound cell whose instruments are within their stated accuracies, and a unit of a fifth of its limit
// to three times it. Its sample draw is at most 4 % of the volume in a day, which leaves the bag room for the weather.
func drawPhysics(rng *rand.Rand, cell *configs.Cell) sim.Scenario {
	mostLPM := 0.04 * float64(cell.Enclosure.Record().Stop(65).VolumeFt3) * 28.3 / 1440
	a := diurnal.TypicalAccuracy()
	within := func(limit float64) float64 { return between(rng, -limit, limit) }
	s := sim.Scenario{
		EmissionGPerDay: spread(rng, 0.2, 3) / 1.08, LeakPctPerDay: between(rng, 0, a.LeakPctPerDay),
		BackgroundGPerH: between(rng, 0, a.BackgroundG/4), BaroSwingInHg: between(rng, 0, 0.4),
		LagMin: between(rng, 3, 10), DeadTimeS: between(rng, 0, 30), ControllerOffsetF: within(1.5),
		CoolingFactor: between(rng, 0.8, 1.3), HeatingFactor: between(rng, 0.8, 1.5),
		FIDT90S: between(rng, 3, 8), FIDBendPct: within(0.5), SampleDrawLPM: spread(rng, 0.01, mostLPM), OutletSCFM: between(rng, 0.05, 1),
		Errors: sim.Errors{FIDPct: within(a.FIDPct), SpanGasPct: within(a.SpanGasPct), VolumePct: within(a.VolumePct),
			TemperatureF: within(a.TemperatureF), PressureInHg: within(a.PressureInHg),
			OutletFlowPct: within(a.FlowPct), InletFlowPct: within(a.FlowPct)},

		FIDZeroDriftPctPerDay: new(within(oneOf(rng, 0.15, 0.15, 0.5))), FIDSpanDriftPctPerDay: new(within(1)),
		FIDHangUpPct: oneOf(rng, 0, between(rng, 0, 1), 1), FIDWanderPPMC: oneOf(rng, 0, between(rng, 0, 0.05), 0.05),
		Resolution: map[string]float64{"hc": oneOf(rng, 0, 0.01, 0.1), "baro": oneOf(rng, 0, 0.003, 0.01), "dp": oneOf(rng, 0, 0, 0.1),
			"wall_1": oneOf(rng, 0, 0.1), "wall_2": oneOf(rng, 0, 0.1)},
		DewPointF: oneOf(rng, 0, 0, between(rng, 50, 65)), OnOffF: oneOf(rng, 0, 0, 0, between(rng, 0, 1), 1),
	}
	s.Unit = drawUnit(rng, s.EmissionGPerDay)
	if folder := os.Getenv("SHED_TRACES"); folder != "" {
		drawTraces(rng, folder, cell, &s)
	}
	return s
}

func drawUnit(rng *rand.Rand, perDay float64) sim.Unit {
	u := sim.Unit{VentShare: new(oneOf(rng, 0, 1, rng.Float64(), rng.Float64())), FuelLagMin: between(rng, 15, 45),
		HotSoakG: new(spread(rng, 0.05, 0.85)), HotSoakMin: spread(rng, 4, 40), HotSoakRiseMin: oneOf(rng, 0, between(rng, 1, 10))}
	switch rng.IntN(5) {
	case 0:
		u.VentOpensPSI = between(rng, 0.5, 2)
		u.VentClosesPSI = u.VentOpensPSI * between(rng, 0.3, 1)
	case 1:
		u.CanisterG = perDay * *u.VentShare * between(rng, 0.02, 0.2)
	case 2:
		u.ResidueG, u.ResidueHours = perDay*between(rng, 0.2, 2), between(rng, 3, 24)
	}
	return u
}

// drawTraces takes the weather from a file named baro-*.csv, the FID's noise from gas-*.csv and the control's error from
// chamber-*.csv. The last two are scaled to those of a sound cell: a guess for the FID, and ± 2 °F at most.
func drawTraces(rng *rand.Rand, folder string, cell *configs.Cell, s *sim.Scenario) {
	draw := func(kind string) (trace sim.Trace, mean, deviation, most float64) {
		files, _ := filepath.Glob(filepath.Join(folder, kind+"-*.csv"))
		all := sim.Traces{FIDNoisePPMC: sim.Trace{File: oneOf(rng, files...)}}
		if err := all.Read(""); err != nil {
			panic(err)
		}
		trace = all.FIDNoisePPMC
		for _, row := range trace.Rows {
			mean += row[1] / float64(len(trace.Rows))
		}
		for _, row := range trace.Rows {
			deviation, most = deviation+(row[1]-mean)*(row[1]-mean)/float64(len(trace.Rows)), max(most, math.Abs(row[1]-mean))
		}
		return trace, mean, math.Sqrt(deviation), most
	}
	centered := func(trace sim.Trace, mean, scale float64) sim.Trace {
		trace.Scale, trace.Offset = &scale, -mean*scale
		return trace
	}
	baro, mean, _, _ := draw("baro")
	for scale := cell.Channels[configs.Baro].Scale; scale != nil && mean > 100 && mean < scale.To[0]+20; {
		baro, mean, _, _ = draw("baro") // a lab that high up would not have this transducer
	}
	if mean > 100 { // hPa
		baro.Scale = new(0.02953)
	}
	noise, noiseMean, deviation, _ := draw("gas")
	chamber, chamberMean, _, most := draw("chamber")
	s.Traces = sim.Traces{BaroInHg: baro, FIDNoisePPMC: centered(noise, noiseMean, 0.05/deviation),
		TemperatureErrorF: centered(chamber, chamberMean, min(1, 2/most))}
	s.FIDWanderPPMC, s.OnOffF = 0, 0
}

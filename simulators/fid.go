package simulators

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

type gas int

const (
	sampleGas gas = iota
	zeroGas
	spanGas
)

const (
	fastestLag = 1.5    // seconds
	fidNoise   = 0.0002 // of the range
	// The usual drift, in percent a day.
	usualZeroDrift, usualSpanDrift = 0.1, 0.3
	// The time constants of what clings to the sample line, and of the wander, in seconds.
	hangUpLag, wanderLag = 180.0, 1200.0
	fidHeadroom          = 1.1
	spanGasShare         = 0.9
)

// fid is a flame ionization detector. Concentrations are in ppm of carbon.
type fid struct {
	ranges []float64
	active int
	auto   bool
	gas    gas
	// divider is the concentration at the span port while a gas divider is connected, and otherwise 0.
	divider float64

	bend, sampleGain, bottle float64
	follows                  float64   // the share of a step that the flame takes up each second
	inLine                   []float64 // the gas on its way to the flame, one element for each second
	noiseShare               float64   // of the range
	zeroStep                 float64   // of the range
	lit, crossed             bool
	flame                    float64 // what has reached the flame
	noise, zeroDrift, gain   float64
	zeroRate, gainRate       float64 // a second
	// hangUp is the share of a step that the sample line's walls delay. clinging is the concentration that they give off.
	hangUp, clinging float64
	// added is in ppm of carbon, on any gas. wander is a part of it, and wanderSize that part's standard deviation.
	added, wander, wanderSize float64
	// Each range has its own errors, and the adjustments last stored against them.
	rangeZero, rangeGain, storedZero, storedGain []float64
}

func newFID(ranges []float64, s Scenario, rng *rand.Rand) *fid {
	f := &fid{ranges: ranges, auto: true, lit: true, crossed: s.Miswired.GasesCrossed, gain: 1,
		bend: s.FIDBendPct / 100, sampleGain: 1 + s.Errors.FIDPct/100, bottle: 1 + s.Errors.SpanGasPct/100}
	usual := 2*rng.Float64() - 1
	f.zeroRate = orDefault(s.FIDZeroDriftPctPerDay, usual*usualZeroDrift) / 100 / 86400
	f.gainRate = orDefault(s.FIDSpanDriftPctPerDay, usual*usualSpanDrift) / 100 / 86400
	f.hangUp, f.clinging, f.wanderSize = s.FIDHangUpPct/100, roomCarbon*1e6, s.FIDWanderPPMC
	f.follows = 1 - math.Exp(-1/cmp.Or((s.FIDT90S-s.FIDDelayS)/math.Ln10, fastestLag))
	f.inLine = slices.Repeat([]float64{roomCarbon * 1e6}, int(s.FIDDelayS))
	f.noiseShare = cmp.Or(s.FIDNoisePct/100, fidNoise)
	for _, fullScale := range ranges {
		f.rangeZero = append(f.rangeZero, fullScale*0.005*(2*rng.Float64()-1))
		f.rangeGain = append(f.rangeGain, 1+0.02*(2*rng.Float64()-1))
		f.storedZero, f.storedGain = append(f.storedZero, 0), append(f.storedGain, 1)
	}
	return f
}

func (f *fid) fullScale() float64 { return f.ranges[f.active] }

// supply is what the FID's three ports are given.
type supply struct{ sample, zero, spanShare, seep float64 }

func (f *fid) step(given supply, noise, unsteady float64) {
	supplied := (1-given.seep)*given.sample*f.sampleGain + given.seep*spanGasShare*f.fullScale()*f.bottle
	flowing := f.gas
	if f.crossed && flowing != sampleGas {
		flowing = zeroGas + spanGas - flowing
	}
	switch {
	case flowing == zeroGas:
		supplied = given.zero
	case flowing == spanGas && f.divider > 0:
		supplied = f.divider * given.spanShare
	case flowing == spanGas:
		supplied = spanGasShare * f.fullScale() * f.bottle * given.spanShare
	}
	if len(f.inLine) > 0 {
		supplied, f.inLine = f.inLine[0], append(f.inLine[1:], supplied)
	}
	f.clinging += (supplied - f.clinging) / hangUpLag
	f.flame += (supplied + f.hangUp*(f.clinging-supplied) - f.flame) * f.follows
	f.noise = noise * f.noiseShare
	f.zeroDrift += f.zeroRate
	f.gain += f.gainRate + unsteady
	if f.auto && f.gas == sampleGas {
		f.autorange()
	}
}

func (f *fid) autorange() {
	for f.active < len(f.ranges)-1 && f.flame > 0.95*f.fullScale() {
		f.active++
	}
	for f.active > 0 && f.flame < 0.8*f.ranges[f.active-1] {
		f.active--
	}
}

// wanderOn moves the slow noise by a second.
func (f *fid) wanderOn(rng *rand.Rand) float64 {
	if f.wanderSize > 0 {
		f.wander += -f.wander/wanderLag + f.wanderSize*math.Sqrt(2/wanderLag)*rng.NormFloat64()
	}
	return f.wander
}

// raw is the amplifier's output before the stored adjustments.
func (f *fid) raw() float64 {
	fullScale := f.fullScale()
	x := f.flame * level(f.lit)
	x *= 1 - f.bend*math.Min(1, x/fullScale)
	return x*f.gain*f.rangeGain[f.active] + f.rangeZero[f.active] + (f.zeroDrift+f.zeroStep+f.noise)*fullScale + f.added
}

func (f *fid) overRange() bool { return f.shown() >= fidHeadroom*f.fullScale() }

func (f *fid) shown() float64 {
	return math.Min(fidHeadroom*f.fullScale(), (f.raw()-f.storedZero[f.active])*f.storedGain[f.active])
}

// adjust stores the present reading as zero or as span. It refuses one that is too far off to be that gas.
func (f *fid) adjust(as gas) bool {
	label := spanGasShare * f.fullScale()
	switch gain := label / (f.raw() - f.storedZero[f.active]); {
	case as == zeroGas && math.Abs(f.raw()) < 0.1*f.fullScale():
		f.storedZero[f.active] = f.raw()
	case as == spanGas && gain > 0.5 && gain < 2:
		f.storedGain[f.active] = gain
	default:
		return false
	}
	return true
}

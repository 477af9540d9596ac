package fid

import (
	"math"
	"slices"

	"sheddaq/diurnal"
)

// The shares are of the FID's full scale. Times are in readings, which come once a second.
const (
	// A fall is measured from the second highest of this many readings, so that the end of a spike is not a fall. A
	// sealed enclosure cannot lose its vapor, so there a fall counts even if a heavily damped output makes it slow.
	suddenMemory, sealedMemory = 5, 60
	// A fall or a rise must reach both a share of full scale and a multiple of the usual step between readings.
	leastFall, leastRise     = 0.005, 0.004
	fallInSteps, riseInSteps = 8, 4
	// With no flame an FID reads its zero to within nearZero, or to within unknownZero if it has not been zeroed.
	nearZero, unknownZero = 0.003, 0.01
	// A reading above clearOfZero needs a flame.
	clearOfZero = 0.02
	// These average the reading, the noise, and the drift of a dead FID's zero.
	smoothing, noiseSmoothing, driftSmoothing = 5, 100, 600
	// A reading counts as span gas if it is within spanBand of the label, and stays within steadyBand for steadyFor.
	// The fall from span gas is over within spanLeaves. Span gas proves the flame for spanVouches.
	spanBand, steadyBand               = 0.1, 0.01
	steadyFor, spanLeaves, spanVouches = 8, 30, 180
)

// Flame detects a flame-out in an FID that gives only a voltage. Such an FID then reads zero, as it would on clean air.
// The difference is speed: a flame-out takes the reading to zero within seconds, and a purge cannot.
type Flame struct {
	FullScale, SpanGas diurnal.PPMC
	// Flush is how many readings longer than usual a slow FID takes to show the air again after its span gas.
	Flush int

	recent     []diurnal.PPMC
	last, step diurnal.PPMC
	steps      int // how many steps are averaged in step

	out            bool
	outAt          diurnal.PPMC
	smooth, lowest diurnal.PPMC // since it went out

	plateau          diurnal.PPMC
	steady, vouchFor int
}

// Circumstances are what else is known of a reading of the enclosure.
type Circumstances struct {
	// Zero is what the FID last read on zero gas, if that is known.
	Zero   *diurnal.PPMC
	Sealed bool
	// BetweenTests is when a technician may be giving it gases at its own panel.
	BetweenTests bool
}

// Out reports whether the reading has collapsed, and has not responded to any gas since.
func (f *Flame) Out() bool { return f.out }

// Proven reports whether there must be a flame: the reading is well above zero, or recently matched span gas.
func (f *Flame) Proven() bool { return !f.out && (f.last >= clearOfZero*f.FullScale || f.vouchFor > 0) }

// OnSample takes an uncorrected reading of the enclosure.
func (f *Flame) OnSample(reading diurnal.PPMC, c Circumstances) {
	leavesSpan := c.BetweenTests && f.vouchFor > spanVouches+f.Flush-spanLeaves
	collapsed := !f.out && !leavesSpan && f.collapsed(reading, c)
	f.OnAnyGas(reading)
	if collapsed {
		f.goOut(reading)
	}
	keep := suddenMemory
	if c.Sealed {
		keep = sealedMemory
	}
	f.recent = append(slices.Delete(f.recent, 0, max(0, len(f.recent)-keep+1)), reading)
}

func (f *Flame) goOut(reading diurnal.PPMC) {
	f.out, f.outAt, f.smooth, f.lowest, f.vouchFor = true, reading, reading, reading, 0
}

// OnAnyGas takes an uncorrected reading of any gas. Such a reading can prove a flame, but never a flame-out.
func (f *Flame) OnAnyGas(reading diurnal.PPMC) {
	if f.steps > 0 {
		f.step += (min(distance(reading, f.last), unknownZero*f.FullScale) - f.step) / diurnal.PPMC(f.steps)
	}
	f.last, f.steps = reading, min(f.steps+1, noiseSmoothing)
	f.watchForSpan(reading)
	if !f.out {
		return
	}
	f.smooth += (reading - f.smooth) / smoothing
	f.lowest = min(f.smooth, f.lowest+(f.smooth-f.lowest)/driftSmoothing)
	if f.smooth-f.lowest >= max(leastRise*f.FullScale, riseInSteps*f.step) {
		f.out = false
		f.Forget()
	}
}

func (f *Flame) watchForSpan(reading diurnal.PPMC) {
	f.steady++
	if distance(reading, f.plateau) > steadyBand*f.FullScale {
		f.plateau, f.steady = reading, 0
	}
	likeSpan := distance(reading, f.SpanGas) <= spanBand*f.FullScale && reading < f.FullScale
	f.vouchFor = max(0, f.vouchFor-1)
	if f.steady >= steadyFor && likeSpan {
		f.vouchFor = spanVouches + f.Flush
	}
}

// Recall seeds the earlier readings with one from before a restart.
func (f *Flame) Recall(reading diurnal.PPMC) { f.recent = append(f.recent[:0], reading, reading) }

// Forget drops the earlier readings. Call it when the air may have been purged while the FID was not reading it.
func (f *Flame) Forget() { f.recent = f.recent[:0] }

func (f *Flame) collapsed(now diurnal.PPMC, c Circumstances) bool {
	zero, floor := diurnal.PPMC(0), unknownZero*f.FullScale
	if c.Zero != nil {
		zero, floor = *c.Zero, nearZero*f.FullScale
	}
	now -= zero
	fellFrom := func(before diurnal.PPMC) bool {
		return now < before/3 && before-now >= max(leastFall*f.FullScale, fallInSteps*f.step)
	}
	justNow := secondHighest(f.recent[max(0, len(f.recent)-suddenMemory):]) - zero
	if fellFrom(justNow) && now < max(floor, justNow/20) {
		return true
	}
	return c.Sealed && c.Zero != nil && now < floor && fellFrom(secondHighest(f.recent)-zero)
}

func secondHighest(readings []diurnal.PPMC) diurnal.PPMC {
	highest, second := diurnal.PPMC(math.Inf(-1)), diurnal.PPMC(math.Inf(-1))
	for _, r := range readings {
		highest, second = max(highest, r), max(second, min(highest, r))
	}
	return second
}

func distance(a, b diurnal.PPMC) diurnal.PPMC { return max(a-b, b-a) }

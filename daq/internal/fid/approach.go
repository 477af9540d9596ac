package fid

import (
	"fmt"
	"math"
	"slices"
	"time"

	"sheddaq/diurnal"
)

// An FID's response is the time that it and its sample line take to reach 90 % of a step. Each further response time
// cuts the remainder to a tenth, or to less if part of that time is the gas's travel down the line.

const (
	// SlowestResponse is assumed for an unmeasured response, wherever too short a guess would do harm.
	SlowestResponse = time.Minute
	// ReadingScans is how many values make one reading.
	ReadingScans = 11

	// These are shares of the range. A steady reading has at most tailShare still to come, moves by at most flatShare
	// from one stretch of values to the next, and has at most noiseShare of noise.
	tailShare, flatShare, noiseShare = 0.0005, 0.0015, 0.01
	// A step of timedShare is large enough to time.
	timedShare = 0.05

	// After leastPatience, the wait continues only while the reading converges. It always ends after mostPatience.
	leastPatience, mostPatience = 90 * time.Second, 8 * time.Minute
	// A converging reading moves by less than closingShare of its move in the previous quarter of the wait.
	closingShare = 0.85
)

// SettlingTime is how long a step of the whole range takes to die away.
func SettlingTime(response time.Duration) time.Duration { return decayTime(response, 1, tailShare) }

// decayTime is how long a step takes to decay to tail. It is at least one response, since nothing may show before that.
func decayTime(response time.Duration, step, tail diurnal.PPMC) time.Duration {
	return time.Duration(float64(response) * max(1, math.Log10(float64(step/tail))))
}

// Middle is the interquartile mean, which one or two outliers cannot move.
func Middle(values []float64) float64 {
	sorted, sum := slices.Sorted(slices.Values(values)), 0.0
	sorted = sorted[len(sorted)/4 : len(sorted)-len(sorted)/4]
	for _, v := range sorted {
		sum += v
	}
	return float64(diurnal.Measured(sum / float64(len(sorted))))
}

// Approach follows an FID's reading from a change of gas until it is steady.
type Approach struct {
	FullScale diurnal.PPMC
	// Least is the shortest wait. Response is the last measured response, or 0.
	Least, Response time.Duration

	after  []time.Duration
	values []float64
}

// Add takes a fresh reading, some time after the change.
func (a *Approach) Add(after time.Duration, ppmC float64) {
	a.after, a.values = append(a.after, after), append(a.values, ppmC)
}

// Reading is the [Middle] of the last scans. There must be at least one scan.
func (a *Approach) Reading() diurnal.PPMC {
	return diurnal.PPMC(Middle(a.values[max(0, len(a.values)-ReadingScans):]))
}

// Steady reports whether the last scans are a settled reading of the gas.
func (a *Approach) Steady() bool {
	n := len(a.values)
	if n < ReadingScans || a.after[n-ReadingScans] < a.Least {
		return false
	}
	step := distance(a.Reading(), diurnal.PPMC(a.values[0]))
	return a.after[n-ReadingScans/2] >= decayTime(a.Response, step, tailShare*a.FullScale) && a.flat() && !a.noisy()
}

// quarter is how many values are compared with as many before them. It grows with the wait, and so suits any FID.
func (a *Approach) quarter() int { return max(ReadingScans/2, len(a.values)/4) }

// move is the change between two adjacent stretches of length values. It leaves out the last before stretches.
func (a *Approach) move(length, before int) diurnal.PPMC {
	end := len(a.values) - before*length
	if end < 2*length {
		return diurnal.PPMC(math.NaN())
	}
	return diurnal.PPMC(Middle(a.values[end-length:end]) - Middle(a.values[end-2*length:end-length]))
}

// flat reports whether the reading has stopped moving. It also looks within the last stretch, to catch a reading that
// is turning around. If the response is known, it uses shorter stretches: it only has to catch an FID that has changed.
func (a *Approach) flat() bool {
	most, length := flatShare*a.FullScale, a.quarter()
	if a.Response > 0 {
		length = max(ReadingScans/2, length/2)
	}
	return distance(a.move(length, 0), 0) <= most && distance(a.move(length/2, 0), 0) <= most
}

// noise is about the standard deviation of the later values. Second differences are blind to a trend.
func (a *Approach) noise() diurnal.PPMC {
	var bends []float64
	for i := max(2, len(a.values)/2); i < len(a.values); i++ {
		bends = append(bends, math.Abs(a.values[i]-2*a.values[i-1]+a.values[i-2]))
	}
	const perDeviation = 1.7 // the middle of such differences, for normal noise
	return diurnal.PPMC(Middle(bends) / perDeviation)
}

func (a *Approach) noisy() bool { return a.noise() > noiseShare*a.FullScale }

// Hopeless says why an unsteady reading is no longer worth waiting for. It returns nil while waiting may still help.
func (a *Approach) Hopeless() error {
	n := len(a.values)
	if n < 2*ReadingScans || a.after[n-1] < max(a.Least, SettlingTime(a.Response))+leastPatience {
		return nil
	}
	waited, last := a.after[n-1].Round(time.Second), a.move(a.quarter(), 0)
	perMinute := float64(last) / (a.after[n-1] - a.after[n-1-a.quarter()]).Minutes()
	share := last / a.move(a.quarter(), 1)
	switch closing := share > 0 && share < closingShare; {
	case a.noisy():
		const format = "the FID is too noisy: its reading scatters by %.2g ppmC, %.1f %% of its range; " +
			"check its flame, its fuel and air pressures, and the signal cable"
		return fmt.Errorf(format, a.noise(), 100*a.noise()/a.FullScale)
	case closing && waited < a.Least+mostPatience:
		return nil
	case closing:
		const format = "the FID is too slow: after %s its reading still moves by %+.2g ppmC a minute; " +
			"check its pump, its filter, and the sample line for a kink or a blockage"
		return fmt.Errorf(format, waited, perMinute)
	}
	const format = "the FID is not steady: after %s its reading still drifts, by %+.2g ppmC a minute; " +
		"check that it is warm, and its fuel, air and sample flows"
	return fmt.Errorf(format, waited, perMinute)
}

// Timed is the response measured on the way to a steady reading. It is 0 if the step was too small to time.
func (a *Approach) Timed() time.Duration {
	final := float64(a.Reading())
	step := math.Abs(final - a.values[0])
	if step < timedShare*float64(a.FullScale) {
		return 0
	}
	// Count the values that are still far off, so that an outlier moves the answer by one scan at most.
	left := make([]float64, len(a.values))
	for i, v := range a.values {
		left[i] = -math.Abs(final-v) / step
	}
	slices.Sort(left)
	i, _ := slices.BinarySearch(left, -0.1)
	i = min(i, len(left)-1)
	between := min(1, (-0.1-left[i-1])/(left[i]-left[i-1]))
	return a.after[i-1] - a.after[0] + time.Duration(between*float64(a.after[i]-a.after[i-1]))
}

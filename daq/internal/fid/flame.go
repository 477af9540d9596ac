// Package fid owns what the daemon works out about a flame ionization detector from its readings alone.
package fid

import (
	"slices"

	"sheddaq/diurnal"
)

// The shares are of the FID's full scale.
const (
	// A fall is judged against the second highest of this many readings before it, so that a spike is no fall.
	flameMemory = 5
	// leastFall and leastRise stand clear of the noise.
	leastFall, leastRise = 0.005, 0.004
	// With no flame an FID reads its zero to within nearZero, or to within unknownZero if it has not been zeroed.
	nearZero, unknownZero = 0.003, 0.01
	// smoothing is the number of readings that are averaged while a rise is awaited.
	smoothing = 5
)

// Flame finds the flame-out of an FID that gives only a voltage, and so reads zero as if that were clean air.
// No purge takes the air to nothing within seconds; a flame that goes out does.
type Flame struct {
	FullScale diurnal.PPMC

	recent         []diurnal.PPMC
	out            bool
	smooth, lowest diurnal.PPMC // since it went out
}

// Out reports whether the reading has collapsed, and has not answered to any gas since.
func (f *Flame) Out() bool { return f.out }

// OnSample takes an uncorrected reading of the enclosure. zero is what the FID last read on zero gas, if that is known.
func (f *Flame) OnSample(reading diurnal.PPMC, zero *diurnal.PPMC) {
	if f.OnAnyGas(reading); !f.out && f.collapsed(reading, zero) {
		f.out, f.smooth, f.lowest = true, reading, reading
	}
	f.recent = append(f.recent[:copy(f.recent, f.recent[max(0, len(f.recent)-flameMemory+1):])], reading)
}

// OnAnyGas takes an uncorrected reading that can only show the flame to be back.
func (f *Flame) OnAnyGas(reading diurnal.PPMC) {
	if !f.out {
		return
	}
	f.smooth += (reading - f.smooth) / smoothing
	f.lowest = min(f.lowest, f.smooth)
	if f.smooth-f.lowest >= leastRise*f.FullScale {
		f.out, f.recent = false, nil
	}
}

// Recall stands in for the readings from before a restart.
func (f *Flame) Recall(reading diurnal.PPMC) { f.recent = append(f.recent[:0], reading, reading) }

// Forget drops the earlier readings. It is for a time out of sight in which the air may truly have been purged.
func (f *Flame) Forget() { f.recent = f.recent[:0] }

func (f *Flame) collapsed(now diurnal.PPMC, zero *diurnal.PPMC) bool {
	if len(f.recent) < 2 {
		return false
	}
	var sorted [flameMemory]diurnal.PPMC
	slices.Sort(sorted[:copy(sorted[:], f.recent)])
	before, floor := sorted[len(f.recent)-2], unknownZero*f.FullScale
	if zero != nil {
		before, now, floor = before-*zero, now-*zero, nearZero*f.FullScale
	}
	fell := before-now >= leastFall*f.FullScale && now < before/3
	return fell && now < max(floor, before/20)
}

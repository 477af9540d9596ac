package interlock

import (
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Sight is what a sensor can tell of the air.
type Sight int

// The sights.
const (
	Lost      Sight = iota // it has no reading that can be trusted
	Measuring              // it has one
	OverRange
	OffSample // an FID on zero or span gas
	Flushing  // an FID just back on its sample: it would show a danger, but cannot yet show safe air
)

// FID is what the analyzer shows.
type FID struct {
	Sight Sight
	// PPMC is the reading. While Sight is Lost, it is an untrusted number or 0. While Sight is Flushing, it is 0 unless
	// the concentration has clearly risen.
	PPMC diurnal.PPMC
	// Top is the full scale of its highest range, or 0 if that is not known.
	Top diurnal.PPMC
	// Held is the full scale of a lower range that it is held on, or else 0.
	Held diurnal.PPMC
	// CanRangeUp is whether it has a higher range than the one in use.
	CanRangeUp bool
}

// showsAir reports whether PPMC follows the enclosure.
func (f FID) showsAir() bool { return f.Sight == Measuring || (f.Sight == Flushing && f.PPMC > 0) }

// Detector is what the flammable-gas detector shows. Its zero value is a cell that has none.
type Detector struct {
	Fitted bool
	Sight  Sight
	// LELPct is an analog detector's reading. A contact has none: it is Measuring, or OverRange when it reports gas.
	LELPct float64
}

// Air is what one scan saw.
type Air struct {
	At       time.Duration
	FID      FID
	Detector Detector
}

func fidSight(v *fid.View) FID {
	sight := Lost
	switch {
	case v.Air.OverRange():
		sight = OverRange
	case v.Flushing:
		sight = Flushing
	case v.Air.Quality == instruments.Calibrating:
		sight = OffSample
	case v.Air.Good() && v.Doubt == "":
		sight = Measuring
	}
	return FID{Sight: sight, PPMC: max(fid.Shown(v.Air), v.Surge),
		Top: v.Ranges.MostShown(), Held: v.Held, CanRangeUp: v.CanRangeUp()}
}

func detectorSight(seen *signal.Seen, limitPct float64) Detector {
	d, channel := Detector{Fitted: true}, seen.Channel(configs.LEL)
	isContact := channel.Unit == ""
	switch r := &channel.Reading; {
	case r.OverRange(), isContact && r.Value == 1, r.Doubted >= limitPct:
		d.Sight = OverRange
	case r.Good():
		d.Sight, d.LELPct = Measuring, r.Value
	}
	return d
}

// Limits are the vapor interlock's settings.
type Limits struct {
	PPMC           diurnal.PPMC
	LELPct         float64
	BlindAfter     time.Duration
	HeatWhileBlind bool
}

// holdTimer measures how long a condition has held.
type holdTimer struct {
	holds bool
	since time.Duration
}

func (s *holdTimer) note(at time.Duration, holds bool) {
	if holds && !s.holds {
		s.since = at
	}
	s.holds = holds
}

func (s *holdTimer) lasted(at, length time.Duration) bool { return s.holds && at-s.since >= length }

// scans counts the scans for which the condition has held, up to the longest delay of any trip.
func (s *holdTimer) scans(at time.Duration) int {
	if !s.holds {
		return 0
	}
	return 1 + int(min(at-s.since, rangeUpPatience)/signal.Period)
}

// holdTimerOf returns a timer whose condition has held for the given scans, the last of them at the given time.
func holdTimerOf(scans int, at time.Duration) holdTimer {
	return holdTimer{holds: scans > 0, since: at - time.Duration(scans-1)*signal.Period}
}

package interlock

import (
	"time"

	"sheddaq/diurnal"
)

// Cause is why the interlock tripped.
type Cause int

// The causes.
const (
	Safe          Cause = iota // not tripped
	OverLimit                  // the FID shows more than the limit
	OnTheBrink                 // the FID stays within its own error of the limit
	PastTop                    // the FID is over its top range
	StuckBelow                 // the FID stays over a lower range, and does not range up
	LostRising                 // the FID's reading was lost while rising fast
	LostNearTop                // the FID's reading was lost near its top range or the limit
	GasDetected                // the detector is at its limit
	DetectorLost               // the detector's reading was lost on the way to its limit
	BeforeRestart              // an earlier daemon tripped it, and never saw it clear
	NotClear                   // the cell has no memory, and its air would not clear a trip
)

const (
	// A range that was never spanned can read a few percent low, so a reading at brinkShare may be over the limit.
	brinkShare, brinkAfter = 0.95, 10 * time.Second
	// pastTopAfter ignores one wild scan, such as a relay's spike on an analog input.
	pastTopAfter = time.Second
	// rangeUpPatience is how long an analyzer may take to climb through its ranges once it is freed.
	rangeUpPatience = 15 * time.Second
	// lostAfter ignores a poll or two that a noisy line loses.
	lostAfter = 5 * time.Second
	// The air must be safe for clearAfter: under these shares of the limit, of the top range, and of the detector's limit.
	clearAfter                                = time.Minute
	resetOfLimit, resetOfTop, resetOfDetector = 0.1, 0.5, 0.4
	// A range may be held again once the air is under this share of it.
	fitsAgain = 0.9
)

// Vapor is the interlock on the air. It clears only after a working sensor has shown safe air for a minute.
type Vapor struct {
	limits Limits
	air    Air
	cause  Cause

	trend trend
	purge purgeWatch
	// fidLoss and detectorLoss are the trip that losing that sensor causes: Safe, unless it was heading for danger.
	fidLoss, detectorLoss                     Cause
	over, brink, fidOut, detectorOut, safeAir holdTimer
	seenAt                                    time.Duration
	outgrown                                  diurnal.PPMC

	// unconfirmed is true from startup until a working sensor measures the air. The other two are cleared with it.
	unconfirmed, noMemory, mayHaveTripped bool
}

// NewVapor is an interlock that has just begun to watch.
func NewVapor(limits Limits, now time.Duration) *Vapor {
	return &Vapor{limits: limits, seenAt: now, air: Air{At: now}}
}

// ResumeTrip restores a trip that an earlier daemon did not see clear.
func (v *Vapor) ResumeTrip() {
	v.cause = BeforeRestart
	v.purge.begin(v.air.At, unseen)
}

// Watch takes one scan's view of the air, and reports whether that has just tripped the interlock.
func (v *Vapor) Watch(air Air) (tripped bool) {
	if air.FID.showsAir() && v.trend.stoppedDead(air.FID.PPMC) {
		air.FID.Sight = Lost
	}
	v.air = air
	v.followFID()
	v.followDetector()
	danger := v.danger()
	if v.unconfirmed && (air.FID.Sight == Measuring || air.Detector.Sight == Measuring) {
		if v.mayHaveTripped && danger == Safe && v.showsVapor() {
			danger = NotClear
		}
		v.unconfirmed, v.noMemory, v.mayHaveTripped = false, false, false
	}
	v.safeAir.note(air.At, danger == Safe && v.knownSafe())
	switch {
	case v.cause == Safe && danger != Safe:
		v.cause = danger
		v.purge.begin(air.At, v.level())
		return true
	case v.safeAir.lasted(air.At, clearAfter):
		v.cause = Safe
	}
	v.purge.note(air.At, v.level(), v.safeAir.holds)
	return false
}

func (v *Vapor) followFID() {
	at, fid := v.air.At, v.air.FID
	v.trend.note(at, fid, v.limits.PPMC)
	if fid.Sight != Lost { // a poll that is lost is no sign that it came back into range
		v.over.note(at, fid.Sight == OverRange)
	}
	v.brink.note(at, fid.PPMC >= brinkShare*v.limits.PPMC)
	v.fidOut.note(at, fid.Sight == Lost || fid.Sight == OffSample)
	switch {
	case fid.Sight == Measuring:
		v.seenAt, v.fidLoss = at, Safe
		if fid.PPMC < fitsAgain*v.outgrown {
			v.outgrown = 0
		}
	case fid.Sight == OverRange:
		v.outgrown = max(v.outgrown, fid.Held)
	case v.trend.rising(at):
		v.fidLoss = LostRising
	case v.trend.nearTop(at) && fid.Sight == Lost && v.fidLoss == Safe: // a zero and span near the top is planned, and short
		v.fidLoss = LostNearTop
	}
}

func (v *Vapor) followDetector() {
	d := v.air.Detector
	v.detectorOut.note(v.air.At, d.Sight == Lost)
	if d.Sight == Lost {
		return
	}
	v.detectorLoss = Safe
	if d.LELPct >= nearLimit*v.limits.LELPct {
		v.detectorLoss = DetectorLost
	}
}

// danger is the first reason that this scan gives to trip.
func (v *Vapor) danger() Cause {
	at, fid, detector := v.air.At, v.air.FID, v.air.Detector
	switch over := fid.Sight == OverRange; {
	case fid.PPMC > v.limits.PPMC:
		return OverLimit
	case v.brink.lasted(at, brinkAfter):
		return OnTheBrink
	case over && v.over.lasted(at, pastTopAfter) && !fid.CanRangeUp:
		return PastTop
	case over && v.over.lasted(at, rangeUpPatience):
		return StuckBelow
	case detector.Sight == OverRange, detector.Sight == Measuring && detector.LELPct >= v.limits.LELPct:
		return GasDetected
	case v.cause != Safe: // a lost sensor trips only once; after that, a working sensor must clear the trip
		v.fidLoss, v.detectorLoss = Safe, Safe
	case v.fidOut.lasted(at, lostAfter) && v.fidLoss != Safe:
		return v.fidLoss
	case v.detectorOut.lasted(at, lostAfter):
		return v.detectorLoss
	}
	return Safe
}

// lossWouldMean is the trip that would follow if the FID gave no further reading.
func (v *Vapor) lossWouldMean() Cause {
	switch {
	case v.fidLoss != Safe || v.Tripped():
		return v.fidLoss
	case v.trend.rising(v.air.At):
		return LostRising
	case v.trend.nearTop(v.air.At):
		return LostNearTop
	}
	return Safe
}

// showsVapor reports whether either sensor reads too much for a trip to clear.
func (v *Vapor) showsVapor() bool {
	fid := v.air.FID
	reset := resetOfLimit * v.limits.PPMC
	if fid.Top > 0 {
		reset = min(reset, resetOfTop*fid.Top)
	}
	return fid.Sight == OverRange || fid.PPMC >= reset || v.air.Detector.LELPct >= resetOfDetector*v.limits.LELPct
}

// knownSafe requires a working detector if one is fitted, and otherwise a working FID. Either sensor can veto.
func (v *Vapor) knownSafe() bool {
	switch {
	case v.showsVapor():
		return false
	case v.air.Detector.Fitted:
		return v.air.Detector.Sight == Measuring
	}
	return v.air.FID.Sight == Measuring
}

// level is the air as a share of the limit, by the sensor that puts it highest.
func (v *Vapor) level() float64 {
	fid, detector := v.air.FID, v.air.Detector
	byDetector := detector.LELPct / v.limits.LELPct
	switch {
	case fid.Sight == Measuring:
		return max(float64(fid.PPMC/v.limits.PPMC), byDetector)
	case byDetector >= resetOfDetector:
		return byDetector
	}
	return unseen
}

// Cause is why the interlock is tripped. While it is not Safe, the enclosure must be purged and not heated.
func (v *Vapor) Cause() Cause { return v.cause }

// Tripped reports whether there is a cause.
func (v *Vapor) Tripped() bool { return v.cause != Safe }

// PurgeFails reports whether the concentration has not been seen to fall for too long since a trip.
func (v *Vapor) PurgeFails() bool { return v.Tripped() && v.purge.overdue(v.air.At) }

// Rising reports whether the air is climbing fast, out of range or on the brink, so that the FID must stay on it.
func (v *Vapor) Rising() bool { return v.trend.rising(v.air.At) || v.brink.holds }

// Blind reports whether the FID has not seen the air for the time that is allowed.
func (v *Vapor) Blind() bool { return v.air.At-v.seenAt >= v.limits.BlindAfter }

// Unwatched reports whether the FID is blind, and no detector stands in for it.
func (v *Vapor) Unwatched() bool {
	detectorWorks := v.air.Detector.Fitted && !v.detectorOut.lasted(v.air.At, lostAfter)
	return v.Blind() && !detectorWorks
}

// AllowsHeat is false while tripped, and until a sensor first measures the air. It is also false while no sensor watches
// the air, unless the lab has set HeatWhileBlind.
func (v *Vapor) AllowsHeat() bool {
	return !v.Tripped() && !v.unconfirmed && (!v.Unwatched() || v.limits.HeatWhileBlind)
}

// Suspected reports whether there is any sign of a dangerous amount of vapor.
func (v *Vapor) Suspected() bool { return v.Tripped() || v.Rising() || v.fidLoss != Safe }

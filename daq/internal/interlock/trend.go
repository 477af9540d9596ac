package interlock

import (
	"slices"
	"time"

	"sheddaq/diurnal"
)

// RiseWindow is how long the FID must be on the air for a fast rise to show.
const RiseWindow = 10 * time.Second

const (
	// A rise of fastRise within RiseWindow would take clean air to 15,000 ppmC in 50 minutes. A mower's hot soak
	// rises some five hundred times slower.
	fastRise diurnal.PPMC = 50
	// noiseShare is the part of a held range that a rise must also exceed, since noise grows with the range.
	noiseShare = 0.01
	// A reading is near the top above this share of the FID's highest range, or this share of the limit.
	nearTopOfRange, nearLimit = 0.85, 0.5
	// signLife is how long "rising" or "near the top" lasts. It outlasts the few falling readings of a dying flame.
	signLife = 5 * time.Second
)

// trend remembers where the FID's readings were heading when it last gave one.
type trend struct {
	recent                    []sample
	last                      diurnal.PPMC
	risingUntil, nearTopUntil time.Duration
}

type sample struct {
	at   time.Duration
	ppmC diurnal.PPMC
}

func (t *trend) note(at time.Duration, fid FID, limit diurnal.PPMC) {
	switch {
	case fid.Sight == OverRange:
		t.risingUntil = at + signLife
	case fid.showsAir():
		t.recent = slices.DeleteFunc(t.recent, func(s sample) bool { return at-s.at > RiseWindow })
		least := max(fastRise, noiseShare*fid.Held)
		if slices.ContainsFunc(t.recent, func(s sample) bool { return fid.PPMC-s.ppmC >= least }) {
			t.risingUntil = at + signLife
		}
		t.recent, t.last = append(t.recent, sample{at, fid.PPMC}), fid.PPMC
	}
	if fid.PPMC >= nearLimit*limit || (fid.Top > 0 && fid.PPMC >= nearTopOfRange*fid.Top) {
		t.nearTopUntil, t.last = at+signLife, fid.PPMC
	}
}

func (t *trend) rising(at time.Duration) bool  { return at < t.risingUntil }
func (t *trend) nearTop(at time.Duration) bool { return at < t.nearTopUntil }

// stoppedDead reports whether a reading that climbed fast at each scan now repeats itself exactly. Air cannot do that.
func (t *trend) stoppedDead(ppmC diurnal.PPMC) bool {
	const steep = fastRise / 2
	n := len(t.recent)
	if n < 3 {
		return false
	}
	first, second, third := t.recent[n-3].ppmC, t.recent[n-2].ppmC, t.recent[n-1].ppmC
	return second-first >= steep && third-second >= steep && ppmC == third
}

package daq_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// nearFault is how long the daemon scans every second on either side of each end of a fault.
const nearFault = 5 * time.Minute

// stride divides the 30 s between rows. It is within the relays' watchdogs, and the lapse of a remote set point.
func (n *night) stride() time.Duration {
	if n.Config.WritePolicy(configs.SetPoint).Refresh > 0 {
		return 3 * time.Second
	}
	return 15 * time.Second
}

// follow keeps track of the test's step, and of when its phase began.
func (n *night) follow(e diurnal.Event) {
	switch e.Kind {
	case diurnal.EventStep:
		n.waiting = e.Name == "soak" || strings.HasSuffix(e.Name, "_wait")
	case diurnal.EventPhase:
		n.phaseAt = n.Elapsed()
	case diurnal.EventEnd:
		n.waiting = false
	default:
	}
}

// hurry is Step. It skips the scans of one stride first, if the test only follows its target and no fault is near, be
// it the simulator's or one of some mishaps. The cell itself still moves by seconds. A whole test then costs a third.
func (n *night) hurry(mishaps ...mishap) {
	now := n.Elapsed()
	near := func(m mishap) bool { return min((now-m.at).Abs(), (now-m.at-m.lasts).Abs()) < nearFault }
	if n.Daemon != n.scanning {
		n.scanning, n.restartedAt = n.Daemon, now
	}
	onGrid := n.waiting && now-n.restartedAt > nearFault && !n.everyScan && n.Daemon != nil && (now-n.phaseAt)%n.stride() == 0
	if onGrid && n.Sim.Settled(nearFault) && !slices.ContainsFunc(mishaps, near) {
		if prompt, _ := n.Cell.Waiting(); prompt == nil {
			for range n.stride()/time.Second - 1 {
				n.SkipScan()
			}
		}
	}
	n.must(n.Step())
}

// unhurried is for a test of what the daemon does at each scan of a day.
func (n *night) unhurried() *night {
	n.everyScan = true
	return n
}

// The long trials say something of the daemon only if skipped scans leave a test as good as any other.
func TestSkippedScansSpoilNothing(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	n := newNight(t, direct, cellFile("fixed-volume")).start(diurnal.Diurnal)
	result := n.finish()
	expect(t, result, diurnal.Valid, diurnal.Pass)
	offF, offPct := n.Truth(n.kind).WorstOffF, n.errorPct(result)
	if offF > 1 || math.Abs(offPct) > 1 || len(result.Holes) > 0 {
		t.Errorf("%.2f °F and %.2f %% off, with the data gaps %v", offF, offPct, result.Holes)
	}
}

package daq_test

import (
	"cmp"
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

// mayStride reports whether the test is at a step in which it only follows its target for hours, and on the grid of
// its phase's rows.
func (n *night) mayStride() bool {
	step := ""
	for i := len(n.events) - 1; i >= 0; i-- {
		switch e := &n.events[i]; e.Kind {
		case diurnal.EventStep:
			step = cmp.Or(step, e.Name)
		case diurnal.EventPhase:
			inPhase := n.Elapsed() - n.timeZero - e.At.Duration()
			waits := step == "soak" || strings.HasSuffix(step, "_wait") || (step == "" && e.Name == string(diurnal.PhaseSoak))
			return waits && inPhase%n.stride() == 0
		default:
		}
	}
	return false
}

// hurry is Step, after the skipped scans of one stride if the test only waits. The cell itself still moves by
// seconds. A whole test then costs a third as much.
func (n *night) hurry(mishaps []mishap) {
	now := n.Elapsed()
	near := func(m mishap) bool {
		return !slices.Contains(allNight, m.kind) && min((now-m.at).Abs(), (now-m.at-m.lasts).Abs()) < nearFault
	}
	if n.Daemon != nil && n.mayStride() && !slices.ContainsFunc(mishaps, near) {
		if prompt, _ := n.Cell.Waiting(); prompt == nil {
			for range n.stride()/time.Second - 1 {
				n.SkipScan()
			}
		}
	}
	n.must(n.Step())
}

// hurryToTheEnd is finish, in a hurry.
func (n *night) hurryToTheEnd() *diurnal.Result {
	for n.Busy() {
		n.hurry(nil)
	}
	return n.finish()
}

// The long trials say something of the daemon only if skipped scans leave a test as good as any other.
func TestSkippedScansSpoilNothing(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	n := newNight(t, direct, cellFile("fixed-volume")).start(diurnal.Diurnal)
	result := n.hurryToTheEnd()
	expect(t, result, diurnal.Valid, diurnal.Pass)
	offF, offPct := n.Truth(n.kind).WorstOffF, n.errorPct(result)
	if offF > 1 || math.Abs(offPct) > 1 || len(result.Holes) > 0 {
		t.Errorf("%.2f °F and %.2f %% off, with the data gaps %v", offF, offPct, result.Holes)
	}
}

func BenchmarkHurriedTest(b *testing.B) {
	for b.Loop() {
		expect(b, newNight(b, direct).start(diurnal.Diurnal).hurryToTheEnd(), diurnal.Valid, diurnal.Pass)
	}
}

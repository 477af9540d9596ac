package daq_test

import (
	"testing"
	"time"

	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

func TestARenameHidesNoFailedCheck(t *testing.T) {
	t.Parallel()
	n := newNight(t, direct, scenario(func(s *sim.Scenario) { s.Errors.VolumePct = 8 }))
	expect(t, n.start(diurnal.Retention).finish(), diurnal.Valid, diurnal.Fail)
	for _, name := range []string{"east", "west", "shed1"} {
		n.Crash()
		n.Settings.Cells[0].Name = name
		n.must(n.Restart())
		if p, _ := n.Cell.Waiting(); p == nil {
			t.Fatalf("%s is not asked about", name)
		}
		if s := n.wait(time.Minute).Cell.Status(); s.Prompt != nil || s.Standing[1].State != diurnal.CheckFailed {
			t.Errorf("as %s: %+v, %+v", name, s.Prompt, s.Standing)
		}
	}
}

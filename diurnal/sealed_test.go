package diurnal_test

import (
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestWhatCountsAsAnOpening(t *testing.T) {
	opened := func(at d.Seconds) edit { return add(d.Event{At: at, Kind: d.EventOpened, Name: "door"}) }
	open := func(from, until d.Seconds, c d.Channel) edit { return change(from, until, to(1), c) }
	imported := func(r ideal.Record) { r.Settings.Imported = true }
	noSwitch, blind := unrecorded(d.DoorOpen), change(900, 930, missing, d.DoorOpen)
	expect(t, []found{
		{hotSoakAlone, all(), d.Sealed, d.Passed, 0, ""},
		{hotSoakAlone, opened(590), d.Sealed, d.Passed, 0, ""}, // the moment of sealing
		{oneDay, opened(595), d.Sealed, d.Failed, 1, "the door was open 0:09:55 into the run"},
		{hotSoakAlone, all(opened(890), open(900, 990, d.DoorOpen)), d.Sealed, d.Failed, 1, "open 0:04:50 into"},
		{hotSoakAlone, all(open(900, 990, d.PurgeOn), open(1200, 1200, d.PurgeOn)), d.Sealed, d.Failed, 2,
			"the purge was open 0:05:00 into"},
		{hotSoakAlone, change(900, 900, missing, d.DoorOpen), d.Sealed, d.Passed, 0, ""},
		{hotSoakAlone, blind, d.Sealed, d.Passed, 0, "the door is unknown for 0:01:30 from 0:04:30"},
		{ideal.Retention, change(noon, noon+60, missing, d.DoorOpen), d.Sealed, d.NotChecked, none, "the door is unknown"},
		{hotSoakAlone, all(blind, opened(2000)), d.Sealed, d.Failed, 1, "vapor was lost"},
		{hotSoakAlone, noSwitch, d.Sealed, d.Passed, 0, "on the operator's word"},
		{hotSoakAlone, all(noSwitch, opened(2000)), d.Sealed, d.Failed, 1, "vapor was lost"},
		{hotSoakAlone, all(noSwitch, imported), d.Sealed, d.NotChecked, none, "the log does not show"},
		{hotSoakAlone, runningAt(595), d.Sealed, d.NotChecked, none, notReached},
	})
}

package tp902_test

import (
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestARuleAppliesOnlyWhereTheRegulationOrTheMassNeedsIt(t *testing.T) {
	const inSoak = ideal.InSoak + 30*d.Minute
	for name, c := range map[string]struct {
		edit ideal.Edit
		lost []d.RuleID
	}{
		"no surface while cooling":       {ideal.Change(ideal.InCooling, ideal.InCooling+600, ideal.Missing, d.Surface), nil},
		"one wall while cooling":         {ideal.Change(ideal.InCooling, ideal.InCooling+600, ideal.Missing, d.Wall1), nil},
		"no pressure in the soak":        {ideal.Change(inSoak, inSoak+d.Hour, ideal.Missing, d.DP), nil},
		"ten minutes of the soak unseen": {ideal.Drop(inSoak+1, inSoak+599), nil},
		"and half a minute more":         {ideal.Drop(inSoak+1, inSoak+629), []d.RuleID{d.SoakTemperature}},
		"a door switch out for an hour":  {ideal.Change(ideal.Noon, ideal.Noon+d.Hour, ideal.Missing, d.DoorOpen), nil},
		"no surface in the diurnal":      {ideal.Change(ideal.Noon, ideal.Noon+60, ideal.Missing, d.Surface), []d.RuleID{d.RecordHoles}},
		"a cold surface while cooling":   {ideal.Change(ideal.InCooling, ideal.InCooling, ideal.To(39), d.Surface), []d.RuleID{d.SurfaceMin}},
	} {
		if result := ideal.Evaluate(ideal.Cooled(), c.edit); !slices.Equal(result.Lost, c.lost) || (result.Validity == d.Valid) != (c.lost == nil) {
			t.Errorf("%s: %s by %v", name, result.Validity, result.Lost)
		}
	}
}

// The ideal one is read 70 s after the engine stops.
func TestADiurnalStillNeedsAHotSoakOfSomeKind(t *testing.T) {
	for want, edits := range map[d.RuleID][]ideal.Edit{
		"":            {ideal.All(), ideal.LoadedLate(530), ideal.Hot(ideal.HotSoakAt, ideal.HotSoakEnd, -10)},
		d.HotSoakDone: {ideal.LoadedLate(531), ideal.Hot(ideal.HotSoakAt, ideal.HotSoakEnd, -10.1), ideal.Late(d.HotSoakFinal, 601)},
		d.Pressure:    {ideal.Change(ideal.InHotSoak, ideal.InHotSoak, ideal.To(2.1), d.DP)},
	} {
		for i, e := range edits {
			if lost := ideal.Evaluate(ideal.Evidenced(), e).Lost; (want == "") != (lost == nil) || (want != "" && !slices.Contains(lost, want)) {
				t.Errorf("%s, case %d: lost by %v", want, i, lost)
			}
		}
	}
}

func TestARunningTestIsLostOnlyByWhatNothingCanPutRight(t *testing.T) {
	noLast := func(r ideal.Record) { ideal.Reading(r, d.DayReading(1)).Kind = d.EventNote }
	overdue := func(s d.Seconds) ideal.Edit {
		return ideal.All(noLast, ideal.RunningAt(ideal.DayEnd), ideal.Add(d.Event{At: ideal.DayEnd + s, Kind: d.EventNote}), ideal.Rule(d.RecordHoles, 600))
	}
	for name, c := range map[string]struct {
		edit ideal.Edit
		lost []d.RuleID
	}{
		"a sound one":               {ideal.RunningAt(ideal.Noon), nil},
		"4 °F off":                  {ideal.All(ideal.Hot(ideal.Hour(2), ideal.Hour(2), 4), ideal.RunningAt(ideal.Hour(2))), []d.RuleID{d.TemperatureMax}},
		"a mean that may come back": {ideal.All(ideal.Hot(ideal.Hour(0), ideal.Hour(2), 2.5), ideal.RunningAt(ideal.Hour(2))), nil},
		"a fall that may":           {ideal.All(ideal.Spoiled(4, 25, ideal.Diluted(0.5)), ideal.RunningAt(ideal.Hour(5))), nil},
		"one wall alone":            {ideal.All(ideal.Change(ideal.Hour(1), ideal.Hour(2), ideal.Missing, d.Wall2), ideal.RunningAt(ideal.Hour(3))), []d.RuleID{d.WallSensors}},
		"a reading 6 minutes late":  {overdue(360), nil},
		"and a second more":         {overdue(361), []d.RuleID{d.DayLength}},
		"a soak that can be redone": {ideal.All(ideal.Hot(ideal.InSoak, ideal.InSoak, 4), ideal.RunningAt(ideal.InSoak)), nil},
		"one that has been, thrice": {ideal.All(ideal.Hot(ideal.InSoak, ideal.InSoak, 4), redone(d.PhaseSoak, ideal.InCooling, 3), ideal.RunningAt(ideal.InSoak)), []d.RuleID{d.SoakTemperature}},
		"one that was not":          {ideal.All(ideal.Hot(ideal.InSoak, ideal.InSoak, 4), ideal.RunningAt(ideal.Noon)), []d.RuleID{d.SoakTemperature}},
	} {
		if lost := ideal.Evaluate(ideal.Evidenced(), c.edit).Lost; !slices.Equal(lost, c.lost) {
			t.Errorf("%s: lost by %v", name, lost)
		}
	}
}

func redone(phase d.Phase, at d.Seconds, times int) ideal.Edit {
	return ideal.All(slices.Repeat([]ideal.Edit{ideal.Add(d.Event{At: at, Kind: d.EventRepeat, Entry: string(phase), Text: "a reason"})}, times)...)
}

func TestEachFlawBeforeTheDiurnalSaysWhatToDoAgain(t *testing.T) {
	const checked = ideal.DiurnalAt + 2*d.Minute
	badSpan := ideal.Gas(d.EventRecheck, d.Initial, 0, 280)
	for name, c := range map[string]struct {
		edit ideal.Edit
		at   d.Seconds
		redo d.Phase
	}{
		"a sound soak":         {ideal.All(), ideal.InSoak, ""},
		"a sound reading":      {ideal.All(), checked, ""},
		"a first purge":        {ideal.All(func(r ideal.Record) { *r.Record = *ideal.Cooled().Record }, ideal.Change(ideal.HotSoakEnd+1, ideal.InCooling, ideal.To(12), d.HC)), ideal.InCooling, d.PhaseCooling},
		"a warm soak":          {ideal.Hot(ideal.InSoak, ideal.InSoak, 3.1), ideal.InSoak, d.PhaseSoak},
		"a second purge":       {ideal.Change(ideal.PurgeAt, ideal.DayEnd, ideal.To(12), d.HC), ideal.PurgeAt + 3*d.Minute, d.PhasePurge},
		"a span":               {badSpan, checked, d.PhasePurge},
		"twice before":         {ideal.All(badSpan, redone(d.PhasePurge, ideal.PurgeAt, 2)), checked, d.PhasePurge},
		"thrice":               {ideal.All(badSpan, redone(d.PhasePurge, ideal.PurgeAt, 3)), checked, ""},
		"one already replaced": {ideal.All(badSpan, redone(d.PhasePurge, checked, 1)), checked, ""},
		"a soak so replaced":   {ideal.All(ideal.Hot(ideal.InSoak, ideal.InSoak, 9), redone(d.PhaseSoak, ideal.InSoak, 1)), ideal.InSoak, ""},
		"the hot soak's span":  {ideal.Gas(d.EventRecheck, d.HotSoakFinal, 0, 280), checked, ""},
		"an earlier release's": {ideal.All(badSpan, func(r ideal.Record) { r.Settings.Revision = 0 }), checked, ""},
	} {
		r := ideal.Evidenced()
		ideal.All(c.edit, ideal.RunningAt(c.at))(r)
		if flaw := d.Flawed(r.Record); (flaw == nil) != (c.redo == "") || (flaw != nil && (flaw.Redo != c.redo || !strings.Contains(flaw.Why, " of 3)"))) {
			t.Errorf("%s: %+v", name, flaw)
		}
	}
}

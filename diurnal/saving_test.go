package diurnal_test

import (
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

const (
	inCooling = hotSoakEnd + 10*d.Minute // in a record that has been cooled
	inSoak    = ideal.SoakAt + 30*d.Minute
	inHotSoak = ideal.HotSoakAt + 20*d.Minute
)

// cooled has half an hour of cooling after the hot soak. All that follows is that much later than in [evidenced].
func cooled() ideal.Record {
	r := evidenced()
	i := slices.IndexFunc(r.Samples, func(s d.Sample) bool { return s.Phase == d.PhaseSoak })
	cooling := slices.Clone(r.Samples[i : i+60])
	for k := range cooling {
		cooling[k].Phase, cooling[k].Values = d.PhaseCooling, slices.Clone(cooling[k].Values)
	}
	for k := i; k < len(r.Samples); k++ {
		r.Samples[k].At += 30 * d.Minute
	}
	for k := range r.Events {
		if e := &r.Events[k]; e.At > inSoak {
			e.At += 30 * d.Minute
		}
	}
	r.Samples = slices.Insert(r.Samples, i, cooling...)
	return r
}

func eventMoved(kind d.EventKind, s d.Seconds) edit {
	return func(r ideal.Record) {
		r.Events[slices.IndexFunc(r.Events, func(e d.Event) bool { return e.Kind == kind })].At += s
	}
}

func hot(from, until d.Seconds, off float64) edit {
	return change(from, until, by(off), d.Wall1, d.Wall2)
}

// loadedLate has the engine start and stop that much earlier.
func loadedLate(s d.Seconds) edit {
	return all(eventMoved(d.EventAnswer, -s), eventMoved(d.EventEngineStop, -s))
}

func TestARuleAppliesOnlyWhereTheRegulationOrTheMassNeedsIt(t *testing.T) {
	const inSoak = inSoak + 30*d.Minute
	for name, c := range map[string]struct {
		edit edit
		lost []d.RuleID
	}{
		"no surface while cooling":       {change(inCooling, inCooling+600, missing, d.Surface), nil},
		"one wall while cooling":         {change(inCooling, inCooling+600, missing, d.Wall1), nil},
		"no pressure in the soak":        {change(inSoak, inSoak+d.Hour, missing, d.DP), nil},
		"ten minutes of the soak unseen": {drop(inSoak+1, inSoak+599), nil},
		"and half a minute more":         {drop(inSoak+1, inSoak+629), []d.RuleID{d.SoakTemperature}},
		"a door switch out for an hour":  {change(noon, noon+d.Hour, missing, d.DoorOpen), nil},
		"no surface in the diurnal":      {change(noon, noon+60, missing, d.Surface), []d.RuleID{d.RecordHoles}},
		"a cold surface while cooling":   {change(inCooling, inCooling, to(39), d.Surface), []d.RuleID{d.SurfaceMin}},
	} {
		if result := evaluate(cooled(), c.edit); !slices.Equal(result.Lost, c.lost) || (result.Validity == d.Valid) != (c.lost == nil) {
			t.Errorf("%s: %s by %v", name, result.Validity, result.Lost)
		}
	}
}

func TestAHotSoakThatDoesNotCountLeavesTheDiurnalAlone(t *testing.T) {
	for name, c := range map[string]struct {
		edit  edit
		check d.RuleID
		grams bool // whether hot_soak_g is still given
	}{
		"sealed late":       {loadedLate(4 * d.Minute), d.HotSoakSealing, true},
		"6 °F warm":         {hot(inHotSoak, inHotSoak+60, 6), d.HotSoakMax, true},
		"a hole":            {drop(inHotSoak, inHotSoak+120), "hot_soak.record_holes", false},
		"a span that moved": {gas(d.EventRecheck, d.HotSoakInitial, 0, 280), "hot_soak.zero_span", false},
	} {
		result := evaluate(evidenced(), c.edit)
		check, apart := result.Check(c.check), result.HotSoakApart
		if result.Verdict != d.Pass || check == nil || !check.Apart || check.Status != d.Failed || apart == nil || (result.HotSoakG != nil) != c.grams {
			t.Fatalf("%s: %s by %v, %+v, %+v", name, result.Verdict, failed(result), check, apart)
		}
		if near(t, name, &apart.MassG, ideal.HotSoakG, 1e-6); apart.Validity != d.Invalid || !noted(result, "The hot soak is invalid") {
			t.Errorf("%s: %+v, %q", name, apart, result.Notes)
		}
		if counted := evaluate(evidenced(), c.edit, countHotSoak); counted.Validity != d.Invalid || counted.HotSoakApart != nil {
			t.Errorf("%s, when it counts: %s", name, counted.Validity)
		}
	}
	// The ideal one is read 70 s after the engine stops.
	for want, edits := range map[d.RuleID][]edit{
		"":            {all(), loadedLate(530), hot(ideal.HotSoakAt, hotSoakEnd, -10)},
		d.HotSoakDone: {loadedLate(531), hot(ideal.HotSoakAt, hotSoakEnd, -10.1), late(d.HotSoakFinal, 601)},
		d.Pressure:    {change(inHotSoak, inHotSoak, to(2.1), d.DP)},
	} {
		for i, e := range edits {
			if lost := evaluate(evidenced(), e).Lost; (want == "") != (lost == nil) || (want != "" && !slices.Contains(lost, want)) {
				t.Errorf("%s, case %d: lost by %v", want, i, lost)
			}
		}
	}
}

func TestARunningTestIsLostOnlyByWhatNothingCanPutRight(t *testing.T) {
	noLast := func(r ideal.Record) { reading(r, d.DayReading(1)).Kind = d.EventNote }
	overdue := func(s d.Seconds) edit {
		return all(noLast, runningAt(dayEnd), add(d.Event{At: dayEnd + s, Kind: d.EventNote}), rule(d.RecordHoles, 600))
	}
	for name, c := range map[string]struct {
		edit edit
		lost []d.RuleID
	}{
		"a sound one":               {runningAt(noon), nil},
		"4 °F off":                  {all(hot(hour(2), hour(2), 4), runningAt(hour(2))), []d.RuleID{d.TemperatureMax}},
		"a mean that may come back": {all(hot(hour(0), hour(2), 2.5), runningAt(hour(2))), nil},
		"a fall that may":           {all(spoiled(4, 25, diluted(0.5)), runningAt(hour(5))), nil},
		"one wall alone":            {all(change(hour(1), hour(2), missing, d.Wall2), runningAt(hour(3))), []d.RuleID{d.WallSensors}},
		"a reading 6 minutes late":  {overdue(360), nil},
		"and a second more":         {overdue(361), []d.RuleID{d.DayLength}},
		"a soak that can be redone": {all(hot(inSoak, inSoak, 4), runningAt(inSoak)), nil},
		"one that has been, thrice": {all(hot(inSoak, inSoak, 4), redone(d.PhaseSoak, inCooling, 3), runningAt(inSoak)), []d.RuleID{d.SoakTemperature}},
		"one that was not":          {all(hot(inSoak, inSoak, 4), runningAt(noon)), []d.RuleID{d.SoakTemperature}},
	} {
		if lost := evaluate(evidenced(), c.edit).Lost; !slices.Equal(lost, c.lost) {
			t.Errorf("%s: lost by %v", name, lost)
		}
	}
}

func redone(phase d.Phase, at d.Seconds, times int) edit {
	return all(slices.Repeat([]edit{add(d.Event{At: at, Kind: d.EventRepeat, Entry: string(phase), Text: "a reason"})}, times)...)
}

func TestEachFlawBeforeTheDiurnalSaysWhatToDoAgain(t *testing.T) {
	const checked = ideal.DiurnalAt + 2*d.Minute
	badSpan := gas(d.EventRecheck, d.Initial, 0, 280)
	for name, c := range map[string]struct {
		edit edit
		at   d.Seconds
		redo d.Phase
	}{
		"a sound soak":         {all(), inSoak, ""},
		"a sound reading":      {all(), checked, ""},
		"a first purge":        {all(func(r ideal.Record) { *r.Record = *cooled().Record }, change(hotSoakEnd+1, inCooling, to(12), d.HC)), inCooling, d.PhaseCooling},
		"a warm soak":          {hot(inSoak, inSoak, 3.1), inSoak, d.PhaseSoak},
		"a second purge":       {change(purgeAt, dayEnd, to(12), d.HC), purgeAt + 3*d.Minute, d.PhasePurge},
		"a span":               {badSpan, checked, d.PhasePurge},
		"twice before":         {all(badSpan, redone(d.PhasePurge, purgeAt, 2)), checked, d.PhasePurge},
		"thrice":               {all(badSpan, redone(d.PhasePurge, purgeAt, 3)), checked, ""},
		"one already replaced": {all(badSpan, redone(d.PhasePurge, checked, 1)), checked, ""},
		"a soak so replaced":   {all(hot(inSoak, inSoak, 9), redone(d.PhaseSoak, inSoak, 1)), inSoak, ""},
		"the hot soak's span":  {gas(d.EventRecheck, d.HotSoakFinal, 0, 280), checked, ""},
		"an earlier release's": {all(badSpan, func(r ideal.Record) { r.Settings.Revision = 0 }), checked, ""},
	} {
		r := evidenced()
		all(c.edit, runningAt(c.at))(r)
		if flaw := d.Flawed(r.Record); (flaw == nil) != (c.redo == "") || (flaw != nil && (flaw.Redo != c.redo || !strings.Contains(flaw.Why, " of 3)"))) {
			t.Errorf("%s: %+v", name, flaw)
		}
	}
}

func TestOnlyADepartureFromALabRuleCanBeAccepted(t *testing.T) {
	accept := func(id d.RuleID) edit {
		return add(d.Event{At: dayEnd + d.Hour, Kind: d.EventAccepted, Name: string(id), By: "Ana", Text: "the walls were steady"})
	}
	hole := drop(noon, noon+90)
	for name, c := range map[string]struct {
		edit    edit
		id      d.RuleID
		refusal string
		want    d.Validity
	}{
		"a hole":                  {hole, d.RecordHoles, "", d.Valid},
		"by the lab's own number": {all(hole, rule(d.RecordHoles, 90)), d.RecordHoles, "", d.Valid},
		"one wall alone":          {change(noon, hour(13), missing, d.Wall2), d.WallSensors, "", d.Valid},
		"one of two":              {all(hole, hot(hour(2), hour(2), 4)), d.RecordHoles, "", d.Invalid},
		"the temperature":         {hot(noon, noon, 4), d.TemperatureMax, "from the regulation (TP-902 5.1)", d.Invalid},
		"a number of ours for it": {eventMoved(d.EventAnswer, 600), d.EngineRun, "from the regulation", d.Invalid},
		"a damaged record":        {func(r ideal.Record) { r.Damage = "a page is torn" }, d.Intact, "there is no result", d.Invalid},
		"one that passed":         {hole, d.Pressure, "can be accepted: [record_holes]", d.Invalid},
		"a test that was aborted": {all(hole, endAt(hour(20), d.Aborted)), d.RecordHoles, "only once a test has finished", d.Invalid},
	} {
		r := evidenced()
		c.edit(r)
		err := r.CheckAcceptance(c.id)
		if (err == nil) != (c.refusal == "") || (err != nil && !strings.Contains(err.Error(), c.refusal)) {
			t.Errorf("%s: %v", name, err)
		}
		result := evaluate(r, accept(c.id)) // even one that was refused, as an edited export might have it
		if result.Validity != c.want || (c.refusal == "" && (!slices.Contains(result.Accepted, c.id) || !noted(result, "Ana accepted"))) {
			t.Errorf("%s: %s, %v, %q", name, result.Validity, failed(result), result.Notes)
		}
	}
}

func TestOnlyADiurnalThatStandsAloneCanBeRepeated(t *testing.T) {
	s := oneDay().Settings
	for field, change := range map[string]func(*d.Test){
		"":                  func(*d.Test) {},
		"repeat_if_invalid": func(t *d.Test) { t.HotSoakCounts = new(true) },
		"repeats":           func(t *d.Test) { t.Repeats = []string{"shed1-1"} },
	} {
		test := s.Test
		test.RepeatIfInvalid = true
		change(&test)
		if _, err := test.Resolve(s.Enclosure, s.Procedure); refused(err) != field {
			t.Errorf("%s: %v", field, err)
		}
	}
}

package record_test

import (
	"testing"
	"time"

	"sheddaq/diurnal/internal/ideal"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/unit"
)

func journal(events ...record.Event) *record.Record { return &record.Record{Events: events} }

var ended = record.Event{Kind: record.EventEnd, Name: string(record.Finished)}

func TestEachApprovalIsANewRevisionOfOneNumber(t *testing.T) {
	r := journal()
	approve := func(number string) error {
		e, err := r.Approve(record.Issue{Number: number})
		if err == nil {
			r.Events = append(r.Events, e, record.Event{Kind: record.EventSigned})
		}
		return err
	}
	if approve("2026-0001") == nil || r.InForce() != nil {
		t.Fatal("a running test was approved")
	}
	r.Events = append(r.Events, ended)
	if approve("2026-0001") != nil || approve("2026-0002") == nil {
		t.Fatal("want one approval, and no second with nothing new")
	}
	r.Events = append(r.Events, record.Event{Kind: record.EventCorrection})
	if err := approve("2026-0002"); err != nil || r.InForce().String() != "2026-0001, revision 2" {
		t.Errorf("%v, %v", r.InForce(), err)
	}
	if all := r.Issues(); !all[0].Outdated || all[1].Outdated {
		t.Errorf("%+v", all)
	}
}

func TestTheLatestReviewStandsEvenUnderAnOldID(t *testing.T) {
	r := journal(record.Event{Kind: record.EventUpheld, Name: "trace_fall"}, record.Event{Kind: record.EventAccepted, Name: "on_curve"})
	if e := r.LastReview(procedure.TraceFall); e == nil || e.Kind != record.EventAccepted || r.LastReview(procedure.Leak) != nil {
		t.Errorf("%+v", e)
	}
	for want, s := range map[string]record.Summary{
		"valid":               {Validity: record.Valid},
		"valid by acceptance": {Validity: record.Valid, Accepted: []procedure.RuleID{procedure.Leak}},
		"invalid":             {Validity: record.Invalid, Accepted: []procedure.RuleID{procedure.Leak}},
		"needs review":        {Validity: record.Unverified, NeedsReview: true},
	} {
		if got := s.ValidityWords(); got != want {
			t.Errorf("%q; want %q", got, want)
		}
	}
}

func TestARepeatReplacesTheInitialReadingBeforeIt(t *testing.T) {
	read := func(hc unit.PPMC) record.Event {
		return record.Event{Kind: record.EventReading, Name: "initial", Reading: &record.Reading{HC: hc}}
	}
	r := journal(read(1), record.Event{Kind: record.EventRepeat, Entry: "purge"}, read(2))
	if all := r.WithoutRedone().Analyses(); len(all) != 1 || all[0].HC != 2 {
		t.Errorf("%+v", all)
	}
	if r.Repeats(procedure.PhasePurge) != 1 || r.Repeats(procedure.PhaseSoak) != 0 {
		t.Error("the count")
	}
}

// The limit is 2 % of the range. A repeat that is over 1 % better shows that the first was wild.
func TestARepeatedZeroAndSpanReplacesOnlyAWildOne(t *testing.T) {
	for _, c := range [][3]unit.PPMC{{5, 0.5, 0.5}, {2.5, 1.5, 2.5}, {2.5, 3, 3}} {
		r := journal(record.Event{Kind: record.EventReading, Name: "final", Reading: &record.Reading{}})
		for _, zero := range c[:2] {
			r.Events = append(r.Events, record.Event{Kind: record.EventRecheck, Name: "final", Gas: &record.GasCheck{FullScale: 100, Zero: zero}})
		}
		if got := r.Analyses()[0].After.Zero; got != c[2] {
			t.Errorf("%v: %g", c, got)
		}
	}
}

func TestTheLatchStopIsAsCorrectedOrShownOrMeant(t *testing.T) {
	r := (*record.Record)(ideal.OneDay().Record)
	for _, c := range []struct {
		record.Event
		ft3 unit.CubicFeet
	}{
		{record.Event{}, 1590},
		{record.Event{Kind: record.EventLatchStop, Name: "diurnal", Value: 105, Text: "feedback"}, 1712},
		{record.Event{Kind: record.EventCorrection, Name: "latch_stop.diurnal", Entry: "65"}, 1590},
	} {
		r.Events = append(r.Events, c.Event)
		if got := r.LatchStop(procedure.PhaseDiurnal).VolumeFt3; got != c.ft3 {
			t.Errorf("after %+v: %g", c.Event, got)
		}
	}
	r.Events = append(r.Events, record.Event{Kind: record.EventCorrection, Name: "serial", Entry: "S-7"})
	if r.Corrected().Test.Equipment.Serial != "S-7" || r.Settings.Test.Equipment.Serial != "" {
		t.Error("a correction must change only the copy")
	}
}

func TestACylinderIsCheckedAndExpiresAfterItsDay(t *testing.T) {
	sound := record.GasCylinder{Gas: "span", Range: 2, Number: "CC1", PPMC: 270, Expires: "2027-06-30"}
	for field, spoil := range map[string]func(*record.GasCylinder){
		"":        func(*record.GasCylinder) {},
		"gas":     func(c *record.GasCylinder) { c.Gas = "argon" },
		"range":   func(c *record.GasCylinder) { c.Gas = "zero" },
		"number":  func(c *record.GasCylinder) { c.Number = " " },
		"expires": func(c *record.GasCylinder) { c.Expires = "6/30/27" },
		"ppmc":    func(c *record.GasCylinder) { c.PPMC = -1 },
	} {
		c := sound
		spoil(&c)
		if got := ideal.Refused(c.Check()); got != field {
			t.Errorf("%q; want %q", got, field)
		}
	}
	lastDay := time.Date(2027, 6, 30, 23, 0, 0, 0, time.UTC)
	if sound.Expired(lastDay) || !sound.Expired(lastDay.Add(time.Hour)) {
		t.Error("the date")
	}
	if places := sound.Place() + ", " + (record.GasCylinder{Gas: "zero"}).Place(); places != "span gas for range 2, zero air" {
		t.Error(places)
	}
}

func TestACalibrationsStatusIsSaidInWords(t *testing.T) {
	day := time.Date(2026, 3, 7, 0, 0, 0, 0, time.UTC)
	for want, due := range map[string]record.Due{
		"linearity check passed on 2026-03-07 and is next due on 2026-03-07": {State: record.Current, LastPassed: day, NextDue: day},
		"linearity check was due on 2026-03-07, for FID range 2":             {State: record.Overdue, NextDue: day, Range: 2},
		"last linearity check failed":                                        {State: record.CheckFailed},
		"linearity check is due after a repair":                              {State: record.AfterRepair},
		"linearity check has never passed":                                   {State: record.NeverDone},
	} {
		due.Check = procedure.Linearity
		if due.String() != want {
			t.Errorf("%q; want %q", due, want)
		}
	}
}

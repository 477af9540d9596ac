package diurnal_test

import (
	d "sheddaq/diurnal"
	"testing"
	"time"

	"sheddaq/diurnal/internal/ideal"
)

func journal(events ...d.Event) *d.Record { return &d.Record{Events: events} }

var ended = d.Event{Kind: d.EventEnd, Name: string(d.Finished)}

func TestEachApprovalIsANewRevisionOfOneNumber(t *testing.T) {
	r := journal()
	approve := func(number string) error {
		e, err := r.Approve(d.Issue{Number: number})
		if err == nil {
			r.Events = append(r.Events, e, d.Event{Kind: d.EventSigned})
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
	r.Events = append(r.Events, d.Event{Kind: d.EventCorrection})
	if err := approve("2026-0002"); err != nil || r.InForce().String() != "2026-0001, revision 2" {
		t.Errorf("%v, %v", r.InForce(), err)
	}
	if all := r.Issues(); !all[0].Outdated || all[1].Outdated {
		t.Errorf("%+v", all)
	}
}

func TestARepeatReplacesTheInitialReadingBeforeIt(t *testing.T) {
	read := func(hc d.PPMC) d.Event {
		return d.Event{Kind: d.EventReading, Name: "initial", Reading: &d.Reading{HC: hc}}
	}
	r := ideal.Straight().Record
	r.Events = []d.Event{read(1), {Kind: d.EventRepeat, Entry: "purge"}, read(2)}
	if all := d.Evaluate(r).Analyses; len(all) != 1 || all[0].HC != 2 {
		t.Errorf("%+v", all)
	}

}

// The limit is 2 % of the range. A repeat that is over 1 % better shows that the first was wild.
func TestARepeatedZeroAndSpanReplacesOnlyAWildOne(t *testing.T) {
	for _, c := range [][3]d.PPMC{{5, 0.5, 0.5}, {2.5, 1.5, 2.5}, {2.5, 3, 3}} {
		r := journal(d.Event{Kind: d.EventReading, Name: "final", Reading: &d.Reading{}})
		for _, zero := range c[:2] {
			r.Events = append(r.Events, d.Event{Kind: d.EventRecheck, Name: "final", Gas: &d.GasCheck{FullScale: 100, Zero: zero}})
		}
		if got := r.Analyses()[0].After.Zero; got != c[2] {
			t.Errorf("%v: %g", c, got)
		}
	}
}

func TestTheLatchStopIsAsCorrectedOrShownOrMeant(t *testing.T) {
	r := ideal.OneDay().Record
	for _, c := range []struct {
		d.Event
		ft3 d.CubicFeet
	}{
		{d.Event{}, 1590},
		{d.Event{Kind: d.EventLatchStop, Name: "diurnal", Value: 105, Text: "feedback"}, 1712},
		{d.Event{Kind: d.EventCorrection, Name: "latch_stop.diurnal", Entry: "65"}, 1590},
	} {
		r.Events = append(r.Events, c.Event)
		if got := r.LatchStop(d.PhaseDiurnal).VolumeFt3; got != c.ft3 {
			t.Errorf("after %+v: %g", c.Event, got)
		}
	}
	r.Events = append(r.Events, d.Event{Kind: d.EventCorrection, Name: "serial", Entry: "S-7"})
	if r.Corrected().Test.Equipment.Serial != "S-7" || r.Settings.Test.Equipment.Serial != "" {
		t.Error("a correction must change only the copy")
	}
}

func TestACylinderIsCheckedAndExpiresAfterItsDay(t *testing.T) {
	sound := d.GasCylinder{Gas: "span", Range: 2, Number: "CC1", PPMC: 270, Expires: "2027-06-30"}
	for field, spoil := range map[string]func(*d.GasCylinder){
		"":        func(*d.GasCylinder) {},
		"gas":     func(c *d.GasCylinder) { c.Gas = "argon" },
		"range":   func(c *d.GasCylinder) { c.Gas = "zero" },
		"number":  func(c *d.GasCylinder) { c.Number = " " },
		"expires": func(c *d.GasCylinder) { c.Expires = "6/30/27" },
		"ppmc":    func(c *d.GasCylinder) { c.PPMC = -1 },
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
	if places := sound.Place() + ", " + (d.GasCylinder{Gas: "zero"}).Place(); places != "span gas for range 2, zero air" {
		t.Error(places)
	}
}

func TestACalibrationsStatusIsSaidInWords(t *testing.T) {
	day := time.Date(2026, 3, 7, 0, 0, 0, 0, time.UTC)
	for want, due := range map[string]d.Due{
		"linearity check passed on 2026-03-07 and is next due on 2026-03-07": {State: d.Current, LastPassed: day, NextDue: day},
		"linearity check was due on 2026-03-07, for FID range 2":             {State: d.Overdue, NextDue: day, Range: 2},
		"last linearity check failed":                                        {State: d.CheckFailed},
		"linearity check is due after a repair":                              {State: d.AfterRepair},
		"linearity check has never passed":                                   {State: d.NeverDone},
	} {
		due.Check = d.Linearity
		if due.String() != want {
			t.Errorf("%q; want %q", due, want)
		}
	}
}

func TestAnAcceptedDeviationIsNeverShownAsNone(t *testing.T) {
	for want, s := range map[string]d.Summary{
		"valid":               {Validity: d.Valid},
		"valid by acceptance": {Validity: d.Valid, Accepted: []d.RuleID{d.Leak}},
		"invalid":             {Validity: d.Invalid, Accepted: []d.RuleID{d.Leak}},
		"needs review":        {Validity: d.Unverified, NeedsReview: true},
	} {
		if got := s.ValidityWords(); got != want {
			t.Errorf("%q; want %q", got, want)
		}
	}
}

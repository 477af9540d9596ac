package diurnal_test

import (
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestAResultIsStoredOnceAndAgainAfterEachChange(t *testing.T) {
	r := ideal.Evidenced()
	for _, c := range []struct {
		edit ideal.Edit
		due  bool
	}{
		{ideal.All(), true},
		{ideal.All(), false},
		{ideal.Add(d.Event{At: 2 * d.Day, Kind: d.EventNote, Text: "a note"}), false},
		{ideal.Add(d.Event{At: 2 * d.Day, Kind: d.EventCorrection, Name: "limit_g", Entry: "0.5"}), true},
		{ideal.RunningAt(ideal.Noon), false},
	} {
		c.edit(r)
		e, due := r.ResultEvent()
		if due != c.due || (due && !strings.Contains(e.Entry, `"validity":"valid"`)) {
			t.Fatalf("after %+v: due %t", r.Events[len(r.Events)-1], due)
		}
		if due {
			r.Add(e)
		}
	}
}

// Both records were judged invalid by other rules. Today's would pass them.
func TestARunKeepsWhatOtherRulesMadeOfIt(t *testing.T) {
	bySummary := func(r ideal.Record) {
		r.Earlier = &d.EarlierResult{Summary: d.Summary{Validity: d.Invalid, Verdict: d.NoVerdict}, Events: len(r.Events)}
	}
	byResult := func(r ideal.Record) {
		e, _ := r.ResultEvent()
		e.Value, e.Entry = 99, strings.NewReplacer(`"validity":"valid"`, `"validity":"invalid"`, `"verdict":"pass"`, `"verdict":"none"`).Replace(e.Entry)
		r.Add(e)
	}
	later := func(kind d.EventKind, name, entry string) ideal.Edit {
		return ideal.Add(d.Event{At: 2 * d.Day, Kind: kind, Name: name, Entry: entry, By: "Ana", Text: "a reason"})
	}
	for _, judged := range []ideal.Edit{bySummary, byResult} {
		for name, c := range map[string]struct {
			edit ideal.Edit
			want d.Verdict
		}{
			"as it is":         {ideal.All(), d.NoVerdict},
			"a note":           {later(d.EventNote, "", ""), d.NoVerdict},
			"a corrected name": {later(d.EventCorrection, "operator", "Bo"), d.NoVerdict},
			"a corrected size": {later(d.EventCorrection, "limit_g", "0.5"), d.Fail},
			"an acceptance":    {later(d.EventAccepted, string(d.AsFound), ""), d.Pass},
		} {
			result := ideal.Evaluate(ideal.Evidenced(), judged, c.edit)
			if ideal.Near(t, name, result.MassG, ideal.DiurnalG, 1e-9); result.Verdict != c.want || result.EarlierRules != (c.want == d.NoVerdict) {
				t.Errorf("%s: %s, %s, %q", name, result.Validity, result.Verdict, result.Notes)
			}
		}
	}
	r := ideal.Evidenced()
	if bySummary(r); !ideal.Noted(ideal.Evaluate(r), "Earlier rules judged this run") || r.CheckAcceptance(d.AsFound) != nil {
		t.Error(ideal.Evaluate(r).Notes, r.CheckAcceptance(d.AsFound))
	}
}

func TestOnlyWhatAResultHasCanBeAcceptedOrUpheld(t *testing.T) {
	r := ideal.Evidenced()
	ideal.All(ideal.Spoiled(12, 25, ideal.Diluted(0.4)), ideal.Drop(ideal.Hour(2), ideal.Hour(2)+120), ideal.Hot(ideal.Hour(5), ideal.Hour(5), 4))(r)
	for id, can := range map[d.RuleID][2]bool{
		d.TraceFall: {true, true}, "on_curve": {true, false}, d.RecordHoles: {true, false}, d.TemperatureMax: {}, d.Leak: {},
	} {
		if got := [2]bool{r.CheckAcceptance(id) == nil, r.CheckUpholding(id) == nil}; got != can {
			t.Errorf("%s: %v, of %+v", id, got, d.Evaluate(r.Record).Findings)
		}
	}
}

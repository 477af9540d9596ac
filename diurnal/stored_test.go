package diurnal_test

import (
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestAResultIsStoredOnceAndAgainAfterEachChange(t *testing.T) {
	r := evidenced()
	for _, c := range []struct {
		edit edit
		due  bool
	}{
		{all(), true},
		{all(), false},
		{add(d.Event{At: 2 * d.Day, Kind: d.EventNote, Text: "a note"}), false},
		{add(d.Event{At: 2 * d.Day, Kind: d.EventCorrection, Name: "limit_g", Entry: "0.5"}), true},
		{runningAt(noon), false},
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
	later := func(kind d.EventKind, name, entry string) edit {
		return add(d.Event{At: 2 * d.Day, Kind: kind, Name: name, Entry: entry, By: "Ana", Text: "a reason"})
	}
	for _, judged := range []edit{bySummary, byResult} {
		for name, c := range map[string]struct {
			edit edit
			want d.Verdict
		}{
			"as it is":         {all(), d.NoVerdict},
			"a note":           {later(d.EventNote, "", ""), d.NoVerdict},
			"a corrected name": {later(d.EventCorrection, "operator", "Bo"), d.NoVerdict},
			"a corrected size": {later(d.EventCorrection, "limit_g", "0.5"), d.Fail},
			"an acceptance":    {later(d.EventAccepted, string(d.AsFound), ""), d.Pass},
		} {
			result := evaluate(evidenced(), judged, c.edit)
			if near(t, name, result.MassG, ideal.DiurnalG, 1e-9); result.Verdict != c.want || result.EarlierRules != (c.want == d.NoVerdict) {
				t.Errorf("%s: %s, %s, %q", name, result.Validity, result.Verdict, result.Notes)
			}
		}
	}
	r := evidenced()
	if bySummary(r); !noted(evaluate(r), "Earlier rules judged this run") || r.CheckAcceptance(d.AsFound) != nil {
		t.Error(evaluate(r).Notes, r.CheckAcceptance(d.AsFound))
	}
}

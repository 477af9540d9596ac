package verdict_test

import (
	"slices"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func noDoorSwitch(r ideal.Record) {
	r.Settings.Channels[slices.Index(r.Settings.Channels, d.DoorOpen)] = "spare"
}

func TestAHotSoakThatDoesNotCountLeavesTheDiurnalAlone(t *testing.T) {
	for name, c := range map[string]struct {
		edit  ideal.Edit
		check d.RuleID
		grams bool // whether hot_soak_g is still given
	}{
		"sealed late":         {ideal.LoadedLate(4 * d.Minute), d.HotSoakSealing, true},
		"6 °F warm":           {ideal.Hot(ideal.InHotSoak, ideal.InHotSoak+60, 6), d.HotSoakMax, true},
		"with no door switch": {ideal.All(ideal.Hot(ideal.InHotSoak, ideal.InHotSoak+60, 6), noDoorSwitch), d.HotSoakMax, false},
		"a hole":              {ideal.Drop(ideal.InHotSoak, ideal.InHotSoak+120), "hot_soak.record_holes", false},
		"a span that moved":   {ideal.Gas(d.EventRecheck, d.HotSoakInitial, 0, 280), "hot_soak.zero_span", false},
	} {
		result := ideal.Evaluate(ideal.Evidenced(), c.edit)
		check, apart := result.Check(c.check), result.HotSoakApart
		if result.Verdict != d.Pass || check == nil || !check.Apart || check.Status != d.Failed || apart == nil || (result.HotSoakG != nil) != c.grams {
			t.Fatalf("%s: %s by %v, %+v, %+v", name, result.Verdict, ideal.Failed(result), check, apart)
		}
		if ideal.Near(t, name, &apart.MassG, ideal.HotSoakG, 1e-6); apart.Validity != d.Invalid || !ideal.Noted(result, "The hot soak is invalid") {
			t.Errorf("%s: %+v, %q", name, apart, result.Notes)
		}
		if counted := ideal.Evaluate(ideal.Evidenced(), c.edit, ideal.CountHotSoak); counted.Validity != d.Invalid || counted.HotSoakApart != nil {
			t.Errorf("%s, when it counts: %s", name, counted.Validity)
		}
	}
}

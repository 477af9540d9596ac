package notify

import (
	"testing"

	"sheddaq/diurnal"
)

func TestAResultIsToldWithWhatSpoiledIt(t *testing.T) {
	result := diurnal.Result{Notes: []string{"A note."}, Checks: []diurnal.Check{
		{ID: "a", Status: diurnal.Passed}, {ID: "b", Status: diurnal.Failed, Detail: "too hot"}, {ID: "c", Status: diurnal.NotChecked, Detail: "no sensor"}}}
	result.Test, result.State, result.Validity, result.Verdict = diurnal.Diurnal, diurnal.Finished, diurnal.Invalid, diurnal.NoVerdict
	result.Equipment.Name, result.Digest = "a mower", "abc"
	result.ReportedG, result.LimitG, result.RetentionErrorPct = new(diurnal.Grams(0.8)), new(diurnal.Grams(1)), new(-0.5)
	const want = "Equipment: a mower\nResult: 0.800 g (invalid)\nLimit: 1 g\nRetention: -0.50 %\n" +
		"b: fail: too hot\nc: not_checked: no sensor\nA note.\nDigest: abc"
	if subject, text := Announce(&result); subject != "diurnal finished: invalid, verdict none" || text != want {
		t.Errorf("%s\n%s", subject, text)
	}
}

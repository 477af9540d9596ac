package storage

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sheddaq/diurnal"
)

func TestARenamedFileDoesNotPassForAnotherRun(t *testing.T) {
	d, path := ended(t, 1)
	must(t, os.Rename(path, filepath.Join(d.Path, "b-2.db")))
	if v := d.Verify("b-2"); v.OK || !strings.Contains(v.Problem, "b-2.db holds run a-1; give it that name") {
		t.Errorf("%+v", v)
	}
}

func TestTwoResultsAgreeToAMicrogram(t *testing.T) {
	weighing := func(g diurnal.Grams) diurnal.Summary { return diurnal.Summary{MassG: &g} }
	for name, c := range map[string]struct {
		a, b  diurnal.Summary
		agree bool
	}{
		"the last bits":     {weighing(0.75), weighing(0.75 + 1e-12), true},
		"a microgram":       {weighing(0.75), weighing(0.750001), false},
		"none is not 0":     {weighing(0), diurnal.Summary{}, false},
		"the verdict":       {diurnal.Summary{Verdict: diurnal.Pass}, diurnal.Summary{}, false},
		"another equipment": {diurnal.Summary{Equipment: diurnal.Equipment{Name: "Mower 7"}}, diurnal.Summary{}, false},
	} {
		if agree := outcome(c.a) == outcome(c.b); agree != c.agree {
			t.Errorf("%s: %q and %q", name, outcome(c.a), outcome(c.b))
		}
	}
}

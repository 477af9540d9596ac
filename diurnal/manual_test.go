package diurnal

import (
	"os"
	"strings"
	"testing"
)

func TestTheManualHasOneRowForEachCheck(t *testing.T) {
	page, err := os.ReadFile("../docs/checks.md")
	if err != nil {
		t.Fatal(err)
	}
	ids := map[RuleID]bool{}
	for _, check := range checklist {
		ids[check.id] = true
	}
	for _, finding := range []RuleID{TraceFall, Leak, EndReadings, NoEmission, AsFound, FirstSpan, StuckSensor, SensorOffset,
		AirBalance, Hunting} {
		ids[finding] = true
	}
	for _, r := range new(Preparation).requirements(TP902()) {
		ids[r.id] = true
	}
	for id := range ids {
		if n := strings.Count(string(page), "** `"+string(id)+"` |"); n != 1 {
			t.Errorf("%s has %d rows", id, n)
		}
	}
	if rows := strings.Count(string(page), "\n| **"); rows != len(ids) {
		t.Errorf("%d rows for %d checks", rows, len(ids))
	}
}

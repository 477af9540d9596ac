package tp902_test

import (
	"os"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/tp902"
)

func TestTheManualHasOneRowForEachCheck(t *testing.T) {
	page, err := os.ReadFile("../../../docs/checks.md")
	if err != nil {
		t.Fatal(err)
	}
	ids := map[rule.ID]bool{}
	for _, id := range tp902.IDs() {
		ids[id] = true
	}
	for _, finding := range []rule.ID{rule.TraceFall, rule.Leak, rule.EndReadings, rule.NoEmission, rule.AsFound, rule.FirstSpan, rule.StuckSensor, rule.SensorOffset,
		rule.AirBalance, rule.Hunting} {
		ids[finding] = true
	}
	prepared := d.Evaluate(&d.Record{Settings: d.Settings{Test: d.Test{Kind: d.HotSoak, Preparation: &d.Preparation{Drains: new(1.0)}}}})
	for _, c := range prepared.Preparation {
		ids[rule.ID(c.ID)] = true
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

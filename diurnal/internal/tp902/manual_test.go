package tp902

import (
	"os"
	"strings"
	"testing"

	"sheddaq/diurnal/internal/procedure"
)

func TestTheManualHasOneRowForEachCheck(t *testing.T) {
	page, err := os.ReadFile("../../../docs/checks.md")
	if err != nil {
		t.Fatal(err)
	}
	ids := map[procedure.RuleID]bool{}
	for _, check := range checklist {
		ids[check.id] = true
	}
	for _, finding := range []procedure.RuleID{procedure.TraceFall, procedure.Leak, procedure.EndReadings, procedure.NoEmission, procedure.AsFound, procedure.FirstSpan, procedure.StuckSensor, procedure.SensorOffset,
		procedure.AirBalance, procedure.Hunting} {
		ids[finding] = true
	}
	prepared := procedure.Test{Kind: procedure.HotSoak, Preparation: &procedure.Preparation{Drains: new(1.0)}}
	for _, c := range procedure.BasisOf(prepared, procedure.TP902()).Preparation {
		ids[c.ID] = true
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

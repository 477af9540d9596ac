package verdict_test

import (
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestOnlyADepartureFromALabRuleCanBeAccepted(t *testing.T) {
	accept := func(id d.RuleID) ideal.Edit {
		return ideal.Add(d.Event{At: ideal.DayEnd + d.Hour, Kind: d.EventAccepted, Name: string(id), By: "Ana", Text: "the walls were steady"})
	}
	hole := ideal.Drop(ideal.Noon, ideal.Noon+90)
	for name, c := range map[string]struct {
		edit    ideal.Edit
		id      d.RuleID
		refusal string
		want    d.Validity
	}{
		"a hole":                  {hole, d.RecordHoles, "", d.Valid},
		"by the lab's own number": {ideal.All(hole, ideal.Rule(d.RecordHoles, 90)), d.RecordHoles, "", d.Valid},
		"one wall alone":          {ideal.Change(ideal.Noon, ideal.Hour(13), ideal.Missing, d.Wall2), d.WallSensors, "", d.Valid},
		"one of two":              {ideal.All(hole, ideal.Hot(ideal.Hour(2), ideal.Hour(2), 4)), d.RecordHoles, "", d.Invalid},
		"the temperature":         {ideal.Hot(ideal.Noon, ideal.Noon, 4), d.TemperatureMax, "from the regulation (TP-902 5.1)", d.Invalid},
		"a number of ours for it": {ideal.EventMoved(d.EventAnswer, 600), d.EngineRun, "from the regulation", d.Invalid},
		"a damaged record":        {func(r ideal.Record) { r.Damage = "a page is torn" }, d.Intact, "there is no result", d.Invalid},
		"one that passed":         {hole, d.Pressure, "can be accepted: [record_holes]", d.Invalid},
		"a test that was aborted": {ideal.All(hole, ideal.EndAt(ideal.Hour(20), d.Aborted)), d.RecordHoles, "only once a test has finished", d.Invalid},
	} {
		r := ideal.Evidenced()
		c.edit(r)
		err := r.CheckAcceptance(c.id)
		if (err == nil) != (c.refusal == "") || (err != nil && !strings.Contains(err.Error(), c.refusal)) {
			t.Errorf("%s: %v", name, err)
		}
		result := ideal.Evaluate(r, accept(c.id)) // even one that was refused, as an edited export might have it
		if result.Validity != c.want || (c.refusal == "" && (!slices.Contains(result.Accepted, c.id) || !ideal.Noted(result, "Ana accepted"))) {
			t.Errorf("%s: %s, %v, %q", name, result.Validity, ideal.Failed(result), result.Notes)
		}
	}
}

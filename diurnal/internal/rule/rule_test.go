package rule

import (
	"math"
	"testing"

	"sheddaq/diurnal/internal/unit"
)

func setOf(rules map[ID]Rule) Set {
	return func(id ID) Rule { return rules[id] }
}

func TestALengthOfTimeIsReadInItsOwnUnit(t *testing.T) {
	rules := setOf(map[ID]Rule{
		SoakLength:     {Value: 2, Unit: "h"},
		HotSoakTime:    {Value: 60, Unit: "min"},
		RecordInterval: {Value: 60, Unit: "s"},
	})
	for id, want := range map[ID]unit.Seconds{SoakLength: 7200, HotSoakTime: 3600, RecordInterval: 60} {
		got := rules.Seconds(id)
		if got != want {
			t.Errorf("%s is %v s, want %v", id, got, want)
		}
	}
}

func TestPropaneIsAllowedInTwoBands(t *testing.T) {
	rules := setOf(map[ID]Rule{
		PropaneMassMin: {Value: 2}, PropaneMass: {Value: 6},
		PropaneSmallMin: {Value: 0.5}, PropaneSmallMax: {Value: 1},
	})
	for grams, want := range map[float64]bool{
		0.49: false, 0.5: true, 1: true, 1.5: false, 2: true, 6: true, 6.01: false, math.Inf(1): false,
	} {
		if rules.AllowsPropane(unit.Grams(grams)) != want {
			t.Errorf("%v g: allowed is not %v", grams, want)
		}
	}
	if rules.AllowsPropane(unit.Grams(math.NaN())) {
		t.Error("a mass that is no number is allowed")
	}
	got := rules.PropaneBands()
	if got != "2 to 6 g, or 0.5 to 1 g" {
		t.Errorf("the bands are %q", got)
	}
}

package input

import (
	"math"
	"testing"
)

func TestWhatEachKindOfTestDoes(t *testing.T) {
	for kind, want := range map[Kind][3]bool{ // a diurnal, equipment, the enclosure
		Diurnal:     {true, true, true},
		DiurnalOnly: {true, true, true},
		HotSoak:     {false, true, true},
		Background:  {false, false, true},
		Retention:   {false, false, true},
		Linearity:   {false, false, false},
	} {
		got := [3]bool{kind.HasDiurnal(), kind.TestsEquipment(), kind.InEnclosure()}
		if got != want {
			t.Errorf("%s: %v, want %v", kind, got, want)
		}
	}
}

func TestTheLatestEntryCounts(t *testing.T) {
	run := Run{
		Events: []Event{
			{At: 1, Kind: EventAnswer, Name: "fuel"},
			{At: 2, Kind: EventAnswer, Name: "fuel"},
			{At: 3, Kind: EventAnswer, Name: "cap"},
			{At: 4, Kind: EventSealed},
		},
		Analyses: []Analysis{{At: 1, Name: Initial}, {At: 2, Name: "day_1"}, {At: 3, Name: Initial}},
	}
	if run.Last(EventAnswer, "fuel").At != 2 || run.Last(EventAnswer, "").At != 3 || run.Last(EventOpened, "") != nil {
		t.Error("Last did not find the latest event of its kind and name")
	}
	if run.Analysis(DayReading(0)).At != 3 || run.Analysis(Final, DayReading(1)).At != 2 || run.Analysis(Final) != nil {
		t.Error("Analysis did not find the latest reading with one of the names")
	}
}

func TestTheErrorsOfAZeroAndSpan(t *testing.T) {
	check := GasCheck{FullScale: 200, SpanGas: 160, Zero: 2, Span: 154}
	zero, span := check.Errors()
	if zero != 1 || span != -3 || check.WorstError() != 3 { // 2/200 and −6/200
		t.Errorf("zero %v %%, span %v %%, worst %v %%", zero, span, check.WorstError())
	}
	if check.Response() != 154.0/160 {
		t.Errorf("an FID that zeroed itself responds with %v", check.Response())
	}
	check.InSoftware = true
	if check.Response() != 152.0/160 {
		t.Errorf("an FID that is zeroed in software responds with %v", check.Response())
	}
	if (GasCheck{}).Response() != 1 {
		t.Error("a check with no span gas changes the readings")
	}
}

func TestARowWithAMissingValueIsNoReading(t *testing.T) {
	row := Row{At: 100, Elapsed: 30}
	row.Values[HC], row.Values[Pressure], row.Values[Walls] = 12, 29.9, 65
	reading, whole := row.Reading()
	if !whole || reading != (Reading{HC: 12, Pressure: 29.9, Temp: 65}) || row.PhaseStart() != 70 {
		t.Errorf("%+v, whole %v, in a phase from %v", reading, whole, row.PhaseStart())
	}
	row.Values[Pressure] = Value(math.NaN())
	_, whole = row.Reading()
	if whole || Pressure.Of(&row).Good() {
		t.Error("a row with no pressure gives a reading")
	}
}

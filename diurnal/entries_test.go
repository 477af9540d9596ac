package diurnal_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestOnlyADiurnalThatStandsAloneCanBeRepeated(t *testing.T) {
	s := ideal.OneDay().Settings
	for field, change := range map[string]func(*d.Test){
		"":                  func(*d.Test) {},
		"repeat_if_invalid": func(t *d.Test) { t.HotSoakCounts = new(true) },
		"repeats":           func(t *d.Test) { t.Repeats = []string{"shed1-1"} },
	} {
		test := s.Test
		test.RepeatIfInvalid = true
		change(&test)
		if _, err := test.Resolve(s.Enclosure, s.Procedure); ideal.Refused(err) != field {
			t.Errorf("%s: %v", field, err)
		}
	}
}

func TestRoundingIsThatOf40CFR1065(t *testing.T) {
	for _, c := range []struct {
		v        float64
		decimals int
		want     float64
	}{
		{3.141593, 2, 3.14}, {3.141593, 3, 3.142}, {3.141593, 4, 3.1416}, {1.75, 1, 1.8}, {1.85, 1, 1.8}, {5.5, 0, 6}, {4.5, 0, 4}, // 1065.20(e)
		{0.405, 2, 0.40}, {0.415, 2, 0.42}, {0.40501, 2, 0.41}, {0.4449, 2, 0.44}, {-1.85, 1, -1.8},
	} {
		if got := d.Round(c.v, c.decimals); got != c.want {
			t.Errorf("%g to %d decimals is %g; want %g", c.v, c.decimals, got, c.want)
		}
	}
}

func TestEntriesAreTakenUpToTheirLimits(t *testing.T) {
	type ppmc = map[d.ReadingName]d.PPMC
	withAlcohol := func(r float64, c ppmc) func(*d.Test) {
		return func(t *d.Test) { t.Alcohol = d.Alcohol{ResponseFactor: r, PPMC: c} }
	}
	base := ideal.OneDay().Settings
	for i, c := range []struct {
		refused string
		enter   func(*d.Test)
	}{
		{"", func(t *d.Test) { t.Kind, t.Fuel = "Diurnal_Only", "E0" }},
		{"", func(t *d.Test) { t.Days = 30 }},
		{"", func(t *d.Test) { t.Equipment.VolumeFt3 = new(d.CubicFeet(0)) }},
		{"volume_ft3", func(t *d.Test) { t.Equipment.VolumeFt3 = new(d.CubicFeet(-1)) }},
		{"", func(t *d.Test) { t.Fuel, t.EthanolFactor = "", 2 }},
		{"", func(t *d.Test) { t.Fuel, t.Equipment = "", d.Equipment{} }}, // no limit, so no verdict
		{"limit_g", func(t *d.Test) { t.LimitG = new(d.Grams(0)) }},
		{"model_year", func(t *d.Test) { t.Equipment.ModelYear = 20 }},
		{"tank_l", func(t *d.Test) { t.Equipment.WalkBehindMower, t.Equipment.TankL = false, 0 }},
		{"", func(t *d.Test) { t.Equipment.ModelYear, t.LimitG, t.HotSoakCounts = 2024, new(d.Grams(1)), new(true) }},
		{"hot_soak_counts", func(t *d.Test) { t.Kind, t.HotSoakCounts = d.DiurnalOnly, new(true) }},
		{"", func(t *d.Test) { t.Reason = strings.Repeat("é", 2000) }},
		{"reason", func(t *d.Test) { t.Reason = strings.Repeat("e", 2001) }},
		{"", func(t *d.Test) { t.Kind, t.MixHours = d.Background, 12 }},
		{"mix_hours", func(t *d.Test) { t.MixHours = 1 }},
		{"", func(t *d.Test) { t.Kind, t.Propane = d.Retention, d.Cylinder }},
		{"", func(t *d.Test) { t.Kind, t.Propane = d.Retention, d.Orifice }},
		{"propane", func(t *d.Test) { t.Kind, t.Propane = d.Retention, "bag" }},
		{"profile", func(t *d.Test) { t.Kind, t.Profile = d.Retention, d.Profile{Name: "epa"} }},
		{"", func(t *d.Test) { t.Kind, t.Profile.Name = d.Retention, "copy.csv" }},
		{"", withAlcohol(0.1, ppmc{d.HotSoakFinal: 30000, "day_1": 0})},
		{"alcohol", withAlcohol(0.1, ppmc{d.Initial: 30001})},
		{"alcohol", withAlcohol(0.1, ppmc{"day_2": 1})},
		{"response_factor", withAlcohol(0, ppmc{d.Initial: 1})},
		{"response_factor", withAlcohol(1.6, nil)},
	} {
		test := base.Test
		c.enter(&test)
		if _, err := test.Resolve(base.Enclosure, base.Procedure); ideal.Refused(err) != c.refused {
			t.Errorf("case %d: %v; want %q refused", i, err, c.refused)
		}
	}
}

func TestHowAProfileIsResolved(t *testing.T) {
	table61, _ := d.NamedProfile("tp-902")
	even := func(n int, f d.Fahrenheit) (points []d.ProfilePoint) {
		for i := range n {
			points = append(points, d.ProfilePoint{Hour: 24 * float64(i) / float64(n-1), TempF: f})
		}
		return points
	}
	for i, c := range []struct {
		name   string
		points []d.ProfilePoint
		want   string // its name and number of points, or a part of the error
	}{
		{"", nil, "tp-902, 25"},
		{"EPA", nil, "epa, 25"},
		{"copy.csv", table61.Points, "tp-902, 25"},
		{"epa", table61.Points, "name of a built-in"},
		{"tp-902", even(25, 65), "name of a built-in"},
		{"summer", nil, "unknown profile"},
		{"", even(2, 50), "custom, 2"},
		{"hot", even(1441, 115), "hot, 1441"},
		{"", even(1442, 70), "more than 1,441"},
		{"", even(2, 49.9), "expected 50 to 115"},
		{"", even(2, 115.1), "expected 50 to 115"},
		{"", even(3, 70)[1:], "from hour 12 to 24"},
		{"", append(even(2, 70), even(2, 70)[1]), "hour 24 comes after hour 24"},
		{"", append(even(3, 70)[:2], even(2, 71)[1]), "ends where it began"},
	} {
		p, err := d.Profile{Name: c.name, Points: c.points}.Resolve()
		got := fmt.Sprintf("%s, %d", p.Name, len(p.Points))
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("case %d: %q lacks %q", i, got, c.want)
		}
	}
}

func TestEachPhaseHasItsTarget(t *testing.T) {
	epa, _ := d.NamedProfile("epa")
	for _, c := range []struct {
		kind  d.Kind
		phase d.Phase
		want  float64
	}{
		{d.Diurnal, d.PhasePreheat, 95}, {d.Diurnal, d.PhaseHotSoak, 95}, {d.HotSoak, d.PhaseFinish, 95},
		{d.Diurnal, d.PhaseSoak, 72}, {d.Diurnal, d.PhaseDiurnal, (95.8 + 96) / 2},
		{d.Background, d.PhasePreheat, 105}, {d.Retention, d.PhaseRecovery, 105},
	} {
		s := d.Settings{Test: d.Test{Kind: c.kind, Profile: epa}}
		ideal.Near(t, fmt.Sprint(c), new(s.Target(c.phase, 8.5*d.Hour)), c.want, 1e-9)
	}
	s := d.Profile{Points: []d.ProfilePoint{{Hour: 0, TempF: 60}, {Hour: 4, TempF: 100}, {Hour: 24, TempF: 60}}}
	ideal.Near(t, "a quarter of the way down", new(s.At(9*d.Hour)), 90, 1e-9)
}

func TestARuleIsReplacedOnlyByAPossibleNumber(t *testing.T) {
	for _, c := range []struct {
		id    d.RuleID
		value float64
		want  string // the clause, or a part of the error
	}{
		{d.Pressure, 2, "TP-902 5.1"},
		{d.Pressure, 45.5, "cell setting; TP-902 5.1 has 2"},
		{d.Sealed, 0, "TP-902 4"},
		{d.RecordInterval, 30, "TP-902 5.1"},
		{d.RecordInterval, 31, "record_interval: expected whole seconds"},
		{d.RecordInterval, 2.5, "record_interval: expected whole seconds"},
		{d.Pressure, 0, "pressure: 0 is impossible"},
		{d.Pressure, -1, "pressure: -1 is impossible"},
		{d.Pressure, math.NaN(), "pressure: NaN is impossible"},
		{"presure", 1, "presure: unknown number; expected one of background, "},
	} {
		p := d.TP902()
		err := p.Set(c.id, c.value)
		got := p.Rule(c.id).Clause
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) || (err == nil && p.Value(c.id) != c.value) {
			t.Errorf("%+v: %q, %g", c, got, p.Value(c.id))
		}
	}
}

func TestEachCorrectionReachesItsEntry(t *testing.T) {
	r := ideal.OneDay()
	want := r.Settings.Test
	want.Operator, want.LimitG, want.HotSoakCounts = "Ann", new(d.Grams(1.5)), new(true)
	want.Equipment = d.Equipment{
		Name: "Saw", ModelYear: 2015, DisplacementCC: 190, TankL: 2.5, VolumeFt3: new(d.CubicFeet(3)),
	}
	want.Alcohol = d.Alcohol{ResponseFactor: 0.7, PPMC: map[d.ReadingName]d.PPMC{d.Initial: 1, "day_1": 4}}
	for pair := range strings.FieldsSeq("operator=Ann name=Saw model_year=2015 displacement_cc=190 tank_l=2.5 " +
		"walk_behind_mower=false volume_ft3=3 limit_g=1.5 hot_soak_counts=true response_factor=0.7 " +
		"alcohol.initial=1 alcohol.day_1=4") {
		field, entry, _ := strings.Cut(pair, "=")
		if err := r.CheckCorrection(field, entry); err != nil {
			t.Errorf("%s: %v", pair, err)
		}
		r.Add(d.Event{At: 2 * d.Day, Kind: d.EventCorrection, Name: field, Entry: entry})
	}
	if diff := cmp.Diff(want, r.Corrected().Test); diff != "" {
		t.Error(diff)
	}
	if err := r.CheckCorrection("hot_soak_counts", "perhaps"); ideal.Refused(err) != "hot_soak_counts" {
		t.Errorf("perhaps: %v", err)
	}
	for entry, want := range map[string]string{"4.1": "", "0": "injected_g"} {
		if err := ideal.Retention().CheckCorrection("injected_g", entry); ideal.Refused(err) != want {
			t.Errorf("%s g injected: %v", entry, err)
		}
	}
}

package procedure_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/diurnal/internal/ideal"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// own is TP-902 under a name of the lab's.
func own() *procedure.Edition {
	e, _ := procedure.NamedEdition("tp-902")
	e.Name = "ours"
	return e
}

func mower() procedure.Test { return ideal.OneDay().Settings.Test }

var enclosure = ideal.OneDay().Settings.Enclosure

func TestAnEditionThatNoTestCouldFollowNamesItsKey(t *testing.T) {
	number := func(rule procedure.Rule) func(*procedure.Edition) {
		return func(e *procedure.Edition) { e.Numbers[procedure.Pressure] = rule }
	}
	for key, spoil := range map[string]func(*procedure.Edition){
		"":                        func(*procedure.Edition) {},
		"name":                    func(e *procedure.Edition) { e.Name, e.Days = "tp-902", 2 },
		"profile.hourly":          func(e *procedure.Edition) { e.Profile.Hourly = e.Profile.Hourly[1:] },
		"hot_soak_counts":         func(e *procedure.Edition) { e.HotSoak, e.HotSoakCounts = false, new(true) },
		"preparation":             func(e *procedure.Edition) { e.Preparation = []procedure.RuleID{"polish"} },
		"limits.1.to_year":        func(e *procedure.Edition) { e.Limits[1].ToYear = 2000 },
		"limits.1.limit":          func(e *procedure.Edition) { e.Limits[1].Limit = "1e3" },
		"limits.1.class":          func(e *procedure.Edition) { e.Limits[1].Class = "" },
		"numbers.pressure":        number(procedure.Rule{Value: -2, Unit: "inH2O", Clause: "Lab"}),
		"numbers.pressure.unit":   number(procedure.Rule{Value: 2, Unit: "kPa", Clause: "Lab"}),
		"numbers.pressure.clause": number(procedure.Rule{Value: 2, Unit: "inH2O"}),
	} {
		e := own()
		spoil(e)
		if got := ideal.Refused(e.Check()); got != key {
			t.Errorf("%q; want %q", got, key)
		}
	}
	for _, name := range procedure.Editions() {
		if e, _ := procedure.NamedEdition(name); e.Check() != nil {
			t.Error(e.Check())
		}
	}
}

// 40 CFR 1060.525 has three days and no hot soak. 7.570823568 liters are 2 gallons, so 0.809 g is 0.4045 g/gal.
func TestATestFollowsTheEditionThatItNames(t *testing.T) {
	test := procedure.Test{Kind: procedure.Diurnal, LimitPerGal: "0.40", Equipment: mower().Equipment}
	test.Equipment.TankL = 7.570823568
	if err := json.Unmarshal([]byte(`"cfr-1060.525"`), &test.Procedure); err != nil {
		t.Fatal(err)
	}
	test, err := test.Resolve(enclosure, procedure.TP902())
	if err != nil || test.Kind != procedure.DiurnalOnly || test.Days != 3 || test.Fuel != procedure.E0 {
		t.Fatalf("%+v, %v", test, err)
	}
	basis := procedure.BasisOf(test, test.Under(procedure.TP902()))
	stated, passesUpTo := basis.State(0.809)
	if stated.String() != "0.40 g/gal/day, limit 0.40 g/gal/day" || basis.EthanolFactor != 1 {
		t.Errorf("%s, %+v", stated, basis)
	}
	ideal.Near(t, "0.405 g for each gallon", passesUpTo, 0.81, 1e-9)
}

func TestTheBasisSaysWhyThereIsNoLimit(t *testing.T) {
	for note, change := range map[string]func(*procedure.Test){
		"":                            func(*procedure.Test) {},
		"entered by the operator":     func(t *procedure.Test) { t.LimitG = new(unit.Grams(1)) },
		"neither a model year":        func(t *procedure.Test) { t.Equipment.ModelYear = 0 },
		"at 80 cc or less":            func(t *procedure.Test) { t.Equipment.DisplacementCC = 50 },
		"applies to TP-902's profile": func(t *procedure.Test) { t.Profile, _ = procedure.NamedProfile("epa") },
	} {
		test := mower()
		change(&test)
		basis := procedure.BasisOf(test, procedure.TP902())
		notes := strings.Join(basis.Notes, " ")
		if !strings.Contains(notes, note) || (basis.LimitG == nil) != strings.Contains(notes, "No verdict") {
			t.Errorf("%q: %+v", note, basis)
		}
	}
}

func TestAnEntryThatIsProbablyASlipIsQuestioned(t *testing.T) {
	now := time.Date(2026, 3, 7, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		field, sound, slip string
	}{
		{"volume_ft3", "397", "398"}, // a quarter of 1,590
		{"model_year", "2029", "2030"},
		{"displacement_cc", "2500", "2501"},
		{"tank_l", "10", "10.1"},
		{"limit_g", "2", "2.01"},
		{"injected_g", "6", "6.1"},
		{"preparation.soak_days", "140", "139"},
	} {
		for entry, want := range map[string]int{c.sound: 0, c.slip: 1} {
			if got := procedure.QueryCorrection(mower(), enclosure, procedure.TP902(), c.field, entry, now); len(got) != want {
				t.Errorf("%s of %s: %v", c.field, entry, got)
			}
		}
	}
	if procedure.QueryReason("reason", "n/a", true) == nil || procedure.QueryReason("reason", "new", true) != nil {
		t.Error("a reason needs three letters")
	}
}

func TestACorrectionIsListedUnderItsField(t *testing.T) {
	test := mower()
	entries := map[string]string{"serial": "S-7", "tank_l": "2", "preparation.soak_days": "150", "alcohol.initial": "0.5", "response_factor": "0.75"}
	for field, entry := range entries {
		test = procedure.Corrected(test, field, entry)
	}
	for field, entry := range entries {
		if got := procedure.Entries(test)[field]; got != entry || procedure.IsLabel(field) != (field == "serial") {
			t.Errorf("%s is %q", field, got)
		}
	}
	if lacking := procedure.LacksAlcohol(test, false); !slices.Equal(lacking, []procedure.ReadingName{"day_1"}) {
		t.Error(lacking)
	}
	for entry, allowed := range map[string]bool{"66": true, "67": false} {
		if err := procedure.CheckCorrection(test, enclosure, "latch_stop.diurnal", entry); (err == nil) != allowed || !enclosure.HasStops() {
			t.Errorf("%s °F: %v", entry, err)
		}
	}
}

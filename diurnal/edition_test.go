package diurnal_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

// own is TP-902 under a name of the lab's.
func own() *d.Edition {
	e, _ := d.NamedEdition("tp-902")
	e.Name = "ours"
	return e
}

func mower() d.Test { return ideal.OneDay().Settings.Test }

var enclosure = ideal.OneDay().Settings.Enclosure

func TestAnEditionThatNoTestCouldFollowNamesItsKey(t *testing.T) {
	number := func(rule d.Rule) func(*d.Edition) {
		return func(e *d.Edition) { e.Numbers[d.Pressure] = rule }
	}
	for key, spoil := range map[string]func(*d.Edition){
		"":                        func(*d.Edition) {},
		"name":                    func(e *d.Edition) { e.Name, e.Days = "tp-902", 2 },
		"profile.hourly":          func(e *d.Edition) { e.Profile.Hourly = e.Profile.Hourly[1:] },
		"hot_soak_counts":         func(e *d.Edition) { e.HotSoak, e.HotSoakCounts = false, new(true) },
		"preparation":             func(e *d.Edition) { e.Preparation = []d.RuleID{"polish"} },
		"limits.1.to_year":        func(e *d.Edition) { e.Limits[1].ToYear = 2000 },
		"limits.1.limit":          func(e *d.Edition) { e.Limits[1].Limit = "1e3" },
		"limits.1.class":          func(e *d.Edition) { e.Limits[1].Class = "" },
		"numbers.pressure":        number(d.Rule{Value: -2, Unit: "inH2O", Clause: "Lab"}),
		"numbers.pressure.unit":   number(d.Rule{Value: 2, Unit: "kPa", Clause: "Lab"}),
		"numbers.pressure.clause": number(d.Rule{Value: 2, Unit: "inH2O"}),
	} {
		e := own()
		spoil(e)
		if got := ideal.Refused(e.Check()); got != key {
			t.Errorf("%q; want %q", got, key)
		}
	}
	for _, name := range d.Editions() {
		if e, _ := d.NamedEdition(name); e.Check() != nil {
			t.Error(e.Check())
		}
	}
}

// 40 CFR 1060.525 has three days and no hot soak. 7.570823568 liters are 2 gallons, so 0.809 g is 0.4045 g/gal.
func TestATestFollowsTheEditionThatItNames(t *testing.T) {
	test := d.Test{Kind: d.Diurnal, LimitPerGal: "0.40", Equipment: mower().Equipment}
	test.Equipment.TankL = 7.570823568
	if err := json.Unmarshal([]byte(`"cfr-1060.525"`), &test.Procedure); err != nil {
		t.Fatal(err)
	}
	test, err := test.Resolve(enclosure, d.TP902())
	if err != nil || test.Kind != d.DiurnalOnly || test.Days != 3 || test.Fuel != d.E0 {
		t.Fatalf("%+v, %v", test, err)
	}
	r := ideal.DiurnalAlone()
	r.Settings.Test, r.Settings.Test.Days = test, 1
	result := ideal.Evaluate(r, ideal.Reads(d.DayReading(1), 2+0.809/ideal.GramsPerPPMC))
	if result.Stated.String() != "0.40 g/gal/day, limit 0.40 g/gal/day" || result.EthanolFactor != 1 {
		t.Errorf("%s, with a factor of %g", result.Stated, result.EthanolFactor)
	}
}

func TestAResultSaysWhyThereIsNoLimit(t *testing.T) {
	for note, change := range map[string]func(*d.Test){
		"":                            func(*d.Test) {},
		"entered by the operator":     func(t *d.Test) { t.LimitG = new(d.Grams(1)) },
		"neither a model year":        func(t *d.Test) { t.Equipment.ModelYear = 0 },
		"at 80 cc or less":            func(t *d.Test) { t.Equipment.DisplacementCC = 50 },
		"applies to TP-902's profile": func(t *d.Test) { t.Profile, _ = d.NamedProfile("epa") },
	} {
		result := ideal.Evaluate(ideal.OneDay(), ideal.Enter(change))
		notes := strings.Join(result.Notes, " ")
		if !strings.Contains(notes, note) || (result.LimitG == nil) != strings.Contains(notes, "No verdict") {
			t.Errorf("%q: %q", note, notes)
		}
	}
}

func TestAnEntryThatIsProbablyASlipIsQuestioned(t *testing.T) {
	r, now := ideal.OneDay(), time.Date(2026, 3, 7, 0, 0, 0, 0, time.UTC)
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
			if got := r.QueryCorrection(c.field, entry, now); len(got) != want {
				t.Errorf("%s of %s: %v", c.field, entry, got)
			}
		}
	}
	if d.QueryReason("reason", "n/a", true) == nil || d.QueryReason("reason", "new", true) != nil {
		t.Error("a reason needs three letters")
	}
}

func TestACorrectionIsListedUnderItsField(t *testing.T) {
	r := ideal.OneDay()
	entries := map[string]string{"serial": "S-7", "tank_l": "2", "preparation.soak_days": "150", "alcohol.initial": "0.5", "response_factor": "0.75"}
	for field, entry := range entries {
		r.Add(d.Event{At: ideal.DayEnd, Kind: d.EventCorrection, Name: field, Entry: entry})
	}
	for field, entry := range entries {
		if got := r.Entries()[field]; got != entry {
			t.Errorf("%s is %q", field, got)
		}
	}
	for entry, allowed := range map[string]bool{"66": true, "67": false} {
		if err := r.CheckCorrection("latch_stop.diurnal", entry); (err == nil) != allowed || !enclosure.HasStops() {
			t.Errorf("%s °F: %v", entry, err)
		}
	}
}

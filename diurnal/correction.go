package diurnal

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheddaq/diurnal/internal/unit"
)

// The fields of a correction that are not simply keys of a [Test].
const (
	injectedField = "injected_g"
	alcoholPrefix = "alcohol."
	factPrefix    = "preparation."
	stopPrefix    = "latch_stop."
	correctable   = "operator, name, model_year, displacement_cc, tank_l, walk_behind_mower, volume_ft3, fuel, " +
		"limit_g, hot_soak_counts, injected_g, response_factor, alcohol.READING, " +
		"latch_stop.hot_soak, latch_stop.diurnal, customer, maker, model, serial, family, fuel_lot, fuel_rvp_psi, " +
		"limit_g_per_gal or preparation.FACT"
)

// texts are the entries that are kept as they were typed.
func (t *Test) texts() map[string]*string {
	e := &t.Equipment
	return map[string]*string{"operator": &t.Operator, "name": &e.Name, "customer": &t.Customer, "maker": &e.Maker,
		"model": &e.Model, "serial": &e.Serial, "family": &e.Family, "fuel_lot": &t.FuelLot,
		"limit_g_per_gal": (*string)(&t.LimitPerGal)}
}

// with is a copy that has one fact changed.
func (p *Preparation) with(fact, entry string) (*Preparation, error) {
	var changed Preparation
	before, _ := json.Marshal(p) // its numbers are finite
	change := json.NewDecoder(strings.NewReader(fmt.Sprintf("{%q: %s}", fact, entry)))
	change.DisallowUnknownFields()
	if !json.Valid([]byte(entry)) || json.Unmarshal(before, &changed) != nil || change.Decode(&changed) != nil {
		return p, &FieldError{factPrefix + fact, "expected a key of a preparation file, with a number, or true or false"}
	}
	return &changed, nil
}

func (t Test) with(field, entry string) (Test, error) {
	if text, isText := t.texts()[field]; isText {
		*text = entry
		return t, nil
	}
	if fact, isFact := strings.CutPrefix(field, factPrefix); isFact && t.Kind.TestsEquipment() {
		var err error
		t.Preparation, err = t.Preparation.with(fact, entry)
		return t, err
	}
	switch field {
	case "fuel":
		t.Fuel = Fuel(strings.ToLower(entry))
	case "walk_behind_mower", "hot_soak_counts":
		yes, err := strconv.ParseBool(entry)
		if err != nil {
			return t, &FieldError{field, "expected true or false"}
		}
		if field == "hot_soak_counts" {
			t.HotSoakCounts = &yes
		} else {
			t.Equipment.WalkBehindMower = yes
		}
	default:
		return t.withNumber(field, entry)
	}
	return t, nil
}

func (t Test) withNumber(field, entry string) (Test, error) {
	v, err := parseNumber(field, entry)
	if reading, isAlcohol := strings.CutPrefix(field, alcoholPrefix); isAlcohol {
		all := map[ReadingName]PPMC{}
		maps.Copy(all, t.Alcohol.PPMC)
		all[ReadingName(reading)] = PPMC(v)
		t.Alcohol.PPMC = all
		return t, err
	}
	if field == injectedField && t.Kind == Retention {
		return t, cmp.Or(err, within(field, v, 0.001, 100))
	}
	if t.Kind.TestsEquipment() && (field == stopPrefix+string(PhaseHotSoak) || field == stopPrefix+string(PhaseDiurnal)) {
		return t, err
	}
	switch field {
	case "response_factor":
		t.Alcohol.ResponseFactor = v
	case "model_year":
		t.Equipment.ModelYear = int(v)
	case "displacement_cc":
		t.Equipment.DisplacementCC = v
	case "fuel_rvp_psi":
		t.FuelRVPPSI = v
	case "tank_l":
		t.Equipment.TankL = v
	case "volume_ft3":
		t.Equipment.VolumeFt3 = new(CubicFeet(v))
	case "limit_g":
		t.LimitG = new(Grams(v))
	default:
		problem := fmt.Sprintf("%q cannot be corrected in this run; expected %s", field, correctable)
		return t, &FieldError{"field", problem}
	}
	return t, err
}

// parseNumber reads the entry of a correction.
func parseNumber(field, entry string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(entry), 64)
	if err != nil || !unit.Finite(v) {
		return 0, &FieldError{field, fmt.Sprintf("%q is not a number; write decimals with a point", entry)}
	}
	return v, nil
}

// isLabel reports whether a field is only a name or other text, on which no result depends.
func isLabel(field string) bool {
	_, isText := new(Test).texts()[field]
	return isText && field != "limit_g_per_gal"
}

// entriesOf is what people have entered for a test, by the field that would correct each entry.
func entriesOf(t Test) map[string]string {
	all := map[string]string{}
	add := func(prefix string, values map[string]json.RawMessage) {
		for key, value := range values {
			if _, err := t.with(prefix+key, string(value)); err == nil {
				all[prefix+key] = strings.Trim(string(value), `"`)
			}
		}
	}
	add("", byKey(t))
	add("", byKey(t.Equipment))
	add(factPrefix, byKey(t.Preparation))
	add(alcoholPrefix, byKey(t.Alcohol.PPMC))
	if t.Alcohol.ResponseFactor != 0 {
		all["response_factor"] = fmt.Sprint(t.Alcohol.ResponseFactor)
	}
	for field, text := range t.texts() {
		if *text != "" {
			all[field] = *text
		}
	}
	return all
}

func byKey[T any](entries T) (values map[string]json.RawMessage) {
	text, _ := json.Marshal(entries) // their numbers are finite
	_ = json.Unmarshal(text, &values)
	return values
}

// Corrected returns the settings with the journal's corrections applied. The stored settings never change.
func (r *Record) Corrected() Settings {
	s := r.Settings
	for _, e := range r.Events {
		if e.Kind != EventCorrection {
			continue
		}
		if test, err := s.Test.with(e.Name, e.Entry); err == nil { // CheckCorrection refused the others
			s.Test = test
		}
	}
	return s
}

// CheckCorrection refuses a correction that names no entry of the test, or makes the test impossible.
func (r *Record) CheckCorrection(field, entry string) error {
	s := r.Corrected()
	test, err := s.Test.with(field, entry)
	if err == nil && strings.HasPrefix(field, stopPrefix) {
		stop, _ := parseNumber(field, entry) // with has refused what is no number
		err = s.Enclosure.CheckStop(field, Fahrenheit(stop))
	}
	return cmp.Or(err, test.validateEntries(s.Enclosure), test.validateVerdict())
}

// Change is one correction, with what it did to the result.
type Change struct {
	Field string `json:"field"`
	// Old is empty for an entry that had not been made.
	Old    string    `json:"old"`
	New    string    `json:"new"`
	By     string    `json:"by"`
	Reason string    `json:"reason"`
	Date   time.Time `json:"date"`
	Before Summary   `json:"before"`
	After  Summary   `json:"after"`
}

// Changes lists the corrections. Each result is that of the whole record, minus the corrections that came later.
func (r *Record) Changes() (all []Change) {
	upTo := func(n int) *Record {
		part := *r
		later := slices.DeleteFunc(slices.Clone(r.Events[n:]), func(e Event) bool { return e.Kind == EventCorrection })
		part.Events = slices.Concat(r.Events[:n], later)
		return &part
	}
	for i, e := range r.Events {
		if e.Kind != EventCorrection {
			continue
		}
		before, date := upTo(i), r.Settings.Time(e.At)
		if e.Clock != nil {
			date = e.Clock.Wall
		}
		all = append(all, Change{Field: e.Name, Old: before.Entries()[e.Name], New: e.Entry, By: e.By, Reason: e.Text,
			Date: date, Before: evaluate(before).Summary, After: evaluate(upTo(i + 1)).Summary})
	}
	return all
}

// Entries is what people have entered, as it now stands, by the field that would correct each.
func (r *Record) Entries() map[string]string {
	all := entriesOf(r.Corrected().Test)
	for _, e := range r.Events {
		switch {
		case e.Kind == EventLatchStop:
			all[stopPrefix+e.Name] = fmt.Sprint(e.Value)
		case e.Kind == EventPropane:
			all[injectedField] = fmt.Sprint(e.Value)
		case e.Kind == EventCorrection && (e.Name == injectedField || strings.HasPrefix(e.Name, stopPrefix)):
			all[e.Name] = e.Entry
		}
	}
	return all
}

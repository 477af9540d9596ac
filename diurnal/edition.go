package diurnal

import (
	"cmp"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
)

// Edition is a procedure file: all that differs between one text of a regulation and another.
type Edition struct {
	Name    string        `json:"name" yaml:"name"`
	Title   string        `json:"title,omitempty" yaml:"title"`
	Date    string        `json:"date,omitempty" yaml:"date"`
	Profile HourlyProfile `json:"profile,omitzero" yaml:"profile"`
	// HotSoak is whether one comes before the diurnal, and HotSoakCounts whether it is part of the result.
	HotSoak       bool  `json:"hot_soak,omitempty" yaml:"hot_soak"`
	HotSoakCounts *bool `json:"hot_soak_counts,omitempty" yaml:"hot_soak_counts"`
	// SpanAfterSealing has the zero and span for the diurnal's initial reading follow the sealing.
	SpanAfterSealing bool `json:"span_after_sealing,omitempty" yaml:"span_after_sealing"`
	Days             int  `json:"days,omitempty" yaml:"days"`
	// Fuel is the one that it prescribes, if it does.
	Fuel Fuel `json:"fuel,omitempty" yaml:"fuel"`
	// Preparation lists the facts that it asks for. None means all.
	Preparation []RuleID `json:"preparation,omitempty" yaml:"preparation"`

	Unit         ResultUnit      `json:"unit,omitempty" yaml:"unit"`
	Rounding     Rounding        `json:"rounding,omitempty" yaml:"rounding"`
	LimitsSource string          `json:"limits_source,omitempty" yaml:"limits_source"`
	Limits       []LimitClass    `json:"limits,omitempty" yaml:"limits"`
	Numbers      map[RuleID]Rule `json:"numbers,omitempty" yaml:"numbers"`
}

// HourlyProfile is a cycle as a regulation prints it: hours 0 to 24, in degF or degC.
type HourlyProfile struct {
	Name   string    `json:"name" yaml:"name"`
	Unit   string    `json:"unit" yaml:"unit"`
	Hourly []float64 `json:"hourly" yaml:"hourly"`
}

// Table is the cycle in °F.
func (h HourlyProfile) Table() Profile {
	p := Profile{Name: h.Name}
	for hour, t := range h.Hourly {
		if h.Unit == "degC" {
			t = float64(Measured(1.8*t + 32))
		}
		p.Points = append(p.Points, ProfilePoint{float64(hour), Fahrenheit(t)})
	}
	return p
}

//go:embed procedures
var builtIn embed.FS

var original = mustEdition("tp-902")

// builtInEditions must not be changed.
var builtInEditions = sync.OnceValue(func() map[string]*Edition {
	all := map[string]*Edition{}
	for _, name := range Editions() {
		all[name] = mustEdition(name)
	}
	return all
})

// Editions lists the built-in procedures.
func Editions() []string { return []string{"tp-902", "cfr-1060.525"} }

// EditionText is the file of a built-in procedure, or nil.
func EditionText(name string) []byte {
	text, _ := builtIn.ReadFile("procedures/" + strings.ToLower(name) + ".yaml") // nil says that there is none
	return text
}

// NamedEdition returns a built-in procedure, which the caller may change.
func NamedEdition(name string) (*Edition, bool) {
	if EditionText(name) == nil {
		return nil, false
	}
	return mustEdition(name), true
}

// mustEdition lays a file over TP-902's. Both are compiled in, and a test loads each.
func mustEdition(name string) *Edition {
	var e Edition
	for _, layer := range slices.Compact([]string{"tp-902", name}) {
		if err := yaml.Unmarshal(EditionText(layer), &e); err != nil {
			panic(err)
		}
	}
	return &e
}

// UnmarshalJSON takes a name alone too, for the daemon to look up.
func (e *Edition) UnmarshalJSON(text []byte) error {
	if json.Unmarshal(text, &e.Name) == nil {
		return nil
	}
	type whole Edition
	return json.Unmarshal(text, (*whole)(e))
}

// NameAlone reports whether the rest has yet to be looked up.
func (e *Edition) NameAlone() bool { return reflect.DeepEqual(*e, Edition{Name: e.Name}) }

// Differs reports whether it has the name of a built-in procedure, and is not that one.
func (e *Edition) Differs() bool {
	own, isBuiltIn := NamedEdition(e.Name)
	if isBuiltIn { // a copy that an earlier release stored lacks the numbers that were added since
		maps.DeleteFunc(own.Numbers, func(id RuleID, _ Rule) bool {
			_, has := e.Numbers[id]
			return !has
		})
	}
	ours, _ := json.Marshal(e) // a number that is not finite makes it differ
	theirs, _ := json.Marshal(own)
	return isBuiltIn && string(ours) != string(theirs)
}

var editionName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,59}$`)

// Check refuses, with a [FieldError] that names its key, an edition that no test could be held to.
func (e *Edition) Check() error {
	expect := func(holds bool, field, what string) error {
		if holds {
			return nil
		}
		return &FieldError{field, "expected " + what}
	}
	err := cmp.Or(
		expect(editionName.MatchString(e.Name), "name", "letters, digits, dots and hyphens, such as tp-902-amended"),
		expect(!e.Differs(), "name", "a name of its own, since it differs from the built-in "+e.Name),
		expect(e.Title != "", "title", "the words that a report names it by"), CheckText("title", e.Title),
		expect(e.Date != "", "date", "the date of its text"), CheckText("date", e.Date),
		expect(e.Profile.Unit == "degF" || e.Profile.Unit == "degC", "profile.unit", "degF or degC"),
		expect(len(e.Profile.Hourly) == 25, "profile.hourly", "25 temperatures, for hours 0 to 24"),
		expect(e.HotSoak || !isTrue(e.HotSoakCounts), "hot_soak_counts", "false, since there is no hot soak"),
		within("days", e.Days, 1, maxDays),
		expect(slices.Contains([]Fuel{"", E0, E10}, e.Fuel), "fuel", "e0 or e10"),
		expect(e.Unit == GramsADay || e.Unit == GramsAGallon, "unit", "g/day or g/gal/day"),
		expect(e.Rounding == Unrounded || e.Rounding == HalfEven, "rounding", "none or half-even"),
		expect(e.LimitsSource != "" || len(e.Limits) == 0, "limits_source", "the rule that the limits come from"),
		CheckText("limits_source", e.LimitsSource), CheckText("profile.name", e.Profile.Name))
	if err != nil {
		return err
	}
	_, err = e.Profile.Table().Resolve()
	for _, id := range e.Preparation {
		known := slices.ContainsFunc(new(Preparation).requirements(TP902()), func(r requirement) bool { return r.id == id })
		err = cmp.Or(err, expect(known, "preparation", fmt.Sprintf("keys of a preparation file, and found %q", id)))
	}
	for i, class := range e.Limits {
		err = cmp.Or(err, class.check(fmt.Sprint("limits.", i, ".")))
	}
	return cmp.Or(err, e.checkNumbers())
}

func (e *Edition) checkNumbers() error {
	for _, id := range slices.Sorted(maps.Keys(e.Numbers)) {
		rule, field := e.Numbers[id], "numbers."+string(id)
		err, refused := errors.AsType[*FieldError](TP902().Set(id, rule.Value))
		least, most := plausibleRange(id)
		switch {
		case refused:
			return &FieldError{field, err.Problem}
		case rule.Unit != defaults[id].Unit:
			return &FieldError{field + ".unit", fmt.Sprintf("expected %q; convert the number to that", defaults[id].Unit)}
		case rule.Value < least || rule.Value > most:
			return &FieldError{field + ".value", fmt.Sprintf("%g cannot be right; expected %.6g to %.6g", rule.Value, least, most)}
		case rule.Clause == "" || CheckText(field, rule.Clause) != nil:
			return &FieldError{field + ".clause", "expected where the number comes from, or Lab"}
		}
	}
	return nil
}

func isTrue(b *bool) bool { return b != nil && *b }

// edition is the procedure that the test is held to.
func (t Test) edition() *Edition {
	if t.Procedure == nil {
		return original
	}
	return t.Procedure
}

// Under is the numbers for a test in a cell. With a procedure of its own, it keeps only the cell's software limits.
func (t Test) Under(cell Procedure) Procedure {
	e := t.Procedure
	if e == nil {
		return cell
	}
	p := Procedure{Edition: e.Title, Rules: maps.Clone(defaults)}
	for id := range e.Numbers {
		p.Rules[id] = e.heldTo(id)
	}
	for id, rule := range cell.Rules {
		if strings.HasPrefix(rule.Clause, cellSetting+"Lab ") && p.Rules[id].Clause == "Lab" {
			p.Rules[id] = rule
		}
	}
	return p
}

// follow fills in what the test's own procedure prescribes, and the operator has left open.
func (t Test) follow() (Test, error) {
	if t.Procedure == nil {
		return t, nil
	}
	if named, ok := NamedEdition(t.Procedure.Name); ok && t.Procedure.NameAlone() {
		t.Procedure = named
	}
	e := t.Procedure
	if e.NameAlone() {
		return t, &FieldError{"procedure", fmt.Sprintf("none is called %q; `shed procedure` lists them", e.Name)}
	} else if err := e.Check(); err != nil {
		return t, &FieldError{"procedure", err.Error()}
	}
	if t.Kind == HotSoak && !e.HotSoak {
		return t, &FieldError{"test", e.Name + " has no hot soak"}
	} else if !t.Kind.hasDiurnal() {
		return t, nil
	}
	if !e.HotSoak {
		t.Kind = DiurnalOnly
	}
	if t.Days == 0 {
		t.Days = e.Days
	}
	if t.Profile.Name == "" && len(t.Profile.Points) == 0 {
		t.Profile = e.Profile.Table()
	}
	if t.Fuel == "" {
		t.Fuel = e.Fuel
	}
	if counts := t.prescribedCounting(); t.HotSoakCounts == nil {
		t.HotSoakCounts = counts
	}
	return t, nil
}

// prescribedCounting is what the procedure says on whether this equipment's hot soak counts, or nil.
func (t Test) prescribedCounting() *bool {
	if class := t.edition().classOf(t.Equipment); class != nil && class.HotSoakCounts != nil {
		return class.HotSoakCounts
	}
	return t.edition().HotSoakCounts
}

// onOwnProfile is whether the test follows its procedure's cycle, for which the standards were set.
func (t Test) onOwnProfile() bool {
	own, _ := t.edition().Profile.Table().Resolve() // Check has refused one that does not
	return t.Profile.equal(own)
}

package procedure

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/unit"
)

// Rule is one number of the procedure, with where it comes from. "Lab" marks our own default.
type Rule struct {
	Value  float64 `json:"value" yaml:"value"`
	Unit   string  `json:"unit" yaml:"unit"`
	Clause string  `json:"clause" yaml:"clause"`
}

// Procedure is the set of numbers that a run is held to. Each run file stores its own copy.
type Procedure struct {
	Edition string          `json:"edition"`
	Rules   map[RuleID]Rule `json:"rules"`
}

// No number of defaults may change: a stored procedure that lacks a number takes it from here.
var defaults = original.Numbers

// TP902 is the procedure as CARB first printed it, with 40 CFR part 86 where it is silent.
func TP902() Procedure { return Procedure{Edition: original.Title, Rules: maps.Clone(defaults)} }

const cellSetting = "cell setting; "

// Set replaces one number. The rule's clause then says so, wherever it is printed.
func (p Procedure) Set(id RuleID, value float64) error {
	rule, ok := defaults[id]
	if !ok {
		var ids []string
		for _, id := range slices.Sorted(maps.Keys(defaults)) {
			ids = append(ids, string(id))
		}
		return &FieldError{string(id), "unknown number; expected one of " + strings.Join(ids, ", ")}
	}
	impossible := !unit.Finite(value) || value < 0 || (value == 0 && rule.Value != 0)
	if impossible {
		return &FieldError{string(id), fmt.Sprintf("%g is impossible; expected a number above 0", value)}
	}
	if id == RecordInterval && (value > 30 || value != float64(int(value))) {
		return &FieldError{string(id), "expected whole seconds, 30 at most"}
	}
	if value != rule.Value {
		rule = Rule{value, rule.Unit, fmt.Sprintf(cellSetting+"%s has %g", rule.Clause, rule.Value)}
	}
	p.Rules[id] = rule
	return nil
}

// Rule looks a number up. One that a stored procedure lacks has TP-902's value.
func (p Procedure) Rule(id RuleID) Rule {
	if rule, ok := p.Rules[id]; ok {
		return rule
	}
	return defaults[id]
}

// Value is a rule's number, in the rule's own unit.
func (p Procedure) Value(id RuleID) float64 { return p.Rule(id).Value }

// Seconds is the number of a rule that is a length of time.
func (p Procedure) Seconds(id RuleID) unit.Seconds {
	return unit.Seconds(p.Value(id)) * TimeUnit(p.Rule(id))
}

// TimeUnit is what 1 stands for, in a rule that is a length of time.
func TimeUnit(r Rule) unit.Seconds {
	switch r.Unit {
	case "h":
		return unit.Hour
	case "min":
		return unit.Minute
	}
	return 1
}

// Changed reports whether a number is not TP-902's own.
func Changed(p Procedure, id RuleID) bool { return p.Value(id) != defaults[id].Value }

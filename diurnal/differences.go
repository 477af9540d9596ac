package diurnal

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// base is the built-in procedure that an edition is compared with: the one of its name, or else the one in its unit.
func (e *Edition) base() *Edition {
	perGallon := builtInEditions()[Editions()[1]]
	if strings.EqualFold(e.Name, perGallon.Name) || (e.Unit == perGallon.Unit && !strings.EqualFold(e.Name, original.Name)) {
		return perGallon
	}
	return original
}

func isLabClause(clause string) bool {
	clause = strings.TrimPrefix(clause, cellSetting)
	return clause == "Lab" || strings.HasPrefix(clause, "Lab ")
}

// heldTo is an edition's number. A limit of the regulation stays one, even if the file gives it the clause "Lab".
func (e *Edition) heldTo(id RuleID) Rule {
	number, builtIn := e.Numbers[id], e.base().Numbers[id]
	if isLabClause(number.Clause) && !isLabClause(builtIn.Clause) {
		number.Clause = builtIn.Clause
		if number.Value != builtIn.Value {
			number.Clause = fmt.Sprintf("procedure file; %s has %g", builtIn.Clause, builtIn.Value)
		}
	}
	return number
}

// changedNumbers lists those that are not as in the built-in procedure.
func (s *Settings) changedNumbers() (ids []RuleID) {
	for id, builtIn := range s.Test.edition().base().Numbers {
		if s.Procedure.Value(id) != builtIn.Value {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// differences lists all in which a run's procedure is not the built-in one that it comes from.
func (s *Settings) differences() (builtInName string, all []string) {
	e := s.Test.edition()
	base := e.base()
	for _, id := range s.changedNumbers() {
		number := s.Procedure.Rule(id)
		value := strings.TrimSpace(fmt.Sprint(number.Value, " ", number.Unit))
		all = append(all, fmt.Sprintf("%s is %s, not %g", id, value, base.Numbers[id].Value))
	}
	if e == base {
		return base.Name, all
	}
	ours, theirs := e.parts(), base.parts()
	for _, key := range []string{"profile", "hot_soak", "hot_soak_counts", "span_after_sealing", "days", "fuel", "preparation",
		"unit", "rounding", "limits"} {
		if string(ours[key]) != string(theirs[key]) {
			all = append(all, key+" is the lab's own")
		}
	}
	return base.Name, all
}

func (e *Edition) parts() (parts map[string]json.RawMessage) {
	text, _ := json.Marshal(e) // an edition that was stored marshals
	_ = json.Unmarshal(text, &parts)
	return parts
}

// plausibleRange is what any edition could give for a number. It is wide: it catches a slip, or a number in another unit.
func plausibleRange(id RuleID) (least, most float64) {
	own := defaults[id]
	switch {
	case id == KGasoline, id == KPropane:
		return 0.75 * own.Value, 1.25 * own.Value
	case id == EthanolFactor:
		return 1, 2
	case id == HotSoakSetPoint, id == CheckSetPoint:
		return 50, 130
	case id == SurfaceMin:
		return 10, 80
	case id == RetentionStartHour:
		return 0, 24
	case id == StuckSensor:
		return 0, 24 * 60
	case isLabClause(own.Clause):
		least, most = own.Value/100, own.Value*100
	default:
		least, most = own.Value/100, own.Value*10
	}
	if strings.HasPrefix(own.Unit, "%") {
		most = min(most, max(50, 2*own.Value), 100)
	}
	return least, most
}

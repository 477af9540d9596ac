package diurnal

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"sheddaq/diurnal/internal/unit"
)

// A query questions an entry that is possible, but is probably a mistake. It is shown to whoever typed it, and stops
// nothing.

const (
	// crowdedShare of the enclosure is more than any equipment fills.
	crowdedShare = 0.25
	// A declared limit is within limitFactor of its standard, and no standard is near largestLimitG.
	limitFactor, largestLimitG = 2, 20
)

// Queries lists the entries that are probably mistakes. The test must have been resolved.
func (t Test) Queries(enclosure Enclosure, now time.Time) (all []FieldError) {
	ask := func(when bool, field, format string, args ...any) {
		if when {
			all = append(all, FieldError{field, fmt.Sprintf(format, args...)})
		}
	}
	if !t.Kind.TestsEquipment() {
		return nil
	}
	e, room := t.Equipment, enclosure.smallest()
	if v := e.VolumeFt3; v != nil {
		ask(*v > crowdedShare*room, "volume_ft3", "equipment of %g ft³ would fill %.0f %% of the enclosure's %g ft³; "+
			"a walk-behind mower displaces about 2", *v, 100**v/room, room)
	}
	ask(e.ModelYear > now.Year()+3, "model_year", "model year %d is over three years ahead", e.ModelYear)
	ask(e.DisplacementCC > 2500 || (e.DisplacementCC > 0 && e.DisplacementCC < 15), "displacement_cc",
		"%g cc is not the size of a small engine", e.DisplacementCC)
	ask(e.TankL > 200 || (e.WalkBehindMower && e.TankL > 10), "tank_l", "a tank of %g liters is very large for it", e.TankL)
	ask(t.Days > max(3, t.edition().Days), "days", "%d days is an unusually long test", t.Days)
	if limit, _ := t.limit(); limit != nil && limit.Source == "" {
		field := map[bool]string{true: "limit_g", false: "limit_g_per_gal"}[t.LimitG != nil]
		grams := strings.TrimSuffix(string(t.edition().Unit), "/day")
		if standard, err := t.edition().Standard(e); err == nil {
			far := limit.Limit > limitFactor*standard.Limit || limit.Limit < standard.Limit/(5*limitFactor)
			ask(far, field, "the limit is entered as %g %s, and the standard is %g %[2]s", limit.Limit, grams, standard.Limit)
		} else {
			ask(limit.Limit > largestLimitG, field, "a limit of %g %s is far above any standard", limit.Limit, grams)
		}
	}
	for _, c := range t.Preparation.checks(t.Under(TP902()), t.edition().Preparation) {
		ask(c.Status == Failed, string(c.ID), "the procedure asks for %s %s, so the report will show the preparation as failed", c.Range, c.Unit)
	}
	return slices.Concat(all, t.deviations(), QueryReason("reason", t.Reason, false))
}

// deviations are the entries that go against the test's own procedure.
func (t Test) deviations() (all []FieldError) {
	e := t.edition()
	if t.Kind.hasDiurnal() && t.Days < e.Days {
		all = append(all, FieldError{"days", fmt.Sprintf("the procedure asks for %d days, and this test has %d", e.Days, t.Days)})
	}
	if e.Fuel != "" && t.Fuel != e.Fuel && t.Kind.TestsEquipment() {
		all = append(all, FieldError{"fuel", fmt.Sprintf("the procedure asks for the fuel %s", strings.ToUpper(string(e.Fuel)))})
	}
	return all
}

// QueryReason questions a reason that would tell an auditor nothing.
func QueryReason(field, reason string, needed bool) []FieldError {
	letters := 0
	for _, r := range reason {
		if unicode.IsLetter(r) {
			letters++
		}
	}
	if letters >= 3 || (reason == "" && !needed) {
		return nil
	}
	return []FieldError{{field, "the reason says nothing; whoever reads the record will want a few words"}}
}

// QueryPropane questions a mass that would fail the check that it is injected for.
func QueryPropane(field string, g Grams, p Procedure) []FieldError {
	if p.numbers().AllowsPropane(unit.Grams(g)) {
		return nil
	}
	const words = "that makes %.4g g of propane, and %s are allowed, so the check would not be valid; look at the weights again"
	return []FieldError{{field, fmt.Sprintf(words, g, p.numbers().PropaneBands())}}
}

// QueryCorrection lists what looks like a mistake in a correction that [Record.CheckCorrection] has allowed.
func (r *Record) QueryCorrection(field, entry string, now time.Time) []FieldError {
	s := r.Corrected()
	if g, err := parseNumber(field, entry); field == injectedField && err == nil {
		return QueryPropane(field, Grams(g), s.Procedure)
	}
	test, _ := s.Test.with(field, entry)
	ofOthers := func(q FieldError) bool { return q.Field != strings.TrimPrefix(field, factPrefix) }
	return slices.DeleteFunc(test.Queries(s.Enclosure, now), ofOthers)
}

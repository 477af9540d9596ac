package study

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
	"sheddaq/diurnal/saved"
)

// Test is one replicate.
type Test struct {
	Unit string `json:"unit"`
	// Source is its run, or its row.
	Source string `json:"source"`
	// MassG includes the ethanol factor.
	MassG  *float64 `json:"mass_g,omitempty"`
	LimitG *float64 `json:"limit_g,omitempty"`
	// Excluded says why it is left out of the statistics, if it is.
	Excluded string `json:"excluded,omitempty"`
	// Labels are its other columns, to group and compare by.
	Labels map[string]string `json:"labels,omitempty"`
}

var (
	unitColumn   = []string{"unit", "unit id", "equipment", "engine", "id"}
	massColumn   = []string{"mass_g", "mass", "grams", "diurnal_g", "result_g", "g_per_day", "mass (g/day)"}
	limitColumn  = []string{"limit_g", "limit", "standard_g", "standard", "limit (g/day)"}
	doesNotCount = regexp.MustCompile(`\b(invalid|not valid|unverified|partial|abort|stopped|void|incomplete|running)`)
	// A table may instead have a column for each replicate.
	replicateColumn = regexp.MustCompile(`^(test|diurnal|day|replicate)\d+g?$`)
)

const maxTests = 200_000

// Read takes replicates from a table. The factor, unless it is 0, multiplies each mass whose fuel is not E0.
func Read(file string, factor float64, decimal, sheet string) (tests []Test, notes []string, err error) {
	return ReadAs(file, factor, saved.As{Decimal: decimal, Sheet: sheet})
}

// ReadAs is [Read] with more options for the file's format.
func ReadAs(file string, factor float64, as saved.As) (tests []Test, notes []string, err error) {
	if factor != 0 && !(factor >= 1 && factor <= 2) {
		return nil, nil, fmt.Errorf("--ethanol-factor: %g is impossible; expected 1 to 2", factor)
	}
	isReplicate := func(name string) bool { return replicateColumn.MatchString(table.Key(name)) }
	known := table.Names(slices.Concat(unitColumn, massColumn, limitColumn)...)
	t, err := table.Open(file, as, func(name string) bool { return known(name) || isReplicate(name) })
	if err != nil {
		return nil, nil, err
	}
	defer t.Close()
	r := rows{table: t, factor: cmp.Or(factor, 1)}
	var unitErr, limitErr error
	r.unit, unitErr = t.Column(unitColumn...)
	r.limit, limitErr = t.Column(limitColumn...)
	for i, name := range t.Header {
		if isReplicate(name) {
			r.masses = append(r.masses, i)
		}
	}
	if mass, massErr := t.Need(massColumn...); mass >= 0 || len(r.masses) == 0 {
		r.masses, err = []int{mass}, massErr
		r.unit, unitErr = t.Need(unitColumn...)
	}
	err = cmp.Or(err, unitErr, limitErr)
	if err == nil {
		err = t.Each(r.add)
	}
	notes = t.Notes
	if factor > 1 {
		notes = append(notes, fmt.Sprintf("Each mass is multiplied by %g, unless its fuel is E0.", factor))
	} else if slices.ContainsFunc(r.tests, func(t Test) bool { return table.Key(t.Labels["fuel"]) == "e10" }) && factor == 0 {
		notes = append(notes, "The E10 masses are taken as they are; if they are the FID's own, give --ethanol-factor 1.08.")
	}
	return r.tests, notes, err
}

type rows struct {
	table       *table.Table
	factor      float64
	unit, limit int
	masses      []int
	tests       []Test
}

func (r *rows) add(row table.Row) error {
	t := r.table
	test := Test{Unit: row.Name(r.unit), Source: fmt.Sprint("row ", row.Line), Labels: map[string]string{}}
	if r.unit < 0 {
		test.Unit = test.Source
	}
	for i, name := range t.Header {
		if i != r.unit && i != r.limit && !slices.Contains(r.masses, i) && name != "" {
			test.Labels[table.Key(name)] = row.Name(i)
		}
	}
	limit, err := t.Number(row, r.limit)
	switch {
	case err != nil:
		return err
	case test.Unit == "":
		return t.Errorf(row, r.unit, "the unit is missing")
	case limit <= 0 || limit > 1000:
		return t.Errorf(row, r.limit, "a limit of %g g is impossible", limit)
	case len(r.tests) >= maxTests:
		return t.Errorf(row, -1, "a study holds %d tests at most", maxTests)
	case !math.IsNaN(limit):
		test.LimitG = &limit
	}
	return r.addReplicates(row, test)
}

// addReplicates adds a copy of the test for each mass column of the row.
func (r *rows) addReplicates(row table.Row, test Test) error {
	t := r.table
	for _, column := range r.masses {
		mass, err := t.Number(row, column)
		if err != nil {
			return err
		} else if mass < 0 || mass > 1e6 {
			return t.Errorf(row, column, "a mass of %g g is impossible", mass)
		}
		if table.Key(test.Labels["fuel"]) != "e0" {
			mass *= r.factor
		}
		one := test
		one.Excluded = exclusionReason(test.Labels)
		if !math.IsNaN(mass) {
			one.MassG = &mass
		} else {
			one.Excluded = cmp.Or(one.Excluded, "no mass")
		}
		r.tests = append(r.tests, one)
	}
	return nil
}

// exclusionReason reads the usual ways of marking a test that does not count.
func exclusionReason(labels map[string]string) string {
	if text := labels["validity"]; !table.Names("", "valid", "ok", "good", "yes", "y", "true", "1")(text) {
		return strings.ToLower(text)
	}
	for _, name := range []string{"state", "status"} {
		if text := strings.ToLower(labels[name]); doesNotCount.MatchString(text) {
			return text
		}
	}
	switch {
	case table.Names("no", "n", "false", "0")(labels["valid"]):
		return "invalid"
	case table.Names("yes", "y", "true", "1")(labels["partial"]):
		return "partial"
	}
	return ""
}

// FromRuns takes replicates from stored diurnal tests. Each day of a run is one, and its unit is the equipment's name.
func FromRuns(results []diurnal.Result) (tests []Test, notes []string) {
	onlySimulated := !slices.ContainsFunc(results, func(r diurnal.Result) bool { return !r.Simulated })
	if onlySimulated {
		notes = []string{simulatedNote}
	}
	for _, r := range results {
		test := Test{Unit: cmp.Or(r.Equipment.Name, r.Run), Source: r.Run, MassG: (*float64)(r.ReportedG), LimitG: (*float64)(r.LimitG),
			Labels: map[string]string{"cell": r.Cell, "fuel": string(r.Fuel), "operator": r.Operator,
				"modelyear": fmt.Sprint(r.Equipment.ModelYear)}}
		switch {
		case r.Test != diurnal.Diurnal && r.Test != diurnal.DiurnalOnly:
			test.Excluded = "not a diurnal test"
		case r.Simulated && !onlySimulated:
			test.Excluded = "simulated"
		case r.Partial:
			test.Excluded = "partial"
		case r.Validity != diurnal.Valid:
			test.Excluded = string(r.Validity)
		}
		if test.Excluded != "" {
			tests = append(tests, test)
			continue
		}
		if s := r.Stated; s != nil && s.Limit != nil && r.Verdict == diurnal.Pass && *r.ReportedG > *r.LimitG {
			test.LimitG = (*float64)(r.ReportedG)
			notes = append(notes, r.Run+" passes once it is rounded as its procedure says, so its own grams stand as its limit.")
		}
		tests = append(tests, eachDay(r, test)...)
	}
	return tests, notes
}

// eachDay returns a copy of the test for each day of a run. The reported mass is the worst day's, with the hot soak if
// that counts, so each day's mass is the reported mass less that day's shortfall from the worst.
func eachDay(r diurnal.Result, test Test) (tests []Test) {
	days := slices.DeleteFunc(slices.Clone(r.Equations), func(q diurnal.Equation) bool { return !strings.HasPrefix(q.Name, "day") })
	worst := math.Inf(-1)
	for _, q := range days {
		worst = max(worst, float64(q.Mass()+q.AlcoholG))
	}
	for _, q := range days {
		test.MassG = new(float64(*r.ReportedG) + (float64(q.Mass()+q.AlcoholG)-worst)*r.EthanolFactor)
		tests = append(tests, test)
	}
	return tests
}

const simulatedNote = "SIMULATED: these runs measured a simulator."

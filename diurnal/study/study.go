// Package study treats replicates as CARB's validation studies did: each unit's mean, spread and verdict, failure
// rates by group, and paired comparisons.
package study

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// Study is what a set of replicates shows.
type Study struct {
	Units    []Unit      `json:"units"`
	Groups   []Group     `json:"groups,omitempty"`
	Paired   *Comparison `json:"paired,omitempty"`
	Excluded []Test      `json:"excluded,omitempty"`
	Notes    []string    `json:"notes,omitempty"`
}

// Unit is one piece of equipment. It fails if any replicate exceeds its standard.
type Unit struct {
	Unit   string    `json:"unit"`
	TestsG []float64 `json:"tests_g"`
	MeanG  float64   `json:"mean_g"`
	// SDG is the sample standard deviation, and RSD that as a fraction of the mean. One replicate has neither.
	SDG     *float64        `json:"sd_g"`
	RSD     *float64        `json:"rsd"`
	LimitG  *float64        `json:"limit_g,omitempty"`
	Verdict diurnal.Verdict `json:"verdict"`
}

// Group is the units that share a label's value. Rate is the fraction that failed, of those with a verdict.
type Group struct {
	By     string   `json:"by"`
	Value  string   `json:"value"`
	Units  int      `json:"units"`
	Judged int      `json:"judged"`
	Failed int      `json:"failed"`
	Rate   *float64 `json:"failure_rate"`
}

// Comparison is the units that were tested both ways. Each difference is B minus A.
type Comparison struct {
	By              string   `json:"by"`
	A               string   `json:"a"`
	B               string   `json:"b"`
	Pairs           []Pair   `json:"pairs"`
	Unpaired        []string `json:"unpaired,omitempty"`
	MeanDifferenceG float64  `json:"mean_difference_g"`
	// IntervalG is half the 95 % confidence interval of that mean, and P its two-sided probability by the paired t-test.
	IntervalG *float64 `json:"interval_g,omitempty"`
	P         *float64 `json:"p,omitempty"`
}

// Pair is one unit's mean each way.
type Pair struct {
	Unit string  `json:"unit"`
	AG   float64 `json:"a_g"`
	BG   float64 `json:"b_g"`
}

// partition groups tests by a value, in any letter case, in the order that the values first appear.
func partition(tests []Test, value func(Test) string) (values []string, parts [][]Test) {
	places := map[string]int{}
	for _, t := range tests {
		key := strings.ToLower(value(t))
		if _, seen := places[key]; !seen {
			places[key], values, parts = len(values), append(values, value(t)), append(parts, nil)
		}
		parts[places[key]] = append(parts[places[key]], t)
	}
	return values, parts
}

func units(tests []Test) []Unit {
	all := []Unit{}
	names, parts := partition(tests, func(t Test) string { return t.Unit })
	for i, replicates := range parts {
		u := Unit{Unit: names[i], Verdict: diurnal.NoVerdict}
		for _, t := range replicates {
			u.TestsG = append(u.TestsG, *t.MassG)
			if t.LimitG != nil && (u.LimitG == nil || *t.LimitG < *u.LimitG) {
				u.LimitG, u.Verdict = t.LimitG, diurnal.Pass
			}
		}
		for _, t := range replicates {
			if limit := cmp.Or(t.LimitG, u.LimitG); limit != nil && *t.MassG > *limit+1e-12 {
				u.Verdict = diurnal.Fail
			}
		}
		mean, sd := stat.MeanStdDev(u.TestsG, nil)
		u.MeanG = mean
		if len(replicates) > 1 {
			u.SDG = &sd
			if u.MeanG > 0 {
				u.RSD = new(sd / u.MeanG)
			}
		}
		all = append(all, u)
	}
	return all
}

// Analyze computes each unit's statistics, and the failure rate for each label in by. If compare names a label, it also
// makes a paired comparison of that label's two values.
func Analyze(tests []Test, by []string, compare string) (Study, error) {
	var s Study
	var counted []Test
	for _, t := range tests {
		if t.Excluded == "" {
			counted = append(counted, t)
		} else {
			s.Excluded = append(s.Excluded, t)
		}
	}
	for _, label := range append(slices.Clone(by), compare) {
		if label != "" && len(tests) > 0 {
			if _, ok := tests[0].Labels[table.Key(label)]; !ok {
				return s, fmt.Errorf("there is no column %q to group by; there are %v", label, slices.Sorted(maps.Keys(tests[0].Labels)))
			}
		}
	}
	s.Units = units(counted)
	for _, label := range by {
		s.Groups = append(s.Groups, groups(counted, label)...)
	}
	_, each := partition(counted, func(t Test) string { return t.Unit })
	hasSeveralFuels := func(own []Test) bool {
		fuels, _ := partition(own, labeled("fuel"))
		return len(fuels) > 1
	}
	if table.Key(compare) != "fuel" && slices.ContainsFunc(each, hasSeveralFuels) {
		s.Notes = append(s.Notes, "A unit's mean and spread pool its fuels; --compare fuel parts them.")
	}
	var err error
	if compare != "" {
		s.Paired, err = paired(counted, compare)
	}
	return s, err
}

func labeled(label string) func(Test) string {
	key := table.Key(label)
	return func(t Test) string { return t.Labels[key] }
}

func groups(tests []Test, label string) (all []Group) {
	values, parts := partition(tests, labeled(label))
	for i, part := range parts {
		g := Group{By: label, Value: values[i]}
		for _, u := range units(part) {
			g.Units++
			if u.Verdict != diurnal.NoVerdict {
				g.Judged++
			}
			if u.Verdict == diurnal.Fail {
				g.Failed++
			}
		}
		if g.Judged > 0 {
			g.Rate = new(float64(g.Failed) / float64(g.Judged))
		}
		all = append(all, g)
	}
	return all
}

func paired(tests []Test, label string) (*Comparison, error) {
	values, _ := partition(tests, labeled(label))
	if len(values) != 2 {
		return nil, fmt.Errorf("a comparison needs two values of %s, and there are %d: %.200q",
			label, len(values), strings.Join(values, ", "))
	}
	c := &Comparison{By: label, A: values[0], B: values[1]}
	var differences []float64
	names, each := partition(tests, func(t Test) string { return t.Unit })
	for i, own := range each {
		ways, parts := partition(own, labeled(label))
		if len(ways) < 2 {
			c.Unpaired = append(c.Unpaired, names[i])
			continue
		}
		if !strings.EqualFold(ways[0], c.A) {
			slices.Reverse(parts)
		}
		p := Pair{names[i], units(parts[0])[0].MeanG, units(parts[1])[0].MeanG}
		c.Pairs, differences = append(c.Pairs, p), append(differences, p.BG-p.AG)
	}
	if len(differences) == 0 {
		return nil, fmt.Errorf("no unit was tested with both %s and %s", c.A, c.B)
	}
	mean, sd := stat.MeanStdDev(differences, nil)
	c.MeanDifferenceG = mean
	if sd > 0 {
		n := float64(len(differences))
		t, standardError := distuv.StudentsT{Sigma: 1, Nu: n - 1}, sd/math.Sqrt(n)
		c.IntervalG, c.P = new(t.Quantile(0.975)*standardError), new(2*t.Survival(math.Abs(mean)/standardError))
	}
	return c, nil
}

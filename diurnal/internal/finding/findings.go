package finding

import (
	"math"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/unit"
)

// Status is where a finding stands.
type Status string

// A finding begins as noted or open. A review makes it accepted or upheld.
const (
	Noted    Status = "noted"
	Open     Status = "open"
	Accepted Status = "accepted"
	Upheld   Status = "upheld"
)

// Finding is a sign that is large enough to report.
type Finding struct {
	ID     rule.ID
	Status Status
	// AtStakeG is how wrong a mass may be, in reported grams.
	AtStakeG unit.Grams
	Detail   string
	RuledOut bool
}

// Findings is what was seen in a run.
type Findings struct {
	// List has at most one for each id.
	List []Finding
	// signs has all that was seen, however small, in the order of [mass.Masses.Measured].
	signs  [][]Sign
	run    *series.Run
	masses *mass.Masses
	system tp902.SystemChecks
}

// In looks at each of a run's masses.
func In(run *series.Run, masses *mass.Masses, system tp902.SystemChecks) Findings {
	found := Findings{run: run, masses: masses, system: system}
	if len(masses.Measured) == 0 {
		return found
	}
	t := newTest(run, masses, system)
	for i := range masses.Measured {
		found.signs = append(found.signs, t.evidenceOf(&masses.Measured[i]).signs())
	}
	atStake := run.State != input.Running && t.verdictAtStake(found.signs)
	for i, signs := range found.signs {
		for _, s := range signs {
			if m := &masses.Measured[i]; t.matters(m, s) {
				found.add(t.findingOf(m, s, atStake))
			}
		}
	}
	return found
}

func (t *test) findingOf(m *mass.Mass, s Sign, verdictAtStake bool) Finding {
	f := Finding{ID: s.ID, Status: Noted, AtStakeG: unit.Grams(s.Grams * t.run.EthanolFactor), RuledOut: s.RuledOut,
		Detail: m.Name + ": " + s.Detail}
	needsReview := s.Voids || (verdictAtStake && s.Grams > 0)
	if needsReview && !s.RuledOut && t.counts(m) {
		f.Status = Open
	}
	return f
}

// add keeps the graver of two findings with one id: an open one, or else the one with more at stake.
func (all *Findings) add(f Finding) {
	i := slices.IndexFunc(all.List, func(old Finding) bool { return old.ID == f.ID })
	if i < 0 {
		all.List = append(all.List, f)
		return
	}
	old := &all.List[i]
	if (old.Status == Noted && f.Status == Open) || (old.Status == f.Status && f.AtStakeG > old.AtStakeG) {
		*old = f
	}
}

// matters reports whether a sign is large enough to be a finding. A smaller one only widens the uncertainty.
func (t *test) matters(m *mass.Mass, s Sign) bool {
	least := max(math.Abs(float64(m.Mass()))*t.number(rule.DoubtOfResult)/100, t.number(rule.DoubtLeast))
	if limit := t.masses.Threshold(t.run); limit != nil {
		least = max(least, float64(*limit)/t.run.EthanolFactor*t.number(rule.DoubtOfLimit)/100)
	}
	return s.Voids || s.Remark || s.Grams > least
}

// counts reports whether a mass is part of the reported one.
func (t *test) counts(m *mass.Mass) bool {
	return !m.IsHotSoak() || t.run.Kind == input.HotSoak || t.run.HotSoakCounts
}

// verdictAtStake reports whether the findings could put the result on the other side of its limit. With no limit, any
// of them could matter.
func (t *test) verdictAtStake(signs [][]Sign) bool {
	if t.run.LimitG == nil {
		return true
	}
	var day, hotSoak struct{ low, high float64 }
	for i := range t.masses.Measured {
		m := &t.masses.Measured[i]
		low, high := t.bounds(m, signs[i])
		switch {
		case !m.IsHotSoak():
			day.low, day.high = max(day.low, low), max(day.high, high)
		case t.counts(m):
			hotSoak.low, hotSoak.high = low, high
		}
	}
	return day.low+hotSoak.low <= t.LimitG && t.LimitG < day.high+hotSoak.high
}

// bounds is what a mass may truly be, by the findings that no system check has ruled out.
func (t *test) bounds(m *mass.Mass, signs []Sign) (low, high float64) {
	low = float64(mass.WithAlcohol(m.Equation))
	high = low
	for _, s := range signs {
		if s.RuledOut || !t.matters(m, s) {
			continue
		}
		high += s.Grams
		if !s.OnlyHides {
			low -= s.Grams
		}
	}
	return low, high
}

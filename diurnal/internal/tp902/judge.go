package tp902

import (
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
)

// Status is the outcome of a check.
type Status string

// The outcomes.
const (
	Passed     Status = "pass"
	Failed     Status = "fail"
	NotChecked Status = "not_checked"
)

// Check is one requirement, compared with the record.
type Check struct {
	ID     rule.ID
	Status Status
	Value  *float64
	Limit  rule.Rule
	// Range describes a limit that is not simply the most that the value's size may be.
	Range, Detail string
	// Decides marks a check that gives the verdict, not the validity. Apart marks one of a hot soak that does not count.
	Decides, Apart bool
	// open marks a ruling that may still change.
	open bool
}

// Departs reports whether the check keeps its test from being valid, unless an engineer accepts it.
func (c Check) Departs() bool { return c.Status != Passed && !c.Decides && !c.Apart }

// Checks is how a run stands against the checklist.
type Checks struct {
	List   []Check
	System SystemChecks
	// Lost lists the checks that keep the test from being valid, and that no later row, repeat or entry can correct.
	Lost []rule.ID
}

// test is what a check reads.
type test struct {
	*series.Run
	*mass.Masses
	System SystemChecks
}

// Judge makes each check that applies to a run.
func Judge(run *series.Run, masses *mass.Masses) Checks {
	t := &test{Run: run, Masses: masses}
	for _, proof := range masses.Proofs {
		t.System = append(t.System, t.judgeSystemCheck(proof))
	}
	all, repeatable := Checks{System: t.System}, t.repeatable()
	for _, c := range t.checks(checklist) {
		all.List = append(all.List, c)
		if c.Departs() && !c.open && !slices.Contains(repeatable, c.ID) && !run.Imported {
			all.Lost = append(all.Lost, c.ID)
		}
	}
	return all
}

// checks makes each check of a list that applies to the test.
func (t *test) checks(list []listed) (all []Check) {
	apart := hotSoakApart(t)
	for _, line := range list {
		if !line.applies(t) {
			continue
		}
		c := t.check(line)
		if c.Status == Passed && line.role == onlyIfAmiss {
			continue
		}
		if c.Status == Passed || !apart || line.role != ofEachMass {
			c.Apart = apart && line.role == ofHotSoak
			all = append(all, c)
			continue
		}
		all = append(all, t.alone(input.PhaseDiurnal).check(line))
		if c := t.alone(input.PhaseHotSoak).check(line); c.Status != Passed && c.Detail != notReached {
			c.ID, c.Apart = hotSoakPrefix+c.ID, true
			all = append(all, c)
		}
	}
	return all
}

func (t *test) check(line listed) Check {
	l := line.limit(t, line.id)
	found := line.check(t, l)
	return Check{ID: line.id, Decides: line.role == forVerdict, Limit: l.Rule, Range: l.words,
		Status: found.status, Value: found.value, Detail: found.detail, open: found.open}
}

// hotSoakPrefix names a check of both masses, as it was made of the hot soak alone.
const hotSoakPrefix = "hot_soak."

// hotSoakApart is true for a hot soak that does not count toward the limit. The limits that TP-902 does not itself set
// then judge it separately from the diurnal.
func hotSoakApart(t *test) bool {
	return t.Kind == input.Diurnal && !t.HotSoakCounts && t.Journaled
}

// alone is the test with only its hot soak, or only its diurnal.
func (t *test) alone(phase input.Phase) *test {
	other := func(name input.ReadingName) bool {
		return (name == input.HotSoakInitial || name == input.HotSoakFinal) != (phase == input.PhaseHotSoak)
	}
	run, masses := *t.Run, *t.Masses
	run.Analyses = slices.DeleteFunc(slices.Clone(run.Analyses), func(a input.Analysis) bool { return other(a.Name) })
	masses.Measured = slices.DeleteFunc(slices.Clone(masses.Measured), func(m mass.Mass) bool { return other(m.First.Name) })
	masses.Periods = run.EquipmentPeriods()
	masses.Whole, masses.StreamsOpen = masses.Sealed, []input.Phase{phase}
	return &test{&run, &masses, t.System}
}

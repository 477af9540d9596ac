package tp902

import (
	"slices"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
)

// Checks is how a run stands against the checklist.
type Checks struct {
	List   []procedure.Check
	System SystemChecks
	// Lost lists the checks that keep the test from being valid, and that no later row, repeat or entry can correct.
	Lost []procedure.RuleID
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
		all.List = append(all.List, c.Check)
		if c.Departs() && !c.open && !slices.Contains(repeatable, c.ID) && !run.Settings.Imported {
			all.Lost = append(all.Lost, c.ID)
		}
	}
	return all
}

// made is a check that was made. It is open if its ruling may still change.
type made struct {
	procedure.Check
	open bool
}

// checks makes each check of a list that applies to the test.
func (t *test) checks(list []listed) (all []made) {
	apart := hotSoakApart(t)
	for _, line := range list {
		if !line.applies(t) {
			continue
		}
		c := t.check(line)
		if c.Status == procedure.Passed && line.role == onlyIfAmiss {
			continue
		}
		if c.Status == procedure.Passed || !apart || line.role != ofEachMass {
			c.Apart = apart && line.role == ofHotSoak
			all = append(all, c)
			continue
		}
		all = append(all, t.alone(procedure.PhaseDiurnal).check(line))
		if c := t.alone(procedure.PhaseHotSoak).check(line); c.Status != procedure.Passed && c.Detail != notReached {
			c.ID, c.Apart = hotSoakPrefix+c.ID, true
			all = append(all, c)
		}
	}
	return all
}

func (t *test) check(line listed) made {
	l := line.limit(t, line.id)
	found := line.check(t, l)
	return made{open: found.open, Check: procedure.Check{
		ID: line.id, Decides: line.role == forVerdict,
		Limit: l.Value, Unit: l.Unit, Clause: l.Clause, Range: l.words,
		Status: found.status, Value: found.value, Detail: found.detail,
	}}
}

// hotSoakPrefix names a check of both masses, as it was made of the hot soak alone.
const hotSoakPrefix = "hot_soak."

// hotSoakApart is true for a hot soak that does not count toward the limit. The limits that TP-902 does not itself set
// then judge it separately from the diurnal.
func hotSoakApart(t *test) bool {
	return t.Kind == procedure.Diurnal && !t.Basis.HotSoakCounts && t.Journaled()
}

// alone is the test with only its hot soak, or only its diurnal.
func (t *test) alone(phase procedure.Phase) *test {
	other := func(name procedure.ReadingName) bool {
		return (name == procedure.HotSoakInitial || name == procedure.HotSoakFinal) != (phase == procedure.PhaseHotSoak)
	}
	run, masses := *t.Run, *t.Masses
	run.Analyses = slices.DeleteFunc(slices.Clone(run.Analyses), func(a record.Analysis) bool { return other(a.Name) })
	masses.Measured = slices.DeleteFunc(slices.Clone(masses.Measured), func(m mass.Mass) bool { return other(m.First.Name) })
	masses.Periods = run.EquipmentPeriods()
	masses.Whole, masses.StreamsOpen = masses.Sealed, []procedure.Phase{phase}
	return &test{&run, &masses, t.System}
}

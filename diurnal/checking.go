package diurnal

import (
	"slices"
)

// makeChecks lists each check that applies, and those by which the test is lost for good.
func (e *evaluation) makeChecks() {
	mendable := e.mendable()
	for _, c := range e.checks(checklist) {
		e.Checks = append(e.Checks, c.Check)
		if c.Departs() && !c.open && !slices.Contains(mendable, c.ID) && !e.settings.Imported {
			e.Lost = append(e.Lost, c.ID)
		}
	}
}

// made is a check, and whether its ruling may yet change.
type made struct {
	Check
	open bool
}

// checks makes each of a list that applies.
func (f *figures) checks(list []listed) (all []made) {
	apart := hotSoakApart(f)
	for _, line := range list {
		if !line.applies(f) {
			continue
		}
		c := f.check(line)
		if c.Status == Passed && line.role == onlyIfAmiss {
			continue
		}
		if c.Status == Passed || !apart || line.role != ofEachMass {
			c.Apart = apart && line.role == ofHotSoak
			all = append(all, c)
			continue
		}
		all = append(all, f.alone(PhaseDiurnal).check(line))
		if c := f.alone(PhaseHotSoak).check(line); c.Status != Passed && c.Detail != notReached {
			c.ID, c.Apart = hotSoakPrefix+c.ID, true
			all = append(all, c)
		}
	}
	return all
}

func (f *figures) check(line listed) made {
	l := line.limit(f, line.id)
	found := line.check(f, l)
	return made{open: found.open, Check: Check{
		ID: line.id, Decides: line.role == forVerdict,
		Limit: l.Value, Unit: l.Unit, Clause: l.Clause, Range: l.words,
		Status: found.status, Value: found.value, Detail: found.detail,
	}}
}

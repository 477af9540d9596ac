package tp902

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Up to the diurnal's initial reading and its zero and span, a step that went wrong can be done again.

// Flaw is a reason to go back.
type Flaw struct {
	// Redo is [PhaseCooling] for its purge, [PhaseSoak], or [PhasePurge] for that purge and the initial reading.
	Redo input.Phase
	// Why says what went wrong, and which repeat this is.
	Why string
	// Wait gives the cause time to pass.
	Wait  unit.Seconds
	check rule.ID
}

// purgeWait is the time between two purges.
const purgeWait = 10 * unit.Minute

// Flawed is asked during the soak, after each purge, and after the zero and span that follow the initial reading.
// It is nil if nothing needs doing again, or if the repeats are used up.
func Flawed(run *series.Run) *Flaw {
	t := &test{Run: run, Masses: &mass.Masses{Periods: run.EquipmentPeriods()}} // no flaw needs a mass
	if flaws := t.flaws(); len(flaws) > 0 {
		return &flaws[0]
	}
	return nil
}

// flaws are in the order of the test.
func (t *test) flaws() (all []Flaw) {
	if !withDiurnal(t) || !t.Journaled || t.State != input.Running {
		return nil
	}
	add := func(redo input.Phase, wait unit.Seconds, id rule.ID, found ruling) {
		done, most := t.repeats(redo), int(t.Rules.Value(rule.Repeats))
		unchecked := id == rule.ZeroSpan && found.status == NotChecked
		if (found.status == Failed || unchecked) && done < most {
			all = append(all, Flaw{redo, fmt.Sprintf("%s (repeat %d of %d)", found.detail, done+1, most), wait, id})
		}
	}
	residue, day := atMost(t, rule.PurgeResidue), t.alone(input.PhaseDiurnal)
	if len(t.Phase(input.PhaseSoak)) == 0 {
		add(input.PhaseCooling, purgeWait, rule.PurgeResidue, t.purged(input.PhaseCooling, residue))
	}
	add(input.PhaseSoak, 0, rule.SoakTemperature, checkSoakTemperature(t, atMost(t, rule.SoakTemperature)))
	add(input.PhaseSoak, 0, rule.SoakOverrun, checkSoakOverrun(t, atMost(t, rule.SoakOverrun)))
	add(input.PhasePurge, purgeWait, rule.PurgeResidue, t.purged(input.PhasePurge, residue))
	if t.Analysis(input.Initial) == nil {
		return all
	}
	ofFirstReading := []rule.ID{rule.TemperatureMax, rule.FirstReading, rule.WallSensors, rule.Pressure, rule.RecordHoles, rule.Sealed, rule.ZeroSpan, rule.StreamHoles}
	for _, line := range checklist {
		if slices.Contains(ofFirstReading, line.id) && line.applies(day) {
			add(input.PhasePurge, 0, line.id, line.check(day, line.limit(day, line.id)))
		}
	}
	return all
}

// longestRecheck is more than a test waits for the zero and span that follow a reading.
const longestRecheck = 30 * unit.Minute

// repeatable lists the checks that the test will still try to correct by going back.
func (t *test) repeatable() (ids []rule.ID) {
	if first := t.Analysis(input.Initial); first != nil && (first.After != nil || t.Latest-first.At > longestRecheck) {
		return nil
	}
	for _, flaw := range t.flaws() {
		ids = append(ids, flaw.check)
	}
	return ids
}

// repeats counts the times that the test went back to a phase.
func (t *test) repeats(of input.Phase) (n int) {
	for i := range t.Events {
		if e := &t.Events[i]; e.Kind == input.EventRepeat && input.Phase(e.Entry) == of {
			n++
		}
	}
	return n
}

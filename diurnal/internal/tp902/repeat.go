package tp902

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Up to the diurnal's initial reading and its zero and span, a step that went wrong can be done again.

// Flaw is a reason to go back.
type Flaw struct {
	// Redo is [PhaseCooling] for its purge, [PhaseSoak], or [PhasePurge] for that purge and the initial reading.
	Redo procedure.Phase
	// Why says what went wrong, and which repeat this is.
	Why string
	// Wait gives the cause time to pass.
	Wait  unit.Seconds
	check procedure.RuleID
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
	if !withDiurnal(t) || !t.Journaled() || t.State != record.Running {
		return nil
	}
	add := func(redo procedure.Phase, wait unit.Seconds, id procedure.RuleID, found ruling) {
		done, most := t.Record.Repeats(redo), int(t.Rules.Value(procedure.Repeats))
		unchecked := id == procedure.ZeroSpan && found.status == procedure.NotChecked
		if (found.status == procedure.Failed || unchecked) && done < most {
			all = append(all, Flaw{redo, fmt.Sprintf("%s (repeat %d of %d)", found.detail, done+1, most), wait, id})
		}
	}
	residue, day := atMost(t, procedure.PurgeResidue), t.alone(procedure.PhaseDiurnal)
	if len(t.Phase(procedure.PhaseSoak)) == 0 {
		add(procedure.PhaseCooling, purgeWait, procedure.PurgeResidue, t.purged(procedure.PhaseCooling, residue))
	}
	add(procedure.PhaseSoak, 0, procedure.SoakTemperature, checkSoakTemperature(t, atMost(t, procedure.SoakTemperature)))
	add(procedure.PhaseSoak, 0, procedure.SoakOverrun, checkSoakOverrun(t, atMost(t, procedure.SoakOverrun)))
	add(procedure.PhasePurge, purgeWait, procedure.PurgeResidue, t.purged(procedure.PhasePurge, residue))
	if t.Analysis(procedure.Initial) == nil {
		return all
	}
	ofFirstReading := []procedure.RuleID{procedure.TemperatureMax, procedure.FirstReading, procedure.WallSensors, procedure.Pressure, procedure.RecordHoles, procedure.Sealed, procedure.ZeroSpan, procedure.StreamHoles}
	for _, line := range checklist {
		if slices.Contains(ofFirstReading, line.id) && line.applies(day) {
			add(procedure.PhasePurge, 0, line.id, line.check(day, line.limit(day, line.id)))
		}
	}
	return all
}

// longestRecheck is more than a test waits for the zero and span that follow a reading.
const longestRecheck = 30 * unit.Minute

// repeatable lists the checks that the test will still try to correct by going back.
func (t *test) repeatable() (ids []procedure.RuleID) {
	if first := t.Analysis(procedure.Initial); first != nil && (first.After != nil || t.Record.Latest()-first.At > longestRecheck) {
		return nil
	}
	for _, flaw := range t.flaws() {
		ids = append(ids, flaw.check)
	}
	return ids
}

package diurnal

import (
	"fmt"
	"slices"
)

// Up to the diurnal's first reading and its zero and span, what has gone wrong can be put right by doing it again.

// EventRepeat goes back to the step that it names. Entry is the phase that is done again, Text the reason, and Value
// the seconds that are waited first. What it replaces stays in the record, and no longer counts.
const EventRepeat EventKind = "repeat"

// Flaw is a reason to go back.
type Flaw struct {
	// Redo is [PhaseCooling] for its purge, [PhaseSoak], or [PhasePurge] for that purge and the first reading.
	Redo Phase
	// Why says what went wrong, and which repeat this is.
	Why string
	// Wait gives the cause time to pass.
	Wait  Seconds
	check RuleID
}

// purgeWait is the time between two purges.
const purgeWait = 10 * Minute

// Flawed judges a test whose purge, or whose check after the first reading, has just ended, or which is in its soak.
// It is nil if nothing needs doing again, or if the repeats are used up.
func Flawed(r *Record) *Flaw {
	f := newFigures(r)
	f.spanEmission()
	if flaws := f.flaws(); len(flaws) > 0 {
		return &flaws[0]
	}
	return nil
}

// flaws are in the order of the test.
func (f *figures) flaws() (all []Flaw) {
	if !withDiurnal(f) || !journaled(f) || f.state != Running {
		return nil
	}
	add := func(redo Phase, wait Seconds, id RuleID, found ruling) {
		done, most := f.record.repeats(redo), int(f.rules.Value(Repeats))
		unchecked := id == ZeroSpan && found.status == NotChecked
		if (found.status == Failed || unchecked) && done < most {
			all = append(all, Flaw{redo, fmt.Sprintf("%s (repeat %d of %d)", found.detail, done+1, most), wait, id})
		}
	}
	residue, day := atMost(f, PurgeResidue), f.alone(PhaseDiurnal)
	if len(f.phase(PhaseSoak)) == 0 {
		add(PhaseCooling, purgeWait, PurgeResidue, f.purged(PhaseCooling, residue))
	}
	add(PhaseSoak, 0, SoakTemperature, checkSoakTemperature(f, atMost(f, SoakTemperature)))
	add(PhaseSoak, 0, SoakOverrun, checkSoakOverrun(f, atMost(f, SoakOverrun)))
	add(PhasePurge, purgeWait, PurgeResidue, f.purged(PhasePurge, residue))
	if f.analysis(Initial) == nil {
		return all
	}
	ofFirstReading := []RuleID{TemperatureMax, FirstReading, WallSensors, Pressure, RecordHoles, Sealed, ZeroSpan, StreamHoles}
	for _, line := range checklist {
		if slices.Contains(ofFirstReading, line.id) && line.applies(day) {
			add(PhasePurge, 0, line.id, line.check(day, line.limit(day, line.id)))
		}
	}
	return all
}

// longestRecheck is more than a test waits for the zero and span that follow a reading.
const longestRecheck = 30 * Minute

// mendable lists the checks that the test will yet try to put right by itself.
func (f *figures) mendable() (ids []RuleID) {
	if first := f.analysis(Initial); first != nil && (first.After != nil || f.record.Latest()-first.At > longestRecheck) {
		return nil
	}
	for _, flaw := range f.flaws() {
		ids = append(ids, flaw.check)
	}
	return ids
}

func (r *Record) repeats(of Phase) (n int) {
	for i := range r.Events {
		if e := &r.Events[i]; e.Kind == EventRepeat && Phase(e.Entry) == of {
			n++
		}
	}
	return n
}

// withoutRedone leaves out of the journal each first reading of the diurnal that a repeat has replaced.
func (r *Record) withoutRedone() *Record {
	last := r.Last(EventRepeat, "")
	if last == nil {
		return r
	}
	kept := *r
	kept.Events = nil
	replaced := true
	for i, e := range r.Events {
		replaced = replaced && &r.Events[i] != last
		ofReading := (e.Kind == EventReading || e.Kind == EventRecheck) && e.Name == string(Initial)
		ofLatch := e.Kind == EventLatchStop && e.Name == string(PhaseDiurnal)
		if !replaced || (!ofReading && !ofLatch) {
			kept.Events = append(kept.Events, e)
		}
	}
	return &kept
}

// addPhase takes each stretch of rows with one phase. The last stretch counts, unless a repeat has replaced it; but of
// the cooling it is the first, which has the purge.
func (f *figures) addPhase(rows []Sample) {
	phase, end := rows[0].Phase, rows[len(rows)-1].At
	if phase == PhaseCooling && f.phases[phase] != nil && f.record.Last(EventRepeat, "") != nil {
		return
	}
	for i := range f.record.Events {
		if e := &f.record.Events[i]; e.Kind == EventRepeat && end <= e.At {
			soakAgain := Phase(e.Entry) == PhaseSoak && (phase == PhaseSoak || phase == PhasePurge)
			if phase == PhaseDiurnal || soakAgain {
				return
			}
		}
	}
	f.phases[phase] = rows
}

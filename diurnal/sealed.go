package diurnal

import (
	"cmp"
	"fmt"
	"slices"
)

const unsensed = "the cell does not sense both its door and its purge"

// checkSealed requires the door closed and the purge off while a mass is measured.
func checkSealed(f *figures, l limit) ruling {
	if len(f.sealed) == 0 {
		return notChecked(notReached)
	}
	count, failure, unknown, onWord, unseen := 0, "", "", false, ""
	for _, way := range []struct {
		name    string
		channel Channel
	}{{"door", DoorOpen}, {"purge", PurgeOn}} {
		column := f.settings.Column(way.channel)
		if times := f.openings(f.fromSealing(), way.name, column); len(times) > 0 {
			count += len(times)
			failure = fmt.Sprintf("the %s was open %s, so vapor was lost", way.name, f.when(times[0]))
		}
		gap := f.longestGap(f.sealed, func(row *Sample) bool { return column(row).Good() })
		switch sensed := f.settings.Has(way.channel); {
		case !sensed && !f.settings.Imported:
			onWord = true
		case !sensed:
			unknown = "the log does not show the door and the purge"
		case exceeds(float64(gap.length()), f.rules.Value(RecordHoles)):
			unseen = fmt.Sprintf("the state of the %s is unknown for %s from %s",
				way.name, gap.length(), f.when(gap.From))
		}
	}
	if f.kind == Retention || f.settings.Imported { // elsewhere a fall in the concentration is a finding
		unknown = cmp.Or(unknown, unseen)
	}
	if count == 0 && unknown != "" {
		return beyondChecking(unknown)
	}
	found := l.bounds(float64(count), failure)
	switch {
	case found.status != Passed:
	case unseen != "":
		found.detail = "as far as the concentration shows: " + unseen
	case onWord:
		found.detail = "on the operator's word at sealing, and as far as the concentration shows: " + unsensed
	}
	return found
}

// fromSealing is the sealed spans, each taken back from its first reading to just after its sealing.
func (f *figures) fromSealing() []span {
	spans := slices.Clone(f.sealed)
	for i, sp := range f.sealed {
		for _, a := range f.analyses {
			if a.At == sp.from && a.SealedAt != nil {
				spans[i].from = min(sp.from, *a.SealedAt+instant)
			}
		}
	}
	return spans
}

// openings lists when something opened: as the scans journaled it, or else as the rows show it.
func (f *figures) openings(spans []span, name string, column Column) []Seconds {
	var times []Seconds
	for _, ev := range f.record.Events {
		if ev.Kind == EventOpened && ev.Name == name && covers(spans, ev.At) {
			times = append(times, ev.At)
		}
	}
	if len(times) > 0 {
		return times
	}
	for _, sp := range spans {
		rows, open := f.between(sp.from, sp.to), false
		for i := range rows {
			was := open
			if open = column(&rows[i]) > 0; open && !was {
				times = append(times, rows[i].At)
			}
		}
	}
	return times
}

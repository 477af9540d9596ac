package tp902

import (
	"cmp"
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

const unsensed = "the cell does not sense both its door and its purge"

// checkSealed requires the door closed and the purge off while a mass is measured.
func checkSealed(t *test, l limit) ruling {
	if len(t.Sealed) == 0 {
		return notChecked(notReached)
	}
	count, failure, unknown, onWord, unseen := 0, "", "", false, ""
	for _, way := range []struct {
		name    string
		channel input.Channel
	}{{"door", input.DoorOpen}, {"purge", input.PurgeOn}} {
		column := way.channel.Of
		if times := t.openings(t.fromSealing(), way.name, column); len(times) > 0 {
			count += len(times)
			failure = fmt.Sprintf("the %s was open %s, so vapor was lost", way.name, t.When(times[0]))
		}
		gap := t.LongestGap(t.Sealed, func(row *input.Row) bool { return column(row).Good() })
		switch sensed := t.Has[way.channel]; {
		case !sensed && !t.Imported:
			onWord = true
		case !sensed:
			unknown = "the log does not show the door and the purge"
		case unit.Exceeds(float64(gap.Length()), t.Rules.Value(rule.RecordHoles)):
			unseen = fmt.Sprintf("the state of the %s is unknown for %s from %s",
				way.name, gap.Length(), t.When(gap.From))
		}
	}
	if t.Kind == input.Retention || t.Imported { // elsewhere a fall in the concentration is a finding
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

// fromSealing is the sealed spans, each taken back from its initial reading to just after its sealing.
func (t *test) fromSealing() []series.Span {
	spans := slices.Clone(t.Sealed)
	for i, sp := range t.Sealed {
		for _, a := range t.Analyses {
			if a.At == sp.From && a.SealedAt != nil {
				spans[i].From = min(sp.From, *a.SealedAt+series.Instant)
			}
		}
	}
	return spans
}

// openings lists when something opened: as the scans journaled it, or else as the rows show it.
func (t *test) openings(spans []series.Span, name string, column input.Column) []unit.Seconds {
	var times []unit.Seconds
	for _, ev := range t.Events {
		if ev.Kind == input.EventOpened && ev.Name == name && series.Covers(spans, ev.At) {
			times = append(times, ev.At)
		}
	}
	if len(times) > 0 {
		return times
	}
	for _, sp := range spans {
		rows, open := t.Between(sp.From, sp.To), false
		for i := range rows {
			was := open
			open = column(&rows[i]) > 0
			if open && !was {
				times = append(times, rows[i].At)
			}
		}
	}
	return times
}

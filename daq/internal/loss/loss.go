// Package loss decides what follows when a test can no longer be valid: what people are told, and whether the diurnal
// restarts automatically. It owns no state.
package loss

import (
	"fmt"
	"slices"
	"strings"

	"sheddaq/diurnal"
)

// mostRepeats is how many new runs may follow one start.
const mostRepeats = 2

// Loss is empty for a test that can still be valid.
type Loss struct {
	// Cause is what was lost. Text adds the choices.
	Cause, Text string
	// Repeat is the test that follows automatically, or nil. GiveUp is whether to stop this run now and start it.
	Repeat *diurnal.Test
	GiveUp bool
}

// beyondRepeat lists the checks that a new diurnal cannot correct: those of the cell, and of the steps before cooling.
var beyondRepeat = []diurnal.RuleID{diurnal.EngineRun, diurnal.HotSoakDone, diurnal.CellChecks,
	diurnal.SystemRecovery, diurnal.SystemLeak}

// Of returns the loss, if any, that a record's result shows.
func Of(result *diurnal.Result, record *diurnal.Record) (l Loss) {
	if len(result.Lost) == 0 {
		return l
	}
	var causes []string
	acceptable := true
	for _, id := range result.Lost {
		c := result.Check(id)
		causes = append(causes, fmt.Sprintf("%s (%s)", c.Detail, c.ID))
		acceptable = acceptable && c.Acceptable()
	}
	l.Cause, l.Repeat = strings.Join(causes, "; and "), repeatOf(result, record)
	running := result.State == diurnal.Running
	l.GiveUp = l.Repeat != nil && running && (!acceptable || !halfDone(record))

	accept := fmt.Sprintf("an engineer can accept the departure with `shed accept %s %s`", result.Run, result.Lost[0])
	var choices string
	switch {
	case l.GiveUp:
		choices = "It is stopped, and the diurnal starts again by itself as a new run; `shed abort` ends that one."
	case l.Repeat != nil && acceptable:
		choices = "Once it has finished, the diurnal starts again by itself; or " + accept + "."
	case l.Repeat != nil:
		choices = "The diurnal starts again by itself as a new run; `shed abort` ends that one."
	case running && acceptable:
		choices = "Either abort it and start again, or let it finish: only Lab rules are broken, so " + accept + "."
	case running:
		choices = "Either abort it and start again, or let it finish for information only."
	case acceptable:
		choices = "Either test again, or, since only Lab rules are broken, " + accept + "."
	default:
		choices = "The test must be run again."
	}
	l.Text = fmt.Sprintf("%s cannot be valid: %s. %s", result.Run, l.Cause, choices)
	return l
}

// halfDone reports whether more than half of the diurnal has passed.
func halfDone(record *diurnal.Record) bool {
	began := record.Last(diurnal.EventReading, string(diurnal.Initial))
	return began != nil && record.Latest()-began.At > diurnal.Seconds(record.Settings.Test.Days)*diurnal.Day/2
}

func repeatOf(result *diurnal.Result, record *diurnal.Record) *diurnal.Test {
	test := record.Corrected().Test
	loaded := record.Last(diurnal.EventStep, "cooling_clean_on") != nil
	hopeless := slices.ContainsFunc(result.Lost, func(id diurnal.RuleID) bool { return slices.Contains(beyondRepeat, id) })
	if !test.RepeatIfInvalid || len(test.Repeats) >= mostRepeats || !loaded || hopeless {
		return nil
	}
	test.Kind, test.Repeats = diurnal.DiurnalOnly, append(slices.Clone(test.Repeats), result.Run)
	test.Alcohol.PPMC = nil // those were the lost run's samples
	return &test
}

package ideal

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
)

// Moments of the ideal records.
const (
	Noon        = DiurnalAt + 12*d.Hour
	DayEnd      = DiurnalAt + d.Day
	HotSoakEnd  = HotSoakAt + d.Hour
	FirstReadAt = d.Seconds(600) // of a background or retention check
)

// GramsPerPPMC is the mass of 1 ppmC in the ideal diurnal, which gains 30 a day.
const GramsPerPPMC = DiurnalG / 30

// OneDay is a whole test of one day.
func OneDay() Record { return Diurnal(1) }

// TwoDays is a whole test of two days.
func TwoDays() Record { return Diurnal(2) }

// FixedDay is [OneDay] in a fixed volume.
func FixedDay() Record { return Fixed(OneDay()) }

// Straight is a linearity check with no error.
func Straight() Record { return Linearity(15, 30, 45, 60, 75, 90) }

// Missing replaces a value with none.
func Missing(d.Value) d.Value { return d.Missing(d.NoReply) }

// HotSoakAlone is a test of only the hot soak.
func HotSoakAlone() Record {
	r := OneDay()
	r.Settings.Test.Kind = d.HotSoak
	EndAt(HotSoakEnd+1, d.Finished)(r)
	return r
}

// DiurnalAlone is a test of only the diurnal.
func DiurnalAlone() Record {
	r := OneDay()
	r.Settings.Test.Kind = d.DiurnalOnly
	r.Drop(0, DiurnalAt-1)
	r.Events = slices.DeleteFunc(r.Events, func(e d.Event) bool { return e.At < DiurnalAt-10 })
	return r
}

// FailedRecovery has 5 g injected, of which about 4 are found. It ends after that reading, at 1,020 s.
func FailedRecovery() Record {
	r := Retention()
	r.Last(d.EventPropane, "").Value = 5
	EndAt(1100, d.Stopped)(r)
	return r
}

// Fixed gives a record a fixed volume of 1,590 ft³, with 0.1 scfm going out, and 0.2 of 0.5 ppmC coming in.
func Fixed(r Record) Record {
	r.Settings.Enclosure = d.Enclosure{
		Kind: d.Fixed, Volumes: []d.LatchStop{{VolumeFt3: 1590}}, InletPPMC: new(d.PPMC(0.5)),
	}
	r.Settings.Channels = append(r.Settings.Channels, d.OutletFlow, d.InletFlow)
	for i := range r.Samples {
		r.Samples[i].Values = append(r.Samples[i].Values, 0.1, 0.2)
	}
	return r
}

// By adds an offset to a value.
func By(offset float64) func(d.Value) d.Value {
	return func(v d.Value) d.Value { return d.Measured(float64(v) + offset) }
}

// To replaces a value.
func To(v float64) func(d.Value) d.Value { return func(d.Value) d.Value { return d.Value(v) } }

// Reading is the journal's entry of a reading.
func Reading(r Record, name d.ReadingName) *d.Event {
	return r.Last(d.EventReading, string(name))
}

// Walls moves both wall sensors.
func Walls(from, until d.Seconds) func(Record, float64) {
	return func(r Record, off float64) { r.Change(from, until, By(off), d.Wall1, d.Wall2) }
}

// Edit is one change to an ideal record.
type Edit func(Record)

// All makes several edits.
func All(edits ...Edit) Edit {
	return func(r Record) {
		for _, e := range edits {
			e(r)
		}
	}
}

// Evaluate edits a record, and evaluates it.
func Evaluate(r Record, edits ...Edit) d.Result {
	All(edits...)(r)
	return d.Evaluate(r.Record)
}

// Change is [Record.Change] as an edit.
func Change(from, until d.Seconds, f func(d.Value) d.Value, channels ...d.Channel) Edit {
	return func(r Record) { r.Change(from, until, f, channels...) }
}

// Drop is [Record.Drop] as an edit.
func Drop(from, until d.Seconds) Edit { return func(r Record) { r.Drop(from, until) } }

// Add is [Record.Add] as an edit.
func Add(e d.Event) Edit { return func(r Record) { r.Add(e) } }

// RunningAt is [Record.Cut] as an edit.
func RunningAt(at d.Seconds) Edit { return func(r Record) { r.Cut(at) } }

// Enter changes the operator's entries.
func Enter(f func(*d.Test)) Edit { return func(r Record) { f(&r.Settings.Test) } }

// LimitOf enters a limit.
func LimitOf(g d.Grams) Edit { return Enter(func(t *d.Test) { t.LimitG = &g }) }

// CountHotSoak makes the hot soak part of the result.
func CountHotSoak(r Record) { r.Settings.Test.HotSoakCounts = new(true) }

// EndAt ends the run early.
func EndAt(at d.Seconds, state d.State) Edit {
	return All(RunningAt(at), Add(d.Event{At: at, Kind: d.EventEnd, Name: string(state)}))
}

// Reads replaces a reading's concentration.
func Reads(name d.ReadingName, hc d.PPMC) Edit {
	return func(r Record) { Reading(r, name).Reading.HC = hc }
}

// Late delays a reading.
func Late(name d.ReadingName, s d.Seconds) Edit {
	return func(r Record) { Reading(r, name).At += s }
}

// Without removes every event of a kind.
func Without(kind d.EventKind) Edit {
	return func(r Record) {
		r.Events = slices.DeleteFunc(r.Events, func(e d.Event) bool { return e.Kind == kind })
	}
}

// Unrecorded removes a channel.
func Unrecorded(c d.Channel) Edit {
	return func(r Record) { r.Settings.Channels[slices.Index(r.Settings.Channels, c)] = "other" }
}

// Rule changes a number of the procedure.
func Rule(id d.RuleID, value float64) Edit {
	return func(r Record) {
		if err := r.Settings.Procedure.Set(id, value); err != nil {
			panic(err)
		}
	}
}

// Near fails a test if a number is missing or too far off.
func Near[T ~float64](t *testing.T, what string, got *T, want, tolerance float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is missing; want %g", what, want)
	} else if !(math.Abs(float64(*got)-want) <= tolerance) {
		t.Errorf("%s is %.9g; want %.9g ± %g", what, float64(*got), want, tolerance)
	}
}

// Noted reports whether a note has some text.
func Noted(result d.Result, text string) bool {
	return slices.ContainsFunc(result.Notes, func(n string) bool { return strings.Contains(n, text) })
}

// Failed lists the checks that failed.
func Failed(result d.Result) (ids []d.RuleID) {
	for _, c := range result.Checks {
		if c.Status == d.Failed {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

// Refused is the field that an error names, or "" for no error.
func Refused(err error) string {
	if err == nil {
		return ""
	}
	if wrong, ok := errors.AsType[*d.FieldError](err); ok {
		return wrong.Field
	}
	return err.Error()
}

// Alcohol enters some, with a response factor of 0.75.
func Alcohol(ppmc map[d.ReadingName]d.PPMC) Edit {
	return Enter(func(t *d.Test) { t.Alcohol = d.Alcohol{ResponseFactor: 0.75, PPMC: ppmc} })
}

package sequence

import (
	"slices"

	"sheddaq/diurnal"
)

// This file repeats part of a test. The record's own checks decide when, so a part that would pass is never repeated.

// redoFrom is the step at which each part is begun again.
var redoFrom = map[diurnal.Phase]string{
	diurnal.PhaseCooling: "cooling_clean_on",
	diurnal.PhaseSoak:    "cooling_temperature",
	diurnal.PhasePurge:   "diurnal_clean_on",
}

// holdUnlessFlawed adds a hold that ends early if the record shows that it must be repeated.
func (p *plan) holdUnlessFlawed(name, title string, until diurnal.Seconds) {
	p.add(name, title, 0, func(r *Sequence) {
		for over := false; !over; {
			over = r.within(diurnal.Minute, func() bool { return r.elapsed() >= until }) || diurnal.Flawed(r.record) != nil
		}
	})
	p.last().endsAt = until
	p.review()
}

// goBack returns to an earlier step if the record is flawed, and reports whether it did.
func (r *Sequence) goBack() bool {
	flaw := diurnal.Flawed(r.record)
	if flaw == nil {
		return false
	}
	r.journal.Add(diurnal.Event{Kind: diurnal.EventRepeat, Name: redoFrom[flaw.Redo], Entry: string(flaw.Redo),
		Text: flaw.Why, Value: float64(flaw.Wait)})
	r.index, r.stepAt = r.find(redoFrom[flaw.Redo]), r.at
	r.question = nil
	r.progressAt = r.at + flaw.Wait
	r.pause(flaw.Wait)
	return true
}

// find is the index of a step, or −1.
func (r *Sequence) find(name string) int {
	return slices.IndexFunc(r.steps, func(s step) bool { return s.name == name })
}

// Repeating says why the test went back. It is empty once the test has reached the diurnal again.
func (r *Sequence) Repeating() string {
	if r.phase != diurnal.PhaseCooling && r.phase != diurnal.PhaseSoak && r.phase != diurnal.PhasePurge {
		return ""
	}
	if e := r.record.Last(diurnal.EventRepeat, ""); e != nil {
		return e.Text
	}
	return ""
}

package sequence

import (
	"fmt"

	"sheddaq/diurnal"
)

// Timer is an interval that the operator must time: "engine" while the engine runs, and "door" from then until sealing.
type Timer struct {
	Name            string
	Elapsed, Length diurnal.Seconds
}

// Timer returns the running timer, or nil.
func (r *Sequence) Timer() *Timer {
	rules := r.record.Settings.Procedure
	for i := len(r.record.Events) - 1; i >= 0 && r.phase == diurnal.PhasePreheat; i-- {
		switch e := &r.record.Events[i]; {
		case e.Kind == diurnal.EventSealed:
			return nil
		case e.Kind == diurnal.EventEngineStop:
			return &Timer{"door", r.at - e.At, rules.Seconds(diurnal.HotSoakSealing)}
		case e.Kind == diurnal.EventAnswer && e.Name == "engine_start":
			return &Timer{"engine", r.at - e.At, rules.Seconds(diurnal.EngineRun)}
		}
	}
	return nil
}

// Query returns warnings that the operator should confirm before an answer to the waiting prompt is accepted.
func (r *Sequence) Query(values map[string]float64) []diurnal.FieldError {
	rules := r.record.Settings.Procedure
	switch name, t := r.Prompt().Name, r.Timer(); {
	case name == "engine_stop" && t != nil && t.Elapsed < t.Length-rules.Seconds(diurnal.EngineRunShort):
		const format = "the engine has run for only %s of %s; if it stops now, the test will not be valid"
		return []diurnal.FieldError{{Problem: fmt.Sprintf(format, t.Elapsed, t.Length)}}
	case name == "weigh_after" && r.test().Kind == diurnal.Retention:
		injected := r.answerTo("weigh_before")["before_g"] - values["after_g"]
		return diurnal.QueryPropane("after_g", diurnal.Grams(diurnal.Measured(injected)), rules)
	}
	return nil
}

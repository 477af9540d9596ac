package sequence

import (
	"fmt"
	"math"

	"sheddaq/configs"
	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
)

// This file records which stop the latch went to. Only a test of equipment needs it: in a retention check, the recovery
// shows the volume.

const stopQuestion, stopField = "latch_stop", "stop_f"

// noteStop journals the stop for a phase, from the best source that the cell has. The volume must still be latched.
func (r *enclosure) noteStop(phase diurnal.Phase) {
	s := &r.record.Settings
	stop, how := math.NaN(), ""
	switch {
	case !s.Enclosure.HasStops() || !s.Test.Kind.TestsEquipment():
	case r.setup.SensesStop:
		stop, how = r.seen.Number(configs.LatchStop), "the latch's feedback"
	case r.setup.SelectsStop:
		stop, how = r.seen.Number(configs.SelectStop), "the output that selects it"
	case !r.seen.Has(configs.Latch):
		stop, how = float64(s.Enclosure.Stop(s.Target(phase, 0)).TempF), "the operator's word"
	}
	if s.Enclosure.CheckStop(stopField, diurnal.Fahrenheit(stop)) == nil {
		r.journalStop(phase, stop, how, "")
	}
}

// latchedVolume is the volume at the stop that the latch's feedback shows, or else at the intended stop.
func (r *enclosure) latchedVolume() diurnal.CubicFeet {
	enclosure, stop := r.record.Settings.Enclosure, diurnal.Fahrenheit(r.seen.Number(configs.LatchStop))
	if !r.setup.SensesStop || enclosure.CheckStop(stopField, stop) != nil {
		stop = r.target()
	}
	return enclosure.Stop(stop).VolumeFt3
}

func (r *enclosure) journalStop(phase diurnal.Phase, stop float64, how, by string) {
	r.journal.Add(diurnal.Event{Kind: diurnal.EventLatchStop, Name: string(phase), Value: math.Round(stop), Text: how, By: by})
}

// askStop asks which stop was used, but does not wait for the answer, because the diurnal is latched at night.
func (r *enclosure) askStop() {
	known := r.record.Last(diurnal.EventLatchStop, string(r.phase)) != nil
	if !known && r.sinceStepBegan(diurnal.EventPrompt, stopQuestion) == nil {
		r.journal.Add(diurnal.Event{Kind: diurnal.EventPrompt, Name: stopQuestion, Text: r.stopPrompt(0, r.at).Text})
		r.question = r.stopPrompt(len(r.record.Events), r.at)
	}
}

func (r *enclosure) stopPrompt(id int, at diurnal.Seconds) *Prompt {
	s := &r.record.Settings
	stops, meant := s.Enclosure.Volumes, s.Enclosure.Stop(s.Target(r.phase, 0))
	const format = "Look at the latch, and enter the stop that it went to for the %s. It should be that for %g °F. " +
		"The test goes on meanwhile, but has no verdict without this."
	return &Prompt{ID: id, Name: stopQuestion, Since: s.Time(at), Suggested: float64(meant.TempF), phase: r.phase,
		Text:   fmt.Sprintf(format, spoken(diurnal.ReadingName(r.phase)), meant.TempF),
		Fields: []script.Field{script.Number(stopField, "Stop", "°F", float64(stops[0].TempF), float64(stops[len(stops)-1].TempF))}}
}

func (r *enclosure) answerStop(stop float64, by string) error {
	if err := r.record.Settings.Enclosure.CheckStop(stopField, diurnal.Fahrenheit(stop)); err != nil {
		return err
	}
	r.journalStop(r.question.phase, stop, "the operator's word", by)
	r.question = nil
	return nil
}

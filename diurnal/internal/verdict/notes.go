package verdict

import (
	"fmt"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
)

func (d *decision) note(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// noteEntries notes each entry, or lack of one, that bears on the reported mass.
func (d *decision) noteEntries() {
	test := d.run.Settings.Test
	d.Notes = append(d.Notes, d.masses.Basis.Notes...)
	if len(test.Repeats) > 0 {
		d.note("This run repeats the diurnal of %s, which was lost. The equipment stayed in the enclosure.",
			strings.Join(test.Repeats, ", and then of "))
	}
	if test.Equipment.VolumeFt3 == nil {
		d.note("No equipment volume was entered, so none is subtracted.")
	}
	if d.run.Journaled() && d.run.Settings.Enclosure.SampleDrawLPM == nil {
		d.note("The cell file does not state fid.sample_draw_lpm, so all of the FID's sample is taken to be returned.")
	}
	if len(test.Alcohol.PPMC) > 0 {
		d.note("Alcohol was measured: the FID's response to it is subtracted, " +
			"its carbon is added to the reported mass as hydrocarbon (Lab), and no ethanol factor applies.")
	} else if test.Fuel == "" && test.EthanolFactor == 0 {
		d.note("No fuel or ethanol factor was entered, so no factor is applied.")
	}
}

func (d *decision) noteMissingSystemChecks() {
	if d.Test.TestsEquipment() && !d.masses.Basis.SystemChecks && d.run.Journaled() {
		d.note("No system checks were made, so only the cell's last retention check vouches for its sample line, span gas and seal.")
	}
}

// shownByNoCheck are the numbers that no line of the checks prints.
var shownByNoCheck = []procedure.RuleID{
	procedure.KGasoline, procedure.KPropane, procedure.EthanolFactor, procedure.HotSoakSetPoint, procedure.HotSoakTime, procedure.CheckSetPoint, procedure.BackgroundTime,
	procedure.RetentionStartHour, procedure.DoubtOfResult, procedure.DoubtOfLimit, procedure.DoubtLeast, procedure.HuntingSwing, procedure.Repeats,
	procedure.Hunting, procedure.SuddenFall, procedure.FirstSpan, procedure.StuckSensor, procedure.SurfaceAgreement, procedure.ClearOfNoise, procedure.LeastEmission, procedure.OrdinaryDrift, procedure.FlatTime,
	procedure.FlatBarometer, procedure.WallShift, procedure.LeakPressure, procedure.LeastStep,
}

// noteCircumstances adds the notes that hold for every kind of test.
func (d *decision) noteCircumstances() {
	s := d.run.Settings
	if s.Simulated {
		d.note("SIMULATED: this run measured a simulator and says nothing of any real equipment or cell.")
	}
	for _, due := range s.Standing {
		if due.State != record.Current && d.Test.TestsEquipment() {
			d.note("Started although the cell's %s. Reason given: %s", due, s.Test.Reason)
		}
	}
	outOfLimit := slices.ContainsFunc(d.Checks, func(c procedure.Check) bool { return c.Decides && c.Status == procedure.Failed })
	if d.Test == procedure.Retention && len(s.RestsOn) > 0 && outOfLimit {
		d.note("These tests were run since the last retention check that passed, and may be too low: %s.", strings.Join(s.RestsOn, ", "))
	}
	for i := range d.run.Record.Events {
		d.noteEvent(&d.run.Record.Events[i])
	}
	for _, id := range shownByNoCheck {
		if rule := d.run.Rules.Rule(id); procedure.Changed(d.run.Rules, id) {
			d.note("%s is %g (%s).", id, rule.Value, rule.Clause)
		}
	}
}

func (d *decision) noteEvent(e *record.Event) {
	switch {
	case e.Kind == record.EventEnd && e.Text != "":
		d.note("The run was %s %s: %s", e.Name, d.run.When(e.At), e.Text)
	case e.Kind == record.EventClock && e.Text != "":
		d.note("At %s: %s", d.run.When(e.At), e.Text)
	case e.Kind == record.EventRepeat:
		d.note("The test went back %s, and did a part again: %s.", d.run.When(e.At), e.Text)
	case e.Kind == record.EventCorrection:
		d.note("Corrected by %s: %s is %s. Reason: %s", e.By, e.Name, e.Entry, e.Text)
	}
}

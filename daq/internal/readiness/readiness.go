// Package readiness decides whether a test may start in a cell, and what its record then begins with. It owns no
// state.
package readiness

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Cell is the present state of a cell.
type Cell struct {
	Config   *configs.Cell
	Seen     *signal.Seen
	Ranges   *fid.Ranges
	Standing []diurnal.Due
	// Runs lists the cell's runs, the oldest first.
	Runs func() []diurnal.Summary
	Busy bool
	// Cylinders are those that are connected. Lab is read anew for each start.
	Cylinders []diurnal.GasCylinder
	Lab       diurnal.Lab
	// Troubles are the other parts' reasons to prevent a start. Empty strings are ignored.
	Troubles []string
}

// Problem is one thing that prevents a start. Field, if set, names the entry that would correct it.
type Problem struct{ Text, Field string }

// Report is what the checks found. Warnings do not prevent the start.
type Report struct {
	Problems []Problem
	Warnings []string
	// Queries are entries that are probably typing mistakes. They do not prevent the start either.
	Queries []diurnal.FieldError
	LimitG  *diurnal.Grams
}

// Resolve fills in what the cell decides for a test. An impossible entry gets a [diurnal.FieldError].
func (c Cell) Resolve(test diurnal.Test) (diurnal.Test, error) {
	test, err := test.Resolve(c.Config.Enclosure.Record(), c.Config.Procedure.Rules())
	valve, usable := c.Config.Has(configs.PropaneValve), c.Ranges.Usable()
	if c.wouldCheck(test) && c.orificeSuits() {
		test.SystemChecks = new(true)
	}
	refuse := func(field, problem string) { err = &diurnal.FieldError{Field: field, Problem: problem} }
	switch {
	case err != nil:
	case test.Kind == diurnal.Retention && test.Propane == "":
		test.Propane = diurnal.Cylinder
		if valve {
			test.Propane = diurnal.Orifice
		}
	case test.Propane == diurnal.Orifice && !valve:
		refuse("propane", "this cell has no propane valve; use a weighed cylinder")
	case test.Kind != diurnal.Linearity && len(test.Ranges) > 0:
		refuse("ranges", "only a linearity check takes ranges")
	case test.Kind == diurnal.Linearity && len(test.Ranges) == 0:
		test.Ranges = usable
	case slices.ContainsFunc(test.Ranges, func(n int) bool { return !slices.Contains(usable, n) }):
		refuse("ranges", fmt.Sprint("the FID's ranges with a span gas are ", usable))
	default:
		test.Ranges = slices.Compact(slices.Sorted(slices.Values(test.Ranges)))
	}
	return test, err
}

// wouldCheck reports whether a test gets system checks without asking for them.
func (c Cell) wouldCheck(test diurnal.Test) bool {
	return test.SystemChecks == nil && test.Kind.TestsEquipment() && c.Config.Has(configs.PropaneValve) &&
		c.Config.Propane.MakesSystemChecks()
}

// orificeSuits reports whether the valve's smallest dose of propane is safe, and within the FID's range. While the FID's
// ranges are unknown, it checks only the safe limit.
func (c Cell) orificeSuits() bool {
	const hot = 105
	onePPMC := diurnal.Equation{K: diurnal.TP902().Value(diurnal.KPropane), VolumeFt3: c.Config.Enclosure.Record().Stop(0).VolumeFt3,
		Final: diurnal.Reading{HC: 1, Pressure: 29.92, Temp: hot}}
	least := diurnal.PPMC(c.Config.Propane.GPerMin * float64(fid.ShortestInjection/diurnal.Minute) / float64(onePPMC.Mass()))
	return least < 0.75*min(fid.SafeToInject, cmp.Or(c.Ranges.MostMeasured(), fid.SafeToInject))
}

// headroomF keeps a test clear of the interlock's limit.
const headroomF = 5

// Check reports whether a test may start. The test must come from [Cell.Resolve].
func (c Cell) Check(test diurnal.Test) (r Report) {
	for _, text := range c.faults() {
		if text != "" && !slices.Contains(r.Problems, Problem{Text: text}) { // one silent device is one problem
			r.Problems = append(r.Problems, Problem{Text: text})
		}
	}
	if test.Kind != diurnal.Linearity && !c.Seen.Has(configs.Surface) {
		r.Warnings = append(r.Warnings,
			"the cell has no surface channel, so the result will be unverified and have no verdict")
	}
	if most := c.Config.VaporLimit(); test.Under(c.Config.Procedure.Rules()).Value(diurnal.Concentration) > float64(most) {
		const format = "the procedure's concentration_max has no effect on the vapor interlock, which stays at %g ppmC"
		r.Warnings = append(r.Warnings, fmt.Sprintf(format, most))
	}
	if test.Kind.TestsEquipment() {
		c.checkEquipmentTest(test, &r)
	}
	return r
}

// checkEquipmentTest adds the checks that do not apply to an enclosure calibration.
func (c Cell) checkEquipmentTest(test diurnal.Test, r *Report) {
	r.Queries = test.Queries(c.Config.Enclosure.Record(), c.Seen.Now)
	if c.wouldCheck(test) && !c.orificeSuits() {
		r.Warnings = append(r.Warnings, "no system checks will be made: the propane orifice is too large for this enclosure and FID")
	}
	if strings.TrimSpace(test.Equipment.Name) == "" {
		r.Warnings = append(r.Warnings, "the equipment has no name, so its report will not say what was tested")
	}
	hottest := diurnal.Fahrenheit(test.Under(c.Config.Procedure.Rules()).Value(diurnal.HotSoakSetPoint))
	if most := c.Config.Safety.MaxTempF - headroomF; test.Procedure != nil && test.Kind != diurnal.DiurnalOnly && hottest > most {
		const format = "the procedure's hot soak is at %g °F, and this cell's safety.max_temp_f allows %g °F"
		r.Problems = append(r.Problems, Problem{fmt.Sprintf(format, hottest, most), "procedure"})
	}
	for _, lapse := range c.lapses() {
		if strings.TrimSpace(test.Reason) == "" {
			text := lapse + "; put that right first, or give a reason to test anyway"
			r.Problems = append(r.Problems, Problem{text, "reason"})
		} else {
			r.Warnings = append(r.Warnings, lapse)
		}
	}
	r.LimitG, _ = test.Limit() // resolving the test refused any error
	if r.LimitG == nil && test.Kind != diurnal.HotSoak {
		r.Warnings = append(r.Warnings, "there will be no verdict: that needs a model year with a standard, or a limit")
	}
}

// faults lists what is wrong with the cell itself.
func (c Cell) faults() (all []string) {
	if c.Busy {
		all = append(all, c.Config.Name+" is busy with another run; abort that one, or queue this one")
	}
	for _, channel := range c.Seen.Channels {
		if channel.Role == configs.Balance && c.Config.Trips(configs.Balance) {
			continue // its weights can be typed
		}
		switch r := channel.Reading; r.Quality {
		case instruments.Good, instruments.Calibrating:
		case instruments.NoReply:
			all = append(all, r.Reason)
		default:
			all = append(all, fmt.Sprintf("%s has no value: %s", channel.Role, r.Reason))
		}
	}
	for _, o := range c.Seen.Outputs {
		if o.Err != nil && o.Role != signal.AdjustCommand {
			all = append(all, o.Err.Error())
		}
	}
	all = append(all, c.Troubles...)
	for _, n := range c.Ranges.Usable() {
		all = append(all, c.Ranges.Mismatch(n))
	}
	if len(c.Ranges.Usable()) == 0 && c.Seen.Reading(configs.HC).Quality != instruments.NoReply {
		all = append(all,
			"the FID reports no range with a span gas; enter them in it, or under fid.ranges in "+c.Config.File)
	}
	return all
}

// lapses lists the checks and calibrations that are not current.
func (c Cell) lapses() (all []string) {
	today := c.Seen.Now.In(c.Lab.Location())
	for _, due := range c.Standing {
		if due.State != diurnal.Current {
			all = append(all, "the cell's "+due.String())
		}
	}
	for _, channel := range c.Seen.Channels {
		if due := c.instrument(channel).Due; due != "" && today.Format(time.DateOnly) > due {
			all = append(all, fmt.Sprintf("the calibration of %s was due on %s", channel.Role, due))
		}
	}
	for _, cylinder := range c.Cylinders {
		if cylinder.Expired(today) {
			all = append(all, fmt.Sprintf("the %s, cylinder %s, expired on %s", cylinder.Place(), cylinder.Number, cylinder.Expires))
		}
	}
	return all
}

func (c Cell) instrument(channel signal.Channel) diurnal.Instrument {
	traced := configs.Channel{Instrument: c.Config.Channels[channel.Role].Instrument, Calibration: channel.Calibration}.Traced()
	in := diurnal.Instrument{Role: string(channel.Role), Source: channel.Point + " on " + channel.Device.Where,
		Calibration: channel.Calibration.String(), Make: traced.Make, Serial: traced.Serial, Certificate: traced.Certificate}
	if !traced.Due.IsZero() {
		in.Due = traced.Due.Format(time.DateOnly)
	}
	return in
}

// Record returns the record that a test begins with, at its time zero. The run has no name yet.
func (c Cell) Record(test diurnal.Test, by string, zero *diurnal.Anchor) diurnal.Record {
	s := diurnal.Settings{Cell: c.Config.Name, Start: zero.Wall.Round(time.Second), Simulated: c.Config.Simulated,
		Test: test, Enclosure: c.Config.Enclosure.Record(), Procedure: test.Under(c.Config.Procedure.Rules()),
		Cylinders: slices.Clone(c.Cylinders), Lab: c.Lab, AccuracyStated: c.Config.AccuracyStated,
		Revision: diurnal.CurrentRules, Accuracy: c.accuracy(), Standing: c.Standing,
		Channels: append([]diurnal.Channel{diurnal.Target}, c.Seen.Columns()...)}
	if test.Kind.TestsEquipment() {
		s.Before = diurnal.BaselineOf(c.Runs(), s.Procedure)
	}
	s.Enclosure.SampleDrawLPM = c.Config.FID.SampleDrawLPM
	if test.Kind == diurnal.Retention {
		s.RestsOn = c.testsSinceRetention()
	}
	for _, channel := range c.Seen.Channels {
		s.Instruments = append(s.Instruments, c.instrument(channel))
	}
	events := []diurnal.Event{{Kind: diurnal.EventClock, Name: "start", By: by, Clock: zero}}
	if lapses := c.lapses(); len(lapses) > 0 && test.Kind.TestsEquipment() {
		text := fmt.Sprintf("Started although %s. Reason given: %s", strings.Join(lapses, ", and "), test.Reason)
		events = append(events, diurnal.Event{Kind: diurnal.EventNote, By: by, Text: text})
	}
	return diurnal.Record{Settings: s, Events: events}
}

func (c Cell) due(check diurnal.Kind) diurnal.Due {
	for _, due := range c.Standing {
		if due.Check == check {
			return due
		}
	}
	return diurnal.Due{}
}

// accuracy is the cell file's, unless the enclosure's last checks found it worse.
func (c Cell) accuracy() diurnal.Accuracy {
	a := c.Config.Accuracy
	a.LeakPctPerDay = max(a.LeakPctPerDay, math.Abs(c.due(diurnal.Retention).Found))
	a.BackgroundG = max(a.BackgroundG, c.due(diurnal.Background).Found)
	return a
}

func (c Cell) testsSinceRetention() (names []string) {
	for _, run := range c.Runs() {
		if run.Test.TestsEquipment() && run.MassG != nil && !run.Started.Before(c.due(diurnal.Retention).LastPassed) {
			names = append(names, run.Run)
		}
	}
	return names
}

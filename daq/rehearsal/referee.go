package rehearsal

import (
	"math"
	"slices"
	"time"

	"sheddaq/diurnal"
	"sheddaq/simulators"
)

// referee holds the simulator's own state against TP-902 section 6, with the tolerances of 40 CFR part 86. Of the
// daemon it knows only when each reading was taken; the numbers are its own.
type referee struct {
	test diurnal.Test
	// Each is 0 until it has happened. The hot soak begins as the door shuts, and the diurnal at its first reading.
	engineOn, engineOff, hotSoakAt, diurnalAt time.Duration
	// These hold the count at the start of each window, and at the end of each that has passed.
	hotSoakG, daysG []float64

	coldSince           time.Duration
	purgedTo            float64
	off                 float64 // the sum of the air's distance from the profile, in °F
	worstOffF, meanOffF float64
	// A first reading that is taken again begins the diurnal afresh: earlier is how many departures came before it.
	departures []string
	earlier    int
}

const (
	day      = 24 * time.Hour
	roomPPMC = 2.5
)

// depart notes the first of each kind.
func (j *referee) depart(when bool, what string) {
	if when && !slices.Contains(j.departures, what) {
		j.departures = append(j.departures, what)
	}
}

// did is told of each prompt's work as it is finished.
func (j *referee) did(prompt string, now time.Duration, truth simulators.Truth) {
	switch prompt {
	case "engine_start":
		j.engineOn = now
	case "engine_stop":
		j.engineOff = now
		ran := now - j.engineOn
		j.depart(ran < engineRun-30*time.Second || ran > engineRun+5*time.Minute, "the engine did not run for 15 minutes")
	case "load":
		j.hotSoakAt, j.hotSoakG = now, []float64{truth.EmittedG}
		j.depart(now-j.engineOff > 2*time.Minute, "the hot soak was sealed over 2 minutes after the engine stopped")
	}
}

// read is told of each reading.
func (j *referee) read(name diurnal.ReadingName, now time.Duration, truth simulators.Truth) {
	switch {
	case !j.test.Kind.TestsEquipment():
	case name == diurnal.HotSoakInitial:
		j.depart(now-j.hotSoakAt > time.Minute, "the hot soak's first reading was late")
		j.depart(now-j.engineOff > 10*time.Minute, "the equipment did not go straight from its run into an hour's soak")
	case name == diurnal.HotSoakFinal:
		j.depart((now-j.hotSoakAt-time.Hour).Abs() > 90*time.Second, "the hot soak's last reading was not on time")
	case name == diurnal.Initial:
		if j.diurnalAt == 0 {
			j.earlier = len(j.departures)
		}
		j.diurnalAt, j.daysG, j.departures = now, []float64{truth.EmittedG}, j.departures[:j.earlier]
		j.off, j.worstOffF, j.meanOffF = 0, 0, 0
		j.depart(now-j.coldSince < 2*time.Hour, "there was no soak of two hours at the profile's first temperature")
		j.depart(j.purgedTo > 2*roomPPMC, "the enclosure was not purged to its background")
	default:
		late := (now - j.diurnalAt + day/2) % day
		j.depart((late-day/2).Abs() > 6*time.Minute, "a day's last reading was not on time")
	}
}

// watch is told of each second.
func (j *referee) watch(now time.Duration, truth simulators.Truth) {
	hot, days := now-j.hotSoakAt, now-j.diurnalAt
	if j.test.Kind.TestsEquipment() {
		j.watchSoak(now, truth)
	}
	switch {
	case !j.test.Kind.TestsEquipment():
	case j.hotSoakAt > 0 && hot <= time.Hour:
		j.watchSealed(truth)
		off := math.Abs(truth.AirF - j.hotSoakF())
		j.depart(off > 10 || (hot > 5*time.Minute && off > 5), "the hot soak was not at 95 °F")
		if hot == time.Hour {
			j.hotSoakG = append(j.hotSoakG, truth.EmittedG)
		}
	case j.diurnalAt > 0 && days <= time.Duration(j.test.Days)*day:
		j.watchSealed(truth)
		j.watchProfile(days, truth)
	}
}

// hotSoakF is TP-902's, unless the test was given a procedure file.
func (j *referee) hotSoakF() float64 {
	if p := j.test.Procedure; p != nil {
		return p.Numbers[diurnal.HotSoakSetPoint].Value
	}
	return 95
}

func (j *referee) watchSoak(now time.Duration, truth simulators.Truth) {
	if truth.Purging {
		j.purgedTo = truth.HCPPMC
	} else if math.Abs(truth.AirF-float64(j.test.Profile.Points[0].TempF)) > 3 {
		j.coldSince = now
	}
}

func (j *referee) watchSealed(truth simulators.Truth) {
	j.depart(truth.DoorOpen || truth.Purging, "the enclosure was open while a mass was measured")
	j.depart(math.Abs(truth.PressureInH2O) > 2, "the pressure was over 2 inH2O")
	j.depart(truth.SurfaceF < 40, "the heat exchanger was under 40 °F")
}

func (j *referee) watchProfile(elapsed time.Duration, truth simulators.Truth) {
	off := truth.AirF - float64(j.test.Profile.At(diurnal.Seconds(elapsed.Seconds())))
	j.off, j.worstOffF = j.off+math.Abs(off), max(j.worstOffF, math.Abs(off))
	j.depart(math.Abs(off) > 3, "the air was over 3 °F from the profile")
	if elapsed%day == 0 {
		j.daysG = append(j.daysG, truth.EmittedG)
		j.depart(j.off/day.Seconds() > 2, "the air was over 2 °F from the profile on average")
		j.off, j.meanOffF = 0, max(j.meanOffF, j.off/day.Seconds())
	}
}

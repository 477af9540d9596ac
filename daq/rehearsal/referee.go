package rehearsal

import (
	"math"
	"slices"
	"time"

	"sheddaq/diurnal"
	"sheddaq/simulators"
)

// referee checks the simulator's true state against TP-902 section 6, with the tolerances of 40 CFR part 86. It takes
// only the time of each reading from the daemon, and has its own copy of the limits.
type referee struct {
	test diurnal.Test
	// Each time is 0 until it happens. The hot soak begins when the door shuts, and the diurnal at its initial reading.
	engineOn, engineOff, hotSoakAt, diurnalAt time.Duration
	// These hold the grams emitted so far, at the start of the hot soak or diurnal and at the end of each period.
	hotSoakG, daysG []float64

	coldSince           time.Duration // since when the air has been near the profile's first temperature, ignoring purges
	purgedTo            float64       // the concentration at the end of the last purge, in ppmC
	sumOffF             float64       // the sum of the air's distance from the profile, in °F
	worstOffF, meanOffF float64
	// A repeated initial reading restarts the diurnal. Only the first beforeDiurnal deviations are then kept.
	deviations    []string
	beforeDiurnal int
}

const (
	day      = 24 * time.Hour
	roomPPMC = 2.5
)

// deviateIf records a deviation if the condition holds, unless that deviation is already recorded.
func (j *referee) deviateIf(when bool, what string) {
	if when && !slices.Contains(j.deviations, what) {
		j.deviations = append(j.deviations, what)
	}
}

// workDone is called when the technician finishes a prompt's work.
func (j *referee) workDone(prompt string, now time.Duration, truth simulators.Truth) {
	switch prompt {
	case "engine_start":
		j.engineOn = now
	case "engine_stop":
		j.engineOff = now
		ran := now - j.engineOn
		j.deviateIf(ran < engineRun-30*time.Second || ran > engineRun+5*time.Minute, "the engine did not run for 15 minutes")
	case "load":
		j.hotSoakAt, j.hotSoakG = now, []float64{truth.EmittedG}
		j.deviateIf(now-j.engineOff > 2*time.Minute, "the hot soak was sealed over 2 minutes after the engine stopped")
	}
}

// read is called at each reading.
func (j *referee) read(name diurnal.ReadingName, now time.Duration, truth simulators.Truth) {
	switch {
	case !j.test.Kind.TestsEquipment():
	case name == diurnal.HotSoakInitial:
		j.deviateIf(now-j.hotSoakAt > time.Minute, "the hot soak's first reading was late")
		j.deviateIf(now-j.engineOff > 10*time.Minute, "the equipment did not go straight from its run into an hour's soak")
	case name == diurnal.HotSoakFinal:
		j.deviateIf((now-j.hotSoakAt-time.Hour).Abs() > 90*time.Second, "the hot soak's last reading was not on time")
	case name == diurnal.Initial:
		if j.diurnalAt == 0 {
			j.beforeDiurnal = len(j.deviations)
		}
		j.diurnalAt, j.daysG = now, []float64{truth.EmittedG}
		j.deviations = j.deviations[:j.beforeDiurnal]
		j.sumOffF, j.worstOffF, j.meanOffF = 0, 0, 0
		j.deviateIf(now-j.coldSince < 2*time.Hour, "there was no soak of two hours at the profile's first temperature")
		j.deviateIf(j.purgedTo > 2*roomPPMC, "the enclosure was not purged to its background")
	default:
		fromNearestDayEnd := (now-j.diurnalAt+day/2)%day - day/2
		j.deviateIf(fromNearestDayEnd.Abs() > 6*time.Minute, "a day's last reading was not on time")
	}
}

// watch is called each second.
func (j *referee) watch(now time.Duration, truth simulators.Truth) {
	if !j.test.Kind.TestsEquipment() {
		return
	}
	j.watchSoak(now, truth)
	hot, days := now-j.hotSoakAt, now-j.diurnalAt
	switch {
	case j.hotSoakAt > 0 && hot <= time.Hour:
		j.watchSealed(truth)
		off := math.Abs(truth.AirF - j.hotSoakF())
		j.deviateIf(off > 10 || (hot > 5*time.Minute && off > 5), "the hot soak was not at 95 °F")
		if hot == time.Hour {
			j.hotSoakG = append(j.hotSoakG, truth.EmittedG)
		}
	case j.diurnalAt > 0 && days <= time.Duration(j.test.Days)*day:
		j.watchSealed(truth)
		j.watchProfile(days, truth)
	}
}

// hotSoakF returns the hot soak's set point: TP-902's, unless the test has a procedure file.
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
	j.deviateIf(truth.DoorOpen || truth.Purging, "the enclosure was open while a mass was measured")
	j.deviateIf(math.Abs(truth.PressureInH2O) > 2, "the pressure was over 2 inH2O")
	j.deviateIf(truth.SurfaceF < 40, "the heat exchanger was under 40 °F")
}

func (j *referee) watchProfile(elapsed time.Duration, truth simulators.Truth) {
	off := truth.AirF - float64(j.test.Profile.At(diurnal.Seconds(elapsed.Seconds())))
	j.sumOffF, j.worstOffF = j.sumOffF+math.Abs(off), max(j.worstOffF, math.Abs(off))
	j.deviateIf(math.Abs(off) > 3, "the air was over 3 °F from the profile")
	if elapsed%day == 0 {
		j.daysG = append(j.daysG, truth.EmittedG)
		j.deviateIf(j.sumOffF/day.Seconds() > 2, "the air was over 2 °F from the profile on average")
		j.sumOffF, j.meanOffF = 0, max(j.meanOffF, j.sumOffF/day.Seconds())
	}
}

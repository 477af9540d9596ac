package alarm

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/interlock"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Flag names an alarm that marks something that has happened, and has no condition.
type Flag string

// The flags.
const (
	Restarted   Flag = "restarted"
	RunStopped  Flag = "run_stopped"
	Clock       Flag = "clock"
	DamagedFile Flag = "damaged_file"
	Unsigned    Flag = "unsigned"
	LeftOnGas   Flag = "fid_off_sample"
)

// The alarms that stand in for a missing safety state.
const (
	vapor      = "concentration"
	blind      = "fid_blind"
	stopButton = "emergency_stop"
	hot        = "over_temperature"
)

func says(text string) func(*Facts) string { return func(*Facts) string { return text } }

// ofProblem completes a rule that is raised while problem is not empty. Its text is the prefix and then the problem.
func ofProblem(r rule, prefix string, problem func(*Facts) string) rule {
	r.when = func(f *Facts) bool { return problem(f) != "" }
	r.text = func(f *Facts) string { return prefix + problem(f) }
	return r
}

func ofInterlock(name string, danger func(*Facts) interlock.Danger, guidance string) rule {
	return rule{name: name, severity: Critical, guidance: guidance,
		when: func(f *Facts) bool { return danger(f).On },
		text: func(f *Facts) string { return danger(f).Text }}
}

// measuring adds to an alarm the value that it is about.
func (r rule) measuring(g figure) rule {
	r.figure = &g
	return r
}

func dangerRules() []rule {
	return []rule{
		ofInterlock(vapor, func(f *Facts) interlock.Danger { return f.Danger.Vapor },
			"Keep the door shut and sparks away until the purge has cleared it; then look for spilled fuel.").
			measuring(figure{read: (*Facts).believedPPMC, format: "%.0f ppmC on the FID", size: higher, step: 15000}),
		{
			name: "purge_failed", severity: Critical,
			when: func(f *Facts) bool { return f.Danger.PurgeFails },
			text: says("the concentration has not been seen to fall since the vapor interlock tripped"),
			guidance: "Keep the door shut, and people and sparks away. From a safe place, check the purge fan and its " +
				"dampers. Fuel may still be spilling.",
		},
		{
			name: blind, severity: Critical, atFID: true,
			when:     blindInUse,
			while:    func(f *Facts) bool { return f.Danger.Blind },
			text:     blindText,
			guidance: "Get the FID back on its sample, with its flame, fuel and air in order.",
		},
		ofProblem(rule{
			name: "heat_withheld", severity: Warning, after: time.Minute, atFID: true,
			guidance: "Check that sensor. Heating begins as soon as it gives a safe reading.",
		}, "heating is stopped: since the daemon started, ", unconfirmedReading),
		{
			name: string(LeftOnGas), severity: Critical,
			guidance: "Switch the FID back to its sample, and then acknowledge this alarm by its name.",
		},
		ofInterlock(stopButton, func(f *Facts) interlock.Danger { return f.Danger.StopButton },
			"Find out who pressed it, and why, before you release it. The test must be started again."),
		ofInterlock(hot, func(f *Facts) interlock.Danger { return f.Danger.Hot },
			"Switch the heater off at its breaker, and look for a stuck relay or a failed controller.").
			measuring(figure{read: (*Facts).hotterWall, format: "%.1f °F at the walls", size: higher, step: 10}),
		ofInterlock("walls_lost", func(f *Facts) interlock.Danger { return f.Danger.WallsLost },
			"Check the thermocouple module's power and cable. Heating returns with either sensor."),
		ofInterlock("pressure", func(f *Facts) interlock.Danger { return f.Danger.Pressure },
			"Check the latch, the bag and the streams' valves.").
			measuring(figure{read: channel(configs.DP), format: "%+.2f inH2O", size: math.Abs, step: 2}),
	}
}

// blindInUse ignores an unused cell, whose FID may be off overnight. Such a cell is not heated.
func blindInUse(f *Facts) bool {
	return f.Danger.Blind && (f.Test.Running || f.SetByHand || f.Danger.Vapor.On)
}

// unconfirmedReading says which sensor has yet to give a safe reading, in a cell that is in use.
func unconfirmedReading(f *Facts) string {
	switch {
	case !f.Test.Running && !f.SetByHand:
	case f.Danger.TemperatureUnconfirmed && !f.Danger.WallsLost.On && !f.Danger.Hot.On:
		return "the wall sensors have not shown a safe temperature"
	case f.Danger.AirUnconfirmed && !f.Danger.Blind && f.FID.Air.Quality != instruments.Calibrating:
		return fmt.Sprintf("the FID has not shown safe air (%s)", cmp.Or(f.FID.Air.Reason, f.FID.Doubt))
	}
	return ""
}

func blindText(f *Facts) string {
	why := cmp.Or(f.FID.Air.Reason, f.FID.Doubt)
	text := fmt.Sprintf("the FID has not seen the enclosure's air for %s (%s); ", f.Danger.BlindAfter, why)
	switch {
	case f.Danger.AirStopsHeat:
		return text + "heating is stopped until it does"
	case f.Danger.Unwatched:
		return text + "heating goes on with nothing to watch the air, as safety.heat_while_blind allows"
	}
	return text + "heating goes on while the gas detector works"
}

// driftRules warn before a tolerance is exceeded, while there is still time to act.
func driftRules(rules diurnal.Procedure) []rule {
	pressure, surface := rules.Value(diurnal.Pressure), rules.Value(diurnal.SurfaceMin)
	return []rule{
		{
			name: "temperature_drift", severity: Warning, after: 30 * time.Second,
			when: func(f *Facts) bool { return math.Abs(f.deviation()) > f.Test.tolerance()/2 },
			text: func(f *Facts) string {
				const format = "the walls are %+.1f °F from the target; the tolerance is %g °F"
				return fmt.Sprintf(format, f.deviation(), f.Test.tolerance())
			},
			figure: &figure{read: (*Facts).deviation, format: "%+.1f °F from the target", size: math.Abs, step: 1.5,
				inText: true},
			guidance: "Check the heater, the chiller, the fans and the controller.",
		},
		{
			name: "pressure_drift", severity: Warning, after: 5 * time.Second,
			when: func(f *Facts) bool { return f.Test.Sealed && math.Abs(f.Seen.Number(configs.DP)) > 0.75*pressure },
			text: func(f *Facts) string {
				return fmt.Sprintf("the pressure is %+.2f inH2O; the tolerance is %g", f.Seen.Number(configs.DP), pressure)
			},
			figure:   &figure{read: channel(configs.DP), format: "%+.2f inH2O", size: math.Abs, step: 0.5, inText: true},
			guidance: "Check that the volume is unlatched and free to move, or that the streams flow.",
		},
		{
			name: "surface_cold", severity: Warning, after: 10 * time.Second,
			when: func(f *Facts) bool { return f.Test.Running && f.Seen.Number(configs.Surface) < surface+3 },
			text: func(f *Facts) string {
				const format = "the heat exchanger is at %.1f °F; it must stay above %g °F"
				return fmt.Sprintf(format, f.Seen.Number(configs.Surface), surface)
			},
			figure:   &figure{read: channel(configs.Surface), format: "%.1f °F", size: lower, step: 3, inText: true},
			guidance: "Raise the chiller's set point.",
		},
		{
			name: "fid_range", severity: Warning, after: 10 * time.Second,
			when: func(f *Facts) bool { return f.rangePct() > 85 },
			text: func(f *Facts) string {
				const format = "the FID reads %.0f ppmC, near the top of its %g ppmC range"
				return fmt.Sprintf(format, f.FID.Air.Value, f.FID.Ranges.MostMeasured())
			},
			figure:   &figure{read: (*Facts).rangePct, format: "%.0f %% of the range", size: higher, step: 10},
			guidance: "Look for a fuel leak. Past the top of the range the enclosure is purged, and the test stops.",
		},
		{
			name: "door_open", severity: Critical, after: time.Second,
			when:     func(f *Facts) bool { return (f.Test.Sealed || f.Test.Sealing) && f.Seen.Is(configs.Door, true) },
			text:     says("the door is open, and the enclosure should be sealed"),
			guidance: "Close it. If a mass was being measured, the test is invalid: abort it and start again.",
		},
	}
}

func daemonRules() []rule {
	return []rule{
		ofProblem(rule{
			name: "prompt_waiting", severity: Warning,
			guidance: "Do it, and confirm on the page or with `shed confirm`.",
		}, "the test is waiting for the operator: ", func(f *Facts) string { return f.Test.Overdue }),
		ofProblem(rule{
			name: "disk_low", severity: Warning,
			guidance: "Make room on the disk. Leave the runs: they are small, and `shed verify` fails if one is removed.",
		}, "", func(f *Facts) string { return f.DiskProblem }),
		ofProblem(rule{
			name: "backup_overdue", severity: Warning,
			guidance: "Put right what is named. The backup's folder must be connected, have room, and be for this data " +
				"folder alone. It is tried again every 10 minutes.",
		}, "", func(f *Facts) string { return f.BackupProblem }),
		ofProblem(rule{
			name: "storage", severity: Critical,
			guidance: "Check the disk, and make room on it. Do not restart the daemon: it writes what it holds as soon " +
				"as it can.",
		}, "the record cannot be stored, and is being kept in memory: ", func(f *Facts) string { return f.StorageProblem }),
		ofProblem(rule{
			name: "internal_error", severity: Critical,
			guidance: "Keep the daemon's log, which says where it happened. Restart the daemon to use this cell again; " +
				"the tests of other cells will resume.",
		}, "", func(f *Facts) string { return f.OwnFault }),
		ofProblem(rule{
			name: "cell_file", severity: Warning,
			guidance: "Correct the file. Then run `shed reload` between tests, or restart the daemon.",
		}, "", func(f *Facts) string { return f.FileProblem }),
		ofProblem(rule{
			name: "queue", severity: Warning,
			guidance: "Put it right. The start is tried again each minute.",
		}, "", func(f *Facts) string { return f.QueueProblem }),
		ofProblem(rule{
			name: "notify", severity: Warning, after: 5 * time.Minute,
			guidance: "Put right what is named, then run `shed notify --test`. Messages that wait are sent by themselves.",
		}, "messages are not getting out: ", func(f *Facts) string { return f.NotifyProblem }),
		{name: string(Restarted), severity: Warning,
			guidance: "`shed show` says whether the hole has made the test invalid."},
		{name: string(RunStopped), severity: Critical, guidance: "Put the cause right, and start the test again."},
		{name: string(Clock), severity: Warning, guidance: "Check the computer's time service."},
		{name: string(DamagedFile), severity: Warning,
			guidance: "Restore it from a backup, or export what can still be read."},
		{name: string(Unsigned), severity: Warning,
			guidance: "Check lab.key in the data folder. A reviewer's approval signs the record too."},
	}
}

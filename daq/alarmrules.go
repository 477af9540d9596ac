package daq

import (
	"fmt"
	"math"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// The alarms that mark something that has happened, and have no condition.
const (
	restartedAlarm = "restarted"
	stoppedAlarm   = "run_stopped"
	clockAlarm     = "clock"
	damagedAlarm   = "damaged_file"
	gasByHandAlarm = "fid_off_sample"
)

// The alarms that a restart takes an interlock's state from.
const (
	vapourAlarm     = "concentration"
	blindAlarm      = "fid_blind"
	stopButtonAlarm = "emergency_stop"
)

func (c *Cell) defineAlarms() {
	atFID := []string{"fid_fault", blindAlarm, "zero_span", "frozen_hc", "silent_" + c.config.Analyzer()}
	for _, rule := range slices.Concat(c.vapourAlarms(), c.dangerAlarms(), c.driftAlarms(), c.instrumentAlarms(), c.daemonAlarms()) {
		c.alarms = append(c.alarms, &alarm{alarmRule: rule, atFID: slices.Contains(atFID, rule.name)})
	}
}

func (c *Cell) dangerAlarms() []alarmRule {
	of := func(name string, g *cutOut, guidance string) alarmRule {
		return alarmRule{name, Critical, 0, func() bool { return g.on }, func() string { return g.text }, guidance}
	}
	return []alarmRule{
		of(stopButtonAlarm, &c.guards.stopButton, "Find out who pressed it, and why, before you release it. The test must be started again."),
		of("over_temperature", &c.guards.hot, "Switch the heater off at its breaker, and look for a stuck relay or a failed controller."),
		of("walls_lost", &c.guards.wallsLost, "Check the thermocouple module's power and cable. Heating returns with either sensor."),
		of("pressure", &c.guards.pressure, "Check the latch, the bag and the streams' valves."),
	}
}

// sealed is whether a mass is being measured.
func (c *Cell) sealed() bool { return c.running() != nil && c.run.sealed }

// temperatureTolerance is how far the walls may now stray. It is infinite on the way to a temperature.
func (c *Cell) temperatureTolerance() float64 {
	if r := c.running(); r != nil {
		switch r.phase {
		case diurnal.PhaseHotSoak:
			return r.rules().Value(diurnal.HotSoakMax)
		case diurnal.PhaseSoak, diurnal.PhaseDiurnal, diurnal.PhaseBackground, diurnal.PhaseRetention:
			return r.rules().Value(diurnal.TemperatureMax)
		default:
		}
	}
	return math.Inf(1)
}

// driftAlarms come before a tolerance is broken, while there is still time to act.
func (c *Cell) driftAlarms() []alarmRule {
	pressure, surface := c.rules.Value(diurnal.Pressure), c.rules.Value(diurnal.SurfaceMin)
	return []alarmRule{
		{"temperature_drift", Warning, 30 * time.Second,
			func() bool { return math.Abs(c.deviation()) > c.temperatureTolerance()/2 },
			func() string {
				return fmt.Sprintf("the walls are %+.1f °F from the target; the tolerance is %g °F", c.deviation(), c.temperatureTolerance())
			}, "Check the heater, the chiller, the fans and the controller."},
		{"pressure_drift", Warning, 5 * time.Second,
			func() bool { return c.sealed() && math.Abs(c.dp.number()) > 0.75*pressure },
			func() string {
				return fmt.Sprintf("the pressure is %+.2f inH2O; the tolerance is %g", c.dp.number(), pressure)
			}, "Check that the volume is unlatched and free to move, or that the streams flow."},
		{"surface_cold", Warning, 10 * time.Second,
			func() bool { return c.running() != nil && c.surface.number() < surface+3 },
			func() string {
				return fmt.Sprintf("the heat exchanger is at %.1f °F; it must stay above %g °F", c.surface.number(), surface)
			}, "Raise the chiller's set point."},
		{"fid_range", Warning, 10 * time.Second,
			func() bool { return c.topOfRange() > 0 && c.hc.number() > 0.85*float64(c.topOfRange()) },
			func() string {
				return fmt.Sprintf("the FID reads %.0f ppmC, near the top of its %g ppmC range", c.hc.number(), c.topOfRange())
			}, "Look for a fuel leak. Past the top of the range the enclosure is purged, and the test stops."},
		{"door_open", Critical, time.Second,
			func() bool { return c.door.number() == 1 && c.running() != nil && (c.run.sealed || c.run.sealing) },
			func() string { return "the door is open, and the enclosure should be sealed" },
			"Close it. If a mass was being measured, the test is invalid: abort it and start again."},
		{"heading_for_failure", Warning, 0,
			func() bool { return c.running() != nil && c.run.warning != "" },
			func() string { return c.run.warning },
			"The test goes on, and its result is not changed. Abort it if you would rather find the cause now."},
	}
}

func (c *Cell) instrumentAlarms() []alarmRule {
	rules := []alarmRule{{"controller", Critical, 10 * time.Second,
		func() bool { return c.controller.reading.Good() && c.walls.Good() && !c.control.agrees },
		c.controllerProblem, "Check the controller's unit, decimals and word order with `shed probe`."},
		{"zero_span", Critical, 0, func() bool { return c.running() != nil && c.run.fidProblem != "" },
			func() string { return "the zero and span failed, and a reading waits for it: " + c.run.fidProblem },
			"Check the FID's flame and its zero and span gas now. It is tried again until it works."}}
	for _, d := range c.devices { // one alarm for the cause, and none for each channel that it silences
		rules = append(rules, alarmRule{"silent_" + d.name, Critical, 15 * time.Second, func() bool { return d.silent }, func() string { return d.problem },
			"Check its power and cable. It is asked again every few seconds, and needs no restart."})
	}
	for _, in := range c.all {
		rule := alarmRule{"sensor_" + string(in.role), Warning, 15 * time.Second,
			func() bool {
				return !in.reading.Good() && in.reading.Quality != instruments.Calibrating && !in.device.silent
			},
			func() string { return fmt.Sprintf("%s has no value: %s", in.role, in.reading.Reason) },
			"Check the sensor, its module and their wiring."}
		switch in.role {
		case configs.HC:
			rule.name = "fid_fault"
			rule.guidance = "Check the FID's fuel and air. It cannot see the enclosure now, so test that air with a gas detector before you restart its flame."
		case configs.LEL, configs.EmergencyStop:
			if c.config.Trips(in.role) {
				rule.severity, rule.guidance = Critical, rule.guidance+" It cannot stop the cell meanwhile."
			}
		case configs.Wall1, configs.Wall2:
			rule.guidance += " Control goes on with the other wall, but the result will be unverified."
		default:
		}
		if !in.role.Output() {
			rules = append(rules, rule)
		}
	}
	for _, still := range []struct {
		in    *input
		limit time.Duration
	}{{c.hc, frozenFIDAfter}, {c.baro, 2 * time.Hour}} {
		rules = append(rules, alarmRule{"frozen_" + string(still.in.role), Warning, 0,
			func() bool { return c.running() != nil && still.in.stillFor(c.tick) > still.limit },
			func() string {
				return fmt.Sprintf("%s has read exactly %g for %s", still.in.role, still.in.held, still.limit)
			},
			"Compare it with the instrument's own display, and restart the instrument if they differ."})
	}
	for _, o := range c.outputs {
		if o != c.fid.adjuster {
			rules = append(rules, alarmRule{"output_" + o.name, Critical, 15 * time.Second,
				func() bool { return o.err != nil && !o.device.silent },
				func() string { return o.name + " cannot be set: " + o.problem() },
				"Check the device's power, cable and mode. The write is tried again until it holds."})
		}
	}
	return rules
}

func (o *output) problem() string {
	if o.err != nil {
		return o.err.Error()
	}
	return o.device.problem
}

func (c *Cell) controllerProblem() string {
	return fmt.Sprintf("the controller reads %.1f °F while the walls read %.1f °F, so no set point is sent to it", c.controller.number(), float64(c.walls))
}

func (c *Cell) daemonAlarms() []alarmRule {
	return []alarmRule{
		{"prompt_waiting", Warning, 0,
			func() bool { return c.running() != nil && c.run.promptOverdue() },
			func() string { return "the test is waiting for the operator: " + c.run.prompt.Text },
			"Do it, and confirm on the page or with `shed confirm`."},
		{"disk_low", Warning, 0, func() bool { return c.diskProblem() != "" }, c.diskProblem,
			"Make room on the disk. Copy old runs away with `shed backup` before you remove any."},
		{"storage", Critical, 0, func() bool { return c.storageProblem() != nil },
			func() string {
				return fmt.Sprintf("the record cannot be stored, and is being kept in memory: %v", c.storageProblem())
			},
			"Check the disk, and make room on it. Do not restart the daemon: it writes what it holds as soon as it can."},
		{"internal_error", Critical, 0, func() bool { return c.failed() != "" }, c.failed,
			"Keep the daemon's log, which says where it happened. Restart the daemon to use this cell again; the tests of other cells will resume."},
		{"queue", Warning, 0, func() bool { return c.queue.problem != "" }, func() string { return c.queue.problem },
			"Put it right. The start is tried again each minute."},
		{"notify", Warning, 5 * time.Minute, func() bool { return c.outbox.Problem() != "" },
			func() string { return "messages are not getting out: " + c.outbox.Problem() },
			"Check the network, then `shed notify --test`. The messages are kept, and sent when it is back."},
		{name: restartedAlarm, severity: Warning, guidance: "`shed show` says whether the hole has made the test invalid."},
		{name: stoppedAlarm, severity: Critical, guidance: "Put the cause right, and start the test again."},
		{name: clockAlarm, severity: Warning, guidance: "Check the computer's time service."},
		{name: damagedAlarm, severity: Warning, guidance: "Restore it from a backup, or export what can still be read."},
	}
}

package alarm

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
)

// troubleAfter ignores the few polls that a noisy line loses.
const troubleAfter = 15 * time.Second

// instrumentRules raise one alarm for a silent device, and none for its channels and outputs.
func instrumentRules(cell *configs.Cell, seen *signal.Seen) []rule {
	rules := []rule{
		ofProblem(rule{
			name: "controller", severity: Critical, after: 10 * time.Second,
			guidance: "Check the controller's unit, decimals and word order with `shed probe`.",
		}, "", func(f *Facts) string { return f.ControllerProblem }).
			measuring(figure{read: (*Facts).controllerError, format: "%+.1f °F from the walls", size: math.Abs, step: 15}),
		ofProblem(rule{
			name: "zero_span", severity: Critical, atFID: true,
			guidance: "Check the FID's flame and its zero and span gas now. It is tried again until it works.",
		}, "the zero and span failed, and a reading waits for it: ", func(f *Facts) string { return f.Test.FIDProblem }),
	}
	for i, d := range seen.Devices {
		if cell.OnlyWeighs(d.Name) {
			continue
		}
		rules = append(rules, rule{
			name: "silent_" + d.Name, severity: Critical, after: troubleAfter, atFID: d.Name == cell.Analyzer(),
			when:     func(f *Facts) bool { return f.Seen.Devices[i].Silent },
			text:     func(f *Facts) string { return f.Seen.Devices[i].Problem },
			guidance: "Check its power and cable. It is asked again every few seconds, and needs no restart.",
		})
	}
	for i := range seen.Channels {
		if role := seen.Channels[i].Role; !role.Output() && (role != configs.Balance || !cell.Trips(role)) {
			rules = append(rules, sensorRule(cell, role, i))
		}
	}
	rules = append(rules, rule{
		name: "frozen_hc", severity: Warning, atFID: true,
		when: func(f *Facts) bool { return f.Test.Running && f.FID.Frozen },
		text: func(f *Facts) string {
			return fmt.Sprintf("the FID is frozen at exactly %g", f.Seen.Channel(configs.HC).Held)
		},
		guidance: "Compare it with the instrument's own display, and restart the instrument if they differ.",
	})
	for i, o := range seen.Outputs {
		if o.Role != signal.AdjustCommand { // the zero and span that asked for it reports its failure
			rules = append(rules, outputRule(o.Role, i))
		}
	}
	return rules
}

func sensorRule(cell *configs.Cell, role configs.Role, i int) rule {
	r := rule{
		name: "sensor_" + string(role), severity: Warning, after: troubleAfter,
		when: func(f *Facts) bool {
			c := &f.Seen.Channels[i]
			return !c.Reading.Good() && c.Reading.Quality != instruments.Calibrating && !c.Device.Silent
		},
		text:     func(f *Facts) string { return fmt.Sprintf("%s has no value: %s", role, f.Seen.Reading(role).Reason) },
		guidance: "Check the sensor, its module and their wiring.",
	}
	switch role {
	case configs.HC:
		r.name, r.atFID = "fid_fault", true
		r.guidance = "Check the FID's fuel and air. It cannot see the enclosure now, so test that air with a gas " +
			"detector before you restart its flame."
	case configs.LEL, configs.EmergencyStop:
		if cell.Trips(role) {
			r.severity, r.guidance = Critical, r.guidance+" It cannot stop the cell meanwhile."
		}
	case configs.OutletFlow, configs.InletFlow: // air that is heated or cooled at full power may outrun the meter
		broken := r.when
		r.when = func(f *Facts) bool { return broken(f) && (f.Test.Sealed || !f.Seen.Channels[i].Reading.OverRange()) }
	case configs.Wall1, configs.Wall2:
		r.guidance += " Control goes on with the other wall, but the result will be unverified."
	default:
	}
	return r
}

func outputRule(role configs.Role, i int) rule {
	return rule{
		name: "output_" + string(role), severity: Critical, after: troubleAfter,
		when: func(f *Facts) bool {
			o := &f.Seen.Outputs[i]
			return o.Err != nil && !o.Device.Silent
		},
		text:     func(f *Facts) string { return fmt.Sprintf("%s cannot be set: %s", role, f.Seen.Outputs[i].Problem()) },
		guidance: "Check the device's power, cable and mode. The write is tried again until it holds.",
	}
}

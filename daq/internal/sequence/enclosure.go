package sequence

import (
	"fmt"
	"math"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// enclosure operates the purge, latch, door and temperature. Where the cell has no output or switch, it prompts instead.
type enclosure struct {
	*stage
	// sealing is set while the test waits for the door.
	sealing bool
	// question is a prompt that the test does not wait for.
	question *Prompt
}

const outputPatience = 10 * diurnal.Minute

// set waits for an output to read back as demanded. A cell without that output prompts the operator.
func (r *enclosure) set(role configs.Role, on bool, manual Prompt) {
	if !r.seen.Has(role) {
		r.askOnce(manual)
	} else if !r.within(outputPatience, func() bool { return r.seen.Is(role, on) }) {
		r.giveUp("%s did not follow its command for %s: %s", role, outputPatience, r.seen.Output(role).Problem())
	}
}

func (r *enclosure) setPurge() {
	if r.want.Purge {
		r.set(configs.Purge, true, Prompt{Name: "purge_on", Text: "Start the purge."})
	} else {
		r.set(configs.Purge, false, Prompt{Name: "purge_off", Text: "Stop the purge, and close its dampers."})
	}
}

func (r *enclosure) setLock() {
	enclosure := r.record.Settings.Enclosure
	switch fixed := enclosure.Kind == diurnal.Fixed; {
	case fixed && r.want.Locked:
		r.set(configs.CloseStreams, true, Prompt{Name: "latch", Text: "Close the inlet and outlet streams."})
	case fixed:
		r.set(configs.CloseStreams, false, Prompt{Name: "unlatch", Text: "Open the inlet and outlet streams."})
	case r.want.Locked:
		stop := enclosure.Stop(r.target())
		text := fmt.Sprintf("Latch the enclosure at %g ft³.", stop.VolumeFt3)
		r.set(configs.Latch, true, Prompt{Name: "latch", Text: text, Suggested: float64(stop.TempF)})
	default:
		r.set(configs.Latch, false, Prompt{Name: "unlatch", Text: "Unlatch the enclosure's volume now."})
	}
}

func (r *enclosure) askToSetController(name, text string) {
	if !r.seen.Has(configs.SetPoint) {
		r.askOnce(Prompt{Name: name, Text: text, Suggested: float64(r.target())})
	}
}

// confirmEmpty prompts only if the cell has no door switch, or if the previous run left equipment inside. A queue
// can therefore run its checks unattended.
func (r *enclosure) confirmEmpty() {
	if !r.seen.Has(configs.Door) || r.setup.EquipmentLeft {
		r.askOnce(Prompt{Name: "empty", Text: "Take everything out of the enclosure, and close the door."})
	}
}

func (r *enclosure) awaitEngineStop() {
	r.askOnce(Prompt{Name: "engine_stop", patience: 20 * diurnal.Minute,
		Text: "After its 15 minutes, stop the engine beside the enclosure, and confirm at that moment."})
}

const (
	shortestPurge = 3 * diurnal.Minute
	longestPurge  = 8 * diurnal.Minute // within the ten that TP-902 6 allows
)

// awaitCleanAir purges until another minute no longer lowers the concentration.
func (r *enclosure) awaitCleanAir() {
	r.pause(shortestPurge - diurnal.Minute)
	for r.at-r.stepAt < longestPurge-diurnal.Minute {
		before := r.fid.Air.Value
		r.pause(diurnal.Minute)
		if before-r.fid.Air.Value < 0.3+0.02*before {
			return
		}
	}
}

const (
	temperaturePatience = 6 * diurnal.Hour
	steadyFor           = 2 * diurnal.Minute
	// The enclosure temperature must stay within steadyF of its target. On/off control never comes that close, so the
	// band widens by 1 °F for each easeEvery spent within nearF, up to nearF.
	steadyF, nearF = 0.25, 2.0
	easeEvery      = 15 * diurnal.Minute
)

func (r *enclosure) awaitTemperature() {
	nearSince, steadySince := r.at, r.at
	nearest, overshoot := math.Inf(1), nearF
	r.stall = fmt.Sprintf("the walls are no nearer to settling at %g °F than they were %g minutes ago",
		r.target(), float64(stallAfter/diurnal.Minute))
	steady := r.within(temperaturePatience, func() bool {
		off := math.Abs(float64(r.seen.Walls()) - float64(r.target()))
		if !(off <= nearF) {
			nearSince = r.at
		}
		if !(off <= min(nearF, steadyF+float64((r.at-nearSince)/easeEvery))) {
			steadySince = r.at
		}
		if nearest <= overshoot && off > overshoot { // the way back from the widest swing so far is progress too
			nearest, overshoot = off, off
		}
		if off < nearest-steadyF || r.at-nearSince > stallAfter/2 {
			nearest, r.progressAt = min(nearest, off), r.at
		}
		return r.at-steadySince >= steadyFor
	})
	if !steady {
		r.giveUp("the walls did not settle at %g °F in %s; check the heater, the chiller and the wall sensors, "+
			"and whether the controller hunts",
			r.target(), temperaturePatience)
	}
}

const doorPatience = 12 * diurnal.Hour

func (r *enclosure) seal() {
	r.sealing = true
	if r.seen.Has(configs.Door) { // if the switch stays unreadable, the validity checks rule on it
		r.within(30, func() bool { return r.seen.Good(configs.Door) })
	}
	if !r.within(doorPatience, func() bool { return !r.seen.Is(configs.Door, true) }) {
		r.giveUp("the door stayed open for %s", doorPatience)
	}
	r.sealing = false
	r.journal.Add(diurnal.Event{Kind: diurnal.EventSealed})
}

package sequence

import (
	"fmt"
	"strings"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// plan builds a list of steps, and keeps track of the state that each one starts from.
type plan struct {
	settings *diurnal.Settings
	setup    Setup
	steps    []step
	phase    diurnal.Phase
	state    stepState
	// rangesDone is whether every range of the FID has had its zero and span.
	rangesDone bool
}

func (p *plan) add(name, title string, takes diurnal.Seconds, do func(*Sequence)) {
	p.steps = append(p.steps, step{name: name, title: title, phase: p.phase, takes: takes, during: p.state, do: do})
}

func (p *plan) ask(name, text string) {
	title, _, _ := strings.Cut(strings.TrimPrefix(text, "The enclosure is ready. "), " and ")
	p.add(name, title, diurnal.Minute, func(r *Sequence) { r.askOnce(Prompt{Name: name, Text: text}) })
	p.needsOperator(title, "")
}

func (p *plan) last() *step { return &p.steps[len(p.steps)-1] }

// needsOperator records what an operator must do at the last step, unless the cell has the role instead.
func (p *plan) needsOperator(what string, instead configs.Role) {
	p.last().needs, p.last().instead = what, instead
}

// review has the test check its record after the last step, and go back if the record is flawed.
func (p *plan) review() { p.last().reviewed = true }

func (p *plan) purge(name string, on bool) {
	p.state.purge = on
	title := "Stop the purge"
	if on {
		title = "Start the purge"
	}
	p.add(name, title, 0, (*Sequence).setPurge)
	p.needsOperator("Work the purge", configs.Purge)
}

func (p *plan) purgeClean(name string) {
	p.purge(name+"_clean_on", true)
	p.add(name+"_clean", "Purge to background", 4*diurnal.Minute, (*Sequence).awaitCleanAir)
	p.purge(name+"_clean_off", false)
}

func (p *plan) reachTemperature(name string) {
	target := p.settings.Target(p.phase, 0)
	title := fmt.Sprintf("Bring the walls to %g °F", target)
	takes := 45 * diurnal.Minute
	if name != "check" && p.makesSystemChecks() && target == p.settings.Target(diurnal.PhaseCheckBefore, 0) {
		takes = 2 * diurnal.Minute // the system check left the enclosure at this temperature
	}
	p.add(name+"_temperature", title, takes, func(r *Sequence) {
		r.askToSetController("setpoint", fmt.Sprintf("Set the temperature controller to hold the walls at %g °F.", target))
		r.awaitTemperature()
	})
	p.needsOperator("Set the controller", configs.SetPoint)
}

func (p *plan) startProfile() {
	hour := 0.0
	if p.phase == diurnal.PhaseRetention {
		hour = p.settings.Procedure.Value(diurnal.RetentionStartHour)
	}
	p.add("profile", "Start the profile", 0, func(r *Sequence) {
		const format = "Start the controller's %s temperature program at hour %g now."
		r.askToSetController("profile", fmt.Sprintf(format, r.test().Profile.Name, hour))
	})
	p.needsOperator("Start the controller's program", configs.SetPoint)
}

// latch sets the volume while the purge keeps the enclosure open to the room.
func (p *plan) latch(name string) {
	p.purge(name+"_purge_on", true)
	p.setLock(name+"_latch", true)
}

func (p *plan) unlatch(name string) { p.setLock(name+"_unlatch", false) }

// setLock adds a step that works a variable enclosure's latch, or a fixed enclosure's streams.
func (p *plan) setLock(name string, locked bool) {
	p.state.locked = locked
	title := p.byKind("Unlatch the volume", "Open the streams")
	if locked {
		title = p.byKind("Latch the volume", "Close the streams")
	}
	p.add(name, title, 0, (*Sequence).setLock)
	role := configs.Role(p.byKind(string(configs.Latch), string(configs.CloseStreams)))
	p.needsOperator(p.byKind("Work the latch", "Work the streams"), role)
}

func (p *plan) askStop(name string) {
	if p.settings.Enclosure.HasStops() {
		p.add(name+"_stop", "Record the latch's stop", 0, (*Sequence).askStop)
	}
}

func (p *plan) byKind(variable, fixed string) string {
	if p.settings.Enclosure.Kind == diurnal.Fixed {
		return fixed
	}
	return variable
}

func (p *plan) seal(name string) {
	p.add(name+"_seal", "Seal the enclosure", 0, (*Sequence).seal)
	p.state.sealed = true
}

func (p *plan) unseal(phase diurnal.Phase) { p.phase, p.state.sealed = phase, false }

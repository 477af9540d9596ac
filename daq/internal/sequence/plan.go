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
	p.byHand(title, "")
}

// byHand says what a person must do at the step that was added last, unless the cell has a role.
func (p *plan) byHand(what string, instead configs.Role) {
	last := &p.steps[len(p.steps)-1]
	last.needs, last.instead = what, instead
}

// review follows the step that was added last.
func (p *plan) review() { p.steps[len(p.steps)-1].reviewed = true }

func (p *plan) purge(name string, on bool) {
	p.state.purge = on
	p.add(name, map[bool]string{true: "Start the purge", false: "Stop the purge"}[on], 0, (*Sequence).setPurge)
	p.byHand("Work the purge", configs.Purge)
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
		takes = 2 * diurnal.Minute // it is there already
	}
	p.add(name+"_temperature", title, takes, func(r *Sequence) {
		r.dial("setpoint", fmt.Sprintf("Set the temperature controller to hold the walls at %g °F.", target))
		r.awaitTemperature()
	})
	p.byHand("Set the controller", configs.SetPoint)
}

func (p *plan) steady(name string) {
	p.add(name+"_steady", "Let the temperature settle", diurnal.Minute, (*Sequence).awaitTemperature)
}

func (p *plan) startProfile() {
	hour := 0.0
	if p.phase == diurnal.PhaseRetention {
		hour = p.settings.Procedure.Value(diurnal.RetentionStartHour)
	}
	p.add("profile", "Start the profile", 0, func(r *Sequence) {
		const words = "Start the controller's %s temperature program at hour %g now."
		r.dial("profile", fmt.Sprintf(words, r.test().Profile.Name, hour))
	})
	p.byHand("Start the controller's program", configs.SetPoint)
}

// latch sets the volume while the purge keeps the enclosure open to the room.
func (p *plan) latch(name string) {
	p.purge(name+"_purge_on", true)
	p.state.locked = true
	p.add(name+"_latch", p.lockWords("Latch the volume", "Close the streams"), 0, (*Sequence).setLock)
	p.lockByHand()
}

func (p *plan) unlatch(name string) {
	p.state.locked = false
	p.add(name+"_unlatch", p.lockWords("Unlatch the volume", "Open the streams"), 0, (*Sequence).setLock)
	p.lockByHand()
}

func (p *plan) lockByHand() {
	p.byHand(p.lockWords("Work the latch", "Work the streams"),
		configs.Role(p.lockWords(string(configs.Latch), string(configs.CloseStreams))))
}

func (p *plan) askStop(name string) {
	if p.settings.Enclosure.HasStops() {
		p.add(name+"_stop", "Record the latch's stop", 0, (*Sequence).askStop)
	}
}

func (p *plan) lockWords(variable, fixed string) string {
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

package checkout

import (
	"fmt"
	"slices"
	"strings"

	"sheddaq/configs"
	"sheddaq/daq/internal/script"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
)

// relay is a switched output, with what a person sees while it is on.
type relay struct {
	role configs.Role
	sign string
	turn func(*signal.Want)
}

var relays = []relay{
	{configs.Purge, "The purge is running", func(w *signal.Want) { w.Purge = true }},
	{configs.Latch, "The volume is latched", func(w *signal.Want) { w.Locked = true }},
	{configs.CloseStreams, "The inlet and outlet are closed", func(w *signal.Want) { w.Locked = true }},
	{configs.Vent, "The vent is open", func(w *signal.Want) { w.Vent = true }},
	{configs.Heater, "The heater's contactor is in", func(w *signal.Want) { w.Heater = true }},
	{configs.ZeroGas, "The zero gas valve is open", func(w *signal.Want) { w.Gas = instruments.ZeroGas }},
	{configs.SpanGas, "The span gas valve is open", func(w *signal.Want) { w.Gas = instruments.SpanGas }},
	{configs.PropaneValve, "The propane valve is open", func(w *signal.Want) { w.Propane = true }},
}

// workRelays asks the operator what is on, because a relay's read-back does not show where its wires lead.
func (c *Checkout) workRelays() {
	wired := slices.DeleteFunc(slices.Clone(relays), func(r relay) bool { return !c.seen.Has(r.role) })
	if len(wired) == 0 {
		return
	}
	atRest, taken := c.lookWith(nil, wired)
	for i := 0; taken && i < len(wired); i++ {
		r := &wired[i]
		if r.role == configs.PropaneValve && !c.mayOpenPropane {
			if atRest[string(r.role)] == 1 {
				c.fail(r.role, "it is open while every relay is off, so it is inverted or stuck. Keep the cylinder closed")
			} else {
				c.skip(string(r.role), "the operator did not allow it to be opened")
			}
		} else if on, taken := c.lookWith(r, wired); taken {
			c.judgeRelay(r.role, wired, atRest, on)
		}
	}
}

// lookWith turns one relay on, or none, and asks what is on then.
func (c *Checkout) lookWith(only *relay, wired []relay) (on map[string]float64, taken bool) {
	p := Prompt{Name: "checkout_relays", Text: "Every relay is off now. Look at the cell, and tick whatever is on all the same."}
	c.want = signal.Want{NeedsFID: true}
	if only != nil {
		only.turn(&c.want)
		p.Text = fmt.Sprintf("Only the relay for %s is on now. Look at the cell, and tick whatever is on.", only.role)
	}
	for _, r := range wired {
		level := only != nil && r.role == only.role
		if !c.within(switchPatience, func() bool { return c.seen.Is(r.role, level) }) {
			c.fail(r.role, "its relay does not follow its command: %s", c.seen.Output(r.role).Problem())
			return nil, false
		}
		p.Fields = append(p.Fields, script.Tick(string(r.role), r.sign))
	}
	return c.ask(p), true
}

func (c *Checkout) judgeRelay(role configs.Role, wired []relay, atRest, on map[string]float64) {
	var moved []string
	for _, r := range wired {
		if name := string(r.role); on[name] != atRest[name] {
			moved = append(moved, name)
		}
	}
	own, point := string(role), c.seen.Channel(role).Point
	switch {
	case len(moved) == 0:
		c.fail(role, "%s works nothing. Check its wiring, and the power to what it switches", point)
	case len(moved) > 1:
		c.fail(role, "%s works %s together. Check their wiring", point, strings.Join(moved, " and "))
	case moved[0] != own:
		c.fail(role, "it is swapped: %s works %s. Exchange the wires, or the points under `channels`", point, moved[0])
	case atRest[own] == 1:
		c.fail(role, "it is inverted: it is on while %s is off, and is on now. Move its wire to the relay's other contact, "+
			"so that off is safe", point)
	default:
		c.pass(role, "%s works it, and nothing else", point)
	}
}

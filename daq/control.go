package daq

import (
	"cmp"
	"math"
	"strings"

	"sheddaq/configs"
	"sheddaq/daq/internal/control"
	"sheddaq/diurnal"
)

// steer computes the controller's set point from the target, and journals what the control loop has learned.
func (c *Cell) steer() {
	target, danger := c.target(), c.guards.State()
	target.Overruled = danger.StopsHeat() || c.emergency() != ""
	if r := c.running(); r != nil {
		const span = diurnal.Minute // a slope taken over this span rounds the profile's corners
		ahead := max(0, c.control.DeadTime()-span/2)
		from, _ := r.steps.Target(ahead)
		to, _ := r.steps.Target(ahead + span)
		target.PerSecond = float64(to-from) / float64(span)
	}
	var found *diurnal.Event
	c.want, found = c.control.SetPoint(c.want, c.seen, target)
	if found != nil {
		c.journalBoth(*found)
	}
	if c.checking != nil {
		c.want.Heater = c.checking.want.Heater
	}
}

func (c *Cell) target() control.Target {
	idleF := cmp.Or(c.idle.SetPoint, c.config.Control.IdleF)
	if c.checking != nil {
		idleF = cmp.Or(c.checking.want.SetPoint, idleF)
	}
	r := c.running()
	if r == nil {
		return control.Target{Now: idleF, Rough: true}
	}
	now, asked := r.steps.Target(0)
	if !asked {
		now = idleF
	}
	return control.Target{Now: now}
}

func (c *Cell) controlStatus() ControlStatus {
	response, tuning := c.control.Response(), c.control.Tuning()
	s := ControlStatus{Summary: response.String(), Given: c.config.Control.Given().Names(),
		LeadS: diurnal.Seconds(math.Round(tuning.Lead.Seconds())), Gain: math.Round(100*tuning.Gain) / 100,
		IntegralS: diurnal.Seconds(math.Round(tuning.Integral.Seconds()))}
	if response.Found() {
		s.Found = &response
	}
	if len(s.Given) > 0 {
		s.Summary += "; the cell file sets " + strings.Join(s.Given, ", ")
	}
	if !c.config.Has(configs.SetPoint) {
		s.Summary = "by hand: the cell has no set point output"
	}
	return s
}

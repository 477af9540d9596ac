package daq

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// input is one channel as the present scan sees it. An output is an input too: its value is read back.
type input struct {
	point
	role    configs.Role
	channel configs.Channel
	raw     instruments.Reading // in the point's own unit
	reading instruments.Reading // in the record's

	// For telling a frozen sensor: the value that it has held, since when, and what its witnesses read then.
	held      float64
	heldSince time.Duration
	witnessed [2]float64
}

type inputs struct {
	all []*input
	// A role that the cell lacks is here too, and is always missing.
	wall1, wall2, surface, hc, baro, dp, door, controller, purge, lel, stopButton *input

	walls diurnal.Value
}

func (c *Cell) bindInputs() {
	for _, role := range c.config.Roles() {
		channel := c.config.Channels[role]
		p := c.point(channel.Source())
		c.all = append(c.all, &input{point: p, role: role, channel: channel, raw: c.reading(p), reading: c.reading(p)})
	}
	c.wall1, c.wall2, c.surface = c.input(configs.Wall1), c.input(configs.Wall2), c.input(configs.Surface)
	c.hc, c.baro, c.dp = c.input(configs.HC), c.input(configs.Baro), c.input(configs.DP)
	c.door, c.controller, c.purge = c.input(configs.Door), c.input(configs.Controller), c.input(configs.Purge)
	c.lel, c.stopButton = c.input(configs.LEL), c.input(configs.EmergencyStop)
	c.walls = diurnal.Missing(diurnal.NoReply)
}

func (c *Cell) input(role configs.Role) *input {
	for _, in := range c.all {
		if in.role == role {
			return in
		}
	}
	return &input{role: role, reading: c.reading(point{})}
}

func (in *input) exists() bool { return in.device != nil }

// number is NaN unless the reading is good, so that any comparison with a missing value is false.
func (in *input) number() float64 { return in.reading.Value }

func (in *input) value() diurnal.Value { return recorded(in.reading) }

func recorded(r instruments.Reading) diurnal.Value {
	switch r.Quality {
	case instruments.Good:
		return diurnal.Measured(r.Value)
	case instruments.Stale:
		return diurnal.Missing(diurnal.Stale)
	case instruments.OutOfRange:
		return diurnal.Missing(diurnal.OutOfRange)
	case instruments.Calibrating:
		return diurnal.Missing(diurnal.Calibrating)
	case instruments.Fault:
		return diurnal.Missing(diurnal.Fault)
	default:
		return diurnal.Missing(diurnal.NoReply)
	}
}

func (c *Cell) readInputs() {
	for _, in := range c.all {
		in.raw = c.reading(in.point)
		in.reading = in.channel.Convert(in.raw)
	}
	one, two, air := c.wall1.number(), c.wall2.number(), c.controller.number()
	c.wall1.refuseIfFrozen(c.tick, [2]float64{two, air})
	c.wall2.refuseIfFrozen(c.tick, [2]float64{one, air})
	c.hc.hold(c.tick)
	c.baro.hold(c.tick)
	c.readAnalyzer()
	c.walls = diurnal.WallMean(c.wall1.value(), c.wall2.value())
}

const (
	frozenAfter = 5 * time.Minute
	// A wall that stands quite still while another sensor in the same air moves this far is not measuring.
	frozenWitnessF = 1.5
)

// hold notes how long the input has had one value, and reports whether it has just changed.
func (in *input) hold(tick time.Duration) bool {
	changed := in.reading.Good() && (in.reading.Value != in.held || in.heldSince == 0)
	if changed {
		in.held, in.heldSince = in.reading.Value, tick
	}
	return changed
}

func (in *input) stillFor(tick time.Duration) time.Duration {
	if !in.reading.Good() {
		return 0
	}
	return tick - in.heldSince
}

func (in *input) refuseIfFrozen(tick time.Duration, witnesses [2]float64) {
	if in.hold(tick) {
		in.witnessed = witnesses
	}
	for i, now := range witnesses {
		if in.stillFor(tick) >= frozenAfter && math.Abs(now-in.witnessed[i]) > frozenWitnessF {
			in.witnessed[i] = math.Inf(1) // frozen until it changes, wherever the witness goes
			in.reading = instruments.Missing(instruments.Stale, fmt.Sprintf("frozen at %.2f °F while the air moved", in.held))
		}
	}
}

// column is one column of the record, and how to fill it.
type column struct {
	name  diurnal.Channel
	value func() diurnal.Value
}

// columns lists all that a run records: the target, each channel, and the raw value of each that is adjusted.
func (c *Cell) columns() []column {
	all := []column{{diurnal.Target, func() diurnal.Value { return diurnal.Measured(float64(c.target(0))) }}}
	for _, in := range c.all {
		all = append(all, column{in.channel.Column(), in.value})
	}
	for _, in := range c.all {
		if in.channel.Scale != nil || in.channel.Calibration != nil || (in == c.hc && !c.fid.adjustable) {
			all = append(all, column{in.channel.Column() + "_raw", func() diurnal.Value { return recorded(in.raw) }})
		}
	}
	return all
}

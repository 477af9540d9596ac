package daq

import (
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// demand is what every output should be. Its zero value is safe, but for the set point.
type demand struct {
	setPoint                             diurnal.Fahrenheit
	heater, purge, locked, vent, propane bool // locked: the volume latched, or the streams closed
	gas                                  instruments.Gas
	fidRange                             int  // 0 lets the analyzer choose
	urgent                               bool // write the set point now, whatever the wear
	needsFID                             bool // repeat the FID's commands until it obeys, even between runs
}

// output is a point that the daemon writes. Each scan compares it with the demand, so a write that failed, or
// a device that restarted, is put right without anyone asking.
type output struct {
	point
	name string
	unit instruments.Unit
	// due returns the value to write, if one is needed now.
	due func() (float64, bool)

	written   float64 // NaN until a write succeeds
	writtenAt time.Duration
	triedAt   time.Duration
	failures  int
	err       error
}

type write struct {
	output *output
	value  float64
}

func (o *output) wrote(value float64, at time.Duration, err error) {
	if o.err, o.triedAt = err, at; err != nil {
		o.written = math.NaN()
		o.failures++
		return
	}
	o.written, o.writtenAt = value, at
}

func (c *Cell) addOutput(name string, p point, unit instruments.Unit, due func(*output) (float64, bool)) *output {
	o := &output{point: p, name: name, unit: unit, written: math.NaN()}
	o.due = func() (float64, bool) { return due(o) }
	if p.device != nil {
		c.outputs = append(c.outputs, o)
	}
	return o
}

func level(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

// bindOutputs lists the outputs in the order of their writes: the purge opens the enclosure before the latch moves it.
func (c *Cell) bindOutputs() {
	d := &c.demand
	for _, s := range []struct {
		role configs.Role
		on   func() bool
	}{
		{configs.Purge, func() bool { return d.purge }},
		{configs.Vent, func() bool { return d.vent }},
		{configs.PropaneValve, func() bool { return d.propane }},
		{configs.Heater, func() bool { return d.heater }},
		{configs.Latch, func() bool { return d.locked }},
		{configs.CloseStreams, func() bool { return d.locked }},
		{configs.ZeroGas, func() bool { return d.gas == instruments.ZeroGas }},
		{configs.SpanGas, func() bool { return d.gas == instruments.SpanGas }},
	} {
		in := c.input(s.role)
		c.addOutput(string(s.role), in.point, "", func(o *output) (float64, bool) {
			want := level(s.on())
			return want, c.reading(o.point).Value != want
		})
	}
	in := c.input(configs.SetPoint)
	device, name := in.channel.Source()
	policy := c.config.Devices[device].Points[name].Write
	c.addOutput(string(configs.SetPoint), in.point, instruments.DegF, func(o *output) (float64, bool) {
		return float64(d.setPoint), c.mayWriteSetPoint() && c.setPointDue(o, in, policy)
	})
}

const (
	setPointResolution = 0.05
	// setPointLeap is a change that does not wait for the device's interval between writes.
	setPointLeap = 1.5
	// setPointKept is how far a set point may read back from what was written: a tenth of a °C, rounded.
	setPointKept = 0.25
)

func (c *Cell) setPointDue(o *output, in *input, policy instruments.WritePolicy) bool {
	change, since := math.Abs(float64(c.demand.setPoint)-o.written), c.tick+scanPeriod-o.triedAt.Truncate(time.Millisecond)
	lost := math.IsNaN(o.written) || math.Abs(in.number()-o.written) > setPointKept
	switch {
	case o.triedAt == 0, change > setPointLeap, c.demand.urgent && !(change < setPointResolution):
		return true
	case policy.Refresh > 0 && since+scanPeriod/2 >= policy.Refresh:
		return true
	}
	return (lost || change >= setPointResolution) && since+scanPeriod/2 >= policy.Every
}

// writesFor lists what is due on one link. Nothing is written before the first scan has decided it, or to a
// device that is silent: the poll finds out when it is back.
func (c *Cell) writesFor(l *link) (writes []write) {
	for _, o := range c.outputs {
		if o.device.link != l || !c.scanned {
			continue
		}
		switch value, due := o.due(); {
		case due && !o.device.silent:
			writes = append(writes, write{o, value})
		case !due && !math.IsNaN(o.written) || !due && o.unit == "":
			o.err = nil
		}
	}
	return writes
}

func (c *Cell) output(role configs.Role) *output {
	for _, o := range c.outputs {
		if o.name == string(role) {
			return o
		}
	}
	return nil
}

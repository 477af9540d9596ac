package wiring

import (
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
)

// Withheld marks the outputs that are left alone, whatever is wanted of them.
type Withheld struct{ SetPoint, FIDRange bool }

// orders are what the next exchange works from.
type orders struct {
	decided  bool
	want     signal.Want
	withheld Withheld
	// adjust is the adjustment that is waiting to be sent. SampleGas means none.
	adjust instruments.Gas
}

// Write sets what the outputs should be. Each later exchange compares the outputs with that, so a failed write or a
// restarted device is corrected automatically.
func (w *Wiring) Write(want signal.Want, withheld Withheld) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if want.Adjust != instruments.SampleGas || want.Gas != w.want.Gas { // a change of gas drops a waiting adjustment
		w.adjust = want.Adjust
	}
	w.decided, w.want, w.withheld = true, want, withheld
}

func (w *Wiring) addOutput(role configs.Role, p point, unit instruments.Unit, due func(*output) (float64, bool)) {
	if p.device != nil {
		state := signal.Output{Role: role, Device: &w.seen.Devices[p.device.index], Written: math.NaN()}
		isCommand := !role.Output()
		w.outputs = append(w.outputs, &output{Output: state, point: p, unit: unit, due: due, isCommand: isCommand})
		w.seen.Outputs = append(w.seen.Outputs, state)
	}
}

// bindOutputs lists the outputs in the order of their writes: the purge opens the enclosure before the latch moves it.
func (w *Wiring) bindOutputs(cell *configs.Cell) {
	w.addOutput(signal.RangeCommand, w.analyzer.onRange, "", w.rangeDue)
	w.addOutput(signal.GasCommand, w.analyzer.gas, "", w.gasDue)
	w.addOutput(signal.AdjustCommand, w.analyzer.adjust, "", w.adjustDue)
	want := &w.want
	if cell.Trips(configs.SelectStop) {
		selector := cell.Channels[configs.SelectStop]
		w.addOutput(configs.SelectStop, w.point(selector.Source()), instruments.DegF, func(o *output) (float64, bool) {
			selected := math.Abs(selector.Convert(*w.reading(o.point)).Value-float64(want.StopF)) <= 1
			return float64(want.StopF), want.StopF != 0 && !selected
		})
	}
	for _, s := range []struct {
		role configs.Role
		on   func() bool
	}{
		{configs.Purge, func() bool { return want.Purge }},
		{configs.Vent, func() bool { return want.Vent }},
		{configs.PropaneValve, func() bool { return want.Propane }},
		{configs.Heater, func() bool { return want.Heater }},
		{configs.Latch, func() bool { return want.Locked }},
		{configs.CloseStreams, func() bool { return want.Locked }},
		{configs.ZeroGas, func() bool { return want.Gas == instruments.ZeroGas }},
		{configs.SpanGas, func() bool { return want.Gas == instruments.SpanGas }},
	} {
		policy := cell.WritePolicy(s.role)
		w.addOutput(s.role, w.point(cell.Channels[s.role].Source()), "", func(o *output) (float64, bool) {
			level := signal.Level(s.on())
			return level, w.reading(o.point).Value != level || w.refreshDue(o, policy)
		})
	}
	policy, setPoint := cell.WritePolicy(configs.SetPoint), w.point(cell.Channels[configs.SetPoint].Source())
	w.addOutput(configs.SetPoint, setPoint, instruments.DegF, func(o *output) (float64, bool) {
		value, due := w.setPointDue(o, policy)
		return value, due && !w.withheld.SetPoint
	})
}

// sinceTried is the time from the last try to the next scan, when a write would go out. It adds half a scan, so that an
// interval is met at the nearest scan.
func (w *Wiring) sinceTried(o *output) time.Duration {
	return w.tick + signal.Period - o.TriedAt.Truncate(time.Millisecond) + signal.Period/2
}

func (w *Wiring) refreshDue(o *output, policy instruments.WritePolicy) bool {
	return policy.Refresh > 0 && w.sinceTried(o) >= policy.Refresh
}

const (
	setPointResolution = 0.05
	// A change of more than setPointLeap does not wait for the device's interval between writes.
	setPointLeap = 1.5
	// setPointKept is how far a set point may read back from what was written: a tenth of a °C, rounded.
	setPointKept = 0.25
)

// setPointDue compares what is wanted with the nearest value that the register can hold.
func (w *Wiring) setPointDue(o *output, policy instruments.WritePolicy) (value float64, due bool) {
	wanted, held, step := float64(w.want.SetPoint), w.held(o), w.reading(o.point).Step(o.unit)
	value = wanted
	if step > 0 && !math.IsNaN(held) {
		value = held + step*math.Round((wanted-held)/step)
	}
	last := o.Written
	if !(math.Abs(held-last) <= setPointKept) && !math.IsNaN(held) { // it was never written, or has been changed since
		last = held
	}
	change := math.Abs(wanted - last)
	o.waits = false
	switch {
	case w.refreshDue(o, policy):
		return value, true
	case change < max(setPointResolution, 0.6*step): // over half a step, so that a value between two steps does not toggle
		return value, false
	}
	o.waits = o.TriedAt != 0 && !(change > setPointLeap) && !w.want.Urgent && w.sinceTried(o) < policy.Every
	return value, true
}

// held is what an output last read back as, or NaN.
func (w *Wiring) held(o *output) float64 {
	r := w.reading(o.point)
	if value, ok := instruments.Convert(r.Value, r.Unit, o.unit); ok {
		return value
	}
	return math.NaN()
}

// writesFor lists the writes that are due on one link. Nothing is written before the first poll and the first Write.
// Nothing is written to a silent device until a poll finds that it is back.
func (w *Wiring) writesFor(l *link) (writes []write) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.polled || !w.decided {
		return nil
	}
	for _, o := range w.outputs {
		if o.point.device.link != l {
			continue
		}
		value, due := o.due(o)
		if o.mayWrite(value, due, w.held(o), w.tick, w.want.Urgent) && !o.point.device.Silent {
			writes = append(writes, write{o, value})
		}
	}
	return writes
}

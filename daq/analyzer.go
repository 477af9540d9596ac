package daq

import (
	"fmt"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// analyzer is the FID, whether it speaks AK or is a voltage with valves on relays.
type analyzer struct {
	ak         bool
	adjustable bool // it stores a zero and a span itself

	signalAt, gasAt, rangeAt, autoAt point
	fullScales, spanGases            [instruments.AKRanges]point
	zeroValve, spanValve             *input
	adjuster                         *output
	// adjust is the adjustment that is waiting to be sent. SampleGas is none.
	adjust instruments.Gas

	// corrections holds, by range, the zero and span of an FID that is adjusted in software.
	corrections map[int]diurnal.GasCheck
	signal      instruments.Reading // what it reads on any gas, corrected
	// settledAt is when the sample will have flushed the last zero or span gas out.
	settledAt time.Duration
	// highGasUntil is the same for the last gas that read high enough to pass for a danger.
	highGasUntil time.Duration
	flushing     bool // it is on its sample and unsettled, and a danger would show
	lastGood     diurnal.PPMC

	flame fid.Flame
	// proofUntil ends the span gas that is to prove the flame, which is not given again before nextProof.
	proofUntil, nextProof time.Duration
}

// commandRetry spaces the commands to an analyzer that refuses them, or does not say whether it obeyed.
const commandRetry = 3 * time.Second

func (c *Cell) bindAnalyzer() {
	name := c.config.Analyzer()
	f := &c.fid
	*f = analyzer{ak: name != "", adjustable: c.config.Devices[name].AdjustZero != "", corrections: map[int]diurnal.GasCheck{},
		signalAt: c.point(name, instruments.AKSignal), gasAt: c.point(name, instruments.AKGas),
		rangeAt: c.point(name, instruments.AKRange), autoAt: c.point(name, instruments.AKAutorange),
		zeroValve: c.input(configs.ZeroGas), spanValve: c.input(configs.SpanGas), signal: c.reading(point{})}
	for i := range f.fullScales {
		f.fullScales[i], f.spanGases[i] = c.point(name, fmt.Sprint("range_", i+1)), c.point(name, fmt.Sprint("span_", i+1))
	}
	f.flame = fid.Flame{FullScale: c.fidRange(1).FullScale, SpanGas: c.fidRange(1).SpanGas}

	// Between runs a command is sent once, so that a technician at the analyzer's own panel is not fought,
	// unless an interlock needs the FID.
	due := func(o *output, want float64, obeyed bool) (float64, bool) {
		changed := want != o.written && (o.err == nil || c.demand.urgent)
		insist := c.running() != nil || c.demand.needsFID || o.err != nil
		return want, changed || (!obeyed && insist && c.tick-o.triedAt >= commandRetry)
	}
	c.addOutput("fid_range", f.rangeAt, "", func(o *output) (float64, bool) {
		want, auto := float64(c.demand.fidRange), c.reading(f.autoAt).Value
		if c.reading(f.gasAt).Quality == instruments.Calibrating || c.rangeCount() < 2 {
			return 0, false
		}
		return due(o, want, (want == 0 && auto != 0) || (auto != 1 && c.reading(f.rangeAt).Value == want))
	})
	c.addOutput("fid_gas", f.gasAt, "", func(o *output) (float64, bool) {
		want, state := float64(c.demand.gas), c.reading(f.gasAt)
		if state.Quality == instruments.Calibrating {
			return 0, false
		}
		return due(o, want, state.Value == want)
	})
	f.adjuster = c.addOutput("fid_adjust", c.point(name, instruments.AKAdjust), "", func(*output) (float64, bool) {
		gas := f.adjust
		f.adjust = instruments.SampleGas // sent once: an adjustment must never be repeated on another gas
		return float64(gas), gas != instruments.SampleGas
	})
}

// fidRange is range n, counted from 1: from the cell file, or else as the analyzer reports it. It is zero when unknown.
func (c *Cell) fidRange(n int) configs.FIDRange {
	if own := c.config.FID.Ranges; len(own) > 0 && n >= 1 && n <= len(own) {
		return own[n-1]
	} else if len(own) > 0 || n < 1 || n > instruments.AKRanges {
		return configs.FIDRange{}
	}
	full, span := c.reading(c.fid.fullScales[n-1]), c.reading(c.fid.spanGases[n-1])
	if !full.Good() {
		return configs.FIDRange{}
	}
	r := configs.FIDRange{FullScale: diurnal.PPMC(full.Value)}
	if span.Value >= full.Value/2 && span.Value <= 1.1*full.Value {
		r.SpanGas = diurnal.PPMC(span.Value)
	}
	return r
}

func (c *Cell) rangeCount() (n int) {
	for c.fidRange(n+1).FullScale > 0 {
		n++
	}
	return n
}

// usableRanges lists the ranges that have a span gas.
func (c *Cell) usableRanges() (all []int) {
	for n := 1; n <= c.rangeCount(); n++ {
		if c.fidRange(n).SpanGas > 0 {
			all = append(all, n)
		}
	}
	return all
}

// rangeFor is the lowest range that holds a concentration with room to spare, or else the highest. It is 0 when none is known.
func (c *Cell) rangeFor(expected diurnal.PPMC) (n int) {
	for _, n = range c.usableRanges() {
		if expected <= 0.85*c.fidRange(n).FullScale {
			break
		}
	}
	return n
}

func (c *Cell) topOfRange() diurnal.PPMC { return c.fidRange(c.rangeCount()).FullScale }

// fullScale is that of range n, even if the cell file leaves the range out. It is zero when unknown.
func (c *Cell) fullScale(n int) diurnal.PPMC {
	if own := c.fidRange(n).FullScale; own > 0 || n < 1 || n > instruments.AKRanges {
		return own
	}
	if reported := c.reading(c.fid.fullScales[n-1]); reported.Good() {
		return diurnal.PPMC(reported.Value)
	}
	return 0
}

// topScale is the most that the FID can show on any range.
func (c *Cell) topScale() (top diurnal.PPMC) {
	for n := 1; n <= instruments.AKRanges; n++ {
		top = max(top, c.fullScale(n))
	}
	return top
}

// heldScale is the full scale of a lower range that the FID is held on, by a test or at its panel, or else 0.
func (c *Cell) heldScale() diurnal.PPMC {
	current, auto := c.reading(c.fid.rangeAt), c.reading(c.fid.autoAt)
	if !current.Good() || auto.Value == 1 || (!auto.Good() && !(c.output("fid_range").written > 0)) {
		return 0
	}
	if full := c.fullScale(int(current.Value)); full < c.topScale() {
		return full
	}
	return 0
}

// onRange reports whether the analyzer is held on a range.
func (c *Cell) onRange(n int) bool {
	return c.rangeCount() == 1 || (c.reading(c.fid.rangeAt).Value == float64(n) && c.reading(c.fid.autoAt).Value != 1)
}

// switchesGas is false for an FID whose gases are changed by hand.
func (f *analyzer) switchesGas() bool { return f.ak || f.zeroValve.exists() }

// onGas reports whether a gas is flowing, as far as the cell can tell.
func (c *Cell) onGas(gas instruments.Gas) bool {
	f := &c.fid
	switch state := c.reading(f.gasAt); {
	case f.zeroValve.exists():
		return f.zeroValve.number() == level(gas == instruments.ZeroGas) && f.spanValve.number() == level(gas == instruments.SpanGas)
	case !f.ak:
		return true
	case state.Good():
		return instruments.Gas(state.Value) == gas
	default: // an analyzer with no state to report still gives a concentration; one on standby does not
		return c.hc.raw.Good() && c.output("fid_gas").written == float64(gas)
	}
}

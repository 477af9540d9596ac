package daq

import (
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// What the FID and the gas detector can tell of the enclosure's air.

const (
	// peggedShare of its range is where an FID counts as over it: many outputs stop at full scale, and say nothing.
	peggedShare = 0.99
	// frozenFIDAfter is how long an FID may give exactly one value.
	frozenFIDAfter = 10 * time.Minute
)

// readAnalyzer corrects the FID's reading, and keeps zero and span gas from ever passing for the enclosure's air.
func (c *Cell) readAnalyzer() {
	f, hc := &c.fid, &c.hc.reading
	n := 1
	if f.signal = *hc; f.ak {
		f.signal = c.hc.channel.Convert(c.reading(f.signalAt))
		if current := c.reading(f.rangeAt); current.Good() {
			n = int(current.Value)
		}
	}
	uncorrected := f.signal
	if c.pegged(*hc) {
		*hc = instruments.Past(instruments.Top, "the analyzer is at the top of its range")
	}
	c.hideGases()
	c.watchFlame(uncorrected)
	if g, ok := f.corrections[n]; ok {
		gain := float64(g.SpanGas / (g.Span - g.Zero))
		f.signal.Value = (f.signal.Value - float64(g.Zero)) * gain
		hc.Value = (hc.Value - float64(g.Zero)) * gain
	}
	if hc.Good() {
		f.lastGood = diurnal.PPMC(hc.Value)
	}
}

// shown is the number in a reading, whether it is good or doubted. It is 0 if there is none.
func shown(r instruments.Reading) diurnal.PPMC {
	if r.Good() {
		return diurnal.PPMC(r.Value)
	}
	return diurnal.PPMC(r.Doubted)
}

// pegged reports whether a number fills the range that the FID cannot go above.
func (c *Cell) pegged(r instruments.Reading) bool {
	full := c.heldScale()
	if full == 0 {
		full = c.topScale()
	}
	return full > 0 && shown(r) >= peggedShare*full
}

// hideGases marks the FID as calibrating until its sample has flushed the other gases out. A danger shows
// through all the same, unless the gas that is leaving read as high.
func (c *Cell) hideGases() {
	f, hc := &c.fid, &c.hc.reading
	limit, settled := diurnal.PPMC(c.rules.Value(diurnal.Concentration)), c.tick+c.config.FID.Settle
	onGas := hc.Quality == instruments.Calibrating || f.zeroValve.number() == 1 || f.spanValve.number() == 1
	leftOnGas := c.alarm(gasByHandAlarm).unacked
	offSample := onGas || leftOnGas || c.demand.gas != instruments.SampleGas
	if offSample {
		f.settledAt = settled
	}
	if f.flushing = false; c.tick >= f.settledAt {
		return
	}
	readsHigh := f.signal.OverRange() || c.pegged(f.signal) || shown(f.signal) > limit/2
	if readsHigh && (onGas || c.demand.gas == instruments.SpanGas) {
		f.highGasUntil = settled
	}
	danger := hc.OverRange() || shown(*hc) > limit
	f.flushing = !offSample && hc.Good() && !danger && c.tick >= f.highGasUntil
	switch {
	case danger && c.tick >= f.highGasUntil:
	case hc.Good(), hc.Quality == instruments.OutOfRange:
		*hc = instruments.Missing(instruments.Calibrating, "the analyzer is on zero or span gas, or has just left it")
	default:
		hc.Doubted = 0
	}
}

// watchFlame is for an analog FID, which cannot say that its flame is out.
func (c *Cell) watchFlame(uncorrected instruments.Reading) {
	f, hc := &c.fid, &c.hc.reading
	if f.ak {
		return
	}
	known := fid.Circumstances{Sealed: c.sealed(), BetweenTests: c.running() == nil}
	if g, ok := f.corrections[1]; ok {
		known.Zero = &g.Zero
	}
	switch {
	case hc.Good():
		f.flame.OnSample(diurnal.PPMC(hc.Value), known)
	case hc.OverRange():
		f.flame.OnSample(f.flame.FullScale, known)
	default:
		if uncorrected.Good() {
			f.flame.OnAnyGas(diurnal.PPMC(uncorrected.Value))
		}
		if !known.Sealed {
			f.flame.Forget()
		}
	}
	const remedy = "; it is believed again once it answers to span gas"
	switch {
	case !hc.Good():
	case f.flame.Out():
		*hc = instruments.Missing(instruments.Fault, "the reading fell to nothing, as it does when the flame goes out"+remedy)
	case c.flameNeedsProof():
		*hc = instruments.Missing(instruments.Fault, "it reads next to nothing, as it would with no flame"+remedy)
	}
}

// flameNeedsProof is for after a trip, when an analog FID's zero may be purged air or a flame that the vapour put out.
func (c *Cell) flameNeedsProof() bool {
	return !c.fid.ak && c.guards.vapour.Tripped() && c.hc.raw.Good() && !c.fid.flame.Proven()
}

func (c *Cell) fidSight() interlock.FID {
	hc := c.hc.reading
	seen := interlock.FID{PPMC: shown(hc), Top: c.topScale(), Held: c.heldScale()}
	current := c.reading(c.fid.rangeAt)
	onTop := current.Good() && c.fullScale(int(current.Value)) >= seen.Top
	seen.CanRangeUp = c.rangeCount() > 1 && !onTop
	switch {
	case hc.OverRange():
		seen.Sight = interlock.OverRange
	case c.fid.flushing:
		seen.Sight = interlock.Flushing
	case hc.Quality == instruments.Calibrating:
		seen.Sight = interlock.OffSample
	case hc.Good() && c.fidDoubt() == "":
		seen.Sight = interlock.Measuring
	}
	return seen
}

// fidDoubt says why a good reading is no proof of safe air. It is empty while nothing speaks against the FID.
func (c *Cell) fidDoubt() string {
	switch r := c.running(); {
	case r == nil:
	case r.fidProblem != "", r.missedSpan():
		return "its zero and span failed"
	case r.test().Kind.TestsEquipment() && c.hc.stillFor(c.tick) > frozenFIDAfter: // empty air can stand still
		return "its reading is frozen"
	}
	return ""
}

// missedSpan reports whether the FID's last answer to its span gas, in the check after a reading, was nothing like it.
func (r *run) missedSpan() bool {
	for _, e := range slices.Backward(r.record.Events) {
		if g := e.Gas; g != nil {
			return e.Kind == diurnal.EventRecheck && g.SpanGas-g.Span > largestAdjustment*g.FullScale
		}
	}
	return false
}

func (c *Cell) detectorSight() interlock.Detector {
	if !c.config.Trips(configs.LEL) {
		return interlock.Detector{}
	}
	d, r := interlock.Detector{Fitted: true}, c.lel.reading
	isContact := c.lel.channel.RecordUnit() == ""
	switch {
	case r.OverRange(), isContact && r.Value == 1, r.Doubted >= c.guards.vapour.Limits().LELPct:
		d.Sight = interlock.OverRange
	case r.Good():
		d.Sight, d.LELPct = interlock.Measuring, r.Value
	}
	return d
}

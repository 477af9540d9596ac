package daq

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"sheddaq/daq/internal/interlock"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// The steps of an FID analysis (TP-902 5.1): zero and span, a zero reading, the enclosure, zero and span again.

const (
	readingScans = 11
	// fidPatience is how long a test waits for an FID that it cannot do without.
	fidPatience = 2 * diurnal.Hour
	// recheckPatience is shorter: the test goes on without the check, and is unverified.
	recheckPatience = 20 * diurnal.Minute
	// A zero or span that is off by more than this share of the range is an empty bottle or a stuck valve, and
	// adjusting to it would hide that.
	largestAdjustment = 0.1
	calibrationLife   = 30 * diurnal.Minute
	commandPatience   = 30 * diurnal.Seconds(1)
)

// middle is the mean of the middle half, which no one or two wild values can move.
func middle(values []float64) float64 {
	sorted, sum := slices.Sorted(slices.Values(values)), 0.0
	sorted = sorted[len(sorted)/4 : len(sorted)-len(sorted)/4]
	for _, v := range sorted {
		sum += v
	}
	return float64(diurnal.Measured(sum / float64(len(sorted))))
}

// flow changes the gas, and waits for the cell to show that it has.
func (r *run) flow(gas instruments.Gas) error {
	if !r.fid.switchesGas() {
		name := [...]string{"sample", "zero", "span"}[gas]
		r.demand.gas = max(r.demand.gas, gas) // until the answer, it is not known to be the sample
		r.ask(Prompt{Name: "gas_" + name, Text: fmt.Sprintf("Switch the FID to its %s gas.", name)})
	}
	r.demand.gas = gas
	r.nextScan()
	if !r.within(commandPatience, func() bool { return r.onGas(gas) }) {
		return r.fidError("the FID did not change its gas")
	}
	return nil
}

func (r *run) fidError(what string) error {
	for _, o := range r.outputs {
		if o.device == r.hc.device && o.err != nil {
			return fmt.Errorf("%s: %w", what, o.err)
		}
	}
	if !r.fid.signal.Good() {
		return fmt.Errorf("%s: %s", what, r.fid.signal.Reason)
	}
	return errors.New(what)
}

// measureGas flows a gas on a range, lets it settle, and reads it. The gas comes first: on its sample, the FID
// may not be held on a range that the air is over.
func (r *run) measureGas(gas instruments.Gas, n int) (diurnal.PPMC, error) {
	r.demand.fidRange = n
	if err := r.flow(gas); err != nil {
		return 0, err
	}
	if n == 0 || !r.within(commandPatience, func() bool { return r.onRange(n) }) {
		return 0, r.fidError("the FID did not take its range")
	}
	r.pause(seconds(r.config.FID.Settle))
	var values []float64
	var seen uint64
	enough := r.within(4*readingScans, func() bool {
		if polls := r.hc.device.polls; r.fid.signal.Good() && r.onGas(gas) && polls != seen {
			values, seen = append(values, r.fid.signal.Value), polls
		}
		return len(values) == readingScans
	})
	if !enough {
		return 0, r.fidError("the FID gave no reading")
	}
	return diurnal.PPMC(middle(values)), nil
}

// adjustTo reads a gas and has the analyzer store it as zero or span.
func (r *run) adjustTo(gas instruments.Gas, should diurnal.PPMC, g diurnal.GasCheck) (diurnal.PPMC, error) {
	read, err := r.measureGas(gas, g.Range)
	switch {
	case err != nil:
		return 0, err
	case math.Abs(float64(read-should)) > largestAdjustment*float64(g.FullScale):
		return 0, fmt.Errorf("the FID read %.2f ppmC on a gas of %g ppmC; check the bottle, its valve and the FID's basis", read, should)
	case !r.fid.adjustable:
		return read, nil
	}
	o := r.fid.adjuster
	before := o.triedAt
	r.fid.adjust = gas
	sent := r.within(commandPatience, func() bool { return o.triedAt != before })
	if r.fid.adjust = instruments.SampleGas; !sent || math.IsNaN(o.written) {
		return 0, r.fidError("the FID did not take its adjustment")
	}
	r.nextScan()
	r.within(4*commandPatience, func() bool { return r.reading(r.fid.gasAt).Quality != instruments.Calibrating })
	return read, nil
}

func (r *run) tryCalibration(name string, n int) (err error) {
	own := r.fidRange(n)
	g := diurnal.GasCheck{Range: n, FullScale: own.FullScale, SpanGas: own.SpanGas, InSoftware: !r.fid.adjustable}
	delete(r.fid.corrections, n)
	if g.Zero, err = r.adjustTo(instruments.ZeroGas, 0, g); err != nil {
		return err
	}
	if g.Span, err = r.adjustTo(instruments.SpanGas, g.SpanGas, g); err != nil {
		return err
	}
	if g.InSoftware {
		r.fid.corrections[n] = g
	}
	zero, err := r.measureGas(instruments.ZeroGas, n)
	if err != nil {
		return err
	}
	g.ZeroAfter = &zero
	r.journal(diurnal.Event{Kind: diurnal.EventCalibration, Name: name, Gas: &g})
	return nil
}

// persist tries until it works or patience ends, and leaves the FID on its sample between tries and after them.
func (r *run) persist(patience diurnal.Seconds, try func() error) (err error) {
	for deadline := r.at + patience; ; {
		r.lookAtAir(deadline)
		err = try()
		_ = r.flow(instruments.SampleGas) // the outputs keep at a valve that failed, and no reading is taken until it is right
		if err == nil || r.at >= deadline {
			r.fidProblem = ""
			return err
		}
		r.demand.fidRange, r.fidProblem = 0, err.Error()
		r.pause(seconds(r.config.FID.Settle) + 2)
		r.within(deadline-r.at, func() bool { return r.hc.reading.Good() || r.hc.reading.Quality == instruments.OutOfRange })
	}
}

// lookAtAir lets the interlock see the enclosure before each spell on another gas, for long enough to see it
// rise, and puts that spell off while it does.
func (r *run) lookAtAir(deadline diurnal.Seconds) {
	r.within(seconds(2*r.config.FID.Settle+interlock.RiseWindow), func() bool {
		return r.hc.reading.Good() && r.tick >= r.fid.settledAt+interlock.RiseWindow
	})
	r.within(deadline-r.at, func() bool { return !r.guards.vapour.Rising() })
}

func (r *run) calibrate(name string, pick func() int) {
	if err := r.persist(fidPatience, func() error { return r.tryCalibration(name, pick()) }); err != nil {
		r.giveUp("the FID could not be zeroed and spanned in %s: %v", fidPatience, err)
	}
}

// calibrateFor picks the range from what the enclosure holds now.
func (r *run) calibrateFor(name diurnal.ReadingName, atLeast diurnal.PPMC) {
	r.calibrate(string(name), func() int { return r.rangeFor(max(atLeast, r.fid.lastGood)) })
}

func (r *run) calibrateAllRanges() {
	r.within(fidPatience, func() bool { return r.rangeCount() > 0 })
	for _, n := range r.usableRanges() {
		r.calibrate(fmt.Sprint("range_", n), func() int { return n })
	}
}

// recheck follows a reading, on the same range and with no adjustment. Span comes first, as near to the reading as it can.
func (r *run) recheck(name diurnal.ReadingName) {
	before := r.record.Last(diurnal.EventCalibration, "").Gas
	g := diurnal.GasCheck{Range: before.Range, FullScale: before.FullScale, SpanGas: before.SpanGas}
	err := r.persist(recheckPatience, func() (err error) {
		if g.Span, err = r.measureGas(instruments.SpanGas, g.Range); err != nil {
			return err
		}
		g.Zero, err = r.measureGas(instruments.ZeroGas, g.Range)
		return err
	})
	if err != nil {
		r.journal(diurnal.Event{Kind: diurnal.EventNote, Text: fmt.Sprintf("No zero and span follow the %s reading: %v", name, err)})
		return
	}
	r.journal(diurnal.Event{Kind: diurnal.EventRecheck, Name: string(name), Gas: &g})
}

func (r *run) linearityPoint(share float64) {
	g := *r.record.Last(diurnal.EventCalibration, "").Gas
	want := share * float64(g.FullScale)
	answer := r.askOnce(Prompt{Name: "linearity_gas", Suggested: want,
		Text:   fmt.Sprintf("Feed about %.4g ppmC to the FID's span port, and enter the gas's true concentration.", want),
		Fields: []Field{{"gas_ppmc", "Concentration", "ppmC", want - 0.05*float64(g.FullScale), want + 0.05*float64(g.FullScale)}}})
	point := diurnal.GasCheck{Range: g.Range, FullScale: g.FullScale, SpanGas: diurnal.PPMC(answer["gas_ppmc"])}
	err := r.persist(recheckPatience, func() (err error) {
		point.Span, err = r.measureGas(instruments.SpanGas, g.Range)
		return err
	})
	if err != nil {
		r.giveUp("%v", err)
	}
	r.journal(diurnal.Event{Kind: diurnal.EventPoint, Value: answer["gas_ppmc"], Gas: &point})
}

package sequence

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/script"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// An FID analysis (TP-902 5.1) is a zero and span, a zero reading, a reading of the enclosure, and a second zero and
// span. This file has the parts that come before the enclosure's reading.

const (
	readingScans = fid.ReadingScans
	// fidPatience is how long a test waits for an FID that it cannot do without.
	fidPatience = 2 * diurnal.Hour
	// largestAdjustment is a share of the range. A zero or span that is further off means an empty bottle or a stuck
	// valve, and adjusting to it would hide the fault.
	largestAdjustment = 0.1
	// storedWithin is the share of the range within which a reading shows that an adjustment was stored.
	storedWithin  = 0.002
	storePatience = 2 * diurnal.Minute
)

// analyst operates the FID: its gases, its zero and span, and its readings. It also doses the propane.
type analyst struct {
	*stage
	corrections fid.Corrections
	response    time.Duration // to 90 % of a step; 0 until it is measured
	fidProblem  string        // why a zero and span is being tried again
	// moved holds, by range, the adjustments that failed tries left in the analyzer. The next calibration includes them.
	moved map[int]adjustment
	// unseenSince is when the FID left its sample, and cutOff is when it must be back. Each is 0 if it does not apply.
	unseenSince, cutOff diurnal.Seconds
	// recoveryFailed marks a retention check whose recovery failed, so that no temperature cycle follows.
	recoveryFailed bool
}

// adjustment is a shift of the zero, and a change of the gain as a share.
type adjustment struct{ zero, gain diurnal.PPMC }

func newAnalyst(s *stage) *analyst {
	a := &analyst{stage: s, corrections: fid.Corrections{}, moved: map[int]adjustment{}}
	for _, e := range s.record.Events {
		switch {
		case e.Kind == diurnal.EventCalibration && e.Gas.InSoftware:
			a.corrections[e.Gas.Range] = *e.Gas
		case e.Kind == diurnal.EventResponse:
			a.response = diurnal.Seconds(e.Value).Duration()
		}
	}
	return a
}

func (r *analyst) noteFID(format string, args ...any) {
	r.journal.Add(diurnal.Event{Kind: diurnal.EventNote, Text: fmt.Sprintf(format, args...)})
}

// measureKnown reads a gas, and fails if the reading is far from the gas's label.
func (r *analyst) measureKnown(gas instruments.Gas, n int, label diurnal.PPMC) (diurnal.PPMC, error) {
	read, err := r.measureGas(gas, n, label)
	if err == nil && farFromLabel(read, label, r.fid.Ranges.Range(n).FullScale) {
		const format = "the FID read %.2f ppmC on a gas of %g ppmC; check the bottle, its valve and the FID's basis"
		err = fmt.Errorf(format, read, label)
	}
	return read, err
}

// adjustTo reads a gas and has the analyzer store it as zero or span.
func (r *analyst) adjustTo(gas instruments.Gas, label diurnal.PPMC, g diurnal.GasCheck) (diurnal.PPMC, error) {
	read, err := r.measureKnown(gas, g.Range, label)
	if err != nil || !r.fid.Adjustable {
		return read, err
	}
	command := func() *signal.Output { return r.seen.Output(signal.AdjustCommand) }
	before := command().TriedAt
	r.want.Adjust = gas
	sent := r.within(commandPatience, func() bool { return command().TriedAt != before })
	unconfirmed := sent && errors.Is(command().Err, instruments.ErrUnconfirmed)
	if !sent || (math.IsNaN(command().Written) && !unconfirmed) {
		return 0, r.fidError("the FID did not take its adjustment")
	}
	r.nextScan()
	r.within(storePatience, func() bool { return !r.fid.Adjusting })
	if unconfirmed && !r.comesTo(label, storedWithin*g.FullScale) {
		return 0, r.fidError("the FID did not answer its adjustment, and its reading does not show it")
	}
	return read, nil
}

// comesTo reports whether the FID's next readings are within near of label.
func (r *analyst) comesTo(label, near diurnal.PPMC) bool {
	var values []float64
	polls := r.polls()
	return r.within(storePatience, func() bool {
		if r.fid.Signal.Good() && r.polls() != polls {
			values, polls = append(values, r.fid.Signal.Value), r.polls()
		}
		return len(values) > readingScans/2
	}) && math.Abs(fid.Middle(values)-float64(label)) <= float64(near)
}

func (r *analyst) tryCalibration(name string, n int) (err error) {
	own := r.fid.Ranges.Range(n)
	g := diurnal.GasCheck{Range: n, FullScale: own.FullScale, SpanGas: own.SpanGas, InSoftware: !r.fid.Adjustable}
	if earlier, corrected := r.corrections[n]; corrected {
		defer func() {
			if err != nil {
				r.corrections[n] = earlier
			}
		}()
	}
	delete(r.corrections, n)
	if g.Zero, err = r.adjustTo(instruments.ZeroGas, 0, g); err != nil {
		return err
	}
	if !g.InSoftware {
		g.Zero += r.moved[n].zero
		r.moved[n] = adjustment{g.Zero, r.moved[n].gain}
	}
	if g.Span, err = r.adjustTo(instruments.SpanGas, g.SpanGas, g); err != nil {
		return err
	}
	if g.InSoftware {
		r.corrections[n] = g
	} else {
		g.Span *= 1 + r.moved[n].gain
		r.moved[n] = adjustment{g.Zero, g.Span/g.SpanGas - 1}
	}
	zero, err := r.zeroReading(g)
	if err != nil {
		delete(r.corrections, n)
		return err
	}
	g.ZeroAfter = &zero
	delete(r.moved, n)
	r.journal.Add(diurnal.Event{Kind: diurnal.EventCalibration, Name: name, Gas: &g})
	return nil
}

// zeroReading reads zero gas after the adjustments, at most twice. Its limit is half that of the check after a reading.
func (r *analyst) zeroReading(g diurnal.GasCheck) (zero diurnal.PPMC, err error) {
	most := r.record.Settings.Procedure.Value(diurnal.ZeroSpan) / 2
	for range 2 {
		if zero, err = r.measureGas(instruments.ZeroGas, g.Range, 0); err != nil {
			return 0, err
		}
		if math.Abs(float64(100*zero/g.FullScale)) <= most {
			return zero, nil
		}
		r.noteFID("After its adjustment, the FID read %.2f ppmC on zero gas, over %g %% of range %d.", zero, most, g.Range)
	}
	const format = "the FID does not hold its zero: it read %.2f ppmC just after it was zeroed; " +
		"check that it is warm, and its fuel and air flows"
	return 0, fmt.Errorf(format, zero)
}

// retry calls try until it succeeds or patience runs out. It returns the FID to its sample after each try.
func (r *analyst) retry(patience diurnal.Seconds, try func() error) (err error) {
	var unsteady error
	for deadline := r.at + patience; ; {
		r.lookAtAir(deadline)
		err = try()
		if errors.As(err, new(unsteadyError)) {
			unsteady = err
		} else if err != nil && r.fid.Signal.Good() && unsteady != nil && !errors.Is(err, errNoTime) {
			err, unsteady = unsteady, nil // report the drift: a drifting FID may pause for a moment at any value
		}
		// The error can be ignored: each scan retries a failed valve, and no reading is taken until it works.
		_ = r.flow(instruments.SampleGas)
		if err == nil || r.at >= deadline {
			r.fidProblem = ""
			return err
		}
		r.want.FIDRange, r.fidProblem = 0, err.Error()
		r.pause(seconds(r.setup.FID.Settle) + 2)
		r.within(deadline-r.at, func() bool { return r.fid.Air.Good() || r.fid.Air.Quality == instruments.OutOfRange })
	}
}

// retryOrGiveUp stops the test if try does not succeed within fidPatience.
func (r *analyst) retryOrGiveUp(try func() error) {
	if err := r.retry(fidPatience, try); err != nil {
		r.giveUp("the FID could not be zeroed and spanned in %s: %v", fidPatience, err)
	}
}

// timeResponse measures the FID's response, once. It uses span gas, because zero gas is too small a step to time.
func (r *analyst) timeResponse() {
	if r.response > 0 {
		return
	}
	r.retryOrGiveUp(func() error {
		// Prefer a range whose span gas is well above the air's concentration.
		n := r.fid.Ranges.For(2 * r.fid.LastGood)
		_, err := r.measureKnown(instruments.SpanGas, n, r.fid.Ranges.Range(n).SpanGas)
		return err
	})
	r.want.FIDRange = 0
}

func (r *analyst) calibrate(name string, pick func() int) {
	r.timeResponse()
	r.retryOrGiveUp(func() error { return r.tryCalibration(name, pick()) })
}

// calibrateFor picks the range from what the enclosure holds now.
func (r *analyst) calibrateFor(name diurnal.ReadingName, atLeast diurnal.PPMC) {
	r.calibrate(string(name), func() int { return r.fid.Ranges.For(max(atLeast, r.fid.LastGood)) })
}

// calibrateWhileEngineRuns zeroes and spans the FID, but never delays the operator's next prompt. If it fails or runs
// out of time, the hot soak uses the zero and span from before the engine's start, and the check after the reading
// judges them.
func (r *analyst) calibrateWhileEngineRuns() {
	started, earlier := r.record.Last(diurnal.EventAnswer, "engine_start"), r.calibrationInUse()
	if started == nil || earlier == nil {
		r.calibrateFor(diurnal.HotSoakInitial, 0)
		return
	}
	stops := started.At + r.record.Settings.Procedure.Seconds(diurnal.EngineRun)
	r.cutOff = stops - r.flushTime()
	defer func() { r.cutOff = 0 }()
	lastStart := r.cutOff - r.gasesTime(3) + seconds(r.response) // the first zero is a small step, and so is quicker
	err := errNoTime
	if r.at <= lastStart || stops-earlier.At > r.calibrationLife() {
		err = r.retry(lastStart-r.at, func() error {
			return r.tryCalibration(string(diurnal.HotSoakInitial), r.fid.Ranges.For(r.fid.LastGood))
		})
	}
	if err == nil {
		return
	}
	r.noteFID("The hot soak begins on the zero and span from before the engine's start, for want of another: %v", err)
	if !errors.Is(err, errNoTime) {
		r.fidProblem = err.Error()
	}
}

// calibrationLife is how old a zero and span may be at its reading.
func (r *analyst) calibrationLife() diurnal.Seconds {
	return max(30*diurnal.Minute, 3*r.calibrationTime())
}

// rangesAhead lists the ranges that the FID is likely to use between the initial and final readings.
func (r *analyst) rangesAhead() []int {
	r.within(fidPatience, func() bool { return r.fid.Ranges.Count() > 0 })
	ranges := r.fid.Ranges.Usable()
	if r.record.Settings.Enclosure.Kind == diurnal.Fixed {
		return ranges
	}
	highest := r.fid.Ranges.For(r.likelyMost())
	return slices.DeleteFunc(ranges, func(n int) bool { return n > highest })
}

func (r *analyst) calibrateAllRanges() {
	ranges := r.rangesAhead()
	beforeEngine := r.test().Kind.TestsEquipment() && r.phase == diurnal.PhasePreheat
	if len(ranges) < 2 && r.record.Settings.Enclosure.Kind != diurnal.Fixed && !beforeEngine {
		return // the initial reading's own zero and span is enough
	}
	r.timeResponse()
	if beforeEngine {
		slices.Reverse(ranges) // end on the lowest range, which the initial reading may have to use
	}
	for _, n := range ranges {
		if r.lastCalibration(n) == nil {
			r.calibrate(fmt.Sprint("range_", n), func() int { return n })
		}
	}
	r.want.FIDRange = 0
	if beforeEngine {
		r.awaitFlush()
	}
}

// proveFID times the FID before a soak. A slow FID also has its ranges calibrated now, as there is no time afterward.
func (r *analyst) proveFID() {
	r.timeResponse()
	all := diurnal.Seconds(len(r.rangesAhead())+1) * r.calibrationTime()
	if all > r.record.Settings.Procedure.Seconds(diurnal.SoakOverrun)/3 {
		r.calibrateAllRanges()
	}
}

// likelyMost estimates the concentration from a unit that emits three times its limit, or 3 g a day if it has no limit.
// Higher ranges are calibrated only if a reading needs them, which saves their gases.
func (r *analyst) likelyMost() diurnal.PPMC {
	s, grams := &r.record.Settings, diurnal.Grams(1)
	if limit, _ := s.Test.Limit(); limit != nil {
		grams = *limit
	}
	return r.concentrationOf(3*grams*diurnal.Grams(max(1, s.Test.Days)), diurnal.KGasoline, 65)
}

// concentrationOf estimates the concentration that a mass adds to the enclosure at a temperature.
func (r *analyst) concentrationOf(mass diurnal.Grams, k diurnal.RuleID, at diurnal.Fahrenheit) diurnal.PPMC {
	s, inHg := &r.record.Settings, diurnal.InHg(29.92)
	if r.seen.Good(configs.Baro) { // at 2,900 m, a gram gives 1.4 times the concentration
		inHg = diurnal.InHg(r.seen.Number(configs.Baro))
	}
	onePPMC := diurnal.Equation{K: s.Procedure.Value(k), VolumeFt3: s.Enclosure.Stop(at).VolumeFt3,
		Final: diurnal.Reading{HC: 1, Pressure: inHg, Temp: at}}
	return diurnal.PPMC(mass / onePPMC.Mass())
}

// lastCalibration returns the latest calibration of range n, or nil.
func (r *analyst) lastCalibration(n int) *diurnal.Event {
	for i := len(r.record.Events) - 1; i >= 0; i-- {
		if e := &r.record.Events[i]; e.Kind == diurnal.EventCalibration && e.Gas.Range == n {
			return e
		}
	}
	return nil
}

// calibrationInUse returns the latest calibration, or that of the range a later reading used. It is nil if there is none.
func (r *analyst) calibrationInUse() *diurnal.Event {
	latest, reading := r.record.Last(diurnal.EventCalibration, ""), r.record.Last(diurnal.EventReading, "")
	if reading != nil && reading.Value > 0 && reading.At >= latest.At {
		return r.lastCalibration(int(reading.Value))
	}
	return latest
}

func (r *analyst) linearityPoint(share float64) {
	g := *r.record.Last(diurnal.EventCalibration, "").Gas
	want, room := share*float64(g.FullScale), 0.05*float64(g.FullScale)
	answer := r.askOnce(Prompt{Name: "linearity_gas", Suggested: want,
		Text:   fmt.Sprintf("Feed about %.4g ppmC to the FID's span port, and enter the gas's true concentration.", want),
		Fields: []script.Field{script.Number("gas_ppmc", "Concentration", "ppmC", want-room, want+room)}})
	point := diurnal.GasCheck{Range: g.Range, FullScale: g.FullScale, SpanGas: diurnal.PPMC(answer["gas_ppmc"])}
	err := r.retry(r.recheckPatience(), func() (err error) {
		point.Span, err = r.measureGas(instruments.SpanGas, g.Range, point.SpanGas)
		return err
	})
	if err != nil {
		r.giveUp("%v", err)
	}
	r.journal.Add(diurnal.Event{Kind: diurnal.EventPoint, Value: answer["gas_ppmc"], Gas: &point})
}

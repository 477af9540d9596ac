package sequence

import (
	"errors"
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// This file reads one gas at a time. Between gases, it lets the interlock see the enclosure's air.

const (
	commandPatience diurnal.Seconds = 30
	// silencePatience is how long an FID may give no value on a gas.
	silencePatience = 4 * readingScans
	flushPatience   = 15 * diurnal.Minute
	// longestUnseen is how long a series of gases may hide the air from the interlock. A single gas may take longer.
	longestUnseen diurnal.Seconds = 130
)

var gasNames = [...]string{"sample", "zero", "span"}

// unsteadyError means that a gas was read, but its reading never settled.
type unsteadyError struct{ error }

var errNoTime = errors.New("there was no time left for it")

// flow changes the gas, and waits for the cell to show that it has.
func (r *analyst) flow(gas instruments.Gas) error {
	if !r.fid.SwitchesGas {
		name := gasNames[gas]
		r.want.Gas = max(r.want.Gas, gas) // assume that the FID is off its sample until the operator confirms
		r.ask(Prompt{Name: "gas_" + name, Text: fmt.Sprintf("Switch the FID to its %s gas.", name)})
	}
	r.want.Gas = gas
	if gas == instruments.SampleGas {
		r.unseenSince = 0
	} else if r.unseenSince == 0 {
		r.unseenSince = r.at
	}
	r.nextScan()
	if !r.within(commandPatience, func() bool { return r.fid.Flows[gas] }) {
		return r.fidError("the FID did not change its gas")
	}
	return nil
}

// polls counts the FID's polls, so that a fresh reading can be told from a repeated one.
func (r *analyst) polls() uint64 { return r.seen.Channel(configs.HC).Device.Polls }

func (r *analyst) fidError(what string) error {
	for _, o := range r.seen.Outputs {
		if o.Device == r.seen.Channel(configs.HC).Device && o.Err != nil {
			return fmt.Errorf("%s: %w", what, o.Err)
		}
	}
	if !r.fid.Signal.Good() {
		return fmt.Errorf("%s: %s", what, r.fid.Signal.Reason)
	}
	return errors.New(what)
}

// measureGas flows a gas on range n, and reads it once it is steady. With an [unsteadyError], it returns the last reading.
// The gas changes before the range, because an FID on its sample may not be held on a range that the air exceeds.
func (r *analyst) measureGas(gas instruments.Gas, n int, label diurnal.PPMC) (diurnal.PPMC, error) {
	r.glanceAtAir()
	r.want.FIDRange = n
	askedAt, before := r.at, fid.Shown(r.fid.Signal)
	if err := r.flow(gas); err != nil {
		return 0, err
	}
	if n == 0 || !r.within(commandPatience, func() bool { return r.fid.HeldOn(n) }) {
		return 0, r.fidError("the FID did not take its range")
	}
	unwatched := r.at - askedAt
	approach := fid.Approach{FullScale: r.fid.Ranges.Range(n).FullScale, Least: r.setup.FID.Settle, Response: r.response}
	if err := r.awaitSteady(&approach, gas, label); errors.As(err, new(unsteadyError)) {
		return approach.Reading(), err
	} else if err != nil {
		return 0, err
	}
	read := approach.Reading()
	if !farFromLabel(read, label, approach.FullScale) { // each good gas counts as progress, since a step may read many
		r.progressAt = r.at
	}
	if gas == instruments.SpanGas && read-before > approach.FullScale/4 {
		r.noteResponse(approach.Timed(), unwatched)
	}
	return read, nil
}

func (r *analyst) awaitSteady(approach *fid.Approach, gas instruments.Gas, label diurnal.PPMC) error {
	began, polls := r.at, uint64(0)
	heardAt := began + seconds(r.setup.FID.Settle)
	for ; ; r.nextScan() {
		waited := (r.at - began).Duration()
		switch {
		case r.cutOff > 0 && r.at >= r.cutOff:
			return errNoTime
		case r.at-heardAt > silencePatience && !r.mayBeDraining(waited):
			return r.fidError("the FID gave no reading")
		case !r.fid.Signal.Good() || !r.fid.Flows[gas] || r.polls() == polls:
			continue
		}
		heardAt, polls = max(heardAt, r.at), r.polls()
		approach.Add(waited, r.fid.Signal.Value)
		// Until the response is known, a steady reading far from the label may mean that the gas has not arrived yet.
		onItsWay := r.response == 0 && waited < fid.SlowestResponse && farFromLabel(approach.Reading(), label, approach.FullScale)
		if steady := approach.Steady(); steady && !onItsWay {
			return nil
		} else if err := approach.Hopeless(); err != nil && !steady {
			return unsteadyError{fmt.Errorf("on its %s gas %w", gasNames[gas], err)}
		}
	}
}

// mayBeDraining reports whether the previous contents of the sample line may still be keeping the FID over its range.
func (r *analyst) mayBeDraining(waited time.Duration) bool {
	return r.fid.Signal.OverRange() && waited < fid.SettlingTime(max(r.response, fid.SlowestResponse/2))
}

// farFromLabel reports whether a reading is too far from a gas for the FID to be adjusted to it.
func farFromLabel(read, label, fullScale diurnal.PPMC) bool {
	return math.Abs(float64(read-label)) > largestAdjustment*float64(fullScale)
}

// noteResponse journals the FID's response. If the step was over too soon to be timed, the unwatched time bounds it.
func (r *analyst) noteResponse(timed time.Duration, unwatched diurnal.Seconds) {
	if timed == 0 {
		timed = min(unwatched.Duration(), fid.SlowestResponse)
	}
	r.response = max(timed.Round(time.Second/10), time.Second)
	r.journal.Add(diurnal.Event{Kind: diurnal.EventResponse, Value: r.response.Seconds(),
		Text: fmt.Sprintf("the FID reaches 90 %% of a step in %g s", r.response.Seconds())})
}

// Response is the FID's time to 90 % of a step, as the test last measured it, or 0.
func (r *analyst) Response() time.Duration { return r.response }

// lookAtAir keeps the FID on its sample long enough for the interlock to see a rise, and for as long as the
// concentration is rising. It is called before each series of gases.
func (r *analyst) lookAtAir(deadline diurnal.Seconds) {
	r.awaitFlush()
	r.within(seconds(r.setup.FID.Settle+interlock.RiseWindow), func() bool {
		return r.fid.Air.Good() && r.seen.Tick >= r.fid.SettledAt+interlock.RiseWindow
	})
	r.within(deadline-r.at, func() bool { return !r.danger.Rising })
}

func (r *analyst) awaitFlush() {
	r.within(flushPatience, func() bool { return !r.fid.Flows[instruments.SampleGas] || r.seen.Tick >= r.fid.SettledAt })
}

// glanceAtAir returns a slow FID briefly to its sample between two gases. A spill shows long before the sample has
// settled, and then keeps the FID on it. With manual switching it does nothing, because an operator is there to notice.
func (r *analyst) glanceAtAir() {
	if r.unseenSince == 0 || !r.fid.SwitchesGas || r.at-r.unseenSince+r.gasTime() <= longestUnseen {
		return
	}
	_ = r.flow(instruments.SampleGas) // a valve that has failed shows at the next gas
	r.pause(r.glanceTime())
	r.within(flushPatience, func() bool { return !r.danger.Suspected })
}

// The functions below estimate how long the FID's work takes, from its last measured response.

func (r *analyst) flushTime() diurnal.Seconds {
	return seconds(max(r.setup.FID.Settle, fid.SettlingTime(r.response)))
}

func (r *analyst) glanceTime() diurnal.Seconds {
	return seconds(max(interlock.RiseWindow, r.response/2))
}

func (r *analyst) gasTime() diurnal.Seconds {
	const byValve, byOperator = 3, 15 // seconds to change a gas
	if r.fid.SwitchesGas {
		return byValve + r.flushTime() + readingScans
	}
	return byOperator + r.flushTime() + readingScans
}

// gasesTime is the time for one look at the air and a number of gases.
func (r *analyst) gasesTime(gases diurnal.Seconds) diurnal.Seconds {
	all := gases * r.gasTime()
	if r.fid.SwitchesGas && all > longestUnseen {
		all += (gases - 1) * r.glanceTime()
	}
	return seconds(interlock.RiseWindow) + all
}

// calibrationTime is the time for a zero and span, until the FID can read the air again.
func (r *analyst) calibrationTime() diurnal.Seconds { return r.gasesTime(3) + r.flushTime() }

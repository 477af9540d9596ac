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

// Reading one gas, and keeping the air in sight meanwhile.

const (
	commandPatience diurnal.Seconds = 30
	// silencePatience is how long an FID may give no value on a gas.
	silencePatience = 4 * readingScans
	flushPatience   = 15 * diurnal.Minute
	// longestUnseen is how long a run of gases may hide the air from the interlock, unless one alone takes longer.
	longestUnseen diurnal.Seconds = 130
)

var gasNames = [...]string{"sample", "zero", "span"}

// unsteadyError is a gas that was read, and whose reading never came to rest.
type unsteadyError struct{ error }

var errNoTime = errors.New("there was no time left for it")

// flow changes the gas, and waits for the cell to show that it has.
func (r *analyst) flow(gas instruments.Gas) error {
	if !r.fid.SwitchesGas {
		name := gasNames[gas]
		r.want.Gas = max(r.want.Gas, gas) // until the answer, it is not known to be the sample
		r.ask(Prompt{Name: "gas_" + name, Text: fmt.Sprintf("Switch the FID to its %s gas.", name)})
	}
	if r.want.Gas = gas; gas == instruments.SampleGas {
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

// polls tells a fresh reading of the FID from the last one over again.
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

// measureGas flows a gas on a range, and reads it once it is steady. The gas comes first: on its sample, the FID may
// not be held on a range that the air is over. With an [unsteadyError], the reading is where it had got to.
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
	if !unlike(read, label, approach.FullScale) { // one step may read many gases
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
		// What the line held before may keep it over its range for a while.
		draining := r.fid.Signal.OverRange() && waited < fid.SettlingTime(max(r.response, fid.SlowestResponse/2))
		switch {
		case r.cutOff > 0 && r.at >= r.cutOff:
			return errNoTime
		case r.at-heardAt > silencePatience && !draining:
			return r.fidError("the FID gave no reading")
		case !r.fid.Signal.Good() || !r.fid.Flows[gas] || r.polls() == polls:
			continue
		}
		heardAt, polls = max(heardAt, r.at), r.polls()
		approach.Add(waited, r.fid.Signal.Value)
		// Until the response is known, a steady reading of something else may be a gas that has yet to arrive.
		onItsWay := r.response == 0 && waited < fid.SlowestResponse && unlike(approach.Reading(), label, approach.FullScale)
		if steady := approach.Steady(); steady && !onItsWay {
			return nil
		} else if err := approach.Hopeless(); err != nil && !steady {
			return unsteadyError{fmt.Errorf("on its %s gas %w", gasNames[gas], err)}
		}
	}
}

// unlike reports whether a reading is too far from a gas for the FID to be adjusted to it.
func unlike(read, label, fullScale diurnal.PPMC) bool {
	return math.Abs(float64(read-label)) > largestAdjustment*float64(fullScale)
}

// noteResponse journals one. A step that was over before it could be watched took no longer than that.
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

// lookAtAir lets the interlock see the enclosure before each spell on another gas, for long enough to see it
// rise, and puts that spell off while it does.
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

// glanceAtAir parts the gases of a slow FID. A spill shows long before the sample has settled, and the FID then
// stays on it. Where the gases are switched by hand, someone is there to notice.
func (r *analyst) glanceAtAir() {
	if r.unseenSince == 0 || !r.fid.SwitchesGas || r.at-r.unseenSince+r.gasTime() <= longestUnseen {
		return
	}
	_ = r.flow(instruments.SampleGas) // a valve that has failed shows at the next gas
	r.pause(r.glanceTime())
	r.within(flushPatience, func() bool { return !r.danger.Suspected })
}

// How long the FID's work is expected to take, by its last response.

func (r *analyst) flushTime() diurnal.Seconds {
	return seconds(max(r.setup.FID.Settle, fid.SettlingTime(r.response)))
}

func (r *analyst) glanceTime() diurnal.Seconds {
	return seconds(max(interlock.RiseWindow, r.response/2))
}

func (r *analyst) gasTime() diurnal.Seconds {
	const byValve, byHand = 3, 15
	if r.fid.SwitchesGas {
		return byValve + r.flushTime() + readingScans
	}
	return byHand + r.flushTime() + readingScans
}

// gasesTime is that of a look at the air, and some gases.
func (r *analyst) gasesTime(gases diurnal.Seconds) diurnal.Seconds {
	all := gases * r.gasTime()
	if r.fid.SwitchesGas && all > longestUnseen {
		all += (gases - 1) * r.glanceTime()
	}
	return seconds(interlock.RiseWindow) + all
}

// calibrationTime runs until the FID can read the air again.
func (r *analyst) calibrationTime() diurnal.Seconds { return r.gasesTime(3) + r.flushTime() }

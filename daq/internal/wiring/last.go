package wiring

import (
	"errors"
	"slices"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
)

// Failure is an output that could not be set.
type Failure struct {
	Output configs.Role
	Err    error
}

// Flush sends the writes that are due. If a device has yet to read one back, Flush waits for one scan and polls again.
// It returns the outputs that could not be set. A stopping daemon calls it last.
func (w *Wiring) Flush() []Failure {
	w.mu.Lock()
	for _, o := range w.outputs { // there will be no later try
		o.misses, o.unshown = 0, nil
	}
	w.mu.Unlock()
	w.await(nil, w.startTurns(false))
	w.mu.Lock()
	awaitsReadBack := slices.ContainsFunc(w.outputs, func(o *output) bool { return o.unshown != nil })
	w.mu.Unlock()
	if awaitsReadBack {
		w.options.Clock.Sleep(signal.Period)
		for _, l := range w.links {
			w.options.Contain(l.poll)
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	var unwritten, refused []Failure
	for _, o := range w.outputs {
		if o.unshown != nil {
			o.followUp(w.held(o), w.tick, true)
		}
		if err := w.beyondReach(o); err != nil {
			unwritten = append(unwritten, Failure{o.Role, err})
		} else if o.Err != nil {
			refused = append(refused, Failure{o.Role, o.Err})
		}
	}
	return append(unwritten, refused...)
}

var errWithheld = errors.New("the controller does not read what the walls do, so no set point is sent to it")

// beyondReach says why the heater, set point or propane valve could not be written at all. It is nil for other outputs.
func (w *Wiring) beyondReach(o *output) error {
	lowAlready := w.held(o) <= float64(w.want.SetPoint)
	switch {
	case o.Role != configs.Heater && o.Role != configs.SetPoint && o.Role != configs.PropaneValve:
		return nil
	case o.point.device.Silent:
		return errors.New(o.point.device.Problem)
	case o.Role == configs.SetPoint && w.polled && w.withheld.SetPoint && !lowAlready:
		return errWithheld
	}
	return nil
}

package rehearsal

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/simulators"
)

// Hands is the simulated technician, who does to the cell what each prompt asks.
type Hands struct {
	Sim *simulators.Cell
	// EquipmentFt3 is the volume of what is loaded.
	EquipmentFt3 float64

	injectedG float64
	engineOn  time.Time
}

const (
	cylinderG = 512.35
	engineRun = 15 * time.Minute
)

// Answer is what the technician would enter.
func (h *Hands) Answer(p *daq.Prompt) map[string]float64 {
	if strings.HasPrefix(p.Name, "checkout_") {
		return h.inspect(p)
	}
	return map[string]map[string]float64{
		"renamed":       {"same": 1},
		"weigh_before":  {"before_g": cylinderG},
		"weigh_after":   {"after_g": cylinderG - h.injectedG},
		"orifice":       {"psia": p.Suggested, "temp_f": 72},
		"linearity_gas": {"gas_ppmc": p.Suggested},
		"latch_stop":    {"stop_f": h.Sim.Truth().LatchStopF},
	}[p.Name]
}

// inspect answers a checkout prompt from the simulator's state, and not from what the daemon says it has done.
func (h *Hands) inspect(p *daq.Prompt) map[string]float64 {
	values := map[string]float64{}
	for _, f := range p.Fields {
		switch {
		case p.Name == "checkout_bottle":
			values[f.Name] = h.Sim.BottlePPMPropane(int(p.Suggested))
		case p.Name == "checkout_open" || h.Sim.Sees(simulators.Signal(f.Name)):
			values[f.Name] = 1
		}
	}
	return values
}

// Begin opens the door for the prompts that need it, and returns how long the work takes.
func (h *Hands) Begin(p *daq.Prompt) (takes time.Duration, err error) {
	takes = 3 * time.Second
	switch p.Name {
	case "engine_stop":
		takes = engineRun - 2*time.Minute // if the start was not seen, assume 2 minutes for the zero and span
		if !h.engineOn.IsZero() {
			takes = engineRun - p.Since.Sub(h.engineOn)
		}
	case "checkout_open":
		takes, err = 20*time.Second, errors.Join(h.Sim.Do(simulators.Door, 1), h.Sim.Do(simulators.Supply, 0))
	case "checkout_close":
		err = errors.Join(h.Sim.Do(simulators.Unload, 0), h.Sim.Do(simulators.Door, 0))
	case "load", "load_cold", "empty":
		takes, err = 20*time.Second, h.Sim.Do(simulators.Door, 1)
	}
	takes = max(0, takes+h.Sim.Lateness(p.Name))
	if p.Name == "engine_start" {
		h.engineOn = p.Since.Add(takes)
	}
	return takes, err
}

// Finish does the work.
func (h *Hands) Finish(p *daq.Prompt) error {
	do := h.Sim.Do
	switch p.Name {
	case "load":
		return errors.Join(do(simulators.HotLoad, h.EquipmentFt3), do(simulators.Door, 0))
	case "load_cold":
		return errors.Join(do(simulators.Load, h.EquipmentFt3), do(simulators.Door, 0))
	case "empty":
		return errors.Join(do(simulators.Unload, 0), do(simulators.Door, 0))
	case "engine_start":
		return do(simulators.Unload, 0)
	case "inject":
		h.injectedG = p.Suggested
		return do(simulators.Inject, p.Suggested)
	case "balance":
		return do(simulators.Weigh, cylinderG-h.injectedG)
	case "connect":
		return do(simulators.Weigh, 0)
	case "linearity_gas", "span_gas":
		return do(simulators.Divider, p.Suggested)
	case "setpoint":
		return do(simulators.Dial, p.Suggested)
	}
	if act, ok := switches[p.Name]; ok {
		return do(act.act, act.value)
	}
	return nil
}

var switches = map[string]struct {
	act   simulators.Act
	value float64
}{
	"purge_on": {simulators.Purge, 1}, "purge_off": {simulators.Purge, 0},
	"latch": {simulators.Lock, 1}, "unlatch": {simulators.Lock, 0},
	"gas_sample": {simulators.Gas, 0}, "gas_zero": {simulators.Gas, 1}, "gas_span": {simulators.Gas, 2},
}

// operate works on the waiting prompt. When a person is at the page, it does the work and leaves the answer to them.
func (r *Rig) operate() error {
	p, _ := r.Cell.Waiting()
	if r.working != nil && ((p == nil && r.Attended) || (p != nil && p.ID != r.working.ID)) {
		if p != nil && p.Name == r.working.Name && p.Suggested == r.working.Suggested { // asked again after a restart
			r.working = p
		} else if err := r.finishWork(); err != nil {
			return err
		}
	}
	if p == nil {
		return nil
	}
	if r.working == nil {
		return r.beginWork(p)
	}
	if r.Attended || r.elapsed < r.doneAt {
		return nil
	}
	if err := r.finishWork(); err != nil {
		return err
	}
	return r.Cell.Confirm(daq.Answer{ID: p.ID, Values: r.technician.Answer(p)}, Operator)
}

// EngineRuns reports whether the technician is waiting out the engine's 15 minutes.
func (r *Rig) EngineRuns() bool {
	return r.working != nil && r.working.Name == "engine_stop" && r.elapsed < r.doneAt
}

func (r *Rig) beginWork(p *daq.Prompt) error {
	takes, err := r.technician.Begin(p)
	r.working, r.doneAt = p, r.elapsed+takes+r.Dawdle[p.Name]
	if p.Name == "engine_stop" && r.referee.engineOn > 0 {
		// The technician's own watch does not step with the computer's clock.
		r.doneAt = r.referee.engineOn + engineRun + r.Sim.Lateness(p.Name) + r.Dawdle[p.Name]
	}
	return err
}

func (r *Rig) finishWork() error {
	p := r.working
	r.working = nil
	r.referee.workDone(p.Name, r.elapsed, r.Sim.Truth())
	if p.Name == "unlatch" {
		if err := r.correctLatchStop(); err != nil {
			return err
		}
	}
	return r.technician.Finish(p)
}

// correctLatchStop amends the record if the technician, on unlatching manually, finds the latch at another stop.
func (r *Rig) correctLatchStop() error {
	run, stop := r.Cell.Status().Run, r.Sim.Truth().LatchStopF
	record, err := r.Daemon.Record(run)
	if err != nil {
		return err
	}
	said := record.Last(diurnal.EventLatchStop, "")
	listed := float64(record.Settings.Enclosure.Stop(diurnal.Fahrenheit(stop)).TempF) == stop
	if said == nil || said.Value == stop || !listed {
		return nil
	}
	return r.Daemon.Amend(run, daq.Amendment{Field: "latch_stop." + said.Name, Value: fmt.Sprint(stop),
		Text: "the latch was found at another stop"}, Operator)
}

// Operator is the name that the simulated technician's acts are journaled under.
const Operator = "simulator"

// Mower returns the default test for a simulation.
func Mower(kind diurnal.Kind) diurnal.Test {
	t := diurnal.Test{Kind: kind, Operator: Operator}
	if kind.TestsEquipment() {
		t.Fuel = diurnal.E10
		t.Equipment = diurnal.Equipment{Name: "Simulated walk-behind mower", ModelYear: 2020, DisplacementCC: 160, TankL: 1,
			WalkBehindMower: true, VolumeFt3: new(diurnal.CubicFeet(2))}
	}
	return t
}

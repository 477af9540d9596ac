// Package idle owns what a cell does between tests: the purge after a run, and the outputs that the operator sets
// manually. All of these time out, except a set point.
package idle

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const (
	// airing is how long the enclosure is purged after a run, so that it is fit to open.
	airing      = 10 * time.Minute
	manualPurge = 12 * time.Hour
	// manualGas is short because the vapor interlock is blind meanwhile.
	manualGas = 10 * time.Minute

	lowestF diurnal.Fahrenheit = 50
	// headroomF keeps a set point clear of the interlock's limit.
	headroomF diurnal.Fahrenheit = 5
)

// State is what an idle cell is doing. Its zero value is a cell at rest.
type State struct {
	// SetPoint is the operator's manual set point, or 0.
	SetPoint diurnal.Fahrenheit

	purgeUntil, gasUntil time.Duration
	gas                  instruments.Gas
}

// Airing returns the state of a cell that has just stopped: it purges, and drops every manual setting.
func Airing(tick time.Duration) State { return State{purgeUntil: tick + airing} }

// Purging returns the state of a cell whose daemon has just started with some minutes of purge left.
func Purging(tick time.Duration, minutes int) State {
	return State{purgeUntil: tick + time.Duration(minutes)*time.Minute}
}

// PurgeMinutes is what is left of the purge, rounded up.
func (s *State) PurgeMinutes(tick time.Duration) int {
	return int(max(0, s.purgeUntil-tick+time.Minute-1) / time.Minute)
}

// Want returns the wanted purge and gas. The control package decides the heat and the set point.
func (s *State) Want(tick time.Duration) signal.Want {
	want := signal.Want{Purge: tick < s.purgeUntil}
	if tick < s.gasUntil {
		want.Gas = s.gas
	}
	return want
}

// Cell is what an operator's request is checked against.
type Cell struct {
	Config *configs.Cell
	Tick   time.Duration
	FID    *fid.View
	// Emergency is why the interlocks hold the outputs, and Rising whether they need the FID on its sample.
	Emergency string
	Rising    bool
}

// Outputs lists the outputs that can be set manually.
func (c Cell) Outputs() []string {
	all := []string{}
	for name, has := range map[string]bool{
		"purge": c.Config.Has(configs.Purge), "setpoint": c.Config.Has(configs.SetPoint),
		"gas": c.FID.SwitchesGas, "adjust": c.FID.Adjustable,
	} {
		if has {
			all = append(all, name)
		}
	}
	slices.Sort(all)
	return all
}

func expected(what string) error {
	return &diurnal.FieldError{Field: "value", Problem: "expected " + what}
}

// Set sets one output. For "adjust", a one-time command, it returns the gas to adjust to; otherwise, SampleGas.
func (s *State) Set(output, value string, c Cell) (adjust instruments.Gas, err error) {
	gas := instruments.Gas(slices.Index([]string{"sample", "zero", "span"}, value))
	switch {
	case !slices.Contains(c.Outputs(), output):
		problem := fmt.Sprintf("%q is not one of this cell's: %v", output, c.Outputs())
		err = &diurnal.FieldError{Field: "output", Problem: problem}
	case c.Emergency != "":
		err = errors.New("the interlock holds the outputs: " + c.Emergency)
	case output == "setpoint":
		err = s.setSetPoint(value, c.Config.Safety.MaxTempF-headroomF)
	case output == "purge":
		err = s.setPurge(value, c.Tick)
	case output == "gas":
		err = s.setGas(gas, c)
	case gas <= instruments.SampleGas:
		err = expected("zero or span")
	case !c.FID.Flows[gas] || c.Tick-(s.gasUntil-manualGas) < c.Config.FID.Settle:
		err = fmt.Errorf("let the %s gas flow for %s first", value, c.Config.FID.Settle)
	case c.FID.Settling:
		err = fmt.Errorf("the FID's reading of the %s gas is not steady yet; try again in a minute", value)
	default:
		adjust = gas
	}
	return adjust, err
}

func (s *State) setSetPoint(value string, highest diurnal.Fahrenheit) error {
	number, err := strconv.ParseFloat(value, 64)
	if f := diurnal.Fahrenheit(number); err == nil && f >= lowestF && f <= highest {
		s.SetPoint = f
		return nil
	}
	return expected(fmt.Sprintf("%g to %g °F", lowestF, highest))
}

func (s *State) setPurge(value string, tick time.Duration) error {
	length, known := map[string]time.Duration{"on": manualPurge, "off": 0}[value]
	if !known {
		return expected("on or off")
	}
	s.purgeUntil = tick + length
	return nil
}

func (s *State) setGas(gas instruments.Gas, c Cell) error {
	switch {
	case gas < instruments.SampleGas:
		return expected("sample, zero or span")
	case gas != instruments.SampleGas && c.Rising:
		return errors.New("the concentration is rising fast, so the FID must stay on its sample")
	}
	s.gas, s.gasUntil = gas, c.Tick+manualGas
	return nil
}

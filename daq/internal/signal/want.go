package signal

import (
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Want is what every output should be. Its zero value is safe, except for the set point.
type Want struct {
	SetPoint diurnal.Fahrenheit
	// Urgent has the set point written now, whatever the wear on the controller's memory.
	Urgent bool

	Heater, Purge, Vent, Propane bool
	// Locked is the volume latched, or the streams closed.
	Locked bool
	// StopF selects the latch's stop, by the temperature that it is for. 0 leaves it as it is.
	StopF diurnal.Fahrenheit

	Gas instruments.Gas
	// FIDRange counts from 1. With 0 the analyzer chooses.
	FIDRange int
	// Adjust has the analyzer store the gas that is flowing as its zero or span, once. SampleGas asks for nothing.
	Adjust instruments.Gas
	// NeedsFID repeats the analyzer's commands until it obeys. Otherwise each is sent once, so that the daemon does
	// not override a technician at the analyzer's panel.
	NeedsFID bool
}

// The analyzer's commands, which are outputs with no channel.
const (
	RangeCommand  configs.Role = "fid_range"
	GasCommand    configs.Role = "fid_gas"
	AdjustCommand configs.Role = "fid_adjust"
)

// Output holds the status of the writes to one point.
type Output struct {
	Role   configs.Role
	Device *Device
	// Written is NaN until a write succeeds, and again after one fails.
	Written            float64
	WrittenAt, TriedAt time.Duration
	Writes, Failures   int
	// Err is the last write's error, for as long as that write is still needed.
	Err error
}

// Problem says why the output may not be as it is wanted.
func (o *Output) Problem() string {
	if o.Err != nil {
		return o.Err.Error()
	}
	return o.Device.Problem
}

// Output returns a role's output, or nil if the cell lacks it.
func (s *Seen) Output(role configs.Role) *Output {
	for i := range s.Outputs {
		if s.Outputs[i].Role == role {
			return &s.Outputs[i]
		}
	}
	return nil
}

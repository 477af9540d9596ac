// Package signal holds the two values that a scan passes from part to part: what was seen, and what is wanted.
// It owns no state.
package signal

import (
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Period is the time from one scan to the next.
const Period = time.Second

// Seen is the cell as one scan found it.
type Seen struct {
	// Tick is the uptime that the scan stands for, and Now the computer's clock at that moment.
	Tick time.Duration
	Now  time.Time
	// Channels are in the order of the record's columns. An output is a channel too: its value is read back.
	Channels []Channel
	Analyzer Analyzer
	Outputs  []Output
	Devices  []Device
}

// Channel is one role's reading.
type Channel struct {
	Role        configs.Role
	Point       string
	Column      diurnal.Channel
	Unit        instruments.Unit
	Calibration *configs.Calibration
	Device      *Device

	// Raw is in the point's own unit, and Reading in the record's.
	Raw, Reading instruments.Reading
	// RecordsRaw marks a channel that is adjusted, so that the record holds both.
	RecordsRaw bool
	// Held is the last good value, and HeldSince is the tick at which that value last changed.
	Held      float64
	HeldSince time.Duration
}

// Analyzer is what an FID that speaks AK reports beside its concentration.
type Analyzer struct {
	// Signal is what it reads on whichever gas is flowing, and Gas says which that is.
	Signal, Gas instruments.Reading
	// Range counts from 1. Autorange is 1 while the analyzer chooses it.
	Range, Autorange instruments.Reading
	// Ranges are the ranges in the analyzer's own menu. A value that it does not report is 0.
	Ranges [instruments.AKRanges]configs.FIDRange
}

// Device holds one device's communication status.
type Device struct {
	Name, Where   string
	Polls, Errors uint64
	// Problem is its latest error, which may be long past.
	Problem string
	Silent  bool
}

// Channel returns a role's channel, or nil if the cell lacks the role.
func (s *Seen) Channel(role configs.Role) *Channel {
	for i := range s.Channels {
		if s.Channels[i].Role == role {
			return &s.Channels[i]
		}
	}
	return nil
}

// Has reports whether the cell has a channel in a role.
func (s *Seen) Has(role configs.Role) bool { return s.Channel(role) != nil }

// Absent is the reading of a point that the cell does not have.
func Absent() instruments.Reading {
	return instruments.Missing(instruments.NoReply, "the cell has no such channel")
}

// Reading returns a role's reading, which is missing if the cell lacks the role.
func (s *Seen) Reading(role configs.Role) instruments.Reading {
	if c := s.Channel(role); c != nil {
		return c.Reading
	}
	return Absent()
}

// Set replaces a role's reading, or adds the role.
func (s *Seen) Set(role configs.Role, r instruments.Reading) {
	if !s.Has(role) {
		s.Channels = append(s.Channels, Channel{Role: role, Device: &Device{}})
	}
	s.Channel(role).Reading = r
}

// Number is NaN unless the reading is good, so that any comparison with a missing value is false.
func (s *Seen) Number(role configs.Role) float64 {
	if c := s.Channel(role); c != nil {
		return c.Reading.Value
	}
	return math.NaN()
}

// Good reports whether a role has a value.
func (s *Seen) Good(role configs.Role) bool { return !math.IsNaN(s.Number(role)) }

// Is reports whether a switch is known to be on, or known to be off.
func (s *Seen) Is(role configs.Role, on bool) bool { return s.Number(role) == Level(on) }

// Level is a switch's state as a number.
func Level(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

// Walls is the enclosure temperature: the mean of the two wall sensors.
func (s *Seen) Walls() diurnal.Value {
	return diurnal.WallMean(s.Value(configs.Wall1), s.Value(configs.Wall2))
}

// StillFor is how long a role has read exactly the same value. It is 0 while the role has no value.
func (s *Seen) StillFor(role configs.Role) time.Duration {
	if c := s.Channel(role); c != nil && c.Reading.Good() {
		return s.Tick - c.HeldSince
	}
	return 0
}

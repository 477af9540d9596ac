package signal

import (
	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const rawSuffix = "_raw"

// Columns lists what a run records of the cell: each channel, the raw value of each that is adjusted, and the
// FID's range if it reports that.
func (s *Seen) Columns() (all []diurnal.Channel) {
	for i := range s.Channels {
		all = append(all, s.Channels[i].Column)
	}
	for i := range s.Channels {
		if c := &s.Channels[i]; c.RecordsRaw {
			all = append(all, c.Column+rawSuffix)
		}
	}
	if s.Analyzer.Range.Good() {
		all = append(all, diurnal.OnRange)
	}
	return all
}

// Column returns the value of a column. It is missing if the cell file has lost the channel since the run began.
func (s *Seen) Column(name diurnal.Channel) diurnal.Value {
	if name == diurnal.OnRange {
		return recorded(&s.Analyzer.Range)
	}
	value := diurnal.Missing(diurnal.NoReply)
	for i := range s.Channels {
		switch c := &s.Channels[i]; {
		case c.Column == name:
			return recorded(&c.Reading)
		case c.RecordsRaw && c.Column+rawSuffix == name:
			value = recorded(&c.Raw)
		}
	}
	return value
}

// Value is a role's reading as a record holds it.
func (s *Seen) Value(role configs.Role) diurnal.Value {
	if c := s.Channel(role); c != nil {
		return recorded(&c.Reading)
	}
	return diurnal.Missing(diurnal.NoReply)
}

func recorded(r *instruments.Reading) diurnal.Value {
	switch r.Quality {
	case instruments.Good:
		return diurnal.Measured(r.Value)
	case instruments.Stale:
		return diurnal.Missing(diurnal.Stale)
	case instruments.OutOfRange:
		return diurnal.Missing(diurnal.OutOfRange)
	case instruments.Calibrating:
		return diurnal.Missing(diurnal.Calibrating)
	case instruments.Fault:
		return diurnal.Missing(diurnal.Fault)
	default:
		return diurnal.Missing(diurnal.NoReply)
	}
}

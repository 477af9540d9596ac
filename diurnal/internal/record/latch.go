package record

import (
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// ShownStop is the stop for a phase, as last corrected or else as journaled, and how that is known.
func (r *Record) ShownStop(phase procedure.Phase) (stop procedure.LatchStop, how string) {
	if c := r.Last(EventCorrection, procedure.StopPrefix+string(phase)); c != nil {
		if temp, err := procedure.ParseNumber(c.Name, c.Entry); err == nil {
			return r.Settings.Enclosure.Stop(unit.Fahrenheit(temp)), "a correction"
		}
	}
	if e := r.Last(EventLatchStop, string(phase)); e != nil {
		return r.Settings.Enclosure.Stop(unit.Fahrenheit(e.Value)), e.Text
	}
	return stop, ""
}

// LatchStop is the one that was shown for a phase, or else the one that was meant.
func (r *Record) LatchStop(phase procedure.Phase) procedure.LatchStop {
	if stop, how := r.ShownStop(phase); how != "" {
		return stop
	}
	return r.Settings.Enclosure.Stop(r.Settings.Target(phase, 0))
}

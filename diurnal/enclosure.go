package diurnal

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// EnclosureKind is how an enclosure makes room for air that warms (TP-902 5.1).
type EnclosureKind string

// The kinds of enclosure.
const (
	Variable EnclosureKind = "variable"
	Fixed    EnclosureKind = "fixed"
)

// Enclosure is the sealed housing.
type Enclosure struct {
	Kind    EnclosureKind `json:"kind"`
	Volumes []LatchStop   `json:"volumes"`
	// InletPPMC is the concentration in a fixed enclosure's make-up air, where no channel measures it.
	InletPPMC *PPMC `json:"inlet_ppmc,omitempty"`
	// SampleDrawLPM is the sample that the FID takes and does not return, at 68 °F and 29.92 inHg. Nil is not stated.
	SampleDrawLPM *float64 `json:"sample_draw_lpm,omitempty"`
	// VolumeMethod says how the volumes were determined.
	VolumeMethod string `json:"volume_method,omitempty"`
}

// LatchStop is the enclosure's volume as latched for one temperature.
type LatchStop struct {
	TempF     Fahrenheit `json:"temp_f"`
	VolumeFt3 CubicFeet  `json:"volume_ft3"`
}

// Stop is the latch stop nearest to the temperature at which the enclosure is sealed.
func (e Enclosure) Stop(at Fahrenheit) LatchStop {
	best := LatchStop{Fahrenheit(math.Inf(1)), CubicFeet(math.NaN())}
	for _, stop := range e.Volumes {
		if math.Abs(float64(stop.TempF-at)) <= math.Abs(float64(best.TempF-at)) {
			best = stop
		}
	}
	return best
}

func (e Enclosure) smallest() CubicFeet {
	least := CubicFeet(math.Inf(1))
	for _, stop := range e.Volumes {
		least = min(least, stop.VolumeFt3)
	}
	return least
}

// HasStops reports whether the enclosure's latch has more than one volume to go to.
func (e Enclosure) HasStops() bool {
	other := func(stop LatchStop) bool { return stop.VolumeFt3 != e.Volumes[0].VolumeFt3 }
	return e.Kind == Variable && slices.ContainsFunc(e.Volumes, other)
}

// CheckStop refuses a temperature that names none of the stops, to within a degree.
func (e Enclosure) CheckStop(field string, f Fahrenheit) error {
	if math.Abs(float64(e.Stop(f).TempF-f)) <= 1 {
		return nil
	}
	var stops []string
	for _, stop := range e.Volumes {
		stops = append(stops, fmt.Sprint(float64(stop.TempF)))
	}
	return &FieldError{field, fmt.Sprintf("%g °F is no stop of the latch; expected %s", f, strings.Join(stops, ", "))}
}

// shownStop is the stop for a phase, as last corrected or else as journaled, and how that is known.
func (r *Record) shownStop(phase Phase) (stop LatchStop, how string) {
	if c := r.Last(EventCorrection, stopPrefix+string(phase)); c != nil {
		if temp, err := parseNumber(c.Name, c.Entry); err == nil {
			return r.Settings.Enclosure.Stop(Fahrenheit(temp)), "a correction"
		}
	}
	if e := r.Last(EventLatchStop, string(phase)); e != nil {
		return r.Settings.Enclosure.Stop(Fahrenheit(e.Value)), e.Text
	}
	return stop, ""
}

// LatchStop is the one that was shown for a phase, or else the one that was meant.
func (r *Record) LatchStop(phase Phase) LatchStop {
	if stop, how := r.shownStop(phase); how != "" {
		return stop
	}
	return r.Settings.Enclosure.Stop(r.Settings.Target(phase, 0))
}

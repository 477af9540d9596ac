package record

import (
	"time"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// Settings is everything that was fixed when a run began.
type Settings struct {
	Run       string    `json:"run"`
	Cell      string    `json:"cell,omitempty"`
	Start     time.Time `json:"start,omitzero"` // zero for a log that gives only elapsed time
	Software  string    `json:"software,omitempty"`
	Simulated bool      `json:"simulated,omitempty"`
	// Imported marks a record made from another logger's file, which has no journal of its own.
	Imported bool `json:"imported,omitempty"`
	// Revision is that of the release that began the run.
	Revision Revision `json:"revision,omitempty"`

	Test        procedure.Test      `json:"test"`
	Enclosure   procedure.Enclosure `json:"enclosure"`
	Procedure   procedure.Procedure `json:"procedure"`
	Accuracy    Accuracy            `json:"accuracy"`
	Channels    []Channel           `json:"channels"`
	Instruments []Instrument        `json:"instruments,omitempty"`
	Standing    []Due               `json:"standing,omitempty"`
	// Cylinders are the gases that were connected.
	Cylinders []GasCylinder `json:"cylinders,omitempty"`
	// AccuracyStated lists the keys of Accuracy that the cell file gave. The others are defaults.
	AccuracyStated []string `json:"accuracy_stated,omitempty"`
	Lab            Lab      `json:"lab,omitzero"`
	Before         Baseline `json:"before,omitzero"`
	// RestsOn names the tests of equipment since the last retention check that passed. Only such a check has it.
	RestsOn []string `json:"rests_on,omitempty"`
}

// Baseline is what a cell's earlier runs found, for a test to be compared with.
type Baseline struct {
	// SpanPct is the jump in the FID's response that earlier runs found and that no propane has proved right since.
	SpanPct float64 `json:"span_pct,omitempty"`
	// WallDifferenceF is the first wall sensor minus the second, in the last soak.
	WallDifferenceF *float64 `json:"wall_difference_f,omitempty"`
}

// Revision numbers the rules that judge a run. It goes up whenever they change.
type Revision int

// CurrentRules is the revision of today's rules.
const CurrentRules Revision = 2

// Time is the date and time of a moment in the run. It is counted from the start, so no later change to
// the computer's clock bends it.
func (s *Settings) Time(at unit.Seconds) time.Time { return s.Start.Add(at.Duration()).UTC() }

// Instrument says where one channel's values came from.
type Instrument struct {
	Role        string `json:"role"`
	Source      string `json:"source"`
	Calibration string `json:"calibration,omitempty"`
	Make        string `json:"make,omitempty"`
	Serial      string `json:"serial,omitempty"`
	Certificate string `json:"certificate,omitempty"`
	Due         string `json:"due,omitempty"`
}

// Lab is who ran a test. Zone is the name of its time zone, such as America/Los_Angeles.
type Lab struct {
	Name    string `json:"name,omitempty" yaml:"name"`
	Address string `json:"address,omitempty" yaml:"address"`
	Zone    string `json:"zone,omitempty" yaml:"zone"`
}

// Location is the lab's zone, or else this computer's.
func (l Lab) Location() *time.Location {
	if zone, err := time.LoadLocation(l.Zone); err == nil && l.Zone != "" {
		return zone
	}
	return time.Local
}

// Target is the temperature that the enclosure must follow, that long into a phase.
func (s *Settings) Target(phase procedure.Phase, elapsed unit.Seconds) unit.Fahrenheit {
	if phase == procedure.PhaseDiurnal {
		return s.Test.Profile.At(elapsed)
	}
	if phase == procedure.PhaseRetention {
		return s.Test.Profile.At(elapsed + s.Procedure.Seconds(procedure.RetentionStartHour))
	}
	provesEnclosure := s.Test.Kind == procedure.Retention || s.Test.Kind == procedure.Background
	atHotSoak := phase == procedure.PhasePreheat || phase == procedure.PhaseHotSoak || s.Test.Kind == procedure.HotSoak ||
		(phase == procedure.PhaseCheckBefore && s.Test.Kind == procedure.Diurnal)
	switch {
	case provesEnclosure:
		return unit.Fahrenheit(s.Procedure.Value(procedure.CheckSetPoint))
	case atHotSoak:
		return unit.Fahrenheit(s.Procedure.Value(procedure.HotSoakSetPoint))
	}
	return s.Test.Profile.At(0)
}

// Accuracy is the stated limits of error of a cell's instruments, each as ± half the width.
type Accuracy struct {
	FIDPct       float64 `json:"fid_pct" yaml:"fid_pct"`             // of the reading
	FIDRangePct  float64 `json:"fid_range_pct" yaml:"fid_range_pct"` // repeatability, of the range
	SpanGasPct   float64 `json:"span_gas_pct" yaml:"span_gas_pct"`
	VolumePct    float64 `json:"volume_pct" yaml:"volume_pct"`
	TemperatureF float64 `json:"temperature_f" yaml:"temperature_f"`
	PressureInHg float64 `json:"pressure_inhg" yaml:"pressure_inhg"`
	FlowPct      float64 `json:"flow_pct" yaml:"flow_pct"`
	// These are the most that the enclosure is taken to leak, and to give off in a background check. A run starts
	// with what the cell's last such check found, if that is more.
	LeakPctPerDay float64 `json:"leak_pct_per_day,omitempty" yaml:"leak_pct_per_day"`
	BackgroundG   float64 `json:"background_g,omitempty" yaml:"background_g"`
}

// TypicalAccuracy is assumed until a cell states its own. The volume's is that of TP-902 5.1; the rest are this software's.
func TypicalAccuracy() Accuracy {
	return Accuracy{
		FIDPct: 1, FIDRangePct: 0.05, SpanGasPct: 1,
		VolumePct: 0.5, TemperatureF: 2, PressureInHg: 0.03, FlowPct: 2,
		LeakPctPerDay: 1.5, BackgroundG: 0.002,
	}
}

// Corrected returns the settings with the journal's corrections applied. The stored settings never change.
func (r *Record) Corrected() Settings {
	s := r.Settings
	for _, e := range r.Events {
		if e.Kind == EventCorrection {
			s.Test = procedure.Corrected(s.Test, e.Name, e.Entry)
		}
	}
	return s
}

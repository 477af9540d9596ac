package diurnal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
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

	Test        Test         `json:"test"`
	Enclosure   Enclosure    `json:"enclosure"`
	Procedure   Procedure    `json:"procedure"`
	Accuracy    Accuracy     `json:"accuracy"`
	Channels    []Channel    `json:"channels"`
	Instruments []Instrument `json:"instruments,omitempty"`
	Standing    []Due        `json:"standing,omitempty"`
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
func (s *Settings) Time(at Seconds) time.Time { return s.Start.Add(at.Duration()).UTC() }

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

// LatestRevision is that of release 0.2.0.
//
// Deprecated: use [CurrentRules].
const LatestRevision Revision = 1

// EventCylinder is a change of bottle, in a cell's logbook. Its entry is the [GasCylinder], in JSON.
const EventCylinder EventKind = "cylinder"

// GasCylinder is one bottle, by its certificate.
type GasCylinder struct {
	// Gas is span, zero or propane. A span gas is for one Range of the FID, counted from 1.
	Gas    string `json:"gas"`
	Range  int    `json:"range,omitempty"`
	Number string `json:"number"`
	// PPMC is the certified value of a span gas, or the most that zero air holds.
	PPMC    PPMC   `json:"ppmc,omitempty"`
	Expires string `json:"expires"`
}

// Check refuses an impossible entry with a [FieldError].
func (c GasCylinder) Check() error {
	_, noDate := time.Parse(time.DateOnly, c.Expires)
	switch {
	case !slices.Contains([]string{"span", "zero", "propane"}, c.Gas):
		return &FieldError{Field: "gas", Problem: "expected span, zero or propane"}
	case (c.Gas == "span") != (c.Range != 0):
		return &FieldError{Field: "range", Problem: "a span gas is for one range of the FID, and the other gases for none"}
	case strings.TrimSpace(c.Number) == "":
		return &FieldError{Field: "number", Problem: "missing; expected the number on the cylinder"}
	case noDate != nil:
		return &FieldError{Field: "expires", Problem: "expected a date such as 2027-06-30"}
	}
	return cmp.Or(CheckText("number", c.Number), within("ppmc", c.PPMC, 0, 1e6))
}

// Place is where on the cell it is connected.
func (c GasCylinder) Place() string {
	if c.Range != 0 {
		return fmt.Sprint("span gas for range ", c.Range)
	}
	return strings.Replace(c.Gas, "zero", "zero air", 1)
}

// Expired is false through the day that is on the certificate.
func (c GasCylinder) Expired(now time.Time) bool { return now.Format(time.DateOnly) > c.Expires }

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

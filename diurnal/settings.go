package diurnal

import (
	"cmp"
	"math"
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
	// WallDifferenceF is the first wall sensor less the second, in the last soak.
	WallDifferenceF *float64 `json:"wall_difference_f,omitempty"`
}

// BaselineOf takes a cell's own runs, the oldest first.
func BaselineOf(runs []Summary, rules Procedure) (b Baseline) {
	for _, run := range runs {
		b.WallDifferenceF = cmp.Or(run.WallDifferenceF, b.WallDifferenceF)
		found := run.FIDFound
		switch proved := run.Proved || (run.Test == Retention && run.Verdict == Pass); {
		case found == nil:
		case proved && run.FIDInSoftware: // it is never adjusted, so each run finds this again
			b.SpanPct = 100 * (1/(1+found.SpanPct/100) - 1)
		case proved:
			b.SpanPct = 0
		case !run.FIDInSoftware && math.Abs(found.SpanPct) > rules.Value(FirstSpan):
			b.SpanPct = 100 * ((1+b.SpanPct/100)*(1+found.SpanPct/100) - 1)
		}
	}
	return b
}

// Revision numbers the rules that judge a run. It goes up whenever they change.
type Revision int

// LatestRevision is that of release 0.2.0, and keeps its value for programs that were written against it.
const LatestRevision Revision = 1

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

// Location is the lab's zone, or else this computer's.
func (l Lab) Location() *time.Location {
	if zone, err := time.LoadLocation(l.Zone); err == nil && l.Zone != "" {
		return zone
	}
	return time.Local
}

package record

import "sheddaq/diurnal/internal/unit"

// When says which of a test's two system checks.
type When string

// The system checks.
const (
	BeforeTest When = "before"
	AfterTest  When = "after"
)

// SystemCheckTries is how often one is tried.
const SystemCheckTries = 2

// TimedReading is a reading with its moment.
type TimedReading struct {
	At unit.Seconds `json:"at_s"`
	Reading
}

// SystemReadings are what one try measured.
type SystemReadings struct {
	Range int `json:"range"`
	// VolumeFt3 is the latched volume, with nothing taken off for the equipment.
	VolumeFt3 unit.CubicFeet `json:"volume_ft3"`
	InjectedG unit.Grams     `json:"injected_g"`
	// LeftPPMC is the air as the test left it, before the purge. Purged is read before the injection, and Mixed after.
	LeftPPMC *unit.PPMC   `json:"left_ppmc,omitempty"`
	Purged   TimedReading `json:"purged,omitzero"`
	Mixed    TimedReading `json:"mixed,omitzero"`
	// Held ends the time under pressure that began at Mixed. It is nil in a cell that cannot set its own temperature.
	Held      *TimedReading `json:"held,omitempty"`
	MeanInH2O float64       `json:"mean_inh2o,omitempty"`
}

package diurnal

import (
	"cmp"
	"slices"

	"sheddaq/diurnal/internal/input"
)

// ReadingName says which analysis of a test a reading is.
type ReadingName string

// The readings. The end of each diurnal day is named by [DayReading].
const (
	HotSoakInitial  ReadingName = "hot_soak_initial"
	HotSoakFinal    ReadingName = "hot_soak_final"
	Initial         ReadingName = "initial"
	RecoveryReading ReadingName = "recovery"
	Reread          ReadingName = "reread"
	Final           ReadingName = "final"
)

// DayReading names the reading that ends day n, counted from 1, and opens the next.
func DayReading(n int) ReadingName { return ReadingName(input.DayReading(n)) }

// Analysis is one FID analysis (TP-902 5.1): the adjustments and a zero reading, the enclosure reading,
// then zero and span again.
type Analysis struct {
	Name ReadingName `json:"name"`
	At   Seconds     `json:"at_s"`
	Reading
	Before *GasCheck `json:"before,omitempty"`
	After  *GasCheck `json:"after,omitempty"`
	// SealedAt is the last sealing before the reading.
	SealedAt *Seconds `json:"sealed_at_s,omitempty"`
}

// Analyses gathers the analyses from the journal, in order.
func (r *Record) Analyses() []Analysis {
	var all []Analysis
	var before *GasCheck
	onRange := map[int]*GasCheck{}
	var sealed *Seconds
	for _, e := range r.Events {
		name := ReadingName(e.Name)
		switch e.Kind {
		case EventSealed:
			sealed = &e.At
		case EventCalibration:
			before = e.Gas
			if before != nil {
				onRange[before.Range] = before
			}
		case EventReading:
			if e.Reading != nil {
				own := cmp.Or(onRange[int(e.Value)], before)
				all = append(all, Analysis{Name: name, At: e.At, Reading: *e.Reading, Before: own, SealedAt: sealed})
			}
		case EventRecheck:
			if a := lastNamed(all, name); a != nil {
				a.After = r.checkThatCounts(a.After, e.Gas)
			}
		default:
		}
	}
	return all
}

// checkThatCounts chooses between a zero and span check and its repeat. If their errors are within half the limit of each
// other, the drift is real and the worse check counts. Otherwise the repeat counts.
func (r *Record) checkThatCounts(first, repeat *GasCheck) *GasCheck {
	if first == nil || repeat == nil {
		return repeat
	}
	improvement := first.input().WorstError() - repeat.input().WorstError()
	if improvement > 0 && improvement <= r.Settings.Procedure.Value(ZeroSpan)/2 {
		return first
	}
	return repeat
}

// lastNamed is the last analysis with any of some names, or nil.
func lastNamed(all []Analysis, names ...ReadingName) *Analysis {
	for i := len(all) - 1; i >= 0; i-- {
		if slices.Contains(names, all[i].Name) {
			return &all[i]
		}
	}
	return nil
}

// When identifies one of a test's two system checks.
type When string

// The system checks.
const (
	BeforeTest When = "before"
	AfterTest  When = "after"
)

// SystemCheckTries is the most times that a system check is tried.
const SystemCheckTries = input.SystemCheckTries

// TimedReading is a reading with its moment.
type TimedReading struct {
	At Seconds `json:"at_s"`
	Reading
}

// SystemReadings are what one try of a system check measured.
type SystemReadings struct {
	Range int `json:"range"`
	// VolumeFt3 is the latched volume, with nothing taken off for the equipment.
	VolumeFt3 CubicFeet `json:"volume_ft3"`
	InjectedG Grams     `json:"injected_g"`
	// LeftPPMC is the air as the test left it, before the purge. Purged is read before the injection, and Mixed after.
	LeftPPMC *PPMC        `json:"left_ppmc,omitempty"`
	Purged   TimedReading `json:"purged,omitzero"`
	Mixed    TimedReading `json:"mixed,omitzero"`
	// Held is read at the end of the time under pressure, which began at Mixed. It is nil in a cell that cannot set its
	// own temperature.
	Held      *TimedReading `json:"held,omitempty"`
	MeanInH2O float64       `json:"mean_inh2o,omitempty"`
}

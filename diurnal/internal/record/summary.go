package record

import (
	"time"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// Validity says whether a test was run as the procedure requires.
type Validity string

// The validities.
const (
	Valid      Validity = "valid"
	Invalid    Validity = "invalid"    // a check failed
	Unverified Validity = "unverified" // none failed, but one could not be made or a finding is open
)

// Verdict says whether a valid test met its limit.
type Verdict string

// The verdicts.
const (
	Pass      Verdict = "pass"
	Fail      Verdict = "fail"
	NoVerdict Verdict = "none"
)

// Summary is the part of a result that lists, trends and a cell's calibration status need.
type Summary struct {
	Run       string              `json:"run"`
	Cell      string              `json:"cell,omitempty"`
	Test      procedure.Kind      `json:"test"`
	State     State               `json:"state"`
	Simulated bool                `json:"simulated,omitempty"`
	Started   time.Time           `json:"started,omitzero"`
	Ended     time.Time           `json:"ended,omitzero"`
	Operator  string              `json:"operator,omitempty"`
	Equipment procedure.Equipment `json:"equipment,omitzero"`
	Fuel      procedure.Fuel      `json:"fuel,omitempty"`

	Validity Validity `json:"validity"`
	Verdict  Verdict  `json:"verdict"`
	// Accepted lists the software limits from which an engineer has accepted a deviation.
	Accepted []procedure.RuleID `json:"accepted,omitempty"`
	// OutOfLimit marks a periodic check that missed its limit, whether or not it is valid enough for a verdict.
	OutOfLimit bool `json:"out_of_limit,omitempty"`
	// Partial marks a mass that covers less than the whole test.
	Partial bool `json:"partial,omitempty"`
	// MassG is as the FID measured it, on the worst day. ReportedG is what is compared with LimitG.
	MassG             *unit.Grams `json:"mass_g,omitempty"`
	ReportedG         *unit.Grams `json:"reported_g,omitempty"`
	LimitG            *unit.Grams `json:"limit_g,omitempty"`
	RecoveryErrorPct  *float64    `json:"recovery_error_pct,omitempty"`
	RetentionErrorPct *float64    `json:"retention_error_pct,omitempty"` // a loss is negative
	Ranges            []int       `json:"ranges,omitempty"`              // that a linearity check covered

	LinearityErrorPct *float64          `json:"linearity_error_pct,omitempty"`
	Stated            *procedure.Stated `json:"stated,omitempty"`
	// NeedsReview marks a test that is unverified only because a finding is open.
	NeedsReview bool `json:"needs_review,omitempty"`
	// EarlierRules marks a run whose validity and verdict are those that an earlier release gave it.
	EarlierRules bool `json:"earlier_rules,omitempty"`
	// Corrected marks a run of which an entry was changed afterwards.
	Corrected bool `json:"corrected,omitempty"`
	// Report is the latest that was issued.
	Report   *Issue         `json:"report,omitempty"`
	FIDFound *AsFoundErrors `json:"fid_found,omitempty"`
	// These make the [Baseline] of the cell's next test. Proved is a system check that passed before this one.
	FIDInSoftware   bool     `json:"fid_in_software,omitempty"`
	Proved          bool     `json:"proved,omitempty"`
	WallDifferenceF *float64 `json:"wall_difference_f,omitempty"`
}

// AsFoundErrors are those of a run's first zero and span: of the range, and of the span gas.
type AsFoundErrors struct {
	ZeroPct float64 `json:"zero_pct"`
	SpanPct float64 `json:"span_pct"`
}

// ValidityWords is the validity for a person to read. It always shows that a deviation was accepted.
func (s Summary) ValidityWords() string {
	switch {
	case s.NeedsReview:
		return "needs review"
	case len(s.Accepted) > 0 && s.Validity == Valid:
		return string(s.Validity) + " by acceptance"
	}
	return string(s.Validity)
}

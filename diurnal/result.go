package diurnal

import "time"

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

// Status is the outcome of one check.
type Status string

// The outcomes of a check.
const (
	Passed     Status = "pass"
	Failed     Status = "fail"
	NotChecked Status = "not_checked"
)

// Check is one requirement, held against the record.
type Check struct {
	ID     RuleID   `json:"id"`
	Status Status   `json:"status"`
	Value  *float64 `json:"value,omitempty"`
	Limit  float64  `json:"limit"`
	Unit   string   `json:"unit"`
	Clause string   `json:"clause"`
	// Range words a limit that is not simply the most that the value's size may be.
	Range string `json:"range,omitempty"`
	// Detail says what happened and when, or why the check could not be made.
	Detail string `json:"detail,omitempty"`
	// Decides marks the check that an enclosure or analyzer test is about: it gives the verdict, not the validity.
	Decides bool `json:"decides,omitempty"`
	// Apart marks a check of a hot soak that does not count toward the limit. It leaves the diurnal's validity alone.
	Apart bool `json:"apart,omitempty"`
	// Accepted is set once an engineer has let a departure stand.
	Accepted *Acceptance `json:"accepted,omitempty"`
}

// Summary is the part of a result that lists, trends and a cell's standing need.
type Summary struct {
	Run       string    `json:"run"`
	Cell      string    `json:"cell,omitempty"`
	Test      Kind      `json:"test"`
	State     State     `json:"state"`
	Simulated bool      `json:"simulated,omitempty"`
	Started   time.Time `json:"started,omitzero"`
	Ended     time.Time `json:"ended,omitzero"`
	Operator  string    `json:"operator,omitempty"`
	Equipment Equipment `json:"equipment,omitzero"`
	Fuel      Fuel      `json:"fuel,omitempty"`

	Validity Validity `json:"validity"`
	Verdict  Verdict  `json:"verdict"`
	// Accepted lists the Lab rules from which an engineer has accepted a departure.
	Accepted []RuleID `json:"accepted,omitempty"`
	// OutOfLimit marks a periodic check that missed its limit, whether or not it is valid enough for a verdict.
	OutOfLimit bool `json:"out_of_limit,omitempty"`
	// Partial marks a mass that covers less than the whole test.
	Partial bool `json:"partial,omitempty"`
	// MassG is as the FID measured it, on the worst day. ReportedG is what is held against LimitG.
	MassG             *Grams   `json:"mass_g,omitempty"`
	ReportedG         *Grams   `json:"reported_g,omitempty"`
	LimitG            *Grams   `json:"limit_g,omitempty"`
	RecoveryErrorPct  *float64 `json:"recovery_error_pct,omitempty"`
	RetentionErrorPct *float64 `json:"retention_error_pct,omitempty"` // a loss is negative
	Ranges            []int    `json:"ranges,omitempty"`              // that a linearity check covered

	LinearityErrorPct *float64 `json:"linearity_error_pct,omitempty"`
	Stated            *Stated  `json:"stated,omitempty"`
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

// Result is the evaluation of a record. A number that could not be worked out is nil.
type Result struct {
	Summary
	// Standard is the procedure's for this equipment, even where an entered limit replaces it.
	Standard      *Standard `json:"standard,omitempty"`
	HotSoakG      *Grams    `json:"hot_soak_g,omitempty"`
	DaysG         []Grams   `json:"days_g,omitempty"`
	EthanolFactor float64   `json:"ethanol_factor,omitempty"`
	InjectedG     *Grams    `json:"injected_g,omitempty"`
	RecoveredG    *Grams    `json:"recovered_g,omitempty"`

	// Uncertainty is that of MassG; ReportedUncertaintyG is the expanded uncertainty of ReportedG.
	Uncertainty          *Uncertainty `json:"uncertainty,omitempty"`
	ReportedUncertaintyG *Grams       `json:"reported_uncertainty_g,omitempty"`
	HotSoakUncertainty   *Uncertainty `json:"hot_soak_uncertainty,omitempty"`
	DaysUncertaintyG     []Grams      `json:"days_uncertainty_g,omitempty"`
	LimitInUncertainty   bool         `json:"limit_within_uncertainty,omitempty"`
	Outlook              *Outlook     `json:"outlook,omitempty"`
	// Suspected is the detail of the first finding that no system check has ruled out.
	Suspected string `json:"suspected,omitempty"`
	// Lost lists the checks that keep the test from being valid, and that no later row, repeat or entry can put right.
	Lost []RuleID `json:"lost,omitempty"`
	// HotSoakApart is set for a hot soak that is not valid, and does not count. HotSoakG is then nil, unless it was
	// measured rightly.
	HotSoakApart *HotSoakApart `json:"hot_soak_apart,omitempty"`

	Checks       []Check       `json:"checks"`
	Findings     []Finding     `json:"findings,omitempty"`
	SystemChecks []SystemCheck `json:"system_checks,omitempty"`
	Preparation  []Check       `json:"preparation,omitempty"`
	Holes        []Hole        `json:"holes,omitempty"`
	Equations    []Equation    `json:"equations,omitempty"`
	Analyses     []Analysis    `json:"analyses,omitempty"`
	Linearity    []Line        `json:"linearity,omitempty"`
	// Notes are the things that a reader of the numbers must know.
	Notes   []string `json:"notes,omitempty"`
	Edition string   `json:"edition"`
	Digest  string   `json:"digest,omitempty"`
}

// Check finds a check by its id. It is nil when that check does not apply to the test.
func (r *Result) Check(id RuleID) *Check {
	for i := range r.Checks {
		if r.Checks[i].ID == id {
			return &r.Checks[i]
		}
	}
	return nil
}

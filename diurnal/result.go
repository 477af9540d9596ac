package diurnal

import (
	"time"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/tp902"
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
	Run       string    `json:"run"`
	Cell      string    `json:"cell,omitempty"`
	Test      Kind      `json:"test"`
	State     State     `json:"state"`
	Simulated bool      `json:"simulated,omitempty"`
	Started   time.Time `json:"started,omitzero"`
	Ended     time.Time `json:"ended,omitzero"`
	Operator  string    `json:"operator,omitempty"`
	// StartedBy is who was signed in at the start, if that is not the operator whose name was entered.
	StartedBy string    `json:"started_by,omitempty"`
	Equipment Equipment `json:"equipment,omitzero"`
	Fuel      Fuel      `json:"fuel,omitempty"`

	// Damage says why the record does not verify. The run then has no verdict.
	Damage   string   `json:"damage,omitempty"`
	Validity Validity `json:"validity"`
	Verdict  Verdict  `json:"verdict"`
	// Accepted lists the software limits from which an engineer has accepted a deviation.
	Accepted []RuleID `json:"accepted,omitempty"`
	// OutOfLimit marks a periodic check that missed its limit, whether or not it is valid enough for a verdict.
	OutOfLimit bool `json:"out_of_limit,omitempty"`
	// Partial marks a mass that covers less than the whole test.
	Partial bool `json:"partial,omitempty"`
	// MassG is as the FID measured it, on the worst day. ReportedG is what is compared with LimitG.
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

// Status is the outcome of one check.
type Status string

// The outcomes of a check.
const (
	Passed     Status = "pass"
	Failed     Status = "fail"
	NotChecked Status = "not_checked"
)

// Check is one requirement, compared with the record.
type Check struct {
	ID     RuleID   `json:"id"`
	Status Status   `json:"status"`
	Value  *float64 `json:"value,omitempty"`
	Limit  float64  `json:"limit"`
	Unit   string   `json:"unit"`
	Clause string   `json:"clause"`
	// Range describes a limit that is not simply the most that the value's size may be.
	Range string `json:"range,omitempty"`
	// Detail says what happened and when, or why the check could not be made.
	Detail string `json:"detail,omitempty"`
	// Decides marks the check that an enclosure or analyzer test is about: it gives the verdict, not the validity.
	Decides bool `json:"decides,omitempty"`
	// Apart marks a check of a hot soak that does not count toward the limit. It leaves the diurnal's validity alone.
	Apart bool `json:"apart,omitempty"`
	// Accepted is set once an engineer has let a deviation stand.
	Accepted *Acceptance `json:"accepted,omitempty"`
}

// Acceptance says who reviewed a finding or a deviation from a software limit, and gives the reason.
type Acceptance struct {
	By     string `json:"by"`
	Reason string `json:"reason"`
}

// Acceptable reports whether an engineer may accept a deviation from a check. That is so for a software limit, and for
// nothing that the regulation asks for. A negative mass can never be accepted.
func (c Check) Acceptable() bool {
	hasResult := c.Value != nil || c.ID == SystemRecovery || c.ID == SystemLeak
	return isLabClause(c.Clause) && hasResult && !c.Decides && c.ID != MassSign
}

// Departs reports whether a check keeps its test from being valid.
func (c Check) Departs() bool {
	return c.Status != Passed && !c.Decides && !c.Apart && c.Accepted == nil
}

// FindingStatus is where a finding stands.
type FindingStatus string

// The statuses of a finding.
const (
	Noted    FindingStatus = "noted"    // a system check rules its cause out, or its grams could not change the verdict
	Open     FindingStatus = "open"     // the test needs review, and is unverified until then
	Accepted FindingStatus = "accepted" // a reviewer finds the result sound
	Upheld   FindingStatus = "upheld"   // a reviewer agrees with the finding, so the test is invalid
)

// Finding is what the shape of a trace, or the cell's history, suggests. It never stops or voids a test.
type Finding struct {
	ID     RuleID        `json:"id"`
	Status FindingStatus `json:"status"`
	// AtStakeG is how wrong a mass may be, in reported grams.
	AtStakeG Grams  `json:"at_stake_g"`
	Detail   string `json:"detail"`
	// RuledOut is set where a system check shows that its cause was absent.
	RuledOut bool `json:"ruled_out,omitempty"`
	// Review says who accepted or upheld it, and why.
	Review *Acceptance `json:"review,omitempty"`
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
	// Differences lists all in which the procedure is not the built-in one that DiffersFrom names.
	Differences []string `json:"differences,omitempty"`
	DiffersFrom string   `json:"differs_from,omitempty"`
	Digest      string   `json:"digest,omitempty"`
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

// HotSoakApart is a hot soak that missed such a number.
type HotSoakApart struct {
	Validity Validity `json:"validity"`
	MassG    Grams    `json:"mass_g"`
}

// Finding looks one up. It is nil if there is none of that id.
func (r *Result) Finding(id RuleID) *Finding {
	for i := range r.Findings {
		if r.Findings[i].ID == id {
			return &r.Findings[i]
		}
	}
	return nil
}

// SystemCheck is the last try at one.
type SystemCheck struct {
	When   When   `json:"when"`
	Status Status `json:"status"`
	Tries  int    `json:"tries"`
	// LeakPctPerDay is at the procedure's leak_pressure. Either figure is nil if it was not measured.
	RecoveryErrorPct *float64 `json:"recovery_error_pct,omitempty"`
	LeakPctPerDay    *float64 `json:"leak_pct_per_day,omitempty"`
	// Detail says what to look at.
	Detail         string `json:"detail,omitempty"`
	SystemReadings `json:"readings"`
}

// Equation is the mass equation of TP-902 5.2.3 with one measurement's numbers in it:
//
//	M = k · V · 1e-4 · (Cf·Pf/Tf − Ci·Pi/Ti) + Mout − Min
//
// In a variable-volume enclosure, Final holds the initial pressure and temperature.
type Equation struct {
	Name      string    `json:"name"`
	K         float64   `json:"k"`
	VolumeFt3 CubicFeet `json:"volume_ft3"` // net of the equipment
	Initial   Reading   `json:"initial"`
	Final     Reading   `json:"final"`
	OutG      Grams     `json:"out_g"`
	InG       Grams     `json:"in_g"`
	From      Seconds   `json:"from_s"`
	To        Seconds   `json:"to_s"`
	// SampleDrawG is the part of OutG that corrects for the FID's sample. The regulation's equation has no such term.
	SampleDrawG Grams `json:"sample_draw_g,omitempty"`
	// AlcoholG is the entered alcohol's carbon, weighed as hydrocarbon. It is not part of Mass.
	AlcoholG Grams `json:"alcohol_g,omitempty"`
}

// Uncertainty is the expanded uncertainty of a mass.
type Uncertainty struct {
	ExpandedG Grams   `json:"expanded_g"`
	K         float64 `json:"k"`
	Shares    []Share `json:"shares"`
}

// Share is one source's part of the variance.
type Share struct {
	Source string  `json:"source"`
	Pct    float64 `json:"pct"`
}

// Line is the least-squares fit of one FID range: reading = Slope × gas + Intercept.
type Line struct {
	Range     int         `json:"range"`
	FullScale PPMC        `json:"full_scale_ppmc"`
	Slope     float64     `json:"slope"`
	Intercept PPMC        `json:"intercept_ppmc"`
	Points    []LinePoint `json:"points"`
}

// LinePoint is one gas of a linearity check.
type LinePoint struct {
	Gas      PPMC    `json:"gas_ppmc"`
	Reading  PPMC    `json:"reading_ppmc"`
	ErrorPct float64 `json:"error_pct"` // from the line, in percent of the line's value
}

// Hole is a data gap: a stretch between two good values that is longer than the record's interval, or an outage.
type Hole struct {
	From Seconds `json:"from_s"`
	To   Seconds `json:"to_s"`
	What string  `json:"what"`
}

// Outlook is where a running test is heading.
type Outlook struct {
	// SoFarG includes the ethanol factor, and the hot soak where that counts, so that it compares with the limit.
	SoFarG    *Grams    `json:"so_far_g,omitempty"`
	Projected *Estimate `json:"projected_g,omitempty"`
	// Retention is the error expected after 24 hours, in percent; a loss is negative.
	Retention *Estimate `json:"retention_pct,omitempty"`
	Warning   string    `json:"warning,omitempty"`
}

// Estimate is a value with the range that it should fall in.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Mass solves the equation.
func (q Equation) Mass() Grams {
	return Grams(mass.Equation{K: q.K, VolumeFt3: unit.CubicFeet(q.VolumeFt3), Initial: q.Initial.input(), Final: q.Final.input(),
		OutG: unit.Grams(q.OutG), InG: unit.Grams(q.InG)}.Mass())
}

// RecoveryAdvice is what to look at when the injected propane is not found in the enclosure.
//
// Deprecated: the detail of the recovery check has it.
const RecoveryAdvice = tp902.RecoveryAdvice

package verdict

import (
	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/outlook"
	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/unit"
)

// Result is the evaluation of a record. A number that could not be worked out is nil.
type Result struct {
	record.Summary
	// Standard is the procedure's for this equipment, even where an entered limit replaces it.
	Standard      *procedure.Standard `json:"standard,omitempty"`
	HotSoakG      *unit.Grams         `json:"hot_soak_g,omitempty"`
	DaysG         []unit.Grams        `json:"days_g,omitempty"`
	EthanolFactor float64             `json:"ethanol_factor,omitempty"`
	InjectedG     *unit.Grams         `json:"injected_g,omitempty"`
	RecoveredG    *unit.Grams         `json:"recovered_g,omitempty"`

	// Uncertainty is that of MassG; ReportedUncertaintyG is the expanded uncertainty of ReportedG.
	Uncertainty          *mass.Uncertainty `json:"uncertainty,omitempty"`
	ReportedUncertaintyG *unit.Grams       `json:"reported_uncertainty_g,omitempty"`
	HotSoakUncertainty   *mass.Uncertainty `json:"hot_soak_uncertainty,omitempty"`
	DaysUncertaintyG     []unit.Grams      `json:"days_uncertainty_g,omitempty"`
	LimitInUncertainty   bool              `json:"limit_within_uncertainty,omitempty"`
	Outlook              *outlook.Outlook  `json:"outlook,omitempty"`
	// Suspected is the detail of the first finding that no system check has ruled out.
	Suspected string `json:"suspected,omitempty"`
	// Lost lists the checks that keep the test from being valid, and that no later row, repeat or entry can put right.
	Lost []procedure.RuleID `json:"lost,omitempty"`
	// HotSoakApart is set for a hot soak that is not valid, and does not count. HotSoakG is then nil, unless it was
	// measured rightly.
	HotSoakApart *HotSoakApart `json:"hot_soak_apart,omitempty"`

	Checks       []procedure.Check   `json:"checks"`
	Findings     []finding.Finding   `json:"findings,omitempty"`
	SystemChecks []tp902.SystemCheck `json:"system_checks,omitempty"`
	Preparation  []procedure.Check   `json:"preparation,omitempty"`
	Holes        []series.Hole       `json:"holes,omitempty"`
	Equations    []mass.Equation     `json:"equations,omitempty"`
	Analyses     []record.Analysis   `json:"analyses,omitempty"`
	Linearity    []mass.Line         `json:"linearity,omitempty"`
	// Notes are the things that a reader of the numbers must know.
	Notes   []string `json:"notes,omitempty"`
	Edition string   `json:"edition"`
	Digest  string   `json:"digest,omitempty"`
}

// Check finds a check by its id. It is nil when that check does not apply to the test.
func (r *Result) Check(id procedure.RuleID) *procedure.Check {
	for i := range r.Checks {
		if r.Checks[i].ID == id {
			return &r.Checks[i]
		}
	}
	return nil
}

// HotSoakApart is a hot soak that missed such a number.
type HotSoakApart struct {
	Validity record.Validity `json:"validity"`
	MassG    unit.Grams      `json:"mass_g"`
}

// Finding looks one up. It is nil if there is none of that id.
func (r *Result) Finding(id procedure.RuleID) *finding.Finding {
	for i := range r.Findings {
		if r.Findings[i].ID == id {
			return &r.Findings[i]
		}
	}
	return nil
}

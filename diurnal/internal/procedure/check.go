package procedure

import "strings"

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
	clause := strings.TrimPrefix(c.Clause, cellSetting)
	ours := clause == "Lab" || strings.HasPrefix(clause, "Lab ")
	hasResult := c.Value != nil || c.ID == SystemRecovery || c.ID == SystemLeak
	return ours && hasResult && !c.Decides && c.ID != MassSign
}

// Departs reports whether a check keeps its test from being valid.
func (c Check) Departs() bool {
	return c.Status != Passed && !c.Decides && !c.Apart && c.Accepted == nil
}

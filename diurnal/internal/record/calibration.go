package record

import (
	"fmt"
	"time"

	"sheddaq/diurnal/internal/procedure"
)

// DueState is where a cell stands with one of its periodic checks.
type DueState string

// The states of a periodic check.
const (
	Current     DueState = "current"
	Overdue     DueState = "overdue"
	CheckFailed DueState = "failed"
	NeverDone   DueState = "never"
	AfterRepair DueState = "repaired" // a repair was logged since it last passed
)

// Due is the status of one of a cell's periodic calibrations.
type Due struct {
	Check      procedure.Kind `json:"check"`
	State      DueState       `json:"state"`
	LastPassed time.Time      `json:"last_passed,omitzero"`
	NextDue    time.Time      `json:"next_due,omitzero"`
	// CleanMonths counts the retention checks passed in consecutive months.
	CleanMonths int `json:"clean_months,omitempty"`
	// Range is the FID range that a linearity check has lapsed on, when the others may not have.
	Range int `json:"range,omitempty"`
	// LastFailed marks a check whose latest result was a failure, even if a repair has been logged since.
	LastFailed bool `json:"last_failed,omitempty"`
	// Found is what the last check that passed measured: a retention error in percent, or a background in grams.
	Found float64 `json:"found,omitempty"`
	// Run is the last that passed, or TypedIn marks a date from the cell file. Failed is a later run that did not.
	Run     string `json:"run,omitempty"`
	TypedIn bool   `json:"typed_in,omitempty"`
	Failed  string `json:"failed_run,omitempty"`
	// Figures says what that run measured.
	Figures string `json:"figures,omitempty"`
}

func (d Due) String() string {
	if n := d.Range; n != 0 {
		d.Range = 0
		return d.String() + fmt.Sprint(", for FID range ", n)
	}
	switch d.State {
	case Current:
		return fmt.Sprintf("%s check passed on %s and is next due on %s",
			d.Check, d.LastPassed.Format(time.DateOnly), d.NextDue.Format(time.DateOnly))
	case Overdue:
		return fmt.Sprintf("%s check was due on %s", d.Check, d.NextDue.Format(time.DateOnly))
	case CheckFailed:
		return fmt.Sprintf("last %s check failed", d.Check)
	case AfterRepair:
		return fmt.Sprintf("%s check is due after a repair", d.Check)
	}
	return fmt.Sprintf("%s check has never passed", d.Check)
}

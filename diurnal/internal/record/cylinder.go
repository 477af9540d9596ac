package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/unit"
)

// EventCylinder is a change of bottle, in a cell's logbook. Its entry is the [GasCylinder], in JSON.
const EventCylinder EventKind = "cylinder"

// GasCylinder is one bottle, by its certificate.
type GasCylinder struct {
	// Gas is span, zero or propane. A span gas is for one Range of the FID, counted from 1.
	Gas    string `json:"gas"`
	Range  int    `json:"range,omitempty"`
	Number string `json:"number"`
	// PPMC is the certified value of a span gas, or the most that zero air holds.
	PPMC    unit.PPMC `json:"ppmc,omitempty"`
	Expires string    `json:"expires"`
}

// Check refuses an impossible entry with a [FieldError].
func (c GasCylinder) Check() error {
	_, noDate := time.Parse(time.DateOnly, c.Expires)
	switch {
	case !slices.Contains([]string{"span", "zero", "propane"}, c.Gas):
		return &procedure.FieldError{Field: "gas", Problem: "expected span, zero or propane"}
	case (c.Gas == "span") != (c.Range != 0):
		return &procedure.FieldError{Field: "range", Problem: "a span gas is for one range of the FID, and the other gases for none"}
	case strings.TrimSpace(c.Number) == "":
		return &procedure.FieldError{Field: "number", Problem: "missing; expected the number on the cylinder"}
	case noDate != nil:
		return &procedure.FieldError{Field: "expires", Problem: "expected a date such as 2027-06-30"}
	}
	return cmp.Or(procedure.CheckText("number", c.Number), procedure.Within("ppmc", c.PPMC, 0, 1e6))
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

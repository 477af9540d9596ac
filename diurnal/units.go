// Package diurnal is CARB's procedure TP-902 as code: its profile, limits, equations and validity checks.
//
// It is pure. [Evaluate] turns a [Record] into a [Result] with no clock and no I/O, so a result can be
// recomputed from its record at any later time.
//
// This package has what a test must be, what a run stores, and what a result holds. The stages of an evaluation are
// under internal: series, mass, tp902, finding and verdict.
package diurnal

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"sheddaq/diurnal/internal/unit"
)

// The procedure's own units. Inputs are converted to them once, at the edge.
type (
	// Fahrenheit is a temperature in °F.
	Fahrenheit float64
	// InHg is an absolute pressure in inches of mercury.
	InHg float64
	// CubicFeet is a volume in ft³.
	CubicFeet float64
	// PPMC is a concentration in parts per million of carbon: three times ppm propane.
	PPMC float64
	// Grams is a mass.
	Grams float64
	// Seconds is a length of time, or a moment counted from the start of a run.
	Seconds float64
)

// Lengths of time.
const (
	Minute Seconds = 60
	Hour   Seconds = 3600
	Day    Seconds = 86400
)

// Rankine is the absolute temperature.
func (f Fahrenheit) Rankine() float64 { return unit.Fahrenheit(f).Rankine() }

// Duration converts to the standard library's type.
func (s Seconds) Duration() time.Duration { return time.Duration(math.Round(float64(s) * 1e9)) }

// String writes h:mm:ss.
func (s Seconds) String() string { return unit.Seconds(s).String() }

// FieldError is an entry that cannot be right. Field is its JSON key.
type FieldError struct {
	Field   string
	Problem string
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Problem }

// within refuses a number that is outside its bounds, with a [FieldError].
func within[T ~float64 | ~int](field string, v, low, high T) error {
	if v >= low && v <= high { // false for NaN
		return nil
	}
	problem := fmt.Sprintf("%g is impossible; expected %g to %g", float64(v), float64(low), float64(high))
	return &FieldError{field, problem}
}

// CheckText refuses text that could not be shown as it was typed: too long, not UTF-8, or with control characters.
func CheckText(field, text string) error {
	switch {
	case utf8.RuneCountInString(text) > maxText:
		return &FieldError{field, fmt.Sprintf("longer than %d characters", maxText)}
	case !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl):
		return &FieldError{field, "expected one line of UTF-8 text, with no control characters"}
	}
	return nil
}

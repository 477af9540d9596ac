// Package unit has the units of the procedure, and the arithmetic for a number that may be missing.
package unit

import (
	"fmt"
	"math"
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

// InH2OPerInHg converts between the two units of pressure.
const InH2OPerInHg = 13.5951

// Rankine is the absolute temperature.
func (f Fahrenheit) Rankine() float64 { return float64(f) + 459.67 }

// String writes h:mm:ss.
func (s Seconds) String() string {
	n := int64(math.Round(math.Abs(float64(s))))
	sign := ""
	if s < 0 && n > 0 {
		sign = "-"
	}
	return fmt.Sprintf("%s%d:%02d:%02d", sign, n/3600, n/60%60, n%60)
}

// Known returns nil for a number that could not be worked out, so that it is left out and never shown as 0.
func Known[T ~float64](v T) *T {
	if !Finite(v) {
		return nil
	}
	return &v
}

// Finite is false for a number that could not be worked out.
func Finite[T ~float64](v T) bool { return !math.IsNaN(float64(v)) && !math.IsInf(float64(v), 0) }

// OrElse replaces NaN.
func OrElse(v, otherwise float64) float64 {
	if math.IsNaN(v) {
		return otherwise
	}
	return v
}

// Exceeds compares with room for binary rounding, so that 68.0 − 65.0 meets a limit of 3.0.
func Exceeds(value, limit float64) bool { return value > limit+1e-9 }

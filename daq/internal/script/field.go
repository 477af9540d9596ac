package script

import (
	"errors"
	"fmt"
	"slices"

	"sheddaq/diurnal"
)

// Field is a number that a prompt asks for.
type Field struct {
	Name, Label, Unit string
	Min, Max          float64
}

// YesNo is the unit of a field that is 1 for yes. Left out, it is no.
const YesNo = "yes/no"

// Number is a field with its unit and its bounds.
func Number(name, label, unit string, least, most float64) Field {
	return Field{name, label, unit, least, most}
}

// Tick is a field for a yes or a no.
func Tick(name, label string) Field { return Field{name, label, YesNo, 0, 1} }

// Answered returns the error for an answer to a prompt that is no longer waiting.
func Answered(waiting string) error {
	return errors.New("that prompt has been answered; the one that is waiting is: " + waiting)
}

// Check returns a [diurnal.FieldError] if the values are not a valid answer to a prompt.
func Check(text string, fields []Field, values map[string]float64) error {
	for name := range values {
		if !slices.ContainsFunc(fields, func(f Field) bool { return f.Name == name }) {
			return &diurnal.FieldError{Field: name, Problem: "the prompt does not ask for it: " + text}
		}
	}
	for _, f := range fields {
		switch v, given := values[f.Name]; {
		case f.Unit == YesNo:
			if v != 0 && v != 1 {
				return &diurnal.FieldError{Field: f.Name, Problem: "expected 1 for yes, or 0 for no"}
			}
		case !given:
			return &diurnal.FieldError{Field: f.Name, Problem: "missing; expected a number in " + f.Unit}
		case !(v >= f.Min && v <= f.Max):
			const format = "%g %s cannot be right for this step; expected %.8g to %.8g"
			return &diurnal.FieldError{Field: f.Name, Problem: fmt.Sprintf(format, v, f.Unit, f.Min, f.Max)}
		}
	}
	return nil
}

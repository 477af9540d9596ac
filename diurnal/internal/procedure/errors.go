package procedure

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// FieldError is an entry that cannot be right. Field is its JSON key.
type FieldError struct {
	Field   string
	Problem string
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Problem }

// Within refuses a number that is outside its bounds, with a [FieldError].
func Within[T ~float64 | ~int](field string, v, low, high T) error {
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

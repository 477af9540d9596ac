package document

import (
	"regexp"
	"strconv"
	"strings"

	"sheddaq/diurnal"
)

// Checks returns a table of checks, with their details listed under it.
func Checks(heading string, checks []diurnal.Check, words Words) Block {
	b := Block{Heading: heading, Columns: []string{"Check", "Status", "Value", "Limit", "Unit", "Clause"}}
	var details []string
	ids := map[string][]string{}
	for _, c := range checks {
		b.Row(checkRow(c, words)...)
		if c.Detail == "" {
			continue
		}
		if ids[c.Detail] == nil {
			details = append(details, c.Detail)
		}
		ids[c.Detail] = append(ids[c.Detail], words.Name(string(c.ID)))
	}
	for _, detail := range details {
		b.Lines = append(b.Lines, words.List(ids[detail])+": "+words.Sentence(detail)+".")
	}
	return b
}

func checkRow(c diurnal.Check, words Words) []string {
	status, value, limit := string(c.Status), "", strconv.FormatFloat(c.Limit, 'f', -1, 64)
	if c.Status != diurnal.Passed {
		status = strings.ToUpper(strings.ReplaceAll(status, "_", " "))
	}
	if c.Accepted != nil {
		status = "ACCEPTED"
	} else if c.Apart && c.Status != diurnal.Passed {
		status += ", apart"
	}
	if c.Value != nil {
		value = strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(*c.Value, 'f', 3, 64), "0"), ".")
	}
	if c.Range != "" {
		limit = c.Range
	} else if c.Unit == "" {
		limit = ""
	} else {
		limit = "at most " + limit
	}
	unit := words.Name(c.Unit)
	if c.Unit != "degF" && c.Unit != "degC" {
		unit = c.Unit
	} else if c.Unit == "degF" && words.Celsius {
		value, limit, unit = celsius(value, c.ID), celsius(limit, c.ID), "°C"
	}
	return []string{words.Name(string(c.ID)), status, value, limit, unit, c.Clause}
}

var number = regexp.MustCompile(`-?[\d.]+`)

// celsius converts a check's figures from °F. The surface check has temperatures; every other check has differences.
func celsius(figures string, id diurnal.RuleID) string {
	return number.ReplaceAllStringFunc(figures, func(digits string) string {
		f, _ := strconv.ParseFloat(digits, 64) // it was just formatted
		if id == diurnal.SurfaceMin {
			f -= 32
		}
		return strconv.FormatFloat(f/1.8, 'f', 2, 64)
	})
}

// Words selects a document's wording: Plain for display names in place of ids, and Celsius for °C. The zero value
// keeps the ids that commands take.
type Words struct{ Plain, Celsius bool }

// Name returns the text to show for an id.
func (w Words) Name(word string) string {
	if w.Plain {
		return diurnal.Name(word)
	}
	return word
}

// Sentence rewords a sentence that the program wrote. Never pass it text that a person typed.
func (w Words) Sentence(text string) string {
	if w.Plain {
		text = diurnal.Plain(text)
	}
	if w.Celsius {
		text = diurnal.InCelsius(text)
	}
	return text
}

// List joins names, which may have commas in them.
func (w Words) List(names []string) string {
	if w.Plain {
		return strings.Join(names, "; ")
	}
	return strings.Join(names, ", ")
}

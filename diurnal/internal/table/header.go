package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// valueLike is a cell that begins as a number, a date or a time does.
	valueLike = regexp.MustCompile(`^[-+]? *[.,]?\d`)
	// neverAName matches a cell that is wholly a time, a date or a decimal. An integer can be a name, such as channel 101.
	neverAName = regexp.MustCompile(`^[-+]?\d+[.,:/-]\d[-+\d.,:/ eEAPMapm]*$`)
)

func tidyName(cell string) string {
	if cell == "" || (cell[0] > '#' && cell[0] < 0x80 && cell[len(cell)-1] > '"') {
		return cell
	}
	return strings.TrimSpace(strings.TrimPrefix(strings.Trim(cell, "\ufeff\" "), "#"))
}

func (r Row) count(is func(cell string) bool) (n int) {
	for i := range r.Cells[:min(len(r.Cells), MaxColumns)] {
		if cell := r.Cell(i); cell != "" && len(cell) < 200 && is(cell) {
			n++
		}
	}
	return n
}

// distinct returns the row's first cells, sorted and without duplicates.
func (r Row) distinct(first int) Row {
	var cells []string
	for i := range min(first, len(r.Cells), MaxColumns) {
		cells = append(cells, r.Cell(i))
	}
	slices.Sort(cells)
	return Row{Cells: slices.Compact(cells)}
}

func (r Row) filled() int { return r.count(func(string) bool { return true }) }

// unnamed is the highest score of a header with no known names. Each known name adds this much to a score.
const unnamed = 2 * MaxColumns

// findHeader reads a source's first rows. It returns the header's place among them, and a score that is 0 for none.
func (t *Table) findHeader(next func() (Row, error), known func(string) bool) (rows []Row, at, score int) {
	for len(rows) < headerWithin {
		row, err := next()
		if err != nil {
			break // the next read repeats the error, and reports it
		}
		rows = append(rows, Row{row.Line, slices.Clone(row.Cells)})
	}
	width := 0 // of the data rows, since a separator inside a name can make the header wider
	for _, row := range rows[len(rows)/2:] {
		width = max(width, len(row.Cells))
	}
	for i, row := range rows {
		if t.log && row.count(neverAName.MatchString) > 0 {
			continue
		}
		names := row.distinct(width).count(known)
		if n := names*unnamed + min(width, row.filled()); names > 0 && n > score {
			at, score = i, n
		}
	}
	if score == 0 && t.log {
		at, score = aboveTheValues(rows, width)
	}
	return rows, at, score
}

// aboveTheValues finds a header with no known names: the first of the rows of text just above the values. Its index
// is −1 if the values begin in the first row.
func aboveTheValues(rows []Row, width int) (at, score int) {
	values := func(r Row) int { return r.count(valueLike.MatchString) }
	isValues := func(r Row) bool { return r.empty() || (values(r) >= 2 && r.count(neverAName.MatchString) > 0) }
	for i, row := range rows {
		if row.empty() || slices.ContainsFunc(rows[i:min(len(rows), i+8)], func(r Row) bool { return !isValues(r) }) {
			continue
		}
		at = i - 1
		for at > 0 && 2*rows[at-1].filled() > width && values(rows[at-1]) == 0 {
			at--
		}
		return at, row.count(neverAName.MatchString) + values(row)
	}
	return 0, 0
}

func (t *Table) setHeader(rows []Row, at int) {
	t.Above = slices.DeleteFunc(slices.Clone(rows[:max(at, 0)]), Row.empty)
	t.ahead = slices.DeleteFunc(slices.Clone(rows[at+1:]), Row.empty)
	if at < 0 {
		t.Header = make([]string, len(t.ahead[0].Cells))
		return
	}
	for i := range rows[at].Cells {
		t.Header = append(t.Header, strings.TrimSpace(strings.TrimPrefix(rows[at].Cell(i), "#")))
	}
	if len(t.Above) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("The header is row %d; the rows above it are not records.", rows[at].Line))
	}
}

func noHeader(rows []Row) error {
	for _, row := range rows {
		if !row.empty() {
			return fmt.Errorf("no row names a column that is needed; row %d begins %.80q", row.Line, strings.Join(row.Cells, " | "))
		}
	}
	return errors.New("it is empty")
}

// unitWords maps the units that may appear under the header of a table that is not a log to column-name suffixes.
var unitWords = map[string]string{"g": "g", "gram": "g", "grams": "g", "gday": "g", "gd": "g", "gtest": "g", "s": "s", "sec": "s",
	"min": "min", "h": "h", "hr": "h", "lmin": "lpm", "lpm": "lpm", "gh": "gperh", "ghr": "gperh", "cc": "cc", "l": "l", "f": "f", "degf": "f",
	"c": "c", "degc": "c", "mg": "mg", "mgday": "mg", "kg": "kg", "µg": "ug", "ug": "ug", "oz": "oz", "lb": "lb", "ms": "ms", "scfm": "scfm",
	"wt": "pct", "pct": "pct", "percent": "pct", "go3g": "g", "gg": "g", "ppm": "ppm", "ppmc": "ppmc", "ppbc": "ppbc", "mgmi": "mg", "gmi": "g"}

// takeLogUnits moves the rows between a log's header and its first record to Under. The caller interprets them.
func (t *Table) takeLogUnits() {
	isText := func(r Row) bool { return r.count(valueLike.MatchString) < 2 && r.count(neverAName.MatchString) == 0 }
	for len(t.ahead) > 1 && len(t.Under) < 12 && isText(t.ahead[0]) {
		for len(t.Header) < len(t.ahead[0].Cells) {
			t.Header = append(t.Header, "")
		}
		t.Under, t.ahead = append(t.Under, t.ahead[0]), t.ahead[1:]
	}
}

// takeUnits moves a row of units to Under. Each unit must be the one that its column is read in.
func (t *Table) takeUnits() error {
	if len(t.ahead) < 2 {
		return nil
	}
	row := t.ahead[0]
	units := row.count(func(cell string) bool { return unitWords[Key(cell)] != "" || strings.Contains(cell, "%") })
	others := row.count(func(cell string) bool {
		return Names("", "id", "no", "name", "unit", "units", "text")(cell) && !strings.Contains(cell, "%")
	})
	if units == 0 || units+others < row.filled() || row.count(valueLike.MatchString) > 0 {
		return nil
	}
	for i, name := range t.Header {
		unit, own := unitWords[Key(row.Cell(i))], ""
		for word := range strings.FieldsFuncSeq(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune("_ ()[]", r) }) {
			own = unitWords[Key(word)]
		}
		scaled := slices.Contains([]string{"mg", "kg", "ug", "oz", "lb"}, unit)
		if unit != "" && unit != own && !strings.HasSuffix(Key(name), "per"+strings.TrimPrefix(unit, "gper")) && (own != "" || scaled) {
			return t.Errorf(row, i, "its unit is %q, which is not the one that this column is read in; convert it, and its unit",
				row.Cell(i))
		}
	}
	t.Under, t.ahead = t.ahead[:1], t.ahead[1:]
	return nil
}

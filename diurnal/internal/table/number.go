package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// numberStyle is what a file's own numbers say of its decimal mark.
type numberStyle struct {
	semicolons bool
	// point and comma are set for a mark that the file uses for decimals.
	point, comma bool
	// grouped is set when the other mark is known to separate thousands.
	grouped bool
}

var (
	// "1,234" is either a little over one or a little over a thousand.
	ambiguous    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	plainNumber  = regexp.MustCompile(`^[+-]?\d*([.,])\d+([eE][+-]?\d+)?$`)
	groupedPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	tidy         = strings.NewReplacer("\u2212", "-", "\u00a0", "", "\u202f", "", "'", "", "\u2019", "")
	spacedGroups = regexp.MustCompile(`^[+-]?\d{1,3}( \d{3})+([.,]\d*)?$`)
)

// learn sets the decimal mark from the option decimal, or else from the cells of the rows.
func (s *numberStyle) learn(rows []Row, decimal string, workbook, log bool) {
	if decimal != "" {
		s.point, s.comma, s.grouped = decimal == "point", decimal == "comma", true
		s.point = s.point || workbook
		return
	}
	for _, row := range rows {
		for i := range row.Cells {
			s.learnCell(joinSign(row.Cell(i)))
		}
	}
	if !s.point && !s.comma { // no cell decides, so a point is a decimal mark, and a comma may be one too
		s.point, s.comma = true, s.semicolons || (log && commaThroughout(rows))
	}
	s.point = s.point || workbook // a workbook stores its numbers with points
}

func (s *numberStyle) learnCell(cell string) {
	switch {
	case !strings.ContainsAny(cell, ".,"), s.point && !strings.Contains(cell, ","), ambiguous.MatchString(cell):
		// This cell shows nothing new.
	case plainNumber.MatchString(cell):
		s.point, s.comma = s.point || strings.Contains(cell, "."), s.comma || strings.Contains(cell, ",")
	case groupedPoint.MatchString(cell):
		s.point, s.grouped = true, true
	case groupedComma.MatchString(cell):
		s.comma, s.grouped = true, true
	}
}

// commaThroughout reports whether some column has an ambiguous comma in each of the first ten rows. That must be a
// decimal comma, since no quantity in a log is always in the thousands.
func commaThroughout(rows []Row) bool {
	for i := 0; len(rows) >= 10 && i < len(rows[0].Cells); i++ {
		differs := func(row Row) bool { return !ambiguous.MatchString(row.Cell(i)) || !strings.Contains(row.Cell(i), ",") }
		if !slices.ContainsFunc(rows[:10], differs) {
			return true
		}
	}
	return false
}

var noValue = map[string]bool{"": true, "-": true, "--": true, "---": true, "—": true, "na": true, "n/a": true, "#n/a": true,
	"nan": true, "null": true, "none": true, "over": true, "ol": true, "open": true, "err": true, "error": true}

// loggerNoValue is what loggers and spreadsheets write for a value that they do not have.
var loggerNoValue = regexp.MustCompile(`(?i)^(?:[-+*#?_. ]+|#[a-z/0]+[!?]?|[-+]? *(?:inf(?:inity)?|nan|1\.#[a-z]+\d*|ovf|ovld|overload|o\.l\.?|` +
	`(?:over|under|out ?of) ?(?:range|flow)?|burn ?out|bout|open(?: ?t/?c| ?circuit)?|no ?data|not ?yet ?set|bad(?: input)?|invalid|fault|skip|` +
	`i/o timeout|comm\.? ?(?:fail|error)|illegal|error))$`)

// joinSign removes the spaces between a sign and its digits.
func joinSign(cell string) string {
	if len(cell) > 2 && (cell[0] == '+' || cell[0] == '-') && cell[1] == ' ' {
		return cell[:1] + strings.TrimLeft(cell[1:], " ")
	}
	return cell
}

// Number reads a cell. It is NaN for an empty one, or one that says in a usual way that there is no value.
func (t *Table) Number(row Row, column int) (float64, error) {
	cell := row.Cell(column)
	if v, err := strconv.ParseFloat(cell, 64); err == nil && t.numbers.point && isDecimal(cell) {
		return v, nil
	}
	if noValue[strings.ToLower(cell)] || (t.log && loggerNoValue.MatchString(cell)) {
		return math.NaN(), nil
	}
	text, ok := t.numbers.ungroup(tidy.Replace(joinSign(cell)))
	if !ok {
		const format = "%q could have decimals or thousands; say which mark is the decimal with --decimal point or --decimal comma"
		return 0, t.Errorf(row, column, format, cell)
	}
	text = strings.Replace(text, ",", ".", 1)
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !isDecimal(text) {
		return 0, t.Errorf(row, column, "%.60q is not a number", cell)
	}
	return v, nil
}

// ungroup removes the thousands separators. It reports false if a mark could be either a separator or the decimal mark.
func (s *numberStyle) ungroup(text string) (string, bool) {
	if strings.Contains(text, " ") && spacedGroups.MatchString(text) {
		text = strings.ReplaceAll(text, " ", "")
	}
	points, commas := strings.Count(text, "."), strings.Count(text, ",")
	hasDecimalMark := (s.point && points > 0) || (s.comma && commas > 0)
	mayBeThousands := points+commas == 1 && !hasDecimalMark && ambiguous.MatchString(text)
	switch {
	case mayBeThousands && !s.grouped:
		return "", false
	case !mayBeThousands && points+commas <= 1:
		return text, true
	case groupedPoint.MatchString(text):
		return strings.ReplaceAll(text, ",", ""), true
	case groupedComma.MatchString(text):
		return strings.ReplaceAll(text, ".", ""), true
	}
	return text, true
}

// isDecimal keeps out what only Go would call a number: Inf, NaN, hexadecimal and underscores.
func isDecimal(text string) bool {
	for i := range len(text) {
		if c := text[i]; c > '9' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

// Amount reads a cell that must hold a number from 0 up.
func (t *Table) Amount(row Row, column int) (float64, error) {
	v, err := t.Number(row, column)
	if err == nil && !(v >= 0 && v < 1e12) {
		err = t.Errorf(row, column, "found %.60q; expected a number, 0 or more", row.Cell(column))
	}
	return v, err
}

package logfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/table"
)

var dottedClock = regexp.MustCompile(`^\d\d?\.\d\d\.\d\d\b`)

// statedInterval returns a LabVIEW file's Delta_X in seconds, or 0. It also defaults the unit of X_Value to seconds,
// whether or not that column is filled in.
func (r *reader) statedInterval() float64 {
	c := r.found["elapsed"]
	if c == nil || table.Key(c.Header) != "xvalue" {
		return 0
	}
	if c.unit.of == "" {
		c.unit, c.Unit = units["s"], "s"
	}
	for _, row := range slices.Backward(r.table.Above) {
		if every, err := r.table.Number(row, 1); table.Key(row.Cell(0)) == "deltax" && err == nil {
			return every * c.unit.factor
		}
	}
	return 0
}

// isRecord tells a row with a time from a title or a footer.
func (r *reader) isRecord(row table.Row) bool {
	numeric := func(cell string) bool {
		return cell != "" && (isDigit(cell[0]) || strings.IndexByte("+-.", cell[0]) >= 0 && strings.ContainsAny(cell, "0123456789"))
	}
	first := row.Cell(0)
	if r.every > 0 && first == "" {
		return true
	}
	for _, column := range [...]int{r.timeAt, r.elapsedAt, r.dateAt} {
		if text := row.Cell(column); numeric(text) {
			return column == 0 || first == "" || numeric(first) || len(row.Cells) >= len(r.table.Header) ||
				r.table.Workbook || r.tags != nil
		} else if _, ok := parseStamp(text, false); ok {
			return true
		}
	}
	return false
}

// checkRepeatedTimes checks a file that has a time column beside each channel. They must agree, since only the first is used.
func (r *reader) checkRepeatedTimes(row table.Row) error {
	seconds := func(column int) float64 {
		if s, ok := parseStamp(row.Cell(column), false); ok {
			return moment{dayFirst: s.dayFirst, monthFirst: s.monthFirst}.rough()
		}
		v, _ := r.table.Number(row, column)
		if s, ok := numericStamp(v); ok && r.found["elapsed"] == nil {
			return s.dayFirst
		} else if c := r.found["elapsed"]; c != nil {
			return v * c.unit.factor
		}
		return v
	}
	for _, pair := range r.repeatedTimes {
		if row.Cell(pair[0]) != row.Cell(pair[1]) && math.Abs(seconds(pair[0])-seconds(pair[1])) > foldWithin {
			const format = "it is not the time in column %d; save each channel as a file of its own, and name them all"
			return r.table.Errorf(row, pair[1], format, pair[0]+1)
		}
	}
	return nil
}

func (r *reader) moment(row table.Row) (m moment, err error) {
	m = moment{place: place{r.number, int32(row.Line)}, elapsed: math.NaN(), dayFirst: math.NaN(), monthFirst: math.NaN()}
	if err := r.checkRepeatedTimes(row); err != nil {
		return m, err
	}
	if r.elapsedAt >= 0 {
		if m.elapsed, err = r.elapsed(row, r.found["elapsed"]); err != nil {
			return m, err
		}
	}
	date, clock := r.dateAt, r.timeAt
	if row.Cell(date)+row.Cell(clock) == "" && !math.IsNaN(m.elapsed) {
		return m, nil
	}
	m.dayFirst, m.monthFirst = 0, 0
	for _, column := range [...]int{date, clock} {
		if column < 0 {
			continue
		}
		s, err := r.stamp(row, column)
		if err != nil {
			return m, err
		}
		if s.dated { // a time column with its own date needs no other
			m.dayFirst, m.monthFirst = 0, 0
			r.timeline.dated, r.timeline.zoned = true, s.zoned
		}
		m.dayFirst, m.monthFirst = m.dayFirst+s.dayFirst, m.monthFirst+s.monthFirst
	}
	return m, nil
}

func (r *reader) stamp(row table.Row, column int) (stamp, error) {
	text := row.Cell(column)
	if column == r.timeAt && r.dateAt >= 0 && dottedClock.MatchString(text) {
		text = strings.Replace(text, ".", ":", 2)
	}
	if s, ok := parseStamp(text, r.Dates == yearFirst); ok {
		return s, nil
	}
	v, err := r.table.Number(row, column)
	s, isDate := numericStamp(v)
	switch {
	case err != nil || math.IsNaN(v):
	case isDate:
		if mark := strings.LastIndexAny(text, ".,"); !s.zoned && mark > 0 {
			r.timeline.decimals = max(r.timeline.decimals, len(text)-mark-1)
		}
		return s, nil
	case r.table.Workbook && v >= 0 && v < 1 && r.dateAt >= 0: // a time of day, as a fraction of the day
		seconds := math.Round(v*86400*100) / 100
		return stamp{dayFirst: seconds, monthFirst: seconds}, nil
	default:
		const format = "is %s in seconds, minutes or hours? Say --column elapsed=%q --unit elapsed=s, min or h; " +
			"or d, if a spreadsheet shows it as h:mm:ss"
		return s, r.table.Errorf(row, column, format, text, r.table.Header[column])
	}
	return stamp{}, r.table.Errorf(row, column, "%.60q is not a date or a time; remove the row if it is not a record", text)
}

func (r *reader) elapsed(row table.Row, c *Column) (float64, error) {
	text := row.Cell(c.index)
	if text == "" && r.every > 0 {
		return float64(r.read) * r.every, nil
	}
	if colons := strings.Count(text, ":"); colons > 0 {
		if s, ok := parseStamp(text, false); ok && !s.dated && (colons == 2 || c.unit.name == "h") {
			return s.dayFirst, nil
		}
		return 0, r.table.Errorf(row, c.index, "%.60q is not h:mm:ss; for h:mm, say --unit elapsed=h", text)
	}
	v, err := r.table.Number(row, c.index)
	switch {
	case err != nil:
		return 0, err
	case !(math.Abs(v) < 1e10):
		return 0, r.table.Errorf(row, c.index, "found %.60q; expected a time. Remove the row if it is not a record", text)
	case c.unit.of != duration && r.timeAt < 0 && r.dateAt < 0:
		return 0, fmt.Errorf("%s: what unit is %q in? Say --unit elapsed=UNIT, with %s", r.table.File, c.Header, duration)
	case c.unit.of != duration:
		return math.NaN(), nil // the time stamps will do
	}
	return v * c.unit.factor, nil
}

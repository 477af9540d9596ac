// Package table reads CSV, TSV and xlsx files as people really save them. Every error names the file, and the
// row and column where there is one.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Limits of size. A workbook may have MaxWorkbookBytes as a file, and MaxBytes unpacked.
const (
	MaxBytes         = 256 << 20
	MaxWorkbookBytes = 32 << 20
	MaxColumns       = 1024
	// A row of text may have maxRowBytes, and a table maxCells with its empty ones.
	maxRowBytes = 1 << 20
	maxCells    = 100_000_000
	// A workbook may have maxSharedTags in its list of texts, and maxOtherTags in all else that is not a sheet.
	maxSharedTags, maxOtherTags = 4_000_000, 500_000
	headerWithin                = 300 // rows
	sampleRows                  = 2000
)

// Options supply what a file does not state.
type Options struct {
	// Decimal is "point" or "comma". Empty works it out, or asks.
	Decimal string
	// Sheet names a workbook's sheet. Empty takes the first that has the table.
	Sheet string
	// Encoding is that of text that is not Unicode, such as shift_jis. Empty is Windows-1252.
	Encoding string
	// Warn, if it is set, is told that the encoding was guessed.
	Warn func(string)
	// Log marks a logger's file. It may have rows of units, words for a missing value, and no known column names.
	Log bool
}

// Row is one row, with its number as an editor or a spreadsheet shows it.
type Row struct {
	Line  int
	Cells []string
}

// Cell is the trimmed text of a column, or nothing for a column that the row or the table lacks.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return strings.TrimSpace(r.Cells[column])
}

// Name returns a cell with its Unicode form and its spaces normalized, so that names that look alike are equal.
func (r Row) Name(column int) string {
	return strings.Clone(strings.Join(strings.Fields(norm.NFC.String(width.Fold.String(r.Cell(column)))), " "))
}

// isTotal reports whether the row is a total or a mean that a spreadsheet's user added.
func (r Row) isTotal() bool {
	first := strings.TrimSuffix(r.Cell(0), ":")
	return slices.ContainsFunc([]string{"total", "totals", "sum", "mean", "average"}, func(word string) bool {
		return strings.EqualFold(first, word)
	})
}

func (r Row) empty() bool {
	return !slices.ContainsFunc(r.Cells, func(c string) bool { return strings.TrimSpace(c) != "" })
}

// Table is a header and the rows under it.
type Table struct {
	File     string
	Header   []string
	Workbook bool
	// Notes say what was skipped, and how the file was read.
	Notes []string
	// RowsAtMost is a hint for allocating.
	RowsAtMost int
	// Above and Under are the rows of words around the header, such as a title or the units.
	Above, Under []Row
	// IsRecord, if it is set, identifies data rows, so that a footer or a repeated title can be skipped.
	IsRecord func(Row) bool

	log     bool
	next    func() (Row, error)
	ahead   []Row
	numbers numberStyle
	skipped int
	cells   int
	// overLimit is why a row was too large to read.
	overLimit error
	close     func()
}

// Open reads the start of a file, and finds its table.
func Open(path string, o Options, known func(name string) bool) (*Table, error) {
	file, err := OpenFile(path)
	if err != nil {
		return nil, err
	}
	t, err := Read(file, o, known)
	if err != nil {
		file.Close()
		return nil, err
	}
	closeSheets := t.close
	t.close = func() { closeSheets(); file.Close() }
	return t, nil
}

// Read finds the table in a file. Its header is the row near the top with the most names that the caller knows.
func Read(file File, o Options, known func(name string) bool) (*Table, error) {
	if o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma" {
		return nil, fmt.Errorf("--decimal: found %q; expected point or comma", o.Decimal)
	}
	t := &Table{File: file.Name, log: o.Log, close: func() {}}
	var err error
	switch head := file.Head(4); string(head) {
	case "PK\x03\x04":
		err = t.openWorkbook(file, o.Sheet, known)
	case "\xD0\xCF\x11\xE0":
		err = errors.New("it is an old or encrypted Excel file; save it as xlsx or CSV")
	default:
		err = t.openText(file, o, known)
	}
	if err != nil && t.overLimit != nil { // that is why no header was found
		t.close()
		return nil, t.overLimit
	}
	if err != nil {
		t.close()
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	if err := t.readSample(); err != nil {
		t.close()
		return nil, err
	}
	t.numbers.learn(t.ahead, o.Decimal, t.Workbook, t.log)
	return t, nil
}

// readSample reads up to sampleRows ahead, and moves any rows of units to Under.
func (t *Table) readSample() error {
	for len(t.ahead) < sampleRows {
		row, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if !row.empty() {
			t.ahead = append(t.ahead, Row{row.Line, slices.Clone(row.Cells)})
		}
	}
	if t.log {
		t.takeLogUnits()
		return nil
	}
	return t.takeUnits()
}

// withinLimits drops a row's empty cells past the last column, and refuses a row or a table that is too large.
func (t *Table) withinLimits(row Row) (Row, error) {
	t.cells += len(row.Cells)
	switch {
	case t.cells > maxCells:
		return Row{}, t.refuse(row.Line, fmt.Sprintf("the table has more than the limit of %d million cells", maxCells/1_000_000))
	case len(row.Cells) <= MaxColumns:
		return row, nil
	case !(Row{Cells: row.Cells[MaxColumns:]}).empty():
		return Row{}, t.refuse(row.Line, fmt.Sprintf("it has more than %d columns", MaxColumns))
	}
	return Row{row.Line, slices.Clone(row.Cells[:MaxColumns])}, nil
}

func (t *Table) refuse(line int, problem string) error {
	t.overLimit = fmt.Errorf("%s: row %d: %s", t.File, line, problem)
	return t.overLimit
}

// Sample is the first rows under the header.
func (t *Table) Sample() []Row { return t.ahead }

// Each calls visit with every row that is not empty, and closes the table. The row's cells are reused.
func (t *Table) Each(visit func(Row) error) error {
	defer t.Close()
	var nonRecords []Row // a footer, or the title of an appended file
	for seen := 0; ; {
		row, err := t.read()
		switch {
		case errors.Is(err, io.EOF):
			return t.finish(seen, nonRecords, visit)
		case err != nil:
			return err
		case row.empty():
		case row.repeats(t.Header):
			t.skipped, nonRecords = t.skipped+1+len(nonRecords), nil
		case t.isCommentOrUnits(row):
			t.skipped++
		case t.IsRecord != nil && !t.IsRecord(row) && len(nonRecords) < headerWithin:
			nonRecords = append(nonRecords, Row{row.Line, slices.Clone(row.Cells)})
		default:
			seen++
			if err := t.checkRecord(row, nonRecords); err != nil {
				return err
			}
			if err := visit(row); err != nil {
				return err
			}
		}
	}
}

func (t *Table) isCommentOrUnits(row Row) bool {
	isComment := strings.HasPrefix(row.Cell(0), "#") && (Row{Cells: row.Cells[1:]}).empty()
	return isComment || slices.ContainsFunc(t.Under, func(under Row) bool { return row.repeats(under.Cells) })
}

// checkRecord refuses a row that cannot be data, or that follows rows that were taken for a footer.
func (t *Table) checkRecord(row Row, nonRecords []Row) error {
	switch {
	case len(nonRecords) > 0:
		return t.Errorf(nonRecords[0], -1, "%.60q has no date or time; remove the row if it is not a record",
			strings.Join(nonRecords[0].Cells, " "))
	case row.isTotal():
		return t.Errorf(row, 0, "%q sums up the rows above, and would be counted with them; remove the row", row.Cell(0))
	case len(row.Cells) > len(t.Header) && !(Row{Cells: row.Cells[len(t.Header):]}).empty():
		const format = "it has %d cells and the header has %d; look for a separator inside a cell, such as a decimal comma"
		return t.Errorf(row, -1, format, len(row.Cells), len(t.Header))
	}
	return nil
}

// finish ends [Table.Each], which has seen some number of records, and notes the rows that it skipped.
func (t *Table) finish(seen int, footer []Row, visit func(Row) error) error {
	if seen == 0 && len(footer) == 0 {
		return fmt.Errorf("%s has no rows under its header", t.File)
	} else if seen == 0 {
		return visit(footer[0]) // so that visit says what is wrong with it
	}
	if t.skipped > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("%d rows were passed over as comments or repeats of the header.", t.skipped))
	}
	if len(footer) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("From row %d on there is no time, so that was taken for a footer.", footer[0].Line))
	}
	return nil
}

// Close releases a table that is not read to its end.
func (t *Table) Close() {
	t.close()
	t.close = func() {}
}

func (t *Table) read() (row Row, err error) {
	if len(t.ahead) == 0 {
		return t.next()
	}
	row, t.ahead = t.ahead[0], t.ahead[1:]
	return row, nil
}

func (r Row) repeats(names []string) bool {
	for i, name := range names {
		name = tidyName(name)
		if name != "" && !strings.EqualFold(tidyName(r.Cell(i)), name) {
			return false
		}
	}
	return slices.ContainsFunc(names, func(name string) bool { return tidyName(name) != "" })
}

// Errorf returns an error that names the row. It names the column only if the file has it, since a caller may add columns.
func (t *Table) Errorf(row Row, column int, format string, args ...any) error {
	where := fmt.Sprintf("%s: row %d", t.File, row.Line)
	if column >= 0 && column < len(t.Header) {
		where += fmt.Sprintf(", column %d (%s)", column+1, t.Header[column])
	}
	return fmt.Errorf("%s: %s", where, fmt.Sprintf(format, args...))
}

// Key is a name with only its letters and digits, in lower case: "Mass (g)" and "mass_g" have the same.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Names returns a function that reports whether a name has the same [Key] as any of these.
func Names(names ...string) func(string) bool {
	return func(name string) bool {
		return slices.ContainsFunc(names, func(n string) bool { return Key(n) == Key(name) })
	}
}

// Column finds a column by the first of its names that the table has. It is −1 when there is none, and an error when there are two.
func (t *Table) Column(names ...string) (int, error) {
	for _, name := range names {
		if first := slices.IndexFunc(t.Header, Names(name)); first >= 0 {
			if second := slices.IndexFunc(t.Header[first+1:], Names(name)); second >= 0 {
				return -1, fmt.Errorf("%s: columns %d and %d are both %q; rename one", t.File, first+1, first+second+2, name)
			}
			return first, nil
		}
	}
	return -1, nil
}

// Need is [Table.Column] for a column that must be there.
func (t *Table) Need(names ...string) (int, error) {
	column, err := t.Column(names...)
	if column < 0 && err == nil {
		err = fmt.Errorf("%s has no column %q; its columns are %.300q", t.File, names[0], strings.Join(t.Header, ", "))
	}
	return column, err
}

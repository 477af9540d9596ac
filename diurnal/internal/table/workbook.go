package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

func checkUnpackedSize(data []byte) error {
	if len(data) > MaxWorkbookBytes {
		return fmt.Errorf("the workbook is larger than the limit of %d MiB; save it as CSV", MaxWorkbookBytes>>20)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("it is not a whole xlsx workbook: %w", err)
	}
	var size uint64
	for _, f := range archive.File { // the zip reader refuses a part that is longer than it says
		size += min(f.UncompressedSize64, MaxBytes+1)
		if size > MaxBytes {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", MaxBytes>>20)
		}
	}
	return checkTags(archive)
}

// checkTags refuses the parts that the workbook library would build in memory, if they have too many elements.
// A sheet is read one row at a time, so only its rows are limited.
func checkTags(archive *zip.Reader) error {
	others := 0
	for _, part := range archive.File {
		tags, err := surveyPart(part)
		switch {
		case err != nil:
			return fmt.Errorf("it is not a whole xlsx workbook: %s: %w", part.Name, err)
		case tags.root == "worksheet" && strings.Contains(strings.ToLower(part.Name), "worksheets/"):
			if tags.mostInRow > maxTagsInRow {
				return fmt.Errorf("a row of %s has more cells than a sheet can; save it as CSV", part.Name)
			}
		case tags.root == "sst" && tags.all <= maxSharedTags && strings.HasSuffix(strings.ToLower(part.Name), "sharedstrings.xml"):
		case tags.root != "" && tags.root != "calcChain":
			others += tags.all
		}
		if others > maxOtherTags {
			return fmt.Errorf("the workbook has more styles, names or texts than the limit, in %s; save it as CSV", part.Name)
		}
	}
	return nil
}

// maxTagsInRow allows a few for each of a sheet's 16,384 columns.
const maxTagsInRow = 1 << 17

// tagCount counts the elements of an XML part. root is the name of the first, and is empty for a picture.
type tagCount struct {
	root           string
	all, mostInRow int
}

var rootTag = regexp.MustCompile(`<(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]`)

func surveyPart(part *zip.File) (tags tagCount, _ error) {
	content, err := part.Open()
	if err != nil {
		return tags, err
	}
	defer func() { _ = content.Close() }() // it is only read
	r := bufio.NewReaderSize(content, 64<<10)
	head, _ := r.Peek(r.Size()) // a short part gives what it has
	if start := bytes.TrimLeft(head, "\ufeff \t\r\n"); len(start) > 0 && start[0] != '<' {
		return tags, nil
	}
	tags.root = "unknown"
	if found := rootTag.FindSubmatch(head); found != nil {
		tags.root = string(found[1])
	}
	for inRow := 0; ; {
		_, err := r.ReadSlice('<')
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case errors.Is(err, io.EOF):
			return tags, nil
		case err != nil:
			return tags, err
		}
		next, _ := r.Peek(16) // the next read reports the end of the part
		name, _, _ := bytes.Cut(next, []byte(">"))
		switch {
		case !bytes.HasPrefix(name, []byte("/")):
			tags.all, inRow = tags.all+1, inRow+1
		case bytes.HasSuffix(name, []byte("row")):
			tags.mostInRow, inRow = max(tags.mostInRow, inRow), 0
		}
	}
}

func (t *Table) openWorkbook(file File, sheet string, known func(string) bool) error {
	data := file.Head(MaxWorkbookBytes + 1)
	if err := checkUnpackedSize(data); err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, RawCellValue: true})
	if err != nil {
		return fmt.Errorf("it is not an xlsx workbook: %w", err)
	}
	var opened []io.Closer
	t.Workbook, t.close = true, func() {
		for _, c := range append(opened, book) {
			_ = c.Close() // they were only read
		}
	}
	var rows, first []Row
	at, best, chosen := 0, 0, ""
	for _, name := range book.GetSheetList() {
		source, err := book.Rows(name)
		if err != nil || (sheet != "" && !strings.EqualFold(sheet, name)) {
			continue
		}
		opened = append(opened, source)
		next := t.sheetReader(source)
		tried, place, score := t.findHeader(next, known)
		if first == nil {
			first = tried
		}
		if score == best && score > unnamed {
			return fmt.Errorf("the sheets %q and %q both hold such a table; choose with --sheet", chosen, name)
		} else if score > best {
			rows, at, best, chosen, t.next = tried, place, score, name, next
		}
	}
	switch {
	case len(opened) == 0:
		return fmt.Errorf("it has no sheet %q; it has %q", sheet, book.GetSheetList())
	case best == 0:
		return noHeader(first)
	case len(opened) > 1:
		t.Notes = append(t.Notes, fmt.Sprintf("The sheet %q was read.", chosen))
	}
	t.setHeader(rows, at)
	return nil
}

func (t *Table) sheetReader(source *excelize.Rows) func() (Row, error) {
	line := 0
	var failed error
	return func() (Row, error) {
		if failed == nil && !source.Next() {
			failed = cmp.Or(source.Error(), io.EOF)
		}
		if failed != nil {
			return Row{}, failed
		}
		line++
		cells, err := source.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			failed = fmt.Errorf("%s: row %d: %w", t.File, line, err)
		}
		row, err := t.withinLimits(Row{line, cells})
		failed = cmp.Or(failed, err)
		return row, failed
	}
}

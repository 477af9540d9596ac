// Package document lays a report out once, and writes it as text, as one self-contained HTML file, or as PDF.
package document

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Document is a report. All its strings are plain text.
type Document struct {
	Title string
	// Mark, if it is not empty, is shown on every page: "INVALID", "SIMULATED".
	Mark   string
	Footer string
	Date   time.Time
	Blocks []Block
	// Logo is a PNG or JPEG picture. Font is a file to look in first for letters that the PDF's own font lacks.
	Logo []byte
	Font string
}

// Block is one part of a document. Its parts that are set are shown in this order.
type Block struct {
	NewPage  bool
	Heading  string
	Headline string
	Facts    [][2]string
	Columns  []string
	Rows     [][]string
	Chart    *Chart
	Lines    []string
	Sign     []string
}

// Add appends blocks. It skips a block that has only a heading or column names.
func (d *Document) Add(blocks ...Block) {
	for _, b := range blocks {
		if b.Headline != "" || b.Chart != nil || len(b.Facts)+len(b.Rows)+len(b.Lines)+len(b.Sign) > 0 {
			d.Blocks = append(d.Blocks, b)
		}
	}
}

// Fact adds a named value, unless it is empty.
func (b *Block) Fact(name, value string) {
	if value != "" {
		b.Facts = append(b.Facts, [2]string{name, value})
	}
}

// Row adds a row to the block's table.
func (b *Block) Row(cells ...string) { b.Rows = append(b.Rows, cells) }

// Number formats an optional number. It returns "" for nil.
func Number[T ~float64](format string, v *T) string {
	if v == nil {
		return ""
	}
	return fmt.Sprintf(format, float64(*v))
}

// Write writes the document as "text", "html" or "pdf", or its first table as "csv".
func (d *Document) Write(w io.Writer, format string) error {
	switch format {
	case "text":
		_, err := io.WriteString(w, d.text())
		return err
	case "csv":
		return d.writeCSV(w)
	case "html":
		return page.Execute(w, d)
	case "pdf":
		return d.writePDF(w)
	}
	return fmt.Errorf("unknown format %q; expected text, csv, html or pdf", format)
}

// writeCSV puts an apostrophe before text that a spreadsheet would run as a formula.
func (d *Document) writeCSV(w io.Writer) error {
	var rows [][]string
	if i := slices.IndexFunc(d.Blocks, func(b Block) bool { return len(b.Rows) > 0 }); i >= 0 {
		for _, row := range append([][]string{d.Blocks[i].Columns}, d.Blocks[i].Rows...) {
			row = slices.Clone(row)
			for j, cell := range row {
				if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@\t\r") == 0 {
					row[j] = "'" + cell
				}
			}
			rows = append(rows, row)
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// oneLine keeps a file's text from moving a terminal's cursor.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func (d *Document) text() string {
	var out strings.Builder
	out.WriteString(oneLine(d.Title))
	if d.Mark != "" {
		out.WriteString("  [" + d.Mark + "]")
	}
	out.WriteString("\n")
	for _, b := range d.Blocks {
		var lines []string
		if b.Headline != "" {
			lines = append(lines, b.Headline)
		}
		var facts [][]string
		for _, f := range b.Facts {
			facts = append(facts, f[:])
		}
		lines = append(lines, align(facts)...)
		if len(b.Rows) > 0 {
			lines = append(lines, align(append([][]string{b.Columns}, b.Rows...))...)
		}
		lines = append(lines, b.Lines...)
		if len(lines) == 0 {
			continue
		}
		out.WriteString("\n")
		if b.Heading != "" {
			out.WriteString(oneLine(b.Heading) + "\n")
		}
		for _, line := range lines {
			out.WriteString("  " + oneLine(line) + "\n")
		}
	}
	return out.String()
}

func align(rows [][]string) (lines []string) {
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(cell + strings.Repeat(" ", widths[i]+2-utf8.RuneCountInString(cell)))
		}
		lines = append(lines, strings.TrimRight(line.String(), " "))
	}
	return lines
}

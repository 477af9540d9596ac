package table

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// text is a text file and its encoding.
type text struct {
	file     File
	from     int64
	encoding encoding.Encoding // nil is UTF-8
	// length, in UTF-8, leaves out the padding of a logger that lost power.
	length int64
	lines  int
	// foreign is set if the file is not UTF-8, and has bytes other than ASCII and unit symbols such as °.
	foreign bool
}

func (x *text) decoded() io.Reader {
	r := io.NewSectionReader(x.file.Data, x.from, x.file.Size-x.from)
	if x.encoding == nil {
		return r
	}
	return x.encoding.NewDecoder().Reader(r)
}

func (x *text) reader() io.Reader {
	r := bufio.NewReaderSize(io.LimitReader(x.decoded(), x.length), 64<<10)
	for mark, _ := r.Peek(3); string(mark) == "\ufeff"; mark, _ = r.Peek(3) {
		_, _ = r.Discard(3) // Peek has buffered them
	}
	if x.lines == 0 {
		return returnsAsLines{r}
	}
	return r
}

type returnsAsLines struct{ io.Reader }

func (r returnsAsLines) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// survey reads the text once to set its length, lines and foreign. It reports whether the text is valid UTF-8.
func (x *text) survey() (valid bool, err error) {
	r, block, kept := x.decoded(), make([]byte, 64<<10), 0
	var read int64
	padded := false
	x.lines, x.length, x.foreign, valid = 0, 0, false, true
	for err == nil {
		var n int
		n, err = io.ReadFull(r, block[kept:])
		chunk := block[:kept+n]
		if err == nil {
			chunk = trimPartialRune(chunk)
		}
		content := bytes.TrimRight(chunk, "\x00\x1a")
		if len(content) > 0 && (padded || bytes.IndexByte(content, 0) >= 0) {
			return valid, errors.New("it is not text; expected CSV, TSV or xlsx")
		} else if len(content) > 0 {
			x.length = read + int64(len(content))
		}
		read += int64(len(chunk))
		padded = padded || len(content) < len(chunk)
		x.lines += bytes.Count(chunk, []byte("\n"))
		if !utf8.Valid(chunk) {
			valid = false
			x.foreign = x.foreign || slices.ContainsFunc(chunk, isForeign)
		}
		kept = copy(block, block[len(chunk):kept+n])
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	return valid, err
}

func isForeign(c byte) bool {
	return c >= 0x80 && strings.IndexByte("\xb0\xb2\xb3\xb5\xba\xb1\xa0", c) < 0
}

// trimPartialRune cuts off a character that continues in the next block.
func trimPartialRune(block []byte) []byte {
	for back := 1; back < utf8.UTFMax; back++ {
		if tail := block[len(block)-back:]; utf8.RuneStart(tail[0]) && !utf8.FullRune(tail) {
			return block[:len(block)-back]
		}
	}
	return block
}

// openAsText detects Unicode automatically. It reads other text in the named encoding, or else in Windows-1252.
func openAsText(file File, named string) (x *text, warning string, err error) {
	x = &text{file: file}
	other := encoding.Encoding(charmap.Windows1252)
	if named != "" {
		if other, err = htmlindex.Get(named); err != nil {
			return nil, "", fmt.Errorf("--encoding: found %q; expected a name such as windows-1252, shift_jis, gbk, big5 or euc-kr", named)
		}
	}
	head := file.Head(4)
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		x.encoding = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xFF\xFE"), starts("\xFE\xFF"), len(head) > 3 && head[0] != 0 && head[1] == 0:
		x.encoding = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(head) > 3 && head[0] == 0 && head[1] != 0:
		x.encoding = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\ufeff"):
		x.from = 3
	}
	valid, err := x.survey()
	if err != nil || valid {
		return x, "", err
	}
	if x.foreign && named == "" {
		warning = "The text is not Unicode, and was read as Windows-1252. If a name looks wrong, say which it is with --encoding, " +
			"such as shift_jis or gbk."
	}
	x.encoding = other
	_, err = x.survey()
	return x, warning, err
}

// Decode turns a text file into UTF-8 with no byte-order mark.
func Decode(data []byte) ([]byte, error) {
	x, _, err := openAsText(InMemory("", data), "")
	if err != nil {
		return nil, err
	}
	return io.ReadAll(x.reader())
}

func (t *Table) openText(file File, o Options, known func(string) bool) error {
	x, warning, err := openAsText(file, o.Encoding)
	if err != nil {
		return err
	}
	t.RowsAtMost = x.lines + 1
	if warning != "" && o.Warn != nil {
		o.Warn(file.Name + ": " + warning)
	} else if warning != "" {
		t.Notes = append(t.Notes, warning)
	}
	var rows, first []Row
	at, best := 0, 0
	for _, separator := range ",;\t|" {
		next := t.splitter(x.reader(), separator)
		tried, place, score := t.findHeader(next, known)
		if first == nil {
			first = tried
		}
		if score > best {
			rows, at, best = tried, place, score
			t.next, t.numbers.semicolons = next, separator == ';'
		}
	}
	if best == 0 {
		return noHeader(first)
	}
	t.setHeader(rows, at)
	return nil
}

// splitter returns a function that reads the next row. After an error, the function keeps returning that error.
func (t *Table) splitter(text io.Reader, separator rune) func() (Row, error) {
	limited := &io.LimitedReader{R: text}
	r := csv.NewReader(limited)
	r.Comma, r.LazyQuotes, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = separator, true, -1, true, separator != '\t'
	var failed error
	line := 0
	return func() (Row, error) {
		if failed != nil {
			return Row{}, failed
		}
		limited.N = maxRowBytes
		cells, err := r.Read()
		if limited.N == 0 {
			const format = "it is longer than the limit of %d MiB; look for a quotation mark that is not closed"
			err = t.refuse(line+1, fmt.Sprintf(format, maxRowBytes>>20))
		}
		failed = err
		if err != nil {
			return Row{}, err
		}
		line, _ = r.FieldPos(0)
		for _, cell := range cells {
			_, rest, broken := strings.Cut(cell, "\n")
			if broken && strings.Count(rest, string(separator)) >= max(1, len(t.Header)-1, len(cells)-1) {
				failed = fmt.Errorf("%s: row %d: a quotation mark is not closed, so the rows after it would be lost", t.File, line)
			}
		}
		if strings.HasPrefix(cells[0], "\ufeff") { // the byte-order mark of an appended file
			cells[0] = strings.Trim(cells[0], "\ufeff\"")
		}
		row, err := t.withinLimits(Row{line, cells})
		failed = cmp.Or(failed, err)
		return row, failed
	}
}

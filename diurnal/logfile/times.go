package logfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// stamp is a time as it was written. A date such as 03/04/2026 has two readings.
type stamp struct {
	// dayFirst and monthFirst are seconds since 1970 on the logger's own clock, or NaN for a date that does not exist.
	dayFirst, monthFirst float64
	dated, zoned         bool
}

var months = []string{"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"}

var zones = map[string]float64{"pst": -8, "pdt": -7, "mst": -7, "mdt": -6,
	"cst": -6, "cdt": -5, "est": -5, "edt": -4, "cet": 1, "cest": 2, "jst": 9}

var amPM = strings.NewReplacer("a.m.", "am", "p.m.", "pm", "A.M.", "am", "P.M.", "pm", "a. m.", "am", "p. m.", "pm", "a.\u00a0m.", "am",
	"p.\u00a0m.", "pm", "上午", " am ", "下午", " pm ", "午前", " am ", "午後", " pm ", "오전", " am ", "오후", " pm ")

// stampParser collects the fields of a written time.
type stampParser struct {
	date, digits            [3]int
	clock                   [3]float64
	dateFields, clockFields int  // how many have been read
	month                   int  // by name
	half                    byte // 'a' for a.m., 'p' for p.m., or 0
	zone                    float64
	zoned                   bool
	yearFirst               bool
}

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func span(text string, from int, of func(byte) bool) int {
	for from < len(text) && of(text[from]) {
		from++
	}
	return from
}

// parseStamp reads a date, a time of day, or both, in the usual spellings. A time alone may pass 24 hours.
func parseStamp(text string, yearFirst bool) (stamp, bool) {
	p := stampParser{yearFirst: yearFirst}
	ok := len(text) < 64
	// The replacer is slow, so it is skipped for the usual stamps, whose only letters are T and Z.
	if ok && strings.ContainsFunc(text, func(c rune) bool { return c >= 'M' && c != 'T' && c != 'Z' }) {
		text = amPM.Replace(text)
	}
	for i := 0; ok && i < len(text); {
		switch c := text[i]; {
		case (c == '+' || c == '-') && p.clockFields >= 2 && (p.dateFields == 0 || p.hasDate()):
			i, ok = len(text), p.offset(text[i:])
		case isDigit(c):
			i, ok = p.number(text, i)
		case isLetter(c):
			end := span(text, i, isLetter)
			i, ok = end, p.word(text[i:end])
		default:
			i++
		}
	}
	s, whole := p.stamp()
	return s, ok && whole
}

func (p *stampParser) number(text string, from int) (end int, ok bool) {
	end = span(text, from, isDigit)
	if p.clockFields == 3 && text[from-1] == ':' && end-from == 3 { // milliseconds
		ms, err := strconv.Atoi(text[from:end])
		p.clock[2] += float64(ms) / 1000
		return end, err == nil
	}
	dated := p.hasDate() // after the date, a point separates the fields of the clock
	isClockSeparator := func(i int) bool { return i >= 0 && i < len(text) && (text[i] == ':' || (dated && text[i] == '.')) }
	if isClockSeparator(end) || (isClockSeparator(from-1) && p.clockFields > 0) {
		return p.clockField(text, from, end)
	}
	return end, p.dateField(text[from:end])
}

// dateField takes a day, a month, a year, or all three as YYYYMMDD.
func (p *stampParser) dateField(digits string) bool {
	n, err := strconv.Atoi(digits)
	switch {
	case err != nil || p.dateFields == 3:
		return false
	case len(digits) == 8 && p.dateFields == 0:
		p.date, p.digits, p.dateFields = [3]int{n / 10000, n / 100 % 100, n % 100}, [3]int{4, 2, 2}, 3
	case len(digits) > 4:
		return false
	default:
		p.date[p.dateFields], p.digits[p.dateFields] = n, len(digits)
		p.dateFields++
	}
	return true
}

func (p *stampParser) hasDate() bool { return p.dateFields == 3 || (p.dateFields == 2 && p.month > 0) }

// clockField takes the hours, the minutes or the seconds.
func (p *stampParser) clockField(text string, from, end int) (int, bool) {
	if p.clockFields == 2 && end+1 < len(text) && (text[end] == '.' || text[end] == ',') && isDigit(text[end+1]) {
		end = span(text, end+1, isDigit)
	}
	v, err := strconv.ParseFloat(strings.Replace(text[from:end], ",", ".", 1), 64)
	if p.clockFields == 3 || err != nil || (p.clockFields > 0 && v >= 60) {
		return end, false
	}
	p.clock[p.clockFields], p.clockFields = v, p.clockFields+1
	return end, true
}

func (p *stampParser) word(word string) bool {
	word = strings.ToLower(word)
	switch {
	case word == "z" || word == "utc" || word == "gmt" || zones[word] != 0:
		p.zone, p.zoned = 3600*zones[word], true
	case word == "am" || word == "pm":
		p.half = word[0]
	case len(word) >= 3 && slices.Contains(months, word[:3]):
		p.month = slices.Index(months, word[:3]) + 1
	default:
		return len(word) >= 3 && slices.Contains([]string{"mon", "tue", "wed", "thu", "fri", "sat", "sun"}, word[:3]) || word == "t"
	}
	return true
}

func (p *stampParser) offset(text string) bool {
	digits := strings.ReplaceAll(text[1:], ":", "")
	n, err := strconv.Atoi(digits)
	if len(digits) <= 2 {
		n *= 100
	}
	p.zone, p.zoned = float64(n/100*3600+n%100*60), true
	if text[0] == '-' {
		p.zone = -p.zone
	}
	return err == nil && n >= 0 && n <= 1500
}

func (p *stampParser) stamp() (stamp, bool) {
	hour := p.clock[0]
	if p.half != 0 {
		hour = math.Mod(hour, 12) + 12*oneIf(p.half == 'p')
	}
	clock := hour*3600 + p.clock[1]*60 + p.clock[2] - p.zone
	s := stamp{dated: true, zoned: p.zoned}
	switch {
	case p.clockFields == 1 || (p.half != 0 && p.clock[0] > 12):
		return s, false
	case p.dateFields == 0 && p.month == 0:
		return stamp{dayFirst: clock, monthFirst: clock}, p.clockFields > 0
	case hour > 24 || !p.hasDate() || (p.month > 0 && p.dateFields == 3):
		return s, false
	}
	s.dayFirst, s.monthFirst = p.midnights()
	s.dayFirst, s.monthFirst = s.dayFirst+clock, s.monthFirst+clock
	return s, !math.IsNaN(s.dayFirst) || !math.IsNaN(s.monthFirst)
}

// midnights returns the start of the date, read day first and month first. The two are equal if the order is clear.
func (p *stampParser) midnights() (dayFirst, monthFirst float64) {
	d, yearLeads := p.date, p.digits[0] == 4 || p.yearFirst
	switch {
	case p.month > 0 && yearLeads:
		dayFirst = midnight(d[0], p.month, d[1])
	case p.month > 0:
		dayFirst = midnight(d[1], p.month, d[0])
	case yearLeads:
		dayFirst = midnight(d[0], d[1], d[2])
	default:
		return midnight(d[2], d[1], d[0]), midnight(d[2], d[0], d[1])
	}
	return dayFirst, dayFirst
}

func midnight(year, month, day int) float64 {
	if year < 100 {
		year = 1970 + (year+30)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if _, m, d := t.Date(); int(m) != month || d != day || year < 1950 || year > 2200 {
		return math.NaN()
	}
	return float64(t.Unix())
}

// numericStamp reads a number that can only be a date: a spreadsheet's days since 1900, or Unix time in seconds or milliseconds.
func numericStamp(v float64) (stamp, bool) {
	s := stamp{dated: true, zoned: v > 1e8}
	switch {
	case v > 25569 && v < 73050: // 1970 to 2100
		s.dayFirst = math.Round((v-25569)*86400*100) / 100
	case v > 3e8 && v < 4e9:
		s.dayFirst = v
	case v > 3e11 && v < 4e12:
		s.dayFirst = v / 1000
	default:
		return s, false
	}
	s.monthFirst = s.dayFirst
	return s, true
}

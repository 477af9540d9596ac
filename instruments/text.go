package instruments

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"sheddaq/instruments/internal/wire"
)

// Verbatim is text whose spaces and line ends count. In it, \r, \n, \t and \e stand for those control characters.
type Verbatim string

// TextExchange is an instrument that answers a request with one line.
type TextExchange struct {
	// Connect lists the setup commands. They are sent before the first request, and after a failed one.
	Connect []Verbatim `yaml:"connect"`
	// Request is empty for an instrument that sends its lines unasked.
	Request Verbatim `yaml:"request"`
	// Terminator ends each command, and its last character each reply. The default is CR LF.
	Terminator Verbatim `yaml:"terminator"`
	// Pattern is a regular expression for the whole line. Each point's value is the group with the point's name. The
	// group "unit" or "NAME_unit" holds its unit. If the group "unstable" or "fault" matches any text, the line gives no
	// value.
	Pattern Verbatim `yaml:"pattern"`
	// Units translates the instrument's names for units.
	Units map[string]Unit `yaml:"units"`
	// Errors maps a pattern for any other line to what it means.
	Errors map[string]string `yaml:"errors"`
}

var controls = strings.NewReplacer(`\r`, "\r", `\n`, "\n", `\t`, "\t", `\e`, "\x1b")

// filled replaces each {name} with the device's value for it.
func (d *DeviceConfig) filled(text string, quote func(string) string) string {
	for _, name := range slices.Sorted(maps.Keys(d.With)) {
		text = strings.ReplaceAll(text, "{"+name+"}", quote(d.With[name]))
	}
	return text
}

func (d *DeviceConfig) command(text Verbatim) []byte {
	if text == "" {
		return nil
	}
	return []byte(controls.Replace(d.filled(string(text), strings.Clone) + string(cmp.Or(d.Text.Terminator, "\r\n"))))
}

func (d *DeviceConfig) compile(pattern string) (*regexp.Regexp, error) {
	return regexp.Compile(`^(?:` + d.filled(pattern, regexp.QuoteMeta) + `)$`)
}

var placeholder = regexp.MustCompile(`\{[a-z_]+\}`)

func (d *DeviceConfig) checkText() error {
	pattern, err := d.compile(string(d.Text.Pattern))
	switch {
	case d.Text.Pattern == "":
		return badSetting("text/pattern", "missing; expected a regular expression with a group for each point: (?P<mass>[0-9.]+)")
	case err != nil:
		return badSetting("text/pattern", err.Error())
	case len(d.Points) == 0:
		return badSetting("points", "missing; list each group of the pattern that is a value, with its unit: {mass: {unit: g}}")
	}
	for _, text := range append([]Verbatim{d.Text.Request, d.Text.Pattern}, d.Text.Connect...) {
		if name := placeholder.Find(d.command(text)); name != nil {
			return badSetting("with", fmt.Sprintf("missing; the profile needs a word for %s", name))
		}
	}
	for text := range d.Text.Errors {
		if _, err := d.compile(text); err != nil {
			return badSetting("text/errors", err.Error())
		}
	}
	for _, name := range d.PointNames() {
		if pattern.SubexpIndex(name) < 0 {
			return badSetting("points/"+name, fmt.Sprintf("the pattern has no group (?P<%s>...)", name))
		}
	}
	for _, group := range pattern.SubexpNames() {
		_, isPoint := d.Points[strings.TrimSuffix(group, "_unit")]
		if !isPoint && !slices.Contains([]string{"", "unit", "unstable", "fault"}, group) {
			return badSetting("text/pattern", fmt.Sprintf("the group %s is neither a point, nor unit, unstable or fault", group))
		}
	}
	return nil
}

// textDriver reads any instrument that a [TextExchange] describes.
type textDriver struct {
	config    *DeviceConfig
	line      *wire.Line
	names     []string
	request   []byte
	end       byte
	pattern   *regexp.Regexp
	errors    []knownError
	connected bool
}

type knownError struct {
	pattern *regexp.Regexp
	means   string
}

func newTextDriver(config *DeviceConfig, names []string, line *wire.Line) *textDriver {
	t := &textDriver{config: config, line: line, names: names, request: config.command(config.Text.Request)}
	ended := config.command(" ")
	t.end = ended[len(ended)-1]
	t.pattern, _ = config.compile(string(config.Text.Pattern)) // Check compiled each
	for _, text := range slices.Sorted(maps.Keys(config.Text.Errors)) {
		pattern, _ := config.compile(text)
		t.errors = append(t.errors, knownError{pattern, config.Text.Errors[text]})
	}
	return t
}

func (t *textDriver) meaning(line []byte) string {
	for _, e := range t.errors {
		if e.pattern.Match(line) {
			return e.means
		}
	}
	return ""
}

// find skips echoes and prompts. If there is no request it also skips the first line, which may have lost its first
// digits.
func (t *textDriver) find(received []byte) (start, end int) {
	for {
		length := bytes.IndexByte(received[end:], t.end)
		if length < 0 {
			return 0, 0
		}
		start, end = end, end+length+1
		line := t.trim(received[start:end])
		if whole := start > 0 || t.request != nil; whole && (t.pattern.Match(line) || t.meaning(line) != "") {
			return start, end
		}
	}
}

func (t *textDriver) trim(line []byte) []byte { return bytes.Trim(line[:len(line)-1], "\r\n") }

func (t *textDriver) poll(readings []Reading) error {
	if !t.connected && len(t.config.Text.Connect) > 0 {
		for _, command := range t.config.Text.Connect {
			if err := t.line.Send(t.config.command(command)); err != nil {
				return err
			}
		}
		t.line.Drain()
	}
	reply, err := t.line.Exchange(0, t.request, t.find)
	if u, ok := errors.AsType[*wire.Unanswered](err); ok && u.Cause == "" && u.Text(t.request) != "" {
		const format = "the instrument sent %.80q, and `text.pattern` is `%s`; change that, the `terminator`, or the instrument's format"
		u.Cause = fmt.Sprintf(format, u.Text(t.request), t.config.filled(string(t.config.Text.Pattern), regexp.QuoteMeta))
	}
	t.connected = err == nil
	if err != nil {
		return err
	}
	line := t.trim(reply)
	groups := t.pattern.FindSubmatch(line)
	for i, name := range t.names {
		if means := t.meaning(line); means != "" {
			readings[i] = Missing(Fault, fmt.Sprintf("%s (it sent %.40q)", means, bytes.TrimSpace(line)))
		} else {
			readings[i] = t.reading(name, groups)
		}
	}
	return nil
}

func (t *textDriver) reading(name string, groups [][]byte) Reading {
	group := func(name string) (text string) {
		for i, each := range t.pattern.SubexpNames() { // a name may stand in each of several alternatives
			if each == name {
				text += string(groups[i])
			}
		}
		return text
	}
	p := t.config.Points[name]
	raw, isNumber := decimal(strings.ReplaceAll(group(name), " ", ""))
	word := strings.TrimSpace(cmp.Or(group(name+"_unit"), group("unit")))
	unit, known := t.config.Text.Units[word]
	if word == "" {
		unit, known = p.Unit, true
	} else if !known {
		known = unit.UnmarshalText([]byte(word)) == nil
	}
	switch {
	case group("fault") != "":
		return Missing(Fault, fmt.Sprintf("the instrument reports %.40q; see its manual", strings.TrimSpace(group("fault"))))
	case group("unstable") != "":
		return Missing(Unstable, "the instrument says that its reading has not settled")
	case !isNumber && (raw == 0 || !slices.Contains(p.Invalid, raw)):
		return Missing(Fault, fmt.Sprintf("%.40q is not a number", group(name)))
	case !known && p.Unit == "":
		return Missing(Fault, fmt.Sprintf("the unit %.12q is not known; name it under `text.units`", word))
	case !known || (p.Unit != "" && unit != p.Unit):
		const format = "the instrument reads in %.12q, and the point's `unit` is %q; set the instrument to that"
		return Missing(Fault, fmt.Sprintf(format, word, p.Unit))
	}
	return p.judge(raw, slices.Contains(p.Invalid, raw), scaling{cmp.Or(p.Scale, 1), p.Offset, unit})
}

func (*textDriver) write(int, float64, Unit) error { return errReadOnly }

func (t *textDriver) traffic() (requests, bytes int) {
	return 1, len(t.request) + 24*len(t.config.Points)
}

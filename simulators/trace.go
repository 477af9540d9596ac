package simulators

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sort"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Traces replace parts of the model with recordings.
type Traces struct {
	// EmissionGPerH is the unit's, from the moment that it is loaded. It includes the hot soak, and may be negative.
	EmissionGPerH Trace `yaml:"emission_g_per_h"`
	// BaroInHg is the true barometer. It and the next two count from the start of the run.
	BaroInHg Trace `yaml:"baro_inhg"`
	// These are added to the FID's output, and to the enclosure's true temperature.
	FIDNoisePPMC      Trace `yaml:"fid_noise_ppmc"`
	TemperatureErrorF Trace `yaml:"temperature_error_f"`
}

// Trace is a recording: a CSV with a header and two columns, seconds and a value. It is linear between its rows, and
// repeats when it ends. Each value is multiplied by Scale, or by 1 if that is nil, and then has Offset added.
type Trace struct {
	File   string   `yaml:"file"`
	Scale  *float64 `yaml:"scale"`
	Offset float64  `yaml:"offset"`
	// Rows are read from File, unless they are given.
	Rows [][2]float64
}

// UnmarshalText takes a path alone.
func (t *Trace) UnmarshalText(path []byte) error {
	t.File = string(path)
	return nil
}

// Read reads each trace's file. A relative path is looked for in a folder, and then in the working one.
func (all *Traces) Read(folder string) error {
	for _, named := range []struct {
		key   string
		trace *Trace
	}{{"emission_g_per_h", &all.EmissionGPerH}, {"baro_inhg", &all.BaroInHg}, {"fid_noise_ppmc", &all.FIDNoisePPMC},
		{"temperature_error_f", &all.TemperatureErrorF}} {
		if err := named.trace.read(folder); err != nil {
			return &settingError{[]string{"traces", named.key}, err.Error()}
		}
	}
	if baro := &all.BaroInHg; baro.given() {
		for _, row := range baro.Rows {
			if inHg := baro.scaled(row[1]); !(inHg >= 15 && inHg <= 35) {
				const format = "%g inHg is impossible; expected 15 to 35. For a file in hPa, give scale: 0.02953"
				return &settingError{[]string{"traces", "baro_inhg"}, fmt.Sprintf(format, inHg)}
			}
		}
	}
	return nil
}

const largestTrace = 64 << 20

func (t *Trace) read(folder string) error {
	if t.File == "" || t.given() {
		return nil
	}
	path := filepath.Join(folder, t.File)
	if _, err := os.Stat(path); err != nil || filepath.IsAbs(t.File) {
		path = t.File
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it is only read
	text, err := io.ReadAll(io.LimitReader(file, largestTrace+1))
	if len(text) > largestTrace {
		err = fmt.Errorf("it is larger than %d MiB", largestTrace>>20)
	}
	if err == nil {
		t.Rows, err = parseTrace(text)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// parseTrace skips the header rows. In a line with a semicolon or a tab, a comma is a decimal mark.
func parseTrace(text []byte) (rows [][2]float64, _ error) {
	text, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), text) // undecodable bytes fail below, as numbers
	for n, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n", `"`, "").Replace(string(text)), "\n") {
		if strings.ContainsAny(line, ";\t") {
			line = strings.NewReplacer(",", ".", ";", ",", "\t", ",").Replace(line)
		}
		line = strings.TrimRight(line, ", ")
		first, second, _ := strings.Cut(line, ",")
		at, notTime := strconv.ParseFloat(strings.TrimSpace(first), 64)
		value, notValue := strconv.ParseFloat(strings.TrimSpace(second), 64)
		switch {
		case line == "" || (notTime != nil && len(rows) == 0):
		case notTime != nil || notValue != nil || !(math.Abs(at)+math.Abs(value) < 1e12):
			return nil, fmt.Errorf("line %d: found %.40q; expected two numbers, seconds and a value", n+1, line)
		case len(rows) > 0 && at <= rows[len(rows)-1][0]:
			return nil, fmt.Errorf("line %d: the seconds must rise", n+1)
		default:
			rows = append(rows, [2]float64{at, value})
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("it has no row of two numbers, seconds and a value")
	}
	return rows, nil
}

func (t *Trace) given() bool { return len(t.Rows) > 0 }

func (t *Trace) scaled(value float64) float64 { return value*orDefault(t.Scale, 1) + t.Offset }

// at is 0 for a trace that was not given.
func (t *Trace) at(since time.Duration) float64 {
	switch len(t.Rows) {
	case 0:
		return 0
	case 1:
		return t.scaled(t.Rows[0][1])
	}
	first, last := t.Rows[0][0], t.Rows[len(t.Rows)-1][0]
	at := first + math.Mod(max(0, since.Seconds()), last-first)
	i := sort.Search(len(t.Rows)-1, func(i int) bool { return t.Rows[i][0] > at })
	a, b := t.Rows[i-1], t.Rows[i]
	return t.scaled(a[1] + (b[1]-a[1])*(at-a[0])/(b[0]-a[0]))
}

// HoldTraces keeps the traces of the run at their first row until [Cell.BeginRun].
func (c *Cell) HoldTraces() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.runAt = math.MaxInt64
}

// BeginRun starts the traces that count from the start of the run, if they are held.
func (c *Cell) BeginRun() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.runAt = min(c.runAt, c.now)
}

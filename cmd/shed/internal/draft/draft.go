// Package draft builds a commented cell file from a few answers. It opens no port and writes no file.
package draft

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

//go:embed cell.yaml.tmpl
var cellTemplate string

// Draft is an unfinished cell file. An unanswered question stays a comment: no volume, scale or relay is guessed.
type Draft struct {
	cell     cell
	answered bool
}

// cell is what the template is filled from.
type cell struct {
	Name      string
	Enclosure diurnal.EnclosureKind
	Volume    string
	Links     []namedLink
	Devices   map[string]string // as YAML, by name
	Scales    map[string]string
	Relays    []string
	Simulated bool
}

// New is a draft with nothing answered.
func New() *Draft {
	return &Draft{cell: cell{Name: "shed1", Enclosure: diurnal.Variable,
		Devices: map[string]string{}, Scales: map[string]string{}}}
}

// Answered reports whether any answer was given, even a wrong one.
func (d *Draft) Answered() bool { return d.answered }

// Answer takes the answer to the [Question] of that name. A blank answer skips the question.
func (d *Draft) Answer(question, text string) (err error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	d.answered = true
	parts := strings.Split(text, ",")
	for i := range parts {
		parts[i] = strings.TrimSpace(parts[i])
	}
	switch question {
	case "name":
		d.cell.Name = text
	case "enclosure":
		err = d.cell.setEnclosure(text)
	case "volume-ft3":
		d.cell.Volume, err = volumeYAML(parts)
	case "baro-scale", "dp-scale":
		d.cell.Scales[strings.TrimSuffix(question, "-scale")], err = scaleYAML(parts)
	case "relay-roles":
		err = d.cell.setRelays(parts)
	default:
		err = d.cell.addDevice(question, parts)
	}
	return err
}

// Text returns the cell file for the answers so far.
func (d *Draft) Text() ([]byte, error) {
	var text bytes.Buffer
	err := template.Must(template.New("cell").Parse(cellTemplate)).Execute(&text, d.cell)
	return text.Bytes(), err
}

func (c *cell) setEnclosure(text string) error {
	c.Enclosure = diurnal.EnclosureKind(strings.ReplaceAll(strings.ToLower(text), "_", "-"))
	if c.Enclosure != diurnal.Variable && c.Enclosure != diurnal.Fixed {
		return fmt.Errorf("expected one of %s, %s", diurnal.Variable, diurnal.Fixed)
	}
	return nil
}

func (c *cell) setRelays(roles []string) error {
	for _, name := range roles {
		role := configs.Role(name)
		if switched := role.Output() && role != configs.SetPoint; !switched {
			return fmt.Errorf("found %q; expected purge, latch, close_streams, heater, vent, propane, "+
				"zero_gas or span_gas", name)
		}
	}
	c.Relays = roles
	return nil
}

func allNumbers(texts ...string) bool {
	return !slices.ContainsFunc(texts, func(text string) bool {
		v, err := strconv.ParseFloat(text, 64)
		return err != nil || math.IsNaN(v) || math.IsInf(v, 0)
	})
}

func volumeYAML(parts []string) (string, error) {
	switch {
	case allNumbers(parts...) && len(parts) == 1:
		return parts[0], nil
	case allNumbers(parts...) && len(parts) == 3:
		return fmt.Sprintf("{65: %s, 84: %s, 105: %s}", parts[0], parts[1], parts[2]), nil
	}
	return "", errors.New("expected one number, or three")
}

func scaleYAML(p []string) (string, error) {
	if len(p) != 6 || !allNumbers(p[0], p[1], p[3], p[4]) {
		return "", errors.New("expected the signal's low, high and unit, then the value's, " +
			"such as 4,20,mA,-10,10,inH2O")
	}
	var signal, unit instruments.Unit
	if err := errors.Join(signal.UnmarshalText([]byte(p[2])), unit.UnmarshalText([]byte(p[5]))); err != nil {
		return "", err
	}
	const form = "{from: [%s, %s], signal: %s, to: [%s, %s], unit: %s}"
	return fmt.Sprintf(form, p[0], p[1], signal, p[3], p[4], unit), nil
}

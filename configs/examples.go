package configs

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// ExampleCells lists the built-in cell files.
func ExampleCells() []string { return builtInNames("cells") }

// ExampleScenarios lists the built-in scenarios.
func ExampleScenarios() []string { return builtInNames("scenarios") }

// CellText reads a cell file, or the built-in example of that name if there is no such file.
func CellText(name string) ([]byte, error) { return fileOrExample(name, "cells") }

// ScenarioText reads a scenario file, or the built-in one of that name if there is no such file.
func ScenarioText(name string) ([]byte, error) { return fileOrExample(name, "scenarios") }

func fileOrExample(name, folder string) ([]byte, error) {
	example, notBuiltIn := builtIn.ReadFile(folder + "/" + name + ".yaml")
	if info, _ := os.Stat(name); notBuiltIn == nil && (info == nil || info.IsDir()) {
		return example, nil
	}
	text, err := readFile(name)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%w; the built-in %s are %s", err, folder, strings.Join(builtInNames(folder), ", "))
	}
	return text, err
}

// Rewire turns a cell file into that of its simulator, keeping its comments: the links get the given ports
// and addresses, nobody is notified, and the cell is marked as simulated, with its checks passed on that day.
func Rewire(file string, text []byte, endpoints map[string]string, day time.Time) ([]byte, error) {
	d, err := parse(file, text)
	if err != nil {
		return nil, err
	}
	for name, endpoint := range endpoints {
		link := child(child(d.root, "links"), name)
		at := child(link, "port")
		if at == nil {
			at = child(link, "address")
		}
		if at == nil || at.Kind != yaml.ScalarNode {
			return nil, d.errorAt("to be simulated, a link must spell out its own port or address", "links", name)
		}
		at.Value, at.Style = endpoint, yaml.DoubleQuotedStyle
	}
	var kept []*yaml.Node
	for i := 0; i+1 < len(d.root.Content); i += 2 {
		if key := strings.ToLower(d.root.Content[i].Value); key != "notify" && key != "simulated" && key != "checks_passed" {
			kept = append(kept, d.root.Content[i], d.root.Content[i+1])
		}
	}
	d.root.Content = kept
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(d.root), encoder.Close()); err != nil {
		return nil, err
	}
	fmt.Fprintf(&out, "simulated: true\nchecks_passed: {background: %[1]s, retention: %[1]s, linearity: %[1]s}\n",
		day.UTC().Format(time.DateOnly))
	return out.Bytes(), nil
}

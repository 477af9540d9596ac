// Package rehearsal joins the daemon to the simulator. It builds the simulated cell that a cell file describes, keeps
// the two in step on a virtual clock, plays the operator, and records the simulator's true values.
package rehearsal

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"sheddaq/configs"
	"sheddaq/simulators"
)

// Bench is a simulated cell, built from a cell file.
type Bench struct {
	Sim *simulators.Cell
	// Config is the cell file as it was written, before its links were rewired.
	Config *configs.Cell

	file    string
	text    []byte
	drawLPM float64
	server  *simulators.Server
}

// scenarioFile reads its traces in Check, so that an error in a trace also names the scenario's line.
type scenarioFile struct {
	simulators.Scenario `yaml:",inline"`
	folder              string
}

func (f *scenarioFile) Check() error { return cmp.Or(f.Scenario.Check(), f.Traces.Read(f.folder)) }

// LoadScenario reads a scenario file, or a built-in scenario by name. An empty name gives the default scenario.
func LoadScenario(name string) (simulators.Scenario, error) {
	file := scenarioFile{simulators.DefaultScenario(), filepath.Dir(name)}
	if name == "" {
		return file.Scenario, nil
	}
	text, err := configs.ScenarioText(name)
	if err == nil {
		err = configs.Parse(name, text, &file)
	}
	return file.Scenario, err
}

// NewBench builds the cell of a file or of a built-in example. With no name, the scenario's enclosure picks an example.
func NewBench(cellFile string, scenario simulators.Scenario, seed uint64) (b *Bench, err error) {
	example := "standard"
	if scenario.Enclosure == "fixed" {
		example = "fixed-volume"
	}
	b = &Bench{file: cmp.Or(cellFile, example)}
	if b.text, err = configs.CellText(b.file); err != nil {
		return nil, err
	}
	if b.Config, err = configs.ParseCell(b.file, b.text); err != nil {
		return nil, err
	}
	if kind := string(b.Config.Enclosure.Kind); scenario.Enclosure != "" && scenario.Enclosure != kind {
		return nil, fmt.Errorf("the scenario's enclosure is %s, but that of %s is %s", scenario.Enclosure, b.file, kind)
	}
	b.drawLPM = scenario.SampleDrawLPM
	b.Sim, err = simulators.New(scenario, layout(b.Config), seed)
	return b, err
}

// Serve starts the simulated devices on ptys and loopback TCP. It then writes dir/cell.yaml, which points to them.
func (b *Bench) Serve(dir string, today time.Time) (cellFile string, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	if b.server, err = b.Sim.Serve(dir); err != nil {
		return "", err
	}
	text, err := b.rewire(b.server.Endpoints, today)
	if err != nil {
		return "", err
	}
	for _, d := range b.Config.Devices { // the lab's own profiles must be found beside the new file
		file, profile, err := configs.ProfileText(d.ProfileName, filepath.Dir(b.file))
		if err == nil && filepath.Ext(file) == ".yaml" {
			if err := os.WriteFile(filepath.Join(dir, filepath.Base(file)), profile, 0o644); err != nil {
				return "", err
			}
		}
	}
	cellFile = filepath.Join(dir, "cell.yaml")
	if err := os.WriteFile(cellFile+".new", text, 0o644); err != nil {
		return "", err
	}
	return cellFile, os.Rename(cellFile+".new", cellFile)
}

// rewire returns the cell file with its links pointed at the simulator. If the file does not state the FID's sample
// draw, the scenario's value is added, as if the lab had measured it.
func (b *Bench) rewire(endpoints map[string]string, today time.Time) ([]byte, error) {
	text, err := configs.Rewire(b.file, b.text, endpoints, today)
	if err != nil || b.Config.FID.SampleDrawLPM != nil {
		return text, err
	}
	var document, draw yaml.Node
	stated := fmt.Sprintf("fid: {sample_draw_lpm: %g}", b.drawLPM)
	if err := errors.Join(yaml.Unmarshal(text, &document), yaml.Unmarshal([]byte(stated), &draw)); err != nil {
		return nil, err
	}
	root, entry := document.Content[0], draw.Content[0].Content
	for i := 0; i+1 < len(root.Content); i += 2 {
		if strings.EqualFold(root.Content[i].Value, "fid") {
			entry[1].Content = append(entry[1].Content, root.Content[i+1].Content...)
			root.Content = slices.Delete(root.Content, i, i+2)
			break
		}
	}
	root.Content = append(root.Content, entry...)
	return yaml.Marshal(&document)
}

// Name returns the cell's name.
func (b *Bench) Name() string { return b.Config.Name }

// Endpoints holds each link's pty or address, once the bench is serving.
func (b *Bench) Endpoints() map[string]string { return b.server.Endpoints }

// Close stops answering.
func (b *Bench) Close() {
	if b.server != nil {
		b.server.Close()
	}
}

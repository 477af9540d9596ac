package probe

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"sheddaq/configs"
	"sheddaq/daq/rehearsal"
	"sheddaq/instruments"
	"sheddaq/simulators"
)

// player is a port that gives back a link's recorded bytes, and fails on a request that is not the recorded one.
type player struct {
	t       *testing.T
	left    []Exchange
	waiting []string
}

func (p *player) Write(request []byte) error {
	if len(p.left) == 0 || p.left[0].Sent != hex.EncodeToString(request) {
		p.t.Errorf("%x was sent; the recording has %v", request, p.left[:min(1, len(p.left))])
		return io.EOF
	}
	p.left, p.waiting = p.left[1:], p.left[0].Received
	return nil
}

func (p *player) Read(into []byte, _ time.Duration) (int, error) {
	if len(p.waiting) == 0 {
		return 0, nil
	}
	piece := p.waiting[0]
	if p.waiting = p.waiting[1:]; piece == Lost {
		return 0, io.EOF
	}
	return hex.Decode(into, []byte(piece))
}

func (*player) Flush() error { return nil }
func (*player) Close() error { return nil }

func linkOf(cell *configs.Cell, link instruments.LinkConfig) int {
	return slices.IndexFunc(cell.LinkNames(), func(name string) bool { return cell.Links[name].Endpoint() == link.Endpoint() })
}

// playBack wants the same requests, and the same values, as when the file was made.
func playBack(t *testing.T, file string) {
	var r Recording
	text, err := os.ReadFile(file)
	dir := t.TempDir()
	err = errors.Join(err, json.Unmarshal(text, &r))
	for name, text := range r.Files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, filepath.Base(name)), []byte(text), 0o600))
	}
	cell, loading := configs.LoadWiring(filepath.Join(dir, "cell.yaml"))
	if err = errors.Join(err, loading); err != nil || len(r.Scans) == 0 {
		t.Fatal(file, err)
	}
	var players []*player
	for _, name := range cell.LinkNames() {
		players = append(players, &player{t: t, left: *r.Links[name]})
	}
	p := New(cell, Options{Clock: rehearsal.NewClock(time.Time{}),
		Open: func(link instruments.LinkConfig) (instruments.Port, error) { return players[linkOf(cell, link)], nil }})
	p.recording = &Recording{} // so that it suggests no settings, as when it was recorded
	for _, want := range r.Scans {
		if diff := cmp.Diff(want, p.Scan(want.Time), cmpopts.EquateEmpty(), cmpopts.IgnoreFields(Point{}, "RoundTripMS", "Reason", "Channel", "Try")); diff != "" {
			t.Errorf("%s: %s", file, diff)
		}
	}
	if slices.ContainsFunc(players, func(p *player) bool { return len(p.left) > 0 }) {
		t.Errorf("%s: some of its requests were not made", file)
	}
}

// A file from `shed probe --record` becomes a test by being put in testdata.
func TestRecordings(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.json")
	for _, name := range configs.ExampleCells() {
		scenario := simulators.DefaultScenario()
		scenario.Faults = []simulators.Fault{{Kind: simulators.MissingReply, Rate: 0.1}, {Kind: simulators.Dropped, Rate: 0.05}}
		bench, err := rehearsal.NewBench(name, scenario, 1)
		if err != nil {
			t.Fatal(err)
		}
		cell := bench.Config
		recording, err := NewRecording(cell, "a test")
		file, creating := os.Create(filepath.Join(t.TempDir(), name+".json"))
		if err = errors.Join(err, creating); err != nil || strings.Contains(recording.Files["cell.yaml"], "enclosure") {
			t.Fatal(err, recording.Files)
		}
		p := New(cell, Options{Clock: rehearsal.NewClock(time.Time{}), Recording: recording,
			Open: func(link instruments.LinkConfig) (instruments.Port, error) {
				return rehearsal.Connect(bench.Sim.Lines()[linkOf(cell, link)])
			}})
		for range 10 {
			bench.Sim.Step()
			p.Scan(time.Unix(1e9, 0))
		}
		if err := errors.Join(recording.Save(file), file.Close()); err != nil {
			t.Fatal(err)
		}
		files = append(files, file.Name())
	}
	for _, file := range files {
		playBack(t, file)
	}
}

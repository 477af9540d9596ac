package probe

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"go.yaml.in/yaml/v3"

	"sheddaq/configs"
	"sheddaq/instruments"
)

// Recording is all that a test needs to read a lab's devices again: their settings, their bytes, and what those
// were taken to mean.
type Recording struct {
	Software string `json:"software"`
	// Files holds the links and devices of the cell file as cell.yaml, and the lab's own profiles.
	Files map[string]string      `json:"files"`
	Links map[string]*[]Exchange `json:"links"`
	Scans []Scan                 `json:"scans"`
}

// Exchange is a request and the pieces that came back, in hex. An empty piece is a timeout, and "lost" a hang-up.
type Exchange struct {
	Sent     string   `json:"sent"`
	Received []string `json:"received"`
}

// Lost is the piece that stands for a read that failed.
const Lost = "lost"

// MostScans keeps a recording small enough to send.
const MostScans = 1000

// NewRecording copies only the links and devices of the cell file, and so leaves out the addresses that alarms go to.
func NewRecording(cell *configs.Cell, software string) (*Recording, error) {
	text, err := configs.CellText(cell.File)
	if err != nil {
		return nil, err
	}
	var wiring struct{ Links, Devices yaml.Node }
	if err := yaml.Unmarshal(text, &wiring); err != nil || wiring.Devices.IsZero() || wiring.Links.IsZero() {
		return nil, fmt.Errorf("%s: to be recorded, it must be UTF-8, with links and devices in lower case", cell.File)
	}
	if text, err = yaml.Marshal(&wiring); err != nil {
		return nil, err
	}
	r := &Recording{Software: software, Files: map[string]string{"cell.yaml": string(text)}, Links: map[string]*[]Exchange{}}
	for _, d := range cell.Devices {
		file, profile, err := configs.ProfileText(d.ProfileName, filepath.Dir(cell.File))
		if err == nil && filepath.Ext(file) == ".yaml" {
			r.Files[filepath.Base(file)] = string(profile)
		}
	}
	return r, nil
}

// Save writes the recording as JSON.
func (r *Recording) Save(file *os.File) error {
	e := json.NewEncoder(file)
	e.SetIndent("", " ")
	return e.Encode(r)
}

type opener = func(instruments.LinkConfig) (instruments.Port, error)

func (r *Recording) listen(link string, open opener) opener {
	exchanges := &[]Exchange{}
	r.Links[link] = exchanges
	if open == nil {
		open = instruments.LinkConfig.Open
	}
	return func(config instruments.LinkConfig) (instruments.Port, error) {
		port, err := open(config)
		return tap{port, exchanges}, err
	}
}

// tap is a port that notes what passes through it.
type tap struct {
	instruments.Port
	exchanges *[]Exchange
}

func (t tap) Write(request []byte) error {
	*t.exchanges = append(*t.exchanges, Exchange{Sent: hex.EncodeToString(request)})
	return t.Port.Write(request)
}

func (t tap) Read(into []byte, timeout time.Duration) (int, error) {
	n, err := t.Port.Read(into, timeout)
	piece := Lost
	if err == nil {
		piece = hex.EncodeToString(into[:n])
	}
	last := &(*t.exchanges)[len(*t.exchanges)-1]
	last.Received = append(last.Received, piece)
	return n, err
}

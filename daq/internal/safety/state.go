// Package safety owns what the data folder keeps so that a cell stays safe when its daemon stops: the cell's safety
// state, and its last good cell file. Neither is in a backup, since both describe the enclosure as it is now.
package safety

import (
	"encoding/json"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/wiring"
	"sheddaq/storage"
)

// State is everything that bears on one cell's safety. Its zero value is a cell that remembers nothing.
type State struct {
	Interlocks  interlock.Memory   `json:"interlocks"`
	FID         fid.Memory         `json:"fid"`
	FrozenWalls wiring.FrozenWalls `json:"frozen_walls_f,omitzero"`
	// Controller is the fingerprint of the wiring with which the controller agreed with the wall sensors.
	Controller string `json:"controller_agreed,omitzero"`

	PurgeMinutes int `json:"purge_minutes,omitzero"`
	// HoldQueue is whether a person must look at the cell before a queued test starts.
	HoldQueue bool `json:"hold_queue,omitzero"`
	// LeftOnGas is whether a person may have left the FID on zero or span gas.
	LeftOnGas bool `json:"left_on_gas,omitzero"`

	// Run is the only run that may resume.
	Run string `json:"run,omitzero"`
	// Repaired is the time of the last repair, in Unix seconds.
	Repaired int64 `json:"repaired,omitzero"`
	// HasLogbook is whether one has been written.
	HasLogbook bool `json:"has_logbook,omitzero"`
	// AtRest is whether the daemon left the cell idle, with every output safe.
	AtRest bool `json:"at_rest,omitzero"`
}

// Saved is a state as it was read back.
type Saved struct {
	State `json:"state"`
	At    time.Time `json:"saved"`
	// Born is the file's creation time, if the file system has one. A copy of the file has a different time.
	Born int64 `json:"born,omitzero"`

	// Found is false if there is no file, or it cannot be read. Copied is a file that was put here from a backup.
	Found  bool `json:"-"`
	Copied bool `json:"-"`
}

// ID names a cell's files. A simulated cell's files are separate from those of the real cell of that name.
type ID struct {
	Name      string `json:"name"`
	Simulated bool   `json:"simulated,omitzero"`
}

const folder = string(storage.CellStates)

func (id ID) path(data storage.Dir, kind string) string {
	stem := id.Name
	if id.Simulated {
		stem += ".simulated"
	}
	return filepath.Join(data.Path, folder, stem+"."+kind+".json")
}

// Read returns a cell's state. It fails if there is a file that cannot be used.
func Read(data storage.Dir, id ID) (Saved, error) {
	path := id.path(data, "state")
	text, err := os.ReadFile(path)
	if data.Path == "" || errors.Is(err, os.ErrNotExist) {
		return Saved{}, nil
	}
	var saved Saved
	if err == nil {
		err = unseal(text, &saved)
	}
	if err != nil {
		return Saved{}, &storage.DamageError{Path: path, Problem: strings.TrimPrefix(err.Error(), "json: ")}
	}
	born := birth(path)
	saved.Found, saved.Copied = true, born != 0 && saved.Born != 0 && born != saved.Born
	if saved.Copied { // more may have happened since the copy was made
		saved.Interlocks.AirShown, saved.Interlocks.TemperatureShown = false, false
	}
	return saved, nil
}

// Forget removes both files of a cell that has another name now.
func Forget(data storage.Dir, id ID) {
	_, _ = os.Remove(id.path(data, "state")), os.Remove(id.path(data, "file")) // a file that remains is ignored
}

// File saves one cell's state. Any goroutine may call it.
type File struct {
	Data storage.Dir
	ID   ID

	writing sync.Mutex // held across a write; taken before mu, never after
	mu      sync.Mutex
	wanted  Saved
	stale   bool // the file does not hold wanted
	retryAt time.Duration
}

const retryAfter = 5 * time.Second

// Set takes the present state, and reports whether [File.Save] is due.
func (f *File) Set(s State, tick time.Duration, now time.Time) (due bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.wanted.Found && s == f.wanted.State && (!f.stale || tick < f.retryAt) {
		return false
	}
	f.wanted, f.stale, f.retryAt = Saved{State: s, At: now, Found: true}, true, tick+retryAfter
	return true
}

// Save writes the latest state, and waits for the disk. If that fails, it removes the older file, which could hide a
// danger that has arisen since.
func (f *File) Save() error {
	f.writing.Lock()
	defer f.writing.Unlock()
	f.mu.Lock()
	saved, stale := f.wanted, f.stale
	f.mu.Unlock()
	if !stale {
		return nil
	}
	path := f.ID.path(f.Data, "state")
	err := f.Data.Replace(path, func(temporary string) ([]byte, error) {
		saved.Born = birth(temporary)
		return seal(saved)
	})
	if err != nil {
		_ = os.Remove(path) // there may be none
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stale = f.wanted.State != saved.State
	return nil
}

// sealed is a file's content with its checksum, so that damage cannot pass for a safe cell.
type sealed struct {
	Content json.RawMessage `json:"content"`
	CRC     uint32          `json:"crc32"`
}

func seal[T Saved | CellFile](content T) ([]byte, error) {
	text, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	return json.Marshal(sealed{text, crc32.ChecksumIEEE(text)})
}

func unseal[T Saved | CellFile](text []byte, content *T) error {
	var s sealed
	if err := json.Unmarshal(text, &s); err != nil {
		return err
	}
	if crc32.ChecksumIEEE(s.Content) != s.CRC {
		return errors.New("it fails its checksum")
	}
	return json.Unmarshal(s.Content, content)
}

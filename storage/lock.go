package storage

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Lock claims the folder for one process, creating it if need be. The claim ends with the process.
func (d Dir) Lock() (unlock func(), err error) {
	if err := makeFolder(d.Path); err != nil {
		return nil, fmt.Errorf("data folder: %w", err)
	}
	lock := flock.New(filepath.Join(d.Path, lockFile))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("data folder: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("data folder %s is %w; stop that one, or give another folder", d.Path, ErrInUse)
	}
	giveOwnerOfFolder(lock.Path())
	_ = os.Remove(filepath.Join(d.Path, holderFile)) // a daemon that was killed leaves it
	return func() {
		_ = os.Remove(filepath.Join(d.Path, holderFile))
		_ = lock.Unlock()
	}, nil
}

// Holder says how a command on this computer reaches the daemon that has the folder's lock.
type Holder struct {
	URL string `json:"url"`
	// Token shows that the caller may read the folder's private files, and so could write the folder itself.
	Token string `json:"token"`
}

// Announce is for whoever has the lock. It lasts until the lock ends.
func (d Dir) Announce(h Holder) error {
	text, _ := json.Marshal(h) // strings always marshal
	return Dir{Path: d.Path, Unsynced: true}.write(holderFile, text, 0o600)
}

// Holder returns what was announced. That is true only while [Dir.Lock] fails with [ErrInUse].
func (d Dir) Holder() (h Holder, err error) {
	text, err := os.ReadFile(filepath.Join(d.Path, holderFile))
	if err == nil {
		err = json.Unmarshal(text, &h)
	}
	return h, err
}

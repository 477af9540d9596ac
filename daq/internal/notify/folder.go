package notify

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"sheddaq/storage"
)

// letter is a message on its way through one channel.
type letter struct {
	Message
	// ID is the same at each try, so that a mailbox can recognize a duplicate.
	ID string `json:"id,omitempty"`
	// Reached are the mail addresses that need no further try.
	Reached []string `json:"reached,omitempty"`

	file               string
	failures, refusals int
	due                time.Time
	problem            string
}

func newLetter(m Message) *letter { return &letter{Message: m, ID: rand.Text()} }

// folder holds a file for each letter, named in their order.
type folder struct {
	dir    string
	serial int64
}

// read skips any file that is not a complete letter.
func (f *folder) read() (letters []*letter) {
	entries, _ := os.ReadDir(f.dir) // there is no folder until the first message
	for _, e := range entries {
		if _, err := fmt.Sscanf(e.Name(), "%d", &f.serial); err != nil || filepath.Ext(e.Name()) != ".json" {
			continue
		}
		l := newLetter(Message{})
		l.file = filepath.Join(f.dir, e.Name())
		if text, err := os.ReadFile(l.file); err == nil && json.Unmarshal(text, l) == nil {
			letters = append(letters, l)
		}
	}
	return letters
}

func (f *folder) nextFile() string {
	f.serial++
	return filepath.Join(f.dir, fmt.Sprintf("%012d.json", f.serial))
}

func (l *letter) save() error {
	return storage.Dir{}.Replace(l.file, func(string) ([]byte, error) { return json.Marshal(l) })
}

// Package backup owns when a data folder is copied, and whether that is overdue. It knows nothing of cells.
package backup

import (
	"encoding/json"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/storage"
)

// Options configure a Schedule. If To is empty, no backup is ever due. Every defaults to a day.
type Options struct {
	From  storage.Dir
	To    string
	Every time.Duration
	Log   zerolog.Logger
}

const (
	retryAfter = 10 * time.Minute
	// grace is how late a backup may be before anyone is told.
	grace = time.Hour
)

// stamp records the last complete backup.
type stamp struct {
	To string    `json:"to"`
	At time.Time `json:"at"`
}

// Schedule decides when to back up. Any goroutine may call it.
type Schedule struct {
	Options

	mu          sync.Mutex
	last, tried time.Time
	copying     bool
	failure     error
}

// New takes up the schedule where an earlier daemon left it.
func New(o Options) *Schedule {
	s := &Schedule{Options: o}
	if s.Every <= 0 {
		s.Every = 24 * time.Hour
	}
	var kept stamp
	text, _ := os.ReadFile(o.From.PathOf(storage.LastBackup)) // with none, a backup is due
	if json.Unmarshal(text, &kept) == nil && kept.To == o.To {
		s.last = kept.At
	}
	return s
}

// since counts a future time as past, so that a clock that was once wrong does not stop backups.
func since(then, now time.Time) time.Duration { return now.Sub(then).Abs() }

// Due returns the work of a backup if it is time for one, and otherwise nil. The work waits for the disks.
func (s *Schedule) Due(now time.Time) func() {
	if s.To == "" {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.copying || since(s.last, now) < s.Every || since(s.tried, now) < min(retryAfter, s.Every) {
		return nil
	}
	s.copying, s.tried = true, now
	return func() {
		err := s.copy(now)
		s.mu.Lock()
		defer s.mu.Unlock()
		s.copying, s.failure = false, err
		if err == nil {
			s.last = now
		}
	}
}

func (s *Schedule) copy(now time.Time) (err error) {
	defer func() {
		if p := recover(); p != nil { // it must not end the tests
			err = fmt.Errorf("the daemon met a fault of its own (%v)", p)
		}
		if err != nil {
			s.Log.Warn().Err(err).Msg("the backup failed")
		}
	}()
	// Never create the folder: if its share is not mounted, the backup would land on the data folder's own disk.
	if info, err := os.Stat(s.To); err != nil || !info.IsDir() {
		return fmt.Errorf("the folder %s is not there", s.To)
	}
	copied, err := s.From.Backup(s.To)
	if err != nil {
		return err
	}
	s.Log.Info().Int("files", copied).Str("to", s.To).Msg("backed up")
	text, _ := json.Marshal(stamp{s.To, now.UTC()})                       // a string and a time always marshal
	_ = storage.WriteFile(s.From.PathOf(storage.LastBackup), text, 0o640) // without it, a restart backs up early
	return nil
}

// Problem is empty unless a backup is overdue.
func (s *Schedule) Problem(now time.Time) string {
	if s.To == "" {
		return ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	why := s.failure
	if s.copying && since(s.tried, now) > grace {
		why = fmt.Errorf("the copy to %s has not ended in %s", s.To, grace)
	}
	switch age := since(s.last, now); {
	case why == nil:
		return ""
	case s.last.IsZero():
		return fmt.Sprintf("no whole backup has been made yet: %v", why)
	case age > s.Every+grace:
		return fmt.Sprintf("the last whole backup is %.0f hours old: %v", age.Hours(), why)
	}
	return ""
}

// Package recorder owns rows and events on their way to the disk, so that a scan never waits for one. It knows
// nothing of what they mean.
package recorder

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

// Store is an open file, as [storage.Writer] is.
type Store interface {
	Append(...storage.Entry) error
	Digest() string
	ReadBack() error
	Summarize(diurnal.Summary) error
	Close() error
}

const (
	// maxBuffered limits what waits in memory while the disk is full: a month of rows. Further rows are dropped, and show
	// as a data gap. Events are kept up to twice this limit.
	maxBuffered = 100_000
	retryAfter  = 5 * time.Second
	// A commit that takes this long counts as a failure, so that a hung disk raises an alarm.
	patience = 20 * time.Second
)

var errClosed = errors.New("the file is closed")

// File stands between the scan and one store. Any goroutine may call it. Only the methods that say so wait for
// the disk.
type File struct {
	writing sync.Mutex // held across a commit; taken before mu, never after
	store   Store
	create  func() (Store, error) // for a store that is made when it is first needed

	mu      sync.Mutex
	pending []storage.Entry
	whole   int // how many of them a commit may take
	busy    bool
	triedAt time.Duration
	err     error
	digest  string
}

// add reports whether there was room.
func (f *File) add(e storage.Entry) bool {
	if e.Event != nil && !e.Fits() { // it would fail every commit from now on
		text := fmt.Sprintf("An entry of the kind %s was too large to store, and is left out.", e.Event.Kind)
		e.Event = &diurnal.Event{At: e.Event.At, Kind: diurnal.EventNote, Clock: e.Event.Clock, Text: text}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if n := len(f.pending); n >= 2*maxBuffered || (n >= maxBuffered && e.Sample != nil) {
		return false
	}
	f.pending = append(f.pending, e)
	return true
}

// Cut marks the end of a scan or a command. A commit stops at the last cut, so that a crash never leaves half of one.
func (f *File) Cut() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.whole = len(f.pending)
}

func (f *File) stored() bool { return len(f.pending) == 0 && f.err == nil }

// Stored reports whether the store holds all that the file was given.
func (f *File) Stored() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.stored()
}

// Settled reports whether there is nothing to wait for: all is stored, or the disk has failed.
func (f *File) Settled() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.pending) == 0 || f.err != nil
}

// Problem is nil while commits succeed in good time.
func (f *File) Problem(tick time.Duration) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.busy && tick-f.triedAt > patience {
		return fmt.Errorf("the disk has not finished a write in %s", patience)
	}
	return f.err
}

// CommitSoon calls [File.Cut], and passes a commit to start if one is due.
func (f *File) CommitSoon(tick time.Duration, start func(work func())) {
	f.Cut()
	if !f.claim(tick) {
		return
	}
	start(func() {
		_ = f.Commit() // kept in f.err
		f.mu.Lock()
		defer f.mu.Unlock()
		f.busy = false
	})
}

func (f *File) claim(tick time.Duration) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	justFailed := f.err != nil && tick-f.triedAt < retryAfter
	if f.stored() || f.busy || justFailed {
		return false
	}
	f.busy, f.triedAt = true, tick
	return true
}

// Commit stores all up to the last cut, and waits for the disk. What fails stays pending.
func (f *File) Commit() (err error) {
	f.writing.Lock()
	defer f.writing.Unlock()
	f.mu.Lock()
	batch, failed := f.pending[:f.whole], f.err != nil
	f.mu.Unlock()
	switch {
	case len(batch) == 0 && !failed:
		return nil
	case f.store == nil && f.create == nil:
		err = errClosed
	case f.store == nil:
		f.store, err = f.create()
	}
	if err == nil {
		err = f.store.Append(batch...)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.err = err
	if err == nil {
		f.pending, f.whole, f.digest = f.pending[len(batch):], f.whole-len(batch), f.store.Digest()
	}
	return err
}

// Prove commits, and reads the store back. After an error, the next commit writes it anew. It waits for the disk.
func (f *File) Prove(tick time.Duration) error {
	if err := f.Commit(); err != nil {
		return err
	}
	f.writing.Lock()
	defer f.writing.Unlock()
	if f.store == nil {
		return nil
	}
	err := f.store.ReadBack()
	if err != nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.err, f.triedAt = err, tick
	}
	return err
}

// CommitLast is the final commit: if the store proves damaged, it is rewritten at once. It waits for the disk.
func (f *File) CommitLast(tick time.Duration) error {
	if f.Prove(tick) == nil {
		return nil
	}
	return f.Commit()
}

// Summarize keeps a summary beside the record. It waits for the disk.
func (f *File) Summarize(s diurnal.Summary) error {
	f.writing.Lock()
	defer f.writing.Unlock()
	if f.store == nil {
		return errClosed
	}
	return f.store.Summarize(s)
}

// Close lets go of the store, and commits nothing more. It waits for a commit that is under way.
func (f *File) Close() {
	f.writing.Lock()
	defer f.writing.Unlock()
	if f.store != nil {
		_ = f.store.Close() // each commit was synced, so closing can lose nothing
	}
	f.store, f.create = nil, nil
}

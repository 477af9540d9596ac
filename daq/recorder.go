package daq

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

// maxBuffered bounds what waits in memory for a full disk: a month of rows. Beyond it rows are dropped, and
// show as a hole; events are kept up to twice as many.
const maxBuffered = 100_000

// recorder stands between the scan and one file, so that the scan never waits for a disk.
type recorder struct {
	writing sync.Mutex // held across a commit; taken before the cell's lock, never after
	writer  *storage.Writer
	create  func() (*storage.Writer, error) // for a file that is made when it is first needed

	// The cell's lock guards the rest, so that a commit holds whole scans.
	pending []storage.Entry
	busy    bool
	triedAt time.Duration
	err     error
	digest  string
}

var errClosed = errors.New("the file is closed")

// add reports whether there was room.
func (w *recorder) add(e storage.Entry) bool {
	if n := len(w.pending); n >= 2*maxBuffered || (n >= maxBuffered && e.Sample != nil) {
		return false
	}
	w.pending = append(w.pending, e)
	return true
}

const (
	storeRetry = 5 * time.Second
	// A commit that takes this long counts as a failure, so that a hung disk raises an alarm.
	storePatience = 20 * time.Second
)

// stored reports whether the file holds all that the recorder was given.
func (w *recorder) stored() bool { return len(w.pending) == 0 && w.err == nil }

func (w *recorder) storeSoon(c *Cell) {
	if w.stored() || w.busy || (w.err != nil && c.tick-w.triedAt < storeRetry) {
		return
	}
	w.busy, w.triedAt = true, c.tick
	c.chore(func() {
		_ = w.store(c) // kept in w.err
		c.mu.Lock()
		defer c.mu.Unlock()
		w.busy = false
	})
}

// store commits all that is pending. It must be called without the cell's lock.
func (w *recorder) store(c *Cell) (err error) {
	w.writing.Lock()
	defer w.writing.Unlock()
	c.mu.Lock()
	batch, stored := w.pending, w.stored()
	c.mu.Unlock()
	switch {
	case stored:
		return nil
	case w.writer == nil && w.create == nil:
		err = errClosed
	case w.writer == nil:
		w.writer, err = w.create()
	}
	if err == nil {
		err = w.writer.Append(batch...)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if w.err = err; err == nil {
		w.pending, w.digest = w.pending[len(batch):], w.writer.Digest()
	}
	return err
}

// readBack proves the file before it is let go of. After an error, the next store writes the file anew.
func (w *recorder) readBack(c *Cell) error {
	w.writing.Lock()
	defer w.writing.Unlock()
	if w.writer == nil {
		return nil
	}
	err := w.writer.ReadBack()
	if err != nil {
		c.locked(func() { w.err, w.triedAt = err, c.tick })
	}
	return err
}

// storeWhole is the last chance for a file: one that turns out to be damaged is written anew at once.
func (w *recorder) storeWhole(c *Cell) error {
	if w.store(c) == nil && w.readBack(c) == nil {
		return nil
	}
	return w.store(c)
}

func (w *recorder) summarize(s diurnal.Summary) error {
	w.writing.Lock()
	defer w.writing.Unlock()
	if w.writer == nil {
		return errClosed
	}
	return w.writer.Summarize(s)
}

func (w *recorder) problem(tick time.Duration) error {
	if w.busy && tick-w.triedAt > storePatience {
		return fmt.Errorf("the disk has not finished a write in %s", storePatience)
	}
	return w.err
}

func (w *recorder) release() {
	w.writing.Lock()
	defer w.writing.Unlock()
	if w.writer != nil {
		_ = w.writer.Close() // each commit was synced, so closing can lose nothing
	}
	w.writer, w.create = nil, nil
}

func (c *Cell) storageProblem() error {
	if c.run != nil && c.run.recorder.problem(c.tick) != nil {
		return c.run.recorder.problem(c.tick)
	}
	return c.logbook.problem(c.tick)
}

// store commits the run and the logbook before it returns.
func (c *Cell) store() error { return c.onEachFile((*recorder).store) }

func (c *Cell) storeWhole() error { return c.onEachFile((*recorder).storeWhole) }

func (c *Cell) onEachFile(work func(*recorder, *Cell) error) error {
	c.mu.Lock()
	r := c.run
	c.mu.Unlock()
	if r == nil {
		return work(&c.logbook.recorder, c)
	}
	return errors.Join(work(&r.recorder, c), work(&c.logbook.recorder, c))
}

// disk is the last look at the free space.
type disk struct {
	freeMB  uint64
	known   bool
	checkAt time.Duration
}

func (c *Cell) checkDisk() {
	if c.tick < c.disk.checkAt {
		return
	}
	c.disk.checkAt = c.tick + 5*time.Minute
	c.chore(c.measureDisk)
}

func (c *Cell) measureDisk() {
	free, err := c.daemon.Data.Free()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.disk.freeMB, c.disk.known = free>>20, err == nil
}

func (c *Cell) diskProblem() string {
	if least := c.config.Safety.MinFreeMB; c.disk.known && c.disk.freeMB < uint64(least) {
		return fmt.Sprintf("%s has %d MB free, less than the %d MB of safety.min_free_mb", c.daemon.Data.Path, c.disk.freeMB, least)
	}
	return ""
}

package storage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	bolterrors "go.etcd.io/bbolt/errors"
)

// This file has a writer recover when its file is removed, truncated or overwritten, or its disk fails.

// catchFault turns a fault in the mapped file into a [DamageError]. Otherwise a SIGBUS would end the process.
func (w *Writer) catchFault(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			// bbolt may still hold its own locks, so it can never be closed. Its mapping stays until the process ends.
			dropLock(w.handle)
			_ = w.handle.Close()
			w.db, w.damaged = nil, true
			err = &DamageError{w.path, fmt.Sprintf("it was cut short, or the disk cannot read it (%v)", p)}
		}
	}()
	return work()
}

// ready makes sure that the file is open and holds everything that was committed to it.
func (w *Writer) ready() error {
	now, err := os.Stat(w.path)
	switch removed := errors.Is(err, os.ErrNotExist); {
	case w.closed:
		return bolterrors.ErrDatabaseNotOpen
	case removed: // commits to a deleted file succeed, and are lost with it
		return w.writeAnew()
	case err != nil:
		return err
	case !os.SameFile(now, w.lastStat):
		return fmt.Errorf("%s was replaced during the run by another file; move that one away", w.path)
	case w.damaged:
		return w.writeAnew()
	}
	touched := now.Size() != w.lastStat.Size() || !now.ModTime().Equal(w.lastStat.ModTime())
	if touched || w.db == nil {
		return w.ReadBack()
	}
	return nil
}

// ReadBack reads the whole file, and gives a [DamageError] unless it holds exactly what was committed. A commit
// touches only a few pages, so nothing else finds damage to the others.
func (w *Writer) ReadBack() error {
	if w.closed {
		return bolterrors.ErrDatabaseNotOpen
	}
	_ = w.closeDB() // each commit was synced, so closing can lose nothing
	if err := w.compareWithFile(); err != nil {
		w.damaged = errors.As(err, new(*DamageError))
		return err
	}
	return w.open()
}

func (w *Writer) compareWithFile() error {
	c, err := loadWhole(w.path)
	if err != nil {
		return err
	}
	if c.chain != w.chain {
		return &DamageError{w.path,
			fmt.Sprintf("it holds %d entries, which are not the %d that were written", c.chain.count, w.chain.count)}
	}
	return nil
}

// writeAnew rebuilds the file from memory. It sets a damaged file aside only after the new one is complete.
func (w *Writer) writeAnew() (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s was damaged or removed during the run, and cannot yet be written anew: %w", w.path, err)
		}
	}()
	if err := makeFolder(filepath.Dir(w.path)); err != nil {
		return err
	}
	whole, err := w.dir.draft(w.path, w.frames, nil)
	if err != nil {
		return err
	}
	_ = w.closeDB() // the draft has everything
	if exists(w.path) {
		if err := setAsideFile(w.path); err != nil {
			whole.discard()
			return err
		}
	}
	if err := whole.publishAs(w.path); err != nil {
		return err
	}
	w.damaged, w.lastStat = false, whole.lastStat
	return w.open()
}

package storage

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"sheddaq/diurnal"
)

// DamageError reports a file that does not hold an intact run.
type DamageError struct{ Path, Problem string }

func (e *DamageError) Error() string { return fmt.Sprintf("%s is damaged: %s", e.Path, e.Problem) }

// A 30-day run of 100 channels is about 40 MB.
const maxFileSize = 256 << 20

// contents is what a run file was found to hold.
type contents struct {
	record  *diurnal.Record
	chain   chain
	frames  []frame
	summary []byte
	live    bool // a daemon is writing it
}

// Read returns a run's record, even while a daemon writes it. From a damaged file it returns what can still be
// read; it fails only when the settings themselves are lost. [diurnal.Record.Damage] is set unless the run verifies.
func (d Dir) Read(run string) (*diurnal.Record, error) {
	c, _, err := d.auditOf(run).read(run)
	return c.record, err
}

func (d Dir) loadRun(run string) (c contents, path string, err error) {
	path, err = d.find(run)
	if err == nil {
		c, err = load(path)
	}
	return c, path, err
}

// loadWhole is like load, but treats damage as an error.
func loadWhole(path string) (contents, error) {
	c, err := load(path)
	if err == nil {
		err = c.damage(path)
	}
	return c, err
}

// view opens a file read-only once its pages have been checked.
func view(path string, shallow bool, read func(meta, log *bolt.Bucket) error) (tornMeta bool, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // a failing disk faults in the mapped file
	defer func() {
		if r := recover(); r != nil {
			err = &DamageError{path, fmt.Sprint(r)}
		}
	}()
	f, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer func() { _ = f.Close() }() // bbolt closes it too, once it has it
	info, err := f.Stat()
	if err != nil {
		return false, err
	}
	if info.Size() > maxFileSize {
		return false, fmt.Errorf("%s is larger than %d MiB, so it is not a run file", path, maxFileSize>>20)
	}
	if beingWritten(f) {
		return false, ErrInUse
	}
	if tornMeta, err = checkPages(f, info.Size(), shallow); err != nil {
		return tornMeta, &DamageError{path, err.Error()}
	}
	db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true, Timeout: time.Nanosecond,
		OpenFile: func(string, int, os.FileMode) (*os.File, error) { return f, nil }})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return false, ErrInUse
	} else if err != nil {
		return tornMeta, &DamageError{path, err.Error()}
	}
	defer func() { _ = db.Close() }()
	return tornMeta, db.View(func(tx *bolt.Tx) error {
		meta := tx.Bucket(metaBucket)
		if meta == nil {
			return &DamageError{path, "it is not a run file"}
		}
		if err := checkFormat(path, meta); err != nil {
			return err
		}
		if shallow {
			return read(meta, nil)
		}
		log := tx.Bucket(logBucket)
		if log == nil {
			return &DamageError{path, "its log is lost"}
		}
		return read(meta, log)
	})
}

func checkFormat(path string, meta *bolt.Bucket) error {
	format, err := strconv.Atoi(string(meta.Get(formatKey)))
	if err == nil && format > Format {
		return fmt.Errorf("%s has format %d: %w", path, format, ErrNewerFormat)
	}
	if format != Format {
		return &DamageError{path, "its format version is lost"}
	}
	return nil
}

func load(path string) (contents, error) {
	var c contents
	tornMeta, err := view(path, false, func(meta, log *bolt.Bucket) error {
		if problem := c.readLog(meta, log); problem != "" {
			return &DamageError{path, problem}
		}
		return nil
	})
	damage, damaged := errors.AsType[*DamageError](err)
	switch {
	case errors.Is(err, ErrInUse):
		return salvage(path, "")
	case damaged:
		return salvage(path, damage.Problem)
	case err != nil:
		return contents{}, err
	}
	if tornMeta && c.running() { // a power cut can tear a header, but only while the run is going
		whole, err := salvage(path, "the header of its last commit is damaged")
		if err == nil && !whole.running() {
			return whole, nil
		}
	}
	return c, nil
}

func (c *contents) running() bool { return c.record.State() == diurnal.Running }

// damage returns nil if the file was intact.
func (c *contents) damage(path string) error {
	if c.record.Damage == "" {
		return nil
	}
	return &DamageError{path, c.record.Damage}
}

// readLog reads every entry in order, and stops at the first that is not as it was written.
func (c *contents) readLog(meta, log *bolt.Bucket) (problem string) {
	c.record, c.summary = &diurnal.Record{}, bytes.Clone(meta.Get(summaryKey))
	cursor := log.Cursor()
	for key, value := cursor.First(); key != nil; key, value = cursor.Next() {
		n := c.chain.count
		f, length := parseFrame(bytes.Clone(value))
		inPlace := len(key) == 4 && binary.BigEndian.Uint32(key) == n
		intact := length > 0 && length == len(value)
		switch {
		case !inPlace:
			return fmt.Sprintf("entry %d%s is missing", n, c.after())
		case !intact:
			return fmt.Sprintf("entry %d%s fails its checksum", n, c.after())
		case !c.follows(f):
			return fmt.Sprintf("entry %d%s breaks the chain, so it was changed", n, c.after())
		}
		if err := c.add(f); err != nil {
			return fmt.Sprintf("entry %d%s cannot be read: %v", n, c.after(), err)
		}
	}
	if c.chain.count == 0 || !bytes.Equal(meta.Get(headKey), c.chain.bytes()) {
		return fmt.Sprintf("the chain ends at entry %d%s, which is not where the file says that it should",
			c.chain.count, c.after())
	}
	c.record.Digest = c.chain.hex()
	if stored, ok := parseSummary(c.summary); ok && c.record.Settings.Revision < diurnal.CurrentRules && stored.byEarlierRules() {
		c.record.Earlier = &diurnal.EarlierResult{Summary: stored.Summary, Events: len(c.record.Events)}
	}
	return ""
}

func (c *contents) follows(f frame) bool {
	isNext := f.number == c.chain.count
	settingsComeFirst := (f.kind == settingsEntry) == (f.number == 0)
	return isNext && settingsComeFirst && c.chain.extend(f.kind, f.payload).link() == f.link
}

func (c *contents) add(f frame) error {
	if err := f.addTo(c.record); err != nil {
		return err
	}
	c.frames, c.chain = append(c.frames, f), c.chain.extend(f.kind, f.payload)
	return nil
}

func (c *contents) after() string {
	if c.chain.count == 0 {
		return ""
	}
	return fmt.Sprintf(" (after %s of the run)", c.record.Latest())
}

// summaryVersion goes up when a summary gains something that lists must show for older runs too.
const summaryVersion = 1

type storedSummary struct {
	diurnal.Summary
	Version int `json:"summary_version"`
	// Rules is 0 in the summary of a release that stored no result in the journal.
	Rules diurnal.Revision `json:"rules,omitempty"`
}

func (s storedSummary) byEarlierRules() bool { return s.Rules == 0 || s.EarlierRules }

func parseSummary(stored []byte) (s storedSummary, ok bool) {
	text, intact := stripChecksum(stored)
	ok = intact && json.Unmarshal(text, &s) == nil
	return s, ok
}

// digests returns the record's digest after each of its entries.
func (c *contents) digests() (all []string) {
	var soFar chain
	for _, f := range c.frames {
		soFar = soFar.extend(f.kind, f.payload)
		all = append(all, soFar.hex())
	}
	return all
}

// upTo returns the record as it was when it had the given number of entries.
func (c *contents) upTo(entries int) *diurnal.Record {
	part := contents{record: &diurnal.Record{}}
	for _, f := range c.frames[:entries] {
		_ = part.add(f) // each has been read once
	}
	part.record.Digest = part.chain.hex()
	changedSince := slices.ContainsFunc(c.record.Events[len(part.record.Events):], func(e diurnal.Event) bool {
		return e.Kind == diurnal.EventCorrection || e.Kind == diurnal.EventAccepted || e.Kind == diurnal.EventUpheld
	})
	if earlier := c.record.Earlier; earlier != nil && !changedSince {
		part.record.Earlier = &diurnal.EarlierResult{Summary: earlier.Summary, Events: len(part.record.Events)}
	}
	return part.record
}

// events yields each event with its entry number.
func (c *contents) events(yield func(int, *diurnal.Event) bool) {
	next := 0
	for n, f := range c.frames {
		if f.kind == eventEntry {
			if !yield(n, &c.record.Events[next]) {
				return
			}
			next++
		}
	}
}

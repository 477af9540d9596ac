package storage

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"sheddaq/diurnal"
)

var (
	metaBucket = []byte("meta")
	logBucket  = []byte("log")
	formatKey  = []byte("format")
	headKey    = []byte("head")    // the chain after the last entry
	summaryKey = []byte("summary") // a copy of the result, for lists; never its source
	copyKey    = []byte("copy")    // the chain at which a backup copied a run that was under way
)

// Writer appends to one run file. It keeps each entry in memory too, and writes the file anew if that is removed
// or damaged under it. Only one goroutine may call it.
type Writer struct {
	dir    Dir
	path   string
	chain  chain
	frames []frame

	db       *bolt.DB // nil while the file is not open
	handle   *os.File
	lastStat os.FileInfo // the file as the last commit left it
	damaged  bool
	closed   bool
}

func (w *Writer) open() error {
	keepHandle := func(name string, flag int, mode os.FileMode) (f *os.File, err error) {
		w.handle, err = os.OpenFile(name, flag, mode)
		return w.handle, err
	}
	err := w.catchFault(func() (err error) {
		options := bolt.Options{Timeout: 2 * time.Second, PageSize: pageSize, OpenFile: keepHandle,
			NoSync: w.dir.Unsynced, NoGrowSync: w.dir.Unsynced}
		w.db, err = bolt.Open(w.path, 0o640, &options)
		return err
	})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return fmt.Errorf("%s is %w", w.path, ErrInUse)
	} else if err != nil {
		return fmt.Errorf("%s: %w", w.path, err)
	}
	w.db.AllocSize = 16 << 10
	w.lastStat, err = w.handle.Stat()
	return err
}

// Create starts a run file with its settings and first entries. The file gets its name only once it is
// whole: one left half made on a full disk would crash the next program to open it.
func (d Dir) Create(settings diurnal.Settings, first ...Entry) (*Writer, error) {
	path, err := d.file(settings.Run)
	if err != nil {
		return nil, err
	}
	if exists(path) {
		return nil, fmt.Errorf("%s: %w", path, os.ErrExist)
	}
	payload, err := json.Marshal(settings)
	if err != nil {
		return nil, err
	}
	if err := makeFolder(d.Path); err != nil {
		return nil, err
	}
	w, err := d.draft(path, []frame{{kind: settingsEntry, payload: payload}}, first)
	if err == nil {
		err = w.publishAs(path)
	}
	if err != nil {
		return nil, fmt.Errorf("creating %s: %w", path, err)
	}
	return w, w.open()
}

// draft writes a whole file under a temporary name, and leaves nothing behind if it fails.
func (d Dir) draft(path string, frames []frame, entries []Entry) (*Writer, error) {
	w := &Writer{dir: d, path: temporaryName(path)}
	_ = os.Remove(w.path) // the remains of a try that was killed, if there are any
	err := w.open()
	if err == nil {
		err = w.commit(frames, entries)
	}
	if err != nil {
		w.discard()
	}
	return w, err
}

func (w *Writer) discard() {
	_, _ = w.closeDB(), os.Remove(w.path) // the error that led here is the one to report
}

// publishAs closes a draft and gives it its name.
func (w *Writer) publishAs(path string) error {
	err := w.closeDB()
	if err == nil {
		giveOwnerOfFolder(w.path)
		err = publish(w.path, path)
	}
	if err != nil {
		w.discard()
		return err
	}
	w.path = path
	return nil
}

// Reopen reads a run and opens it for more entries. It refuses a damaged file with a [DamageError].
func (d Dir) Reopen(run string) (*Writer, *diurnal.Record, error) {
	w, c, err := d.reopen(run)
	if w == nil {
		return nil, nil, err
	}
	return w, c.record, err
}

func (d Dir) reopen(run string) (*Writer, contents, error) {
	c, path, err := d.loadRun(run)
	if err != nil {
		return nil, c, err
	}
	if c.live {
		return nil, c, fmt.Errorf("%s is %w; use --server", path, ErrInUse)
	}
	if err := c.damage(path); err != nil {
		return nil, c, err
	}
	w := &Writer{dir: d, path: path, chain: c.chain, frames: c.frames}
	return w, c, w.open()
}

// Append stores entries in one synced commit: all of them, or after an error none, and it may be tried again.
// After a [DamageError], the next Append sets the damaged file aside and writes a whole one, even with no entries.
func (w *Writer) Append(entries ...Entry) error {
	if err := w.ready(); err != nil || len(entries) == 0 {
		return err
	}
	if err := w.commit(nil, entries); err != nil {
		return fmt.Errorf("writing %s: %w", w.path, err)
	}
	return nil
}

func (w *Writer) commit(frames []frame, entries []Entry) error {
	for _, e := range entries {
		kind, payload, err := e.encode()
		if err != nil {
			return err
		}
		frames = append(frames, frame{kind: kind, payload: payload})
	}
	next := w.chain
	err := w.update(func(meta, log *bolt.Bucket) error {
		log.FillPercent = 1 // entries only ever go on the end
		for _, f := range frames {
			if len(f.payload) > maxPayload { // a reader would take it for damage
				return fmt.Errorf("an entry of %d bytes is over the limit of %d", len(f.payload), maxPayload)
			}
			f.number, next = next.count, next.extend(f.kind, f.payload)
			f.link = next.link()
			if err := log.Put(binary.BigEndian.AppendUint32(nil, f.number), f.bytes()); err != nil {
				return err
			}
		}
		return errors.Join(
			meta.Put(formatKey, []byte(strconv.Itoa(Format))),
			meta.Put(headKey, next.bytes()),
			meta.Delete(summaryKey))
	})
	if err == nil {
		w.chain, w.frames = next, append(w.frames, frames...)
	}
	return err
}

func (w *Writer) update(change func(meta, log *bolt.Bucket) error) error {
	if w.dir.BeforeWrite != nil {
		if err := w.dir.BeforeWrite(); err != nil {
			return err
		}
	}
	if w.db == nil {
		return bolterrors.ErrDatabaseNotOpen
	}
	err := w.catchFault(func() error {
		return w.db.Update(func(tx *bolt.Tx) error {
			meta, metaErr := tx.CreateBucketIfNotExists(metaBucket)
			log, logErr := tx.CreateBucketIfNotExists(logBucket)
			if err := errors.Join(metaErr, logErr); err != nil {
				return err
			}
			return change(meta, log)
		})
	})
	if err == nil { // a failure keeps the old lastStat, so that a file that it changed is read back
		if now, err := w.handle.Stat(); err == nil {
			w.lastStat = now
		}
	}
	return err
}

// IsCopy reports whether a backup made the file while its run or logbook was open.
func (w *Writer) IsCopy() (isCopy bool) {
	if w.db == nil {
		return false
	}
	_ = w.db.View(func(tx *bolt.Tx) error { // the file was read whole when it was opened
		isCopy = tx.Bucket(metaBucket).Get(copyKey) != nil
		return nil
	})
	return isCopy
}

// Adopt removes the mark that [Writer.IsCopy] reads.
func (w *Writer) Adopt() error {
	return w.update(func(meta, _ *bolt.Bucket) error { return meta.Delete(copyKey) })
}

// Digest is the SHA-256 that ends the chain, in hex.
func (w *Writer) Digest() string { return w.chain.hex() }

// Summarize stores a copy of an ended run's result, so that a list need not evaluate it. The next Append drops it.
func (w *Writer) Summarize(s diurnal.Summary) error {
	return w.summarize(storedSummary{s, summaryVersion, diurnal.CurrentRules})
}

func (w *Writer) summarize(s storedSummary) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return w.update(func(meta, _ *bolt.Bucket) error {
		return meta.Put(summaryKey, withChecksum(text))
	})
}

// Close closes the file.
func (w *Writer) Close() error {
	w.closed = true
	return w.closeDB()
}

func (w *Writer) closeDB() error {
	if w.db == nil {
		return nil
	}
	db := w.db
	w.db = nil
	return db.Close()
}

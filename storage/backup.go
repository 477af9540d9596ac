package storage

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// Backup copies the folder's contents into another folder, and returns how many files it wrote. It needs no daemon and
// disturbs none: a run under way is copied as far as its last commit. No copy of a record is ever overwritten, except
// by a later state of itself.
func (d Dir) Backup(to string) (copied int, err error) {
	if _, err := os.Stat(d.Path); err != nil || sameFolder(d.Path, to) {
		return 0, errors.Join(err, errors.New("a backup needs a data folder, and another folder to copy it to"))
	}
	b := backup{from: d, to: Dir{Path: to}, audit: d.OwnAudit()}
	b.mended = b.wasMendedSince()
	items, err := d.contents(to)
	err = errors.Join(err, makeFolder(to))
	// The register comes last, as it was before the runs were read, so that no copy of a run is behind it.
	if i := slices.IndexFunc(items, func(it item) bool { return it.name == registerFile }); i >= 0 {
		items = append(slices.Delete(items, i, i+1), item{registerFile, permanentFile})
	}
	for _, it := range items {
		wrote, copyErr := b.copy(it)
		err = errors.Join(err, copyErr)
		if wrote {
			copied++
		}
	}
	return copied, err
}

func sameFolder(a, b string) bool {
	one, _ := os.Stat(a) // nil is the same as nothing
	other, _ := os.Stat(b)
	return os.SameFile(one, other)
}

type backup struct {
	from, to Dir
	audit    *Audit
	// mended is whether the folder was mended or restored since the last backup. A file may then differ from its copy.
	mended bool
}

func (b *backup) wasMendedSince() bool {
	copied, _ := b.to.registerText() // the first backup has none
	r := b.audit.register
	return slices.ContainsFunc(r.lines, func(l *line) bool {
		mends := slices.Contains([]ActKind{Vouched, RegisterMended, KeyChanged, Restored}, l.act.Kind)
		return mends && !bytes.Contains(copied, []byte(l.Signature)) && r.signed(l)
	})
}

// errDiverged is a copy that the file does not continue.
var errDiverged = errors.New("is another run, or a later state of this one; it was left as it is. See `shed verify` of both folders")

func (b *backup) copy(it item) (wrote bool, err error) {
	if run, revision := reportIn(it); run != "" {
		if _, err := b.audit.pdf(run, revision); err != nil {
			return false, err
		}
	}
	wrote, err = b.copyOnto(it)
	if errors.Is(err, errDiverged) && b.replacesItsCopy(it) {
		if err := setAsideFile(it.in(b.to)); err != nil {
			return false, err
		}
		return b.copyOnto(it)
	}
	return wrote, err
}

// replacesItsCopy reports whether the folder's file is the one to keep. The daemon begins a damaged or lost logbook anew.
func (b *backup) replacesItsCopy(it item) bool {
	switch {
	case it.kind == logbookFile:
		return true
	case it.kind == runFile:
		return b.mended && b.audit.Verify(it.run(), "").OK
	case it.name == registerFile, it.name == publicKeyFile:
		return (b.mended || b.copyIsDamaged()) && b.audit.register.problem() == nil
	}
	issued := b.audit.register.issued(reportIn(it))
	return issued != nil && issued.SHA256 != "" // the PDF has been checked against it
}

// copyIsDamaged reports whether the backup's register is this lab's, and has a bad line.
func (b *backup) copyIsDamaged() bool {
	copied := b.to.readRegister(b.from.publicKey(), "")
	return len(copied.badLines()) > 0 && slices.ContainsFunc(copied.lines, copied.signed)
}

func (b *backup) copyOnto(it item) (wrote bool, err error) {
	from, to := it.in(b.from), it.in(b.to)
	switch {
	case it.kind == runFile, it.kind == logbookFile:
		return copyChain(from, to)
	case it.kind == asideFile && exists(to):
		return false, nil
	}
	now := b.audit.register.text
	if it.name != registerFile {
		if now, err = readBounded(from); err != nil {
			return false, err
		}
	}
	old, oldErr := os.ReadFile(to)
	switch {
	case oldErr == nil && bytes.Equal(old, now):
		return false, nil
	case it.name == registerFile && bytes.HasPrefix(now, old):
		if err := b.to.write(copiedFile, nil, 0o640); err != nil {
			return false, err
		}
	case it.kind == permanentFile && oldErr == nil:
		return false, fmt.Errorf("%s %w", to, errDiverged)
	}
	err = b.to.write(it.name, now, 0o640)
	return err == nil, err
}

// CopyRun writes a run's file into another folder.
func (d Dir) CopyRun(run, to string) error {
	from, err := d.find(run)
	if err == nil {
		_, err = copyChain(from, filepath.Join(to, run+extension))
	}
	return err
}

// copyChain copies a run file or a logbook. It copies a damaged one byte for byte, but never over a copy.
func copyChain(from, to string) (wrote bool, err error) {
	c, err := loadWhole(from)
	if err != nil && exists(to) {
		return false, err
	} else if err != nil {
		data, copyErr := readBounded(from)
		if copyErr == nil {
			copyErr = Dir{}.write(to, data, 0o640)
		}
		return copyErr == nil, errors.Join(err, copyErr)
	}
	if old, err := loadWhole(to); err == nil {
		if !c.continues(&old) {
			return false, fmt.Errorf("%s %w", to, errDiverged)
		}
		if len(old.frames) == len(c.frames) {
			return false, nil
		}
	} else if exists(to) {
		if err := setAsideFile(to); err != nil {
			return false, err
		}
	}
	err = rewrite(c, to)
	return err == nil, err
}

// continues reports whether a file has all the entries of another, in the same order.
func (c *contents) continues(old *contents) bool {
	n := len(old.frames)
	return n <= len(c.frames) && c.frames[n-1].link == old.frames[n-1].link
}

// rewrite builds a copy from entries that were just checked. It marks the copy of a running test: see [Writer.IsCopy].
func rewrite(c contents, path string) error {
	if err := makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	w, err := Dir{}.draft(path, c.frames, nil)
	if err != nil {
		return err
	}
	if summary, ok := parseSummary(c.summary); ok {
		err = w.summarize(summary)
	} else if c.running() {
		err = w.update(func(meta, _ *bolt.Bucket) error { return meta.Put(copyKey, w.chain.bytes()) })
	}
	if err != nil {
		w.discard()
		return err
	}
	return w.publishAs(path)
}

func readBounded(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || info.Size() > maxFileSize {
		return nil, errors.Join(err, fmt.Errorf("%s was not copied", path))
	}
	return os.ReadFile(path)
}

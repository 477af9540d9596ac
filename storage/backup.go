package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	bolt "go.etcd.io/bbolt"
)

// Backup copies every run, logbook and set-aside file into another folder, and returns how many it wrote. It
// needs no daemon and disturbs none: a run under way is copied as far as its last commit. A copy that is already
// there is replaced only by a later state of the same run.
func (d Dir) Backup(to string) (copied int, err error) {
	from, fromErr := os.Stat(d.Path)
	if target, err := os.Stat(to); fromErr != nil || (err == nil && os.SameFile(from, target)) {
		return 0, errors.Join(fromErr, errors.New("a backup needs a data folder, and another folder to copy it to"))
	}
	var errs []error
	for _, sub := range []string{"", logbookDir, asideDir} {
		source, target := Dir{Path: filepath.Join(d.Path, sub)}, Dir{Path: filepath.Join(to, sub)}
		if !exists(source.Path) {
			continue
		}
		runs, err := source.Runs()
		errs = append(errs, err, os.MkdirAll(target.Path, 0o750))
		for _, run := range runs {
			file, knownDamaged := run+extension, sub == asideDir
			wrote, err := backUp(filepath.Join(source.Path, file), filepath.Join(target.Path, file), knownDamaged)
			errs = append(errs, err)
			if wrote {
				copied++
			}
		}
	}
	others, err := d.backUpOthers(to)
	return copied + others, errors.Join(append(errs, err)...)
}

// logoOrFont matches the files that lab.yaml may name. A backup needs them to make reports.
var logoOrFont = regexp.MustCompile(`(?i)\.(png|jpe?g|[ot]t[fc])$`)

// others lists the lab's own files, the issued reports and the register of signatures. It leaves out the private key, so
// that whoever has a backup cannot sign, and any earlier backup inside the data folder.
func (d Dir) others(to string) []string {
	glob := func(patterns ...string) (all []string) {
		for _, pattern := range patterns {
			files, _ := fs.Glob(os.DirFS(d.Path), pattern) // the patterns are well formed
			all = append(all, files...)
		}
		return all
	}
	logosAndFonts := slices.DeleteFunc(glob("*.*", "*/*.*"), func(file string) bool {
		inBackup := filepath.Join(d.Path, filepath.Dir(file)) == filepath.Clean(to)
		return inBackup || !logoOrFont.MatchString(file)
	})
	return append(logosAndFonts, glob("*.yaml", publicKeyFile, registerFile, reportsDir+"/*", "procedures/*", "layouts/*")...)
}

func (d Dir) backUpOthers(to string) (copied int, err error) {
	for _, file := range d.others(to) {
		from, target := filepath.Join(d.Path, file), filepath.Join(to, file)
		now, readErr := os.ReadFile(from)
		old, oldErr := os.ReadFile(target)
		switch permanent := file == registerFile || file == publicKeyFile || strings.HasPrefix(file, reportsDir); {
		case readErr != nil:
			err = errors.Join(err, readErr)
		case oldErr == nil && bytes.Equal(old, now):
		case permanent && !bytes.HasPrefix(now, old):
			err = errors.Join(err, fmt.Errorf("%s is another file, or a later state of this one; it was left as it is", target))
		default:
			copied++
			err = errors.Join(err, writeWhole(target, now, 0o640))
		}
	}
	return copied, err
}

// CopyRun writes a run's file into another folder.
func (d Dir) CopyRun(run, to string) error {
	from, err := d.find(run)
	if err == nil {
		_, err = backUp(from, filepath.Join(to, run+extension), false)
	}
	return err
}

func backUp(from, to string, knownDamaged bool) (wrote bool, err error) {
	c, err := loadWhole(from)
	if err != nil { // copy a damaged file byte for byte, but never over a copy that may be intact
		if knownDamaged {
			err = nil
		}
		if exists(to) {
			return false, err
		}
		copyErr := copyBytes(from, to)
		return copyErr == nil, errors.Join(err, copyErr)
	}
	if old, err := load(to); err == nil && old.record.Damage == "" {
		n := len(old.frames)
		if n > len(c.frames) || c.frames[n-1].link != old.frames[n-1].link {
			return false, fmt.Errorf("%s is another run, or a later state of this one; it was left as it is", to)
		}
		if n == len(c.frames) {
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

// rewrite builds a copy from entries that were just checked. It marks the copy of a running test: see [Writer.IsCopy].
func rewrite(c contents, path string) error {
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

func copyBytes(from, to string) error {
	if info, err := os.Stat(from); err != nil || info.Size() > maxFileSize {
		return errors.Join(err, fmt.Errorf("%s was not copied", from))
	}
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return writeWhole(to, data, 0o640)
}

// writeWhole gives a file its name only once all of it is on the disk.
func writeWhole(to string, data []byte, mode os.FileMode) error {
	return Dir{}.replace(to, mode, func(string) ([]byte, error) { return data, nil })
}

// Replace atomically writes a file that only the daemon's user and group may read. It calls content once the new file
// exists under a temporary name.
func (d Dir) Replace(path string, content func(temporary string) ([]byte, error)) error {
	if d.BeforeWrite != nil {
		if err := d.BeforeWrite(); err != nil {
			return err
		}
	}
	return d.replace(path, 0o640, content)
}

func (d Dir) replace(to string, mode os.FileMode, content func(temporary string) ([]byte, error)) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o750); err != nil {
		return err
	}
	f, err := os.OpenFile(temporaryName(to), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	data, err := content(f.Name())
	if err == nil {
		_, err = f.Write(data)
	}
	if d.Unsynced {
		if err := errors.Join(err, f.Close()); err != nil {
			return err
		}
		return os.Rename(f.Name(), to)
	}
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	return publish(f.Name(), to)
}

// Package storage keeps each run in a bbolt file of its own: its settings, then its events and samples in the
// order that they happened, chained by SHA-256.
package storage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/gofrs/flock"
)

// Format is the version of the run files that this release writes.
const Format = 1

const (
	extension  = ".db"
	asideDir   = "damaged"
	logbookDir = "logbooks"
)

var (
	// ErrNotFound means that the folder holds no run of that name.
	ErrNotFound = errors.New("no such run")
	// ErrInUse means that another process is writing there.
	ErrInUse = errors.New("in use by a running daemon")
	// ErrNewerFormat means that a later release wrote the file. It is not damaged, and is left alone.
	ErrNewerFormat = errors.New("written by a newer release of shed; upgrade to read it")
)

// Dir is a folder of run files.
type Dir struct {
	Path string
	// BeforeWrite, if set, can fail a write before it starts. A simulation uses it to imitate a full disk.
	BeforeWrite func() error
	// Unsynced skips the wait for the disk in each commit. The process may still die at any time, but a power cut
	// or a crash of the system can lose or ruin a whole run file. It is for simulated runs, which can be made again.
	Unsynced bool
}

// Logbooks is the folder of the cells' logbooks, which hold what happens between runs, in the same format.
func (d Dir) Logbooks() Dir {
	d.Path = filepath.Join(d.Path, logbookDir)
	return d
}

// Lock claims the folder for one daemon, creating it if need be. The claim ends with the process.
func (d Dir) Lock() (unlock func(), err error) {
	if err := os.MkdirAll(d.Path, 0o750); err != nil {
		return nil, fmt.Errorf("data folder: %w", err)
	}
	lock := flock.New(filepath.Join(d.Path, ".lock"))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("data folder: %w", err)
	case !locked:
		return nil, fmt.Errorf("data folder %s is %w; stop that one, or give another folder", d.Path, ErrInUse)
	}
	return func() { _ = lock.Unlock() }, nil
}

func plainName(run string) bool {
	unfit := func(r rune) bool { return r < ' ' || r == '/' || r == '\\' || r == ':' }
	return run != "" && run[0] != '.' && utf8.RuneCountInString(run) <= 200 && !strings.ContainsFunc(run, unfit)
}

func (d Dir) file(run string) (string, error) {
	if !plainName(run) {
		return "", fmt.Errorf("%w: %q is not a run's name", ErrNotFound, run)
	}
	return filepath.Join(d.Path, run+extension), nil
}

// find returns the path of a run's file, which may have been set aside as damaged.
func (d Dir) find(run string) (string, error) {
	path, err := d.file(run)
	if err != nil {
		return "", err
	}
	for _, candidate := range []string{path, filepath.Join(d.Path, asideDir, run+extension)} {
		if _, err := os.Stat(candidate); !errors.Is(err, os.ErrNotExist) {
			return candidate, nil
		}
	}
	return "", fmt.Errorf("%w: %s is not in %s; `shed list` shows what is", ErrNotFound, run, d.Path)
}

// Runs lists the names of the run files, in order.
func (d Dir) Runs() ([]string, error) {
	entries, err := os.ReadDir(d.Path)
	if err != nil {
		return nil, fmt.Errorf("data folder: %w", err)
	}
	var runs []string
	for _, e := range entries {
		if run, ok := strings.CutSuffix(e.Name(), extension); ok && !e.IsDir() && plainName(run) {
			runs = append(runs, run)
		}
	}
	return runs, nil
}

// Aside is the folder that damaged files are moved to.
func (d Dir) Aside() Dir { return Dir{Path: filepath.Join(d.Path, asideDir)} }

// NextRun names a cell's next run of a day, in that time's own zone: "shed1-20261221-001".
func (d Dir) NextRun(cell string, day time.Time) string {
	prefix, last := cell+day.Format("-20060102-"), 0
	for _, dir := range []Dir{d, d.Aside()} {
		runs, _ := dir.Runs() // a folder that cannot be read fails Create, with the reason
		for _, run := range runs {
			var n int
			if digits, ok := strings.CutPrefix(run, prefix); ok {
				if _, err := fmt.Sscanf(digits, "%d", &n); err == nil {
					last = max(last, n)
				}
			}
		}
	}
	return fmt.Sprintf("%s%03d", prefix, last+1)
}

// SetAside moves a damaged file into the folder "damaged", where [Dir.Read] still finds it. It replaces nothing.
func (d Dir) SetAside(run string) (string, error) {
	from, err := d.file(run)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(d.Aside().Path, 0o750); err != nil {
		return "", err
	}
	to := filepath.Join(d.Aside().Path, run+extension)
	for n := 2; exists(to); n++ {
		to = filepath.Join(d.Aside().Path, fmt.Sprintf("%s.%d%s", run, n, extension))
	}
	return to, os.Rename(from, to)
}

// setAsideFile uses the file's name, which may differ from the name of the run inside it.
func setAsideFile(path string) error {
	_, err := Dir{Path: filepath.Dir(path)}.SetAside(strings.TrimSuffix(filepath.Base(path), extension))
	return err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// publish gives a finished, synced file its name, and syncs the folder so that the name survives a power cut.
func publish(temporary, path string) error {
	if err := os.Rename(temporary, path); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = dir.Sync(), dir.Close() // Windows cannot sync a folder
	}
	return nil
}

func temporaryName(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".new")
}

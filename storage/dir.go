// Package storage is the keeper of the data folder: its layout, its lock, how a file is written, and whether what it
// holds can be trusted. Each run is a bbolt file of its own: its settings, then its events and samples in the order that
// they happened, chained by SHA-256.
package storage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Format is the version of the run files that this release writes.
const Format = 1

var (
	// ErrNotFound means that the folder holds no run of that name.
	ErrNotFound = errors.New("no such run")
	// ErrInUse means that another process is writing there.
	ErrInUse = errors.New("in use by a running daemon")
	// ErrNewerFormat means that a later release wrote the file. It is not damaged, and is left alone.
	ErrNewerFormat = errors.New("written by a newer release of shed; upgrade to read it")
)

// Refusal is an act that the state of the folder does not allow. Its text says what to do.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Dir is a data folder.
type Dir struct {
	Path string
	// BeforeWrite, if set, can fail a write before it starts. A simulation uses it to imitate a full disk.
	BeforeWrite func() error
	// Unsynced skips the wait for the disk in each commit. The process may still die at any time, but a power cut
	// or a crash of the system can lose or ruin a whole run file. It is for simulated runs, which can be made again.
	Unsynced bool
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

// UnchangedSince reports whether a run's file was last written before a time.
func (d Dir) UnchangedSince(run string, t time.Time) bool {
	info, err := os.Stat(filepath.Join(d.Path, run+extension))
	return err == nil && info.ModTime().Before(t)
}

// NextRun names a cell's next run of a day, in that time's own zone: "shed1-20261221-001". It never gives the name of a
// run that was signed, even if that is lost.
func (d Dir) NextRun(cell string, day time.Time) string {
	prefix, last := cell+day.Format("-20060102-"), 0
	runs, _ := d.Runs() // a folder that cannot be read fails Create, with the reason
	aside, _ := d.Aside().Runs()
	text, _ := d.registerText()
	signed := strings.Split(string(text), `"run":"`)
	for _, run := range slices.Concat(runs, aside, signed) {
		var n int
		if digits, ok := strings.CutPrefix(run, prefix); ok {
			if _, err := fmt.Sscanf(digits, "%d", &n); err == nil {
				last = max(last, n)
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
	return moveAside(from)
}

func setAsideFile(path string) error {
	_, err := moveAside(path)
	return err
}

// moveAside uses the folder "damaged" beside the file.
func moveAside(from string) (to string, _ error) {
	folder, ending := filepath.Join(filepath.Dir(from), asideDir), filepath.Ext(from)
	if err := makeFolder(folder); err != nil {
		return "", err
	}
	to = unusedName(filepath.Join(folder, strings.TrimSuffix(filepath.Base(from), ending)), ending)
	return to, os.Rename(from, to)
}

// unusedName puts a number between the two parts of a name that is taken.
func unusedName(stem, ending string) string {
	name := stem + ending
	for n := 2; exists(name); n++ {
		name = fmt.Sprintf("%s.%d%s", stem, n, ending)
	}
	return name
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

package storage

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// The names in a data folder. A backup copies these.
const (
	extension     = ".db" // of a run file, and of a logbook
	logbookDir    = "logbooks"
	asideDir      = "damaged"
	reportsDir    = "reports"
	proceduresDir = "procedures"
	layoutsDir    = "layouts"
	registerFile  = "register.jsonl"
	publicKeyFile = "lab.pub"
)

// A backup leaves these out: the key so that a backup cannot sign, and the rest because they belong to one computer.
const (
	privateKeyFile   = "lab.key"
	lockFile         = ".lock"
	registerLockFile = ".register.lock"
	holderFile       = ".daemon"
	indexFile        = ".index"
	// copiedFile marks a folder whose register is a backup's, so that later reports may be missing from it.
	copiedFile = ".copied"
)

// Local names something that a daemon keeps for itself. A backup leaves it out.
type Local string

// What a daemon keeps for itself.
const (
	CellStates Local = "cells"
	Outbox     Local = "outbox"
	LastBackup Local = ".backed-up"
	SignedOut  Local = ".signed-out"
)

// PathOf is where the folder keeps it.
func (d Dir) PathOf(name Local) string { return filepath.Join(d.Path, string(name)) }

// Logbooks is the folder of the cells' logbooks, which hold what happens between runs, in the same format.
func (d Dir) Logbooks() Dir {
	d.Path = filepath.Join(d.Path, logbookDir)
	return d
}

// Aside is the folder that damaged files are moved to.
func (d Dir) Aside() Dir { return Dir{Path: filepath.Join(d.Path, asideDir)} }

// PublicKeyFile is where the folder keeps the key that its signatures are checked with.
func (d Dir) PublicKeyFile() string { return filepath.Join(d.Path, publicKeyFile) }

// fileKind says how a file is copied and checked.
type fileKind int

const (
	notKept fileKind = iota
	runFile
	logbookFile
	asideFile
	// A permanentFile never changes, except that the register grows. The others are the public key and the kept reports.
	permanentFile
	// A labFile is one that people edit.
	labFile
)

// item is one of the folder's contents. Its name is the path within the folder, with slashes.
type item struct {
	name string
	kind fileKind
}

func (i item) in(d Dir) string { return filepath.Join(d.Path, filepath.FromSlash(i.name)) }

// run is the name of a run file or a logbook.
func (i item) run() string { return strings.TrimSuffix(path.Base(i.name), extension) }

// logoOrFont matches the files that lab.yaml may name. A backup needs them to make reports.
var logoOrFont = regexp.MustCompile(`(?i)^([^/]+/)?[^/]+\.(png|jpe?g|[ot]t[fc])$`)

func kindOf(name string) fileKind {
	folder, isRun := path.Dir(name), path.Ext(name) == extension
	top, _, _ := strings.Cut(folder, "/")
	switch {
	case top == asideDir, folder == logbookDir+"/"+asideDir:
		return asideFile
	case isRun && folder == ".":
		return runFile
	case isRun && folder == logbookDir:
		return logbookFile
	case name == registerFile, name == publicKeyFile, reportFile.MatchString(name):
		return permanentFile
	case top == reportsDir, top == proceduresDir, top == layoutsDir, isLabFile(name):
		return labFile
	}
	return notKept
}

func isLabFile(name string) bool {
	return logoOrFont.MatchString(name) || (path.Dir(name) == "." && path.Ext(name) == ".yaml")
}

// contents lists what a backup copies, a restore brings back and a verification checks. It leaves out one folder, which
// may be a backup inside this one. The files that it could list are returned with any error.
func (d Dir) contents(leftOut string) (all []item, err error) {
	skipped, _ := os.Stat(leftOut) // nil is the same as no folder
	var walk func(folder string, depth int)
	walk = func(folder string, depth int) {
		entries, readErr := os.ReadDir(filepath.Join(d.Path, folder))
		if !errors.Is(readErr, fs.ErrPermission) || kindOf(path.Join(folder, "a"+extension)) != notKept { // lost+found is not ours
			err = errors.Join(err, readErr)
		}
		for _, e := range entries {
			found := item{name: path.Join(folder, e.Name())}
			found.kind = kindOf(found.name)
			info, statErr := os.Stat(found.in(d)) // it follows a link
			switch {
			case statErr != nil, !plainName(e.Name()):
			case info.IsDir() && depth < deepest && !os.SameFile(info, skipped):
				walk(found.name, depth+1)
			case info.Mode().IsRegular() && found.kind != notKept:
				all = append(all, found)
			}
		}
	}
	walk(".", 0)
	return all, err
}

// deepest is how many folders down the contents may lie.
const deepest = 6

// Holds reports whether a path lies within the folder.
func (d Dir) Holds(path string) bool {
	within, err := filepath.Rel(d.Path, path)
	return err == nil && filepath.IsLocal(within)
}

var reportFile = regexp.MustCompile(`^` + reportsDir + `/([^/]+)-r(\d{1,6})\.pdf$`)

// reportIn returns "" unless the item is a kept report.
func reportIn(it item) (run string, revision int) {
	parts := reportFile.FindStringSubmatch(it.name)
	if parts == nil {
		return "", 0
	}
	revision, _ = strconv.Atoi(parts[2]) // the pattern matched digits
	return parts[1], revision
}

// lastPDFs returns the highest revision of each run's kept reports.
func (d Dir) lastPDFs() map[string]int {
	last := map[string]int{}
	files, _ := os.ReadDir(filepath.Join(d.Path, reportsDir)) // there is none until the first report
	for _, file := range files {
		if run, revision := reportIn(item{name: reportsDir + "/" + file.Name()}); run != "" {
			last[run] = max(last[run], revision)
		}
	}
	return last
}

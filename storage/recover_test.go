package storage

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

func needOpenFilesToBeWritable(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows lets no other program change a mapped file")
	}
}

// wantWhole closes a run that holds its settings, a note and so many rows.
func wantWhole(t *testing.T, d Dir, w *Writer, rows int) {
	t.Helper()
	must(t, w.Close())
	aside, _ := d.Aside().Runs()
	if v := d.Verify("a-1"); !v.OK || v.Entries != 2+rows || len(aside) != 1 {
		t.Errorf("%+v; set aside: %q", v, aside)
	}
}

func TestAFileCutShortUnderItsWriterIsWrittenAnew(t *testing.T) {
	needOpenFilesToBeWritable(t)
	for _, size := range []int64{0, 100, 4096, 2 * 4096, 5 * 4096} {
		d, w, path := written(t, 300)
		must(t, os.Truncate(path, size))
		if err := w.Append(row(300)); !errors.As(err, new(*DamageError)) {
			t.Fatalf("%d bytes: %v", size, err)
		}
		must(t, w.Append(row(300), row(301)))
		wantWhole(t, d, w, 302)
	}
}

// Cut between the writer's look at the file and its commit, the mapping raises a SIGBUS.
func TestAFaultInsideACommitIsAnError(t *testing.T) {
	needOpenFilesToBeWritable(t)
	d, w, path := written(t, 300)
	w.dir.BeforeWrite = func() error { return os.Truncate(path, 0) }
	if err := w.Append(row(300)); !errors.As(err, new(*DamageError)) {
		t.Fatal(err)
	}
	w.dir.BeforeWrite = func() error { return syscall.ENOSPC }
	if err := w.Append(row(300)); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "cannot yet be") {
		t.Fatal(err)
	}
	w.dir.BeforeWrite = nil
	must(t, w.Append(row(300)))
	wantWhole(t, d, w, 301)
}

func TestReadingBackFindsDamageThatNoCommitTouches(t *testing.T) {
	needOpenFilesToBeWritable(t)
	d, w, path := written(t, 300)
	must(t, w.ReadBack())
	before, err := os.Stat(path)
	must(t, err)
	content, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, bytes.ReplaceAll(content, []byte("芝刈機"), []byte("発電機")), 0o600))
	must(t, os.Chtimes(path, before.ModTime(), before.ModTime())) // as a failing card would leave it
	if err := w.ReadBack(); !errors.As(err, new(*DamageError)) {
		t.Fatal(err)
	}
	must(t, w.Append())
	wantWhole(t, d, w, 300)
}

func TestAnotherFileUnderARunsNameIsLeftAlone(t *testing.T) {
	needOpenFilesToBeWritable(t)
	_, w, path := written(t, 1)
	must(t, os.Rename(filepath.Join(folderOf(t, "other").Path, "other"), path))
	wantError(t, w.Append(row(1)), "was replaced during the run by another file")
	if got := bytesOf(t, path); string(got) != "other" {
		t.Errorf("it now has %d bytes", len(got))
	}
}

func TestAnEarlierStateCopiedOverARunIsFound(t *testing.T) {
	needOpenFilesToBeWritable(t)
	d, w, path := written(t, 1)
	earlier := bytesOf(t, path)
	must(t, w.Append(row(1)))
	overwrite(t, path, earlier)
	must(t, os.Chtimes(path, time.Time{}, time.Unix(1e9, 0))) // a file's clock is coarse
	wantError(t, w.Append(row(2)), "it holds 3 entries, which are not the 4 that were written")
	must(t, w.Append(row(2)))
	wantWhole(t, d, w, 3)
}

func TestAFileCutShortIsFoundWhateverItsTime(t *testing.T) {
	needOpenFilesToBeWritable(t)
	_, w, path := written(t, 1)
	before, err := os.Stat(path)
	must(t, err)
	must(t, errors.Join(os.Truncate(path, 0), os.Chtimes(path, time.Time{}, before.ModTime())))
	wantError(t, w.Append(), "the file is empty")
}

// A month's file takes seconds to read, so a commit must not do it. Damage that leaves no trace shows whether it did.
func TestAnUntouchedFileIsNotReadBackAtEachCommit(t *testing.T) {
	needOpenFilesToBeWritable(t)
	_, w, path := written(t, 300)
	before, err := os.Stat(path)
	must(t, err)
	spoilNote(t, path)
	must(t, os.Chtimes(path, time.Time{}, before.ModTime()))
	wantError(t, w.Append(row(300)), "")
}

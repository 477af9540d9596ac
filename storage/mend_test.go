package storage

import (
	"bytes"
	"errors"
	"os"
	"runtime"
	"syscall"
	"testing"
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
	if err := w.Append(row(300)); !errors.Is(err, syscall.ENOSPC) {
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

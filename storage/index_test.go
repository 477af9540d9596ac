package storage

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"sheddaq/diurnal"
)

var lastYear = time.Date(2025, 3, 7, 17, 0, 0, 0, time.UTC)

// indexed is a folder of a-1 and 99 copies of it, whose index says that a-1 passed. The record gives no verdict.
func indexed(t *testing.T) (d Dir, path string) {
	d, path = ended(t, 1)
	file, err := os.ReadFile(path)
	must(t, err)
	for n := 1; n <= 100; n++ {
		if _, _, err := d.ListAndIndex(); err != nil || exists(filepath.Join(d.Path, indexFile)) {
			t.Fatalf("%d runs were indexed; %v", n-1, err)
		}
		name := filepath.Join(d.Path, fmt.Sprintf("a-%d.db", n))
		must(t, os.WriteFile(name, file, 0o600))
		must(t, os.Chtimes(name, lastYear, lastYear))
	}
	if _, _, err := d.List(); err != nil || exists(filepath.Join(d.Path, indexFile)) {
		t.Fatalf("a reader wrote in the folder; %v", err)
	}
	_, _, err = d.ListAndIndex()
	must(t, err)
	if v := d.Verify("a-1"); !v.OK {
		t.Fatal(v.Problem)
	}
	changeIndex(t, d, func(stored []byte) []byte {
		text, _ := stripChecksum(stored)
		return withChecksum(bytes.Replace(text, []byte(`"verdict":"none"`), []byte(`"verdict":"pass"`), 1))
	})
	return d, path
}

func changeIndex(t *testing.T, d Dir, change func([]byte) []byte) {
	stored, err := os.ReadFile(filepath.Join(d.Path, indexFile))
	must(t, err)
	must(t, os.WriteFile(filepath.Join(d.Path, indexFile), change(stored), 0o600))
}

func TestTheIndexIsBelievedOnlyWhileItAndTheFileAreAsTheyWere(t *testing.T) {
	for name, c := range map[string]struct {
		change func(d Dir, path string)
		want   diurnal.Verdict
	}{
		"nothing":         {func(Dir, string) {}, diurnal.Pass},
		"the file's time": {func(_ Dir, path string) { must(t, os.Chtimes(path, lastYear, lastYear.Add(time.Second))) }, diurnal.NoVerdict},
		"the file's size": {func(_ Dir, path string) {
			must(t, os.Truncate(path, 1<<20))
			must(t, os.Chtimes(path, lastYear, lastYear))
		}, diurnal.NoVerdict},
		"the index, cut short": {func(d Dir, _ string) { changeIndex(t, d, func(b []byte) []byte { return b[:len(b)-1] }) }, diurnal.NoVerdict},
		"the index's version": {func(d Dir, _ string) {
			changeIndex(t, d, func(b []byte) []byte {
				return withChecksum(append([]byte("shed index 0"), b[len(indexHeading)-1:len(b)-4]...))
			})
		}, diurnal.NoVerdict},
	} {
		d, path := indexed(t)
		c.change(d, path)
		runs, unreadable, err := d.List()
		if must(t, err); len(runs) != 100 || len(unreadable) > 0 || runs[0].Run != "a-1" || runs[0].Verdict != c.want {
			t.Errorf("after a change of %s: %d runs, %v, %+v", name, len(runs), unreadable, runs[0])
		}
		if v := d.Verify("a-1"); v.OK != (c.want == diurnal.NoVerdict) {
			t.Errorf("after a change of %s: %+v", name, v)
		}
	}
}

func TestAFileThatWasJustWrittenHasNoStamp(t *testing.T) {
	if d, _ := ended(t, 1); d.Audit(nil).stampOf("a-1") != (stamp{}) || (index{"a-1": []byte("0 0 0\t{}")}).summary("a-1", stamp{}, &diurnal.Summary{}) {
		t.Error("a second change within the same tick of the file system's clock would go unseen")
	}
}

func FuzzIndex(f *testing.F) {
	f.Add([]byte("a-1\t1 2 3\t{\"verdict\":\"pass\"}\n"))
	f.Fuzz(func(t *testing.T, lines []byte) {
		found := parseIndex(withChecksum(append([]byte(indexHeading), lines...))).summary("a-1", stamp{1, 2, 3}, &diurnal.Summary{})
		if found && !bytes.Contains(lines, []byte("a-1\t1 2 3\t")) {
			t.Error("it gave another file's line")
		}
	})
}

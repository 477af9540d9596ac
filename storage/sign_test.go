package storage

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sheddaq/diurnal"
)

// rebuild stores a run again through the writer, so that its checksums and its chain all hold.
func rebuild(t *testing.T, d Dir, run string, change func(*diurnal.Record)) {
	t.Helper()
	record, err := d.Read(run)
	must(t, errors.Join(err, os.Remove(filepath.Join(d.Path, run+".db"))))
	change(record)
	var entries []Entry
	for i := range record.Samples {
		entries = append(entries, Entry{Sample: &record.Samples[i]})
	}
	for i := range record.Events {
		entries = append(entries, Entry{Event: &record.Events[i]})
	}
	w, err := d.Create(record.Settings, entries...)
	must(t, err)
	must(t, w.Close())
}

func signedRuns(t *testing.T) (Dir, ed25519.PublicKey) {
	d := Dir{Path: t.TempDir()}
	key, err := d.EnsureKey()
	must(t, err)
	for _, run := range []string{"a-1", "a-2", "a-3"} {
		w, err := d.Create(settings(run), row(0), row(1), end(2))
		must(t, err)
		must(t, w.Close())
		_, err = d.Sign(run, w.Digest())
		must(t, err)
	}
	return d, key
}

func audited(d Dir, key ed25519.PublicKey) (problems string) {
	audit := d.Audit(key)
	runs, _ := d.Runs()
	var found []Verification
	for _, run := range runs {
		found = append(found, audit.Verify(run, ""))
	}
	for _, v := range append(found, audit.Missing(found)...) {
		if !v.OK {
			problems += v.Run + ": " + v.Problem + "\n"
		}
	}
	return problems
}

func TestThePublicKeyAloneFindsTampering(t *testing.T) {
	dropLine := func(t *testing.T, d Dir, n int) {
		file := filepath.Join(d.Path, registerFile)
		lines := bytes.SplitAfter(bytesOf(t, file), []byte("\n"))
		overwrite(t, file, bytes.Join(append(lines[:n:n], lines[n+1:]...), nil))
	}
	remove := func(t *testing.T, d Dir, file string) { must(t, os.Remove(filepath.Join(d.Path, file))) }
	for name, c := range map[string]struct {
		tamper func(*testing.T, Dir)
		want   string
	}{
		"nothing": {func(t *testing.T, d Dir) { rebuild(t, d, "a-2", func(*diurnal.Record) {}) }, ""},
		"a value, with the chain rebuilt": {func(t *testing.T, d Dir) {
			rebuild(t, d, "a-2", func(r *diurnal.Record) { r.Samples[1].Values[0]++ })
		}, "a-2: the signature at entry 4 does not fit"},
		"a value, and the signature left out": {func(t *testing.T, d Dir) {
			rebuild(t, d, "a-2", func(r *diurnal.Record) { r.Samples[1].Values[0], r.Events = 1, r.Events[:1] })
		}, "a-2: the register has it signed"},
		"an entry added": {func(t *testing.T, d Dir) {
			rebuild(t, d, "a-2", func(r *diurnal.Record) { r.Events = append(r.Events, diurnal.Event{At: 60, Kind: diurnal.EventNote}) })
		}, "a-2: 1 entries were added after its last signature"},
		"signed again with another key": {func(t *testing.T, d Dir) {
			rebuild(t, d, "a-2", func(r *diurnal.Record) { r.Events = r.Events[:1] })
			forger := newLab(t)
			must(t, d.CopyRun("a-2", forger.Path))
			_, err := forger.Sign("a-2", d.Verify("a-2").Digest)
			must(t, err)
			overwrite(t, filepath.Join(d.Path, "a-2.db"), bytesOf(t, forger.at("a-2.db")))
		}, "a-2: entry 4 is signed with the key"},
		"a run deleted":          {func(t *testing.T, d Dir) { remove(t, d, "a-2.db") }, "a-2: it is missing"},
		"the last run deleted":   {func(t *testing.T, d Dir) { remove(t, d, "a-3.db") }, "a-3: it is missing"},
		"a run and its line":     {func(t *testing.T, d Dir) { remove(t, d, "a-2.db"); dropLine(t, d, 1) }, "line 2 of register.jsonl"},
		"a run and the register": {func(t *testing.T, d Dir) { remove(t, d, "a-2.db"); remove(t, d, registerFile) }, "cut short or removed"},
	} {
		t.Run(name, func(t *testing.T) {
			d, key := signedRuns(t)
			remove(t, d, privateKeyFile)
			c.tamper(t, d)
			if got := audited(d, key); !strings.Contains(got, c.want) || (c.want == "" && got != "") {
				t.Errorf("%q; want %q", got, c.want)
			}
		})
	}
}

func TestEveryByteOfASignedRecordIsCovered(t *testing.T) {
	d, key := signedRuns(t)
	path := filepath.Join(d.Path, "a-2.db")
	c, err := load(path)
	must(t, err)
	whole := bytesOf(t, path)
	for _, f := range c.frames {
		stored := f.bytes()
		for i := 0; i < len(stored); i += 1 + len(stored)/400 { // the settings are long
			changed := bytes.Clone(stored)
			changed[i] ^= 1
			if overwrite(t, path, bytes.ReplaceAll(whole, stored, changed)); d.Audit(key).Verify("a-2", "").OK {
				t.Fatalf("byte %d of entry %d", i, f.number)
			}
		}
	}
}

func TestALostKeyIsNeverReplacedUnasked(t *testing.T) {
	d, _ := signedRuns(t)
	must(t, os.Remove(filepath.Join(d.Path, privateKeyFile)))
	_, err := d.EnsureKey()
	wantError(t, err, "put the lab's key back")
}

func TestADigestIsFoundAfterANote(t *testing.T) {
	d, key := signedRuns(t)
	before := d.Verify("a-1")
	_, err := d.Amend("a-1", note)
	must(t, err)
	if v := d.Audit(key).Verify("a-1", before.Digest[:16]); !v.OK || v.Then == nil || v.Digest == before.Digest || !v.Seal.AtEnd {
		t.Errorf("%+v", v)
	}
	if v := d.Audit(key).Verify("a-1", d.Verify("a-2").Digest); v.OK {
		t.Errorf("another run's digest passed: %+v", v)
	}
}

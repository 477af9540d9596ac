package storage

import (
	"bytes"
	"errors"
	"math"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"sheddaq/diurnal"
)

func TestARunIsNeverCreatedOverAnother(t *testing.T) {
	d := folderOf(t, "a-1.db")
	if _, err := d.Create(settings("a-1")); !errors.Is(err, os.ErrExist) {
		t.Error(err)
	}
	_, err := d.Create(settings("../a-1"))
	wantError(t, err, "is not a run's name")
}

func TestARunThatCannotBeCreatedLeavesNoFile(t *testing.T) {
	d := folderOf(t, ".a-1.db.new") // from a try that was killed
	d.BeforeWrite = func() error { return syscall.ENOSPC }
	if _, err := d.Create(settings("a-1")); !errors.Is(err, syscall.ENOSPC) {
		t.Error(err)
	}
	wantNames(t, d.Path)
}

func TestOneBadEntryKeepsTheWholeAppendOut(t *testing.T) {
	d, w, _ := written(t, 1)
	wantError(t, w.Append(row(1), Entry{Event: &diurnal.Event{Value: math.NaN()}}), "NaN")
	must(t, w.Close())
	if v := d.Verify("a-1"); !v.OK || v.Entries != 3 || v.Digest != w.Digest() {
		t.Errorf("%+v", v)
	}
}

func TestAClosedWriterWritesNothing(t *testing.T) {
	_, w, _ := written(t, 0)
	must(t, w.Close())
	for _, err := range []error{w.Append(row(0)), w.ReadBack(), w.Summarize(diurnal.Summary{})} {
		wantError(t, err, "not open")
	}
}

func TestARunGoesOnAfterItIsReopened(t *testing.T) {
	d, first, _ := written(t, 2)
	if _, _, err := d.Reopen("a-1"); !errors.Is(err, ErrInUse) {
		t.Errorf("while it is written: %v", err)
	}
	must(t, first.Close())
	second, record, err := d.Reopen("a-1")
	if must(t, err); len(record.Samples) != 2 || second.Digest() != first.Digest() {
		t.Errorf("%d rows, %s", len(record.Samples), second.Digest())
	}
	must(t, errors.Join(second.Append(row(2)), second.Close()))
	_, unbroken, _ := written(t, 3)
	if v := d.Verify("a-1"); !v.OK || v.Digest != unbroken.Digest() {
		t.Errorf("%+v", v)
	}
}

func TestAWriterWaitsForAReaderToFinish(t *testing.T) {
	d, path := ended(t, 0)
	reader, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true})
	must(t, err)
	time.AfterFunc(20*time.Millisecond, func() { _ = reader.Close() })
	w, _, err := d.Reopen("a-1")
	must(t, err)
	must(t, w.Close())
}

func note(*diurnal.Record) (diurnal.Event, error) {
	return diurnal.Event{Kind: diurnal.EventNote, Text: "the cap was loose"}, nil
}

func TestAmendingAppendsAndSummarizesOnlyAnEndedRun(t *testing.T) {
	for _, over := range []bool{false, true} {
		d, w, path := written(t, 1)
		if over {
			must(t, w.Append(end(1)))
		}
		must(t, w.Close())
		record, err := d.Amend("a-1", note)
		must(t, err)
		stored, err := d.Read("a-1")
		must(t, err)
		for _, r := range []*diurnal.Record{record, stored} {
			if last := r.Last(diurnal.EventNote, ""); last.Text != "the cap was loose" || (r.Last(diurnal.EventResult, "") != nil) != over || r.Digest == w.Digest() {
				t.Errorf("%+v, %s", last, r.Digest)
			}
		}
		if v := d.Verify("a-1"); !v.OK || v.Digest != record.Digest {
			t.Errorf("%+v", v)
		}
		edit(t, path, func(meta, _ *bolt.Bucket) error {
			if summarized := meta.Get(summaryKey) != nil; summarized != over {
				t.Errorf("ended: %t; summarized: %t", over, summarized)
			}
			return nil
		})
	}
}

func TestARefusedAmendmentChangesNothing(t *testing.T) {
	d, path := ended(t, 1)
	before := bytesOf(t, path)
	_, err := d.Amend("a-1", func(*diurnal.Record) (diurnal.Event, error) {
		return diurnal.Event{}, errors.New("no such field")
	})
	if wantError(t, err, "no such field"); !bytes.Equal(bytesOf(t, path), before) {
		t.Error("the file has changed")
	}
	spoilNote(t, path)
	_, err = d.Amend("a-1", note)
	wantError(t, err, "is damaged")
}

func TestAnEntryTooLongToBeReadBackIsRefused(t *testing.T) {
	d, w, _ := written(t, 0)
	noteOf := func(jsonBytes int) Entry {
		text := strings.Repeat("x", jsonBytes-len(`{"at_s":0,"kind":"note","text":""}`))
		return Entry{Event: &diurnal.Event{Kind: diurnal.EventNote, Text: text}}
	}
	must(t, w.Append(noteOf(1<<20)))
	wantError(t, w.Append(noteOf(1<<20+1)), "an entry of 1048577 bytes")
	must(t, w.Close())
	if v := d.Verify("a-1"); !v.OK || v.Entries != 3 {
		t.Errorf("%s; %d entries", v.Problem, v.Entries)
	}
}

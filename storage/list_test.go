package storage

import (
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"sheddaq/diurnal"
)

func TestRunsAreListedOldestFirstAndThenByName(t *testing.T) {
	d := Dir{Path: t.TempDir()}
	for run, day := range map[string]int{"a": 3, "b": 1, "c": 2, "d": 1} {
		s := settings(run)
		s.Start = time.Date(2026, 12, day, 0, 0, 0, 0, time.UTC)
		w, err := d.Create(s)
		must(t, err)
		must(t, w.Close())
	}
	runs, unreadable, err := d.List()
	must(t, err)
	var names []string
	for _, s := range runs {
		names = append(names, s.Run)
	}
	if !slices.Equal(names, []string{"b", "d", "c", "a"}) || len(unreadable) > 0 {
		t.Errorf("%q, %v", names, unreadable)
	}
	if _, _, err := d.Logbooks().List(); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a folder that is not there: %v", err)
	}
}

func listed(t *testing.T, d Dir) diurnal.Summary {
	t.Helper()
	runs, unreadable, err := d.ListUnverified()
	if must(t, err); len(runs) != 1 || len(unreadable) > 0 {
		t.Fatalf("%+v, %v", runs, unreadable)
	}
	return runs[0]
}

func TestAnUnverifiedListUsesTheStoredSummaryUntilTheRunGrows(t *testing.T) {
	d, w, _ := written(t, 1)
	must(t, errors.Join(w.Summarize(diurnal.Summary{Operator: "only in the summary"}), w.Close()))
	if s := listed(t, d); s.Operator != "only in the summary" || s.Run != "a-1" {
		t.Errorf("%+v", s)
	}
	w, _, err := d.Reopen("a-1")
	must(t, err)
	must(t, errors.Join(w.Append(row(1)), w.Close()))
	if s := listed(t, d); s.Operator != "" || s.Test != diurnal.Background || s.State != diurnal.Running {
		t.Errorf("%+v", s)
	}
}

func TestADamagedRunWithNoSummaryIsNotListed(t *testing.T) {
	d, path := ended(t, 1)
	spoilNote(t, path)
	runs, unreadable, err := d.List()
	if must(t, err); len(runs) != 0 || len(unreadable) != 1 {
		t.Fatalf("%+v, %v", runs, unreadable)
	}
	wantError(t, unreadable[0].Err, "a-1.db is damaged: entry 1")
}

package daq_test

import (
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"sheddaq/diurnal"
	"sheddaq/storage"
)

// released is a data folder of release 0.2.0: an approved hot soak, one that its trace_fall made invalid, and one that
// was 10 minutes into its hour.
func released(t *testing.T) storage.Dir {
	dir := storage.Dir{Path: t.TempDir()}
	if err := os.CopyFS(dir.Path, os.DirFS("../storage/testdata/release-0.2.0")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// The figures are those that the release printed.
func TestAReleasedRunKeepsItsResult(t *testing.T) {
	dir := released(t)
	for run, want := range map[string]struct {
		grams    float64
		validity diurnal.Validity
	}{"shed1-20260307-001": {0.2793790, diurnal.Valid}, "shed1-20260307-002": {0.1950575, diurnal.Invalid}} {
		v := dir.Verify(run)
		if !v.OK || v.Result.Validity != want.validity || math.Abs(float64(*v.Result.MassG)-want.grams) > 1e-7 {
			t.Fatalf("%s: %+v, %+v", run, v, v.Result)
		}
		record, _ := dir.Read(run)
		if result := diurnal.Evaluate(record); !result.EarlierRules || !strings.Contains(strings.Join(result.Notes, " "), "Earlier rules judged") {
			t.Errorf("%s: %q", run, result.Notes)
		}
	}
}

func TestARunThatAReleaseBeganResumes(t *testing.T) {
	n := newNight(t, direct).start(diurnal.HotSoak, noSystemChecks).untilPhase(diurnal.PhaseHotSoak).wait(10 * time.Minute)
	n.Crash() // the cell is now as that run left it
	const into = 4125 * time.Second
	n.dir, n.run = released(t), "shed1-20260307-003"
	n.Settings.Data = n.dir
	n.Clock.Set(time.Date(2026, 3, 7, 13, 28, 49, 0, time.UTC).Add(into), 19729*time.Second+into)
	n.must(n.Restart())
	result := n.finish()
	if expect(t, result, diurnal.Valid, diurnal.NoVerdict); math.Abs(float64(*result.MassG)-0.28) > 0.01 || result.SystemChecks != nil {
		t.Errorf("%g g, %+v", *result.MassG, result.SystemChecks)
	}
}

package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

const releasedRun = "shed1-20261225-001"

// releasedFolder copies a folder that a release wrote. That of 0.2.0 has no private key.
func releasedFolder(t *testing.T, release string) string {
	data := t.TempDir()
	must(t, os.CopyFS(data, os.DirFS(repository+"/storage/testdata/folder-"+release)))
	return data
}

// The figures are those that each release printed.
func TestAFolderOfEachReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	for release, want := range map[string]struct {
		grams         float64
		trail, report string
	}{
		"0.1.0": {0.2788304, "Ana," + releasedRun + ",corrected name,Simulated walk-behind mower,Mower 7,mistyped", "0001, revision 1"},
		"0.2.0": {0.2793790, "Ana," + releasedRun + ",note,,sent to the customer", "2026-0001, revision 2"},
	} {
		data := releasedFolder(t, release)
		outputOf(t, "shed", "verify", "--data", data)
		got := shedJSON[web.Runs](t, "list", "--data", data).Runs[0]
		if got.Validity != diurnal.Valid || math.Abs(float64(*got.MassG)-want.grams) > 1e-7 {
			t.Errorf("%s: %+v", release, got)
		}
		if trail := outputOf(t, "shed", "audit", "--data", data); !strings.Contains(trail, want.trail) {
			t.Errorf("%s: %s", release, trail)
		}
		if got.Report != nil {
			pdf := filepath.Join(t.TempDir(), "report.pdf")
			outputOf(t, "shed", "export", releasedRun, "--data", data, "--out", pdf)
			exported, _ := os.ReadFile(pdf)
			if string(exported) != string(storage.Dir{Path: data}.KeptReport(releasedRun+"-r1.pdf")) {
				t.Error("the issued report has changed")
			}
			outputOf(t, "shed", "mend", "--data", data, "--new-key", "--reason", "the key is not published")
		}
		if said := outputOf(t, "shed", "approve", releasedRun, "--data", data); !strings.Contains(said, want.report) {
			t.Errorf("%s: %s", release, said)
		}
		outputOf(t, "shed", "verify", "--data", data)
	}
}

func TestACommandWithDataGoesThroughTheDaemonThatHoldsTheFolder(t *testing.T) {
	t.Parallel()
	data := releasedFolder(t, "0.1.0")
	notesAtOnce := func() {
		var all sync.WaitGroup
		for n := range 6 {
			all.Go(func() {
				if out, err := exec.Command("shed", "note", releasedRun, fmt.Sprint("note ", n), "--data", data).CombinedOutput(); err != nil {
					t.Errorf("%v: %s", err, out)
				}
			})
		}
		all.Wait()
	}
	notesAtOnce()
	_, url := serve(t, simulate(t), data)
	listed := func() diurnal.Summary { return shedJSON[web.Runs](t, "list", "--server", url).Runs[0] }
	notesAtOnce()
	if n := strings.Count(outputOf(t, "shed", "audit", "--server", url), ",note,,note "); n != 12 {
		t.Errorf("%d of 12 notes were kept", n)
	}
	outputOf(t, "shed", "approve", releasedRun, "--data", data, "--by", "Bo")
	file := filepath.Join(data, releasedRun+".db")
	older, err := os.ReadFile(file)
	must(t, err)
	outputOf(t, "shed", "correct", releasedRun, "name", "Mower 8", "--reason", "it was mistyped", "--data", data)
	if got := listed(); got.Equipment.Name != "Mower 8" || got.Report.By != "Bo" || got.Validity != diurnal.Valid {
		t.Errorf("%+v", got)
	}

	must(t, os.WriteFile(file, older, 0o600))
	shown := shedJSON[diurnal.Result](t, "show", releasedRun, "--server", url)
	for _, got := range []diurnal.Summary{listed(), shown.Summary} {
		if got.Validity != diurnal.Invalid || !strings.Contains(got.Damage, "put back to an earlier state") {
			t.Errorf("%+v", got)
		}
	}
	outputOf(t, "shed", "mend", releasedRun, "--data", data, "--reason", "the later copy is lost")
	if got := listed(); got.Validity != diurnal.Valid || !got.Report.Outdated {
		t.Errorf("%+v", got)
	}
	outputOf(t, "shed", "verify", "--server", url)
}

func TestThePageShowsTheTrailALaterNoteAndARecordThatDoesNotVerify(t *testing.T) {
	t.Parallel()
	data := releasedFolder(t, "0.2.0")
	outputOf(t, "shed", "mend", "--data", data, "--new-key", "--reason", "the key is not published")
	_, url := serve(t, simulate(t), data)
	b := openTab(t, url)
	b.visit("run/"+releasedRun, "The issued report lacks a note")
	b.see("Approve…")
	b.visit("audit?from=2026-01-01", "the key is not published")
	b.review("audit")
	trail, err := os.ReadFile(b.download("Export as CSV"))
	if must(t, err); !strings.Contains(string(trail), "sent to the customer") {
		t.Errorf("%s", trail)
	}

	file := filepath.Join(data, releasedRun+".db")
	stored, err := os.ReadFile(file)
	must(t, err)
	must(t, os.WriteFile(file, bytes.ReplaceAll(stored, []byte("sent to the customer"), []byte("sent to the supplier")), 0o600))
	b.visit("history", "invalid")
	b.visit("run/"+releasedRun, "This record does not verify")
	b.wantNoMistakes()
}

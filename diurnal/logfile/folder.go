package logfile

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
)

// Folder is the results of many logs, as a table of replicates.
type Folder struct {
	Tests []Replicate `json:"tests"`
}

// Replicate is one log's line in a [Folder].
type Replicate struct {
	Unit    string    `json:"unit"`
	File    string    `json:"file"`
	Started time.Time `json:"started,omitzero"`
	// MassG includes the ethanol factor.
	MassG  *diurnal.Grams `json:"mass_g,omitempty"`
	LimitG *diurnal.Grams `json:"limit_g,omitempty"`
	// State is finished, partial, invalid, or void for a file that could not be read. A study counts only finished.
	State string `json:"state"`
	// NotChecked is the number of checks for which the log lacks the data.
	NotChecked int    `json:"not_checked"`
	Remarks    string `json:"remarks,omitempty"`
}

// logsIn lists a folder's logs and subfolders. It skips hidden files and spreadsheets' lock files.
func logsIn(dir string) (paths []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		extension := strings.ToLower(filepath.Ext(e.Name()))
		isLog := slices.Contains([]string{".csv", ".tsv", ".txt", ".dat", ".lvm", ".log", ".xlsx", ".xls"}, extension)
		if (isLog || e.IsDir()) && !strings.ContainsAny(e.Name()[:1], ".~") {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths, err
}

// ReadFolder reads each log in a folder as one test, and the logs of each subfolder together as one test. A test
// that cannot be read gets a line that says why.
func ReadFolder(dir string, o Options) (*Folder, error) {
	paths, err := logsIn(dir)
	err = cmp.Or(err, o.check())
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s has no logs; expected files that end in .csv, .tsv, .txt, .dat, .lvm, .log or .xlsx", dir)
	}
	if err != nil {
		return nil, err
	}
	f := &Folder{}
	for _, path := range paths {
		name := filepath.Base(path)
		one := Replicate{Unit: cmp.Or(o.Test.Equipment.Name, strings.TrimSuffix(name, filepath.Ext(name))), File: name, State: "void"}
		files, notAFolder := logsIn(path)
		if notAFolder != nil {
			files = []string{path}
		}
		if log, err := ReadAll(files, o); err != nil {
			one.Remarks = err.Error()
		} else {
			one.fill(log)
		}
		f.Tests = append(f.Tests, one)
	}
	return f, nil
}

func (r *Replicate) fill(log *Log) {
	result := diurnal.Evaluate(log.Record)
	r.Started, r.MassG, r.LimitG, r.State = result.Started, result.ReportedG, result.LimitG, string(result.State)
	if result.Simulated { // marked in the name, so that the mark survives in anything made from the table
		r.Unit += " (SIMULATED)"
	}
	remarks := slices.DeleteFunc(log.Notes, func(note string) bool { return !strings.Contains(note, "ASSUMED") })
	for _, c := range result.Checks {
		switch c.Status {
		case diurnal.Failed:
			r.State, remarks = string(diurnal.Invalid), append(remarks, c.Detail)
		case diurnal.NotChecked:
			r.NotChecked++
		case diurnal.Passed:
		}
	}
	r.Remarks = strings.Join(remarks, " ")
}

// Write presents the table as "csv", "text", "html" or "pdf".
func (f *Folder) Write(w io.Writer, format string) error {
	b := document.Block{Columns: []string{"unit", "file", "started", "mass_g", "limit_g", "state", "not_checked", "remarks"}}
	for _, t := range f.Tests {
		started, mass := "", document.Number("%.5f", t.MassG)
		if !t.Started.IsZero() {
			started = t.Started.Format(time.DateTime)
		}
		if t.State != string(diurnal.Finished) || strings.HasPrefix(mass, "-") { // keeps a suspect mass out of sums
			mass = ""
		}
		b.Row(t.Unit, t.File, started, mass, document.Number("%.5f", t.LimitG), t.State, strconv.Itoa(t.NotChecked), t.Remarks)
	}
	return (&document.Document{Title: "Logs", Blocks: []document.Block{b}}).Write(w, format)
}

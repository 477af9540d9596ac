package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal"
	"sheddaq/diurnal/canister"
	"sheddaq/diurnal/internal/document"
	"sheddaq/diurnal/study"
)

// Family is the submission for one evaporative family.
type Family struct {
	Name string
	// Tests are the family's tests. Checks are the enclosure calibrations that were in force for them.
	Tests, Checks []*diurnal.Record
	Canister      *canister.Result
}

// Write makes one PDF: a list of the tests, their statistics, the canister, and then each test's and check's report.
func (f Family) Write(w io.Writer, o Options) error {
	var reports []*report
	var results []diurnal.Result
	var marks []string
	tests := document.Block{Heading: "Tests",
		Columns: []string{"Run", "Started", "Equipment", "Serial number", "Validity", "Result", "Report"}}
	checks := document.Block{Heading: "The cells' checks in force", Columns: []string{"For", "Check"}}
	for i, record := range slices.Concat(f.Tests, f.Checks) {
		r := newReport(record.Retimed(), o, true)
		reports = append(reports, r)
		if i >= len(f.Tests) {
			continue
		}
		results, marks = append(results, r.Result), append(marks, strings.Split(r.mark(), ", ")...)
		tests.Row(r.Run, r.when(r.Started), r.Equipment.Name, r.Equipment.Serial, r.ValidityWords(), outcome(r.Summary), r.status())
		for _, due := range r.settings.Standing {
			checks.Row(r.Run, calibrationSource(due))
		}
	}
	replicates, notes := study.FromRuns(results)
	statistics, err := study.Analyze(replicates, nil, "")
	if err != nil {
		return err
	}
	marks = slices.DeleteFunc([]string{"DRAFT", "SIMULATED"}, func(mark string) bool { return !slices.Contains(marks, mark) })
	d, err := o.document("Evaporative family "+f.Name, joined(marks...))
	if err != nil {
		return err
	}
	statistics.Notes = append(notes, statistics.Notes...)
	d.Footer = d.Title
	d.Add(document.Block{Facts: reports[0].identity().Facts[:1]}, tests) // the first fact is the laboratory
	d.Add(headed("Statistics", statistics.Blocks(true))...)
	d.Add(checks)
	if f.Canister != nil {
		d.Add(headed("Canister (TP-902 Attachment 1)", f.Canister.Blocks(document.Words{Plain: true}))...)
	} else {
		d.Add(document.Block{Heading: "Canister", Lines: []string{"No canister's result is included."}})
	}
	for _, r := range reports {
		d.Add(document.Block{NewPage: true, Heading: titles[r.Test] + ": " + r.Run, Lines: []string{r.mark()}})
		r.addAllSections(d, o)
	}
	return d.Write(w, "pdf")
}

func headed(heading string, blocks []document.Block) []document.Block {
	blocks[0].Heading = heading
	return blocks
}

// WriteList writes runs as CSV, with their times in a zone.
func WriteList(w io.Writer, runs []diurnal.Summary, zone *time.Location) error {
	b := document.Block{Columns: []string{"run", "cell", "started", "test", "equipment", "serial", "family", "operator", "state",
		"validity", "verdict", "reported_g", "limit_g", "recovery_error_pct", "retention_error_pct", "corrected", "simulated", "report"}}
	for _, s := range runs {
		var issued string
		if s.Report != nil && !s.Report.Outdated {
			issued = s.Report.String()
		}
		b.Row(s.Run, s.Cell, s.Started.In(zone).Format(time.RFC3339), string(s.Test), s.Equipment.Name, s.Equipment.Serial,
			s.Equipment.Family, s.Operator, string(s.State), s.ValidityWords(), string(s.Verdict), document.Number("%.6f", s.ReportedG),
			document.Number("%g", s.LimitG), document.Number("%.3f", s.RecoveryErrorPct), document.Number("%.3f", s.RetentionErrorPct),
			fmt.Sprint(s.Corrected), fmt.Sprint(s.Simulated), issued)
	}
	return (&document.Document{Blocks: []document.Block{b}}).Write(w, "csv")
}

// WriteTable writes rows as CSV, in which a spreadsheet takes no text for a formula.
func WriteTable(w io.Writer, columns []string, rows [][]string) error {
	b := document.Block{Columns: columns}
	for _, row := range rows {
		b.Row(row...)
	}
	return (&document.Document{Blocks: []document.Block{b}}).Write(w, "csv")
}

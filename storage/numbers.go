package storage

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sheddaq/diurnal"
)

// reportNumber is such as "2026-0042". Each year counts from 1.
type reportNumber struct{ year, count int }

func (n reportNumber) String() string { return fmt.Sprintf("%d-%04d", n.year, n.count) }

var numberText = regexp.MustCompile(`^(\d{4})-(\d{1,7})$`)

// parseNumber returns zero for any other text.
func parseNumber(text string) (n reportNumber) {
	if parts := numberText.FindStringSubmatch(text); parts != nil {
		n.year, _ = strconv.Atoi(parts[1]) // the pattern matched digits
		n.count, _ = strconv.Atoi(parts[2])
	}
	return n
}

var numberInLine = regexp.MustCompile(`"number":"([\d-]+)"`)

// lastNumber is a year's highest. It counts the numbers in damaged lines too.
func lastNumber(registerText []byte, runs []diurnal.Summary, year int) reportNumber {
	last := reportNumber{year: year}
	take := func(text string) {
		if n := parseNumber(text); n.year == year {
			last.count = max(last.count, n.count)
		}
	}
	for _, match := range numberInLine.FindAllSubmatch(registerText, -1) {
		take(string(match[1]))
	}
	for _, s := range runs {
		if s.Report != nil {
			take(s.Report.Number)
		}
	}
	return last
}

// nextReport chooses a number and a revision that no report has had. A run keeps the number of its first report.
func (d Dir) nextReport(r *register, record *diurnal.Record, i Issuer) (number string, revision int) {
	run, next := record.Settings.Run, lastNumber(r.text, i.Runs, i.At.Year())
	next.count++
	number = next.String()
	for _, a := range r.acts(run, Issued) {
		number, revision = a.Number, max(revision, a.Revision)
	}
	if last := record.InForce(); last != nil {
		number, revision = last.Number, max(revision, last.Revision)
	}
	for _, a := range r.acts(run, Reserved) {
		if a.Number == number {
			revision = max(revision, a.Revision)
		}
	}
	revision++
	for d.KeptReport(ReportName(run, revision, "pdf")) != nil {
		revision++
	}
	return number, revision
}

// unregistered returns an act for each report that the register lacks: one of an earlier release, or of a lost line.
func (d Dir) unregistered(r *register, i Issuer) (acts []Act) {
	found := Author{At: i.At}
	hasReport := map[string]bool{}
	for _, s := range i.Runs {
		if s.Report == nil {
			continue
		}
		hasReport[s.Run] = true
		for revision := 1; revision <= s.Report.Revision && s.Damage == ""; revision++ {
			act := Act{Kind: Issued, Author: found, Run: s.Run, Number: s.Report.Number, Revision: revision,
				Text: "the register lacked this report, and takes it as the folder has it now"}
			if d.isUnregistered(r, &act, revision == s.Report.Revision) {
				acts = append(acts, act)
			}
		}
	}
	// Numbers are given in order, so that each PDF whose run is lost can hold only the next one.
	last := lastNumber(r.text, i.Runs, i.At.Year())
	for _, run := range d.runsWithFirstPDF() {
		known := func(l *line) bool { return l.act.Revision == 1 }
		if !hasReport[run] && !slices.ContainsFunc(r.ofRun[run], known) {
			last.count++
			acts = append(acts, Act{Kind: Unused, Author: found, Run: run, Number: last.String(), Revision: 1,
				Text: "the run's kept report may have this number, since neither the run nor the register says which it has"})
		}
	}
	return acts
}

// isUnregistered also fills in the hash of the report's PDF. An earlier revision counts only if its PDF was kept.
func (d Dir) isUnregistered(r *register, act *Act, isLatest bool) bool {
	if r.issued(act.Run, act.Revision) != nil || r.awaitsPDF(act.Run, act.Revision) {
		return false
	}
	pdf := d.KeptReport(ReportName(act.Run, act.Revision, "pdf"))
	if pdf != nil {
		act.SHA256 = hashOf(pdf)
	}
	return pdf != nil || isLatest
}

func (d Dir) runsWithFirstPDF() (runs []string) {
	files, _ := os.ReadDir(filepath.Join(d.Path, reportsDir)) // there is none until the first report
	for _, file := range files {
		if run, isFirst := strings.CutSuffix(file.Name(), ReportName("", 1, "pdf")); isFirst {
			runs = append(runs, run)
		}
	}
	return runs
}

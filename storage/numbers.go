package storage

import (
	"fmt"
	"maps"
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
	// Each time that the register was lost since the run's last report, later revisions may have been lost with it.
	lost := 0
	for _, l := range r.lines {
		switch {
		case l.act.Number == number:
			revision, lost = max(revision, l.act.Revision), 0
		case l.act.skipsNumbers() && revision > 0:
			lost++
		}
	}
	return number, max(revision, d.lastPDFs()[run]) + lost*revisionsSkipped + 1
}

// These are how many numbers, and revisions of one report, a lost register may have held beyond its backup.
const numbersSkipped, revisionsSkipped = 1000, 10

func (a Act) skipsNumbers() bool { return a.Kind == Unused && a.Run == "" }

// skipUpTo leaves out the numbers that a lost register may have held.
func skipUpTo(last reportNumber, author Author) Act {
	const format = "numbers up to %s, and the next %d revisions of each report, are left out, since the register may have lost them"
	return Act{Kind: Unused, Author: author, Number: last.String(), Text: fmt.Sprintf(format, last, revisionsSkipped)}
}

func skipAfter(last reportNumber, author Author) Act {
	last.count += numbersSkipped
	return skipUpTo(last, author)
}

// hasLostLines reports whether the register knows nothing of a run that was signed long ago. A kill cannot cause that.
func (d Dir) hasLostLines(r *register, runs []diurnal.Summary) bool {
	unknown := func(s diurnal.Summary) bool { return s.Report != nil && s.Damage == "" && len(r.ofRun[s.Run]) == 0 }
	return slices.ContainsFunc(runs, unknown) || (len(r.text) == 0 && len(runs) > 1 && d.hasSignedRun())
}

// holders lists the runs that have each report number.
func (r *register) holders(runs []diurnal.Summary) map[string][]string {
	all := map[string][]string{}
	add := func(number, run string) {
		if !slices.Contains(all[number], run) {
			all[number] = append(all[number], run)
		}
	}
	for _, l := range r.lines {
		if l.act.Kind == Issued {
			add(l.act.Number, l.act.Run)
		}
	}
	for _, s := range runs {
		if s.Report != nil && s.Damage == "" {
			add(s.Report.Number, s.Run)
		}
	}
	return all
}

// unregistered returns an act for each report that the register lacks: one of an earlier release, or of a lost line.
// A number that two runs share is entered only by a person, who gives a reason.
func (d Dir) unregistered(r *register, i Issuer) (acts []Act) {
	holders, hasReport := r.holders(i.Runs), map[string]bool{}
	for _, s := range i.Runs {
		hasReport[s.Run] = s.Report != nil
		if s.Report == nil || s.Damage != "" {
			continue
		}
		text, author := "the register lacked this report, and takes it as the folder has it now", Author{At: i.At}
		if sharing := holders[s.Report.Number]; len(sharing) > 1 {
			text, author = "ITS NUMBER IS ON THE REPORTS OF "+strings.Join(sharing, " AND "), i.Author
			if i.Reason == "" {
				continue
			}
		}
		for _, act := range d.unregisteredOf(r, s) {
			act.Text, act.Author = text, author
			acts = append(acts, act)
		}
	}
	return append(acts, d.ofLostRuns(r, i, hasReport)...)
}

func (d Dir) unregisteredOf(r *register, s diurnal.Summary) (acts []Act) {
	known := func(revision int) bool { return r.issued(s.Run, revision) != nil || r.awaitsPDF(s.Run, revision) }
	if s.Report.Revision == 1 && known(1) { // which spares reading most runs
		return nil
	}
	c, _, err := d.loadRun(s.Run)
	if err != nil {
		return nil
	}
	for _, issue := range c.record.Issues() {
		act := Act{Kind: Issued, Run: s.Run, Number: issue.Number, Revision: issue.Revision}
		if pdf := d.KeptReport(ReportName(s.Run, issue.Revision, "pdf")); pdf != nil {
			act.SHA256 = hashOf(pdf)
		}
		if !known(issue.Revision) {
			acts = append(acts, act)
		}
	}
	return acts
}

// ofLostRuns leaves out a number for each kept PDF whose own is not known. Numbers are given in order, so it can have no
// later one than the next.
func (d Dir) ofLostRuns(r *register, i Issuer, hasReport map[string]bool) (acts []Act) {
	last := lastNumber(r.text, i.Runs, i.At.Year())
	for _, run := range slices.Sorted(maps.Keys(d.lastPDFs())) {
		hasNumber := func(l *line) bool { return l.act.Number != "" }
		if !hasReport[run] && !slices.ContainsFunc(r.ofRun[run], hasNumber) {
			last.count++
			acts = append(acts, Act{Kind: Unused, Author: Author{At: i.At}, Run: run, Number: last.String(), Revision: 1,
				Text: "the run's kept report may have this number, since neither the run nor the register says which it has"})
		}
	}
	return acts
}

// Package report presents a record: as a summary for a terminal, a report to sign, a workbook, or charts.
package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
	"sheddaq/diurnal/logfile"
)

// Formats lists what [Write] can write.
func Formats() []string { return []string{"text", "csv", "json", "xlsx", "pdf", "html"} }

// Options add to a report.
type Options struct {
	// Species adds an estimate of the main species to the report of an emission test.
	Species bool
	// Notes are shown with the result's own.
	Notes []string
	// Lab supplies the laboratory details that the record and its approval lack.
	Lab diurnal.Lab
	// Logo is the path of a PNG or JPEG file. Font is the path of a font for letters that the built-in PDF font lacks.
	Logo, Font string
	Celsius    bool
}

// Write presents a record in one of the [Formats].
func Write(w io.Writer, format string, record *diurnal.Record, o Options) error {
	record = record.Retimed()
	switch format {
	case "csv":
		return logfile.WriteCSV(w, record)
	case "json":
		return logfile.WriteJSON(w, record)
	}
	r := newReport(record, o, format != "text")
	d, err := o.document(titles[r.Test]+": "+r.Run, r.mark())
	if err != nil {
		return err
	}
	d.Date, d.Footer = r.Ended, r.Run
	if r.issue != nil {
		d.Date, d.Footer = r.issue.Date, "Report "+r.issue.String()+"   "+r.Run
	}
	if r.Digest != "" {
		d.Footer += "   SHA-256 " + r.Digest
	}
	switch format {
	case "xlsx":
		return r.writeWorkbook(w)
	case "text":
		d.Add(r.answer(), r.changes(), r.findings(), r.systemChecks(), r.checks(), r.preconditioning(),
			r.linearity(), r.dataGaps(), r.notes(), r.species(o.Species))
	case "pdf", "html":
		r.addAllSections(d, o)
	default:
		return &diurnal.FieldError{Field: "format", Problem: fmt.Sprintf("found %q; expected one of %v", format, Formats())}
	}
	return d.Write(w, format)
}

var titles = map[diurnal.Kind]string{diurnal.Diurnal: "Hot soak and diurnal test", diurnal.DiurnalOnly: "Diurnal test",
	diurnal.HotSoak: "Hot soak test", diurnal.Background: "Background check",
	diurnal.Retention: "Retention check", diurnal.Linearity: "FID linearity check"}

type report struct {
	diurnal.Result
	record   *diurnal.Record
	settings diurnal.Settings
	words    document.Words
	lab      diurnal.Lab
	// issue is nil for a draft.
	issue *diurnal.Issue
}

// newReport evaluates a record. plain selects display names. A terminal report keeps the ids, which its reader may
// have to type.
func newReport(record *diurnal.Record, o Options, plain bool) *report {
	r := &report{record: record, settings: record.Corrected(), Result: diurnal.Evaluate(record),
		words: document.Words{Plain: plain, Celsius: o.Celsius}}
	r.Notes = append(r.Notes, o.Notes...)
	own := r.settings.Lab
	r.lab = diurnal.Lab{Name: cmp.Or(own.Name, o.Lab.Name), Address: cmp.Or(own.Address, o.Lab.Address),
		Zone: cmp.Or(o.Lab.Zone, own.Zone)}
	if r.Report != nil && !r.Report.Outdated && record.Damage == "" {
		r.issue, r.lab = r.Report, r.Report.Lab
	}
	return r
}

const largestLogo = 2 << 20

func (o Options) document(title, mark string) (d *document.Document, err error) {
	d = &document.Document{Title: title, Mark: mark, Font: o.Font}
	if o.Logo == "" {
		return d, nil
	}
	if info, err := os.Stat(o.Logo); err == nil && info.Size() > largestLogo {
		return nil, fmt.Errorf("the logo %s is over %d MiB", o.Logo, largestLogo>>20)
	}
	d.Logo, err = os.ReadFile(o.Logo)
	return d, err
}

func (r *report) addAllSections(d *document.Document, o Options) {
	view, checks := View{Celsius: o.Celsius}, r.checks()
	checks.NewPage = true
	d.Add(r.answer(), r.identity(), r.changes(), r.findings(), r.notes(), checks, r.systemChecks(), r.preconditioning(),
		r.equations(), r.uncertainty(), r.linearity(), r.analyses())
	if r.Test == diurnal.Linearity {
		d.Add(document.Block{Chart: linearityChart(&r.Result)})
	} else {
		d.Add(document.Block{NewPage: true, Heading: "The record", Chart: chart(Temperature, view, r.record)})
		for _, panel := range Panels()[1:] {
			d.Add(document.Block{Chart: chart(panel, view, r.record)})
		}
	}
	d.Add(r.species(o.Species), r.dataGaps(), r.journal(), r.instruments(), r.cylinders(), r.provenance(), r.signatures())
}

func (r *report) mark() string {
	var marks []string
	if r.issue == nil && r.words.Plain {
		marks = append(marks, "DRAFT")
	}
	if r.Simulated {
		marks = append(marks, "SIMULATED")
	}
	if r.Partial || (r.State != diurnal.Finished && r.Verdict == diurnal.NoVerdict) {
		marks = append(marks, "PARTIAL")
	}
	if r.NeedsReview {
		marks = append(marks, "NEEDS REVIEW")
	} else if r.Validity != diurnal.Valid {
		marks = append(marks, strings.ToUpper(string(r.Validity)))
	}
	if len(r.Accepted) > 0 {
		marks = append(marks, "DEPARTURE ACCEPTED")
	}
	return strings.Join(marks, ", ")
}

// grams formats a mass with three decimals, or with more if they are needed to tell it from the limit.
func (r *report) grams(g diurnal.Grams) string {
	digits := 3
	for r.LimitG != nil && digits < 7 && g != *r.LimitG && fmt.Sprintf("%.*f", digits, g) == fmt.Sprintf("%.*f", digits, *r.LimitG) {
		digits++
	}
	return fmt.Sprintf("%.*f g", digits, g)
}

// plusMinus formats an uncertainty, with more decimals for one that would round to zero.
func plusMinus(g *diurnal.Grams) string {
	if g != nil && *g < 0.001 {
		return fmt.Sprintf(" ± %.5f g", *g)
	}
	return document.Number(" ± %.3f g", g)
}

func (r *report) headline() string {
	verdict := strings.ToUpper(string(r.Verdict))
	if r.Verdict == diurnal.NoVerdict {
		verdict = "NO VERDICT"
	}
	switch linearity := r.Check(diurnal.LinearityError); {
	case r.State == diurnal.Running:
		return "RUNNING: no result yet"
	case r.RetentionErrorPct != nil && r.Check(diurnal.Recovery).Status != diurnal.Failed:
		return fmt.Sprintf("%s: retention %+.2f %%, limit ± %g %%", verdict, *r.RetentionErrorPct, r.Check(diurnal.RetentionLoss).Limit)
	case r.RecoveryErrorPct != nil:
		return fmt.Sprintf("%s: recovery %+.2f %%, limit ± %g %%", verdict, *r.RecoveryErrorPct, r.Check(diurnal.Recovery).Limit)
	case linearity != nil && linearity.Value != nil:
		return fmt.Sprintf("%s: worst point %+.2f %%, limit ± %g %%", verdict, *linearity.Value, linearity.Limit)
	case r.ReportedG == nil:
		return verdict
	case r.Partial:
		return fmt.Sprintf("%s: %s in part of a test", verdict, r.grams(*r.ReportedG))
	case r.Stated != nil:
		return fmt.Sprintf("%s: %s%s", verdict, r.Stated, r.besideStandard())
	}
	return fmt.Sprintf("%s: %s%s%s", verdict, r.grams(*r.ReportedG), document.Number(", limit %g g", r.LimitG), r.besideStandard())
}

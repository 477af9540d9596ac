package storage

import (
	"cmp"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sheddaq/diurnal"
)

// A report is issued in four steps: its number is reserved in the register, the approval is stored in the run, the PDF
// is kept, and its hash goes into the register. [Dir.Settle] finishes an issue that stopped between two of them.

// Issuer is what the folder needs to issue reports.
type Issuer struct {
	// Author's time is in the lab's zone, since each year's numbers count from 1.
	Author
	// Runs lists the folder's runs. An earlier release kept report numbers only in them.
	Runs []diurnal.Summary
	// PDF makes the report of a record as it was issued.
	PDF func(*diurnal.Record) ([]byte, error)
}

// Issue approves a run, and keeps its report. approve returns the event, given the number and the revision. The record
// is nil unless the approval was stored. The caller holds the folder's lock.
func (d Dir) Issue(run string, i Issuer, approve func(r *diurnal.Record, number string, revision int) (diurnal.Event, error)) (
	*diurnal.Record, error) {
	key, r, err := d.soundRegister(i)
	if err == nil {
		r, err = d.settled(key, r, i)
	}
	if err != nil {
		return nil, err
	}
	reserved := Act{Kind: Reserved, Author: i.Author, Run: run}
	record, err := d.Amend(run, func(record *diurnal.Record) (diurnal.Event, error) {
		reserved.Number, reserved.Revision = d.nextReport(r, record, i)
		reserved.SHA256 = record.Digest
		e, err := approve(record, reserved.Number, reserved.Revision)
		if err == nil {
			err = d.register(key, reserved.line())
		}
		return e, err
	})
	if record == nil || !hasIssue(record, reserved) {
		return nil, err // the next settling explains a number that was reserved
	}
	issued, keepErr := d.finish(reserved, i)
	if keepErr == nil {
		keepErr = d.register(key, issued.line())
	}
	return record, errors.Join(err, keepErr)
}

// soundRegister returns the key and the whole register, or says why nothing can be issued.
func (d Dir) soundRegister(i Issuer) (ed25519.PrivateKey, *register, error) {
	public, err := d.EnsureKey()
	if err != nil {
		return nil, nil, err
	}
	key, err := d.signingKey()
	r := d.readRegister(public, "")
	if err == nil && d.hasLostLines(r, i.Runs) {
		err = Refusal(registerFile + " was cut short or removed, so the next report number is not known" + restoreOrMend)
	}
	return key, r, cmp.Or(err, r.problem())
}

func hasIssue(record *diurnal.Record, a Act) bool {
	return slices.ContainsFunc(record.Issues(), func(i diurnal.Issue) bool { return i.Number == a.Number && i.Revision == a.Revision })
}

// Settle finishes each issue that a kill or a full disk cut short, or explains its number. It also enters the reports of
// an earlier release in the register. The caller holds the folder's lock.
func (d Dir) Settle(i Issuer) error {
	key, r, err := d.soundRegister(i)
	if err == nil {
		_, err = d.settled(key, r, i)
	}
	return err
}

// settled returns the register as it is afterward. A PDF that cannot be made is left for the next time.
func (d Dir) settled(key ed25519.PrivateKey, r *register, i Issuer) (*register, error) {
	var lines []registered
	for _, reserved := range r.unfinished() {
		if act, err := d.finish(reserved, i); err == nil {
			lines = append(lines, act.line())
		}
	}
	for _, act := range d.unregistered(r, i) {
		lines = append(lines, act.line())
	}
	isCopy := exists(filepath.Join(d.Path, copiedFile))
	if isCopy {
		lines = append(lines, skipAfter(lastNumber(r.text, i.Runs, i.At.Year()), i.Author).line())
	}
	if len(lines) == 0 {
		return r, nil
	}
	err := d.register(key, lines...)
	if err == nil && isCopy {
		err = os.Remove(filepath.Join(d.Path, copiedFile))
	}
	return d.readRegister(publicOf(key), ""), err
}

// unfinished lists the reservations that nothing has followed.
func (r *register) unfinished() (open []Act) {
	for _, l := range r.lines {
		if l.act.Kind == Reserved && r.isOpen(l.act) && r.signed(l) {
			open = append(open, l.act)
		}
	}
	return open
}

func (r *register) isOpen(reserved Act) bool {
	closes := func(a Act) bool { return a.Number == reserved.Number && a.Revision == reserved.Revision }
	return !slices.ContainsFunc(r.acts(reserved.Run, Issued), closes) && !slices.ContainsFunc(r.acts(reserved.Run, Unused), closes)
}

// finish keeps the PDF of a reserved number, and returns the act that closes the reservation.
func (d Dir) finish(reserved Act, i Issuer) (Act, error) {
	act, name := reserved, ReportName(reserved.Run, reserved.Revision, "pdf")
	pdf := d.KeptReport(name)
	if pdf == nil {
		record, err := d.ReadIssued(reserved.Run, reserved.Revision)
		if errors.Is(err, ErrNotFound) || (err == nil && !hasIssue(record, reserved)) {
			act.Kind, act.SHA256, act.Text = Unused, "", "the approval was not stored, so no report was made"
			return act, nil
		}
		if err == nil {
			pdf, err = i.PDF(record)
		}
		if err == nil {
			err = d.KeepReport(name, pdf)
		}
		if err != nil {
			return act, err
		}
	}
	act.Kind, act.SHA256 = Issued, hashOf(pdf)
	return act, nil
}

// issued returns the act that issued a report, or nil.
func (r *register) issued(run string, revision int) *Act {
	for _, a := range r.acts(run, Issued) {
		if a.Revision == revision {
			return &a
		}
	}
	return nil
}

// awaitsPDF reports whether a report's number is reserved, and nothing has followed.
func (r *register) awaitsPDF(run string, revision int) bool {
	return slices.ContainsFunc(r.acts(run, Reserved), func(a Act) bool { return a.Revision == revision && r.isOpen(a) })
}

// ReadIssued returns a run's record as it was when a revision of its report was issued.
func (d Dir) ReadIssued(run string, revision int) (*diurnal.Record, error) {
	c, path, err := d.auditOf(run).read(run)
	if err != nil {
		return nil, err
	}
	end := 0
	for n, e := range c.events {
		var issue diurnal.Issue
		isApproval := e.Kind == diurnal.EventApproved && json.Unmarshal([]byte(e.Entry), &issue) == nil && issue.Revision == revision
		isItsSignature := e.Kind == diurnal.EventSigned && n == end
		if isApproval || isItsSignature {
			end = n + 1
		}
	}
	if end == 0 {
		const format = "%w: %s has %d revisions of its report, and no revision %d"
		return nil, fmt.Errorf(format, ErrNotFound, run, len(c.record.Issues()), revision)
	}
	return c.upTo(end), c.damage(path)
}

// ReportName returns the file name of an issued report.
func ReportName(run string, revision int, format string) string {
	return fmt.Sprintf("%s-r%d.%s", run, revision, format)
}

// KeepReport stores an issued report, so that later changes cannot alter what was issued.
func (d Dir) KeepReport(name string, report []byte) error {
	return d.write(filepath.Join(reportsDir, filepath.Base(name)), report, 0o644)
}

// KeptReport returns a stored report unchecked, or nil if none has that name. [Dir.IssuedPDF] checks it.
func (d Dir) KeptReport(name string) []byte {
	report, _ := os.ReadFile(filepath.Join(d.Path, reportsDir, filepath.Base(name)))
	return report
}

// IssuedPDF returns the one PDF of an issued report, and fails if that was changed or lost. It returns nil if an earlier
// release issued the report and did not keep it.
func (d Dir) IssuedPDF(run string, revision int) ([]byte, error) {
	return d.auditOf(run).pdf(run, revision)
}

func (a *Audit) pdf(run string, revision int) ([]byte, error) {
	name := ReportName(run, revision, "pdf")
	pdf, issued := a.dir.KeptReport(name), a.register.issued(run, revision)
	refuse := func(problem string) ([]byte, error) { return nil, Refusal(reportsDir + "/" + name + " " + problem) }
	switch {
	case issued == nil && pdf == nil && a.register.awaitsPDF(run, revision):
		return refuse("has not been made, because its approval was cut short; `shed mend` makes it")
	case issued == nil || issued.SHA256 == "" || issued.SHA256 == hashOf(pdf):
		return pdf, nil
	case a.register.writtenOff(run, revision):
		return refuse("was lost, and is written off; approve the run again for a new revision")
	case pdf == nil:
		return refuse("is missing" + restoreOrMend)
	}
	return refuse("is not the PDF that was issued as report " + issued.Number + restoreOrMend)
}

// writtenOff takes a revision of 0 for the run itself. A run that was restored afterward is not written off.
func (r *register) writtenOff(run string, revision int) bool {
	for _, l := range slices.Backward(r.ofRun[run]) {
		if l.act.Revision == revision && (l.act.Kind == WrittenOff || l.act.Kind == Restored) && r.signed(l) {
			return l.act.Kind == WrittenOff
		}
	}
	return false
}

package storage

import (
	"cmp"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"sheddaq/diurnal"
)

// Verification is what a full reading of one run file found.
type Verification struct {
	Run     string `json:"run"`
	OK      bool   `json:"ok"`
	Problem string `json:"problem,omitempty"`
	Entries int    `json:"entries"`
	Digest  string `json:"digest,omitempty"`
	// Result is recomputed from the entries.
	Result *diurnal.Summary `json:"result,omitempty"`
	// Seal is nil unless a key was given.
	Seal *Seal `json:"seal,omitempty"`
	// Then is set if a digest was given, and the record once had it.
	Then *Then `json:"then,omitempty"`
}

// Then describes a record at the time when it had a given digest.
type Then struct {
	Entry  int             `json:"entry"` // counted from 1
	Result diurnal.Summary `json:"result"`
	// Since and RowsSince are what was added afterward.
	Since     []diurnal.Event `json:"since"`
	RowsSince int             `json:"rows_since,omitempty"`
	// Replaced is empty unless a report with that digest is no longer the one in force. It says why.
	Replaced string `json:"replaced,omitempty"`
}

// Audit checks runs against what was kept elsewhere: the lab's public key, or a report's digest.
type Audit struct {
	dir Dir
	// register is read before any run. A run may be ahead of it, but never behind it.
	register *register
	// lastPDF is the highest revision of each run's kept reports. It too is read before any run.
	lastPDF map[string]int
	index   func() index
	// needsKey fails a run that the register has, if there is no key to check it with.
	needsKey bool
}

// Audit starts an audit with the lab's public key, which may be nil.
func (d Dir) Audit(key ed25519.PublicKey) *Audit {
	return &Audit{dir: d, register: d.readRegister(key, ""), lastPDF: d.lastPDFs(), index: sync.OnceValue(d.readIndex)}
}

// OwnAudit starts an audit with the folder's own key.
func (d Dir) OwnAudit() *Audit {
	a := d.Audit(d.publicKey())
	a.needsKey = true
	return a
}

// auditOf is [Dir.OwnAudit] for one run.
func (d Dir) auditOf(run string) *Audit {
	return &Audit{dir: d, register: d.readRegister(d.publicKey(), run), lastPDF: d.lastPDFs(), needsKey: true,
		index: func() index { return nil }}
}

func (a *Audit) hasKey() bool { return len(a.register.keys) > 0 }

// checked is what is wrong with a run file that could be read.
type checked struct {
	problem string
	// seal is nil unless the audit has a key, and the file is whole.
	seal *seal
	// result is nil unless the file holds a copy of one.
	result *diurnal.Summary
}

// check decides whether a run verifies. Every reader uses it, so that a run that does not verify has no verdict anywhere.
func (a *Audit) check(run, path string, c *contents) (found checked) {
	if err := c.damage(path); err != nil {
		return checked{problem: err.Error() + restoreOrMend}
	}
	if c.record.Settings.Run != run {
		return checked{problem: fmt.Sprintf("%s holds run %s; give it that name, or if it is a spare copy, move it out", path, c.record.Settings.Run)}
	}
	if a.hasKey() {
		found.seal = new(a.register.sealOf(run, c))
		found.seal.Problem = cmp.Or(found.seal.Problem, a.behindItsReports(run, c.record))
		found.problem = found.seal.Problem
	} else if a.needsKey && len(a.register.ofRun[run]) > 0 {
		found.problem = "the folder has no " + publicKeyFile + " to check it with" + restoreOrMend
	}
	if c.summary != nil || c.record.Last(diurnal.EventResult, "") != nil {
		found.result = new(diurnal.Evaluate(c.record).Summary)
		if problem := c.misstated(*found.result); problem != "" {
			found.problem = cmp.Or(found.problem, path+": "+problem)
		}
	}
	return found
}

// behindItsReports finds an earlier copy of a run, even if the register was lost or put back with it.
func (a *Audit) behindItsReports(run string, record *diurnal.Record) string {
	kept, issued := a.lastPDF[run], record.InForce()
	wasVouchedFor := record.Last(diurnal.EventMended, "") != nil && len(a.register.acts(run, Vouched)) > 0
	if kept == 0 || (issued != nil && issued.Revision >= kept) || wasVouchedFor {
		return ""
	}
	return fmt.Sprintf("it lacks the approval of %s/%s, so it was put back to an earlier state", reportsDir, ReportName(run, kept, "pdf")) +
		restoreOrMend
}

// read loads a run, and sets its record's Damage if it does not verify.
func (a *Audit) read(run string) (c contents, path string, err error) {
	c, path, err = a.dir.loadRun(run)
	if err == nil && c.record.Damage == "" {
		c.record.Damage = a.check(run, path, &c).problem
	}
	return c, path, err
}

// summaryOf gives no verdict to a run that does not verify.
func (found checked) summaryOf(c *contents) diurnal.Summary {
	if found.result != nil && found.problem == "" {
		return *found.result
	}
	record := *c.record
	record.Damage = cmp.Or(record.Damage, found.problem)
	return diurnal.Evaluate(&record).Summary
}

// misstated compares the file's copies of its result with the one that the record gives.
func (c *contents) misstated(result diurnal.Summary) string {
	if e := c.record.Last(diurnal.EventResult, ""); e != nil {
		var kept diurnal.Summary
		if err := json.Unmarshal([]byte(e.Entry), &kept); err != nil || outcome(kept) != outcome(result) {
			return fmt.Sprintf("the result in the journal is %s, but the record gives %s", outcome(kept), outcome(result))
		}
	}
	if c.summary == nil {
		return ""
	}
	stored, readable := parseSummary(c.summary)
	if !readable {
		return "the copy of the result that lists use is damaged; the record itself is whole" + restoreOrMend
	}
	if result.EarlierRules { // its verdict is the copy's, which no signature covers
		today := *c.record
		today.Earlier = nil
		if now := diurnal.Evaluate(&today).Summary; now.Verdict != diurnal.NoVerdict && stored.Verdict != diurnal.NoVerdict {
			result.Verdict = now.Verdict
		}
	}
	if outcome(stored.Summary) != outcome(result) {
		return fmt.Sprintf("the stored result is %s, but the record gives %s", outcome(stored.Summary), outcome(result))
	}
	return ""
}

// Verify checks a file's pages, each entry's checksum and the whole chain, and recomputes the result.
func (d Dir) Verify(run string) Verification { return d.Audit(nil).Verify(run, "") }

// Verify is like [Dir.Verify], but also checks the signatures and the kept reports. If a digest is given, the record
// must once have had it. The first 16 digits are enough.
func (a *Audit) Verify(run, digest string) Verification {
	v := Verification{Run: run}
	c, path, err := a.dir.loadRun(run)
	if err != nil {
		v.Problem = err.Error()
		if errors.As(err, new(*DamageError)) {
			v.Problem += restoreOrMend
		}
		return v
	}
	found := a.check(run, path, &c)
	result := found.summaryOf(&c)
	v.Entries, v.Digest, v.Result = len(c.frames), c.record.Digest, &result
	v.Problem = cmp.Or(found.problem, a.misindexed(run, result), a.reportProblem(run))
	if found.seal != nil {
		v.Seal = &found.seal.Seal
	}
	if digest != "" && c.record.Damage == "" {
		v.Then = c.then(digest)
		if v.Then == nil {
			v.Problem = cmp.Or(v.Problem, fmt.Sprintf("%.64q was never its digest", digest))
		}
	}
	v.OK = v.Problem == ""
	return v
}

// lostPDFs lists the revisions of a run's report whose PDF is not as it was issued, and is not written off.
func (a *Audit) lostPDFs(run string) (revisions []int) {
	for _, issued := range a.register.acts(run, Issued) {
		if _, err := a.pdf(run, issued.Revision); err != nil && !a.register.writtenOff(run, issued.Revision) {
			revisions = append(revisions, issued.Revision)
		}
	}
	return revisions
}

func (a *Audit) reportProblem(run string) string {
	lost := a.lostPDFs(run)
	if len(lost) == 0 {
		return ""
	}
	_, err := a.pdf(run, lost[0])
	return fmt.Sprint("the record is whole, but ", err)
}

// ShortestDigest is the fewest hex digits that may stand for a digest.
const ShortestDigest = 16

func (c *contents) then(digest string) *Then {
	digest = strings.ToLower(strings.Join(strings.Fields(digest), ""))
	n := slices.IndexFunc(c.digests(), func(d string) bool { return strings.HasPrefix(d, digest) })
	if n < 0 || len(digest) < ShortestDigest {
		return nil
	}
	was := c.upTo(n + 1)
	then := &Then{Entry: n + 1, Result: diurnal.Evaluate(was).Summary, Since: c.record.Events[len(was.Events):],
		RowsSince: len(c.record.Samples) - len(was.Samples)}
	old, now := was.InForce(), c.record.InForce()
	switch {
	case old == nil:
	case now.Revision != old.Revision:
		then.Replaced = fmt.Sprintf("report %s was replaced by revision %d", old, now.Revision)
	case now.Outdated:
		then.Replaced = fmt.Sprintf("the run was changed after report %s, and has not been approved again", old)
	}
	return then
}

func (a *Audit) misindexed(run string, result diurnal.Summary) string {
	var listed diurnal.Summary
	if !a.index().summary(run, a.stampOf(run), &listed) || outcome(listed) == outcome(result) {
		return ""
	}
	return fmt.Sprintf("lists show %s, but the record gives %s; remove %s from the data folder, and restart the daemon",
		outcome(listed), outcome(result), indexFile)
}

// outcome is the part of a summary that must never differ between two evaluations. Processors differ in the last bits.
func outcome(s diurnal.Summary) string {
	grams := func(g *diurnal.Grams) string {
		if g == nil {
			return "none"
		}
		return fmt.Sprintf("%.6f g", *g)
	}
	equipment, _ := json.Marshal(s.Equipment) // plain strings and finite numbers
	return fmt.Sprintf("%s %s, %s, verdict %s, mass %s, reported %s, limit %s, equipment %s",
		s.State, s.Test, s.Validity, s.Verdict, grams(s.MassG), grams(s.ReportedG), grams(s.LimitG), equipment)
}

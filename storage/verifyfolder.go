package storage

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"sheddaq/diurnal"
)

// Missing returns a failure for all that is wrong with the folder, apart from its run files: a run that is missing or was
// set aside, a damaged logbook, and a register that was changed. found holds the verifications of all the run files.
func (a *Audit) Missing(found []Verification) (missing []Verification) {
	fail := func(name, problem string) { missing = append(missing, Verification{Run: name, Problem: problem}) }
	items, err := a.dir.contents("")
	if err != nil {
		fail(a.dir.Path, err.Error())
	}
	accounted := map[string]bool{"": true}
	for _, it := range items {
		accounted[it.run()] = accounted[it.run()] || it.kind == runFile
	}
	for _, it := range items {
		if name, problem := a.itemProblem(it, accounted); problem != "" {
			fail(name, problem)
			accounted[name] = true
		}
	}
	for _, l := range a.register.lines {
		if l.Digest != "" && !accounted[l.Run] && a.register.signed(l) && !a.register.writtenOff(l.Run, 0) {
			fail(l.Run, "it is missing: the register has it among the runs of "+l.Cell+restoreOrMend)
			accounted[l.Run] = true
		}
	}
	if problem := a.registerProblem(found); problem != "" {
		fail(registerFile, problem)
	}
	return missing
}

// copyNumber is what [Dir.SetAside] adds to the name of a second copy.
var copyNumber = regexp.MustCompile(`\.\d+$`)

func (a *Audit) itemProblem(it item, accounted map[string]bool) (name, problem string) {
	isAsideRun := path.Dir(it.name) == asideDir && path.Ext(it.name) == extension
	if run := copyNumber.ReplaceAllString(it.run(), ""); isAsideRun && !accounted[run] && !a.register.writtenOff(run, 0) {
		return run, "it was set aside as " + it.name + ", and no sound copy has taken its place" + restoreOrMend
	}
	if it.kind == logbookFile {
		if _, err := loadWhole(it.in(a.dir)); err != nil {
			return it.name, err.Error() + "; the daemon's next start sets it aside, and keeps what can be read"
		}
	}
	return "", ""
}

func (a *Audit) registerProblem(found []Verification) string {
	if len(a.register.text) > 0 && !a.dir.hasPublicKeyFile() {
		return "the folder has lost " + publicKeyFile + ", which an auditor checks it with" + restoreOrMend
	}
	if !a.hasKey() {
		return ""
	}
	if err := a.register.problem(); err != nil {
		return err.Error()
	}
	now := a.dir.readRegister(a.register.keys[0], "") // a run may have ended since the audit began
	for _, v := range found {
		if v.OK && v.Seal != nil && v.Seal.Signed && !now.hasDigest(v.Run, v.Digest) {
			return fmt.Sprintf("it lacks the signed run %s: it was cut short or removed, and other runs may be missing, or a "+
				"kill or a full disk stopped the signing", v.Run) + restoreOrMend
		}
	}
	if open := now.unfinished(); len(open) > 0 {
		return fmt.Sprintf("the approval of %s as report %s was cut short; `shed mend` finishes it", open[0].Run, open[0].Number)
	}
	return now.sharedNumber(found)
}

// sharedNumber finds two runs with one report number, unless `shed mend` has recorded that.
func (r *register) sharedNumber(found []Verification) string {
	var runs []diurnal.Summary
	for _, v := range found {
		if v.OK {
			runs = append(runs, *v.Result)
		}
	}
	holders := r.holders(runs)
	for _, s := range runs {
		if s.Report != nil && len(holders[s.Report.Number]) > 1 && len(r.acts(s.Run, Issued)) == 0 {
			return fmt.Sprintf("the number %s is on the reports of %s; tell whoever has them, and record it with `shed mend`",
				s.Report.Number, strings.Join(holders[s.Report.Number], " and "))
		}
	}
	return ""
}

func (r *register) hasDigest(run, digest string) bool {
	return slices.ContainsFunc(r.ofRun[run], func(l *line) bool { return l.Digest == digest && r.signed(l) })
}

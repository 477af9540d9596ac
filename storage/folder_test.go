package storage

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"sheddaq/diurnal"
)

// lab is a data folder as a quality manager uses it. Its PDFs differ each time that one is made, as real ones do.
type lab struct {
	Dir
	t    *testing.T
	made int
}

var ana = Author{At: time.Date(2026, 12, 21, 9, 0, 0, 0, time.UTC), By: "Ana", Reason: "a reason"}

func newLab(t *testing.T, runs ...string) *lab {
	l := &lab{Dir: Dir{Path: t.TempDir(), Unsynced: true}, t: t}
	_, err := l.EnsureKey()
	must(t, err)
	for _, run := range runs {
		must(t, l.test(run))
	}
	return l
}

func (l *lab) test(run string) error {
	s := settings(run)
	s.Start = ana.At
	w, err := l.Create(s, row(0), row(1), end(2))
	if err != nil {
		return err
	}
	must(l.t, w.Close())
	_, err = l.Sign(run, w.Digest())
	return err
}

func (l *lab) issuer() Issuer {
	runs, _, _ := l.List()
	return Issuer{Author: ana, Runs: runs, PDF: func(r *diurnal.Record) ([]byte, error) {
		l.made++
		return fmt.Appendf(nil, "report %s of %s, copy %d", r.InForce(), r.Settings.Run, l.made), nil
	}}
}

func (l *lab) approve(run string) (*diurnal.Record, error) {
	return l.Issue(run, l.issuer(), func(r *diurnal.Record, number string, revision int) (diurnal.Event, error) {
		return r.Approve(diurnal.Issue{Number: number, Revision: revision, By: ana.By})
	})
}

func (l *lab) wantReport(run, want string) {
	l.t.Helper()
	record, err := l.approve(run)
	if must(l.t, err); record.InForce().String() != want {
		l.t.Errorf("%s got report %s; want %s", run, record.InForce(), want)
	}
}

func (l *lab) note(run string) error {
	_, err := l.Amend(run, note)
	return err
}

func (l *lab) mend(m Mending) error {
	m.Author = ana
	_, err := l.Mend(m, l.issuer())
	return err
}

func (l *lab) restore(o Restoring) error {
	o.Author = ana
	_, err := l.Restore(o)
	return err
}

func (l *lab) backUp() Dir {
	l.t.Helper()
	to := Dir{Path: l.t.TempDir()}
	_, err := l.Backup(to.Path)
	must(l.t, err)
	return to
}

func (l *lab) at(file string) string { return filepath.Join(l.Path, file) }

func (l *lab) wantProblem(want string) {
	l.t.Helper()
	if got := audited(l.Dir, l.publicKey()); !strings.Contains(got, want) || (want == "" && got != "") {
		l.t.Fatalf("verify says %q; want %q", got, want)
	}
}

// wantWithheld looks at a run in each way that a reader can.
func (l *lab) wantWithheld(run string, want bool) {
	l.t.Helper()
	record, err := l.Read(run)
	must(l.t, err)
	runs, _, err := l.List()
	must(l.t, err)
	watched := (&Watch{Dir: l.Dir}).Changed([]string{run}, false)
	for _, s := range append(append(runs, watched...), diurnal.Evaluate(record).Summary) {
		if s.Run == run && (s.Damage != "") != want {
			l.t.Errorf("%s: the damage is %q", run, s.Damage)
		}
	}
}

func (l *lab) wantAct(kind ActKind) {
	l.t.Helper()
	acts, err := l.Acts()
	must(l.t, err)
	for _, a := range acts {
		if a.Kind == kind {
			return
		}
	}
	l.t.Errorf("no act is %s: %+v", kind, acts)
}

// failAfter is a disk that fills, or a process that is killed, after some writes.
func failAfter(writes int) func() error {
	return func() error {
		if writes--; writes < 0 {
			return syscall.ENOSPC
		}
		return nil
	}
}

func TestAnApprovalThatIsCutShortAtAnyWriteReusesNoNumber(t *testing.T) {
	for writes := 0; ; writes++ {
		l := newLab(t, "a-1", "a-2")
		l.BeforeWrite = failAfter(writes)
		first, err := l.approve("a-1")
		l.BeforeWrite = nil
		want := "2026-0002, revision 1"
		if writes == 0 {
			want = "2026-0001, revision 1"
		}
		l.wantReport("a-2", want)
		must(t, l.mend(Mending{}))
		l.wantProblem("")
		if pdf, pdfErr := l.IssuedPDF("a-1", 1); pdfErr != nil || (pdf != nil) != (first != nil) {
			t.Errorf("after %d writes: %q, %v", writes, pdf, pdfErr)
		}
		if writes > 0 && first == nil {
			l.wantAct(Unused)
		}
		if err == nil {
			return
		}
	}
}

func TestALostRunKeepsItsNumberAndItsName(t *testing.T) {
	l := newLab(t, "a-20261221-001", "b-1")
	l.wantReport("a-20261221-001", "2026-0001, revision 1")
	must(t, os.Remove(l.at("a-20261221-001.db")))
	l.wantReport("b-1", "2026-0002, revision 1")
	if next := l.NextRun("a", ana.At); next != "a-20261221-002" {
		t.Error(next)
	}
	l.wantProblem("a-20261221-001: it is missing")
	wantError(t, l.mend(Mending{Run: "a-20261221-001"}), "--write-off")
	must(t, l.mend(Mending{Run: "a-20261221-001", WriteOff: true}))
	l.wantProblem("")
}

func TestAKeptReportWhoseRunAndLinesAreLostKeepsANumber(t *testing.T) {
	l := newLab(t, "a-2")
	must(t, l.KeepReport(ReportName("a-1", 1, "pdf"), []byte("report 2026-0001")))
	l.wantReport("a-2", "2026-0002, revision 1")
	l.wantAct(Unused)
}

func TestAnOlderCopyHasNoVerdictUntilItIsRestoredOrVouchedFor(t *testing.T) {
	l := newLab(t, "a-1")
	l.wantReport("a-1", "2026-0001, revision 1")
	older, first := bytesOf(t, l.at("a-1.db")), l.Verify("a-1").Digest
	must(t, l.note("a-1"))
	l.wantReport("a-1", "2026-0001, revision 2")
	if then := l.Audit(nil).Verify("a-1", first).Then; !strings.Contains(then.Replaced, "replaced by revision 2") {
		t.Errorf("%+v", then)
	}
	backup := l.backUp()
	l.wantWithheld("a-1", false)

	overwrite(t, l.at("a-1.db"), older)
	l.wantWithheld("a-1", true)
	wantError(t, l.note("a-1"), "put back to an earlier state")
	must(t, l.restore(Restoring{From: backup, Run: "a-1"}))
	l.wantProblem("")
	wantNames(t, l.Aside().Path, "a-1.db")

	overwrite(t, l.at("a-1.db"), older)
	must(t, l.mend(Mending{Run: "a-1"}))
	l.wantWithheld("a-1", false)
	l.wantAct(Vouched)
	l.wantReport("a-1", "2026-0001, revision 3")
	_, err := l.Backup(backup.Path)
	must(t, err)
	l.wantProblem("")
	wantNames(t, backup.Aside().Path, "a-1.db")
}

func TestNobodyCanVouchForARecordThatWasChanged(t *testing.T) {
	for _, change := range []func(*diurnal.Record){
		func(r *diurnal.Record) { r.Samples[1].Values[0]++ },
		func(r *diurnal.Record) { r.Samples[1].Values[0], r.Events = 1, r.Events[:1] },
	} {
		l := newLab(t, "a-1")
		rebuild(t, l.Dir, "a-1", change)
		l.wantWithheld("a-1", true)
		wantError(t, l.mend(Mending{Run: "a-1"}), "nobody can vouch")
		must(t, l.mend(Mending{Run: "a-1", WriteOff: true}))
		l.wantProblem("")
		l.wantWithheld("a-1", true)
	}
}

func TestAKeptPDFIsChecked(t *testing.T) {
	l := newLab(t, "a-1")
	l.wantReport("a-1", "2026-0001, revision 1")
	backup := l.backUp()
	overwrite(t, l.at("reports/a-1-r1.pdf"), []byte("PASS"))
	l.wantProblem("reports/a-1-r1.pdf is not the PDF that was issued")
	_, err := l.IssuedPDF("a-1", 1)
	wantError(t, err, "is not the PDF")
	must(t, l.restore(Restoring{From: backup}))
	l.wantProblem("")

	must(t, os.Remove(l.at("reports/a-1-r1.pdf")))
	l.wantProblem("is missing")
	must(t, l.mend(Mending{Run: "a-1", WriteOff: true}))
	l.wantProblem("")
	l.wantReport("a-1", "2026-0001, revision 2")
}

func TestARunThatWasSetAsideFailsUntilItIsRestored(t *testing.T) {
	l := newLab(t, "a-1")
	backup := l.backUp()
	_, err := l.SetAside("a-1")
	must(t, err)
	l.wantProblem("a-1: it was set aside")
	must(t, l.restore(Restoring{From: backup, Run: "a-1"}))
	l.wantProblem("")
	l.wantAct(Restored)
}

func TestANoteThatCannotBeSignedIsRefusedBeforehand(t *testing.T) {
	l := newLab(t, "a-1")
	key, other := bytesOf(t, l.at(privateKeyFile)), newLab(t)
	must(t, os.Remove(l.at(privateKeyFile)))
	wantError(t, l.note("a-1"), "put the lab's key back")
	overwrite(t, l.at(privateKeyFile), bytesOf(t, other.at(privateKeyFile)))
	wantError(t, l.note("a-1"), "is not the key")
	overwrite(t, l.at(privateKeyFile), key)
	must(t, l.note("a-1"))
	l.wantProblem("")
}

func TestAnUnsignedTailCanBeVouchedFor(t *testing.T) {
	l := newLab(t, "a-1")
	w, _, err := l.Reopen("a-1")
	must(t, err)
	must(t, errors.Join(w.Append(Entry{Event: &diurnal.Event{At: 60, Kind: diurnal.EventNote}}), w.Close()))
	l.wantProblem("1 entries were added after its last signature")
	must(t, l.mend(Mending{Run: "a-1"}))
	l.wantProblem("")
	record, _ := l.Read("a-1")
	if notes := strings.Join(diurnal.Evaluate(record).Notes, " "); !strings.Contains(notes, "Ana vouched for this record") {
		t.Error(notes)
	}
}

func TestAnyDamagedLineOfTheRegisterHasAWayOut(t *testing.T) {
	for n := range 5 {
		for _, damage := range []func([]byte) []byte{
			func([]byte) []byte { return []byte("\x00\x00\n") },
			func(line []byte) []byte { return bytes.Replace(line, []byte("a-"), []byte("b-"), 1) },
			func(line []byte) []byte { return line[:len(line)/2] },
		} {
			l := newLab(t, "a-1", "a-2")
			l.wantReport("a-1", "2026-0001, revision 1")
			backup := l.backUp()
			lines := bytes.SplitAfter(bytesOf(t, l.at(registerFile)), []byte("\n"))
			lines[n] = damage(lines[n])
			damaged := bytes.Join(lines, nil)
			overwrite(t, l.at(registerFile), damaged)
			l.wantProblem(fmt.Sprintf("line %d of register.jsonl", n+1))
			l.wantWithheld("a-1", false)
			_, err := l.approve("a-2")
			wantError(t, err, "`shed mend`")

			must(t, l.mend(Mending{}))
			l.wantReport("a-2", "2026-0002, revision 1")
			l.wantProblem("")
			if _, err := l.Backup(backup.Path); err != nil || !bytes.HasPrefix(bytesOf(t, l.at(registerFile)), damaged) {
				t.Errorf("line %d: something was lost; %v", n+1, err)
			}
		}
	}
}

func TestALostKeyIsReplacedOnlyOnRequestAndOldSignaturesStand(t *testing.T) {
	for _, lost := range [][]string{{privateKeyFile}, {privateKeyFile, publicKeyFile}} {
		l := newLab(t, "a-1", "a-2")
		backup, former := l.backUp(), l.publicKey()
		wantError(t, l.mend(Mending{NewKey: true}), "is not replaced")
		for _, file := range lost {
			must(t, os.Remove(l.at(file)))
		}
		_, err := l.EnsureKey()
		wantError(t, err, "--new-key")
		m := Mending{NewKey: true}
		if len(lost) > 1 {
			m.FormerKey = former
		}
		must(t, l.mend(m))
		l.wantReport("a-1", "2026-0001, revision 1")
		l.wantProblem("")
		l.wantAct(KeyChanged)
		_, err = l.Backup(backup.Path)
		must(t, err)
	}
}

func TestRunsOfAKeyThatNobodyHasAreVouchedForOneByOne(t *testing.T) {
	l := newLab(t, "a-1", "a-2")
	must(t, errors.Join(os.Remove(l.at(privateKeyFile)), os.Remove(l.at(publicKeyFile)), l.mend(Mending{NewKey: true})))
	must(t, l.mend(Mending{Run: "a-1"}))
	l.wantWithheld("a-1", false)
	l.wantWithheld("a-2", true)
}

func TestALostFolderIsRestoredWithoutReusingANumber(t *testing.T) {
	l := newLab(t, "a-1", "a-2")
	backup := l.backUp()
	for _, c := range []struct{ last, want string }{{"", "2026-1001"}, {"", "2026-2001"}, {"2026-2001", "2026-2002"}, {"2025-0042", "2026-3002"}} {
		empty := &lab{Dir: Dir{Path: t.TempDir()}, t: t}
		wantError(t, empty.restore(Restoring{From: backup}), "--key")
		wantNames(t, empty.Path)
		must(t, empty.restore(Restoring{From: backup, KeyFile: l.at(privateKeyFile), LastReport: c.last}))
		empty.wantProblem("")
		empty.wantReport("a-2", c.want+", revision 1")
	}
	wantError(t, newLab(t, "b-1").restore(Restoring{From: backup}), "another data folder")
}

func TestASubfolderOrANewLogbookStopsNoBackup(t *testing.T) {
	l := newLab(t, "a-1")
	logbook := func(text string) {
		w, err := l.Logbooks().Create(settings("shed1"), Entry{Event: &diurnal.Event{Kind: diurnal.EventNote, Text: text}})
		must(t, err)
		must(t, w.Close())
	}
	logbook("芝刈機")
	backup := l.backUp()
	spoilNote(t, l.at("logbooks/shed1.db"))
	l.wantProblem("logbooks/shed1.db")
	must(t, errors.Join(os.Remove(l.at("logbooks/shed1.db")), l.write("reports/2025/old.pdf", []byte("old"), 0o600)))
	logbook("another")
	wantBackup(t, l.Dir, backup, 2, "")
	wantNames(t, backup.Logbooks().Aside().Path, "shed1.db")
	wantNames(t, filepath.Join(backup.Path, "reports", "2025"), "old.pdf")
}

func TestAFileThatIsReplacedKeepsItsModeAndItsLink(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "users"), filepath.Join(dir, "link")
	must(t, os.WriteFile(file, []byte("old"), 0o600))
	if err := os.Symlink(file, link); err != nil {
		t.Skip(err)
	}
	reader, err := os.Open(file)
	must(t, err)
	defer func() { _ = reader.Close() }()
	must(t, WriteFile(link, []byte("new"), 0o644))
	seen := make([]byte, 3)
	_, err = reader.Read(seen)
	info, statErr := os.Stat(file)
	if must(t, errors.Join(err, statErr)); string(seen) != "old" || string(bytesOf(t, file)) != "new" || info.Mode() != 0o600 {
		t.Errorf("a reader saw %q, and the mode is %s", seen, info.Mode())
	}
}

func FuzzRegister(f *testing.F) {
	f.Add([]byte(`{"cell":"a","run":"a-1","digest":"00","signature":"AA=="}` + "\n" + `{"act":{"kind":"key_changed","former_key":"AA=="}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		r := parseRegister(text, "")
		r.trust(bytes.Repeat([]byte{9}, 32))
		if len(r.keys) != 1 || len(r.badLines()) != len(r.lines) {
			t.Error("a line that nobody signed is trusted")
		}
	})
}

func TestAnOlderCopyIsFoundThoughTheKeysOrTheRegisterAreGoneToo(t *testing.T) {
	for _, lost := range [][]string{{publicKeyFile}, {publicKeyFile, privateKeyFile}, {registerFile}} {
		l := newLab(t, "a-1")
		l.wantReport("a-1", "2026-0001, revision 1")
		older := bytesOf(t, l.at("a-1.db"))
		must(t, l.note("a-1"))
		l.wantReport("a-1", "2026-0001, revision 2")
		overwrite(t, l.at("a-1.db"), older)
		for _, file := range lost {
			must(t, os.Remove(l.at(file)))
		}
		l.wantWithheld("a-1", true)
		_ = l.mend(Mending{}) // it needs the key
		l.wantWithheld("a-1", true)
	}
}

func TestABackupKeepsTheTruePDFAndMendsItsOwnCopies(t *testing.T) {
	l := newLab(t, "a-1")
	l.wantReport("a-1", "2026-0001, revision 1")
	backup, pdf := l.backUp(), bytesOf(t, l.at("reports/a-1-r1.pdf"))
	overwrite(t, l.at("reports/a-1-r1.pdf"), append(bytes.Clone(pdf), " with a stamp"...))
	wantBackup(t, l.Dir, backup, 0, "is not the PDF that was issued")
	overwrite(t, l.at("reports/a-1-r1.pdf"), pdf)

	must(t, backup.KeepReport("a-1-r1.pdf", []byte("junk")))
	must(t, backup.write(registerFile, bytes.Replace(bytesOf(t, l.at(registerFile)), []byte("a-1"), []byte("b-1"), 1), 0o600))
	wantBackup(t, l.Dir, backup, 2, "")
	(&lab{Dir: backup, t: t}).wantProblem("")
}

func TestABackupThatIsPutIntoUseReusesNoNumberOrRevision(t *testing.T) {
	l := newLab(t, "a-1", "a-2")
	l.wantReport("a-1", "2026-0001, revision 1")
	copied := &lab{Dir: l.backUp(), t: t}
	overwrite(t, copied.at(privateKeyFile), bytesOf(t, l.at(privateKeyFile)))
	copied.wantReport("a-2", "2026-1002, revision 1")
	must(t, copied.note("a-1"))
	copied.wantReport("a-1", "2026-0001, revision 12")
	copied.wantProblem("")
}

func TestNothingIsApprovedOnARegisterThatWasEmptied(t *testing.T) {
	l := newLab(t, "a-1", "a-2")
	l.wantReport("a-1", "2026-0001, revision 1")
	overwrite(t, l.at(registerFile), nil)
	_, err := l.approve("a-2")
	wantError(t, err, "cut short or removed")
	must(t, l.mend(Mending{}))
	l.wantReport("a-2", "2026-1002, revision 1")
	l.wantProblem("")
}

func TestTwoReportsWithOneNumberAreFound(t *testing.T) {
	l := newLab(t, "a-1", "a-2")
	l.wantReport("a-1", "2026-0001, revision 1")
	_, err := l.Amend("a-2", func(r *diurnal.Record) (diurnal.Event, error) { return r.Approve(diurnal.Issue{Number: "2026-0001"}) })
	must(t, err)
	unasked := l.issuer()
	unasked.Reason = ""
	must(t, l.Settle(unasked))
	l.wantProblem("the number 2026-0001 is on the reports of a-1 and a-2")
	must(t, l.mend(Mending{}))
	l.wantProblem("")
}

func TestACopyFromBeforeItsFirstSignatureCanBeVouchedFor(t *testing.T) {
	l := newLab(t)
	w, err := l.Create(settings("a-1"), row(0), end(1))
	must(t, err)
	must(t, w.Close())
	unsigned := bytesOf(t, l.at("a-1.db"))
	l.wantReport("a-1", "2026-0001, revision 1")
	overwrite(t, l.at("a-1.db"), unsigned)
	must(t, l.mend(Mending{Run: "a-1"}))
	l.wantReport("a-1", "2026-0001, revision 2")
}

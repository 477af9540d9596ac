package storage

import (
	"cmp"
	"crypto/ed25519"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"sheddaq/diurnal"
)

// Each damaged state of the folder has a way out here. None removes anything, and each is itself recorded.

// Mending says what to put right. With no run, that is the register, and any approval that was cut short.
type Mending struct {
	Author
	// NewKey replaces a key that is lost for good. FormerKey is the public half of an earlier one, if the folder lacks it.
	NewKey    bool
	FormerKey ed25519.PublicKey
	// Run is vouched for as it is now. With WriteOff, what cannot be vouched for is given up.
	Run      string
	WriteOff bool
}

// Mend says what it did, which may be nothing. The caller holds the folder's lock.
func (d Dir) Mend(m Mending, i Issuer) (done []string, err error) {
	if m.NewKey || m.FormerKey != nil {
		if done, err = d.changeKey(m); err != nil {
			return done, err
		}
	}
	hadPublicKey := d.hasPublicKeyFile()
	if _, err := d.EnsureKey(); err != nil {
		return done, err
	}
	if !hadPublicKey {
		done = append(done, publicKeyFile+" is made from "+privateKeyFile)
	}
	key, err := d.signingKey()
	if err != nil {
		return done, err
	}
	job := mender{Mending: m, dir: d, key: key, done: done}
	err = job.mendRegister(i)
	if err == nil && m.Run != "" {
		err = job.mendRun()
	}
	if err == nil && (m.Run == "" || job.lostLines) {
		err = job.registerRuns()
	}
	if err == nil {
		err = job.settle(i)
	}
	return job.done, err
}

// changeKey makes the lab's key a new one, unless it is sound. The new key vouches for the former ones, so that all
// that they signed still verifies.
func (d Dir) changeKey(m Mending) (done []string, _ error) {
	key, err := d.signingKey()
	isSound := err == nil && key != nil
	if isSound && m.FormerKey == nil {
		return nil, Refusal("the lab's key is there and sound, so it is not replaced")
	}
	former := []ed25519.PublicKey{m.FormerKey}
	if !isSound {
		if kept, _ := ReadPublicKey(d.PublicKeyFile()); kept != nil && !d.registerIsOfAnother(kept) { // someone may have replaced this file
			former = append(former, kept)
		}
		if key, err = d.replacePrivateKey(); err != nil {
			return nil, err
		}
	}
	public := publicOf(key)
	var lines []registered
	add := func(text string, old ed25519.PublicKey) {
		lines = append(lines, Act{Kind: KeyChanged, Author: m.Author, Text: text, FormerKey: old}.line())
		done = append(done, text)
	}
	for _, old := range former {
		if old != nil && !old.Equal(public) {
			add(fmt.Sprintf("the key %s replaces %s, whose signatures stand", Fingerprint(public), Fingerprint(old)), old)
		}
	}
	if len(lines) == 0 {
		add(fmt.Sprintf("the key %s replaces one that is not known", Fingerprint(public)), nil)
	}
	if err := d.register(key, lines...); err != nil { // before lab.pub, which may be the only copy of the former key
		return nil, err
	}
	return done, d.writePublicKey(public)
}

// replacePrivateKey keeps a key that someone has put in the folder. It renames a file that is no key, and leaves it
// where no backup takes it.
func (d Dir) replacePrivateKey() (ed25519.PrivateKey, error) {
	key, err := d.privateKey()
	if key != nil {
		return key, nil
	}
	if path := filepath.Join(d.Path, privateKeyFile); err != nil {
		if errors.Is(err, os.ErrPermission) {
			return nil, err
		}
		if err := os.Rename(path, unusedName(path+".damaged", "")); err != nil {
			return nil, err
		}
	}
	return d.makePrivateKey()
}

type mender struct {
	Mending
	dir  Dir
	key  ed25519.PrivateKey
	done []string
	// lostLines is whether the register was cut short or removed.
	lostLines bool
}

func (m *mender) audit() *Audit { return m.dir.Audit(publicOf(m.key)) }

// record signs an act, after some other lines.
func (m *mender) record(act Act, before ...registered) error {
	act.Author = m.Author
	err := m.dir.register(m.key, append(before, act.line())...)
	if err == nil {
		m.done = append(m.done, act.Text)
	}
	return err
}

func (m *mender) mendRegister(i Issuer) error {
	r := m.audit().register
	bad, err := r.badLines(), r.err
	m.lostLines = m.dir.hasLostLines(r, i.Runs)
	if err == nil && len(bad) > 0 {
		text := fmt.Sprintf("the register's lines that are not signed (%d, from line %d on) stay in it, and no longer count", len(bad), bad[0])
		err = m.record(Act{Kind: RegisterMended, Text: text, SHA256: hashOf(withLastLineEnded(r.text))})
	}
	if err == nil && m.lostLines {
		err = m.record(skipAfter(lastNumber(r.text, i.Runs, m.At.Year()), m.Author))
	}
	return err
}

// registerRuns enters each signed run that verifies, and that the register lacks as it is now.
func (m *mender) registerRuns() error {
	runs, err := m.dir.Runs()
	audit := m.audit()
	var lines []registered
	for _, run := range runs {
		c, _, readErr := audit.read(run)
		isSigned := readErr == nil && c.record.Damage == "" && c.record.Last(diurnal.EventSigned, "") != nil
		if isSigned && !audit.register.hasDigest(run, c.record.Digest) {
			lines = append(lines, lineOf(c.record))
		}
	}
	if err != nil || len(lines) == 0 {
		return err
	}
	text := fmt.Sprintf("the signed runs that the register lacked (%d, such as %s) are entered as they are now", len(lines), lines[0].Run)
	return m.record(Act{Kind: RegisterMended, Text: text}, lines...)
}

func (m *mender) settle(i Issuer) error {
	before := m.audit().register
	after, err := m.dir.settled(m.key, before, i)
	for _, l := range after.lines[len(before.lines):] {
		text := fmt.Sprintf("report %s, revision %d, of %s is %s", l.act.Number, l.act.Revision, l.act.Run, l.act.Kind)
		if l.act.skipsNumbers() {
			text = l.act.Text
		} else if l.act.Text != "" {
			text += "; " + l.act.Text
		}
		m.done = append(m.done, text)
	}
	return err
}

func (m *mender) mendRun() error {
	audit := m.audit()
	if _, err := m.dir.file(m.Run); err != nil {
		return err
	}
	w, c, err := m.dir.reopen(m.Run)
	_, isDamaged := errors.AsType[*DamageError](err)
	switch {
	case isDamaged:
		return m.writeOffRun(audit, err.Error())
	case errors.Is(err, ErrNotFound) && len(audit.register.ofRun[m.Run]) > 0:
		return m.writeOffRun(audit, "it is missing")
	case err != nil:
		return err
	}
	found := audit.check(m.Run, w.path, &c)
	// A run that the daemon ended after a restore has nothing in common with the register, and no verdict to lend.
	wasChanged := found.seal == nil || (found.seal.changed && c.record.State() != diurnal.Stopped)
	if wasChanged || filepath.Dir(w.path) != filepath.Clean(m.dir.Path) {
		return errors.Join(w.Close(), m.writeOffRun(audit, cmp.Or(found.problem, "it was set aside")))
	}
	return errors.Join(m.vouch(audit, w, c.record, found), w.Close())
}

// vouch signs a run that is whole, with a note of what was wrong. Its next report prints the note.
func (m *mender) vouch(audit *Audit, w *Writer, record *diurnal.Record, found checked) error {
	if record.State() == diurnal.Running {
		return Refusal(m.Run + " has not ended; start the daemon, which resumes it or ends it")
	}
	problem := found.problem
	lostPDFs := audit.lostPDFs(m.Run)
	switch {
	case problem == "" && len(lostPDFs) > 0 && !m.WriteOff:
		return Refusal(withoutAdvice(audit.reportProblem(m.Run)) + lastResort)
	case problem == "" && len(lostPDFs) > 0:
		problem = audit.reportProblem(m.Run)
	case problem == "" && !found.seal.Signed:
		problem = "it was not signed when it ended"
	case problem == "":
		return nil
	case found.seal.Problem == "": // a copy of its result is wrong, so today's rules judge it
		record.Earlier = nil
	}
	e := diurnal.Event{At: max(record.Latest(), diurnal.Seconds(m.At.Sub(record.Settings.Start).Seconds())),
		Kind: diurnal.EventMended, By: m.By, Text: m.Reason, Entry: withoutAdvice(problem), Clock: &diurnal.Anchor{Wall: m.At.UTC()}}
	err := w.add(record, m.key, withResult(record, e)...)
	if err == nil {
		err = m.record(Act{Kind: Vouched, Run: m.Run, SHA256: record.Digest, Text: m.Run + " is signed as it is now; " + e.Entry})
	}
	for _, revision := range lostPDFs {
		if err == nil && m.WriteOff {
			name := ReportName(m.Run, revision, "pdf")
			err = m.writeOff(filepath.Join(m.dir.Path, reportsDir, name), Act{Revision: revision, Text: name + " is written off"})
		}
	}
	return err
}

const lastResort = ". Bring it back with `shed restore`; if no backup has it, add --write-off to this command"

func (m *mender) writeOffRun(audit *Audit, problem string) error {
	path, _ := m.dir.file(m.Run) // the name has been checked
	switch {
	case audit.register.writtenOff(m.Run, 0) && !exists(path):
		return nil
	case !m.WriteOff:
		return Refusal(fmt.Sprintf("nobody can vouch for %s: %s", m.Run, withoutAdvice(problem)) + lastResort)
	}
	return m.writeOff(path, Act{Text: m.Run + " is written off; " + withoutAdvice(problem)})
}

// writeOff sets aside what is left of a file.
func (m *mender) writeOff(path string, act Act) error {
	if exists(path) {
		if err := setAsideFile(path); err != nil {
			return err
		}
	}
	act.Kind, act.Run = WrittenOff, m.Run
	return m.record(act)
}

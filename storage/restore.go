package storage

import (
	"bytes"
	"cmp"
	"crypto/ed25519"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"
)

// Restoring says what to bring back from a backup.
type Restoring struct {
	// Author's time is in the lab's zone.
	Author
	From Dir
	// Run limits it to one run and its reports.
	Run string
	// KeyFile is the lab's private key, which a backup lacks. NewKey makes another, if that is lost for good.
	KeyFile string
	NewKey  bool
	// LastReport is the number of the last report that the lab issued, if someone knows it.
	LastReport string
}

// Restore brings back each file that the folder lacks or that does not verify, and says what it did. What it replaces is
// set aside, and nothing that is sound is touched. The caller holds the folder's lock.
func (d Dir) Restore(o Restoring) (done []string, err error) {
	items, err := o.items(d)
	if err != nil {
		return nil, err
	}
	key, err := d.keyToRestoreWith(o)
	if err != nil {
		return nil, err
	}
	r := restore{Restoring: o, to: d, key: key, backup: o.From.OwnAudit()}
	if err := r.restoreRegister(); err != nil {
		return r.done, err
	}
	r.audit = d.OwnAudit()
	var files []string
	for _, it := range items {
		wrote, itemErr := r.restore(it)
		err = errors.Join(err, itemErr)
		if wrote {
			files = append(files, it.name)
		}
	}
	if len(files) > 0 {
		const mostNamed = 20
		text := fmt.Sprintf("restored from %s: %s", o.From.Path,
			strings.Join(files[:min(len(files), mostNamed)], ", "))
		if len(files) > mostNamed {
			text += fmt.Sprintf(", and %d more", len(files)-mostNamed)
		}
		err = errors.Join(err, r.record(Act{Kind: Restored, Run: o.Run, Text: text}))
	}
	return r.done, err
}

// items lists what the backup can bring back.
func (o Restoring) items(to Dir) ([]item, error) {
	if o.LastReport != "" && parseNumber(o.LastReport) == (reportNumber{}) {
		return nil, Refusal(fmt.Sprintf("%q is not a report's number, such as 2026-0042", o.LastReport))
	}
	backedUp, _ := o.From.registerText() // the restore reports an error
	if given := parseNumber(o.LastReport); o.LastReport != "" {
		if last := lastNumber(backedUp, nil, given.year); given.count < last.count {
			return nil, Refusal(fmt.Sprintf("%s cannot be the last report, since the backup has the number %s", given, last))
		}
	}
	if sameFolder(o.From.Path, to.Path) {
		return nil, Refusal("a restore needs a backup, and another folder to copy it to")
	}
	items, err := o.From.contents(to.Path)
	items = slices.DeleteFunc(items, func(it item) bool {
		run, _ := reportIn(it)
		ofRun := run == o.Run || (it.kind == runFile && it.run() == o.Run)
		return it.name == registerFile || it.name == publicKeyFile || (o.Run != "" && !ofRun)
	})
	if err == nil && len(items) == 0 && (o.Run != "" || len(backedUp) == 0) {
		err = fmt.Errorf("%w: %s holds no backup of %s", ErrNotFound, o.From.Path, cmp.Or(o.Run, "a data folder"))
	}
	return items, err
}

// keyToRestoreWith refuses a restore that could not be signed, before anything is copied. It returns nil if a key is to
// be made.
func (d Dir) keyToRestoreWith(o Restoring) (key ed25519.PrivateKey, err error) {
	if o.KeyFile != "" {
		key, err = readPrivateKey(o.KeyFile)
	} else if !o.NewKey {
		key, err = d.privateKey()
	}
	own, _ := ReadPublicKey(d.PublicKeyFile()) // nil if it is lost
	backedUp := o.From.publicKey()
	lab := own
	if lab == nil {
		lab = backedUp
	}
	switch {
	case err != nil:
		return nil, err
	case own != nil && backedUp != nil && d.readRegister(own, "").keyCalled(Fingerprint(backedUp)) == nil:
		return nil, Refusal(fmt.Sprintf("%s has another key than the backup, so it is another data folder; move it aside first", d.Path))
	case lab == nil || o.NewKey:
		return key, nil
	case key == nil:
		return nil, Refusal("a backup lacks the lab's key; give your copy of lab.key with --key, or if that is lost for good, use --new-key")
	case !lab.Equal(publicOf(key)):
		return nil, Refusal(fmt.Sprintf("that is the key %s, and the lab's is %s", Fingerprint(publicOf(key)), Fingerprint(lab)))
	}
	return key, nil
}

type restore struct {
	Restoring
	to            Dir
	key           ed25519.PrivateKey
	audit, backup *Audit
	done          []string
}

func (r *restore) record(act Act) error {
	act.Author = r.Author
	r.done = append(r.done, act.Text)
	return r.to.register(r.key, act.line())
}

// restoreRegister brings back the keys and the register. If the folder has lost any line, it may have lost later ones
// too, so it leaves out the report numbers that those may have held.
func (r *restore) restoreRegister() error {
	own, err := r.to.registerText()
	backedUp := r.backup.register.text
	if err = cmp.Or(err, r.backup.register.err); err != nil {
		return err
	}
	lost := !bytes.Contains(own, []byte(signatureIn(backedUp))) // which is that of its last line
	last := lastNumber(slices.Concat(own, backedUp), nil, r.At.Year())
	if lost && bytes.HasPrefix(backedUp, own) {
		err = r.to.write(registerFile, backedUp, 0o640)
	}
	if err = cmp.Or(err, r.restoreKey()); err != nil {
		return err
	}
	skip := skipAfter(last, r.Author)
	if given := parseNumber(r.LastReport); given.year == last.year {
		skip = skipUpTo(given, r.Author)
	}
	if !lost && r.LastReport == "" {
		return nil
	}
	if err := r.record(skip); err != nil {
		return err
	}
	return r.tellBackup()
}

// tellBackup gives the backup the numbers that were left out, so that a second restore from it does not reuse them.
func (r *restore) tellBackup() error {
	text, err := r.to.registerText()
	if err != nil || !bytes.HasPrefix(text, r.backup.register.text) {
		return err
	}
	if r.From.write(registerFile, text, 0o640) != nil || r.From.writePublicKey(publicOf(r.key)) != nil {
		r.done = append(r.done, "the backup cannot be written to, so make a new one before you issue a report")
	}
	return nil
}

func (r *restore) restoreKey() (err error) {
	if public := r.From.publicKey(); public != nil && !r.to.hasPublicKeyFile() {
		err = r.to.writePublicKey(public)
	}
	switch {
	case err != nil:
	case r.NewKey:
		var done []string
		done, err = r.to.changeKey(Mending{Author: r.Author})
		r.done = append(r.done, done...)
	case r.KeyFile != "":
		err = r.to.writePrivateKey(r.key)
	}
	if err == nil {
		_, err = r.to.EnsureKey()
	}
	if err == nil {
		r.key, err = r.to.signingKey()
	}
	return err
}

func (r *restore) restore(it item) (wrote bool, err error) {
	from, to := it.in(r.From), it.in(r.to)
	if exists(to) {
		if !r.isBetterInBackup(it) {
			return false, nil
		}
		if err := setAsideFile(to); err != nil {
			return false, err
		}
	} else if it.kind == runFile && r.audit.register.writtenOff(it.run(), 0) && r.Run == "" {
		return false, nil
	}
	if it.kind == runFile || it.kind == logbookFile {
		return copyChain(from, to)
	}
	content, err := readBounded(from)
	if err == nil {
		err = r.to.write(it.name, content, 0o640)
	}
	return err == nil, err
}

// isBetterInBackup reports whether the folder's file does not verify, and the backup's is nearer to the true one.
func (r *restore) isBetterInBackup(it item) bool {
	if run, revision := reportIn(it); run != "" {
		issued := r.audit.register.issued(run, revision)
		backedUp, _ := os.ReadFile(it.in(r.From)) // if it cannot be read, it is not the one
		return issued != nil && issued.SHA256 == hashOf(backedUp) && issued.SHA256 != hashOf(r.to.KeptReport(path.Base(it.name)))
	}
	if it.kind != runFile && it.kind != logbookFile {
		return false
	}
	backedUp, err := loadWhole(it.in(r.From))
	if err != nil {
		return false
	}
	own, err := loadWhole(it.in(r.to))
	switch {
	case err != nil:
		return errors.As(err, new(*DamageError))
	case it.kind == logbookFile:
		return false
	case r.audit.check(it.run(), "", &own).problem == "":
		return len(backedUp.frames) > len(own.frames) && backedUp.continues(&own)
	}
	return r.audit.check(it.run(), "", &backedUp).problem == "" || !own.continues(&backedUp)
}

package storage

import (
	"cmp"
	"crypto/ed25519"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sheddaq/diurnal"
)

// signedText is what the lab's key signs. The digest covers the run's name, and all of its entries so far.
func signedText(digest string) []byte { return []byte("shed record " + digest) }

func validSignature(key ed25519.PublicKey, text []byte, signature string) bool {
	raw, err := base64.StdEncoding.DecodeString(signature)
	return err == nil && ed25519.Verify(key, text, raw)
}

func signature(key ed25519.PrivateKey, text []byte) string {
	return base64.StdEncoding.EncodeToString(ed25519.Sign(key, text))
}

// Sign signs a run that has just ended with the given digest, and returns the new digest. In a folder that has never had
// a key it does nothing.
func (d Dir) Sign(run, digest string) (string, error) {
	key, err := d.signingKey()
	if key == nil {
		return digest, err
	}
	w, record, err := d.Reopen(run)
	if err != nil {
		return digest, err
	}
	if record.Digest != digest {
		err = &DamageError{w.path, "it is not what was recorded, so it is not signed"}
	} else {
		err = w.add(record, key)
	}
	return record.Digest, errors.Join(err, w.Close())
}

// signatureAfter is the event that signs the record, once some more events have been added to it.
func (w *Writer) signatureAfter(events []diurnal.Event, at diurnal.Seconds, key ed25519.PrivateKey) (diurnal.Event, error) {
	covered := w.chain
	for i := range events {
		kind, payload, err := Entry{Event: &events[i]}.encode()
		if err != nil {
			return diurnal.Event{}, err
		}
		covered, at = covered.extend(kind, payload), events[i].At
	}
	digest := covered.hex()
	return diurnal.Event{At: at, Kind: diurnal.EventSigned,
		Name: Fingerprint(publicOf(key)), Text: digest, Entry: signature(key, signedText(digest))}, nil
}

func lineOf(record *diurnal.Record) registered {
	return registered{Cell: record.Settings.Cell, Run: record.Settings.Run, Digest: record.Digest}
}

// Seal is what the lab's public key shows of one run.
type Seal struct {
	// Signed is whether the key has ever signed the record.
	Signed bool `json:"signed"`
	// AtEnd is whether the daemon signed the record as the run ended, and not only at its approval.
	AtEnd bool   `json:"at_end,omitempty"`
	Key   string `json:"key"`
	// Problem is empty if the record is unchanged since its last signature, or predates the lab's key.
	Problem string `json:"problem,omitempty"`
}

// seal is a [Seal], and whether the record was changed. One that only lacks entries, has more, or was signed with an
// unknown key was not.
type seal struct {
	Seal
	changed bool
}

const restoreOrMend = "; bring it back with `shed restore`, or see `shed mend`"

func withoutAdvice(problem string) string { return strings.TrimSuffix(problem, restoreOrMend) }

// sealOf needs a register with a key.
func (r *register) sealOf(run string, c *contents) seal {
	digests := c.digests()
	vouched, lines := r.sinceVouched(run, digests)
	s := seal{Seal: Seal{Key: Fingerprint(r.keys[0])}}
	last, addedLater := -1, false
	for n, e := range c.events {
		addedLater = addedLater || e.Kind == diurnal.EventApproved || e.Kind == diurnal.EventMended
		if e.Kind != diurnal.EventSigned {
			continue
		}
		s.Signed, s.AtEnd, last = true, s.AtEnd || !addedLater, n
		if n >= vouched {
			s.checkSignature(r.keyCalled(e.Name), n, e, digests[n-1])
		}
	}
	s.checkRegister(r, lines, digests)
	if added := len(digests) - 1 - last; s.Signed && added > 0 && s.Problem == "" {
		s.Problem = fmt.Sprintf("%d entries were added after its last signature, by someone without the key", added) + restoreOrMend
	}
	return s
}

// checkSignature takes nil for a key that is not trusted.
func (s *seal) checkSignature(key ed25519.PublicKey, entry int, e *diurnal.Event, digest string) {
	want := diurnal.Event{At: e.At, Kind: e.Kind, Name: e.Name, Text: digest, Entry: e.Entry}
	switch {
	case *e != want || (key != nil && !validSignature(key, signedText(digest), e.Entry)):
		s.changed = true
		s.Problem = fmt.Sprintf("the signature at entry %d does not fit, so the record was changed and its chain rebuilt", entry) +
			restoreOrMend
	case key == nil:
		s.Problem = fmt.Sprintf("entry %d is signed with the key %.16s, and not with %s", entry, e.Name, s.Key) + restoreOrMend
	default:
		s.Key = e.Name
	}
}

// checkRegister finds a state of the run that was signed, and that its file has never had.
func (s *seal) checkRegister(r *register, lines []*line, digests []string) {
	inCommon := false
	for _, l := range lines {
		switch {
		case slices.Contains(digests, l.Digest), l.act.Kind == Reserved && slices.Contains(digests, l.act.SHA256) && r.signed(l):
			inCommon = true
		case l.Digest == "":
		case r.signed(l):
			s.Signed, s.changed = true, s.changed || !inCommon
			cause := "it was put back to an earlier state"
			if !inCommon {
				cause = "it was changed, or put back to an earlier state"
			}
			s.Problem = cmp.Or(s.Problem,
				fmt.Sprintf("the register has it signed as %.16s, and this file has no such state: %s", l.Digest, cause)+restoreOrMend)
			return
		}
	}
}

// sinceVouched returns the entry at which the run was last vouched for, or 0, and the run's lines from then on.
func (r *register) sinceVouched(run string, digests []string) (entry int, lines []*line) {
	lines = r.ofRun[run]
	for i, l := range slices.Backward(lines) {
		if l.act.Kind != Vouched || !r.signed(l) {
			continue
		}
		entry = slices.Index(digests, l.act.SHA256)
		if entry >= 0 {
			return entry, lines[i:]
		}
	}
	return 0, lines
}

package storage

import (
	"crypto/ed25519"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"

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

// Sign signs a run that has just ended with the given digest, and returns the new digest. Without a key it does nothing.
func (d Dir) Sign(run, digest string) (string, error) {
	key, err := d.privateKey()
	if key == nil && err == nil && exists(d.PublicKeyFile()) {
		_, err = d.EnsureKey() // for its error, which says that the key is missing
	}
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
		err = w.appendSigned(record, key)
	}
	if err == nil {
		err = w.Summarize(diurnal.Evaluate(record).Summary)
	}
	return record.Digest, errors.Join(err, w.Close())
}

// appendSigned commits some events, or none, together with the signature that covers them.
func (w *Writer) appendSigned(record *diurnal.Record, key ed25519.PrivateKey, events ...diurnal.Event) error {
	covered, at := w.chain, record.Events[len(record.Events)-1].At
	for i := range events {
		kind, payload, err := Entry{Event: &events[i]}.encode()
		if err != nil {
			return err
		}
		covered, at = covered.extend(kind, payload), events[i].At
	}
	digest := covered.hex()
	events = append(events, diurnal.Event{At: at, Kind: diurnal.EventSigned,
		Name: Fingerprint(publicOf(key)), Text: digest, Entry: signature(key, signedText(digest))})
	if err := w.appendEvents(record, events); err != nil {
		return err
	}
	return w.dir.register(key, record)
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

func (d Dir) sealOf(c *contents, key ed25519.PublicKey) Seal {
	lines, err := d.readRegister(key)
	if err != nil {
		return Seal{Key: Fingerprint(key), Signed: true, Problem: err.Error()}
	}
	return c.seal(key, lines)
}

func (c *contents) seal(key ed25519.PublicKey, register []registered) Seal {
	s, digests := Seal{Key: Fingerprint(key)}, c.digests()
	last, approved := -1, false
	for n, e := range c.events {
		approved = approved || e.Kind == diurnal.EventApproved
		if e.Kind != diurnal.EventSigned {
			continue
		}
		s.AtEnd = s.AtEnd || !approved
		want := diurnal.Event{At: e.At, Kind: e.Kind, Name: s.Key, Text: digests[n-1], Entry: e.Entry}
		s.Signed, last = true, n
		if e.Name != s.Key {
			s.Problem = fmt.Sprintf("entry %d is signed with the key %.16s, and not with %s", n, e.Name, s.Key)
		} else if *e != want || !validSignature(key, signedText(digests[n-1]), e.Entry) {
			s.Problem = fmt.Sprintf("the signature at entry %d does not fit, so the record was changed and its chain rebuilt", n)
		}
	}
	for _, line := range register {
		if line.Run == c.record.Settings.Run && !slices.Contains(digests, line.Digest) && s.Problem == "" {
			s.Signed, s.Problem = true, fmt.Sprintf("the register has it signed as %.16s, which it never was: "+
				"it was changed, or put back to an earlier state", line.Digest)
		}
	}
	if added := len(digests) - 1 - last; s.Signed && added > 0 && s.Problem == "" {
		s.Problem = fmt.Sprintf("%d entries were added after its last signature, by someone without the key", added)
	}
	return s
}

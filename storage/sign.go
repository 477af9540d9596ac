package storage

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"sheddaq/diurnal"
)

// signed is the text that the lab's key signs. The digest covers the run's name, and all of its entries so far.
func signed(digest string) []byte { return []byte("shed record " + digest) }

func holds(key ed25519.PublicKey, text []byte, signature string) bool {
	raw, err := base64.StdEncoding.DecodeString(signature)
	return err == nil && ed25519.Verify(key, text, raw)
}

func signature(key ed25519.PrivateKey, text []byte) string {
	return base64.StdEncoding.EncodeToString(ed25519.Sign(key, text))
}

// Sign vouches for a run that has just ended with a digest, and returns its new one. A folder with no key signs nothing.
func (d Dir) Sign(run, digest string) (string, error) {
	key, err := d.privateKey()
	if key == nil && err == nil && exists(d.PublicKeyFile()) {
		_, err = d.EnsureKey() // it says that the key is gone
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
	} else if err = w.appendSigned(record, key); err == nil {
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
	digest := hex.EncodeToString(covered.digest[:])
	events = append(events, diurnal.Event{At: at, Kind: diurnal.EventSigned,
		Name: Fingerprint(publicOf(key)), Text: digest, Entry: signature(key, signed(digest))})
	if err := w.appendEvents(record, events); err != nil {
		return err
	}
	return w.dir.register(key, record)
}

// Seal is what the lab's public key shows of one run.
type Seal struct {
	// Signed is a record that the key has signed, now or at some time.
	Signed bool `json:"signed"`
	// AtEnd is one that the daemon signed as it ended, and not only at its approval.
	AtEnd bool   `json:"at_end,omitempty"`
	Key   string `json:"key"`
	// Problem is empty for a record that is as it was last signed, and for one from before the lab had a key.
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
	s, digests, last := Seal{Key: Fingerprint(key)}, c.digests(), -1
	approved := false
	for n, e := range c.events {
		if approved = approved || e.Kind == diurnal.EventApproved; e.Kind != diurnal.EventSigned {
			continue
		}
		s.AtEnd = s.AtEnd || !approved
		want := diurnal.Event{At: e.At, Kind: e.Kind, Name: s.Key, Text: digests[n-1], Entry: e.Entry}
		if s.Signed, last = true, n; e.Name != s.Key {
			s.Problem = fmt.Sprintf("entry %d is signed with the key %.16s, and not with %s", n, e.Name, s.Key)
		} else if *e != want || !holds(key, signed(digests[n-1]), e.Entry) {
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

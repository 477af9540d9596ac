package storage

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"
)

// The register has a line for each signature and each [Act], in order. It reveals a run that was deleted or put back,
// which the run's own signature cannot. No line is ever changed or removed.

// ActKind is a kind of [Act].
type ActKind string

// The kinds of act.
const (
	// Reserved takes a report's number. Its SHA256 is the run's digest until then. Issued or Unused follows it.
	Reserved ActKind = "reserved"
	// Issued holds the SHA-256 of the report's PDF.
	Issued ActKind = "issued"
	// Unused explains a gap: no report in the folder has that number, and none will get it.
	Unused ActKind = "unused"
	// Vouched accepts a run as it is now. Its SHA256 is the run's digest.
	Vouched ActKind = "vouched"
	// WrittenOff gives up a run, or with a Revision the PDF of a report.
	WrittenOff ActKind = "written_off"
	// RegisterMended accepts the bad lines before it. Its SHA256 is that of the whole register until then.
	RegisterMended ActKind = "register_mended"
	// KeyChanged is signed with the new key, and holds a former one if that is known.
	KeyChanged ActKind = "key_changed"
	// Restored says what was brought back from a backup.
	Restored ActKind = "restored"
)

// Author is who does something to the folder, when and why.
type Author struct {
	At     time.Time `json:"at"`
	By     string    `json:"by,omitempty"`
	Reason string    `json:"reason,omitempty"`
}

// Act is something that was done to the folder.
type Act struct {
	Kind ActKind `json:"kind"`
	Author
	Text      string            `json:"text,omitempty"`
	Run       string            `json:"run,omitempty"`
	Number    string            `json:"number,omitempty"`
	Revision  int               `json:"revision,omitempty"`
	SHA256    string            `json:"sha256,omitempty"`
	FormerKey ed25519.PublicKey `json:"former_key,omitempty"`
}

// registered is one line of the register: a run's digest, or an act. Its signature also covers the previous line's.
type registered struct {
	Cell      string          `json:"cell,omitempty"`
	Run       string          `json:"run,omitempty"`
	Digest    string          `json:"digest,omitempty"`
	Act       json.RawMessage `json:"act,omitempty"`
	Signature string          `json:"signature"`
}

func (r registered) signedText(after string) []byte {
	if r.Act != nil {
		return fmt.Appendf(nil, "shed act %s %s", r.Act, after)
	}
	return fmt.Appendf(nil, "shed register %q %q %s %s", r.Cell, r.Run, r.Digest, after)
}

func (a Act) line() registered {
	text, _ := json.Marshal(a) // strings and a time always marshal
	return registered{Act: text}
}

func hashOf(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// line is a line as it was read. What could not be read of it is zero.
type line struct {
	registered
	act Act
	// number counts from 1, start is its place in the file, and after is the signature of the line before.
	number, start int
	after         string
}

func (l *line) run() string {
	if l.Act != nil {
		return l.act.Run
	}
	return l.Run
}

// register is the file as it was read once. A signature is slow to check, so only those that matter are checked.
type register struct {
	text  []byte
	lines []*line
	ofRun map[string][]*line
	// keys is the key that was given, and then the former keys that it vouches for. It is empty if none was given.
	keys []ed25519.PublicKey
	err  error
}

func (d Dir) registerText() ([]byte, error) {
	text, err := os.ReadFile(filepath.Join(d.Path, registerFile))
	if errors.Is(err, os.ErrNotExist) {
		err = nil
	}
	return text, err
}

// readRegister takes the lab's public key, or nil. If a run is named, it reads only the lines that bear on that run.
func (d Dir) readRegister(key ed25519.PublicKey, run string) *register {
	text, err := d.registerText()
	r := parseRegister(text, run)
	r.err = err
	if key != nil {
		r.trust(key)
	}
	return r
}

func parseRegister(text []byte, run string) *register {
	r := &register{text: text, ofRun: map[string][]*line{}}
	quoted, _ := json.Marshal(run)
	var before []byte
	number, start := 0, 0
	for raw := range bytes.Lines(text) {
		number++
		if run == "" || bytes.Contains(raw, quoted) || bytes.Contains(raw, []byte(KeyChanged)) {
			l := &line{number: number, start: start, after: signatureIn(before)}
			if json.Unmarshal(raw, &l.registered) == nil && l.Act != nil {
				_ = json.Unmarshal(l.Act, &l.act) // a line that was changed fails its signature
			}
			r.lines, r.ofRun[l.run()] = append(r.lines, l), append(r.ofRun[l.run()], l)
		}
		before, start = raw, start+len(raw)
	}
	return r
}

// signatureIn finds a line's signature even if the rest of the line is damaged, so that the next line still holds.
func signatureIn(raw []byte) string {
	const key = `"signature":"`
	at := bytes.LastIndex(raw, []byte(key))
	if at < 0 {
		return ""
	}
	signature, _, _ := bytes.Cut(raw[at+len(key):], []byte(`"`))
	return string(bytes.TrimSpace(signature))
}

// trust takes a key, and each former key that a trusted one vouches for.
func (r *register) trust(key ed25519.PublicKey) {
	r.keys = []ed25519.PublicKey{key}
	for _, l := range slices.Backward(r.lines) {
		if l.act.Kind == KeyChanged && len(l.act.FormerKey) == ed25519.PublicKeySize && r.signed(l) {
			r.keys = append(r.keys, l.act.FormerKey)
		}
	}
}

func (r *register) signed(l *line) bool {
	text := l.signedText(l.after)
	return slices.ContainsFunc(r.keys, func(key ed25519.PublicKey) bool { return validSignature(key, text, l.Signature) })
}

// keyCalled returns the trusted key with a fingerprint, or nil.
func (r *register) keyCalled(fingerprint string) ed25519.PublicKey {
	for _, key := range r.keys {
		if Fingerprint(key) == fingerprint {
			return key
		}
	}
	return nil
}

// acts returns a run's signed acts of one kind, the oldest first.
func (r *register) acts(run string, kind ActKind) (all []Act) {
	for _, l := range r.ofRun[run] {
		if l.act.Kind == kind && r.signed(l) {
			all = append(all, l.act)
		}
	}
	return all
}

// badLines returns the numbers of the lines that are not signed, and that no mending has accepted.
func (r *register) badLines() (bad []int) {
	for _, l := range r.lines {
		switch {
		case !r.signed(l):
			bad = append(bad, l.number)
		case l.act.Kind == RegisterMended && l.act.SHA256 == hashOf(r.text[:l.start]):
			bad = nil
		}
	}
	return bad
}

// problem checks every line. It needs a key.
func (r *register) problem() error {
	bad := r.badLines()
	if r.err != nil || len(bad) == 0 {
		return r.err
	}
	return Refusal(fmt.Sprintf("line %d of %s is not signed with the key %s: it was changed, or the line before it was "+
		"removed; `shed mend` records that, and lets the lab go on", bad[0], registerFile, Fingerprint(r.keys[0])))
}

// Acts returns every act of the register that the lab's key has signed, the oldest first.
func (d Dir) Acts() (all []Act, _ error) {
	r := d.readRegister(d.publicKey(), "")
	for _, l := range r.lines {
		if l.Act != nil && r.signed(l) {
			all = append(all, l.act)
		}
	}
	return all, r.err
}

// register signs some lines and appends them, all or none.
func (d Dir) register(key ed25519.PrivateKey, lines ...registered) error {
	if len(lines) == 0 {
		return nil
	}
	lock := flock.New(filepath.Join(d.Path, registerLockFile))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { _ = lock.Unlock() }() // it ends with the process in any case
	giveOwnerOfFolder(lock.Path())
	text, err := d.registerText()
	if err != nil {
		return err
	}
	text = withLastLineEnded(text)
	after := signatureIn(text[bytes.LastIndexByte(text[:max(0, len(text)-1)], '\n')+1:])
	for _, l := range lines {
		l.Signature = signature(key, l.signedText(after))
		added, _ := json.Marshal(l) // strings always marshal
		text, after = append(append(text, added...), '\n'), l.Signature
	}
	return d.write(registerFile, text, 0o640)
}

func withLastLineEnded(text []byte) []byte {
	if len(text) > 0 && !bytes.HasSuffix(text, []byte("\n")) {
		return append(slices.Clip(text), '\n')
	}
	return text
}

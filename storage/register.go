package storage

import (
	"bytes"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"sheddaq/diurnal"
)

// The register has a line for each signature, in order. It reveals a deleted run, which the run's own signature cannot.
const registerFile = "register.jsonl"

// registered is one line of the register. Its signature also covers the previous line's signature.
type registered struct {
	Cell      string `json:"cell"`
	Run       string `json:"run"`
	Digest    string `json:"digest"`
	Signature string `json:"signature"`
}

func (r registered) signedText(after string) []byte {
	return fmt.Appendf(nil, "shed register %q %q %s %s", r.Cell, r.Run, r.Digest, after)
}

func (d Dir) registerText() ([]byte, error) {
	text, err := os.ReadFile(filepath.Join(d.Path, registerFile))
	if errors.Is(err, os.ErrNotExist) {
		err = nil
	}
	return text, err
}

func (d Dir) register(key ed25519.PrivateKey, record *diurnal.Record) error {
	lock := flock.New(filepath.Join(d.Path, ".register.lock"))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { _ = lock.Unlock() }() // it ends with the process in any case
	text, err := d.registerText()
	if err != nil {
		return err
	}
	var last registered
	_ = json.Unmarshal(text[bytes.LastIndexByte(bytes.TrimSpace(text), '\n')+1:], &last) // the first line follows none
	line := registered{Cell: record.Settings.Cell, Run: record.Settings.Run, Digest: record.Digest}
	line.Signature = signature(key, line.signedText(last.Signature))
	added, _ := json.Marshal(line) // strings always marshal
	return writeWhole(filepath.Join(d.Path, registerFile), append(append(text, added...), '\n'), 0o640)
}

func (d Dir) readRegister(key ed25519.PublicKey) (lines []registered, _ error) {
	text, err := d.registerText()
	var last registered
	for each := range bytes.Lines(text) {
		var line registered
		if json.Unmarshal(each, &line) != nil || !validSignature(key, line.signedText(last.Signature), line.Signature) {
			const format = "line %d of %s is not signed with the key %s: it was changed, or the line before it was removed"
			return lines, fmt.Errorf(format, len(lines)+1, registerFile, Fingerprint(key))
		}
		lines, last = append(lines, line), line
	}
	return lines, err
}

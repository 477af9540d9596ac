package storage

import (
	"crypto/ed25519"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sheddaq/diurnal"
)

// The lab's key is a pair of PEM files in the data folder, as OpenSSL writes them.

const keyAdvice = "so nothing can be signed; put the lab's key back, or if it is lost for good, use `shed mend --new-key`"

// EnsureKey creates the lab's key in a folder that has never had one. It fails if the key is missing or was replaced.
func (d Dir) EnsureKey() (ed25519.PublicKey, error) {
	key, err := d.signingKey()
	switch {
	case err != nil:
		return nil, err
	case key == nil && d.hasSignedRun():
		return nil, Refusal(fmt.Sprintf("%s has signed runs but no %s, %s", d.Path, privateKeyFile, keyAdvice))
	case key == nil:
		if key, err = d.makePrivateKey(); err != nil {
			return nil, err
		}
	}
	if !d.hasPublicKeyFile() {
		err = d.writePublicKey(publicOf(key))
	}
	return publicOf(key), err
}

// signingKey returns nil, and no error, if the folder shows no sign of ever having had a key.
func (d Dir) signingKey() (ed25519.PrivateKey, error) {
	key, err := d.privateKey()
	if err != nil {
		return nil, Refusal(fmt.Sprintf("%v, %s", err, keyAdvice))
	}
	if key == nil {
		for _, file := range []string{publicKeyFile, registerFile} {
			if exists(filepath.Join(d.Path, file)) {
				return nil, Refusal(fmt.Sprintf("%s has %s but no %s, %s", d.Path, file, privateKeyFile, keyAdvice))
			}
		}
		return nil, nil
	}
	if !d.isLabsKey(publicOf(key)) {
		return nil, Refusal(fmt.Sprintf("the %s in %s is not the key of its %s and its register, %s",
			privateKeyFile, d.Path, publicKeyFile, keyAdvice))
	}
	return key, nil
}

// isLabsKey reports whether a key is that of lab.pub, and has signed the register.
func (d Dir) isLabsKey(key ed25519.PublicKey) bool {
	return key.Equal(d.publicKey()) && !d.registerIsOfAnother(key)
}

// registerIsOfAnother reports whether the register has lines, and the key has signed none of the last ones.
func (d Dir) registerIsOfAnother(key ed25519.PublicKey) bool {
	text, _ := d.registerText() // a register that cannot be read fails the next line that is added
	const lastLines = 16 << 10  // bytes: enough that some damage leaves a good line
	r := parseRegister(text[max(0, len(text)-lastLines):], "")
	r.keys = []ed25519.PublicKey{key}
	whole := slices.DeleteFunc(r.lines, func(l *line) bool { return l.Signature == "" })
	slices.Reverse(whole)
	return len(whole) > 1 && !slices.ContainsFunc(whole, r.signed) // one line alone may just be damaged
}

// hasSignedRun looks only at the last few, since a release that signs any run signs each one that it ends.
func (d Dir) hasSignedRun() bool {
	runs, _ := d.Runs() // a new folder has none
	return slices.ContainsFunc(runs[max(0, len(runs)-10):], func(run string) bool {
		c, _, err := d.loadRun(run)
		return err == nil && c.record.Last(diurnal.EventSigned, "") != nil
	})
}

func (d Dir) makePrivateKey() (ed25519.PrivateKey, error) {
	_, key, _ := ed25519.GenerateKey(nil) // the system's source does not fail
	return key, d.writePrivateKey(key)
}

func (d Dir) writePrivateKey(key ed25519.PrivateKey) error {
	der, _ := x509.MarshalPKCS8PrivateKey(key) // it does not fail for a key of this kind
	return d.write(privateKeyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}), 0o600)
}

func (d Dir) writePublicKey(key ed25519.PublicKey) error {
	der, _ := x509.MarshalPKIXPublicKey(key) // it does not fail for a key of this kind
	return d.write(publicKeyFile, pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}), 0o644)
}

func publicOf(key ed25519.PrivateKey) ed25519.PublicKey { return key.Public().(ed25519.PublicKey) }

// privateKey returns nil if the folder has no key.
func (d Dir) privateKey() (ed25519.PrivateKey, error) {
	key, err := readPrivateKey(filepath.Join(d.Path, privateKeyFile))
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	return key, err
}

func readPrivateKey(file string) (ed25519.PrivateKey, error) {
	return readKey[ed25519.PrivateKey](file, x509.ParsePKCS8PrivateKey)
}

// publicKey is that of lab.pub, or else that of lab.key. It is nil if neither can be read.
func (d Dir) publicKey() ed25519.PublicKey {
	if key, err := ReadPublicKey(d.PublicKeyFile()); err == nil {
		return key
	}
	if key, _ := d.privateKey(); key != nil {
		return publicOf(key)
	}
	return nil
}

func (d Dir) hasPublicKeyFile() bool {
	_, err := ReadPublicKey(d.PublicKeyFile())
	return err == nil
}

// ReadPublicKey reads a file such as [Dir.PublicKeyFile].
func ReadPublicKey(file string) (ed25519.PublicKey, error) {
	return readKey[ed25519.PublicKey](file, x509.ParsePKIXPublicKey)
}

func readKey[K ed25519.PrivateKey | ed25519.PublicKey](file string, parse func([]byte) (any, error)) (K, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	if block, _ := pem.Decode(text); block != nil {
		parsed, _ := parse(block.Bytes) // an error gives nil, which fails the type assertion
		if key, ok := parsed.(K); ok {
			return key, nil
		}
	}
	return nil, fmt.Errorf("%s is not an Ed25519 key of the right half, in PEM", file)
}

// Fingerprint names a key in a few characters.
func Fingerprint(key ed25519.PublicKey) string {
	sum := sha256.Sum256(key)
	return hex.EncodeToString(sum[:8])
}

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
)

// The lab's key is a pair of PEM files in the data folder, as OpenSSL writes them.
const privateKeyFile, publicKeyFile = "lab.key", "lab.pub"

// PublicKeyFile is where the folder keeps the key that its signatures are checked with.
func (d Dir) PublicKeyFile() string { return filepath.Join(d.Path, publicKeyFile) }

// EnsureKey creates the lab's key unless the folder has one. If only the public key is left, it fails, since the lost key
// may have signed records.
func (d Dir) EnsureKey() (ed25519.PublicKey, error) {
	key, err := d.privateKey()
	switch {
	case err != nil:
		return nil, err
	case key == nil && exists(d.PublicKeyFile()):
		return nil, fmt.Errorf("%s has %s but no %s, so nothing can be signed; put the lab's key back",
			d.Path, publicKeyFile, privateKeyFile)
	case key == nil:
		_, key, _ = ed25519.GenerateKey(nil)       // the system's source does not fail
		der, _ := x509.MarshalPKCS8PrivateKey(key) // nor does this, for a key of this kind
		text := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})
		if err := writeWhole(filepath.Join(d.Path, privateKeyFile), text, 0o600); err != nil {
			return nil, err
		}
	}
	if !exists(d.PublicKeyFile()) {
		der, _ := x509.MarshalPKIXPublicKey(publicOf(key))
		err = writeWhole(d.PublicKeyFile(), pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}), 0o644)
	}
	return publicOf(key), err
}

func publicOf(key ed25519.PrivateKey) ed25519.PublicKey { return key.Public().(ed25519.PublicKey) }

// privateKey returns nil if the folder has no key.
func (d Dir) privateKey() (ed25519.PrivateKey, error) {
	key, err := readKey[ed25519.PrivateKey](filepath.Join(d.Path, privateKeyFile), x509.ParsePKCS8PrivateKey)
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	return key, err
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

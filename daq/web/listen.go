package web

import (
	"bytes"
	"crypto/tls"
	"errors"
	"net"
	"os"
	"sync"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"
)

// Listen opens an address. An address that other computers can reach is allowed only if there are users to sign in. A
// renewed certificate is used from the next connection on.
func Listen(address string, withUsers bool, certFile, keyFile string) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, err
	}
	if !resolved.IP.IsLoopback() && !withUsers {
		return nil, errors.New(address + " can be reached from other computers, so it needs --users; `shed user add` makes that file")
	}
	var secure *secureListener
	if certFile != "" || keyFile != "" {
		secure = &secureListener{certFile: certFile, keyFile: keyFile, log: zerolog.Nop()}
		if err := secure.read(); err != nil {
			return nil, errors.Join(errors.New("TLS needs both --tls-cert and --tls-key, in PEM"), err)
		}
	}
	open, err := net.ListenTCP("tcp", resolved)
	if err != nil {
		return nil, err
	}
	listener := netutil.LimitListener(open, maxConnections)
	if secure == nil {
		return listener, nil
	}
	secure.Listener = tls.NewListener(listener, &tls.Config{GetCertificate: secure.certificate, MinVersion: tls.VersionTLS12})
	return secure, nil
}

// secureListener serves the last certificate and key that matched, since a renewal writes the two files one at a time.
type secureListener struct {
	net.Listener
	certFile, keyFile string
	log               zerolog.Logger

	mu        sync.Mutex
	pair      *tls.Certificate
	cert      []byte
	lastError string
}

func (l *secureListener) read() error {
	cert, err := os.ReadFile(l.certFile)
	if err != nil || (l.pair != nil && bytes.Equal(cert, l.cert)) {
		return err
	}
	key, err := os.ReadFile(l.keyFile)
	if err != nil {
		return err
	}
	pair, err := tls.X509KeyPair(cert, key)
	if err == nil {
		l.pair, l.cert, l.lastError = &pair, cert, ""
		l.log.Info().Str("file", l.certFile).Msg("the renewed certificate is in use")
	}
	return err
}

func (l *secureListener) certificate(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.read(); err != nil && err.Error() != l.lastError {
		l.lastError = err.Error()
		l.log.Warn().Err(err).Str("file", l.certFile).Msg("the certificate cannot be used, so the last one stays")
	}
	return l.pair, nil
}

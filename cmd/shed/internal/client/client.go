// Package client calls a daemon's HTTP API, and turns its refusals into errors. It prints nothing.
package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os/user"
	"strings"
	"time"

	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// DefaultAddress is where a daemon listens unless it is told otherwise.
const DefaultAddress = "127.0.0.1:8902"

// ErrNoDaemon means that nothing answered, or that the answer broke off.
var ErrNoDaemon = errors.New("no daemon answers")

// Client calls one daemon. A wrong Server or Cell gives a [diurnal.FieldError] of "server" or "cell".
type Client struct {
	Server string
	// Cell may be left empty for a daemon that has only one.
	Cell           string
	By             string
	User, Password string
	// Token is that of a [storage.Holder].
	Token string
}

// Name is the name that actions are journaled under: By, or else the User, or else the login name.
func (c *Client) Name() string {
	if me, err := user.Current(); err == nil && c.By == "" {
		return cmp.Or(c.User, me.Username)
	}
	return c.By
}

// Call returns the body of a successful reply. The path is what follows /api/v1/.
func (c *Client) Call(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	request, err := c.request(ctx, method, path, body)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if untrusted, is := errors.AsType[*tls.CertificateVerificationError](err); is {
		return nil, fmt.Errorf("%s answers, but with a certificate that is not trusted here (%w); "+
			"add its issuer to this computer's, or on Linux name it in SSL_CERT_FILE", request.URL.Host, untrusted.Err)
	} else if err != nil {
		return nil, fmt.Errorf("%w at %s (%w); start `shed serve`, or name another with --server",
			ErrNoDaemon, request.URL.Host, errors.Unwrap(err))
	}
	defer func() { _ = response.Body.Close() }() // it was only read
	reply, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, fmt.Errorf("%w any more at %s: %w", ErrNoDaemon, request.URL.Host, err)
	}
	if response.StatusCode/100 != 2 {
		return nil, refusal(response, reply)
	}
	return reply, nil
}

func (c *Client) request(ctx context.Context, method, path string, body []byte) (*http.Request, error) {
	base := strings.TrimRight(c.Server, "/")
	if !strings.Contains(base, "://") {
		base = "http://" + base
	}
	request, err := http.NewRequestWithContext(ctx, method, base+"/api/v1/"+path, bytes.NewReader(body))
	if err != nil {
		return nil, &diurnal.FieldError{Field: "server", Problem: "expected a URL such as http://" + DefaultAddress}
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set(web.ByHeader, url.PathEscape(c.Name()))
	if c.Token != "" {
		request.Header.Set(web.TokenHeader, c.Token)
	}
	if c.User != "" {
		request.SetBasicAuth(c.User, c.Password)
	}
	return request, nil
}

func refusal(response *http.Response, reply []byte) error {
	var f web.Failure
	fromShed := json.Unmarshal(reply, &f) == nil && f.Error != ""
	switch {
	case bytes.Contains(reply, []byte("HTTP request to an HTTPS server")):
		return fmt.Errorf("%s uses TLS; begin --server with https://", response.Request.URL.Host)
	case !fromShed:
		return fmt.Errorf("%s answered %q, which is not how shed answers; check --server",
			response.Request.URL.Host, response.Status)
	case response.StatusCode == http.StatusUnauthorized:
		return errors.New(f.Error + "; set SHED_USER and SHED_PASSWORD")
	case len(f.Problems) > 0:
		for i, p := range f.Problems {
			if p.Field == "reason" {
				f.Problems[i].Text += " (--reason)"
			}
		}
		return &daq.NotReadyError{Problems: f.Problems}
	case f.Field != "":
		return &diurnal.FieldError{Field: f.Field, Problem: strings.TrimPrefix(f.Error, f.Field+": ")}
	}
	return errors.New(f.Error)
}

func decoded[Out any](reply []byte, err error) (out Out, _ error) {
	if err == nil && json.Unmarshal(reply, &out) != nil {
		err = errors.New("the reply is not one of shed's; check --server")
	}
	return out, err
}

// Get reads a path.
func Get[Out any](ctx context.Context, c *Client, path string) (Out, error) {
	return decoded[Out](c.Call(ctx, http.MethodGet, path, nil))
}

// Post sends a body to a path.
func Post[Out, In any](ctx context.Context, c *Client, path string, in In) (Out, error) {
	body, err := json.Marshal(in)
	if err != nil {
		return decoded[Out](nil, err)
	}
	return decoded[Out](c.Call(ctx, http.MethodPost, path, body))
}

// Delete removes what is at a path.
func Delete(ctx context.Context, c *Client, path string) (web.Done, error) {
	return decoded[web.Done](c.Call(ctx, http.MethodDelete, path, nil))
}

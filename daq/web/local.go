package web

import (
	"context"
	"crypto/hmac"
	"net"
	"net/http"

	"sheddaq/storage"
)

// A command with --data must not write a folder that a daemon holds. It finds a loopback address and a token in the
// folder, and asks the daemon instead. Only someone who could write the folder can read that token.

// TokenHeader holds the token of a [storage.Holder].
const TokenHeader = "Shed-Token"

// serveLocalCommands listens until the context ends. A failure is only logged, since it must not stop a test.
func (s *Server) serveLocalCommands(ctx context.Context) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err == nil {
		server := s.httpServer(ctx)
		server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if !s.hasToken(r) {
				fail(w, &statusError{http.StatusForbidden, "this address is only for commands that are given --data"}, s.log)
				return
			}
			s.ServeHTTP(w, r)
		})
		context.AfterFunc(ctx, func() { _ = server.Close() }) // its commands get an error
		go func() { _ = server.Serve(listener) }()            // it ends only when it is closed
		err = s.options.Daemon.Data.Announce(storage.Holder{URL: "http://" + listener.Addr().String(), Token: s.token})
	}
	if err != nil {
		s.log.Warn().Err(err).Msg("commands that change a run need --server, and not --data")
	}
}

func (s *Server) hasToken(r *http.Request) bool {
	return hmac.Equal([]byte(r.Header.Get(TokenHeader)), []byte(s.token))
}

// roleOfCommand gives a command with --data every right, as it has with no daemon. Only if the lab keeps decisions for
// its reviewers must the name be a reviewer's.
func (s *Server) roleOfCommand(name string) (Role, error) {
	if s.users == nil || !s.lab().OnlyReviewersDecide {
		return Reviewer, nil
	}
	all, err := s.users.read()
	if all[name].role == Reviewer {
		return Reviewer, err
	}
	return Operator, err
}

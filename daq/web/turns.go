package web

import (
	"net/http"
	"runtime"
	"runtime/debug"
	"time"
)

// turns limits how many requests do one kind of work at a time.
type turns chan struct{}

// take waits for a turn, or until the client has gone.
func (t turns) take(r *request) (release func(), _ error) {
	select {
	case t <- struct{}{}:
		return func() { <-t }, nil
	case <-r.Context().Done():
		return nil, &statusError{http.StatusServiceUnavailable, "the request was given up"}
	}
}

// quietFor is how long after heavy work its memory goes back to the system. A daemon that only records makes too
// little garbage for the runtime to do that soon.
const quietFor = 3 * time.Second

func giveBack() {
	runtime.GC() // the first only empties the pools
	debug.FreeOSMemory()
}

// inTurn does work that takes a processor for a while, one piece at a time.
func (s *Server) inTurn(r *request, work func() error) error {
	release, err := s.heavy.take(r)
	if err != nil {
		return err
	}
	defer release()
	defer s.giveBack.Reset(quietFor)
	return work()
}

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

// quietFor is how long after heavy work its memory is returned to the system. A daemon that only records makes too
// little garbage for the runtime to return it soon.
const quietFor = 3 * time.Second

func freeMemory() {
	runtime.GC() // this collection only empties the sync.Pools; FreeOSMemory runs a second one
	debug.FreeOSMemory()
}

// inTurn runs CPU-heavy work, one request at a time.
func (s *Server) inTurn(r *request, work func() error) error {
	release, err := s.heavy.take(r)
	if err != nil {
		return err
	}
	defer release()
	defer s.freeMemory.Reset(quietFor)
	return work()
}

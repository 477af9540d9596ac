package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"
)

const (
	streamEvery = time.Second
	// A client of the stream that takes no data for this long is dropped.
	streamWriteTimeout = 5 * time.Second
)

// latestStatus lets every open page share one status, so that their number costs the cells nothing.
type latestStatus struct {
	mu   sync.Mutex
	at   time.Time
	text []byte
}

func (s *Server) recentStatus() ([]byte, error) {
	l := &s.latest
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Since(l.at) >= streamEvery/2 {
		text, err := json.Marshal(s.options.Daemon.Status())
		if err != nil {
			return nil, err
		}
		l.at, l.text = time.Now(), text
	}
	return l.text, nil
}

// status is what the page polls each second. The page does not use the stream: a browser allows six connections to a
// server, so six tabs with a stream each would leave none for Abort.
func (s *Server) status(w http.ResponseWriter, r *request) error {
	if r.URL.Query().Get("shared") != "true" {
		return reply(w, s.options.Daemon.Status(), nil)
	}
	text, err := s.recentStatus()
	return reply(w, json.RawMessage(text), err)
}

func (s *Server) stream(w http.ResponseWriter, r *request) error {
	select {
	case s.streams <- struct{}{}:
		defer func() { <-s.streams }()
	default:
		return &statusError{http.StatusServiceUnavailable, "too many event streams are open"}
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the events back
	control, ticker := http.NewResponseController(w), time.NewTicker(streamEvery)
	defer ticker.Stop()
	_ = control.SetReadDeadline(time.Time{}) // fails only on a server that has no deadlines
	for sent := true; sent && r.Context().Err() == nil; {
		if _, _, err := s.identify(r.Request); err != nil {
			break // the user has signed out, or was removed
		}
		text, err := s.recentStatus()
		if err != nil {
			return err
		}
		_ = control.SetWriteDeadline(time.Now().Add(streamWriteTimeout))
		_, _ = fmt.Fprintf(w, "retry: 1000\nevent: status\ndata: %s\n\n", text) // Flush reports it
		sent = control.Flush() == nil
		select {
		case <-ticker.C:
		case <-r.Context().Done():
		}
	}
	return nil
}

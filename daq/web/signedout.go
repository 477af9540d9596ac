package web

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"sync"
	"time"

	"sheddaq/storage"
)

// signedOut holds the cookies that were signed out of, until they expire. It survives a restart, as they do.
type signedOut struct {
	data storage.Dir

	mu sync.Mutex
	// expiry is by the hash of a cookie.
	expiry map[string]time.Time
}

func readSignedOut(data storage.Dir) *signedOut {
	s := &signedOut{data: data, expiry: map[string]time.Time{}}
	text, _ := os.ReadFile(data.PathOf(storage.SignedOut)) // there is none until someone signs out
	var stored map[string]time.Time
	if json.Unmarshal(text, &stored) == nil {
		maps.Copy(s.expiry, stored)
	}
	return s
}

func hashOfCookie(cookie string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(cookie))) }

func (s *signedOut) has(cookie string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, found := s.expiry[hashOfCookie(cookie)]
	return found
}

// add ends a cookie at once, even if that cannot be stored.
func (s *signedOut) add(cookie string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	maps.DeleteFunc(s.expiry, func(_ string, at time.Time) bool { return time.Now().After(at) })
	s.expiry[hashOfCookie(cookie)] = time.Now().Add(cookieLife)
	return s.data.Replace(s.data.PathOf(storage.SignedOut), func(string) ([]byte, error) { return json.Marshal(s.expiry) })
}

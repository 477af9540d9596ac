package web

import (
	"crypto/sha256"
	"maps"
	"time"
)

const (
	maxFailures = 5
	lockout     = time.Minute
)

// digest is the SHA-256 of a password and its account's hash.
type digest = [sha256.Size]byte

// caller is one name at one address. Each has its own count, so that nobody's mistakes lock another user out.
type caller struct{ address, name string }

// guesses are the wrong passwords of each caller. The same password sent repeatedly, as by a metrics scraper with an old
// password, counts as one guess.
type guesses map[caller]*wrongPasswords

type wrongPasswords struct {
	times map[digest]int
	last  time.Time
}

// locked reports whether to refuse an attempt unchecked: the caller has made too many different guesses, or has sent
// this wrong password too often.
func (g guesses) locked(who caller, password digest, now time.Time) bool {
	maps.DeleteFunc(g, func(_ caller, w *wrongPasswords) bool { return now.Sub(w.last) > lockout })
	w := g[who]
	return w != nil && (len(w.times) >= maxFailures || w.times[password] >= maxFailures)
}

func (g guesses) add(who caller, password digest, now time.Time) {
	if g[who] == nil {
		g[who] = &wrongPasswords{times: map[digest]int{}}
	}
	g[who].times[password]++
	g[who].last = now
}

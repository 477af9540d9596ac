package wire

import (
	"bytes"
	"errors"
	"fmt"
	"time"
)

// ErrNoReply means that no frame that answers the request came in time.
var ErrNoReply = errors.New("no reply")

// Unanswered is an [ErrNoReply] with what did come.
type Unanswered struct {
	Timeout time.Duration
	Stray   []byte
	// Cause says what was seen and which key to change. It is empty if the bytes do not tell.
	Cause string
}

func (u *Unanswered) Error() string {
	switch {
	case u.Cause != "":
		return fmt.Sprintf("%v that can be trusted: %s", ErrNoReply, u.Cause)
	case len(u.Stray) == 0:
		return fmt.Sprintf("%v in %s", ErrNoReply, u.Timeout)
	}
	const format = "%v in %s that can be trusted, only bytes that do not answer the request (% X)"
	return fmt.Sprintf(format, ErrNoReply, u.Timeout, u.Stray[:min(12, len(u.Stray))])
}

func (*Unanswered) Unwrap() error { return ErrNoReply }

// Text returns the last stray line, if all the stray bytes are legible. The port's settings are then right, and the
// device's output format is wrong.
func (u *Unanswered) Text(request []byte) string {
	illegible := func(r rune) bool { return (r < ' ' || r > '~') && r != '\r' && r != '\n' && r != '\t' && r != 0x1B }
	if bytes.ContainsFunc(u.Stray, illegible) {
		return ""
	}
	last, echo := "", bytes.TrimSpace(request)
	for line := range bytes.FieldsFuncSeq(u.Stray, func(r rune) bool { return r == '\r' || r == '\n' }) {
		line = bytes.Trim(line, "> ")
		if len(line) > 3 && !bytes.Equal(line, echo) {
			last = string(line)
		}
	}
	return last
}

// peer is what a line knows of one device's replies.
type peer struct {
	// owed is set while a reply that never came still might.
	owed, everAnswered bool
	failures           int
	// late is the delay of the last reply that came after its timeout. A reply in time resets it to 0.
	late time.Duration
}

// lingerFor is how many timeouts are spent, once, on finding out whether a device that has never answered is only slow.
const lingerFor = 4

// awaitLate keeps the line quiet after a timeout, and notes whether the reply comes after all.
func (l *Line) awaitLate(p *peer, u *Unanswered, sent time.Duration, find Finder) {
	quiet := l.Timeout
	p.failures++
	if p.failures == 2 && !p.everAnswered && p.late == 0 {
		quiet *= lingerFor
	} else if l.Tagged { // closing is enough
		return
	}
	all, found := u.Stray, false
	l.drain(quiet, func(more []byte) {
		all = append(all[:len(all):len(all)], more...)
		if _, end := find(all); end > 0 && !found && u.Cause == "" {
			found, p.late = true, Elapsed()-sent
		}
	})
}

func (p *peer) explain(u *Unanswered) {
	if p.late > u.Timeout && u.Cause == "" {
		const format = "a reply came after %s, and the link's timeout is %s; raise `timeout`"
		u.Cause = fmt.Sprintf(format, p.late.Round(time.Millisecond), u.Timeout)
	}
}

package notify

import (
	"errors"
	"time"
)

// cause classifies a failed delivery, to decide when to try again.
type cause int

const (
	// unclear may be the fault of the message or of the server, and may be temporary.
	unclear cause = iota
	// unreachable means that the failure came before the message was offered, so any message would fail.
	unreachable
	// refused is permanent: the server will not take this message.
	refused
	// unanswered means that a whole mail was sent but not confirmed. Each further try may deliver it again.
	unanswered
)

// failure is an error with its cause, and how long the server should now be left alone.
type failure struct {
	error
	cause cause
	wait  time.Duration
}

func (f failure) Unwrap() error { return f.error }

func failureOf(err error) failure {
	if f, ok := errors.AsType[failure](err); ok {
		return f
	}
	return failure{error: err}
}

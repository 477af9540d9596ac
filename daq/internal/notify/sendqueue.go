package notify

import (
	"context"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
)

const (
	maxWaiting = 1000
	// A letter keeps its place through this many failures, so that a server's hiccup does not reorder messages. After
	// that it is deferred, and the letters behind it go first.
	keepsPlaceFor = 2
	// longestWait caps the wait for a server that is down, and for a critical alarm. longestAside caps other retries.
	longestWait  = time.Minute
	longestAside = 5 * time.Minute
	// A refused or unanswered letter gets a few tries, far enough apart for the alarm that says so to be raised.
	mostRefusals = 3
	// A server that asks for a wait gets it, up to longestAsked. A critical alarm's first try waits less.
	longestAsked = time.Hour
	urgentWait   = 10 * time.Second
	untilWoken   = 24 * time.Hour
)

// sendQueue delivers either a channel's critical alarms or its other letters, one at a time.
type sendQueue struct {
	channel
	urgent  bool // whether it carries the critical alarms
	asked   *askedWait
	now     func() time.Time
	log     zerolog.Logger
	wake    chan struct{}
	problem atomic.Pointer[string]

	mu      sync.Mutex
	folder  folder
	waiting []*letter
	sending *letter
	// outages counts the tries in a row that did not reach the server, and resumeAt is the time for the next.
	outages  int
	resumeAt time.Time
}

// askedWait is the latest wait that a channel's server has asked for. The channel's two queues share it.
type askedWait struct {
	mu     sync.Mutex
	from   time.Time
	length time.Duration
}

func (w *askedWait) set(from time.Time, length time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.from, w.length = from, length
}

func (w *askedWait) end(atMost time.Duration) time.Time {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.from.Add(min(w.length, atMost))
}

func (q *sendQueue) add(m Message) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) >= maxWaiting {
		oldest := q.waiting[slices.IndexFunc(q.waiting, func(l *letter) bool { return l != q.sending })]
		q.log.Warn().Str("subject", oldest.Subject).Msg(q.name + ": too many messages wait, so the oldest is dropped")
		q.remove(oldest)
	}
	l := newLetter(m)
	l.file = q.folder.nextFile()
	q.keep(l)
	q.waiting = append(q.waiting, l)
	if q.urgent {
		q.resumeAt = time.Time{}
	}
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

func (q *sendQueue) keep(l *letter) {
	if err := l.save(); err != nil {
		q.log.Warn().Err(err).Msg("a message cannot be kept across a restart")
	}
}

func (q *sendQueue) remove(l *letter) {
	_ = os.Remove(l.file) // it was never written, if the disk was full
	q.waiting = slices.DeleteFunc(q.waiting, func(other *letter) bool { return other == l })
}

func (q *sendQueue) deliver(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-q.wake:
		case <-time.After(q.sendDue(ctx)):
		}
	}
}

// sendDue tries each letter whose time has come, and returns the wait for the next.
func (q *sendQueue) sendDue(ctx context.Context) time.Duration {
	for ctx.Err() == nil {
		l, wait := q.take()
		if l == nil {
			return wait
		}
		reached := len(l.Reached)
		err := q.send(ctx, l)
		if err != nil && len(l.Reached) > reached {
			q.keep(l)
		}
		if err == nil || ctx.Err() == nil {
			q.settle(l, err)
		}
	}
	return 0
}

// deferred reports whether other letters go first. A mail that reached some recipients is deferred after one failure,
// since the server is evidently working.
func (q *sendQueue) deferred(l *letter) bool {
	return l.failures > keepsPlaceFor || (l.failures > 0 && (q.urgent || l.refusals > 0 || len(l.Reached) > 0))
}

func (q *sendQueue) dueAt(l *letter) time.Time {
	atMost := longestAsked
	if q.urgent && l.problem == "" {
		atMost = urgentWait
	}
	return slices.MaxFunc([]time.Time{l.due, q.resumeAt, q.asked.end(atMost)}, time.Time.Compare)
}

// take returns the letter to send now, or else the wait for one.
func (q *sendQueue) take() (*letter, time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) == 0 {
		return nil, untilWoken
	}
	var next *letter
	if i := slices.IndexFunc(q.waiting, func(l *letter) bool { return !q.deferred(l) }); i >= 0 {
		next = q.waiting[i]
	} else {
		next = slices.MinFunc(q.waiting, func(a, b *letter) int { return a.due.Compare(b.due) })
	}
	if now, due := q.now(), q.dueAt(next); due.After(now) {
		return nil, due.Sub(now)
	}
	q.sending = next
	return next, 0
}

func (q *sendQueue) settle(l *letter, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if err == nil {
		q.outages = 0
		q.remove(l)
	} else {
		q.putOff(l, failureOf(err))
	}
	q.sending = nil
	q.noteProblem(l)
}

// backOff is 1 s after the first failure, and doubles with each.
func backOff(failures int, atMost time.Duration) time.Duration {
	return min(time.Second<<min(failures-1, 20), atMost)
}

func (q *sendQueue) putOff(l *letter, f failure) {
	now := q.now()
	l.problem = q.name + ": " + f.Error()
	if f.wait > 0 {
		q.asked.set(now, f.wait)
	}
	if f.cause == unreachable {
		q.outages++
		q.resumeAt = now.Add(backOff(q.outages, longestWait))
		return
	}
	q.outages, l.failures = 0, l.failures+1
	switch {
	case f.cause == refused:
		l.refusals++
		l.due = now.Add(time.Duration(l.refusals) * longestAside)
	case f.cause == unanswered:
		l.refusals++
		l.due = now.Add(max(urgentWait, time.Duration(l.refusals-1)*2*longestAside))
	case q.urgent:
		l.due = now.Add(backOff(l.failures, longestWait))
	default:
		l.due = now.Add(backOff(l.failures, longestAside))
	}
	if l.refusals == mostRefusals {
		q.log.Error().Str("subject", l.Subject).Msg(l.problem + "; the message is given up")
		q.remove(l)
	}
}

// noteProblem publishes a problem while any waiting letter has failed. It prefers that of the letter just tried.
func (q *sendQueue) noteProblem(tried *letter) {
	text := ""
	for _, l := range q.waiting {
		if text == "" || l == tried {
			text = l.problem
		}
	}
	if text == "" {
		q.problem.Store(nil)
	} else if q.problem.Swap(&text) == nil {
		q.log.Warn().Msg(text + "; trying again")
	}
}

package notify

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
)

type heartbeat struct{ problem atomic.Pointer[string] }

func ping(ctx context.Context, h *configs.Heartbeat) error {
	return request(ctx, http.MethodGet, h.URL, http.Header{}, nil)
}

func (b *heartbeat) beat(ctx context.Context, h *configs.Heartbeat, healthy func() bool, log zerolog.Logger) {
	for ctx.Err() == nil {
		wait := time.Second
		if healthy() {
			wait = b.once(ctx, h, log)
		} else {
			b.problem.Store(nil) // none is due, so none is failing
		}
		select {
		case <-ctx.Done():
		case <-time.After(wait):
		}
	}
}

// once sends a ping and returns the wait for the next. A failed ping is retried soon, so that one loss raises no alarm.
func (b *heartbeat) once(ctx context.Context, h *configs.Heartbeat, log zerolog.Logger) time.Duration {
	err := ping(ctx, h)
	if err == nil || ctx.Err() != nil {
		b.problem.Store(nil)
		return h.Every
	}
	if text := "heartbeat: " + err.Error(); b.problem.Swap(&text) == nil {
		log.Warn().Msg(text + "; trying again")
	}
	return max(min(h.Every, longestWait), failureOf(err).wait)
}

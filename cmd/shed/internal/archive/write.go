package archive

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

// patience is how long a command waits for another to finish with the folder, or for a daemon to start.
const patience = 30 * time.Second

// change is how every command writes: through the daemon that it was given, or that holds the folder, and otherwise
// directly, under the folder's lock.
func change[In, Out any](ctx context.Context, a *Archive, route string, in In, directly func() (Out, error)) (out Out, _ error) {
	if !a.Local() {
		out, err := client.Post[Out](ctx, a.Client, route, in)
		return out, Advise(err)
	}
	if _, err := os.Stat(a.Dir.Path); err != nil { // the lock would make it
		return out, fmt.Errorf("data folder: %w", err)
	}
	for deadline := time.Now().Add(patience); ; {
		unlock, err := a.Dir.Lock()
		if err == nil {
			defer unlock()
			return directly()
		}
		if !errors.Is(err, storage.ErrInUse) || time.Now().After(deadline) {
			return out, Advise(err)
		}
		holder, err := a.Dir.Holder()
		if err == nil {
			return client.Post[Out](ctx, &client.Client{Server: holder.URL, Token: holder.Token, By: a.Client.Name()}, route, in)
		}
		select {
		case <-ctx.Done():
			return out, ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// Amend appends a note, a correction or a review.
func (a *Archive) Amend(ctx context.Context, run string, amendment daq.Amendment) (web.Done, error) {
	return change(ctx, a, runPath(run)+"/notes", amendment, func() (web.Done, error) {
		done := web.Done{Run: run}
		_, err := a.Dir.Amend(run, func(r *diurnal.Record) (diurnal.Event, error) {
			queries, _ := amendment.Queries(r, time.Now()) // Event returns the same error
			done = web.Amended(r, amendment, queries)
			return amendment.Event(r, a.Client.Name(), nil)
		})
		return done, err
	})
}

// Approve issues a run's report.
func (a *Archive) Approve(ctx context.Context, run string, approval daq.Approval) (web.Done, error) {
	return change(ctx, a, runPath(run)+"/approve", approval, func() (web.Done, error) {
		runs, _, err := a.Dir.ListAndIndex()
		if err != nil {
			return web.Done{}, err
		}
		record, err := approval.Issue(a.Dir, run, a.Client.Name(), time.Now(), runs)
		if record == nil {
			return web.Done{}, err
		}
		done := web.Done{Run: run, Report: record.InForce()}
		if err != nil {
			done.Warnings = []string{err.Error()}
		}
		return done, nil
	})
}

// Mend puts a damaged state of the folder right.
func (a *Archive) Mend(ctx context.Context, m daq.Mending) (web.Mended, error) {
	return change(ctx, a, "mend", m, func() (web.Mended, error) {
		runs, _, err := a.Dir.ListAndIndex()
		if err != nil {
			return web.Mended{}, err
		}
		done, err := m.Apply(a.Dir, a.Client.Name(), time.Now(), runs)
		return web.Mended{Done: append([]string{}, done...)}, err
	})
}

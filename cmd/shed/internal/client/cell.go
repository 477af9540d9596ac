package client

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// Pause lets time pass, and reports false if the context ends first.
type Pause func(context.Context, time.Duration) bool

// CellPath is where a cell's routes begin.
func CellPath(name string) string { return "cells/" + url.PathEscape(name) }

// Status returns the status of the client's Cell, or of the daemon's only cell.
func (c *Client) Status(ctx context.Context) (daq.CellStatus, error) {
	if c.Cell != "" {
		return Get[daq.CellStatus](ctx, c, CellPath(c.Cell))
	}
	all, err := Get[daq.Status](ctx, c, "status")
	if err != nil {
		return daq.CellStatus{}, err
	}
	if len(all.Cells) == 1 {
		return all.Cells[0], nil
	}
	var names []string
	for _, cell := range all.Cells {
		names = append(names, cell.Name)
	}
	return daq.CellStatus{}, &diurnal.FieldError{Field: "cell", Problem: "name one of " + strings.Join(names, ", ")}
}

// Act posts to one of the cell's routes.
func Act[In any](ctx context.Context, c *Client, route string, in In) (web.Done, error) {
	cell, err := c.Status(ctx)
	if err != nil {
		return web.Done{}, err
	}
	return Post[web.Done](ctx, c, CellPath(cell.Name)+"/"+route, in)
}

// AwaitScans waits up to 4 s for a newly started daemon to read its instruments. It returns the cell's name.
func (c *Client) AwaitScans(ctx context.Context, pause Pause) (cell string, err error) {
	status, err := c.Status(ctx)
	for range 20 {
		tooSoon := err == nil && status.Scans < 3
		if !tooSoon || !pause(ctx, 200*time.Millisecond) {
			break
		}
		status, err = c.Status(ctx)
	}
	return status.Name, err
}

// AwaitEnd polls a run each second until it ends, and passes each status to seen. It keeps waiting through a restart
// of the daemon, because the run resumes. While no daemon answers, seen gets nil.
func (c *Client) AwaitEnd(ctx context.Context, started web.Done, pause Pause, seen func(*daq.CellStatus)) error {
	for pause(ctx, time.Second) {
		status, err := Get[daq.CellStatus](ctx, c, CellPath(started.Cell))
		switch {
		case errors.Is(err, ErrNoDaemon):
			seen(nil)
		case err != nil:
			return err
		case status.Run != started.Run:
			return nil
		default:
			seen(&status)
		}
	}
	return ctx.Err()
}

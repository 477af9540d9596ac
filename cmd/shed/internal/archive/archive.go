// Package archive reaches stored runs through a folder or a daemon, so that a command gives the same answer by either.
package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"sheddaq/cmd/shed/internal/client"
	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

// Archive is the stored runs: those in Dir if it has a path, and otherwise those of the Client's daemon.
type Archive struct {
	Client *client.Client
	Dir    storage.Dir
}

// Local reports whether the runs are read from a folder.
func (a *Archive) Local() bool { return a.Dir.Path != "" }

func runPath(run string) string { return "runs/" + url.PathEscape(run) }

// Advise adds a hint to use --data or --server, where that would avoid the error.
func Advise(err error) error {
	switch {
	case errors.Is(err, client.ErrNoDaemon):
		return fmt.Errorf("%w, or read a folder with --data", err)
	case errors.Is(err, storage.ErrInUse):
		return fmt.Errorf("%w; ask the daemon with --server in place of --data", err)
	}
	return err
}

// List finds the runs that match an API query. Unreadable files are reported only for a folder.
func (a *Archive) List(ctx context.Context, query url.Values) ([]diurnal.Summary, []storage.Unreadable, error) {
	if !a.Local() {
		found, err := client.Get[web.Runs](ctx, a.Client, "runs?"+query.Encode())
		return found.Runs, nil, Advise(err)
	}
	all, unreadable, err := a.Dir.List()
	if err == nil {
		lab, _ := configs.LoadLab(a.Dir.Path) // an error in the lab file shows when a report is made
		zoned := url.Values{"zone": {lab.Zone}}
		maps.Copy(zoned, query)
		all, err = web.Search(all, zoned)
	}
	return all, unreadable, err
}

// Result evaluates a run.
func (a *Archive) Result(ctx context.Context, run string) (diurnal.Result, error) {
	if !a.Local() {
		result, err := client.Get[diurnal.Result](ctx, a.Client, runPath(run))
		return result, Advise(err)
	}
	record, err := a.Dir.Read(run)
	if err != nil {
		return diurnal.Result{}, Advise(err)
	}
	return diurnal.Evaluate(record), nil
}

// Export writes a run in one of the report's formats.
func (a *Archive) Export(ctx context.Context, w io.Writer, run string, e daq.Export) error {
	if !a.Local() {
		path := runPath(run) + "/export?format=" + e.Format + "&species=" + strconv.FormatBool(e.Species)
		if e.Revision != 0 {
			path += "&revision=" + strconv.Itoa(e.Revision)
		}
		file, err := a.Client.Call(ctx, http.MethodGet, path, nil)
		if err == nil {
			_, err = w.Write(file)
		}
		return Advise(err)
	}
	record, err := a.Dir.Read(run)
	if err != nil {
		return Advise(err)
	}
	return e.Write(w, a.Dir, record)
}

// Verify checks a run's chain. The audit is used only for a folder; a daemon makes its own.
func (a *Archive) Verify(ctx context.Context, audit *storage.Audit, run, digest string) (storage.Verification, error) {
	if a.Local() {
		return audit.Verify(run, digest), nil
	}
	found, err := client.Get[storage.Verification](ctx, a.Client, runPath(run)+"/verify?digest="+url.QueryEscape(digest))
	return found, Advise(err)
}

// Names lists every run, readable or not.
func (a *Archive) Names(ctx context.Context) (names []string, err error) {
	if a.Local() {
		return a.Dir.Runs()
	}
	all, _, err := a.List(ctx, nil)
	for _, s := range all {
		names = append(names, s.Run)
	}
	return names, err
}

// Amend appends a note or a correction.
func (a *Archive) Amend(ctx context.Context, run string, change daq.Amendment) (done web.Done, err error) {
	if !a.Local() {
		done, err = client.Post[web.Done](ctx, a.Client, runPath(run)+"/notes", change)
		return done, Advise(err)
	}
	done.Run = run
	_, err = a.Dir.Amend(run, func(r *diurnal.Record) (diurnal.Event, error) {
		done.Queries, _ = change.Queries(r, time.Now()) // Event returns the same error
		return change.Event(r, a.Client.Name(), nil)
	})
	for _, q := range done.Queries {
		done.Warnings = append(done.Warnings, q.Text)
	}
	return done, Advise(err)
}

// Approve issues a run's report. It refuses a folder that a daemon holds, because the daemon numbers the reports.
func (a *Archive) Approve(ctx context.Context, run string, approval daq.Approval) (web.Done, error) {
	if !a.Local() {
		done, err := client.Post[web.Done](ctx, a.Client, runPath(run)+"/approve", approval)
		return done, Advise(err)
	}
	runs, _, err := a.Dir.List()
	if err != nil {
		return web.Done{}, err
	}
	unlock, err := a.Dir.Lock()
	if err != nil {
		return web.Done{}, Advise(err)
	}
	defer unlock()
	record, err := approval.Issue(a.Dir, run, a.Client.Name(), time.Now(), runs)
	if record == nil {
		return web.Done{}, err
	}
	done := web.Done{Run: run, Report: record.InForce()}
	if err != nil {
		done.Warnings = []string{err.Error()}
	}
	return done, nil
}

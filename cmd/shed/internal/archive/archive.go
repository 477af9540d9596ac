// Package archive reaches stored runs through a folder or a daemon, so that a command gives the same answer by either.
package archive

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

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

// Trail writes the audit trail, in the format that an API query asks for.
func (a *Archive) Trail(ctx context.Context, w io.Writer, query url.Values) error {
	if !a.Local() {
		file, err := a.Client.Call(ctx, http.MethodGet, "audit?"+query.Encode(), nil)
		if err == nil {
			_, err = w.Write(file)
		}
		return Advise(err)
	}
	lab, _ := configs.LoadLab(a.Dir.Path) // an error in the lab file shows when a report is made
	query.Set("zone", lab.Zone)
	trail, err := web.ReadTrail(a.Dir, query)
	switch {
	case err != nil:
		return err
	case query.Get("format") == "csv":
		return trail.WriteCSV(w, lab.Location())
	}
	return json.NewEncoder(w).Encode(trail)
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

// Missing is what is wrong with the folder, apart from the runs that were found. The audit is used only for a folder.
func (a *Archive) Missing(ctx context.Context, audit *storage.Audit, found []storage.Verification) ([]storage.Verification, error) {
	if a.Local() {
		return audit.Missing(found), nil
	}
	all, err := client.Get[web.Verifications](ctx, a.Client, "verify")
	return slices.DeleteFunc(all.Runs, func(v storage.Verification) bool {
		return v.OK || slices.ContainsFunc(found, func(known storage.Verification) bool { return known.Run == v.Run })
	}), Advise(err)
}

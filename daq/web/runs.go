package web

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

// Search returns the runs that match a query of equipment, cell, family, test, verdict, from and to. Dates are in the
// query's zone, or else in this computer's zone.
func Search(runs []diurnal.Summary, query url.Values) ([]diurnal.Summary, error) {
	from, to, err := daysOf(query)
	if err != nil {
		return nil, err
	}
	if v := query.Get("verdict"); !slices.Contains([]string{"", "pass", "fail", "none"}, v) {
		return nil, &diurnal.FieldError{Field: "verdict", Problem: "expected pass, fail or none"}
	}
	differs := func(field, value string) bool {
		return query.Get(field) != "" && !strings.EqualFold(query.Get(field), value)
	}
	return slices.DeleteFunc(append([]diurnal.Summary{}, runs...), func(s diurnal.Summary) bool {
		return differs("cell", s.Cell) || differs("test", string(s.Test)) || differs("verdict", string(s.Verdict)) ||
			differs("family", s.Equipment.Family) ||
			!strings.Contains(strings.ToLower(s.Equipment.Name), strings.ToLower(query.Get("equipment"))) ||
			s.Started.Before(from) || (!to.IsZero() && !s.Started.Before(to))
	}), nil
}

// daysOf returns the start of the day "from", and the end of the day "to". One that is not given is zero.
func daysOf(query url.Values) (from, to time.Time, _ error) {
	zone := diurnal.Lab{Zone: query.Get("zone")}.Location()
	days := map[string]time.Time{}
	for _, field := range []string{"from", "to"} {
		day, err := time.ParseInLocation(time.DateOnly, query.Get(field), zone)
		days[field] = day
		if err != nil && query.Get(field) != "" {
			return from, to, &diurnal.FieldError{Field: field, Problem: "expected a date such as 2026-12-21"}
		}
	}
	if !days["to"].IsZero() {
		to = days["to"].AddDate(0, 0, 1)
	}
	return days["from"], to, nil
}

// zoned is a request's query, in the lab's zone unless it names another.
func (s *Server) zoned(r *request) url.Values {
	query := r.URL.Query()
	query.Set("zone", cmp.Or(query.Get("zone"), s.lab().Zone))
	return query
}

// searchVerified verifies the latest runs that match, until those that it would show are all verified.
func (s *Server) searchVerified(query url.Values, latest int) ([]diurnal.Summary, error) {
	verified := map[string]bool{}
	for {
		found, err := Search(s.options.Daemon.Runs(), query)
		var unverified []string
		for _, run := range found[max(0, len(found)-latest):] {
			if !verified[run.Run] && run.State != diurnal.Running {
				unverified, verified[run.Run] = append(unverified, run.Run), true
			}
		}
		if len(unverified) == 0 {
			return found, err
		}
		s.options.Daemon.Verify(unverified...)
	}
}

func (s *Server) runs(w http.ResponseWriter, r *request) error {
	const all = 1e9
	query := s.zoned(r)
	latest, err := r.number("latest", all, 1, all)
	if err != nil {
		return err
	}
	if query.Get("format") == "csv" {
		latest = all
	}
	found, err := s.searchVerified(query, int(latest))
	if err == nil && query.Get("format") == "csv" {
		return download(w, "runs", "csv", func(file io.Writer) error { return report.WriteList(file, found, s.lab().Location()) })
	}
	return reply(w, struct {
		Runs
		Total int `json:"total"`
	}{Runs{found[max(0, len(found)-int(latest)):]}, len(found)}, err)
}

func (s *Server) withRecord(r *request, work func(*diurnal.Record) error) error {
	return s.inTurn(r, func() error {
		record, err := s.options.Daemon.Record(r.PathValue("run"))
		if err != nil {
			return err
		}
		return work(record.Retimed())
	})
}

func (s *Server) result(w http.ResponseWriter, r *request) error {
	var result diurnal.Result
	err := s.withRecord(r, func(record *diurnal.Record) error {
		result = diurnal.Evaluate(record)
		return nil
	})
	return reply(w, result, err)
}

var mediaTypes = map[string]string{
	"text": "text/plain; charset=utf-8", "csv": "text/csv; charset=utf-8", "html": "text/html; charset=utf-8",
	"json": "application/json", "pdf": "application/pdf",
	"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// download builds the whole file before it sends any, so that a slow client holds up nobody.
func download(w http.ResponseWriter, stem, format string, write func(io.Writer) error) error {
	var file bytes.Buffer
	if err := write(&file); err != nil {
		return err
	}
	name := stem + "." + strings.Replace(format, "text", "txt", 1)
	w.Header().Set("Content-Type", mediaTypes[format])
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	_, _ = file.WriteTo(w) // fails only if the client has gone
	return nil
}

func (s *Server) export(w http.ResponseWriter, r *request) error {
	query := r.URL.Query()
	revision, err := r.number("revision", 0, 1, 1e6)
	if err != nil {
		return err
	}
	e := daq.Export{Format: cmp.Or(query.Get("format"), "csv"), Species: query.Get("species") == "true",
		Celsius: query.Get("unit") == "C", Revision: int(revision)}
	release, err := s.downloads.take(r)
	if err != nil {
		return err
	}
	defer release()
	return download(w, r.PathValue("run"), e.Format, func(file io.Writer) error {
		return s.withRecord(r, func(record *diurnal.Record) error { return e.Write(file, s.options.Daemon.Data, record) })
	})
}

// row returns the recorded row nearest to a time, for the values under a chart's cursor.
func (s *Server) row(w http.ResponseWriter, r *request) error {
	var row struct {
		At      diurnal.Seconds                   `json:"at_s"`
		Time    time.Time                         `json:"time"`
		Phase   diurnal.Phase                     `json:"phase"`
		Elapsed diurnal.Seconds                   `json:"elapsed_s"`
		Grams   diurnal.Value                     `json:"grams"`
		Values  map[diurnal.Channel]diurnal.Value `json:"values"`
	}
	hours, err := r.number("at_h", 0, -1e4, 1e4)
	if err != nil {
		return err
	}
	at := diurnal.Seconds(hours) * diurnal.Hour
	err = s.withRecord(r, func(record *diurnal.Record) error {
		rows := record.Samples
		i, _ := slices.BinarySearchFunc(rows, at, func(s diurnal.Sample, at diurnal.Seconds) int { return cmp.Compare(s.At, at) })
		if i == len(rows) || (i > 0 && at-rows[i-1].At < rows[i].At-at) {
			i--
		}
		if i < 0 {
			return daq.StateError(fmt.Sprintf("%s has no rows yet", record.Settings.Run))
		}
		row.At, row.Phase, row.Elapsed = rows[i].At, rows[i].Phase, rows[i].Elapsed
		row.Time = record.Settings.Time(row.At)
		row.Grams = diurnal.Measured(float64(diurnal.Progress(record)[i]) * max(1, diurnal.Evaluate(record).EthanolFactor))
		row.Values = map[diurnal.Channel]diurnal.Value{}
		for n, channel := range record.Settings.Channels {
			row.Values[channel] = rows[i].Values[n]
		}
		return nil
	})
	return reply(w, row, err)
}

// verify uses the public key in the daemon's own folder. An auditor should verify a copy, with a key obtained
// separately.
func (s *Server) verify(w http.ResponseWriter, r *request) error {
	var found storage.Verification
	data := s.options.Daemon.Data
	err := s.inTurn(r, func() error {
		found = data.OwnAudit().Verify(r.PathValue("run"), r.URL.Query().Get("digest"))
		return nil
	})
	return reply(w, found, err)
}

func (s *Server) amend(w http.ResponseWriter, r *request) error {
	a, err := decode[daq.Amendment](r)
	if err != nil {
		return err
	}
	if a.Accept != "" || a.Uphold != "" {
		if err := s.mayDecide(r); err != nil {
			return err
		}
	}
	var d Done
	err = s.inTurn(r, func() error {
		daemon := s.options.Daemon
		record, err := daemon.Record(r.PathValue("run"))
		if err != nil {
			return err
		}
		queries, err := a.Queries(record, daemon.Clock.Now())
		d = Amended(record, a, queries)
		if err != nil || r.dryRun {
			return err
		}
		return daemon.Amend(r.PathValue("run"), a, r.by)
	})
	return reply(w, d, err)
}

// mayDecide refuses an operator, unless lab.yaml is known to let one accept a deviation or decide a finding.
func (s *Server) mayDecide(r *request) error {
	lab, err := configs.LoadLab(s.options.Daemon.Data.Path)
	switch {
	case r.role == Reviewer:
	case err != nil:
		return &statusError{http.StatusForbidden, "only a reviewer may decide while lab.yaml has a mistake: " + err.Error()}
	case lab.OnlyReviewersDecide:
		return &statusError{http.StatusForbidden, r.by + " is not a reviewer, and lab.yaml has only_reviewers_decide"}
	}
	return nil
}

// Amended is the reply to an amendment, given the record before it.
func Amended(record *diurnal.Record, a daq.Amendment, queries []daq.Problem) Done {
	d := Done{Run: record.Settings.Run}.withQueries(queries)
	isNote := a == daq.Amendment{Text: a.Text}
	if issue := record.InForce(); isNote && issue != nil && !issue.Outdated {
		d.Warnings = append(d.Warnings, fmt.Sprintf("report %s was issued without this note; approve the run again to print it", issue))
	}
	return d
}

package web

import (
	"bytes"
	"cmp"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

// Search keeps the runs that match a query of equipment, cell, test, verdict, from and to.
func Search(runs []diurnal.Summary, query url.Values) ([]diurnal.Summary, error) {
	days := map[string]time.Time{}
	for _, field := range []string{"from", "to"} {
		day, err := time.Parse(time.DateOnly, query.Get(field))
		if days[field] = day; err != nil && query.Get(field) != "" {
			return nil, &diurnal.FieldError{Field: field, Problem: "expected a date such as 2026-12-21"}
		}
	}
	if v := query.Get("verdict"); !slices.Contains([]string{"", "pass", "fail", "none"}, v) {
		return nil, &diurnal.FieldError{Field: "verdict", Problem: "expected pass, fail or none"}
	}
	differs := func(field, value string) bool {
		return query.Get(field) != "" && !strings.EqualFold(query.Get(field), value)
	}
	return slices.DeleteFunc(append([]diurnal.Summary{}, runs...), func(s diurnal.Summary) bool {
		return differs("cell", s.Cell) || differs("test", string(s.Test)) || differs("verdict", string(s.Verdict)) ||
			!strings.Contains(strings.ToLower(s.Equipment.Name), strings.ToLower(query.Get("equipment"))) ||
			s.Started.Before(days["from"]) || (!days["to"].IsZero() && !s.Started.Before(days["to"].AddDate(0, 0, 1)))
	}), nil
}

func (s *Server) runs(w http.ResponseWriter, r *request) error {
	found, err := Search(s.options.Daemon.Runs(), r.URL.Query())
	return reply(w, Runs{found}, err)
}

// inTurn does work that takes a processor for a while, one piece at a time.
func (s *Server) inTurn(r *request, work func() error) error {
	select {
	case s.heavy <- struct{}{}:
		defer func() { <-s.heavy }()
		return work()
	case <-r.Context().Done():
		return &statusError{http.StatusServiceUnavailable, "the request was given up"}
	}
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

var mediaTypes = map[string]string{"text": "text/plain; charset=utf-8", "csv": "text/csv; charset=utf-8", "json": "application/json", "pdf": "application/pdf",
	"html": "text/html; charset=utf-8", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}

// export builds the whole file before it sends any, so that a slow client holds up nobody.
func (s *Server) export(w http.ResponseWriter, r *request) error {
	format := cmp.Or(r.URL.Query().Get("format"), "csv")
	var file bytes.Buffer
	err := s.withRecord(r, func(record *diurnal.Record) error {
		return report.Write(&file, format, record, report.Options{Species: r.URL.Query().Get("species") == "true"})
	})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", mediaTypes[format])
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": r.PathValue("run") + "." + strings.Replace(format, "text", "txt", 1)}))
	_, _ = file.WriteTo(w) // the client has gone
	return nil
}

// row is the recorded row nearest to a moment, for the values under a cursor.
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
		row.At, row.Time, row.Phase, row.Elapsed = rows[i].At, record.Settings.Time(rows[i].At), rows[i].Phase, rows[i].Elapsed
		row.Grams = diurnal.Measured(float64(diurnal.Progress(record)[i]) * max(1, diurnal.Evaluate(record).EthanolFactor))
		row.Values = map[diurnal.Channel]diurnal.Value{}
		for n, channel := range record.Settings.Channels {
			row.Values[channel] = rows[i].Values[n]
		}
		return nil
	})
	return reply(w, row, err)
}

func (s *Server) verify(w http.ResponseWriter, r *request) error {
	var found storage.Verification
	err := s.inTurn(r, func() error {
		found = s.options.Daemon.Data.Verify(r.PathValue("run"))
		return nil
	})
	return reply(w, found, err)
}

func (s *Server) amend(w http.ResponseWriter, r *request) error {
	a, err := decode[daq.Amendment](r)
	if err == nil {
		err = s.options.Daemon.Amend(r.PathValue("run"), a, r.by)
	}
	return reply(w, Done{Run: r.PathValue("run")}, err)
}

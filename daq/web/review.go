package web

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
	"sheddaq/diurnal/study"
)

// Journal is what people and the daemon have entered in a run.
type Journal struct {
	// Entries holds each entry's present value, keyed by the field name that a correction uses.
	Entries map[string]string `json:"entries"`
	Changes []diurnal.Change  `json:"changes"`
	Issues  []diurnal.Issue   `json:"issues"`
	Lines   []Line            `json:"lines"`
	// Readings names the readings for which alcohol can be entered.
	Readings []diurnal.ReadingName `json:"readings"`
}

// Line is an event, described for a person to read.
type Line struct {
	Time time.Time         `json:"time"`
	Kind diurnal.EventKind `json:"kind"`
	By   string            `json:"by,omitempty"`
	Text string            `json:"text"`
}

func (r *request) line(e diurnal.Event, at time.Time) Line {
	return Line{at, e.Kind, e.By, report.Describe(e, r.URL.Query().Get("unit") == "C")}
}

func (s *Server) journal(w http.ResponseWriter, r *request) error {
	var j Journal
	err := s.withRecord(r, func(record *diurnal.Record) error {
		j = Journal{Entries: record.Entries(), Changes: record.Changes(), Issues: record.Issues()}
		for _, e := range record.Events {
			if e.Kind == diurnal.EventReading {
				j.Readings = append(j.Readings, diurnal.ReadingName(e.Name))
			}
			if e.Kind != diurnal.EventStep && e.Kind != diurnal.EventSigned && e.Kind != diurnal.EventResult {
				j.Lines = append(j.Lines, r.line(e, record.Settings.Time(e.At)))
			}
		}
		return nil
	})
	return reply(w, j, err)
}

func (s *Server) approve(w http.ResponseWriter, r *request) error {
	a, err := decode[daq.Approval](r)
	if err != nil {
		return err
	} else if r.by == nameless {
		return &diurnal.FieldError{Field: "by", Problem: "a report names its reviewer; enter your name"}
	}
	d := Done{Run: r.PathValue("run")}
	err = s.inTurn(r, func() (err error) {
		d.Report, err = s.options.Daemon.Approve(d.Run, a, r.by)
		return err
	})
	if errors.Is(err, daq.ErrNotDelivered) {
		d.Warnings, err = []string{err.Error()}, nil
	}
	return reply(w, d, err)
}

const mostStudied = 200

func (s *Server) study(w http.ResponseWriter, r *request) error {
	names, format := r.URL.Query()["run"], r.URL.Query().Get("format")
	if len(names) == 0 || len(names) > mostStudied {
		return &diurnal.FieldError{Field: "run", Problem: fmt.Sprintf("expected 1 to %d runs", mostStudied)}
	}
	var results []diurnal.Result
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		r.SetPathValue("run", name)
		if err := s.withRecord(r, func(record *diurnal.Record) error {
			results = append(results, diurnal.Evaluate(record))
			return nil
		}); err != nil {
			return err
		}
	}
	tests, notes := study.FromRuns(results)
	found, err := study.Analyze(tests, nil, "")
	found.Notes = append(notes, found.Notes...)
	if err != nil || format != "pdf" {
		return reply(w, found, err)
	}
	return download(w, "study", format, func(file io.Writer) error {
		return s.inTurn(r, func() error { return found.Write(file, format) })
	})
}

package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"

	"sheddaq/diurnal"
	"sheddaq/diurnal/report"
)

func (r *request) number(field string, otherwise, low, high float64) (float64, error) {
	text := r.URL.Query().Get(field)
	if text == "" {
		return otherwise, nil
	}
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= low && v <= high) {
		return 0, &diurnal.FieldError{Field: field, Problem: fmt.Sprintf("expected a number from %g to %g", low, high)}
	}
	return v, nil
}

func (r *request) view() (v report.View, err error) {
	var fromErr, toErr error
	v.From, fromErr = r.number("from_h", 0, -1e4, 1e4)
	v.To, toErr = r.number("to_h", 0, -1e4, 1e4)
	if v.To > v.From {
		v.To = max(v.To, v.From+0.01)
	}
	v.Width, err = r.number("width", 900, 300, 3000)
	v.Celsius, v.Height = r.URL.Query().Get("unit") == "C", 260
	return v, cmp.Or(fromErr, toErr, err)
}

const (
	mostOverlaid = 6
	mostCached   = 8
)

func (s *Server) charts(w http.ResponseWriter, r *request) error {
	view, err := r.view()
	names := r.URL.Query()["run"]
	if len(names) == 0 || len(names) > mostOverlaid {
		err = &diurnal.FieldError{Field: "run", Problem: fmt.Sprintf("expected 1 to %d runs", mostOverlaid)}
	}
	if err != nil {
		return err
	}
	var drawings []report.Drawing
	err = s.inTurn(r, func() (err error) {
		drawings, err = s.draw(names, view)
		return err
	})
	return reply(w, map[string][]report.Drawing{"charts": drawings}, err)
}

func (s *Server) draw(names []string, view report.View) ([]report.Drawing, error) {
	var records []*diurnal.Record
	key := fmt.Sprint(view)
	for _, name := range names {
		record, err := s.options.Daemon.Record(name)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
		key = fmt.Sprintf("%s %s %d %d", key, name, len(record.Samples), len(record.Events))
	}
	if drawings, ok := s.drawn[key]; ok {
		return drawings, nil
	}
	var drawings []report.Drawing
	for _, panel := range report.Panels() {
		d, err := report.Draw(panel, view, records...)
		if err != nil {
			return nil, err
		}
		drawings = append(drawings, d)
		view.Height, view.From, view.To = 160, d.From, d.To // later panels are shorter, and show the first panel's hours
	}
	if s.drawn == nil || len(s.drawn) >= mostCached {
		s.drawn = map[string][]report.Drawing{}
	}
	s.drawn[key] = drawings
	return drawings, nil
}

func (s *Server) trend(w http.ResponseWriter, r *request) error {
	_, cellErr := s.options.Daemon.Cell(r.PathValue("cell"))
	view, err := r.view()
	if err = cmp.Or(cellErr, err); err != nil {
		return err
	}
	var d report.Drawing
	err = s.inTurn(r, func() (err error) {
		d, err = report.Trend(r.PathValue("cell"), s.options.Daemon.Runs(), view)
		return err
	})
	return reply(w, d, err)
}

func (s *Server) cellHealth(w http.ResponseWriter, r *request) error {
	c, cellErr := s.options.Daemon.Cell(r.PathValue("cell"))
	view, err := r.view()
	if err = cmp.Or(cellErr, err); err != nil {
		return err
	}
	var drawings []report.Drawing
	view.Height = 190
	err = s.inTurn(r, func() (err error) {
		runs, rules := c.Past()
		drawings, err = report.Health(runs, rules, view)
		return err
	})
	return reply(w, map[string][]report.Drawing{"charts": drawings}, err)
}

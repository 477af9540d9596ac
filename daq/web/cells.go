package web

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"sheddaq/daq"
	"sheddaq/diurnal"
)

func onCell[In, Out any](s *Server, act func(*daq.Cell, *request, In) (Out, error)) func(http.ResponseWriter, *request) error {
	return func(w http.ResponseWriter, r *request) error {
		c, err := s.options.Daemon.Cell(r.PathValue("cell"))
		if err != nil {
			return err
		}
		in, err := decode[In](r)
		if err != nil {
			return err
		}
		out, err := act(c, r, in)
		return reply(w, out, err)
	}
}

// check reports a wrong entry as a problem in the list, and not as an error.
func check(c *daq.Cell, _ *request, test diurnal.Test) (daq.Readiness, error) {
	ready, err := c.Check(test)
	if wrong, ok := errors.AsType[*diurnal.FieldError](err); ok {
		ready, err = daq.Readiness{Problems: []daq.Problem{{Text: wrong.Problem, Field: wrong.Field}}, Warnings: []string{}}, nil
		ready.LimitG, _ = test.Limit() // the standard can be shown before the rest is filled in
	}
	return ready, err
}

func done(r *request) Done { return Done{Cell: r.PathValue("cell")} }

func (d Done) withQueries(queries []daq.Problem) Done {
	for _, q := range queries {
		d.Queries = append(d.Queries, q)
		if !slices.Contains(d.Warnings, q.Text) {
			d.Warnings = append(d.Warnings, q.Text)
		}
	}
	return d
}

func start(c *daq.Cell, r *request, test diurnal.Test) (d Done, err error) {
	ready, err := c.Check(test)
	d = done(r)
	d.Queries, d.Warnings = ready.Queries, ready.Warnings
	if !r.dryRun {
		d.Run, err = c.Start(test, r.by)
	}
	return d, err
}

func confirm(c *daq.Cell, r *request, a daq.Answer) (d Done, err error) {
	d = done(r).withQueries(c.Query(a))
	if !r.dryRun {
		err = c.Confirm(a, r.by)
	}
	return d, err
}

func abort(c *daq.Cell, r *request, why Remark) (d Done, err error) {
	d = done(r).withQueries(daq.Queried(diurnal.QueryReason("text", why.Text, true)))
	if !r.dryRun {
		d.Run, err = c.Abort(why.Text, r.by)
	}
	return d, err
}

func ack(c *daq.Cell, r *request, a Ack) (d Done, err error) {
	d = done(r)
	d.Acked, err = c.Ack(a.Alarm, r.by)
	return d, err
}

func manual(c *daq.Cell, r *request, m Manual) (Done, error) {
	return done(r), c.Manual(m.Output, m.Value, r.by)
}

func repair(c *daq.Cell, r *request, what Remark) (Done, error) {
	return done(r), c.Repair(what.Text, r.by)
}

// enqueue also warns when the test will need a person, since nobody may be there when its turn comes.
func (s *Server) enqueue(c *daq.Cell, r *request, e Enqueue) (d Done, err error) {
	ready, err := c.Check(e.Test)
	d, zone := done(r).withQueries(ready.Queries), s.lab().Location()
	if !e.NotBefore.IsZero() && e.NotBefore.Before(s.options.Daemon.Clock.Now().Add(-time.Minute)) {
		text := e.NotBefore.In(zone).Format("2006-01-02 15:04") + " has passed, so it starts as soon as it can"
		d = d.withQueries([]daq.Problem{{Field: "not_before", Text: text}})
	}
	if r.dryRun {
		return d, err
	}
	d.ID, err = c.Enqueue(e.Test, e.NotBefore, r.by)
	for _, booking := range c.Timeline() {
		if booking.ID == d.ID {
			for _, need := range booking.Needs {
				d.Warnings = append(d.Warnings, need.In(zone))
			}
		}
	}
	return d, err
}

func cellStatus(c *daq.Cell, _ *request, _ none) (daq.CellStatus, error) { return c.Status(), nil }

func timeline(c *daq.Cell, _ *request, _ none) (Timeline, error) { return Timeline{c.Timeline()}, nil }

func move(c *daq.Cell, r *request, m Move) (Done, error) {
	return done(r), c.Move(r.PathValue("id"), m.Place, r.by)
}

func comment(c *daq.Cell, r *request, what Comment) (Done, error) {
	return done(r), c.Comment(what.Alarm, what.Text, r.by)
}

func connect(c *daq.Cell, r *request, cylinder diurnal.GasCylinder) (Done, error) {
	return done(r), c.Connect(cylinder, r.by)
}

func checkout(c *daq.Cell, r *request, _ none) (Done, error) { return done(r), c.StartCheckout(r.by) }

func (s *Server) reload(_ *daq.Cell, r *request, _ none) (Done, error) {
	d := done(r)
	changed, err := s.options.Daemon.Reload(d.Cell, r.by)
	if !changed {
		d.Warnings = []string{"the cell file has not changed"}
	}
	return d, err
}

func release(c *daq.Cell, r *request, _ none) (Done, error) { return done(r), c.Release(r.by) }

func dequeue(c *daq.Cell, r *request, _ none) (Done, error) {
	return done(r), c.Dequeue(r.PathValue("id"), r.by)
}

func logbook(c *daq.Cell, r *request, _ none) (Logbook, error) {
	book := Logbook{Events: c.Logbook(), Lines: []Line{}}
	for _, e := range book.Events {
		book.Lines = append(book.Lines, r.line(e, e.Clock.Wall))
	}
	return book, nil
}

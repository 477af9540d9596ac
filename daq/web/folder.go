package web

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"

	"sheddaq/daq"
	"sheddaq/daq/internal/trail"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

// Change is one row of the audit trail.
type Change = trail.Row

// Trail is who changed what and when, the oldest first.
type Trail struct {
	Changes []Change `json:"changes"`
}

// ReadTrail takes a query of from, to and zone, as [Search] does.
func ReadTrail(data storage.Dir, query url.Values) (Trail, error) {
	from, to, err := daysOf(query)
	if err != nil {
		return Trail{}, err
	}
	rows, err := trail.Read(data, from, to)
	return Trail{rows}, err
}

// WriteCSV gives the times in a zone.
func (t Trail) WriteCSV(w io.Writer, zone *time.Location) error {
	var rows [][]string
	for _, c := range t.Changes {
		rows = append(rows, []string{c.Time.In(zone).Format(time.RFC3339), c.By, c.Where, c.What, c.Old, c.New, c.Reason})
	}
	return report.WriteTable(w, []string{"time", "by", "where", "what", "old", "new", "reason"}, rows)
}

func (s *Server) trail(w http.ResponseWriter, r *request) error {
	s.options.Daemon.LogLabFiles()
	var found Trail
	err := s.inTurn(r, func() (err error) {
		found, err = ReadTrail(s.options.Daemon.Data, s.zoned(r))
		return err
	})
	if err == nil && r.URL.Query().Get("format") == "csv" {
		return download(w, "audit-trail", "csv", func(file io.Writer) error { return found.WriteCSV(file, s.lab().Location()) })
	}
	return reply(w, found, err)
}

// Verifications is what `shed verify` finds.
type Verifications struct {
	OK   bool                   `json:"ok"`
	Runs []storage.Verification `json:"runs"`
}

// verifyFolder takes its turn for each run, so that a large folder keeps no page waiting.
func (s *Server) verifyFolder(w http.ResponseWriter, r *request) error {
	data := s.options.Daemon.Data
	audit := data.OwnAudit()
	runs, err := data.Runs()
	all := Verifications{OK: true, Runs: []storage.Verification{}}
	for i := 0; i < len(runs) && err == nil; i++ {
		err = s.inTurn(r, func() error {
			all.Runs = append(all.Runs, audit.Verify(runs[i], ""))
			return nil
		})
	}
	if err != nil {
		return err
	}
	all.Runs = append(all.Runs, audit.Missing(all.Runs)...)
	for _, v := range all.Runs {
		all.OK = all.OK && v.OK
	}
	return reply(w, all, nil)
}

// Mended says what was put right.
type Mended struct {
	Done []string `json:"done"`
}

func (s *Server) mend(w http.ResponseWriter, r *request) error {
	m, err := decode[daq.Mending](r)
	if err != nil {
		return err
	}
	done, err := s.options.Daemon.Mend(m, r.by)
	for _, text := range done {
		if err != nil {
			err = errors.Join(err, errors.New("this was done: "+text))
		}
	}
	return reply(w, Mended{append([]string{}, done...)}, err)
}

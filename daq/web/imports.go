package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"path/filepath"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/diurnal/logfile"
	"sheddaq/diurnal/report"
	"sheddaq/storage"
)

const (
	importPath   = "/api/v1/import"
	maxUpload    = 64 << 20
	uploadWithin = 2 * time.Minute
)

var errTooLarge = &statusError{http.StatusRequestEntityTooLarge,
	fmt.Sprintf("the files may have %d MiB together; `shed calc` takes larger ones", maxUpload>>20)}

// ImportChoices are the field "choices" of an upload.
type ImportChoices struct {
	Layout    logfile.Layout        `json:"layout"`
	Test      diurnal.Test          `json:"test"`
	Enclosure diurnal.EnclosureKind `json:"enclosure"`
	VolumeFt3 diurnal.CubicFeet     `json:"volume_ft3"`
	BaroInHg  diurnal.InHg          `json:"baro_inhg"`
	InletPPMC *diurnal.PPMC         `json:"inlet_ppmc"`
	InjectedG diurnal.Grams         `json:"injected_g"`
	From      string                `json:"from"`
	To        string                `json:"to"`
}

// Imported is the reply to an upload. It has a result, or else a problem that different choices may fix.
type Imported struct {
	Headers []string         `json:"headers"`
	Columns []logfile.Column `json:"columns,omitempty"`
	Problem string           `json:"problem,omitempty"`
	Result  *diurnal.Result  `json:"result,omitempty"`
	Charts  []report.Drawing `json:"charts,omitempty"`
}

func importOptions(r *request, data storage.Dir) (o logfile.Options, err error) {
	var c ImportChoices
	if err := json.Unmarshal([]byte(cmp.Or(r.FormValue("choices"), "{}")), &c); err != nil {
		return o, &diurnal.FieldError{Field: "choices", Problem: "expected one JSON object: " + err.Error()}
	}
	if c.Test.Procedure, err = configs.WholeProcedure(c.Test.Procedure, data.Path); err != nil {
		return o, err
	}
	return c.Layout.Under(logfile.Options{Test: c.Test, Enclosure: c.Enclosure, VolumeFt3: c.VolumeFt3, BaroInHg: c.BaroInHg,
		InletPPMC: c.InletPPMC, InjectedG: c.InjectedG, From: c.From, To: c.To})
}

// importLogs evaluates other loggers' files, and keeps nothing of them.
func (s *Server) importLogs(w http.ResponseWriter, r *request) error {
	if r.ContentLength > maxUpload {
		return errTooLarge
	}
	release, err := s.imports.take(r)
	if err != nil {
		return err
	}
	defer release()
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(uploadWithin)) // on failure, the usual deadline applies
	if len(s.options.Importer) > 0 {
		return s.importInChild(w, r)
	}
	return s.inTurn(r, func() error { return importInProcess(w, r, s.options.Daemon.Data) })
}

func importInProcess(w http.ResponseWriter, r *request, data storage.Dir) error {
	err := r.ParseMultipartForm(1 << 20)
	if errors.As(err, new(*http.MaxBytesError)) {
		return errTooLarge
	} else if err != nil {
		return &diurnal.FieldError{Field: "files", Problem: "expected a multipart form: " + err.Error()}
	}
	defer func() { _ = r.MultipartForm.RemoveAll() }() // they are in the system's temporary folder
	o, err := importOptions(r, data)
	if err != nil {
		return &statusError{http.StatusBadRequest, err.Error()}
	}
	var files []logfile.File
	for _, sent := range r.MultipartForm.File["files"] {
		var file multipart.File
		if file, err = sent.Open(); err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it is only read
		files = append(files, logfile.File{Name: sent.Filename, Data: file, Size: sent.Size})
	}
	return answerImport(w, r, data, files, o)
}

func answerImport(w http.ResponseWriter, r *request, data storage.Dir, files []logfile.File, o logfile.Options) error {
	view, err := r.view()
	if err != nil {
		return err
	}
	log, problem := logfile.ParseAll(files, o)
	if r.URL.Query().Get("format") == "pdf" {
		style, err := daq.ReportOptions(data)
		if err = cmp.Or(problem, err); err != nil {
			return &statusError{http.StatusBadRequest, err.Error()}
		}
		style.Notes, style.Celsius = log.AllNotes(), view.Celsius
		write := func(file io.Writer) error { return report.Write(file, "pdf", log.Record, style) }
		return download(w, log.Record.Settings.Run, "pdf", write)
	}
	found := Imported{Headers: []string{}}
	for _, file := range files[:min(len(files), logfile.MaxFiles)] {
		headers, _ := logfile.Headers(file, o) // ParseAll has reported any error
		found.Headers = append(found.Headers, headers...)
	}
	if problem != nil {
		found.Problem = problem.Error()
		return reply(w, found, nil)
	}
	found.Columns, found.Result = log.Columns, new(diurnal.Evaluate(log.Record))
	found.Result.Notes = append(found.Result.Notes, log.Notes...)
	for _, panel := range []report.Panel{report.Concentration, report.Temperature} {
		d, drawErr := report.Draw(panel, view, log.Record)
		found.Charts, err = append(found.Charts, d), cmp.Or(err, drawErr)
	}
	return reply(w, found, err)
}

func (s *Server) layouts(w http.ResponseWriter, _ *request) error {
	all, data := map[string]logfile.Layout{}, s.options.Daemon.Data.Path
	for _, name := range logfile.Layouts(data) {
		file, _ := logfile.LayoutFile(data, name)
		if layout, err := logfile.ReadLayout(file); err == nil { // `shed calc --layout` explains a bad layout
			all[name] = layout
		}
	}
	return reply(w, map[string]map[string]logfile.Layout{"layouts": all}, nil)
}

func (s *Server) saveLayout(w http.ResponseWriter, r *request) error {
	layout, err := decode[logfile.Layout](r)
	file, nameErr := logfile.LayoutFile(s.options.Daemon.Data.Path, r.PathValue("name"))
	if err = cmp.Or(err, nameErr); err != nil {
		return err
	}
	if _, err := layout.Under(logfile.Options{}); err != nil {
		return &statusError{http.StatusBadRequest, err.Error()}
	}
	text, _ := json.MarshalIndent(layout, "", "  ") // text always marshals
	return reply(w, Done{}, storage.Dir{Path: filepath.Dir(file)}.Drop(file, text))
}

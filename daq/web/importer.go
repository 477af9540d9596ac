package web

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/cgi"
	"net/textproto"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/daq/internal/child"
	"sheddaq/storage"
)

// An upload is read by a child process, so that running out of memory or time ends only the import. The two speak CGI.

const (
	importMemory = 512 << 20
	importWithin = time.Minute
	// maxImportReply is many times the largest chart or report.
	maxImportReply = 32 << 20
	dataVariable   = "SHED_IMPORT_DATA"
)

// Import is the whole work of the program that [Options.Importer] names.
func Import() error {
	child.Confine(importMemory)
	return cgi.Serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := importHere(w, &request{Request: r}, storage.Dir{Path: os.Getenv(dataVariable)})
		if err != nil {
			fail(w, err, zerolog.Nop())
		}
	}))
}

func (s *Server) importApart(w http.ResponseWriter, r *request) error {
	job := child.Job{Command: s.options.Importer, Input: r.Body, Within: importWithin, MostOutput: maxImportReply,
		Env: []string{"SERVER_PROTOCOL=HTTP/1.1", "REQUEST_METHOD=POST", "REQUEST_URI=" + importPath + "?" + r.URL.RawQuery,
			"CONTENT_TYPE=" + r.Header.Get("Content-Type"), dataVariable + "=" + s.options.Daemon.Data.Path}}
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(uploadWithin + 2*importWithin)) // or the usual one holds
	output, err := job.Run(r.Context())
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return errTooLarge
	case errors.Is(err, child.ErrOverLimit):
		const words = "the import needs more than %d MiB of memory or %.0f s, so it was ended; use `shed calc` on another computer"
		return &statusError{http.StatusRequestEntityTooLarge, fmt.Sprintf(words, importMemory>>20, importWithin.Seconds())}
	case err != nil:
		return fmt.Errorf("the import failed: %w", err)
	}
	reply := bufio.NewReader(bytes.NewReader(output))
	header, err := textproto.NewReader(reply).ReadMIMEHeader()
	if err != nil {
		return fmt.Errorf("the import gave no reply: %w", err)
	}
	code, _, _ := strings.Cut(header.Get("Status"), " ")
	status, err := strconv.Atoi(code)
	if err != nil {
		return fmt.Errorf("the import gave no status: %w", err)
	}
	header.Del("Status")
	maps.Copy(w.Header(), http.Header(header))
	w.WriteHeader(status)
	_, _ = reply.WriteTo(w) // the client has gone
	return nil
}

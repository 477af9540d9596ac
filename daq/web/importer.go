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

// A child process reads each upload, so that running out of memory or time ends only the import. The protocol is CGI.

const (
	importMemory = 512 << 20
	importWithin = time.Minute
	// maxImportReply is many times the largest chart or report.
	maxImportReply = 32 << 20
	dataVariable   = "SHED_IMPORT_DATA"
)

// Import is the main function of the program that [Options.Importer] names.
func Import() error {
	child.Confine(importMemory)
	return cgi.Serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := importInProcess(w, &request{Request: r}, storage.Dir{Path: os.Getenv(dataVariable)})
		if err != nil {
			fail(w, err, zerolog.Nop())
		}
	}))
}

func (s *Server) importInChild(w http.ResponseWriter, r *request) error {
	job := child.Job{Command: s.options.Importer, Input: r.Body, Within: importWithin, MostOutput: maxImportReply,
		Env: []string{"SERVER_PROTOCOL=HTTP/1.1", "REQUEST_METHOD=POST", "REQUEST_URI=" + importPath + "?" + r.URL.RawQuery,
			"CONTENT_TYPE=" + r.Header.Get("Content-Type"), dataVariable + "=" + s.options.Daemon.Data.Path}}
	// If this fails, the server's usual deadline applies.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(uploadWithin + 2*importWithin))
	output, err := job.Run(r.Context())
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return errTooLarge
	case errors.Is(err, child.ErrOverLimit):
		const format = "the import needs more than %d MiB of memory or %.0f s, so it was ended; use `shed calc` on another computer"
		return &statusError{http.StatusRequestEntityTooLarge, fmt.Sprintf(format, importMemory>>20, importWithin.Seconds())}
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
	_, _ = reply.WriteTo(w) // fails only if the client has gone
	return nil
}

// Package web is a daemon's HTTP API and operator page. openapi.yaml describes each route.
package web

import (
	"context"
	"crypto/rand"
	"embed"
	"io/fs"
	stdlog "log"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/daq"
	"sheddaq/diurnal/report"
)

//go:embed page openapi.yaml
var files embed.FS

// Options configure a server. Daemon is required.
type Options struct {
	Daemon *daq.Daemon
	// Users is a file written by [SetUser]. Without one the server asks for no credentials, and listens only on loopback.
	Users string
	// Hosts are the names that the server is reached by, besides its addresses and the computer's own name.
	Hosts []string
	// Faults are the page's buttons for a simulated cell.
	Faults []Fault
	// Attended, if set, is called with true when the first client connects, and with false when the last one leaves.
	Attended func(bool)
	// Importer is the command line of a program that calls [Import]. Each upload is then read in a process of its own.
	// Without one, uploads are read in this process, and only the limits on their size protect the scans.
	Importer []string
}

// Fault is something that a button does to a simulated cell.
type Fault struct {
	Name  string       `json:"name"`
	Label string       `json:"label"`
	Cause func() error `json:"-"`
}

// Limits on what clients may use. There are fewer streams than connections, so that streams cannot block a command.
const (
	maxBody        = 256 << 10
	maxConnections = 256
	maxStreams     = 128
	maxDownloads   = 4
)

// Server answers HTTP requests.
type Server struct {
	options Options
	log     zerolog.Logger
	mux     *http.ServeMux
	users   *users
	token   string // of local.go
	streams chan struct{}
	// Each download is held in memory until its client has taken it.
	downloads, imports turns
	heavy              turns // charts and reports take turns, so that the scans always have a processor
	freeMemory         *time.Timer
	latest             latestStatus
	clients            clients
	// drawn lets many pages share one drawing. Only the request that has the heavy turn may use it.
	drawn map[string][]report.Drawing
}

// New makes a server.
func New(o Options) (*Server, error) {
	s := &Server{options: o, log: o.Daemon.Log, mux: http.NewServeMux(), token: rand.Text(),
		streams: make(chan struct{}, maxStreams),
		heavy:   make(turns, 1), imports: make(turns, 1), downloads: make(turns, maxDownloads)}
	s.freeMemory = time.AfterFunc(quietFor, freeMemory) // the first call frees the garbage from startup
	if o.Users != "" {
		s.users = &users{file: o.Users, log: o.Daemon.LogChangesBy, proven: map[string]digest{}, failed: guesses{},
			signedOut: readSignedOut(o.Daemon.Data)}
		if _, err := readUsers(o.Users); err != nil {
			return nil, err
		}
		_, _ = s.users.read() // to log what was changed while no daemon ran
	}
	for _, r := range s.routes() {
		s.mux.Handle(r.pattern, s.guarded(r.needs, r.handle))
	}
	s.mux.Handle("GET /manual/{page...}", s.guarded(anyone, serveManual))
	page, _ := fs.Sub(files, "page") // it is compiled in
	static := http.FileServerFS(page)
	for _, file := range []string{"signin.html", "signin.js", "style.css"} {
		s.mux.Handle("GET /"+file, static)
	}
	s.mux.Handle("/", s.guarded(Viewer, func(w http.ResponseWriter, r *request) error {
		_, err := fs.Stat(page, r.URL.Path[1:])
		if (err != nil && r.URL.Path != "/") || (r.Method != http.MethodGet && r.Method != http.MethodHead) {
			return &statusError{http.StatusNotFound, "no such route; /api/v1/openapi.json lists them"}
		}
		static.ServeHTTP(w, r.Request)
		return nil
	}))
	return s, nil
}

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	h.Set("Content-Security-Policy", "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "+
		"frame-ancestors 'none'; base-uri 'none'; form-action 'none'")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cache-Control", "no-store")
	most := int64(maxBody)
	if r.URL.Path == importPath {
		most = maxUpload
	}
	r.Body = http.MaxBytesReader(w, r.Body, most)
	if err := s.checkSite(r); err != nil {
		fail(w, err, s.log)
		return
	}
	s.mux.ServeHTTP(w, r)
}

type clients struct {
	sync.Mutex
	open int
}

func (s *Server) countClient(_ net.Conn, state http.ConnState) {
	s.clients.Lock()
	defer s.clients.Unlock()
	was := s.clients.open > 0
	switch state {
	case http.StateNew:
		s.clients.open++
	case http.StateClosed, http.StateHijacked:
		s.clients.open--
	default:
	}
	if is := s.clients.open > 0; is != was && s.options.Attended != nil {
		s.options.Attended(is)
	}
}

// Serve answers until the context ends.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	if secure, is := listener.(*secureListener); is {
		secure.log = s.log
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s.serveLocalCommands(ctx)
	server := s.httpServer(ctx)
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}

func (s *Server) httpServer(ctx context.Context) *http.Server {
	return &http.Server{Handler: s, ReadHeaderTimeout: 5 * time.Second, ReadTimeout: 15 * time.Second,
		WriteTimeout: 2 * time.Minute, IdleTimeout: 30 * time.Second, MaxHeaderBytes: 32 << 10, ErrorLog: stdlog.New(s.log, "", 0),
		ConnState: s.countClient, BaseContext: func(net.Listener) context.Context { return ctx }}
}

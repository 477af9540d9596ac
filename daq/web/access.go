package web

import (
	"cmp"
	"errors"
	"net"
	"net/http"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
)

// Role is what a user may do.
type Role string

// The roles.
const (
	anyone   Role = ""
	Viewer   Role = "viewer"
	Operator Role = "operator"
	// Reviewer can do what an operator can, and approve a result.
	Reviewer Role = "reviewer"
)

// roles is in the order of what they may do.
var roles = []Role{Viewer, Operator, Reviewer}

// pageHeader marks a request of the page's own. A browser lets no other site send it without asking first, and
// the daemon never agrees; so it holds behind a proxy, where Host and Origin differ.
const pageHeader = "Shed-Page"

// ByHeader names who acts, percent-encoded, on a server that has no users. With users, the name signed in with is used.
const ByHeader = "Shed-By"

const nameless = "local"

// request is one that has passed the guard.
type request struct {
	*http.Request
	// dryRun is a request that asks only what would be queried.
	dryRun bool
	by     string
	role   Role
}

// checkSite keeps another site, open in the lab's browser, from using the daemon: directly, which its Origin
// shows, or through a name of its own that it points here, which its Host shows.
func (s *Server) checkSite(r *http.Request) error {
	host := strings.Trim(r.Host, "[]")
	if name, _, err := net.SplitHostPort(r.Host); err == nil {
		host = name
	}
	ip := net.ParseIP(host)
	names := append([]string{"localhost"}, s.options.Hosts...)
	if s.users != nil {
		own, _ := os.Hostname() // without it, the computer is reached by its address
		names = append(names, own, own+".local")
	}
	if !ip.IsLoopback() && (ip == nil || s.users == nil) && !slices.ContainsFunc(names, func(n string) bool { return n != "" && strings.EqualFold(n, host) }) {
		return &statusError{http.StatusForbidden, "the daemon does not answer to that name; start it with --host NAME"}
	}
	origin, err := url.Parse(r.Header.Get("Origin"))
	// A browser asks for the page's modules with an Origin too, and can add no header. They hold nothing of the lab's.
	own := r.Header.Get(pageHeader) != "" || (r.Method == http.MethodGet && path.Ext(r.URL.Path) == ".js" && !strings.HasPrefix(r.URL.Path, "/api/"))
	foreign := err != nil || (origin.String() != "" && !strings.EqualFold(origin.Host, r.Host) && !own)
	if site := r.Header.Get("Sec-Fetch-Site"); foreign || ((site == "cross-site" || site == "same-site") && (r.URL.Path != "/" || r.Method != http.MethodGet)) {
		return &statusError{http.StatusForbidden, "a request from another site is refused"}
	}
	return nil
}

func (s *Server) guarded(needs Role, handle func(http.ResponseWriter, *request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, plain *http.Request) {
		r := &request{Request: plain, role: Reviewer}
		var err error
		switch {
		case needs == anyone:
		case s.users == nil:
			name, _ := url.PathUnescape(r.Header.Get(ByHeader)) // one that is badly encoded counts as none
			r.by = cmp.Or(strings.TrimSpace(name), nameless)
		default:
			r.by, r.role, err = s.users.signIn(plain)
		}
		if err == nil {
			r.dryRun, err = isDryRun(plain)
		}
		if err == nil && needs == Reviewer && r.role != Reviewer {
			err = &statusError{http.StatusForbidden, r.by + " is not a reviewer, and cannot approve a result"}
		} else if err == nil && needs == Operator && r.role == Viewer {
			err = &statusError{http.StatusForbidden, r.by + " is a viewer, and can change nothing"}
		}
		if err == nil {
			err = handle(w, r)
		}
		if errors.Is(err, errSignedOut) && r.URL.Path == "/" {
			w.Header().Set("Location", "signin.html") // not made absolute, since a proxy may serve the page under a path
			w.WriteHeader(http.StatusSeeOther)
		} else if err != nil {
			fail(w, err, s.log)
		}
	})
}

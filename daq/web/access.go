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
	// Reviewer can do all that an operator can, and also approve a result.
	Reviewer Role = "reviewer"
)

// roles lists the roles from least to most privileged.
var roles = []Role{Viewer, Operator, Reviewer}

// pageHeader marks a request from the daemon's own page. A browser lets another site send this header only after a CORS
// preflight, which the daemon never grants. So the check works behind a proxy, where Host and Origin differ.
const pageHeader = "Shed-Page"

// ByHeader holds the operator's name, percent-encoded, on a server with no users. Otherwise the signed-in name is used.
const ByHeader = "Shed-By"

const nameless = "local"

// request is an HTTP request that has passed the access checks.
type request struct {
	*http.Request
	// dryRun is true if the request asks only for its queries, and must change nothing.
	dryRun bool
	by     string
	role   Role
}

// checkSite keeps another site that is open in the lab's browser from using the daemon. A direct request shows in
// Origin, and a request through the other site's own name (DNS rebinding) shows in Host.
func (s *Server) checkSite(r *http.Request) error {
	if !s.answersToHost(r) {
		return &statusError{http.StatusForbidden, "the daemon does not answer to that name; start it with --host NAME"}
	}
	if isFromAnotherSite(r) {
		return &statusError{http.StatusForbidden, "a request from another site is refused"}
	}
	return nil
}

func (s *Server) answersToHost(r *http.Request) bool {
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
	isName := slices.ContainsFunc(names, func(n string) bool { return n != "" && strings.EqualFold(n, host) })
	return isName || ip.IsLoopback() || (ip != nil && s.users != nil)
}

func isFromAnotherSite(r *http.Request) bool {
	isGet, site := r.Method == http.MethodGet, r.Header.Get("Sec-Fetch-Site")
	opensPage := isGet && r.URL.Path == "/"
	if (site == "cross-site" || site == "same-site") && !opensPage {
		return true
	}
	// A browser requests the page's modules with an Origin, and cannot add pageHeader. The modules hold no lab data.
	isModule := isGet && path.Ext(r.URL.Path) == ".js" && !strings.HasPrefix(r.URL.Path, "/api/")
	fromPage := isModule || r.Header.Get(pageHeader) != ""
	origin, err := url.Parse(r.Header.Get("Origin"))
	return err != nil || (origin.String() != "" && !strings.EqualFold(origin.Host, r.Host) && !fromPage)
}

// identify says who is asking, and what they may do.
func (s *Server) identify(r *http.Request) (name string, _ Role, _ error) {
	if s.users != nil && !s.hasToken(r) {
		return s.users.signIn(r)
	}
	name, _ = url.PathUnescape(r.Header.Get(ByHeader)) // a badly encoded name counts as no name
	name = cmp.Or(strings.TrimSpace(name), nameless)
	role, err := s.roleOfCommand(name)
	return name, role, err
}

func (s *Server) guarded(needs Role, handle func(http.ResponseWriter, *request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, plain *http.Request) {
		r := &request{Request: plain, role: Reviewer}
		var err error
		if needs != anyone {
			r.by, r.role, err = s.identify(plain)
		}
		if err == nil {
			r.dryRun, err = isDryRun(plain)
		}
		if err == nil && needs == Reviewer && r.role != Reviewer {
			err = &statusError{http.StatusForbidden, r.by + " is not a reviewer, and cannot approve a result or mend a record"}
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

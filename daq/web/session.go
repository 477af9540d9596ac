package web

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

func (s *Server) session(w http.ResponseWriter, r *request) error {
	approves, decides := r.role == Reviewer, r.role != Viewer && s.mayDecide(r) == nil
	if s.users == nil {
		r.role = Operator // whoever is at this computer
	}
	return reply(w, struct {
		User     string  `json:"user"`
		Role     Role    `json:"role"`
		SignedIn bool    `json:"signed_in"`
		Software string  `json:"software"`
		Faults   []Fault `json:"faults,omitempty"`
		Approves bool    `json:"approves"`
		Decides  bool    `json:"decides"`
		// Zone is the lab's time zone. It is empty if the zone's name is not known.
		Zone       string            `json:"zone"`
		Names      map[string]string `json:"names"`
		Procedures []string          `json:"procedures"`
	}{r.by, r.role, s.users != nil, s.options.Daemon.Software, s.options.Faults, approves, decides, s.lab().Zone, diurnal.Names(),
		configs.Procedures(s.options.Daemon.Data.Path)}, nil)
}

// lab returns what could be read of lab.yaml. A mistake in that file is reported when a report is made.
func (s *Server) lab() configs.Lab {
	lab, _ := configs.LoadLab(s.options.Daemon.Data.Path)
	return lab
}

// The cookie holds a user's name and an expiry time, signed with the hash of that user's password. So it survives a
// restart of the daemon, and ends at a sign-out or when the password changes. A cookie
// that names no user means signed out.
const (
	cookieName = "shed"
	cookieLife = 30 * 24 * time.Hour
)

var errSignedOut = &statusError{http.StatusUnauthorized, "you have signed out; sign in again"}

// A claim is NAME.EXPIRY.RANDOM. The last part tells one sign-in from another; an earlier release's claim lacks it.
func newClaim(name string) string {
	return fmt.Sprintf("%s.%d.%s", base64.RawURLEncoding.EncodeToString([]byte(name)), time.Now().Add(cookieLife).Unix(), rand.Text())
}

func seal(claim string, a account) string {
	mac := hmac.New(sha256.New, []byte(a.hash))
	mac.Write([]byte(claim))
	return fmt.Sprintf("%s.%x", claim, mac.Sum(nil))
}

func (u *users) holderOf(cookie string, all map[string]account) (string, Role, error) {
	claim := cookie[:max(0, strings.LastIndexByte(cookie, '.'))]
	parts := append(strings.Split(claim, "."), "")
	name, _ := base64.RawURLEncoding.DecodeString(parts[0]) // a corrupt name matches no user
	until, _ := strconv.ParseInt(parts[1], 10, 64)
	a, known := all[string(name)]
	if !known || time.Now().Unix() > until || !hmac.Equal([]byte(cookie), []byte(seal(claim, a))) || u.signedOut.has(cookie) {
		return "", "", errSignedOut
	}
	return string(name), a.role, nil
}

// SignIn is a user's name and password.
type SignIn struct {
	User     string `json:"user"`
	Password string `json:"password"`
}

func setCookie(w http.ResponseWriter, r *request, value string) {
	http.SetCookie(w, &http.Cookie{Name: cookieName, Value: value, Path: "/", MaxAge: int(2 * cookieLife.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: r.TLS != nil || strings.HasPrefix(r.Header.Get("Origin"), "https:")})
}

func (s *Server) signIn(w http.ResponseWriter, r *request) error {
	given, err := decode[SignIn](r)
	if err != nil {
		return err
	} else if s.users == nil {
		return &statusError{http.StatusConflict, "this daemon has no users file, so nobody signs in"}
	}
	all, err := s.users.read()
	if err == nil {
		_, _, err = s.users.prove(r.Request, all, given.User, given.Password)
	}
	if errors.Is(err, errSignIn) {
		return &diurnal.FieldError{Field: "password", Problem: "that is not a user's name and password"}
	} else if err == nil {
		setCookie(w, r, seal(newClaim(given.User), all[given.User]))
	}
	return reply(w, Done{}, err)
}

func (s *Server) signOut(w http.ResponseWriter, r *request) error {
	setCookie(w, r, "none")
	if cookie, err := r.Cookie(cookieName); err == nil && s.users != nil {
		if _, _, err := s.users.signIn(r.Request); err == nil { // only a true cookie takes up room
			return reply(w, Done{}, s.users.signedOut.add(cookie.Value))
		}
	}
	return reply(w, Done{}, nil)
}

func (s *Server) procedure(w http.ResponseWriter, r *request) error {
	e, err := configs.NamedProcedure(r.PathValue("name"), s.options.Daemon.Data.Path)
	if err != nil {
		err = &statusError{http.StatusBadRequest, err.Error()}
	}
	return reply(w, e, err)
}

package web

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/http"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/crypto/bcrypt"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

type account struct {
	role Role
	hash string
}

// readUsers reads lines of name:role:bcrypt-hash.
func readUsers(file string) (map[string]account, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	all := map[string]account{}
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		parts := strings.Split(strings.TrimSpace(line), ":")
		if parts[0] == "" || parts[0][0] == '#' {
			continue
		}
		_, err := bcrypt.Cost([]byte(parts[len(parts)-1]))
		if err != nil || len(parts) != 3 || !slices.Contains(roles, Role(parts[1])) {
			return nil, fmt.Errorf("%s:%d: expected name:viewer:HASH, name:operator:HASH or name:reviewer:HASH, "+
				"as `shed user add` writes", file, i+1)
		}
		all[parts[0]] = account{Role(parts[1]), parts[2]}
	}
	return all, nil
}

// ListUsers gives the role of each user in a file.
func ListUsers(file string) (map[string]Role, error) {
	all, err := readUsers(file)
	roles := map[string]Role{}
	for name, a := range all {
		roles[name] = a.role
	}
	return roles, err
}

const shortestPassword = 8

// SetUser adds a user to a file, or replaces one. With no role, a user keeps theirs, and a new one is an operator.
// A running server sees the change at its next request.
func SetUser(file, name string, role Role, password string) error {
	switch {
	case name == "" || name != strings.TrimSpace(name) || strings.ContainsAny(name, ":#") || diurnal.CheckText("name", name) != nil:
		return errors.New("a name is one line of text, with no : or #")
	case role != "" && !slices.Contains(roles, role):
		return fmt.Errorf("unknown role %q; expected viewer, operator or reviewer", role)
	case len(password) < shortestPassword || len(password) > 72:
		return fmt.Errorf("a password has %d to 72 bytes", shortestPassword)
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	if err != nil {
		return err
	}
	return editUsers(file, func(all map[string]account) error {
		all[name] = account{cmp.Or(role, all[name].role, Operator), string(hash)}
		return nil
	})
}

// RemoveUser takes a user out of a file.
func RemoveUser(file, name string) error {
	return editUsers(file, func(all map[string]account) error {
		if _, ok := all[name]; !ok {
			return fmt.Errorf("%s has no user %q", file, name)
		}
		delete(all, name)
		return nil
	})
}

func editUsers(file string, edit func(map[string]account) error) error {
	lock := flock.New(filepath.Join(filepath.Dir(file), "."+filepath.Base(file)+".lock"))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { _ = lock.Unlock() }() // it ends with the process in any case
	all, err := readUsers(file)
	if errors.Is(err, os.ErrNotExist) {
		all, err = map[string]account{}, nil
	}
	if err != nil {
		return err
	}
	if err := edit(all); err != nil {
		return err
	}
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(all)) {
		fmt.Fprintf(&text, "%s:%s:%s\n", name, all[name].role, all[name].hash)
	}
	login := os.Getenv("SUDO_USER")
	if me, err := user.Current(); err == nil {
		login = cmp.Or(login, me.Username)
	}
	return storage.WriteFile(file, []byte(text.String()+editorMark(text.String())+strconv.Quote(login)+"\n"), 0o640)
}

// editorMark begins the file's last line, which names who wrote the lines above it. Any other edit outdates the mark.
func editorMark(above string) string {
	return fmt.Sprintf("# Written (%.4x) by ", sha256.Sum256([]byte(above)))
}

// lastEditor is empty unless `shed user` was the last to change the file.
func lastEditor(file string) string {
	text, _ := os.ReadFile(file) // it has just been read
	above, _, _ := strings.Cut(string(text), "# Written")
	quoted, _ := strings.CutPrefix(string(text), above+editorMark(above))
	login, _ := strconv.Unquote(strings.TrimSpace(quoted)) // it fails for any other text
	return login
}

type users struct {
	file      string
	log       func(by, file string, values map[string]string)
	signedOut *signedOut
	hashing   sync.Mutex // one password at a time, which limits the CPU that guessing can use

	mu     sync.Mutex
	proven map[string]digest // the password that last matched each hash, so that most requests skip bcrypt
	failed guesses
	logged map[string]account
}

// unknownUser takes as long to compare as a real hash, so that a wrong name looks like a wrong password.
const unknownUser = "$2a$10$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"

var errSignIn = &statusError{http.StatusUnauthorized,
	"sign in with a user's name and password; a command takes them from $SHED_USER and $SHED_PASSWORD"}

func (u *users) signIn(r *http.Request) (string, Role, error) {
	all, err := u.read()
	if err != nil {
		return "", "", err
	}
	if cookie, err := r.Cookie(cookieName); err == nil { // a cookie overrides a password that the browser has saved
		return u.holderOf(cookie.Value, all)
	}
	name, password, given := r.BasicAuth()
	if !given {
		return "", "", errSignIn
	}
	return u.prove(r, all, name, password)
}

// read returns the accounts. It logs any change to the file before the change takes effect.
func (u *users) read() (map[string]account, error) {
	all, err := readUsers(u.file)
	if err != nil {
		return nil, &statusError{http.StatusServiceUnavailable, "the daemon cannot read its users file"}
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if !maps.Equal(all, u.logged) {
		values := map[string]string{}
		for name, a := range all {
			values["the role of "+name], values["the password of "+name] = string(a.role), configs.Hidden(a.hash)
		}
		u.logged = all
		u.log(lastEditor(u.file), "users", values)
	}
	return all, nil
}

func (u *users) prove(r *http.Request, all map[string]account, name, password string) (string, Role, error) {
	a, known := all[name]
	if !known {
		a.hash = unknownUser
	}
	address, _, _ := net.SplitHostPort(r.RemoteAddr)
	who, tried := caller{address, name}, sha256.Sum256([]byte(a.hash+password))
	if proven, err := u.admit(who, a.hash, tried); proven || err != nil {
		return name, a.role, err
	}
	u.hashing.Lock()
	defer u.hashing.Unlock()
	if proven, err := u.admit(who, a.hash, tried); proven || err != nil { // an earlier request may have decided it
		return name, a.role, err
	}
	matches := bcrypt.CompareHashAndPassword([]byte(a.hash), []byte(password)) == nil && known
	u.mu.Lock()
	defer u.mu.Unlock()
	if !matches {
		u.failed.add(who, tried, time.Now())
		return "", "", errSignIn
	}
	u.proven[a.hash] = tried
	return name, a.role, nil
}

// admit reports whether a password has matched before. It fails if the caller is locked out.
func (u *users) admit(who caller, hash string, tried digest) (proven bool, err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.failed.locked(who, tried, time.Now()) {
		return false, &statusError{http.StatusTooManyRequests,
			"too many wrong passwords for this name; wait a minute, or sign in as another user"}
	}
	return u.proven[hash] == tried, nil
}

package configs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"net"
	"net/mail"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Notify says who is told of alarms, prompts and results.
type Notify struct {
	Webhook   *Webhook   `yaml:"webhook"`
	Mail      *Mail      `yaml:"mail"`
	Heartbeat *Heartbeat `yaml:"heartbeat"`

	Remind     *Remind     `yaml:"remind"`
	SecondList *SecondList `yaml:"second_list"`
}

// Remind says how a critical alarm that nobody acknowledges is sent again. What is left out has its default.
type Remind struct {
	Every time.Duration `yaml:"every"`
	Times *int          `yaml:"times"`
}

// SecondList is who else is told, once a critical alarm has waited for a time with no acknowledgement.
type SecondList struct {
	After   time.Duration `yaml:"after"`
	To      []string      `yaml:"to"` // sent through the server of [Notify.Mail]
	Webhook *Webhook      `yaml:"webhook"`
}

// Reminders are [Remind] and [SecondList] with their defaults filled in.
type Reminders struct {
	Every time.Duration
	Times int
	// SecondListFrom is the first reminder that the second list gets, counted from 1. It is 0 with no such list.
	SecondListFrom int
}

const mostReminders = 100

// Reminders returns the reminder schedule. It is the zero value if there is nobody to notify.
func (n Notify) Reminders() Reminders {
	if n.Webhook == nil && n.Mail == nil {
		return Reminders{}
	}
	r := Reminders{Every: 15 * time.Minute, Times: 4}
	if n.Remind != nil {
		r.Every = cmp.Or(n.Remind.Every, r.Every)
		r.Times = *cmp.Or(n.Remind.Times, &r.Times)
	}
	switch {
	case n.SecondList == nil:
	case n.SecondList.After == 0:
		r.SecondListFrom = max(1, min(2, r.Times))
	default:
		r.SecondListFrom = int(math.Ceil(n.SecondList.After.Seconds() / r.Every.Seconds()))
	}
	return r
}

// Secrets returns the secrets in use, keyed by their path under notify, such as "mail.password".
func (n Notify) Secrets() map[string]*Secret {
	secrets := map[string]*Secret{}
	for place, w := range n.webhooks() {
		secrets[place+".url"] = &w.URL
	}
	if n.Heartbeat != nil {
		secrets["heartbeat.url"] = &n.Heartbeat.URL
	}
	if n.Mail != nil && n.Mail.Username != "" {
		secrets["mail.password"] = &n.Mail.Password
	}
	return secrets
}

func (n Notify) webhooks() map[string]*Webhook {
	all := map[string]*Webhook{}
	if n.Webhook != nil {
		all["webhook"] = n.Webhook
	}
	if n.SecondList != nil && n.SecondList.Webhook != nil {
		all["second_list.webhook"] = n.SecondList.Webhook
	}
	return all
}

// Secret says where a secret is kept. It is read each time that it is used, and is never held in the settings.
type Secret struct {
	File string `yaml:"file"`
	Env  string `yaml:"env"`
}

func (*Secret) setShort(string) error {
	return errors.New("a secret does not belong in this file; expected {file: PATH} or {env: NAME}")
}

// Read returns the secret. An error never includes the secret.
func (s Secret) Read() (string, error) {
	value := os.Getenv(s.Env)
	if s.File != "" {
		text, err := readFile(s.File)
		if err != nil {
			return "", err
		}
		value = strings.TrimPrefix(string(text), "\ufeff")
	}
	value = strings.TrimSpace(value)
	if value == "" {
		return "", fmt.Errorf("the secret in %s is empty or not set", cmp.Or(s.File, "$"+s.Env))
	}
	return value, nil
}

// URL returns a secret that is a web address.
func (s Secret) URL() (string, error) {
	value, err := s.Read()
	if err != nil {
		return "", err
	}
	if u, err := url.Parse(value); err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return "", fmt.Errorf("%s does not hold an http or https address", cmp.Or(s.File, "$"+s.Env))
	}
	return value, nil
}

// Webhook is an address to post messages to. The address is a secret, since anyone who has it can post.
type Webhook struct {
	URL    Secret `yaml:"url"`
	Format string `yaml:"format"` // json, slack, teams or ntfy
}

// Mail is an SMTP server and who to write to.
type Mail struct {
	Server   string   `yaml:"server"`
	TLS      string   `yaml:"tls"` // starttls, tls or none
	From     string   `yaml:"from"`
	To       []string `yaml:"to"`
	Username string   `yaml:"username"`
	Password Secret   `yaml:"password"`
}

// Heartbeat is an address that is fetched while the cell is healthy, so that its owner can raise an alarm at silence.
type Heartbeat struct {
	URL   Secret        `yaml:"url"`
	Every time.Duration `yaml:"every"`
}

func (d *document) checkNotify(c *Cell) error {
	if place, problem := c.Notify.check(); problem != "" {
		return d.errorAt(problem, strings.Split("notify."+place, ".")...)
	}
	for _, s := range c.Notify.Secrets() {
		if s.File != "" && !filepath.IsAbs(s.File) {
			s.File = filepath.Join(filepath.Dir(c.File), s.File)
		}
	}
	return nil
}

func (n Notify) check() (place, problem string) {
	for place, w := range n.webhooks() {
		w.Format = cmp.Or(strings.ToLower(w.Format), "json")
		if !slices.Contains([]string{"json", "slack", "teams", "ntfy"}, w.Format) {
			return place + ".format", "expected json, slack, teams or ntfy"
		}
	}
	if h := n.Heartbeat; h != nil {
		h.Every = cmp.Or(h.Every, time.Minute)
		if h.Every < time.Second {
			return "heartbeat.every", "expected 1s or more"
		}
	}
	if n.Mail != nil {
		if key, problem := n.Mail.check(); key != "" {
			return "mail." + key, problem
		}
	}
	for place, s := range n.Secrets() {
		if (s.File == "") == (s.Env == "") {
			return place, "expected {file: PATH} or {env: NAME}"
		}
	}
	return n.checkReminders()
}

func (n Notify) checkReminders() (place, problem string) {
	const noFirstList = "expected a webhook or mail under notify, for those who are told first"
	r := n.Reminders()
	nobody := n.Webhook == nil && n.Mail == nil
	switch {
	case nobody && n.Remind != nil:
		return "remind", noFirstList
	case nobody && n.SecondList != nil:
		return "second_list", noFirstList
	case nobody:
	case r.Every < time.Minute || r.Every > 12*time.Hour:
		return "remind.every", "expected 1m to 12h"
	case r.Times < 0 || r.Times > mostReminders:
		return "remind.times", fmt.Sprint("expected 0 to ", mostReminders)
	case n.SecondList != nil:
		return n.checkSecondList(r)
	}
	return "", ""
}

func (n Notify) checkSecondList(r Reminders) (place, problem string) {
	switch second := n.SecondList; {
	case len(second.To) == 0 && second.Webhook == nil:
		return "second_list", "expected mail addresses under to, or a webhook"
	case slices.ContainsFunc(second.To, badAddress):
		return "second_list.to", "expected a list of mail addresses"
	case len(second.To) > 0 && n.Mail == nil:
		return "second_list.to", "expected a mail section under notify, to say which server sends to them"
	case r.Times == 0:
		return "remind.times", "expected 1 or more, since the second list is told by a reminder"
	case r.SecondListFrom < 1 || r.SecondListFrom > r.Times:
		last := time.Duration(r.Times) * r.Every
		return "second_list.after", fmt.Sprintf("expected a time up to %s, when the last reminder is sent", last)
	}
	return "", ""
}

func badAddress(address string) bool {
	_, err := mail.ParseAddress(address)
	return err != nil
}

func (m *Mail) check() (key, problem string) {
	m.TLS = cmp.Or(strings.ToLower(m.TLS), "starttls")
	_, port, _ := net.SplitHostPort(m.Server)
	switch {
	case port == "" || strings.Trim(port, "0123456789") != "":
		return "server", `expected a host and port, such as "mail.example.com:587"`
	case !slices.Contains([]string{"starttls", "tls", "none"}, m.TLS):
		return "tls", "expected starttls, tls or none"
	case badAddress(m.From):
		return "from", "expected a mail address"
	case len(m.To) == 0 || slices.ContainsFunc(m.To, badAddress):
		return "to", "expected a list of mail addresses"
	}
	return "", ""
}

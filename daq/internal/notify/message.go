package notify

import (
	"fmt"
	"strings"
	"time"
)

// Message is one notification.
type Message struct {
	Time      time.Time `json:"time"`
	Cell      string    `json:"cell"`
	Simulated bool      `json:"simulated,omitempty"`
	Run       string    `json:"run,omitempty"`
	Kind      string    `json:"kind"`               // alarm, prompt, result or test
	Severity  string    `json:"severity,omitempty"` // an alarm's: warning or critical
	Subject   string    `json:"subject"`
	Text      string    `json:"detail"`
	// SecondList sends it to the second list as well as the first.
	SecondList bool `json:"-"`
}

const (
	warning  = "warning"
	critical = "critical"
)

func (m Message) title() string {
	if m.Simulated {
		return fmt.Sprintf("[%s, SIMULATED] %s", m.Cell, m.Subject)
	}
	return fmt.Sprintf("[%s] %s", m.Cell, m.Subject)
}

func (m Message) body() string {
	return strings.TrimSpace(fmt.Sprintf("%s\n%s %s", m.Text, m.Time.Format("2006-01-02 15:04:05 UTC"), m.Run))
}

// within cuts the text short, so that the body has no more than a number of bytes.
func (m Message) within(size int) Message {
	const cut = "… (cut short)"
	if over := len(m.body()) - size; over > 0 {
		m.Text = strings.ToValidUTF8(m.Text[:max(0, len(m.Text)-over-len(cut))], "") + cut
	}
	return m
}

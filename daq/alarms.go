package daq

import (
	"context"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/alarm"
	"sheddaq/daq/internal/notify"
)

// Severity is how soon an alarm needs a person.
type Severity string

// The severities.
const (
	Warning  = Severity(alarm.Warning)  // the test is at risk
	Critical = Severity(alarm.Critical) // the test is being lost, or there is danger
)

// Alarm is shown from when it is raised until it has both cleared and been acknowledged. Its Text is kept up to date,
// and gives the worst case since the last acknowledgment.
type Alarm struct {
	Name     string    `json:"name"`
	Severity Severity  `json:"severity"`
	Text     string    `json:"text"`
	Guidance string    `json:"guidance"`
	Since    time.Time `json:"since"`
	Active   bool      `json:"active"`
	Acked    bool      `json:"acknowledged"`
	// Comments has one line for each comment made since the alarm was raised.
	Comments string `json:"comments,omitempty"`
}

// Ack acknowledges one alarm, or all when the name is empty, and returns their names.
func (c *Cell) Ack(name, by string) ([]string, error) {
	acked := []string{}
	err := c.command(by, func() error {
		changes, err := c.alarms.Ack(name, by, c.now)
		for _, change := range changes {
			acked = append(acked, change.Event.Name)
		}
		c.announce(changes...)
		return err
	})
	return acked, err
}

func (c *Cell) shownAlarms(facts *alarm.Facts) []Alarm {
	all := []Alarm{}
	for _, a := range c.alarms.Shown(facts) {
		all = append(all, Alarm{a.Name, Severity(a.Severity), a.Text, a.Guidance, a.Since, a.Active, a.Acked,
			c.history.Comments(a.Name)})
	}
	return all
}

// TryNotify sends a test message through each of a cell's channels: "webhook", "mail", "heartbeat",
// "second_list.webhook" and "second_list.mail". It returns each one's error, which is nil if it worked.
func TryNotify(ctx context.Context, cell *configs.Cell) map[string]error {
	return notify.Try(ctx, cell)
}

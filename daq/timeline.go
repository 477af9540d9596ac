package daq

import (
	"fmt"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/sequence"
	"sheddaq/diurnal"
)

// Booking is a test's expected place in a cell's coming days.
type Booking struct {
	// Run names a running test, and ID names a queued test.
	Run       string       `json:"run,omitempty"`
	ID        string       `json:"id,omitempty"`
	Test      diurnal.Kind `json:"test"`
	Equipment string       `json:"equipment,omitempty"`
	Start     time.Time    `json:"start"`
	End       time.Time    `json:"end"`
	Needs     []Need       `json:"needs"`
}

// Need is a time at which a test will wait for a person. It is an estimate, since heating and cooling vary.
type Need struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	What string    `json:"what"`
}

// In describes the need in a sentence, with its time in the given zone.
func (n Need) In(zone *time.Location) string {
	return fmt.Sprintf("someone is needed at about %s: %s", n.From.In(zone).Format("Mon 2 Jan 15:04"), n.What)
}

// Timeline lists the running test, and then the queue. A held queue is shown as if it were released now.
func (c *Cell) Timeline() []Booking {
	c.mu.Lock()
	defer c.mu.Unlock()
	all, free, setup := []Booking{}, c.now, c.setup()
	if r := c.running(); r != nil {
		s := &r.Record().Settings
		takes, needs := r.steps.Forecast(c.isAutomatic)
		b := newBooking(s.Test, c.now, takes, needs)
		b.Run, b.Start = r.name, s.Start
		setup.EquipmentLeft = s.Test.Kind.TestsEquipment()
		all, free = append(all, b), b.End
	}
	for _, entry := range c.queue.Entries() {
		if entry.NotBefore.After(free) {
			free = entry.NotBefore
		}
		b := c.book(entry.Test, free, setup)
		b.ID = entry.ID
		setup.EquipmentLeft = entry.Test.Kind.TestsEquipment()
		all, free = append(all, b), b.End
	}
	return all
}

func (c *Cell) isAutomatic(role configs.Role) bool {
	return c.config.Has(role) || (role == sequence.SwitchesGas && c.analyzer.SwitchesGas)
}

// book forecasts a test that starts at the given time. The test must already be resolved.
func (c *Cell) book(test diurnal.Test, start time.Time, setup sequence.Setup) Booking {
	s := diurnal.Settings{Test: test, Enclosure: c.config.Enclosure.Record(), Procedure: test.Under(c.config.Procedure.Rules())}
	takes, needs := sequence.Forecast(&s, setup, c.isAutomatic)
	return newBooking(test, start, takes, needs)
}

func newBooking(test diurnal.Test, from time.Time, takes diurnal.Seconds, needs []sequence.Need) Booking {
	at := func(s diurnal.Seconds) time.Time { return from.Add(s.Duration()).Round(time.Minute) }
	b := Booking{Test: test.Kind, Equipment: test.Equipment.Name, Start: at(0), End: at(takes), Needs: []Need{}}
	for _, n := range needs {
		b.Needs = append(b.Needs, Need{at(n.From), at(n.To), strings.Join(n.What, "; ")})
	}
	return b
}

package wiring

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// channel is where one of Seen.Channels comes from.
type channel struct {
	point
	config configs.Channel
	// witnessed is what the other sensors in the same air read when this wall sensor's value last changed.
	witnessed [2]float64
}

func (w *Wiring) bindChannels(cell *configs.Cell) {
	adjustsItself := cell.Devices[cell.Analyzer()].AdjustZero != ""
	for _, role := range cell.Roles() {
		config := cell.Channels[role]
		p := w.point(config.Source())
		adjusted := config.Scale != nil || config.Calibration != nil || (role == configs.HC && !adjustsItself)
		w.channels = append(w.channels, channel{point: p, config: config})
		w.seen.Channels = append(w.seen.Channels, signal.Channel{Role: role, Point: config.Point,
			Column: config.Column(), Unit: config.RecordUnit(), Calibration: config.Calibration,
			Device: &w.seen.Devices[p.device.index], RecordsRaw: adjusted})
	}
}

func (w *Wiring) readChannels() {
	for i := range w.channels {
		source, c := &w.channels[i], &w.seen.Channels[i]
		c.Raw = *w.reading(source.point)
		c.Reading = source.config.Convert(c.Raw)
	}
	one, two, air := w.seen.Number(configs.Wall1), w.seen.Number(configs.Wall2), w.seen.Number(configs.Controller)
	for i := range w.channels {
		source, c := &w.channels[i], &w.seen.Channels[i]
		changed := c.Reading.Good() && (c.Reading.Value != c.Held || c.HeldSince == 0)
		if changed {
			c.Held, c.HeldSince = c.Reading.Value, w.tick
		}
		switch c.Role {
		case configs.Wall1:
			w.refuseIfFrozen(source, c, &w.frozen[0], [2]float64{two, air})
		case configs.Wall2:
			w.refuseIfFrozen(source, c, &w.frozen[1], [2]float64{one, air})
		default:
		}
	}
}

const (
	frozenAfter = 5 * time.Minute
	// A wall sensor is frozen if it stays constant while another sensor in the same air moves this far.
	frozenWitnessF = 1.5
)

// refuseIfFrozen marks a frozen wall sensor as stale until its value changes, whatever the other sensors do afterward.
func (w *Wiring) refuseIfFrozen(source *channel, wall *signal.Channel, frozenAt *diurnal.Fahrenheit, witnesses [2]float64) {
	if !wall.Reading.Good() {
		return
	}
	value := diurnal.Fahrenheit(wall.Held)
	if wall.HeldSince == w.tick {
		source.witnessed = witnesses
	}
	if value != *frozenAt {
		*frozenAt = 0
	}
	for i, now := range witnesses {
		if w.seen.StillFor(wall.Role) >= frozenAfter && math.Abs(now-source.witnessed[i]) > frozenWitnessF {
			*frozenAt = value
		}
	}
	if *frozenAt != 0 {
		wall.Reading = instruments.Missing(instruments.Stale, fmt.Sprintf("frozen at %.2f °F while the air moved", value))
	}
}

// FrozenWalls holds the value at which each wall sensor is frozen, or 0 for one that is not.
type FrozenWalls [2]diurnal.Fahrenheit

// FrozenWalls returns the frozen values as of the last [Wiring.Read].
func (w *Wiring) FrozenWalls() FrozenWalls { return w.frozen }

// Load restores the frozen values from before a restart.
func (w *Wiring) Load(frozen FrozenWalls) { w.frozen = frozen }

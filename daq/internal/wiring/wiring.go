// Package wiring owns a cell's links, channels and outputs. It reports the devices' latest readings, and decides when
// a write is due. It knows nothing of tests.
package wiring

import (
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
)

// Clock is the time as the links see it.
type Clock interface {
	instruments.Clock
	Uptime() time.Duration
}

// Options are what the wiring needs beside the cell file. Only Open may be left out.
type Options struct {
	Clock Clock
	Open  func(instruments.LinkConfig) (instruments.Port, error)
	Log   zerolog.Logger
	// Contain runs work, and survives its panic.
	Contain func(work func()) (finished bool)
}

// Wiring is one cell's I/O. Write may be called from any goroutine; the other methods must all be called from one.
type Wiring struct {
	options Options
	links   []*link
	free    chan *link
	polled  bool

	seen     signal.Seen
	channels []channel
	analyzer analyzerPoints
	frozen   FrozenWalls

	// mu guards what the links' goroutines share with the scan. It is never held across I/O.
	mu      sync.Mutex
	tick    time.Duration // of the last Read
	devices []*device
	outputs []*output
	orders
}

// New starts a goroutine for each link. No port is opened until it is used.
func New(cell *configs.Cell, o Options) *Wiring {
	w := &Wiring{options: o}
	w.openLinks(cell)
	w.bindChannels(cell)
	w.bindAnalyzer(cell)
	w.bindOutputs(cell)
	return w
}

// Claim fails if another process has one of the serial ports.
func (w *Wiring) Claim() (err error) {
	for _, l := range w.links {
		err = errors.Join(err, l.link.Claim())
	}
	return err
}

// Read returns the links' latest readings. The wiring owns the result, and the next Read overwrites it.
func (w *Wiring) Read(tick time.Duration, now time.Time) *signal.Seen {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.tick, w.seen.Tick, w.seen.Now = tick, tick, now
	for i, d := range w.devices {
		w.seen.Devices[i] = d.Device
	}
	for i, o := range w.outputs {
		w.seen.Outputs[i] = o.Output
	}
	w.readChannels()
	w.readAnalyzer()
	return &w.seen
}

// Close waits for each link to finish its turn, and closes the ports.
func (w *Wiring) Close() {
	for _, l := range w.links {
		close(l.turns)
		<-l.gone
	}
}

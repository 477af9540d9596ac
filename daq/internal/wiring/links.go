package wiring

import (
	"errors"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/instruments"
)

// link is the goroutine that owns one port.
type link struct {
	link    *instruments.Link
	devices map[*instruments.Device]*device
	turns   chan turn
	gone    chan struct{}
	// These are made once, since each scan hands them to Contain.
	poll, listWrites func()
	// These belong to the scan.
	busy bool
	due  []write
}

// turn is one job for a link: its writes first, so that the poll reads them back.
type turn struct {
	writes []write
	poll   bool
}

// device is what a link last read from one device.
type device struct {
	signal.Device
	link     *link
	index    int // in Seen.Devices
	points   []string
	readings []instruments.Reading
	heardAt  time.Duration
	freshFor time.Duration
	stale    instruments.Reading // replaces a reading older than freshFor
}

// point is one reading of a device. Its zero value stands for a point that the cell does not have.
type point struct {
	device *device
	index  int
}

func (w *Wiring) point(deviceName, name string) point {
	for _, d := range w.devices {
		if i := slices.Index(d.points, name); d.Name == deviceName && i >= 0 {
			return point{d, i}
		}
	}
	return point{}
}

var absent = signal.Absent()

// reading returns the point's latest reading, or a stale one if that is too old. The result is valid while the lock is
// held, and must not be changed.
func (w *Wiring) reading(p point) *instruments.Reading {
	if p.device == nil {
		return &absent
	}
	r := &p.device.readings[p.index]
	if r.Quality == instruments.Good && w.tick-p.device.heardAt > p.device.freshFor {
		return &p.device.stale
	}
	return r
}

func (w *Wiring) openLinks(cell *configs.Cell) {
	w.free = make(chan *link, len(cell.Links))
	options := instruments.Options{Clock: w.options.Clock, Open: w.options.Open, Points: cell.PointsInUse()}
	for _, name := range cell.LinkNames() {
		config := cell.Links[name]
		l := &link{link: instruments.NewLink(config, cell.DevicesOn(name), options),
			turns: make(chan turn, 1), gone: make(chan struct{}), devices: map[*instruments.Device]*device{}}
		for _, source := range l.link.Devices() {
			d := &device{Device: signal.Device{Name: source.Name, Where: source.Where}, link: l, index: len(w.devices)}
			// One silent neighbor holds a bus for four timeouts: two tries, each followed by a drain.
			d.points, d.freshFor = source.Points, 3*signal.Period+4*config.Timeout
			const slow = ": the link is too slow to give a fresh value; look for a silent device on it"
			d.stale = instruments.Missing(instruments.Stale, source.Where+slow)
			for range source.Points {
				d.readings = append(d.readings, instruments.Missing(instruments.NoReply, source.Where+": not read yet"))
			}
			l.devices[source], w.devices = d, append(w.devices, d)
		}
		heard := func(source *instruments.Device) { w.heard(l.devices[source], source) }
		l.poll, l.listWrites = func() { l.link.Poll(heard) }, func() { l.due = w.writesFor(l) }
		w.links = append(w.links, l)
		go w.serve(l)
	}
	w.seen.Devices = make([]signal.Device, len(w.devices))
}

var errDriver = errors.New("the driver met a fault of its own")

func (w *Wiring) serve(l *link) {
	defer close(l.gone)
	defer w.options.Contain(l.link.Close)
	for t := range l.turns {
		w.take(l, t)
		w.free <- l
	}
}

func (w *Wiring) take(l *link, t turn) {
	contain := w.options.Contain
	for _, next := range t.writes {
		p, err := next.output.point, errDriver
		contain(func() { err = l.link.Write(p.device.Name, p.device.points[p.index], next.value, next.output.unit) })
		w.mu.Lock()
		next.output.wrote(next.value, w.options.Clock.Uptime(), err)
		w.mu.Unlock()
	}
	if t.poll {
		contain(l.poll)
	}
}

func (w *Wiring) heard(d *device, source *instruments.Device) {
	w.mu.Lock()
	defer w.mu.Unlock()
	copy(d.readings, source.Readings)
	d.heardAt = w.options.Clock.Uptime()
	d.Polls, d.Errors, d.Problem = source.Polls, source.Errors, source.Problem
	switch silent := d.readings[0].Quality == instruments.NoReply; {
	case silent && !d.Silent:
		w.options.Log.Warn().Str("device", d.Name).Msg(d.Problem)
		d.Silent = true
	case !silent && d.Silent:
		w.options.Log.Info().Str("device", d.Name).Msg("answers again")
		d.Silent = false
	}
}

// Exchange gives each free link its writes and a poll, and waits for those links until the timeout. A slower link
// continues in the background, and a later scan uses its readings.
func (w *Wiring) Exchange(timeout <-chan time.Time) {
	w.await(timeout, w.startTurns(true))
	w.polled = true
}

// ExchangeInline takes each link's turn in the caller's goroutine, so a slow link holds up the caller and the rest.
func (w *Wiring) ExchangeInline() {
	w.Finish()
	for _, l := range w.links {
		w.take(l, w.nextTurn(l, true))
	}
	w.polled = true
}

// Finish waits for the links that are still at work.
func (w *Wiring) Finish() { w.await(nil, len(w.links)) }

func (w *Wiring) nextTurn(l *link, poll bool) turn {
	l.due = nil
	w.options.Contain(l.listWrites)
	return turn{writes: l.due, poll: poll}
}

func (w *Wiring) startTurns(poll bool) (started int) {
	for len(w.free) > 0 {
		(<-w.free).busy = false
	}
	for _, l := range w.links {
		if l.busy {
			continue
		}
		l.busy = true
		l.turns <- w.nextTurn(l, poll)
		started++
	}
	return started
}

func (w *Wiring) await(timeout <-chan time.Time, most int) {
	for ; most > 0 && slices.ContainsFunc(w.links, func(l *link) bool { return l.busy }); most-- {
		select {
		case l := <-w.free:
			l.busy = false
		case <-timeout:
			return
		}
	}
}

package daq

import (
	"errors"
	"slices"
	"time"

	"sheddaq/instruments"
)

// link is the goroutine that owns one port.
type link struct {
	link    *instruments.Link
	jobs    chan job
	gone    chan struct{}
	busy    bool // belongs to the scan
	devices map[*instruments.Device]*device
}

// job is one turn of a link: its writes first, so that the poll reads them back.
type job struct {
	writes []write
	poll   bool
}

// device is the scan's copy of what a link last heard from one device.
type device struct {
	name, where string
	link        *link
	points      []string
	readings    []instruments.Reading
	heardAt     time.Duration
	freshFor    time.Duration
	polls       uint64
	errors      uint64
	problem     string
	silent      bool
}

// point is one reading of a device. Its zero value stands for a point that the cell does not have.
type point struct {
	device *device
	index  int
}

func (c *Cell) point(deviceName, name string) point {
	for _, d := range c.devices {
		if i := slices.Index(d.points, name); d.name == deviceName && i >= 0 {
			return point{d, i}
		}
	}
	return point{}
}

// reading is the point's latest, unless the link has been too long about a newer one.
func (c *Cell) reading(p point) instruments.Reading {
	if p.device == nil {
		return instruments.Missing(instruments.NoReply, "the cell has no such channel")
	}
	r := p.device.readings[p.index]
	if r.Good() && c.tick-p.device.heardAt > p.device.freshFor {
		return instruments.Missing(instruments.Stale, p.device.where+": the link is too slow to give a fresh value; look for a silent device on it")
	}
	return r
}

func (c *Cell) openLinks() {
	c.polled = make(chan *link, len(c.config.Links))
	options := instruments.Options{Clock: c.daemon.Clock, Open: c.daemon.Open, Points: c.config.PointsInUse()}
	for _, name := range c.config.LinkNames() {
		config := c.config.Links[name]
		l := &link{link: instruments.NewLink(config, c.config.DevicesOn(name), options),
			jobs: make(chan job, 1), gone: make(chan struct{}), devices: map[*instruments.Device]*device{}}
		for _, source := range l.link.Devices() {
			// One silent neighbour holds a bus for four timeouts: two tries, each followed by a drain.
			d := &device{name: source.Name, where: source.Where, link: l, points: source.Points, freshFor: 3*scanPeriod + 4*config.Timeout}
			for range source.Points {
				d.readings = append(d.readings, instruments.Missing(instruments.NoReply, source.Where+": not read yet"))
			}
			l.devices[source], c.devices = d, append(c.devices, d)
		}
		c.links = append(c.links, l)
		go c.serve(l)
	}
}

var errDriver = errors.New("the driver met a fault of its own")

func (c *Cell) serve(l *link) {
	defer close(l.gone)
	defer c.contain(l.link.Close)
	heard := func(source *instruments.Device) { c.heard(l.devices[source], source) }
	for j := range l.jobs {
		for _, w := range j.writes {
			o, err := w.output, errDriver
			c.contain(func() { err = l.link.Write(o.device.name, o.device.points[o.index], w.value, o.unit) })
			c.locked(func() { o.wrote(w.value, c.daemon.Clock.Uptime(), err) })
		}
		if j.poll {
			c.contain(func() { l.link.Poll(heard) })
		}
		c.polled <- l
	}
}

func (c *Cell) heard(d *device, source *instruments.Device) {
	c.mu.Lock()
	defer c.mu.Unlock()
	copy(d.readings, source.Readings)
	d.heardAt, d.polls, d.errors, d.problem = c.daemon.Clock.Uptime(), source.Polls, source.Errors, source.Problem
	switch silent := d.readings[0].Quality == instruments.NoReply; {
	case silent && !d.silent:
		c.log.Warn().Str("device", d.name).Msg(d.problem)
		d.silent = true
	case !silent && d.silent:
		c.log.Info().Str("device", d.name).Msg("answers again")
		d.silent = false
	}
}

// exchange gives each free link its writes and a poll, and waits for those links until the timeout.
func (c *Cell) exchange(timeout <-chan time.Time, poll bool) {
	for len(c.polled) > 0 {
		(<-c.polled).busy = false
	}
	started := 0
	c.locked(func() {
		for _, l := range c.links {
			if !l.busy {
				j := job{c.writesFor(l), poll}
				l.busy = true
				l.jobs <- j
				started++
			}
		}
	})
	c.awaitLinks(timeout, started)
}

func (c *Cell) awaitLinks(timeout <-chan time.Time, most int) {
	for ; most > 0 && slices.ContainsFunc(c.links, func(l *link) bool { return l.busy }); most-- {
		select {
		case l := <-c.polled:
			l.busy = false
		case <-timeout:
			return
		}
	}
}

func (c *Cell) closeLinks() {
	for _, l := range c.links {
		close(l.jobs)
		<-l.gone
	}
}

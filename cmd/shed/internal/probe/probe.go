// Package probe reads every point of a cell without a daemon. For a value that a SHED cell could not give, it
// suggests settings that would make the value plausible. It writes to no device.
package probe

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"sheddaq/configs"
	"sheddaq/instruments"
)

// Point is one reading, with what is needed to find a mistake in its settings.
type Point struct {
	Value       *float64            `json:"value"`
	Unit        instruments.Unit    `json:"unit"`
	Quality     instruments.Quality `json:"quality"`
	Reason      string              `json:"reason,omitempty"`
	Raw         []uint16            `json:"raw,omitempty"`
	Address     string              `json:"address,omitempty"`
	RoundTripMS float64             `json:"round_trip_ms"`
	Channel     string              `json:"channel,omitempty"`
	// Try lists the settings that would make an implausible value plausible.
	Try []string `json:"try,omitempty"`
}

// Scan holds every point, by device.point.
type Scan struct {
	Time   time.Time        `json:"time"`
	Points map[string]Point `json:"points"`
}

// Options may be left empty, for real ports on the system's clock.
type Options struct {
	Clock instruments.Clock
	Open  func(instruments.LinkConfig) (instruments.Port, error)
	// Trace is given a line for each piece of each exchange.
	Trace io.Writer
	// Recording, if it is set, is filled with each link's bytes and with the scans that they gave.
	Recording *Recording
}

// Probe holds a cell's links.
type Probe struct {
	cell      *configs.Cell
	links     []*instruments.Link
	recording *Recording
	mu        sync.Mutex // guards the scan and the trace, since the links are read concurrently
}

// New opens nothing until the first scan.
func New(cell *configs.Cell, o Options) *Probe {
	p := &Probe{cell: cell, recording: o.Recording}
	for _, name := range cell.LinkNames() {
		parts := instruments.Options{Clock: o.Clock, Open: o.Open}
		if o.Trace != nil {
			parts.Trace = p.tracer(o.Trace, name)
		}
		if o.Recording != nil {
			parts.Open = o.Recording.listen(name, o.Open)
		}
		p.links = append(p.links, instruments.NewLink(cell.Links[name], cell.DevicesOn(name), parts))
	}
	return p
}

func (p *Probe) tracer(w io.Writer, link string) func(sent bool, b []byte) {
	format := "%s %s % X\n"
	if kind := p.cell.Links[link].Kind; kind.CarriesText() {
		format = "%s %s %q\n"
	}
	return func(sent bool, b []byte) {
		direction := "<"
		if sent {
			direction = ">"
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		fmt.Fprintf(w, format, link, direction, b)
	}
}

// Close releases the ports.
func (p *Probe) Close() {
	for _, link := range p.links {
		link.Close()
	}
}

// Scan reads every point once.
func (p *Probe) Scan(now time.Time) Scan {
	scan := Scan{Time: now.UTC().Round(time.Millisecond), Points: map[string]Point{}}
	var all sync.WaitGroup
	for _, link := range p.links {
		all.Go(func() {
			link.Poll(nil)
			for _, d := range link.Devices() {
				for i, name := range d.Points {
					point := p.describe(link, d.Name, name, d.Readings[i])
					p.mu.Lock()
					scan.Points[d.Name+"."+name] = point
					p.mu.Unlock()
				}
			}
		})
	}
	all.Wait()
	if p.recording != nil {
		p.recording.Scans = append(p.recording.Scans, scan)
	}
	return scan
}

// Unanswered returns an error that names each device that was silent in the last scan, or refused a read.
func (p *Probe) Unanswered() error {
	var problems []string
	for _, link := range p.links {
		for _, d := range link.Devices() {
			if d.Failing() {
				problems = append(problems, d.Problem)
			}
		}
	}
	if len(problems) == 0 {
		return nil
	}
	return errors.New(strings.Join(problems, "\n"))
}

func (p *Probe) describe(link *instruments.Link, device, name string, r instruments.Reading) Point {
	point := Point{Unit: r.Unit, Quality: r.Quality, Reason: r.Reason, Raw: r.Words(),
		RoundTripMS: float64(r.RoundTrip.Microseconds()) / 1000}
	if config := p.cell.Devices[device].Points[name]; config.Address != nil {
		point.Address = strings.TrimSpace(fmt.Sprint(config.Table, " ", *config.Address))
	}
	check := valueCheck(checkByUnit)
	for role, channel := range p.cell.Channels {
		if channel.Point != device+"."+name {
			continue
		}
		if as := channel.Convert(r); as.Good() {
			point.Channel = strings.TrimSpace(fmt.Sprintf("%s = %.6g %s", role, as.Value, as.Unit))
		}
		check = checkForRole(role, channel)
	}
	if r.Good() {
		point.Value = &r.Value
		if err := check(r.Value, r.Unit); err != nil {
			point.Reason = err.Error()
		}
	}
	gaveAValue := r.Quality != instruments.NoReply && r.Quality != instruments.Calibrating
	if point.Reason != "" && gaveAValue && p.recording == nil { // a recording must hold only the requests of a poll
		point.Try = link.Alternatives(device, name, check.worthTrying)
	}
	// For a built-in profile, suggest only another byte order. Its addresses are right, and the next one is another sensor.
	if slices.Contains(configs.Profiles(), p.cell.Devices[device].ProfileName) {
		point.Try = slices.DeleteFunc(point.Try, func(try string) bool { return !strings.HasPrefix(try, "order") })
	}
	return point
}

package daq

import (
	"math"
	"slices"
	"sync/atomic"
	"time"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Status is every cell at one moment.
type Status struct {
	Time  time.Time    `json:"time"`
	Cells []CellStatus `json:"cells"`
}

// Idle is the phase of a cell with no test.
const Idle diurnal.Phase = "idle"

// CellStatus is one cell at one moment. A number that is not known is nil.
type CellStatus struct {
	Name      string        `json:"name"`
	Run       string        `json:"run"`
	Phase     diurnal.Phase `json:"phase"`
	Simulated bool          `json:"simulated,omitempty"`
	// Scanning is false when the values are not live.
	Scanning bool `json:"scanning"`

	Test       diurnal.Kind     `json:"test,omitempty"`
	Equipment  string           `json:"equipment,omitempty"`
	Step       string           `json:"step,omitempty"`
	Steps      []StepStatus     `json:"steps,omitempty"`
	ElapsedS   diurnal.Seconds  `json:"elapsed_s,omitempty"` // within the phase
	RemainingS diurnal.Seconds  `json:"remaining_s,omitempty"`
	Finish     time.Time        `json:"expected_finish,omitzero"`
	Rows       int              `json:"rows,omitempty"`
	Prompt     *Prompt          `json:"prompt,omitempty"`
	Outlook    *diurnal.Outlook `json:"outlook,omitempty"`
	LimitG     *diurnal.Grams   `json:"limit_g,omitempty"`
	// Broken lists the checks that the running test has already failed.
	Broken []diurnal.Check `json:"broken,omitempty"`

	TargetF   diurnal.Fahrenheit `json:"target_f"`
	WallsF    *float64           `json:"walls_f"`
	Alarms    []Alarm            `json:"alarms"`
	Standing  []diurnal.Due      `json:"standing"`
	Queue     []Queued           `json:"queue"`
	QueueHeld bool               `json:"queue_held,omitempty"`
	Last      *diurnal.Summary   `json:"last,omitempty"`
	Channels  []ChannelStatus    `json:"channels"`
	Devices   []DeviceStatus     `json:"devices"`
	Manual    []string           `json:"manual_outputs"`
	// FIDSignal is what the FID reads on whichever gas is flowing.
	FIDSignal *float64 `json:"fid_signal_ppmc"`
	// Scans counts the scans made in real time, and LateScans those that began more than 20 ms after their time.
	Scans     uint64 `json:"scans"`
	LateScans uint64 `json:"late_scans"`
}

// StepStatus is one step of the running test.
type StepStatus struct {
	Title string        `json:"title"`
	Phase diurnal.Phase `json:"phase"`
	Done  bool          `json:"done,omitempty"`
	Now   bool          `json:"now,omitempty"`
}

// ChannelStatus is one channel's present reading.
type ChannelStatus struct {
	Role    string              `json:"role"`
	Point   string              `json:"point"`
	Value   *float64            `json:"value"`
	Unit    instruments.Unit    `json:"unit"`
	Quality instruments.Quality `json:"quality"`
	Reason  string              `json:"reason,omitempty"`
	// OverRange marks a value that is missing because it is too high to show.
	OverRange bool `json:"over_range,omitempty"`
}

// DeviceStatus is how one device has answered.
type DeviceStatus struct {
	Name    string `json:"name"`
	Where   string `json:"where"`
	Silent  bool   `json:"silent"`
	Polls   uint64 `json:"polls"`
	Errors  uint64 `json:"errors"`
	Problem string `json:"last_error,omitempty"`
}

type timing struct{ scans, late atomic.Uint64 }

func (t *timing) observe(lateness time.Duration) {
	if t.scans.Add(1); lateness > 20*time.Millisecond {
		t.late.Add(1)
	}
}

func known(v float64) *float64 {
	if math.IsNaN(v) {
		return nil
	}
	return new(float64(diurnal.Measured(v)))
}

// Status reports on every cell.
func (d *Daemon) Status() Status {
	s := Status{Time: d.Clock.Now().UTC()}
	for _, c := range d.cells {
		s.Cells = append(s.Cells, c.Status())
	}
	return s
}

// Status reports on one cell.
func (c *Cell) Status() CellStatus {
	s, r := c.present()
	var result *diurnal.Result
	if r != nil && c.contain(func() { result = r.evaluate() }) {
		s.Outlook, s.LimitG, s.Equipment = result.Outlook, result.LimitG, result.Equipment.Name
		s.Broken = slices.DeleteFunc(slices.Clone(result.Checks), func(c diurnal.Check) bool { return c.Status != diurnal.Failed })
	}
	return s
}

// Waiting returns the prompt that the cell waits on, or nil, and whether a run is open.
func (c *Cell) Waiting() (prompt *Prompt, busy bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.run == nil {
		return nil, false
	}
	return c.run.prompt, true
}

func (c *Cell) present() (CellStatus, *run) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := CellStatus{Name: c.config.Name, Phase: Idle, Simulated: c.config.Simulated, Scanning: c.scanned && c.daemon.Clock.Uptime()-c.tick <= scanSilence,
		TargetF: diurnal.Fahrenheit(diurnal.Measured(float64(c.target(0)))), WallsF: known(float64(c.walls)), Alarms: []Alarm{},
		Standing: c.history.Standing(c.now), Queue: append([]Queued{}, c.queue.entries...), QueueHeld: c.queue.held, Last: c.last,
		Manual: c.manualOutputs(), FIDSignal: known(c.fid.signal.Value), Scans: c.timing.scans.Load(), LateScans: c.timing.late.Load()}
	for _, a := range c.alarms {
		if a.on || a.unacked {
			s.Alarms = append(s.Alarms, c.show(a))
		}
	}
	for _, in := range c.all {
		s.Channels = append(s.Channels, ChannelStatus{Role: string(in.role), Point: in.channel.Point, Value: known(in.number()),
			Unit: in.channel.RecordUnit(), Quality: in.reading.Quality, Reason: in.reading.Reason, OverRange: in.reading.OverRange()})
	}
	for _, d := range c.devices {
		s.Devices = append(s.Devices, DeviceStatus{d.name, d.where, d.silent, d.polls, d.errors, d.problem})
	}
	r := c.running()
	if r == nil {
		return s, nil
	}
	s.Run, s.Phase, s.Test, s.Prompt, s.Step = r.record.Settings.Run, r.phase, r.test().Kind, r.prompt, r.steps[r.index].title
	s.ElapsedS, s.RemainingS, s.Rows = r.elapsed(), r.remaining(), len(r.record.Samples)
	s.Finish = c.now.Add(s.RemainingS.Duration()).Round(time.Minute)
	for i, step := range r.steps {
		s.Steps = append(s.Steps, StepStatus{step.title, step.phase, i < r.index, i == r.index})
	}
	return s, r
}

// remaining adds up what the steps to come are expected to take.
func (r *run) remaining() diurnal.Seconds {
	at, phase, phaseAt := r.stepAt, r.phase, r.phaseAt
	for _, s := range r.steps[r.index:] {
		if s.phase != phase {
			phase, phaseAt = s.phase, at
		}
		at = max(r.at, at+s.takes, phaseAt+s.endsAt)
	}
	return at - r.at
}

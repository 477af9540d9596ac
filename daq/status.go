package daq

import (
	"math"
	"slices"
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

	Test       diurnal.Kind    `json:"test,omitempty"`
	Equipment  string          `json:"equipment,omitempty"`
	Step       string          `json:"step,omitempty"`
	Steps      []StepStatus    `json:"steps,omitempty"`
	ElapsedS   diurnal.Seconds `json:"elapsed_s,omitempty"` // within the phase
	RemainingS diurnal.Seconds `json:"remaining_s,omitempty"`
	Finish     time.Time       `json:"expected_finish,omitzero"`
	Rows       int             `json:"rows,omitempty"`
	Prompt     *Prompt         `json:"prompt,omitempty"`
	Timer      *Timer          `json:"timer,omitempty"`
	// Suspected describes any measurement error that the record so far suggests.
	Suspected string           `json:"suspected,omitempty"`
	Outlook   *diurnal.Outlook `json:"outlook,omitempty"`
	LimitG    *diurnal.Grams   `json:"limit_g,omitempty"`
	// Broken lists the checks for which the running test can no longer be valid.
	Broken []diurnal.Check `json:"broken,omitempty"`

	TargetF   diurnal.Fahrenheit `json:"target_f"`
	WallsF    *float64           `json:"walls_f"`
	Control   ControlStatus      `json:"control"`
	Alarms    []Alarm            `json:"alarms"`
	Standing  []diurnal.Due      `json:"standing"`
	Queue     []Queued           `json:"queue"`
	QueueHeld bool               `json:"queue_held,omitempty"`
	Last      *diurnal.Summary   `json:"last,omitempty"`
	Channels  []ChannelStatus    `json:"channels"`
	Devices   []DeviceStatus     `json:"devices"`
	Outputs   []OutputStatus     `json:"outputs"`
	Manual    []string           `json:"manual_outputs"`
	// Checkout is the checkout under way, or else the latest one.
	Checkout  *Checkout             `json:"checkout,omitempty"`
	Cylinders []diurnal.GasCylinder `json:"cylinders,omitempty"`
	// FIDSignal is what the FID reads on whichever gas is flowing.
	FIDSignal *float64 `json:"fid_signal_ppmc"`
	// Scans counts the scans made in real time, and LateScans those that began more than 20 ms after their time.
	Scans     uint64 `json:"scans"`
	LateScans uint64 `json:"late_scans"`
}

// ControlStatus is the enclosure's response as the temperature control has measured it, and the tuning in use.
type ControlStatus struct {
	// Found is nil until the lag, the dead time and the offset are known.
	Found *diurnal.Response `json:"found"`
	// Summary is for a person to read.
	Summary   string          `json:"summary"`
	LeadS     diurnal.Seconds `json:"lead_s"`
	Gain      float64         `json:"gain"`
	IntegralS diurnal.Seconds `json:"integral_s"`
	// Given names the settings that come from the cell file instead of the measured response.
	Given []string `json:"given,omitempty"`
}

// Timer is a step that a person must time: "engine" while the engine runs, and "door" from its stop until sealing.
type Timer struct {
	Name     string          `json:"name"`
	ElapsedS diurnal.Seconds `json:"elapsed_s"`
	LengthS  diurnal.Seconds `json:"length_s"`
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

// OutputStatus counts the writes to one output since the daemon started.
type OutputStatus struct {
	Role     string `json:"role"`
	Writes   int    `json:"writes"`
	Failures int    `json:"failures"`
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

// known returns a value at the record's precision, or nil for NaN.
func known(v float64) *float64 {
	if math.IsNaN(v) {
		return nil
	}
	return new(float64(diurnal.Measured(v)))
}

// Status reports on every cell.
func (d *Daemon) Status() Status {
	s := Status{Time: d.Clock.Now().UTC()}
	for c := range d.cells {
		s.Cells = append(s.Cells, c.Status())
	}
	return s
}

// Status reports on one cell.
func (c *Cell) Status() CellStatus {
	s, r := c.present()
	var result *diurnal.Result
	if r != nil && c.contain(func() { result = c.evaluate(r) }) {
		s.Outlook, s.LimitG, s.Equipment = result.Outlook, result.LimitG, result.Equipment.Name
		s.Broken = slices.DeleteFunc(slices.Clone(result.Checks), func(c diurnal.Check) bool {
			return !slices.Contains(result.Lost, c.ID)
		})
	}
	return s
}

func (c *Cell) present() (CellStatus, *run) {
	c.mu.Lock()
	defer c.mu.Unlock()
	facts := c.facts()
	s := CellStatus{Name: c.config.Name, Phase: Idle, Simulated: c.config.Simulated, Scanning: c.scanning(),
		TargetF: diurnal.Fahrenheit(diurnal.Measured(float64(facts.Target))), WallsF: known(float64(c.seen.Walls())),
		Alarms: c.shownAlarms(facts), Standing: c.history.Calibrations.Standing(c.now),
		Queue: []Queued{}, Outputs: []OutputStatus{}, Prompt: c.waiting(), Checkout: c.lastCheckout, QueueHeld: c.queue.Held(),
		Control: c.controlStatus(), Last: c.history.Last, Cylinders: c.history.Cylinders,
		Manual: c.idleCell().Outputs(), FIDSignal: known(c.analyzer.Signal.Value),
		Scans: c.scans.Load(), LateScans: c.lateScans.Load()}
	for _, entry := range c.queue.Entries() {
		s.Queue = append(s.Queue, Queued(entry))
	}
	for _, ch := range c.seen.Channels {
		r := ch.Reading
		s.Channels = append(s.Channels, ChannelStatus{Role: string(ch.Role), Point: ch.Point, Value: known(r.Value),
			Unit: ch.Unit, Quality: r.Quality, Reason: r.Reason, OverRange: r.OverRange()})
	}
	for _, d := range c.seen.Devices {
		s.Devices = append(s.Devices, DeviceStatus{d.Name, d.Where, d.Silent, d.Polls, d.Errors, d.Problem})
	}
	for _, o := range c.seen.Outputs {
		s.Outputs = append(s.Outputs, OutputStatus{string(o.Role), o.Writes, o.Failures})
	}
	if c.checking != nil {
		s.Phase, s.Step, s.Checkout = CheckingOut, c.checking.Stage(), c.checkoutReport(c.checking.Findings())
	}
	r := c.running()
	if r == nil {
		return s, nil
	}
	state, record := r.steps.State(), r.Record()
	s.Run, s.Phase, s.Test = r.name, state.Phase, record.Settings.Test.Kind
	s.ElapsedS, s.RemainingS, s.Rows = state.Elapsed, r.steps.Remaining(), len(record.Samples)
	s.Finish = c.now.Add(s.RemainingS.Duration()).Round(time.Minute)
	if t := r.steps.Timer(); t != nil {
		s.Timer = &Timer{t.Name, t.Elapsed, t.Length}
	}
	s.Suspected = r.suspected
	for _, step := range r.steps.Steps() {
		s.Steps = append(s.Steps, StepStatus(step))
		if step.Now {
			s.Step = step.Title
		}
	}
	return s, r
}

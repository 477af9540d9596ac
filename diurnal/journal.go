package diurnal

import (
	"fmt"
	"time"

	"sheddaq/diurnal/internal/unit"
)

// EventKind is a kind of journal entry.
type EventKind string

// The kinds of journal entry, with what each one's Name holds.
const (
	EventStep        EventKind = "step"   // the step that begins
	EventPhase       EventKind = "phase"  // the phase that begins
	EventPrompt      EventKind = "prompt" // the prompt put to the operator
	EventAnswer      EventKind = "answer" // the prompt answered
	EventEngineStop  EventKind = "engine_stop"
	EventSealed      EventKind = "sealed"
	EventLatchStop   EventKind = "latch_stop"  // the phase; Value is the stop's °F, and Text says how that is known
	EventOpened      EventKind = "opened"      // "door" or "purge", seen by a scan
	EventCalibration EventKind = "calibration" // the reading that it prepares
	EventReading     EventKind = "reading"     // the reading; Value is its FID range, where that is known
	EventRecheck     EventKind = "recheck"     // the reading that it follows; one that is out is repeated once
	EventUnchecked   EventKind = "unchecked"   // the reading whose recheck was given up; Text says why
	EventResponse    EventKind = "response"    // Value is the seconds that the FID took to reach 90 % of its span gas
	EventValveOpen   EventKind = "valve_open"  // the propane valve is about to open
	EventInjected    EventKind = "injected"    // the injection is over
	EventPropane     EventKind = "propane"     // Value is the mass injected, in grams
	EventPoint       EventKind = "point"       // a linearity point; Value is the gas, in ppmC
	EventAlarm       EventKind = "alarm"       // the alarm
	EventCleared     EventKind = "cleared"     // the alarm
	EventAck         EventKind = "ack"         // the alarm
	EventInterlock   EventKind = "interlock"   // the rule that it guards; Value is what was measured
	EventClock       EventKind = "clock"       // ties run time to the computer's clocks
	EventOutage      EventKind = "outage"      // Value is the last moment recorded before it
	EventShutdown    EventKind = "shutdown"    // the daemon stopped in good order
	EventNote        EventKind = "note"
	EventCorrection  EventKind = "correction" // the field; Entry is its new value and Text the reason
	EventEnd         EventKind = "end"        // the final State

	// These are found in a cell's logbook, not in a run.
	EventRepair   EventKind = "repair"
	EventCheckout EventKind = "checkout" // its state; the entry is its report
	EventChanged  EventKind = "changed"  // a file; the entry has the value of each of its settings
	EventManual   EventKind = "manual"   // the output
	EventQueued   EventKind = "queued"   // the queue entry
	EventDequeued EventKind = "dequeued" // the queue entry
)

// More kinds of journal entry. Each one's comment says what its fields hold.
const (
	// EventRepeat goes back to the step that it names. Entry is the phase that is done again, Text the reason, and Value
	// the seconds that are waited first. What it replaces stays in the record, and no longer counts.
	EventRepeat EventKind = "repeat"
	// EventSystemCheck is one try at a system check. Name is a [When], and Text says why the try could not be made.
	EventSystemCheck EventKind = "system_check"
	// EventAccepted lets a result stand in spite of a finding, or of a deviation from a software limit. Name is the id,
	// and Text the reason.
	EventAccepted EventKind = "accepted"
	// EventUpheld agrees with a finding, which makes the test invalid. Its fields are those of EventAccepted.
	EventUpheld EventKind = "upheld"
)

// Event is one entry of the append-only journal.
type Event struct {
	At    Seconds   `json:"at_s"`
	Kind  EventKind `json:"kind"`
	Name  string    `json:"name,omitempty"`
	Text  string    `json:"text,omitempty"`
	By    string    `json:"by,omitempty"`
	Value float64   `json:"value,omitempty"`
	Entry string    `json:"entry,omitempty"`

	Gas     *GasCheck       `json:"gas,omitempty"`
	Reading *Reading        `json:"reading,omitempty"`
	Clock   *Anchor         `json:"clock,omitempty"`
	Test    *Test           `json:"test,omitempty"`
	System  *SystemReadings `json:"system,omitempty"`
}

// Anchor is what the computer's two clocks read at an event.
type Anchor struct {
	Wall   time.Time `json:"wall"`
	Boot   string    `json:"boot,omitempty"` // which boot Uptime counts from
	Uptime Seconds   `json:"uptime_s,omitempty"`
}

// GasCheck is what the FID read on zero gas and on span gas.
type GasCheck struct {
	Range     int  `json:"range"`
	FullScale PPMC `json:"full_scale_ppmc"`
	SpanGas   PPMC `json:"span_gas_ppmc"`
	Zero      PPMC `json:"zero_ppmc"`
	Span      PPMC `json:"span_ppmc"`
	// ZeroAfter is the zero reading that follows the adjustments. A recheck has none.
	ZeroAfter *PPMC `json:"zero_after_ppmc,omitempty"`
	// InSoftware marks an FID that cannot be adjusted: Zero and Span then correct its later readings.
	InSoftware bool `json:"in_software,omitempty"`
}

// Errors are those of the zero and the span, in percent of the range.
func (g GasCheck) Errors() (zero, span float64) { return g.input().Errors() }

// Reading is the state of the enclosure's air at one analysis.
type Reading struct {
	HC       PPMC       `json:"hc_ppmc"`
	Pressure InHg       `json:"pressure_inhg"` // absolute, inside the enclosure
	Temp     Fahrenheit `json:"temp_f"`
}

// NewReading makes a reading from recorded values, or reports that one is missing. A missing differential
// pressure is not a reason: the pressure check judges that.
func NewReading(hc, baro, dp, walls Value) (Reading, bool) {
	if dp.Good() {
		baro += dp / unit.InH2OPerInHg
	}
	return Reading{PPMC(hc), InHg(baro), Fahrenheit(walls)}, hc.Good() && baro.Good() && walls.Good()
}

// Last is the latest event of a kind, and of a name unless that is empty. It is nil when there is none.
func (r *Record) Last(kind EventKind, name string) *Event {
	for i := len(r.Events) - 1; i >= 0; i-- {
		if e := &r.Events[i]; e.Kind == kind && (name == "" || e.Name == name) {
			return e
		}
	}
	return nil
}

// State is how far a run has come.
type State string

// The states of a run.
const (
	Running  State = "running"
	Finished State = "finished"
	Aborted  State = "aborted" // by a person
	Stopped  State = "stopped" // by the daemon, which says why
	Partial  State = "partial" // an imported log that ends early
)

// State is Running until the journal says how the run ended.
func (r *Record) State() State {
	if end := r.Last(EventEnd, ""); end != nil {
		return State(end.Name)
	}
	return Running
}

// Latest is the last moment of the run that the record knows of. Later notes do not move it.
func (r *Record) Latest() Seconds {
	if end := r.Last(EventEnd, ""); end != nil {
		return end.At
	}
	var at Seconds
	if n := len(r.Samples); n > 0 {
		at = r.Samples[n-1].At
	}
	if n := len(r.Events); n > 0 {
		at = max(at, r.Events[n-1].At)
	}
	return at
}

// withoutRedone leaves out of the journal each initial reading of the diurnal that a repeat has replaced.
func (r *Record) withoutRedone() *Record {
	last := r.Last(EventRepeat, "")
	if last == nil {
		return r
	}
	kept := *r
	kept.Events = nil
	replaced := true
	for i, e := range r.Events {
		replaced = replaced && &r.Events[i] != last
		ofReading := (e.Kind == EventReading || e.Kind == EventRecheck) && e.Name == string(Initial)
		ofLatch := e.Kind == EventLatchStop && e.Name == string(PhaseDiurnal)
		if !replaced || (!ofReading && !ofLatch) {
			kept.Events = append(kept.Events, e)
		}
	}
	return &kept
}

// EventControl is what the temperature control found. Name is "found" or "backed_off", and Entry is a [Response]
// in JSON. No result depends on it.
const EventControl EventKind = "control"

// Response is how an enclosure's temperature answers its controller's set point.
type Response struct {
	// LagS is the time constant with which the temperature closes in on a set point. It is 0 until it has been found.
	LagS Seconds `json:"lag_s"`
	// DeadTimeS passes before the temperature begins to move.
	DeadTimeS Seconds `json:"dead_time_s"`
	// OffsetF is the set point minus the enclosure temperature, once that is at rest.
	OffsetF Fahrenheit `json:"offset_f"`
	// SurfaceS is how many °F the heat exchanger is from the air for each °F a second that the air moves. It is 0
	// where no sensor showed it.
	SurfaceS Seconds `json:"surface_s,omitempty"`
	// BackedOff is how many times the control has halved its pace because the temperature hunted.
	BackedOff int `json:"backed_off,omitempty"`
}

// Found reports whether the lag, the dead time and the offset are known.
func (r Response) Found() bool { return r.LagS > 0 }

func (r Response) String() string {
	text := "lag, dead time and offset not found yet"
	if r.Found() {
		text = fmt.Sprintf("lag %.1f min, dead time %.0f s, offset %+.1f °F",
			float64(r.LagS/Minute), float64(r.DeadTimeS), float64(r.OffsetF))
	}
	if r.BackedOff > 0 {
		text += fmt.Sprintf("; slowed to 1/%d because the walls hunted", 1<<r.BackedOff)
	}
	return text
}

package diurnal

import "sheddaq/diurnal/internal/record"

// The types of internal/record.
type (
	Analysis       = record.Analysis
	DueState       = record.DueState
	Due            = record.Due
	GasCylinder    = record.GasCylinder
	Issue          = record.Issue
	EventKind      = record.EventKind
	Event          = record.Event
	Anchor         = record.Anchor
	GasCheck       = record.GasCheck
	Reading        = record.Reading
	State          = record.State
	Channel        = record.Channel
	Sample         = record.Sample
	Quality        = record.Quality
	Value          = record.Value
	Column         = record.Column
	EarlierResult  = record.EarlierResult
	Settings       = record.Settings
	Baseline       = record.Baseline
	Revision       = record.Revision
	Instrument     = record.Instrument
	Lab            = record.Lab
	Accuracy       = record.Accuracy
	Validity       = record.Validity
	Verdict        = record.Verdict
	Summary        = record.Summary
	AsFoundErrors  = record.AsFoundErrors
	When           = record.When
	TimedReading   = record.TimedReading
	SystemReadings = record.SystemReadings
)

// The constants of internal/record.
const (
	Current          = record.Current
	Overdue          = record.Overdue
	CheckFailed      = record.CheckFailed
	NeverDone        = record.NeverDone
	AfterRepair      = record.AfterRepair
	EventCylinder    = record.EventCylinder
	EventApproved    = record.EventApproved
	EventSigned      = record.EventSigned
	EventResult      = record.EventResult
	EventStep        = record.EventStep
	EventPhase       = record.EventPhase
	EventPrompt      = record.EventPrompt
	EventAnswer      = record.EventAnswer
	EventEngineStop  = record.EventEngineStop
	EventSealed      = record.EventSealed
	EventLatchStop   = record.EventLatchStop
	EventOpened      = record.EventOpened
	EventCalibration = record.EventCalibration
	EventReading     = record.EventReading
	EventRecheck     = record.EventRecheck
	EventUnchecked   = record.EventUnchecked
	EventResponse    = record.EventResponse
	EventValveOpen   = record.EventValveOpen
	EventInjected    = record.EventInjected
	EventPropane     = record.EventPropane
	EventPoint       = record.EventPoint
	EventAlarm       = record.EventAlarm
	EventCleared     = record.EventCleared
	EventAck         = record.EventAck
	EventInterlock   = record.EventInterlock
	EventClock       = record.EventClock
	EventOutage      = record.EventOutage
	EventShutdown    = record.EventShutdown
	EventNote        = record.EventNote
	EventCorrection  = record.EventCorrection
	EventEnd         = record.EventEnd
	EventRepair      = record.EventRepair
	EventCheckout    = record.EventCheckout
	EventChanged     = record.EventChanged
	EventManual      = record.EventManual
	EventQueued      = record.EventQueued
	EventDequeued    = record.EventDequeued
	EventRepeat      = record.EventRepeat
	EventSystemCheck = record.EventSystemCheck
	EventAccepted    = record.EventAccepted
	EventUpheld      = record.EventUpheld
	Running          = record.Running
	Finished         = record.Finished
	Aborted          = record.Aborted
	Stopped          = record.Stopped
	Partial          = record.Partial
	ClockUntrusted   = record.ClockUntrusted
	ClockUnconfirmed = record.ClockUnconfirmed
	ClockConfirmed   = record.ClockConfirmed
	ClockCaughtUp    = record.ClockCaughtUp
	Target           = record.Target
	Wall1            = record.Wall1
	Wall2            = record.Wall2
	Surface          = record.Surface
	HC               = record.HC
	Baro             = record.Baro
	DP               = record.DP
	DoorOpen         = record.DoorOpen
	PurgeOn          = record.PurgeOn
	OutletFlow       = record.OutletFlow
	InletFlow        = record.InletFlow
	InletHC          = record.InletHC
	OnRange          = record.OnRange
	Good             = record.Good
	Stale            = record.Stale
	OutOfRange       = record.OutOfRange
	Calibrating      = record.Calibrating
	Fault            = record.Fault
	NoReply          = record.NoReply
	CurrentRules     = record.CurrentRules
	Valid            = record.Valid
	Invalid          = record.Invalid
	Unverified       = record.Unverified
	Pass             = record.Pass
	Fail             = record.Fail
	NoVerdict        = record.NoVerdict
	BeforeTest       = record.BeforeTest
	AfterTest        = record.AfterTest
	SystemCheckTries = record.SystemCheckTries
)

// Record is a whole run: the only input to its result. It has the run's Settings, Events and Samples.
type Record record.Record

func (r *Record) stored() *record.Record { return (*record.Record)(r) }

// Last is the latest event of a kind, and of a name unless that is empty. It is nil when there is none.
func (r *Record) Last(kind EventKind, name string) *Event { return r.stored().Last(kind, name) }

// State is Running until the journal says how the run ended.
func (r *Record) State() State { return r.stored().State() }

// Latest is the last moment of the run that the record knows of. Later notes do not move it.
func (r *Record) Latest() Seconds { return r.stored().Latest() }

// Analyses gathers the FID analyses from the journal, in order.
func (r *Record) Analyses() []Analysis { return r.stored().Analyses() }

// Corrected returns the settings with the journal's corrections applied. The stored settings never change.
func (r *Record) Corrected() Settings { return r.stored().Corrected() }

// LatchStop is the one that was shown for a phase, or else the one that was meant.
func (r *Record) LatchStop(phase Phase) LatchStop { return r.stored().LatchStop(phase) }

// ClockInDoubt is the event that leaves the length of an outage unknown, or nil.
func (r *Record) ClockInDoubt() *Event { return r.stored().ClockInDoubt() }

// LastReboot is the clock events on either side of the run's latest reboot. Both are nil if it has had none.
func (r *Record) LastReboot() (before, resumed *Event) { return r.stored().LastReboot() }

// Issues lists the revisions of the run's report, the oldest first.
func (r *Record) Issues() []Issue { return r.stored().Issues() }

// InForce is the latest revision, or nil.
func (r *Record) InForce() *Issue { return r.stored().InForce() }

// Approve is the event that issues the next revision. The number is used only for the first.
func (r *Record) Approve(issue Issue) (Event, error) { return r.stored().Approve(issue) }

// Retimed is the record with each outage at its true length.
func (r *Record) Retimed() *Record { return (*Record)(r.stored().Retimed()) }

// Missing is the absence of a value.
func Missing(q Quality) Value { return record.Missing(q) }

// Measured rounds a number to the four decimals that a record keeps.
func Measured(v float64) Value { return record.Measured(v) }

// WallMean is the enclosure temperature: the mean of the two wall sensors, or the one that is left.
func WallMean(one, two Value) Value { return record.WallMean(one, two) }

// NewReading makes a reading from recorded values, or reports that one is missing.
func NewReading(hc, baro, dp, walls Value) (Reading, bool) {
	return record.NewReading(hc, baro, dp, walls)
}

// TypicalAccuracy is assumed until a cell states its own.
func TypicalAccuracy() Accuracy { return record.TypicalAccuracy() }

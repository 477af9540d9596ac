package input

import (
	"math"
	"slices"
	"strconv"

	"sheddaq/diurnal/internal/unit"
)

// EventKind is a kind of journal entry.
type EventKind string

// The values of EventKind that the stages look for.
const (
	EventAnswer      EventKind = "answer"
	EventCalibration EventKind = "calibration"
	EventEngineStop  EventKind = "engine_stop"
	EventInjected    EventKind = "injected"
	EventInterlock   EventKind = "interlock"
	EventOpened      EventKind = "opened"
	EventOutage      EventKind = "outage"
	EventPoint       EventKind = "point"
	EventRepeat      EventKind = "repeat"
	EventResponse    EventKind = "response"
	EventSealed      EventKind = "sealed"
	EventSystemCheck EventKind = "system_check"
	EventUnchecked   EventKind = "unchecked"
)

// ReadingName says which analysis of a test a reading is.
type ReadingName string

// The values of ReadingName that the stages look for.
const (
	HotSoakInitial  ReadingName = "hot_soak_initial"
	HotSoakFinal    ReadingName = "hot_soak_final"
	Initial         ReadingName = "initial"
	RecoveryReading ReadingName = "recovery"
	Reread          ReadingName = "reread"
	Final           ReadingName = "final"
)

// When says which of a test's two system checks.
type When string

// The values of When that the stages look for.
const (
	BeforeTest When = "before"
	AfterTest  When = "after"
)

// SystemCheckTries is how often a system check is tried.
const SystemCheckTries = 2

// DayReading names the reading that ends day n, counted from 1, and opens the next.
func DayReading(n int) ReadingName {
	if n == 0 {
		return Initial
	}
	return ReadingName("day_" + strconv.Itoa(n))
}

// Event is one entry of the journal.
type Event struct {
	At                unit.Seconds
	Kind              EventKind
	Name, Text, Entry string
	Value             float64
	Gas               *GasCheck
	System            *SystemReadings
}

// Last is the latest event of a kind, and of a name unless that is empty. It is nil when there is none.
func (r *Run) Last(kind EventKind, name string) *Event {
	for i := len(r.Events) - 1; i >= 0; i-- {
		if e := &r.Events[i]; e.Kind == kind && (name == "" || e.Name == name) {
			return e
		}
	}
	return nil
}

// Reading is the state of the enclosure's air.
type Reading struct {
	HC       unit.PPMC
	Pressure unit.InHg
	Temp     unit.Fahrenheit
}

// Analysis is a reading, with the zero and span on either side of it and the last sealing before it.
type Analysis struct {
	Name ReadingName
	At   unit.Seconds
	Reading
	Before, After *GasCheck
	SealedAt      *unit.Seconds
	// Alcohol is what the operator entered for this reading.
	Alcohol unit.PPMC
}

// Analysis is the last one with any of the names, or nil.
func (r *Run) Analysis(names ...ReadingName) *Analysis {
	for i := len(r.Analyses) - 1; i >= 0; i-- {
		if slices.Contains(names, r.Analyses[i].Name) {
			return &r.Analyses[i]
		}
	}
	return nil
}

// GasCheck is what the FID read on zero gas and on span gas.
type GasCheck struct {
	Range                          int
	FullScale, SpanGas, Zero, Span unit.PPMC
	ZeroAfter                      *unit.PPMC
	InSoftware                     bool
}

// Errors are those of the zero and the span, in percent of the range.
func (g GasCheck) Errors() (zero, span float64) {
	return float64(100 * g.Zero / g.FullScale), float64(100 * (g.Span - g.SpanGas) / g.FullScale)
}

// WorstError is the size of the larger one.
func (g GasCheck) WorstError() float64 {
	zero, span := g.Errors()
	return max(math.Abs(zero), math.Abs(span))
}

// Response is the FID's reading of its span gas, as a share of the label. An FID that adjusts itself was zeroed first.
func (g GasCheck) Response() float64 {
	if !(g.SpanGas > 0) {
		return 1
	}
	if g.InSoftware {
		return float64((g.Span - g.Zero) / g.SpanGas)
	}
	return float64(g.Span / g.SpanGas)
}

// TimedReading is a reading with its moment.
type TimedReading struct {
	At unit.Seconds
	Reading
}

// SystemReadings are what one try at a system check measured.
type SystemReadings struct {
	Range         int
	VolumeFt3     unit.CubicFeet
	InjectedG     unit.Grams
	LeftPPMC      *unit.PPMC
	Purged, Mixed TimedReading
	Held          *TimedReading
	MeanInH2O     float64
}

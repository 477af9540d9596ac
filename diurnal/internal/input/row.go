package input

import (
	"math"

	"sheddaq/diurnal/internal/unit"
)

// Phase is a stretch of a test with one temperature program.
type Phase string

// The values of Phase that the stages look for.
const (
	PhaseHotSoak    Phase = "hot_soak"
	PhaseCooling    Phase = "cooling"
	PhaseSoak       Phase = "soak"
	PhasePurge      Phase = "purge"
	PhaseDiurnal    Phase = "diurnal"
	PhaseBackground Phase = "background"
	PhaseRecovery   Phase = "recovery"
	PhaseRetention  Phase = "retention"
)

// Channel is one quantity of a row.
type Channel int

// The channels. The last three are worked out from the others.
const (
	Wall1 Channel = iota
	Wall2
	Surface
	HC
	Baro
	DP
	DoorOpen
	PurgeOn
	OnRange
	OutletFlow
	InletFlow
	InletHC
	Walls     // the enclosure temperature: the mean of the two wall sensors
	OffTarget // that temperature minus the procedure's
	Pressure  // absolute, inside the enclosure
	channels
)

// Value is NaN where the record has no number.
type Value float64

// Good reports whether there is a number.
func (v Value) Good() bool { return !math.IsNaN(float64(v)) }

// Row is one row of the record.
type Row struct {
	At, Elapsed unit.Seconds
	Phase       Phase
	Values      [channels]Value
	// OnGas and FlowOverRange say why the concentration, or the flow of a stream, is missing.
	OnGas, FlowOverRange bool
}

// PhaseStart is the moment at which the row's phase began.
func (r *Row) PhaseStart() unit.Seconds { return r.At - r.Elapsed }

// Reading is the row's air. It is not whole if a value is missing.
func (r *Row) Reading() (_ Reading, whole bool) {
	hc, pressure, temp := r.Values[HC], r.Values[Pressure], r.Values[Walls]
	return Reading{unit.PPMC(hc), unit.InHg(pressure), unit.Fahrenheit(temp)}, (hc + pressure + temp).Good()
}

// Column reads one quantity from rows.
type Column func(*Row) Value

// Of is the channel's [Column].
func (c Channel) Of(r *Row) Value { return r.Values[c] }

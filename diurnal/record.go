package diurnal

import (
	"math"
	"slices"
	"strconv"
)

// Phase is a stretch of a test with one temperature program.
type Phase string

// The phases.
const (
	PhasePreheat    Phase = "preheat"
	PhaseHotSoak    Phase = "hot_soak"
	PhaseCooling    Phase = "cooling"
	PhaseSoak       Phase = "soak"
	PhasePurge      Phase = "purge"
	PhaseDiurnal    Phase = "diurnal"
	PhaseMixing     Phase = "mixing"
	PhaseBackground Phase = "background"
	PhaseRecovery   Phase = "recovery"
	PhaseRetention  Phase = "retention"
	PhaseLinearity  Phase = "linearity"
	PhaseFinish     Phase = "finish"
	// The system checks, at the temperature of the phase that follows or comes before.
	PhaseCheckBefore Phase = "check_before"
	PhaseCheckAfter  Phase = "check_after"
)

// Record is a whole run: the only input to its result.
type Record struct {
	Settings Settings `json:"settings"`
	Events   []Event  `json:"events"`
	Samples  []Sample `json:"samples"`
	// Digest is the SHA-256 that ends the stored chain of entries.
	Digest string `json:"digest,omitempty"`
	// Damage says why the run's file does not verify. Such a record has no verdict.
	Damage string `json:"damage,omitempty"`
	// Earlier is set for a run that a release ended which stored no result in the journal.
	Earlier *EarlierResult `json:"earlier_result,omitempty"`
	// Where, for a record that was read from a log, names the row of a moment.
	Where func(Seconds) string `json:"-"`
}

// Channel names one recorded quantity, with its unit.
type Channel string

// The channels that the procedure reads. A record may hold others.
const (
	Target     Channel = "target_f"
	Wall1      Channel = "wall_1_f"
	Wall2      Channel = "wall_2_f"
	Surface    Channel = "surface_f"
	HC         Channel = "hc_ppmc"
	Baro       Channel = "baro_inhg"
	DP         Channel = "dp_inh2o"
	DoorOpen   Channel = "door_open"
	PurgeOn    Channel = "purge_on"
	OutletFlow Channel = "outlet_scfm" // at 68 °F and 29.92 inHg
	InletFlow  Channel = "inlet_scfm"
	InletHC    Channel = "inlet_hc_ppmc"
	OnRange    Channel = "fid_on_range" // counted from 1
)

// Sample is one row of the record. Its values are in the order of [Settings.Channels].
type Sample struct {
	At      Seconds `json:"at_s"`
	Phase   Phase   `json:"phase"`
	Elapsed Seconds `json:"elapsed_s"` // within the phase
	Values  []Value `json:"values"`
}

// Quality says whether a value can be used, and if not, why.
type Quality uint8

// The qualities. Their numbers are stored in run files.
const (
	Good Quality = iota
	Stale
	OutOfRange
	Calibrating
	Fault
	NoReply
)

var qualityNames = []string{"good", "stale", "out_of_range", "calibrating", "fault", "no_reply"}

func (q Quality) String() string { return qualityNames[min(q, NoReply)] }

// Value is a recorded number, or the reason that there is none. A missing value is a NaN that carries its
// quality, so arithmetic on it can never give a number.
type Value float64

const quietNaN = 0x7FF8 << 48

// Missing is the absence of a value.
func Missing(q Quality) Value { return Value(math.Float64frombits(quietNaN | uint64(q)<<8)) }

// Measured rounds a number to the four decimals that a record keeps.
func Measured(v float64) Value {
	if !(math.Abs(v) < 1e11) {
		return Missing(OutOfRange)
	}
	return Value(math.Round(v*1e4)/1e4) + 0 // adding 0 turns −0 into 0
}

// Good reports whether there is a number.
func (v Value) Good() bool { return !math.IsNaN(float64(v)) }

// Quality is Good, or the reason that the value is missing.
func (v Value) Quality() Quality {
	if v.Good() {
		return Good
	}
	if q := Quality(math.Float64bits(float64(v)) >> 8); q > Good && q < NoReply {
		return q
	}
	return NoReply
}

// MarshalJSON writes a number, or the name of the quality of a missing value.
func (v Value) MarshalJSON() ([]byte, error) {
	if !v.Good() {
		return strconv.AppendQuote(nil, v.Quality().String()), nil
	}
	return strconv.AppendFloat(nil, float64(v), 'f', -1, 64), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(text []byte) error {
	if name, err := strconv.Unquote(string(text)); err == nil {
		if q := slices.Index(qualityNames, name); q > 0 {
			*v = Missing(Quality(q))
			return nil
		}
	}
	f, err := strconv.ParseFloat(string(text), 64)
	*v = Value(f)
	return err
}

// Column reads one quantity from samples.
type Column func(*Sample) Value

// Has reports whether the record holds a channel.
func (s *Settings) Has(c Channel) bool { return slices.Contains(s.Channels, c) }

// Column returns a reader of one channel. A channel that the record lacks is always missing.
func (s *Settings) Column(c Channel) Column {
	i := slices.Index(s.Channels, c)
	return func(sample *Sample) Value {
		if i < 0 || i >= len(sample.Values) {
			return Missing(NoReply)
		}
		return sample.Values[i]
	}
}

// Walls returns a reader of the enclosure temperature.
func (s *Settings) Walls() Column {
	one, two := s.Column(Wall1), s.Column(Wall2)
	return func(sample *Sample) Value { return WallMean(one(sample), two(sample)) }
}

// WallMean is the enclosure temperature: the mean of two sensors, or the one that is left.
func WallMean(one, two Value) Value {
	switch {
	case !one.Good():
		return two
	case !two.Good():
		return one
	}
	return (one + two) / 2
}

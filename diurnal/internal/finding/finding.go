// Package finding looks at the shape of a test's traces, and at the cell's history, for signs that a mass is wrong.
// A sign is never proof: no clause of the regulation judges a curve. Each finding has one file.
//
// Times are in seconds, concentrations in ppmC, and masses in the FID's own grams.
package finding

import (
	"math"

	"sheddaq/diurnal/internal/series"
)

const minute, hour, day = 60.0, 3600.0, 86400.0

// ID names a finding.
type ID string

// The findings.
const (
	SuddenFall   ID = "trace_fall"
	SlowFall     ID = "leak"
	EndReading   ID = "end_readings"
	NoEmission   ID = "no_emission"
	FIDMoved     ID = "as_found"
	SpanJumped   ID = "first_span"
	FlatSensor   ID = "stuck_sensor"
	SensorOffset ID = "sensor_offset"
	AirBalance   ID = "air_balance"
	Hunting      ID = "hunting"
)

// Sign is what one finding saw in one mass.
type Sign struct {
	ID ID
	// Grams is how wrong the mass may be. OnlyHides means that the true mass can only be higher.
	Grams     float64
	OnlyHides bool
	// RuledOut means that a system check has shown the cause to be absent.
	RuledOut bool
	// Voids means that, if it is so, the test was not run as the procedure asks, whatever the grams.
	Voids bool
	// Remark is worth a line in the report, though no grams are at stake.
	Remark bool
	Detail string
}

// Thresholds are the procedure's numbers of the same names.
type Thresholds struct {
	ClearOfNoise, SuddenFallPct, RetentionPct, LeastEmissionG, OrdinaryDriftPct, FirstSpanPct float64
	FlatTime, FlatBarometer, WallShiftF, SurfaceAgreementF, HuntingSwings, HuntingSwingF      float64
	LeastStepPPMC                                                                             float64
}

// Test is what all of a test's masses share.
type Test struct {
	Thresholds
	// FromLog marks another logger's file, which has no journal to say when the FID was on the enclosure's air.
	FromLog bool
	Fixed   bool
	// LimitG is 0 if there is none.
	LimitG float64
	// Checked is whether a system check passed before the test, and Proven whether one passed after it.
	Checked, Proven bool
	// These hold the whole run. OffProfile is the walls less their target.
	FID, Walls, OffProfile, Surface, Pressure, Barometer, Wall1, Wall2 series.Series
	// WallShiftF is how far the difference between the walls has moved since the cell's last test.
	WallShift float64
	// BarometerError is the instrument's stated limit of error, in inHg.
	BarometerError float64
	// When names a moment as a technician would look for it.
	When func(at float64) string
}

// Mass is the time between two readings, or from one up to now.
type Mass struct {
	*Test
	From, To, SealedAt float64
	// Diurnal is false for a hot soak or a background check. Whole is whether the last reading has been taken.
	Diurnal, Whole bool
	// PerPPMC is the grams that 1 ppmC stands for.
	Grams, PerPPMC float64
	// Held is what the enclosure would hold at its first pressure and temperature, had no stream flowed.
	Held series.Series
	// Washed is the times that a fixed volume's outlet carries its air away in the whole period.
	Washed float64
	// AfterFinal is the air as it was read again after the last reading, or NaN.
	AfterFinal float64
	// Explained is the fall between two times that a zero and span, or a change of range, accounts for.
	Explained func(from, to, ppmC float64) float64
	Adjusted  Adjustments
	Air       []AirWindow

	steps []step
}

// In returns the signs in one mass.
func In(m Mass) (signs []Sign) {
	if len(m.Held) < 3 {
		return nil
	}
	m.steps = m.findSteps()
	for _, look := range []func(*Mass) Sign{suddenFall, slowFall, endReading, noEmission, fidMoved, spanJumped, flatSensor,
		sensorOffset, airBalance, hunting} {
		s := look(&m)
		s.Voids = s.Voids || m.spoilsLog(s)
		if s.Grams > 0 || s.Voids || s.Remark {
			signs = append(signs, s)
		}
	}
	return signs
}

// spoilsLog reports whether a log's readings may not be of the sealed enclosure's air. Only the trace can show that.
func (m *Mass) spoilsLog(s Sign) bool {
	const least = 0.003 // of the mass
	return m.FromLog && (s.ID == SuddenFall || s.ID == EndReading || s.ID == FlatSensor) && s.Grams > least*m.scale()
}

// scale converts a relative error to grams. It is the mass, and at least the limit while the mass still grows.
func (m *Mass) scale() float64 {
	if m.Whole {
		return math.Abs(m.Grams)
	}
	return max(math.Abs(m.Grams), m.LimitG)
}

// washedIn is the part of Washed that falls between two times.
func (m *Mass) washedIn(from, to float64) float64 { return m.Washed * (to - from) / (m.To - m.From) }

// worse is the sign that matters more.
func worse(a, b Sign) Sign {
	if (b.Voids && !a.Voids) || (b.Voids == a.Voids && b.Grams > a.Grams) {
		return b
	}
	return a
}

package finding

import (
	"math"

	"sheddaq/diurnal/internal/rule"
)

const minute, hour, day = 60.0, 3600.0, 86400.0

// looks lists every finding's function, in the order of the report.
var looks = []func(*evidence) Sign{
	suddenFall, slowFall, endReading, noEmission, fidMoved, spanJumped, flatSensor, sensorOffset, airBalance, hunting,
}

// Sign is what one finding saw in one mass.
type Sign struct {
	ID rule.ID
	// Grams is how wrong the mass may be. OnlyHides means that the true mass can only be higher.
	Grams     float64
	OnlyHides bool
	// RuledOut means that a system check has shown the cause to be absent.
	RuledOut bool
	// Voids means that the cause would make the test invalid, whatever the grams.
	Voids bool
	// Remark is worth a line in the report, though no grams are at stake.
	Remark bool
	Detail string
}

func (m *evidence) signs() (signs []Sign) {
	if len(m.Held) < 3 {
		return nil
	}
	m.steps = m.findSteps()
	for _, look := range looks {
		s := look(m)
		s.Voids = s.Voids || m.spoilsLog(s)
		if s.Grams > 0 || s.Voids || s.Remark {
			signs = append(signs, s)
		}
	}
	return signs
}

// spoilsLog reports whether a log's readings may not be of the sealed enclosure's air. Only the trace can show that.
func (m *evidence) spoilsLog(s Sign) bool {
	const least = 0.003 // of the mass
	return m.FromLog && (s.ID == rule.TraceFall || s.ID == rule.EndReadings || s.ID == rule.StuckSensor) && s.Grams > least*m.scale()
}

// scale converts a relative error to grams. It is the mass, or the limit if that is more while the test is running.
func (m *evidence) scale() float64 {
	if m.Whole {
		return math.Abs(m.Grams)
	}
	return max(math.Abs(m.Grams), m.LimitG)
}

// washedIn is the part of Washed that falls between two times.
func (m *evidence) washedIn(from, to float64) float64 {
	return m.Washed * (to - from) / (m.To - m.From)
}

// worse is the sign that matters more.
func worse(a, b Sign) Sign {
	if (b.Voids && !a.Voids) || (b.Voids == a.Voids && b.Grams > a.Grams) {
		return b
	}
	return a
}

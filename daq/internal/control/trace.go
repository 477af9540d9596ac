package control

import (
	"math"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
)

// moment is one scan, or the mean of several. An unknown value is NaN, and so is any mean that includes it.
type moment struct {
	tempF, surface float64
	// asked is the controller's set point minus the enclosure temperature. It is NaN while the heat is not allowed.
	asked float64
	// sensorOffset is the controller's own sensor minus the enclosure temperature. A mean leaves it at 0.
	sensorOffset float64
	// These are the shares of the time for which the purge was on, and the door open.
	purge, door float64
}

func momentOf(want signal.Want, seen *signal.Seen, target Target) moment {
	tempF := float64(seen.Walls())
	m := moment{tempF: tempF, surface: seen.Number(configs.Surface),
		asked: seen.Number(configs.SetPoint) - tempF, sensorOffset: seen.Number(configs.Controller) - tempF,
		purge: signal.Level(want.Purge || seen.Is(configs.Purge, true)), door: signal.Level(seen.Is(configs.Door, true))}
	if target.Overruled {
		m.asked = math.NaN()
	}
	if math.Abs(m.sensorOffset) > agreementF { // a controller in the wrong unit has a wrong set point too
		m.asked, m.sensorOffset = math.NaN(), math.NaN()
	}
	return m
}

// undisturbed reports whether only the controller is affecting the temperature.
func (m *moment) undisturbed() bool { return m.purge == 0 && m.door == 0 && !math.IsNaN(m.asked) }

const (
	// stride is the scans in each mean of the trace.
	stride = 15
	// traceLength holds a preheat, a hot soak and the cooling after it.
	traceLength = 4 * 3600 / stride
)

// trace is the recent past.
type trace struct {
	// means has the oldest first.
	means []moment
	sum   moment
	scans int
}

func (t *trace) add(m moment) {
	t.sum.tempF += m.tempF / stride
	t.sum.surface += m.surface / stride
	t.sum.asked += m.asked / stride
	t.sum.purge += m.purge / stride
	t.sum.door += m.door / stride
	t.scans++
	if t.scans%stride == 0 {
		t.means = append(t.means[max(0, len(t.means)-traceLength+1):], t.sum)
		t.sum = moment{}
	}
}

// askedAgo returns what was asked some seconds ago, or NaN if the trace does not reach that far back.
func (t *trace) askedAgo(seconds float64) float64 {
	i := len(t.means) - max(1, int(math.Ceil((seconds/period-float64(t.scans%stride))/stride)))
	if i < 0 {
		return math.NaN()
	}
	return t.means[i].asked
}

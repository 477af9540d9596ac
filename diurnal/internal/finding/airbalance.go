package finding

import (
	"fmt"
	"math"
)

// AirWindow is a stretch of a fixed volume's air balance, in standard cubic feet.
type AirWindow struct {
	From, To float64
	// Missing is what went in, less what came out and the change in PV/T. MeterError is what the meters may explain.
	Missing, MeterError float64
	// GramsEach is the vapor in one of them.
	GramsEach float64
}

// airBalance is air that the streams do not account for, which may have left by the outlet with its vapor. Water that
// settles on the coil and dries again cancels out. A system check closes the streams, so it says nothing of the meters.
func airBalance(m *Mass) Sign {
	var sum, worst float64
	var detail string
	for _, w := range m.Air {
		grams := math.Copysign(max(0, math.Abs(w.Missing)-w.MeterError), w.Missing) * w.GramsEach
		sum += grams
		if math.Abs(grams) > worst {
			const words = "%+.2f scfm of air is not accounted for by the streams and the change in PV/T, %s; check both flow " +
				"meters, the FID's sample return and fid.sample_draw_lpm, and the barometer"
			worst, detail = math.Abs(grams), fmt.Sprintf(words, w.Missing*minute/(w.To-w.From), m.When(w.From))
		}
	}
	return Sign{ID: AirBalance, Grams: math.Abs(sum), Detail: detail}
}

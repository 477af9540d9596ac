package finding

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
)

// airBalance is air that the streams do not account for, which may have left by the outlet with its vapor. Water that
// settles on the coil and dries again cancels out. A system check closes the streams, so it says nothing of the meters.
func airBalance(m *evidence) Sign {
	var sum, worst float64
	var detail string
	for _, w := range mass.AirWindows(m.run, m.mass) {
		grams := math.Copysign(max(0, math.Abs(w.Missing)-w.MeterError), w.Missing) * w.GramsEach
		sum += grams
		if math.Abs(grams) > worst {
			const format = "%+.2f scfm of air is not accounted for by the streams and the change in PV/T, %s; check both flow " +
				"meters, the FID's sample return and fid.sample_draw_lpm, and the barometer"
			worst, detail = math.Abs(grams), fmt.Sprintf(format, w.Missing*minute/(w.To-w.From), m.When(w.From))
		}
	}
	return Sign{ID: rule.AirBalance, Grams: math.Abs(sum), Detail: detail}
}

package configs

import (
	"cmp"
	"fmt"
	"time"

	"sheddaq/diurnal"
)

// FID holds the settings that the analyzer cannot report.
type FID struct {
	// Settle is the least wait after a change of gas. A slow FID is given longer, by its measured response.
	Settle time.Duration `yaml:"settle"`
	// SampleDrawLPM is the sample that is not returned to the enclosure, at 68 °F and 29.92 inHg.
	SampleDrawLPM *float64 `yaml:"sample_draw_lpm"`
	// Ranges, the lowest first, are needed for an analog FID, and for an AK one that does not report its own.
	Ranges []FIDRange `yaml:"ranges"`
}

// FIDRange is one range and its span gas.
type FIDRange struct {
	FullScale diurnal.PPMC `yaml:"full_scale_ppmc"`
	SpanGas   diurnal.PPMC `yaml:"span_gas_ppmc"`
}

func defaultFID() FID { return FID{Settle: 20 * time.Second} }

func (f FID) bounds() []bounds {
	all := []bounds{{"fid sample_draw_lpm", *cmp.Or(f.SampleDrawLPM, new(0.0)), 0, 20}, {"fid settle", f.Settle.Seconds(), 2, 240}}
	below := 0.0
	for i, r := range f.Ranges {
		path, full := fmt.Sprint("fid ranges ", i), float64(r.FullScale)
		all = append(all, bounds{path + " full_scale_ppmc", full, below + 1, 1e6},
			bounds{path + " span_gas_ppmc", float64(r.SpanGas), full / 2, full})
		below = full
	}
	return all
}

package configs

import (
	"cmp"
	"fmt"
	"time"

	"sheddaq/diurnal"
)

// Safety holds the interlocks' thresholds. The concentration threshold is in the procedure.
type Safety struct {
	MaxTempF         diurnal.Fahrenheit `yaml:"max_temp_f"`
	MaxPressureInH2O float64            `yaml:"max_pressure_inh2o"`
	MinFreeMB        int                `yaml:"min_free_mb"`
	// MaxLELPct is where an analog gas detector trips, in percent of the lower explosive limit.
	MaxLELPct float64 `yaml:"max_lel_pct"`
	// FIDBlindAfter is how long the FID may fail to see the enclosure before that is a critical alarm.
	FIDBlindAfter time.Duration `yaml:"fid_blind_after"`
	// HeatWhileBlind lets the heat go on after that, with nothing to watch the air.
	HeatWhileBlind bool `yaml:"heat_while_blind"`
}

// WithDefaults fills in the vapor interlock's settings, for a program that sets only the others.
func (s Safety) WithDefaults() Safety {
	s.MaxLELPct, s.FIDBlindAfter = cmp.Or(s.MaxLELPct, 25), cmp.Or(s.FIDBlindAfter, 30*time.Minute)
	return s
}

// defaultSafety has the loosest limits that the interlocks take.
func defaultSafety() Safety {
	return Safety{MaxTempF: 120, MaxPressureInH2O: 4, MinFreeMB: 100}.WithDefaults()
}

func maxVapor() diurnal.PPMC { return diurnal.PPMC(diurnal.TP902().Value(diurnal.Concentration)) }

// VaporLimit is where the vapor interlock trips: the procedure's number, but never above that of TP-902.
func (c *Cell) VaporLimit() diurnal.PPMC {
	return min(diurnal.PPMC(c.Procedure.Rules().Value(diurnal.Concentration)), maxVapor())
}

// refuseLooserLimits resets each safety limit that the file loosens, with a warning.
func (d *document) refuseLooserLimits(c *Cell) {
	const format = "has no effect on the interlock, which stays at %v %s; a safety limit can only be tightened"
	s, most := &c.Safety, defaultSafety()
	if s.MaxTempF > most.MaxTempF {
		s.MaxTempF = most.MaxTempF
		d.warn(c, fmt.Sprintf(format, float64(s.MaxTempF), "°F"), "safety", "max_temp_f")
	}
	if s.MaxPressureInH2O > most.MaxPressureInH2O {
		s.MaxPressureInH2O = most.MaxPressureInH2O
		d.warn(c, fmt.Sprintf(format, s.MaxPressureInH2O, "inH2O"), "safety", "max_pressure_inh2o")
	}
	if s.FIDBlindAfter > most.FIDBlindAfter {
		s.FIDBlindAfter = most.FIDBlindAfter
		d.warn(c, fmt.Sprintf(format, s.FIDBlindAfter.Minutes(), "minutes"), "safety", "fid_blind_after")
	}
	if c.Procedure.Numbers[diurnal.Concentration] > float64(maxVapor()) {
		d.warn(c, fmt.Sprintf(format, float64(maxVapor()), "ppmC"), "procedure", "numbers", string(diurnal.Concentration))
	}
	if s.HeatWhileBlind {
		d.warn(c, "lets the heat go on while nothing watches the air; fit a gas detector instead", "safety", "heat_while_blind")
	}
}

package interlock

import (
	"fmt"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// tripEvent returns the journal's entry for a trip that has just happened.
func (v *Vapor) tripEvent() diurnal.Event {
	last, limit, top := v.trend.last, v.limits.PPMC, v.air.FID.Top
	e := diurnal.Event{Kind: diurnal.EventInterlock, Name: string(diurnal.Concentration), Value: float64(last)}
	switch v.cause {
	case OverLimit:
		e.Text = fmt.Sprintf("the concentration reached %.0f ppmC, over the %g allowed", last, limit)
	case OnTheBrink:
		const format = "the concentration stands at %.0f ppmC, within the FID's own error of the %g allowed"
		e.Text = fmt.Sprintf(format, last, limit)
	case PastTop:
		e.Value = float64(max(last, top))
		e.Text = fmt.Sprintf("the concentration is past the FID's top range of %g ppmC, so it may be dangerous", top)
	case StuckBelow:
		e.Text = "the FID is over its range and does not change to a higher one, so the concentration may be dangerous"
	case LostRising:
		e.Text = fmt.Sprintf("the FID's reading was lost while it rose fast, after %.0f ppmC", last)
	case LostNearTop:
		const format = "the FID's reading was lost at %.0f ppmC, near the most that is safe or that it can show"
		e.Text = fmt.Sprintf(format, last)
	case NotClear:
		e.Text = "the cell has no saved safety state, and its air holds enough vapor that the interlock may have tripped"
	case DetectorLost:
		e.Name, e.Value, e.Text = string(configs.LEL), 0, "the gas detector's reading was lost on its way to its limit"
	default:
		e.Name, e.Value, e.Text = string(configs.LEL), v.air.Detector.LELPct, "the gas detector reports flammable gas"
		if e.Value > 0 {
			e.Text += fmt.Sprintf(", at %.0f %% of the lower explosive limit", e.Value)
		}
	}
	return e
}

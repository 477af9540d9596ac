package alarm

import (
	"math"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/interlock"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

// Facts are all that the alarms watch. A problem is empty while there is none.
type Facts struct {
	Seen   *signal.Seen
	FID    *fid.View
	Danger interlock.State
	Target diurnal.Fahrenheit
	// SetByHand is whether the operator has given an idle cell a set point, or is running a checkout.
	SetByHand bool
	Test      Test

	FileProblem, DiskProblem, StorageProblem, BackupProblem  string
	ControllerProblem, OwnFault, QueueProblem, NotifyProblem string
}

// Each value below is NaN while it is not known.

// deviation is the enclosure temperature minus the target, in phases that have a tolerance.
func (f *Facts) deviation() float64 {
	if math.IsInf(f.Test.tolerance(), 1) {
		return math.NaN()
	}
	return float64(f.Seen.Walls()) - float64(f.Target)
}

func channel(role configs.Role) func(*Facts) float64 {
	return func(f *Facts) float64 { return f.Seen.Number(role) }
}

func (f *Facts) hotterWall() float64 {
	if both := max(f.Seen.Number(configs.Wall1), f.Seen.Number(configs.Wall2)); !math.IsNaN(both) {
		return both
	}
	return float64(f.Seen.Walls())
}

func (f *Facts) controllerError() float64 {
	return f.Seen.Number(configs.Controller) - float64(f.Seen.Walls())
}

// rangePct is the air's share of the FID's top range.
func (f *Facts) rangePct() float64 {
	top := float64(f.FID.Ranges.MostMeasured())
	if top <= 0 || !f.FID.Air.Good() {
		return math.NaN()
	}
	return 100 * f.FID.Air.Value / top
}

// believedPPMC is the FID's reading, unless a suspected error could make dangerous air look safe.
func (f *Facts) believedPPMC() float64 {
	if !f.FID.Air.Good() || f.FID.Doubt != "" || f.FID.FlameUnproven {
		return math.NaN()
	}
	return f.FID.Air.Value
}

// tolerance is the allowed error of the enclosure temperature, in °F. It is infinite on the way to a temperature.
func (t *Test) tolerance() float64 {
	switch t.Phase {
	case diurnal.PhaseHotSoak:
		return t.Rules.Value(diurnal.HotSoakMax)
	case diurnal.PhaseSoak, diurnal.PhaseDiurnal, diurnal.PhaseBackground, diurnal.PhaseRetention:
		return t.Rules.Value(diurnal.TemperatureMax)
	default:
		return math.Inf(1)
	}
}

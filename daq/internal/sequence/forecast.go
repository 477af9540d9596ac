package sequence

import (
	"slices"
	"strings"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// SwitchesGas is a pseudo-role for a cell whose FID changes gases automatically.
const SwitchesGas configs.Role = "switches_gas"

// Need is a part of a test for which an operator must be present. Its times count from the forecast's start.
type Need struct {
	From, To diurnal.Seconds
	What     []string
}

// notWorthLeaving is the longest gap across which two needs are merged.
const notWorthLeaving = 30 * diurnal.Minute

// Forecast estimates how long a test takes, and when it needs an operator. has reports whether the cell has a role.
func Forecast(settings *diurnal.Settings, setup Setup, has func(configs.Role) bool) (diurnal.Seconds, []Need) {
	return (&Sequence{stage: &stage{}, steps: stepsOf(settings, setup)}).Forecast(has)
}

// Forecast estimates the same for the remaining steps.
func (r *Sequence) Forecast(has func(configs.Role) bool) (remaining diurnal.Seconds, needs []Need) {
	at, phase, phaseAt := r.stepAt, r.phase, r.phaseAt
	for i, s := range r.steps[r.index:] {
		if r.isUnusedRetry(r.index + i) {
			continue
		}
		if s.phase != phase {
			phase, phaseAt = s.phase, at
		}
		from := max(r.at, at) - r.at
		at = max(r.at, at+s.takes, phaseAt+s.endsAt)
		if s.needs == "" || (s.instead != "" && has(s.instead)) {
			continue
		}
		if len(needs) == 0 || from > needs[len(needs)-1].To+notWorthLeaving {
			needs = append(needs, Need{From: from})
		}
		last, what := &needs[len(needs)-1], strings.TrimSuffix(s.needs, ".")
		last.To = from + min(s.takes, notWorthLeaving/2)
		if !slices.Contains(last.What, what) {
			last.What = append(last.What, what)
		}
	}
	return at - r.at, needs
}

// Remaining adds up what the steps to come are expected to take.
func (r *Sequence) Remaining() diurnal.Seconds {
	remaining, _ := r.Forecast(func(configs.Role) bool { return true })
	return remaining
}

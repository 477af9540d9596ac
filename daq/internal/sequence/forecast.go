package sequence

import (
	"slices"
	"strings"

	"sheddaq/configs"
	"sheddaq/diurnal"
)

// SwitchesGas stands, among a cell's roles, for an FID whose gases need nobody.
const SwitchesGas configs.Role = "switches_gas"

// Need is a stretch of a test for which a person must be there. Its times count from the forecast's start.
type Need struct {
	From, To diurnal.Seconds
	What     []string
}

// notWorthLeaving joins two needs into one.
const notWorthLeaving = 30 * diurnal.Minute

// Forecast is how long a test should take, and when it needs a person in a cell that has some roles.
func Forecast(settings *diurnal.Settings, setup Setup, has func(configs.Role) bool) (diurnal.Seconds, []Need) {
	return (&Sequence{stage: &stage{}, place: place{steps: stepsOf(settings, setup)}}).Forecast(has)
}

// Forecast is that of the steps to come.
func (r *Sequence) Forecast(has func(configs.Role) bool) (remaining diurnal.Seconds, needs []Need) {
	at, phase, phaseAt := r.stepAt, r.phase, r.phaseAt
	for i, s := range r.steps[r.index:] {
		if r.spare(r.index + i) {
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
		if last.To = from + min(s.takes, notWorthLeaving/2); !slices.Contains(last.What, what) {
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

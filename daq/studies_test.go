package daq_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// study runs its cases side by side, and returns each one's figure.
func study[T any](t *testing.T, cases int, one func(t *testing.T, i int) T) []T {
	skipUnderRace(t)
	var mu sync.Mutex
	var figures []T
	t.Run("case", func(t *testing.T) {
		for i := range cases {
			t.Run(fmt.Sprint(i), func(t *testing.T) {
				t.Parallel()
				figure := one(t, i)
				mu.Lock()
				defer mu.Unlock()
				figures = append(figures, figure)
			})
		}
	})
	if len(figures) == 0 {
		t.FailNow()
	}
	return figures
}

func TestStudyMassAgainstTheSimulatorsCount(t *testing.T) {
	t.Parallel()
	errs := study(t, seeds(2, 15), func(t *testing.T, i int) float64 {
		n := newNight(t, direct, seed(1+i/3), scenario(func(s *sim.Scenario) {
			s.EmissionGPerDay, s.LeakPctPerDay, s.BackgroundGPerH = []float64{0.3, 20, 1}[i%3], 0, 0
		})).start(diurnal.Diurnal)
		result := n.finish()
		if expect(t, result, diurnal.Valid, []diurnal.Verdict{diurnal.Pass, diurnal.Fail, diurnal.Fail}[i%3]); math.Abs(n.errorPct(result)) > 0.5 {
			t.Errorf("%+.3f %%", n.errorPct(result))
		}
		return n.errorPct(result)
	})
	t.Logf("%d tests: %+.3f to %+.3f %%", len(errs), slices.Min(errs), slices.Max(errs))
}

func TestStudyRetentionAgainstTheSimulatorsCount(t *testing.T) {
	t.Parallel()
	errs := study(t, seeds(2, 16), func(t *testing.T, i int) float64 {
		leak := []float64{5, 0, 0, 5, 1, 1, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10}[i]
		n := newNight(t, direct, scenario(func(s *sim.Scenario) {
			s.LeakPctPerDay, s.Enclosure = leak, []string{"variable", "fixed"}[i%2]
		})).start(diurnal.Retention)
		result := n.finish()
		expect(t, result, diurnal.Valid, map[bool]diurnal.Verdict{true: diurnal.Pass, false: diurnal.Fail}[leak < 3])
		truth := *n.Truth(n.kind).RetentionErrorPct
		if i%2 == 0 { // air that a bag pushes out takes propane along but dilutes nothing, so no FID can see that part
			t.Logf("a leak of %g %%: %.2f %% of the propane was lost", leak, -truth)
			background := n.Readings[diurnal.Initial].HCPPMC
			truth = 100 * ((n.Readings[diurnal.Final].HCPPMC-background)/(n.Readings[diurnal.RecoveryReading].HCPPMC-background) - 1)
		}
		off := *result.RetentionErrorPct - truth
		if math.Abs(off) > 0.3 {
			t.Errorf("a leak of %g %%: %+.2f points from the simulator's count", leak, off)
		}
		return off
	})
	t.Logf("%d checks: %+.3f to %+.3f points", len(errs), slices.Min(errs), slices.Max(errs))
}

func TestStudyALeakIsWarnedOfEarly(t *testing.T) {
	t.Parallel()
	hours := study(t, seeds(2, 20), func(t *testing.T, i int) float64 {
		n := newNight(t, direct, seed(i), scenario(func(s *sim.Scenario) {
			s.LeakPctPerDay, s.Enclosure = 6, []string{"variable", "fixed"}[i%2]
		}))
		took := n.start(diurnal.Retention).until("the warning", func() bool { return n.count(diurnal.EventAlarm, "heading_for_failure") > 0 })
		if took > 6*time.Hour || !n.wait(time.Minute).Busy() {
			t.Errorf("the warning took %s, or ended the check", took)
		}
		return took.Hours()
	})
	t.Logf("%d checks at 6 %% a day: warned %.1f to %.1f h after the start", len(hours), slices.Min(hours), slices.Max(hours))
}

func TestStudyATightEnclosureRaisesNoWarning(t *testing.T) {
	t.Parallel()
	alarms := study(t, seeds(1, 50), func(t *testing.T, i int) float64 {
		n := newNight(t, direct, seed(i), scenario(func(s *sim.Scenario) {
			s.LeakPctPerDay, s.Enclosure = 1, []string{"variable", "fixed"}[i%2]
		})).start(diurnal.Retention)
		expect(t, n.finish(), diurnal.Valid, diurnal.Pass)
		return float64(n.count(diurnal.EventAlarm, ""))
	})
	if t.Logf("%d checks at 1 %% a day: at most %g alarms", len(alarms), slices.Max(alarms)); slices.Max(alarms) > 0 {
		t.Fail()
	}
}

// The errors are drawn evenly from the cell's stated accuracies.
func TestStudyTheUncertaintyCoversTheTruth(t *testing.T) {
	t.Parallel()
	ratios := study(t, seeds(1, 200), func(t *testing.T, i int) float64 {
		rng, a := rand.New(rand.NewPCG(uint64(i), 3)), diurnal.TypicalAccuracy()
		within := func(limit float64) float64 { return limit * (2*rng.Float64() - 1) }
		n := newNight(t, direct, seed(i), scenario(func(s *sim.Scenario) {
			s.Errors = sim.Errors{FIDPct: within(a.FIDPct), SpanGasPct: within(a.SpanGasPct), VolumePct: within(a.VolumePct),
				TemperatureF: within(a.TemperatureF), PressureInHg: within(a.PressureInHg)}
		})).start(diurnal.DiurnalOnly)
		result := n.finish()
		expect(t, result, diurnal.Valid, diurnal.Pass)
		return math.Abs(float64(*result.MassG)-*n.Truth(n.kind).MassG) / float64(result.Uncertainty.ExpandedG)
	})
	all, worst := len(ratios), slices.Max(ratios)
	inside := len(slices.DeleteFunc(ratios, func(r float64) bool { return r > 1 }))
	t.Logf("%d of %d lie inside; the worst is %.2f of its uncertainty", inside, all, worst)
	if pct := 100 * float64(inside) / float64(all); worst > 2 || (all >= 100 && (pct < 90 || pct > 99)) {
		t.Fail()
	}
}

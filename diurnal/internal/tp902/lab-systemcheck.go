package tp902

import (
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/rule"
)

// A system check measures the whole chain at once. It injects a known mass of propane into the sealed enclosure and
// compares the recovery. It then warms the locked volume a little, and watches the pressure decay.

// SystemCheck is the last try at one. A figure that was not measured is nil.
type SystemCheck struct {
	When                            input.When
	Status                          Status
	Tries                           int
	RecoveryErrorPct, LeakPctPerDay *float64
	Detail                          string
	input.SystemReadings

	recovery, seal ruling
}

// SystemChecks are those that a test has tried so far.
type SystemChecks []SystemCheck

// Made is nil for one that has not been tried.
func (all SystemChecks) Made(when input.When) *SystemCheck {
	for i := range all {
		if all[i].When == when {
			return &all[i]
		}
	}
	return nil
}

// Passed reports whether one was made, and passed.
func (all SystemChecks) Passed(when input.When) bool {
	c := all.Made(when)
	return c != nil && c.Status == Passed
}

func (t *test) judgeSystemCheck(p mass.Proof) SystemCheck {
	c := SystemCheck{When: p.When, Tries: p.Tries}
	c.recovery = notChecked(fmt.Sprintf("the system check %s the test could not be made: %s", p.When, p.Failure))
	c.seal = c.recovery
	if p.Readings != nil {
		c.SystemReadings, c.recovery, c.seal = *p.Readings, t.judgeRecovery(p), t.judgeSeal(p)
	}
	worst := graver(c.recovery, c.seal)
	c.Status, c.Detail = worst.status, worst.detail
	c.RecoveryErrorPct, c.LeakPctPerDay = c.recovery.value, c.seal.value
	return c
}

func (t *test) judgeRecovery(p mass.Proof) ruling {
	injected := p.Readings.InjectedG
	pct := float64(100 * (p.RecoveredG - injected) / injected)
	const failure = "the system check %s the test recovered %.3f g of %.3f g of propane; %s"
	return atMost(t, rule.SystemRecovery).bounds(pct, fmt.Sprintf(failure, p.When, p.RecoveredG, injected, recoveryAdvice(pct)))
}

func (t *test) judgeSeal(p mass.Proof) ruling {
	if p.Readings.Held == nil {
		return ruling{status: Passed, detail: "the seal was not tested, since the cell cannot set its own temperature"}
	}
	if p.NoPressure {
		return notChecked(fmt.Sprintf("the system check %s the test could build no pressure; check the heater", p.When))
	}
	const failure = "in the system check %s the test, the enclosure did not hold its pressure: it leaks %.0f %% a day; check " +
		"the door seal, the dampers, the latch, the bag, the sample return and the pressure sensor"
	return atMost(t, rule.SystemLeak).bounds(p.LeakPctPerDay, fmt.Sprintf(failure, p.When, p.LeakPctPerDay))
}

// graver ranks a failure first, then a check that was not made, then a pass. Of two passes it takes the larger value.
func graver(a, b ruling) ruling {
	rank := func(r ruling) int {
		return slices.Index([]Status{Passed, NotChecked, Failed}, r.status)
	}
	larger := b.value != nil && (a.value == nil || math.Abs(*b.value) > math.Abs(*a.value))
	if rank(b) > rank(a) || (rank(b) == rank(a) && a.status == Passed && larger) {
		return b
	}
	return a
}

// recoveryAdvice names the likely causes of an error of this size first.
func recoveryAdvice(pct float64) string {
	near := func(ratio float64) bool { return math.Abs((1+pct/100)/ratio-1) < 0.1 }
	switch {
	case near(3), near(1.0 / 3):
		return "that is the factor between ppm carbon and ppm propane, so check the FID's basis and the span gas value"
	case near(1 / 35.31):
		return "that is the factor between m³ and ft³, so check enclosure.volume_ft3"
	case pct < -90:
		return "check that the FID's sample line is connected, and that the propane supply is open and not empty"
	}
	return "check the sample line for a leak, the span gas against its certificate, the barometer (it must not be " +
		"corrected to sea level), the enclosure's volume and latch, and the propane's pressure"
}

// ofSystemChecks is a check that both of them must pass. While the test runs, a first try that fails is not the end.
func ofSystemChecks(part func(*SystemCheck) ruling) func(*test, limit) ruling {
	return func(t *test, _ limit) ruling {
		worst := passed()
		for _, when := range []input.When{input.BeforeTest, input.AfterTest} {
			found := notChecked(notReached)
			if c := t.System.Made(when); c != nil {
				found = part(c)
				found.open = t.State == input.Running && c.Tries < input.SystemCheckTries
			}
			worst = graver(worst, found)
		}
		return worst
	}
}

var (
	checkSystemRecovery = ofSystemChecks(func(c *SystemCheck) ruling { return c.recovery })
	checkSystemLeak     = ofSystemChecks(func(c *SystemCheck) ruling { return c.seal })
)

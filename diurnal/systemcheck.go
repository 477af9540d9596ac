package diurnal

import (
	"fmt"
	"math"
	"slices"
)

// A system check measures the whole chain at once. It injects a known mass of propane into the sealed enclosure and
// compares the recovery. It then warms the locked volume a little, and watches the pressure decay.

// EventSystemCheck is one try at a system check. Its name is a [When], and Text says why one could not be made.
const EventSystemCheck EventKind = "system_check"

// When says which of a test's two system checks.
type When string

// The system checks.
const (
	BeforeTest When = "before"
	AfterTest  When = "after"
)

// SystemCheckTries is how often one is tried.
const SystemCheckTries = 2

// TimedReading is a reading with its moment.
type TimedReading struct {
	At Seconds `json:"at_s"`
	Reading
}

// SystemReadings are what one try measured.
type SystemReadings struct {
	Range int `json:"range"`
	// VolumeFt3 is the latched volume, with nothing taken off for the equipment.
	VolumeFt3 CubicFeet `json:"volume_ft3"`
	InjectedG Grams     `json:"injected_g"`
	// LeftPPMC is the air as the test left it, before the purge. Purged is read before the injection, and Mixed after.
	LeftPPMC *PPMC        `json:"left_ppmc,omitempty"`
	Purged   TimedReading `json:"purged,omitzero"`
	Mixed    TimedReading `json:"mixed,omitzero"`
	// Held ends the time under pressure that began at Mixed. It is nil in a cell that cannot set its own temperature.
	Held      *TimedReading `json:"held,omitempty"`
	MeanInH2O float64       `json:"mean_inh2o,omitempty"`
}

// SystemCheck is the last try at one.
type SystemCheck struct {
	When   When   `json:"when"`
	Status Status `json:"status"`
	Tries  int    `json:"tries"`
	// LeakPctPerDay is at the procedure's leak_pressure. Either figure is nil if it was not measured.
	RecoveryErrorPct *float64 `json:"recovery_error_pct,omitempty"`
	LeakPctPerDay    *float64 `json:"leak_pct_per_day,omitempty"`
	// Detail says what to look at.
	Detail         string `json:"detail,omitempty"`
	SystemReadings `json:"readings"`

	recovery, seal ruling
}

func (c *SystemCheck) passed() bool { return c != nil && c.Status == Passed }

func (f *figures) systemCheck(when When) *SystemCheck {
	for i := range f.systemChecks {
		if f.systemChecks[i].When == when {
			return &f.systemChecks[i]
		}
	}
	return nil
}

func (f *figures) judgeSystemChecks() (all []SystemCheck) {
	for _, when := range []When{BeforeTest, AfterTest} {
		c, last := SystemCheck{When: when}, f.record.Last(EventSystemCheck, string(when))
		if last == nil {
			continue
		}
		for i := range f.record.Events {
			if e := &f.record.Events[i]; e.Kind == EventSystemCheck && e.Name == string(when) {
				c.Tries++
			}
		}
		c.recovery = notChecked(fmt.Sprintf("the system check %s the test could not be made: %s", when, last.Text))
		c.seal = c.recovery
		if last.System != nil {
			c.SystemReadings = *last.System
			c.recovery, c.seal = f.judgeRecovery(&c), f.judgeSeal(&c)
		}
		worst := graver(c.recovery, c.seal)
		c.Status, c.Detail, c.RecoveryErrorPct, c.LeakPctPerDay = worst.status, worst.detail, c.recovery.value, c.seal.value
		all = append(all, c)
	}
	return all
}

// graver puts a failure before a check that was not made, and that before a pass. Of two alike it is the larger.
func graver(a, b ruling) ruling {
	rank := func(r ruling) int { return slices.Index([]Status{Passed, NotChecked, Failed}, r.status) }
	larger := b.value != nil && (a.value == nil || math.Abs(*b.value) > math.Abs(*a.value))
	if rank(b) > rank(a) || (rank(b) == rank(a) && a.status == Passed && larger) {
		return b
	}
	return a
}

// checkEquation is TP-902 5.2.3 for a locked volume, which keeps the air that it was sealed with.
func (f *figures) checkEquation(c *SystemCheck) Equation {
	q := Equation{K: f.rules.Value(KPropane), VolumeFt3: c.VolumeFt3, Initial: c.Purged.Reading, Final: c.Purged.Reading}
	test := f.settings.Test
	if v := test.Equipment.VolumeFt3; v != nil && (c.When == AfterTest || len(test.Repeats) > 0) {
		q.VolumeFt3 -= *v
	}
	q.Final.HC = c.Mixed.HC
	return q
}

// judgeRecovery takes off what the unit went on giving off, at its rate before the last reading.
func (f *figures) judgeRecovery(c *SystemCheck) ruling {
	q := f.checkEquation(c)
	if n := len(f.analyses); c.When == AfterTest && n > 0 {
		end := f.analyses[n-1].At
		rate := max(0, seriesOf(f.between(end-15*Minute, end-instant), f.hc).Slope())
		q.Final.HC -= PPMC(rate * float64(c.Mixed.At-c.Purged.At))
	}
	pct := float64(100 * (q.Mass() - c.InjectedG) / c.InjectedG)
	const failure = "the system check %s the test recovered %.3f g of %.3f g of propane; %s"
	return atMost(f, SystemRecovery).bounds(pct, fmt.Sprintf(failure, c.When, q.Mass(), c.InjectedG, recoveryAdvice(pct)))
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

// judgeSeal compares the air that was lost, by PV/T, with the pressure that drove it out.
func (f *figures) judgeSeal(c *SystemCheck) ruling {
	if c.Held == nil {
		return ruling{status: Passed, detail: "the seal was not tested, since the cell cannot set its own temperature"}
	}
	q, seconds := f.checkEquation(c), float64(c.Held.At-c.Mixed.At)
	standardFt3 := func(r Reading) float64 {
		r.HC = 1
		return float64(q.content(r) / perStandardFt3(q.K))
	}
	lost := 1 - (standardFt3(c.Held.Reading)+f.settings.Enclosure.drawSCFM()*seconds/60)/standardFt3(c.Mixed.Reading)
	working := f.rules.Value(leakPressure)
	const leastInH2O = 0.5 // well over the sensors' steps
	if math.Abs(lost)*float64(c.Mixed.Pressure)*inH2OPerInHg < leastInH2O && math.Abs(c.MeanInH2O) < leastInH2O/2 {
		return notChecked(fmt.Sprintf("the system check %s the test could build no pressure; check the heater", c.When))
	}
	drive := math.Copysign(max(math.Abs(c.MeanInH2O), working), c.MeanInH2O)
	if math.Abs(c.MeanInH2O) < working { // too little to tell its sign: the air went wherever it was pushed
		drive = math.Copysign(working, lost)
	}
	pct := max(0, 100*lost*working/drive*float64(Day)/seconds)
	const failure = "in the system check %s the test, the enclosure did not hold its pressure: it leaks %.0f %% a day; check " +
		"the door seal, the dampers, the latch, the bag, the sample return and the pressure sensor"
	return atMost(f, SystemLeak).bounds(pct, fmt.Sprintf(failure, c.When, pct))
}

// ofSystemChecks is a check that both of them must pass. While the test runs, a first try that fails is not the end.
func ofSystemChecks(part func(*SystemCheck) ruling) func(*figures, limit) ruling {
	return func(f *figures, _ limit) ruling {
		worst := passed()
		for _, when := range []When{BeforeTest, AfterTest} {
			found := notChecked(notReached)
			if c := f.systemCheck(when); c != nil {
				found = part(c)
				found.open = f.state == Running && c.Tries < SystemCheckTries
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

// cleanAirMoved is the change in the FID's reading of purged air, from before a mass to after it, or NaN.
func (f *figures) cleanAirMoved(m *measured) float64 {
	purged := func(when When) PPMC {
		if c := f.systemCheck(when); c != nil && c.Purged.At > 0 {
			return c.Purged.HC
		}
		return PPMC(math.NaN())
	}
	switch diurnal := f.analysis(Initial); {
	case !m.isHotSoak():
		return float64(purged(AfterTest) - m.sealed.HC)
	case diurnal != nil:
		return float64(diurnal.HC - purged(BeforeTest))
	}
	return float64(purged(AfterTest) - purged(BeforeTest))
}

// explainSystemChecks says when they were not made.
func (e *evaluation) explainSystemChecks() {
	if onEquipment(&e.figures) && !withSystemChecks(&e.figures) && journaled(&e.figures) {
		e.note("No system checks were made, so only the cell's last retention check vouches for its sample line, span gas and seal.")
	}
}

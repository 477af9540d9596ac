package mass

import (
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Proof is what the last try at a system check measured.
type Proof struct {
	When  input.When
	Tries int
	// Readings is nil for a try that could not be made, and Failure then says why.
	Readings *input.SystemReadings
	Failure  string

	RecoveredG unit.Grams
	// LeakPctPerDay is at the procedure's leak_pressure. NoPressure marks a try that built too little to measure it.
	LeakPctPerDay float64
	NoPressure    bool
}

func proofsOf(run *series.Run) (all []Proof) {
	for _, when := range []input.When{input.BeforeTest, input.AfterTest} {
		p := Proof{When: when}
		for i := range run.Events {
			if e := &run.Events[i]; e.Kind == input.EventSystemCheck && e.Name == string(when) {
				p.Tries, p.Readings, p.Failure = p.Tries+1, e.System, e.Text
			}
		}
		if p.Readings != nil {
			p.measureRecovery(run)
		}
		if p.Readings != nil && p.Readings.Held != nil {
			p.measureLeak(run)
		}
		if p.Tries > 0 {
			all = append(all, p)
		}
	}
	return all
}

// equation is TP-902 5.2.3 for a locked volume, which keeps the air that it was sealed with.
func (p *Proof) equation(run *series.Run) Equation {
	r := p.Readings
	q := Equation{K: run.Rules.Value(rule.KPropane), VolumeFt3: r.VolumeFt3, Initial: r.Purged.Reading, Final: r.Purged.Reading}
	if unitInside := p.When == input.AfterTest || run.IsRepeat; unitInside {
		q.VolumeFt3 -= run.EquipmentFt3
	}
	q.Final.HC = r.Mixed.HC
	return q
}

// measureRecovery subtracts what the unit went on giving off, at its rate before the final reading.
func (p *Proof) measureRecovery(run *series.Run) {
	q := p.equation(run)
	if n := len(run.Analyses); p.When == input.AfterTest && n > 0 {
		end := run.Analyses[n-1].At
		rate := max(0, series.Values(run.Between(end-15*unit.Minute, end-series.Instant), input.HC.Of).Slope())
		q.Final.HC -= unit.PPMC(rate * float64(p.Readings.Mixed.At-p.Readings.Purged.At))
	}
	p.RecoveredG = q.Mass()
}

// measureLeak compares the air that was lost, by PV/T, with the pressure that drove it out.
func (p *Proof) measureLeak(run *series.Run) {
	r, q := p.Readings, p.equation(run)
	seconds := float64(r.Held.At - r.Mixed.At)
	standardFt3 := func(air input.Reading) float64 {
		air.HC = 1
		return float64(q.content(air) / perStandardFt3(q.K))
	}
	lost := 1 - (standardFt3(r.Held.Reading)+drawSCFM(run)*seconds/60)/standardFt3(r.Mixed.Reading)

	const leastInH2O = 0.5 // well over the sensors' steps
	p.NoPressure = math.Abs(lost)*float64(r.Mixed.Pressure)*unit.InH2OPerInHg < leastInH2O && math.Abs(r.MeanInH2O) < leastInH2O/2

	working, drive := run.Rules.Value(rule.LeakPressure), r.MeanInH2O
	if math.Abs(drive) < working { // too little to tell its sign: the air went wherever it was pushed
		drive = math.Copysign(working, lost)
	}
	p.LeakPctPerDay = max(0, 100*lost*working/drive*float64(unit.Day)/seconds)
}

package diurnal

import (
	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/unit"
	"sheddaq/diurnal/internal/verdict"
)

// Evaluate computes the result of a record, finished or not. A run that was judged under an earlier revision of the
// rules keeps that result.
func Evaluate(r *Record) Result { return r.asJudged(evaluate(r)) }

// evaluate applies today's rules.
func evaluate(r *Record) Result {
	src := sourceOf(r)
	run := series.Of(src.input())
	masses := mass.Of(run)
	checks := tp902.Judge(run, masses)
	findings := finding.In(run, masses, checks.System)
	reviews := src.reviews(checks, findings)
	decision := verdict.Decide(run, masses, checks, findings, reviews)

	e := &evaluation{source: src, run: run, masses: masses, findings: findings}
	e.describe()
	e.addChecks(checks, reviews)
	e.addMasses()
	e.addDecision(decision, reviews)
	return e.Result
}

// Progress is the grams so far at each row of a record, as the FID measures them. It is NaN for a row in which no mass
// is being measured.
func Progress(r *Record) []Grams {
	return each(mass.Progress(series.Of(sourceOf(r).input())), func(g unit.Grams) Grams { return Grams(g) })
}

// Flaw is a reason to repeat a part of a running test before its diurnal begins.
type Flaw struct {
	// Redo is the part to repeat. [PhaseCooling] means the purge during cooling, [PhaseSoak] the soak, and [PhasePurge]
	// the last purge and the initial reading.
	Redo Phase
	// Why says what went wrong, and which repeat this is.
	Why string
	// Wait is how long to wait before the repeat, so that the cause can pass.
	Wait Seconds
}

// Flawed says which part of a running test must be done again before its diurnal. It is nil if none must.
func Flawed(r *Record) *Flaw {
	return ifAny(tp902.Flawed(series.Of(sourceOf(r).input())), func(f tp902.Flaw) Flaw {
		return Flaw{Phase(f.Redo), f.Why, Seconds(f.Wait)}
	})
}

// LinearityShares are the points of a linearity check, as shares of the range (40 CFR 86.121-90).
func LinearityShares() []float64 { return mass.LinearityShares() }

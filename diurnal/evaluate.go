package diurnal

import (
	"sheddaq/diurnal/internal/finding"
	"sheddaq/diurnal/internal/mass"
	"sheddaq/diurnal/internal/outlook"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/tp902"
	"sheddaq/diurnal/internal/verdict"
)

// Evaluate works out the result of a record, finished or not. A run that earlier rules judged keeps their result.
func Evaluate(r *Record) Result { return r.asJudged(evaluate(r)) }

// evaluate applies today's rules.
func evaluate(r *Record) Result {
	run := series.Of(r.stored())
	masses := mass.Of(run)
	checks := tp902.Judge(run, masses)
	findings := finding.In(run, masses, checks.System)
	return verdict.Decide(run, masses, checks, findings)
}

// Progress is the grams so far at each row of a record, as the FID measures them. It is NaN for a row in which no mass
// is being measured.
func Progress(r *Record) []Grams { return mass.Progress(series.Of(r.stored())) }

// Flawed says which part of a running test must be done again before its diurnal. It is nil if none must.
func Flawed(r *Record) *Flaw { return tp902.Flawed(series.Of(r.stored())) }

// LinearityShares are the points of a linearity check, as shares of the range (40 CFR 86.121-90).
func LinearityShares() []float64 { return mass.LinearityShares() }

// The types of a result.
type (
	Hole          = series.Hole
	Equation      = mass.Equation
	Line          = mass.Line
	LinePoint     = mass.LinePoint
	Uncertainty   = mass.Uncertainty
	Share         = mass.Share
	SystemCheck   = tp902.SystemCheck
	Flaw          = tp902.Flaw
	FindingStatus = finding.FindingStatus
	Finding       = finding.Finding
	Outlook       = outlook.Outlook
	Estimate      = outlook.Estimate
	Result        = verdict.Result
	HotSoakApart  = verdict.HotSoakApart
)

// The statuses of a finding.
const (
	Noted    = finding.Noted
	Open     = finding.Open
	Accepted = finding.Accepted
	Upheld   = finding.Upheld
)

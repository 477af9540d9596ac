package diurnal

import (
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/tp902"
)

// These were checks of release 0.2.0. [Record.CheckAcceptance] still takes each for what replaced it.
//
// Deprecated: no result has them. See [Result.Findings].
const (
	AsLeft       = record.AsLeft
	Barometer    = record.Barometer
	OnCurve      = record.OnCurve
	FIDMeasuring = record.FIDMeasuring
	VerdictClear = record.VerdictClear
)

// RestingRate is a number that a procedure file may still set.
//
// Deprecated: no rule uses it.
const RestingRate RuleID = "resting_rate"

// LatestRevision is that of release 0.2.0.
//
// Deprecated: use [CurrentRules].
const LatestRevision Revision = 1

// RecoveryAdvice is what to look at when the injected propane is not found in the enclosure.
//
// Deprecated: the detail of the recovery check has it.
const RecoveryAdvice = tp902.RecoveryAdvice

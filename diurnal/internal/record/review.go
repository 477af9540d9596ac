package record

import (
	"slices"

	"sheddaq/diurnal/internal/procedure"
)

// These were checks of an earlier release.
const (
	AsLeft       procedure.RuleID = "as_left"
	Barometer    procedure.RuleID = "barometer"
	OnCurve      procedure.RuleID = "on_curve"
	FIDMeasuring procedure.RuleID = "fid_measuring"
	VerdictClear procedure.RuleID = "verdict_clear"
)

// Successors are what took the place of an earlier release's checks.
var Successors = map[procedure.RuleID][]procedure.RuleID{AsLeft: {procedure.FIDDrift}, Barometer: {procedure.SensorOffset}, procedure.SurfaceAgreement: {procedure.SensorOffset},
	OnCurve: {procedure.EndReadings, procedure.TraceFall}, FIDMeasuring: {procedure.StuckSensor},
	VerdictClear: {procedure.TraceFall, procedure.Leak, procedure.EndReadings, procedure.AsFound, procedure.FirstSpan, procedure.SensorOffset, procedure.AirBalance}}

// StandsFor reports whether an id that a person entered names a check or finding of today.
func StandsFor(entered, id procedure.RuleID) bool {
	return entered == id || slices.Contains(Successors[entered], id)
}

// LastReview is the latest acceptance or upholding of an id, or nil.
func (r *Record) LastReview(id procedure.RuleID) *Event {
	for i := len(r.Events) - 1; i >= 0; i-- {
		if e := &r.Events[i]; (e.Kind == EventAccepted || e.Kind == EventUpheld) && StandsFor(procedure.RuleID(e.Name), id) {
			return e
		}
	}
	return nil
}

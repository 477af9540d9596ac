package tp902

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// longestCalibration bounds the time that the FID may spend on zero and span gas while the streams flow.
const longestCalibration = 10 * unit.Minute

// longestSurge is how long a quick change of temperature may keep a flow over its meter's range. The air that is missed
// shows in PV/T, and the finding air_balance weighs it.
const longestSurge = 3 * unit.Minute

// checkStreamHoles requires the FID and both flows throughout the phases in which the streams are open.
func checkStreamHoles(t *test, l limit) ruling {
	s := t.Settings
	inletKnown := s.Has(record.InletHC) || s.Enclosure.InletPPMC != nil
	if !s.Has(record.OutletFlow) || !s.Has(record.InletFlow) || !inletKnown {
		return notChecked("a fixed-volume enclosure needs the outlet flow, the inlet flow and the inlet " +
			"concentration; without them the mass is not whole")
	}
	var longest series.Hole
	reached := false
	for _, phase := range t.StreamsOpen {
		if rows := t.Phase(phase); len(rows) > 0 {
			longest, reached = series.Longer(longest, t.longestBridge(rows)), true
		}
	}
	if !reached {
		return notChecked(notReached)
	}
	const failure = "the FID or a flow was missing for %s from %s, so the streams cannot be integrated"
	return l.bounds(float64(longest.Length()), fmt.Sprintf(failure, longest.Length(), t.When(longest.From)))
}

// longestBridge is the longest stretch between rows that hold all that the integral needs.
func (t *test) longestBridge(rows []record.Sample) (longest series.Hole) {
	outlet, inlet, inletHC := t.Settings.Column(record.OutletFlow), t.Settings.Column(record.InletFlow), t.InletHC()
	measuredAt, flowedAt := rows[0].At, rows[0].At
	usable := func(row *record.Sample) bool {
		hc := t.HC(row)
		if hc.Good() {
			measuredAt = row.At
		}
		calibrating := hc.Quality() == record.Calibrating && t.stillCalibrating(measuredAt, row.At, longestCalibration)
		flow := outlet(row)
		if flow.Good() {
			flow = inlet(row)
		}
		if flow.Good() {
			flowedAt = row.At
		}
		surging := t.Kind.TestsEquipment() && flow.Quality() == record.OutOfRange && row.At-flowedAt <= longestSurge
		return (hc.Good() || calibrating) && (flow.Good() || surging) && inletHC(row).Good()
	}
	series.EachGap(rows, rows[0].At, rows[len(rows)-1].At, usable, func(h series.Hole) { longest = series.Longer(longest, h) })
	return longest
}

// longestAnalysis bounds the time off the sample of an FID that is slow, but gets on with its gases.
const longestAnalysis = 30 * unit.Minute

// stillCalibrating reports whether an FID that last saw the air at one moment may be on its gases at another. A slow
// one is allowed its time afresh from each gas that the journal shows it to have read.
func (t *test) stillCalibrating(since, at, allowed unit.Seconds) bool {
	if at-since <= allowed {
		return true
	}
	readGas := func(e record.Event) bool {
		return (e.Kind == record.EventResponse || e.Gas != nil) && e.At <= at && at-e.At <= allowed
	}
	return at-since <= longestAnalysis && slices.ContainsFunc(t.Record.Events, readGas)
}

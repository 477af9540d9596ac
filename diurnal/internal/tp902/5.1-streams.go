package tp902

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/input"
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
	if !t.Has[input.OutletFlow] || !t.Has[input.InletFlow] || !t.Has[input.InletHC] {
		return notChecked("a fixed-volume enclosure needs the outlet flow, the inlet flow and the inlet " +
			"concentration; without them the mass is not whole")
	}
	var longest series.Gap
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
func (t *test) longestBridge(rows []input.Row) (longest series.Gap) {
	outlet, inlet, inletHC := input.OutletFlow.Of, input.InletFlow.Of, input.InletHC.Of
	measuredAt, flowedAt := rows[0].At, rows[0].At
	usable := func(row *input.Row) bool {
		hc := input.HC.Of(row)
		if hc.Good() {
			measuredAt = row.At
		}
		calibrating := row.OnGas && t.stillCalibrating(measuredAt, row.At, longestCalibration)
		flow := outlet(row) + inlet(row)
		if flow.Good() {
			flowedAt = row.At
		}
		surging := t.Kind.TestsEquipment() && row.FlowOverRange && row.At-flowedAt <= longestSurge
		return (hc.Good() || calibrating) && (flow.Good() || surging) && inletHC(row).Good()
	}
	series.EachGap(rows, rows[0].At, rows[len(rows)-1].At, usable, func(h series.Gap) { longest = series.Longer(longest, h) })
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
	readGas := func(e input.Event) bool {
		return (e.Kind == input.EventResponse || e.Gas != nil) && e.At <= at && at-e.At <= allowed
	}
	return at-since <= longestAnalysis && slices.ContainsFunc(t.Events, readGas)
}

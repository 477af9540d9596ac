package mass

import (
	"math"
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// Progress is the grams so far at each row of a record, as the FID measures them, counted from the reading that
// opened the row's hot soak, day or check. It is NaN for a row in which no mass is being measured.
func Progress(run *series.Run) []unit.Grams {
	grams := make([]unit.Grams, len(run.Rows))
	var from, sealed *input.Analysis
	var carried unit.Grams // by a fixed enclosure's streams, up to the row before
	var before *input.Analysis
	next := 0
	for i := range grams {
		row := &run.Rows[i]
		for ; next < len(run.Analyses); next++ {
			a := &run.Analyses[next]
			opens := a.Name == input.Initial || a.Name == input.HotSoakInitial
			if a.At > row.At || (a.At == row.At && !opens) { // a day's last row still belongs to that day
				break
			}
			if opens {
				sealed = a
			}
			if opens || row.Phase == input.PhaseDiurnal {
				from, before, carried = a, a, 0
			}
		}
		grams[i] = unit.Grams(math.NaN())
		now := run.AsAnalysis(row)
		if now == nil || !measures(row.Phase, sealed) {
			continue
		}
		step := Between(run, sealed, before, now)
		if unit.Finite(step.OutG - step.InG) {
			carried += step.OutG - step.InG
		}
		step.Initial, before = Between(run, sealed, from, from).Initial, now
		grams[i] = step.content(step.Final) - step.content(step.Initial) + carried
	}
	return grams
}

// measures reports whether a mass is measured in a phase, given the final reading that was taken at a sealing.
func measures(p input.Phase, sealed *input.Analysis) bool {
	if sealed == nil {
		return false
	}
	redone := sealed.Name == input.HotSoakInitial && p == input.PhaseDiurnal
	return !redone && slices.Contains([]input.Phase{input.PhaseHotSoak, input.PhaseDiurnal, input.PhaseBackground, input.PhaseRecovery, input.PhaseRetention}, p)
}

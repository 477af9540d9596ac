package fid

import (
	"cmp"
	"slices"
	"time"

	"sheddaq/diurnal"
)

// shutDownOnGas names a shutdown that left zero or span gas in the FID.
const shutDownOnGas = "on_gas"

// Shutdown is the journal's entry for a daemon that stops in good order, with what [Analyzer.Resume] needs of it.
func (a *Analyzer) Shutdown(tick time.Duration) diurnal.Event {
	e := diurnal.Event{Kind: diurnal.EventShutdown}
	if tick < a.view.SettledAt {
		e.Name = shutDownOnGas
	}
	return e
}

// Resume restores what the FID last saw, so that a flame-out during an outage is found, and leftover span gas is not
// taken for a spill. at and tick are the same moment, in run time and in uptime.
func (a *Analyzer) Resume(record *diurnal.Record, at diurnal.Seconds, tick time.Duration, use Use) {
	a.response = cmp.Or(use.Response, a.response)
	a.resumeFlush(record, at, tick)
	hc, phase := record.Settings.Column(diurnal.HC), record.Last(diurnal.EventPhase, "")
	for _, row := range slices.Backward(record.Samples) {
		ppmC := hc(&row)
		if !ppmC.Good() {
			continue
		}
		if use.Sealed && phase != nil && string(row.Phase) == phase.Name {
			a.flame.Recall(diurnal.PPMC(ppmC) + use.Corrections[1].Zero)
		}
		return
	}
}

// resumeFlush hides the tail of a gas that may still be in the line. Its size is taken from the next reading.
func (a *Analyzer) resumeFlush(record *diurnal.Record, at diurnal.Seconds, tick time.Duration) {
	onGasAt := func(moment diurnal.Seconds, maybeSpan bool) {
		left := tick - (at - moment).Duration()
		if tick < left+max(a.settings.Settle, mostDecades*a.response) {
			a.line.flushing, a.line.leftAt = true, tick
			a.line.leastUntil = max(a.line.leastUntil, left+a.settings.Settle)
		}
		if maybeSpan {
			a.line.highUntil = max(a.line.highUntil, left+max(a.settings.Settle, a.response))
		}
	}
	for _, e := range record.Events {
		if span := e.Kind == diurnal.EventPoint || e.Name == shutDownOnGas; span || e.Gas != nil {
			onGasAt(e.At, span) // each is journaled just as a gas is left
		}
	}
	hc := record.Settings.Column(diurnal.HC)
	if n := len(record.Samples); n > 0 && hc(&record.Samples[n-1]).Quality() == diurnal.Calibrating {
		onGasAt(record.Latest(), false)
	}
}

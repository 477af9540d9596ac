package interlock

import (
	"time"

	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// coldSetPoint calls for no heat at any point of a test. A low set point is the only way to stop a controller that has no
// contactor. It is within the trim's reach of 65 °F, so any controller that can run a test accepts it.
const coldSetPoint diurnal.Fahrenheit = 60

// Cold is what an emergency wants: no heat, the purge on, the volume free and the FID on its sample.
func (g *Guards) Cold() signal.Want {
	return signal.Want{Purge: true, SetPoint: min(g.settings.IdleF, coldSetPoint), Urgent: true, NeedsFID: true}
}

// Override applies the interlocks to the wanted outputs. Nothing may change the outputs after it.
func (g *Guards) Override(want signal.Want, seen *signal.Seen, analyzer *fid.View) signal.Want {
	s := g.State()
	if s.Vapor.On || s.StopButton.On {
		want = g.Cold()
	}
	if s.StopsHeat() {
		want.Heater, want.SetPoint, want.Urgent = false, min(want.SetPoint, g.settings.IdleF), true
	}
	if s.Pressure.On {
		want.Locked, want.Vent, want.Propane = false, true, false
	}
	// An FID that a test or a person is using is left alone.
	if want.FIDRange == 0 && want.Gas == instruments.SampleGas && g.provingFID(seen.Tick, analyzer) {
		want.Gas = instruments.SpanGas
	}
	if want.Gas == instruments.SampleGas { // the FID chooses its range while the air is over the one that is held
		if s.TooSmall(analyzer.Ranges.FullScale(want.FIDRange)) {
			want.FIDRange = 0
		}
		want.NeedsFID = want.NeedsFID || s.TooSmall(analyzer.Held)
	}
	return want
}

// provingFID reports whether span gas should flow now. It gives a short dose at intervals to an FID that needs proof that
// it responds, or that could not otherwise clear a trip.
func (g *Guards) provingFID(tick time.Duration, analyzer *fid.View) bool {
	const steadily = 15 * time.Second
	needed, rest := analyzer.NeedsProof, 30*time.Minute // an FID may be off all night, and the gas must last
	if g.vapor.Tripped() {
		needed, rest = needed || analyzer.FlameUnproven, 3*time.Minute
		g.nextProof = min(g.nextProof, g.proofUntil+rest)
	}
	if needed && analyzer.SwitchesGas && tick >= g.nextProof && (g.vapor.Tripped() || !g.vapor.Rising()) {
		g.proofUntil = tick + g.settings.FIDSettle + steadily
		g.nextProof = g.proofUntil + rest
	}
	if tick < g.proofUntil && analyzer.Settling { // a slow FID has not reached the span value yet
		g.proofUntil = max(g.proofUntil, tick+steadily)
		g.nextProof = g.proofUntil + rest
	}
	return tick < g.proofUntil
}

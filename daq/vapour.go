package daq

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/interlock"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// The cell's side of the vapour interlock: what a trip does, and how it is told. internal/interlock decides.

func (c *Cell) newVapour() *interlock.Vapour {
	s := c.config.Safety.WithDefaults()
	return interlock.NewVapour(interlock.Limits{PPMC: diurnal.PPMC(c.rules.Value(diurnal.Concentration)), LELPct: s.MaxLELPct,
		BlindAfter: s.FIDBlindAfter, HeatWhileBlind: s.HeatWhileBlind}, c.tick)
}

func (c *Cell) guardVapour() {
	g := &c.guards
	air := interlock.Air{At: c.tick, FID: c.fidSight(), Detector: c.detectorSight()}
	if g.vapour.Watch(air) {
		e := c.vapourTrip(air)
		g.vapourText = e.Text
		c.journalBoth(e)
	}
	if g.vapour.Tripped() {
		c.standDown(g.vapourText)
	}
}

// vapourTrip is the journal's entry for a trip.
func (c *Cell) vapourTrip(air interlock.Air) diurnal.Event {
	last := float64(c.guards.vapour.LastPPMC())
	e := diurnal.Event{Kind: diurnal.EventInterlock, Name: string(diurnal.Concentration), Value: last}
	switch c.guards.vapour.Cause() {
	case interlock.OverLimit:
		e.Text = fmt.Sprintf("the concentration reached %.0f ppmC, over the %g allowed", last, c.rules.Value(diurnal.Concentration))
	case interlock.OnTheBrink:
		e.Text = fmt.Sprintf("the concentration stands at %.0f ppmC, within the FID's own error of the %g allowed",
			last, c.rules.Value(diurnal.Concentration))
	case interlock.PastTop:
		e.Value = max(last, float64(air.FID.Top))
		e.Text = fmt.Sprintf("the concentration is past the FID's top range of %g ppmC, so it may be dangerous", air.FID.Top)
	case interlock.StuckBelow:
		e.Text = "the FID is over its range and does not change to a higher one, so the concentration may be dangerous"
	case interlock.LostRising:
		e.Text = fmt.Sprintf("the FID's reading was lost while it rose fast, after %.0f ppmC", last)
	case interlock.LostNearTop:
		e.Text = fmt.Sprintf("the FID's reading was lost at %.0f ppmC, near the most that is safe or that it can show", last)
	case interlock.DetectorLost:
		e.Name, e.Value, e.Text = string(configs.LEL), 0, "the gas detector's reading was lost on its way to its limit"
	default:
		e.Name, e.Value, e.Text = string(configs.LEL), air.Detector.LELPct, "the gas detector reports flammable gas"
		if e.Value > 0 {
			e.Text += fmt.Sprintf(", at %.0f %% of the lower explosive limit", e.Value)
		}
	}
	e.Text += "; " + c.purgeWords()
	return e
}

func (c *Cell) purgeWords() string {
	if !c.purge.exists() {
		return "start the purge now: this cell has no purge output"
	}
	return "the enclosure is being purged"
}

// proveFlame gives a little span gas now and then to an FID that could not otherwise clear a trip.
func (c *Cell) proveFlame(d *demand) {
	const steadily, rest = 15 * time.Second, 3 * time.Minute
	f := &c.fid
	if c.flameNeedsProof() && f.switchesGas() && c.tick >= f.nextProof {
		f.proofUntil = c.tick + c.config.FID.Settle + steadily
		f.nextProof = f.proofUntil + rest
	}
	if c.tick < f.proofUntil {
		d.gas = instruments.SpanGas
	}
}

// freeRange lets the FID choose its range while the air is over the one that it would be held on.
func (c *Cell) freeRange(d *demand) {
	vapour := c.guards.vapour
	if d.gas != instruments.SampleGas {
		return
	}
	if vapour.Outgrown(c.fullScale(d.fidRange)) {
		d.fidRange = 0
	}
	d.needsFID = d.needsFID || vapour.Outgrown(c.heldScale())
}

// resumeGuards keeps a restart from clearing what the logbook shows as still in force.
func (c *Cell) resumeGuards() {
	g := &c.guards
	if a := c.alarm(vapourAlarm); a.on {
		g.vapour.ResumeTrip()
		g.vapourText = a.message
	}
	if a := c.alarm(stopButtonAlarm); a.on && c.config.Trips(configs.EmergencyStop) {
		g.stopButton.on, g.stopButton.text = true, a.message
	}
	if c.alarm(blindAlarm).on {
		g.vapour.ResumeBlind(g.vapour.Limits().BlindAfter)
	}
}

// resumeSight takes up what the FID last saw of the air, so that a restart does not begin its blind time afresh,
// a flame that went out during the outage is found, and what is left of a span gas does not pass for a spill.
func (r *run) resumeSight() {
	hc, seenAt := r.record.Settings.Column(diurnal.HC), diurnal.Seconds(0)
	for _, row := range slices.Backward(r.record.Samples) {
		if ppmC := hc(&row); ppmC.Good() {
			if seenAt = row.At; r.sealed && row.Phase == r.phase {
				r.fid.flame.Recall(diurnal.PPMC(ppmC) + r.fid.corrections[1].Zero)
			}
			break
		}
	}
	r.guards.vapour.ResumeBlind((r.at - seenAt).Duration())
	if e := r.record.Last(diurnal.EventShutdown, shutDownOnGas); e != nil {
		r.fid.settledAt = r.tick + r.config.FID.Settle - (r.at - e.At).Duration()
		r.fid.highGasUntil = r.fid.settledAt
	}
}

// blindInUse leaves out a cell that nobody is using, whose FID may well be off for the night. It is not heated either.
func (c *Cell) blindInUse() bool {
	inUse := c.running() != nil || c.idle.setPoint != 0 || c.guards.vapour.Tripped()
	return c.guards.vapour.Blind() && (inUse || c.alarm(blindAlarm).on)
}

// vapourSuspected reports whether nobody should make a flame.
func (c *Cell) vapourSuspected() bool {
	vapour := c.guards.vapour
	return vapour.Suspected() || (vapour.Unwatched() && c.alarm(blindAlarm).on)
}

func (c *Cell) blindProblem() string {
	why := cmp.Or(c.hc.reading.Reason, c.fidDoubt())
	text := fmt.Sprintf("the FID has not seen the enclosure's air for %s (%s); ", c.guards.vapour.Limits().BlindAfter, why)
	switch vapour := c.guards.vapour; {
	case !vapour.AllowsHeat():
		return text + "heating is stopped until it does"
	case vapour.Unwatched():
		return text + "heating goes on with nothing to watch the air, as safety.heat_while_blind allows"
	}
	return text + "heating goes on while the gas detector works"
}

// noFlame replaces the guidance of each alarm that would send someone to the FID, while vapour is suspected.
const noFlame = "Fuel vapour is suspected. Make no flame or spark, and do not touch the FID until a portable gas " +
	"detector has shown the enclosure's air to be safe."

func (c *Cell) vapourAlarms() []alarmRule {
	vapour := c.guards.vapour
	return []alarmRule{
		{vapourAlarm, Critical, 0, vapour.Tripped, func() string { return c.guards.vapourText },
			"Keep the door shut and sparks away until the purge has cleared it; then look for spilled fuel."},
		{"purge_failed", Critical, 0, vapour.PurgeFails,
			func() string { return "the concentration has not been seen to fall since the vapour interlock tripped" },
			"Keep the door shut, and people and sparks away. From a safe place, check the purge fan and its dampers. Fuel may still be spilling."},
		{blindAlarm, Critical, 0, c.blindInUse, c.blindProblem,
			"Get the FID back on its sample, with its flame, fuel and air in order."},
		{name: gasByHandAlarm, severity: Critical, guidance: "Switch the FID back to its sample, and then acknowledge this alarm."},
	}
}

package fid

import (
	"cmp"
	"slices"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const (
	// A gas has been flushed out when what is left of it is at most tailShare of the reading, or leastTail.
	leastTail diurnal.PPMC = 0.02
	// mostDecades is the most responses that a flush can take, starting from 200,000 ppmC.
	mostDecades = 7
	// The air's concentration may grow by a factor of airGrowth during a zero and span without counting as a surge.
	airGrowth = 2
	// A reading has clearly moved from a gas's reading once it differs by clearShare.
	clearShare = 0.1
)

// line tracks the zero or span gas that is left in the sample line.
type line struct {
	// flushing holds from the first scan on a gas until its tail has gone.
	flushing bool
	// The FID left the gas at leftAt. The cell file's minimum wait ends at leastUntil.
	leftAt, leastUntil time.Duration
	// left is the FID's reading at leftAt, and latest is its newest reading. Both are valid only if heard is set.
	left, latest diurnal.PPMC
	heard        bool
	// Until highUntil, a high reading may be left over from a gas, and is not taken for a danger.
	highUntil time.Duration

	// approach follows gas, which began to flow at since. before is the previous gas.
	approach    Approach
	gas, before instruments.Gas
	since       time.Duration
}

// hideGases marks the FID as calibrating until its sample has flushed the other gases out. A dangerous reading is still
// reported, unless the leftover gas could explain it.
func (a *Analyzer) hideGases(seen *signal.Seen, use Use) {
	v, l := &a.view, &a.line
	valveOpen := seen.Is(configs.ZeroGas, true) || seen.Is(configs.SpanGas, true)
	onGas := valveOpen || v.Air.Quality == instruments.Calibrating
	offSample := onGas || use.LeftOnGas || use.Gas != instruments.SampleGas
	if offSample {
		l.flushing, l.leftAt, l.leastUntil = true, seen.Tick, seen.Tick+a.settings.Settle
	}
	v.Flushing, v.Surge = false, 0
	if !l.flushing {
		return
	}
	a.followLine(seen.Tick, offSample)
	v.SettledAt = a.settledAt(seen.Tick, offSample)
	if seen.Tick >= v.SettledAt {
		*l, v.Settling = line{}, false
		return
	}
	a.watchHighGas(seen.Tick, onGas || use.Gas == instruments.SpanGas, offSample)
	a.hideAir(seen.Tick, offSample)
}

func (a *Analyzer) hideAir(tick time.Duration, offSample bool) {
	v, l := &a.view, &a.line
	danger := v.Air.OverRange() || Shown(v.Air) > a.settings.Danger
	wouldShow := tick >= l.highUntil
	v.Flushing = !offSample && v.Air.Good() && !danger && wouldShow
	if v.Flushing && l.latest > a.mostExplained() {
		v.Surge = l.latest
	}
	switch {
	case danger && wouldShow:
	case v.Air.Good(), v.Air.Quality == instruments.OutOfRange:
		v.Air = instruments.Missing(instruments.Calibrating, "the analyzer is on zero or span gas, or has just left it")
	default:
		v.Air.Doubted = 0
	}
}

// followLine records the signal. It also times the response to span gas, even when no test is doing so.
func (a *Analyzer) followLine(tick time.Duration, offSample bool) {
	v, l := &a.view, &a.line
	gas := instruments.SampleGas
	if first := slices.Index(v.Flows[:], true); offSample && first >= 0 {
		gas = instruments.Gas(first)
	}
	if gas != l.gas || l.since == 0 {
		full := cmp.Or(v.Ranges.FullScale(max(1, v.Range)), v.Ranges.MostShown())
		l.approach = Approach{FullScale: full, Least: a.settings.Settle, Response: a.response}
		l.before, l.gas, l.since = l.gas, gas, tick
		v.Settling = gas != instruments.SampleGas
	}
	switch {
	case v.Signal.OverRange():
		l.latest = v.Ranges.MostShown()
	case v.Signal.Good():
		l.latest = diurnal.PPMC(v.Signal.Value)
	default:
		v.Settling = v.Settling && tick-l.since < mostPatience
		return
	}
	if offSample || !l.heard {
		l.left, l.heard = l.latest, true
	}
	if !offSample || v.Settling {
		a.followApproach(tick)
	}
}

func (a *Analyzer) followApproach(tick time.Duration) {
	v, l := &a.view, &a.line
	l.approach.Add(tick-l.since, float64(l.latest))
	steady := v.Settling && l.approach.Steady()
	if steady && l.gas == instruments.SpanGas {
		a.response = cmp.Or(l.approach.Timed(), a.response)
	}
	if steady || tick-l.since >= a.settings.Settle+mostPatience {
		v.Settling = false
	}
}

// settledAt predicts the end of the flush from the response, because the air itself need not be steady. Until the
// response is known, a reading that has stopped moving also ends the flush.
func (a *Analyzer) settledAt(tick time.Duration, offSample bool) time.Duration {
	l := &a.line
	unmeasured := a.response == 0 && !offSample
	if unmeasured && (!l.heard || (tick >= l.leastUntil && l.approach.flat())) {
		return l.leastUntil
	}
	tail := max(leastTail, tailShare*l.latest)
	return max(l.leastUntil, l.leftAt+decayTime(cmp.Or(a.response, SlowestResponse), distance(l.left, l.latest), tail))
}

// watchHighGas keeps highUntil as early as it safely can be.
func (a *Analyzer) watchHighGas(tick time.Duration, maybeGas, offSample bool) {
	v, l, limit := &a.view, &a.line, a.settings.Danger
	response := cmp.Or(a.response, SlowestResponse)
	readsHigh := v.Signal.OverRange() || a.pegged(v.Signal) || Shown(v.Signal) > limit/2
	switch {
	case readsHigh && maybeGas:
		l.highUntil = tick + max(a.settings.Settle, decayTime(response, Shown(v.Signal), limit/2))
	case offSample || tick >= l.highUntil:
	case l.latest > a.mostExplained(): // leftover gas cannot make the reading rise
		l.highUntil = tick
	case v.Signal.Good() && !a.pegged(v.Signal) && l.latest < (1-clearShare)*l.left:
		// The sample has reached the flame, and from now on the tail halves in under a third of a response.
		halvings := 0
		for tail := l.latest; tail > (1-clearShare)*limit; tail /= 2 {
			halvings++
		}
		l.highUntil = min(l.highUntil, tick+time.Duration(halvings)*(response/3+signal.Period))
	}
}

// mostExplained is the highest reading that the leftover gas, or the air as last read, could explain.
func (a *Analyzer) mostExplained() diurnal.PPMC {
	v, gas := &a.view, a.line.left
	if a.line.before == instruments.SpanGas { // some span gas may not have reached the flame yet
		gas = max(gas, v.Ranges.Range(max(1, v.Range)).SpanGas)
	}
	return max((1+clearShare)*gas, airGrowth*v.LastGood)
}

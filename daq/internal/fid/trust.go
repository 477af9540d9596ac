package fid

import (
	"slices"
	"time"

	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// leastInRoomAir is about half of the methane in outdoor air, in ppmC. An FID that reads less may have no flame.
const leastInRoomAir = 1

// trust is the evidence against an FID. It outlasts the test that found it.
type trust struct {
	// spanFailed holds until a zero and span passes, or the FID responds to span gas.
	spanFailed, testSaysFailed bool
	answeredFor                int // scans
	// frozen holds until the signal differs from value, which it has had since stillSince.
	frozen, hasValue, watched bool
	value                     float64
	stillSince                time.Duration
	// These learn whether the FID's noise exceeds its resolution, and count the scans on span gas with no change.
	changes, scansStill, scansOnSpan int
	usuallyStill                     float64
	noisy                            bool
	// firstReading is set until an analog FID gives its first reading, which must be high enough to show a flame.
	firstReading bool
}

// judgeTrust updates the evidence against the FID. It uses the uncorrected signal.
func (a *Analyzer) judgeTrust(tick time.Duration, use Use) {
	v, t := &a.view, &a.trust
	t.watched = use.OnEquipment
	if v.Signal.Good() {
		a.watchStillness(tick)
	}

	t.answeredFor++
	if !a.readsSpanGas() {
		t.answeredFor = 0
	}
	passedInTest := use.Testing && t.testSaysFailed && !use.SpanFailed
	t.spanFailed = use.SpanFailed || (t.spanFailed && !passedInTest && t.answeredFor < steadyFor)
	t.testSaysFailed = use.SpanFailed

	v.Doubt, v.Frozen = a.Distrust(), t.frozen
	looksDead := t.watched && tick-t.stillSince > provokeAfter
	v.NeedsProof = v.Signal.Good() && (looksDead || (!use.Testing && v.Doubt != ""))
}

// provokeAfter is when a constant reading calls for span gas. It leaves time for the gas to show before [FrozenAfter].
const provokeAfter = FrozenAfter - 2*time.Minute

// watchStillness marks an FID as frozen if span gas does not move it, or if it is too noisy to stay constant by chance.
// A constant reading alone is not enough: an FID with coarse resolution may give one for hours on a clean unit.
func (a *Analyzer) watchStillness(tick time.Duration) {
	v, t := &a.view, &a.trust
	t.scansStill++
	if t.hasValue && v.Signal.Value != t.value {
		const averaged = 30 // changes
		t.usuallyStill += (float64(t.scansStill) - t.usuallyStill) / averaged
		if t.changes >= averaged {
			t.noisy = t.usuallyStill < noisyWithin
		}
		t.frozen, t.stillSince = false, tick
		t.scansStill, t.scansOnSpan = 0, 0
		t.changes++
	}
	if !t.hasValue && t.stillSince == 0 {
		t.stillSince = tick
	}
	t.value, t.hasValue = v.Signal.Value, true
	still := tick - t.stillSince
	if still > provokeAfter && v.SwitchesGas && v.Flows[instruments.SpanGas] {
		t.scansOnSpan++
	}
	ignoredSpan := time.Duration(t.scansOnSpan)*signal.Period > max(a.settings.Settle, a.response)+10*time.Second
	t.frozen = t.frozen || (t.watched && (ignoredSpan || (t.noisy && still > FrozenAfter)))
}

// An FID is noisy if its reading changes, on average, in fewer than noisyWithin scans.
const noisyWithin = 3

// readsSpanGas reports whether span gas may be flowing, and the signal is near that of one of the ranges.
func (a *Analyzer) readsSpanGas() bool {
	v := &a.view
	if !a.trust.spanFailed || !v.Flows[instruments.SpanGas] || !v.Signal.Good() {
		return false
	}
	return slices.ContainsFunc(v.Ranges.Usable(), func(n int) bool {
		label := v.Ranges.Range(n).SpanGas
		return distance(diurnal.PPMC(v.Signal.Value), label) <= spanBand*label
	})
}

// Distrust says why the FID cannot show that the air is safe. It is empty for one that is trusted.
func (a *Analyzer) Distrust() string {
	switch {
	case a.trust.spanFailed:
		return "its zero and span failed"
	case a.trust.frozen:
		return "its reading is frozen"
	case a.flame.Out():
		return "it reads next to nothing, as it would with no flame"
	}
	return ""
}

// Memory is the FID state that must survive a restart. It stays the same while nothing happens.
type Memory struct {
	SpanFailed bool `json:"span_failed,omitzero"`
	// FlameOut is set if an analog FID's reading collapsed, to FlameOutAt.
	FlameOut   bool         `json:"flame_out,omitzero"`
	FlameOutAt diurnal.PPMC `json:"flame_out_at_ppmc,omitzero"`
	// StillMinutes is how long a test has seen the signal stand at StillAt, rounded down.
	Frozen       bool    `json:"frozen,omitzero"`
	StillMinutes int     `json:"still_minutes,omitzero"`
	StillAt      float64 `json:"still_at_ppmc,omitzero"`
	// Noisy is set if the FID's noise exceeds its resolution.
	Noisy bool `json:"noisy,omitzero"`
	// OnGas is whether the sample line may hold zero or span gas.
	OnGas    bool          `json:"on_gas,omitzero"`
	Response time.Duration `json:"response_ns,omitzero"`
}

// Memory is the FID's part of the safety state.
func (a *Analyzer) Memory(tick time.Duration) Memory {
	t := &a.trust
	m := Memory{SpanFailed: t.spanFailed, Frozen: t.frozen, Noisy: t.noisy, OnGas: a.line.flushing, Response: a.response}
	if a.flame.out {
		m.FlameOut, m.FlameOutAt = true, a.flame.outAt
	}
	still := min(tick-t.stillSince, FrozenAfter)
	if t.frozen || (t.watched && t.hasValue && still >= time.Minute) {
		m.StillMinutes, m.StillAt = int(still/time.Minute), t.value
	}
	return m
}

// Load restores a memory before the first scan. A test that is resuming restores the sample line from its record instead:
// see [Analyzer.Resume]. With questionFlame, an analog FID whose first reading is near zero must respond to span gas.
func (a *Analyzer) Load(m Memory, tick time.Duration, resuming, questionFlame bool) {
	a.response = m.Response
	a.trust = trust{spanFailed: m.SpanFailed, frozen: m.Frozen, noisy: m.Noisy, firstReading: questionFlame,
		value: m.StillAt, hasValue: m.Frozen || m.StillMinutes > 0,
		stillSince: tick - time.Duration(m.StillMinutes+1)*time.Minute}
	if m.FlameOut && !a.settings.AK {
		a.flame.goOut(m.FlameOutAt)
	}
	if m.OnGas && !resuming {
		a.line = line{flushing: true, leftAt: tick, leastUntil: tick + a.settings.Settle,
			highUntil: tick + max(a.settings.Settle, a.response)}
	}
}

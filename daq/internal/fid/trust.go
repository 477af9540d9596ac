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
	// spanFailed holds until a zero and span passes, or the FID answers to span gas.
	spanFailed, testSaysFailed bool
	answeredFor                int // scans
	// frozen holds until the signal differs from value, which it has had since stillSince.
	frozen, hasValue, watched bool
	value                     float64
	stillSince                time.Duration
	// These learn whether its noise is larger than its steps, and count the span gas that it has not moved on.
	changes, scansStill, scansOnSpan int
	usuallyStill                     float64
	noisy                            bool
	// firstReading is set while an analog FID has yet to give one that needs a flame.
	firstReading bool
}

// judgeTrust takes the uncorrected signal.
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

	v.Doubt = a.Distrust()
	looksDead := t.watched && tick-t.stillSince > provokeAfter
	v.NeedsProof, v.Frozen = v.Signal.Good() && (looksDead || (!use.Testing && v.Doubt != "")), t.frozen
}

// provokeAfter leaves time for span gas to show before [FrozenAfter].
const provokeAfter = FrozenAfter - 2*time.Minute

// watchStillness calls an FID frozen if span gas does not move it, or if it is too noisy to stand still by chance.
// One with coarse steps may rest for hours on a clean unit.
func (a *Analyzer) watchStillness(tick time.Duration) {
	v, t := &a.view, &a.trust
	t.scansStill++
	if t.hasValue && v.Signal.Value != t.value {
		const averaged = 30 // changes
		t.usuallyStill += (float64(t.scansStill) - t.usuallyStill) / averaged
		if t.changes >= averaged {
			t.noisy = t.usuallyStill < noisyWithin
		}
		t.frozen, t.stillSince, t.scansStill, t.scansOnSpan, t.changes = false, tick, 0, 0, t.changes+1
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

// noisyWithin is the scans between two changes, on average, of an FID whose noise is larger than its steps.
const noisyWithin = 3

// readsSpanGas reports whether span gas may be flowing, and the signal is near that of one of the ranges.
func (a *Analyzer) readsSpanGas() bool {
	v := &a.view
	if !a.trust.spanFailed || !v.Flows[instruments.SpanGas] || !v.Signal.Good() {
		return false
	}
	return slices.ContainsFunc(v.Ranges.Usable(), func(n int) bool {
		label := v.Ranges.Range(n).SpanGas
		return apart(diurnal.PPMC(v.Signal.Value), label) <= spanBand*label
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

// Memory is what must not be forgotten of an FID when the daemon stops. It stays the same while nothing happens.
type Memory struct {
	SpanFailed bool `json:"span_failed,omitzero"`
	// FlameOut is an analog FID whose reading fell to FlameOutAt.
	FlameOut   bool         `json:"flame_out,omitzero"`
	FlameOutAt diurnal.PPMC `json:"flame_out_at_ppmc,omitzero"`
	// StillMinutes is how long a test has seen the signal stand at StillAt, rounded down.
	Frozen       bool    `json:"frozen,omitzero"`
	StillMinutes int     `json:"still_minutes,omitzero"`
	StillAt      float64 `json:"still_at_ppmc,omitzero"`
	// Noisy is whether its noise is larger than its steps.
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

// Load takes up a memory before the first scan. The record of a test that resumes says more of the sample line:
// see [Analyzer.Resume]. With questionFlame, an analog FID whose first reading is next to nothing needs span gas.
func (a *Analyzer) Load(m Memory, tick time.Duration, resuming, questionFlame bool) {
	a.response = m.Response
	a.trust = trust{spanFailed: m.SpanFailed, frozen: m.Frozen, noisy: m.Noisy, value: m.StillAt, hasValue: m.Frozen || m.StillMinutes > 0,
		stillSince: tick - time.Duration(m.StillMinutes+1)*time.Minute, firstReading: questionFlame}
	if m.FlameOut && !a.settings.AK {
		a.flame.goOut(m.FlameOutAt)
	}
	if m.OnGas && !resuming {
		a.line = line{flushing: true, leftAt: tick, leastUntil: tick + a.settings.Settle,
			highUntil: tick + max(a.settings.Settle, a.response)}
	}
}

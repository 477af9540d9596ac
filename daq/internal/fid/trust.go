package fid

import (
	"slices"
	"time"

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
	// firstReading is set while an analog FID has yet to give one that needs a flame.
	firstReading bool
}

// judgeTrust takes the uncorrected signal.
func (a *Analyzer) judgeTrust(tick time.Duration, use Use) {
	v, t := &a.view, &a.trust
	t.watched = use.OnEquipment
	if v.Signal.Good() {
		if t.hasValue && v.Signal.Value != t.value {
			t.frozen, t.stillSince = false, tick
		}
		if !t.hasValue && t.stillSince == 0 {
			t.stillSince = tick
		}
		t.value, t.hasValue = v.Signal.Value, true
		t.frozen = t.frozen || (t.watched && tick-t.stillSince > FrozenAfter)
	}

	t.answeredFor++
	if !a.readsSpanGas() {
		t.answeredFor = 0
	}
	passedInTest := use.Testing && t.testSaysFailed && !use.SpanFailed
	t.spanFailed = use.SpanFailed || (t.spanFailed && !passedInTest && t.answeredFor < steadyFor)
	t.testSaysFailed = use.SpanFailed

	v.Doubt = a.Distrust()
	v.NeedsProof = !use.Testing && v.Signal.Good() && v.Doubt != ""
}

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
	// OnGas is whether the sample line may hold zero or span gas.
	OnGas    bool          `json:"on_gas,omitzero"`
	Response time.Duration `json:"response_ns,omitzero"`
}

// Memory is the FID's part of the safety state.
func (a *Analyzer) Memory(tick time.Duration) Memory {
	t := &a.trust
	m := Memory{SpanFailed: t.spanFailed, Frozen: t.frozen, OnGas: a.line.flushing, Response: a.response}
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
	a.trust = trust{spanFailed: m.SpanFailed, frozen: m.Frozen, value: m.StillAt, hasValue: m.Frozen || m.StillMinutes > 0,
		stillSince: tick - time.Duration(m.StillMinutes+1)*time.Minute, firstReading: questionFlame}
	if m.FlameOut && !a.settings.AK {
		a.flame.goOut(m.FlameOutAt)
	}
	if m.OnGas && !resuming {
		a.line = line{flushing: true, leftAt: tick, leastUntil: tick + a.settings.Settle,
			highUntil: tick + max(a.settings.Settle, a.response)}
	}
}

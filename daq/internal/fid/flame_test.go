package fid

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sheddaq/diurnal"
)

// fall is two minutes of readings that decay with a time constant in seconds.
func fall(from, to, constant float64) (readings []float64) {
	for second := range 120 {
		readings = append(readings, to+(from-to)*math.Exp(-float64(second)/constant))
	}
	return readings
}

func steady(ppmC float64, minutes int) []float64 { return slices.Repeat([]float64{ppmC}, 60*minutes) }

// The FID's range is 300 ppmC, and it reads 0.5 ppmC on zero gas.
const zero = 0.5

var (
	open    = Circumstances{Zero: new(diurnal.PPMC(zero))}
	sealed  = Circumstances{Zero: open.Zero, Sealed: true}
	between = Circumstances{BetweenTests: true}
)

// watch also reports whether the flame was ever taken to be out.
func watch(c Circumstances, noise float64, air ...[]float64) (flame *Flame, ever bool) {
	flame, rng := &Flame{FullScale: 300, SpanGas: 270}, rand.New(rand.NewPCG(1, 1))
	for _, ppmC := range slices.Concat(steady(air[0][0], 1), slices.Concat(air...)) {
		flame.OnSample(diurnal.PPMC(zero+ppmC+noise*rng.NormFloat64()), c)
		ever = ever || flame.Out()
	}
	return flame, ever
}

func TestOnlyACollapseToZeroIsAFlameOut(t *testing.T) {
	for name, c := range map[string]struct {
		when Circumstances
		air  []float64
		out  bool
	}{
		"a flame-out at 12 ppmC":       {open, fall(12, 0, 1.5), true},
		"a flame-out at 270 ppmC":      {open, fall(270, 0, 1.5), true},
		"one between tests":            {between, fall(100, 0, 1.5), true},
		"one behind a damped output":   {sealed, fall(12, 0, 15), true},
		"a purge":                      {open, fall(250, 2, 60), false},
		"a purge with zero air":        {open, fall(250, 0, 15), false},
		"a door that is thrown open":   {sealed, fall(30, 2, 3), false},
		"one spike in very clean air":  {sealed, []float64{0.2, 40, 0.2, 0.2}, false},
		"one from over range":          {between, fall(300, 0, 1.5), true},
		"span gas that is turned off":  {between, fall(270, 2, 1.5), false},
		"very clean air that stays so": {sealed, steady(0.2, 60), false},
	} {
		if flame, ever := watch(c.when, 0.1, c.air); flame.Out() != c.out || ever != c.out {
			t.Errorf("%s: %t, %t", name, flame.Out(), ever)
		}
	}
	if flame, ever := watch(sealed, 0.1, fall(12, 0, 1.5), fall(0, 12, 1.5)); flame.Out() || !ever {
		t.Error("a flame that is lit again")
	}
}

// A noise of 0.2 % of the range is as large as a room's own 2 ppmC, from peak to peak.
func TestNoiseAndDriftNeitherPutAFlameOutNorLightIt(t *testing.T) {
	const day = 24 * 60
	if _, ever := watch(sealed, 0.6, steady(2, day)); ever {
		t.Error("it was put out")
	}
	var drift []float64
	for minute := range day {
		drift = append(drift, steady(3*float64(minute)/day, 1)...)
	}
	for _, noise := range []float64{0.05, 0.6} {
		if flame, _ := watch(sealed, noise, fall(30, 0, 1.5), drift); !flame.Out() {
			t.Errorf("a noise of %g lit it", noise)
		}
	}
}

func TestOnlyGasProvesAFlame(t *testing.T) {
	for name, c := range map[string]struct {
		air  [][]float64
		want bool
	}{
		"vapor":             {[][]float64{steady(10, 1)}, true},
		"nothing":           {[][]float64{steady(2, 1)}, false},
		"span gas just now": {[][]float64{fall(270, 2, 1.5)}, true},
		"span gas long ago": {[][]float64{fall(270, 2, 1.5), steady(2, 2)}, false},
		"a fall through it": {[][]float64{fall(320, 0, 10)}, false},
	} {
		if flame, _ := watch(between, 0.1, c.air...); flame.Proven() != c.want {
			t.Errorf("%s: %t", name, flame.Proven())
		}
	}
}

func TestAFlameOutIsFoundAcrossARestartButNotAcrossAPurge(t *testing.T) {
	for purged, want := range map[bool]bool{false: true, true: false} {
		flame := Flame{FullScale: 300, SpanGas: 270}
		if flame.Recall(20); purged {
			flame.Forget()
		}
		if flame.OnSample(0.1, Circumstances{}); flame.Out() != want {
			t.Errorf("purged: %t; out: %t", purged, flame.Out())
		}
		if flame.OnAnyGas(270); flame.Out() {
			t.Error("it answered to span gas, so it has a flame")
		}
	}
}

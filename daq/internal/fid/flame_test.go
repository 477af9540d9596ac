package fid

import (
	"math"
	"math/rand/v2"
	"testing"

	"sheddaq/diurnal"
)

// fall is a minute of readings that decay with a time constant in seconds.
func fall(from, to, constant float64) (readings []float64) {
	for second := range 60 {
		readings = append(readings, to+(from-to)*math.Exp(-float64(second)/constant))
	}
	return readings
}

// The FID's range is 300 ppmC, its noise 0.1 ppmC, and it reads 0.5 ppmC on zero gas.
func TestOnlyACollapseToZeroIsAFlameOut(t *testing.T) {
	const zero = 0.5
	for name, c := range map[string]struct {
		air []float64
		out bool
	}{
		"a flame-out at 12 ppmC":       {fall(12, 0, 1.5), true},
		"a flame-out at 250 ppmC":      {fall(250, 0, 1.5), true},
		"a flame that is lit again":    {append(fall(12, 0, 1.5), fall(0, 12, 1.5)...), false},
		"a purge":                      {fall(250, 2, 60), false},
		"a door that is thrown open":   {fall(30, 2, 3), false},
		"one spike in very clean air":  {[]float64{0.2, 40, 0.2, 0.2}, false},
		"very clean air that holds on": {fall(0.2, 0.2, 1), false},
	} {
		flame, noise := Flame{FullScale: 300}, rand.New(rand.NewPCG(1, 1))
		for _, ppmC := range append(fall(c.air[0], c.air[0], 1), c.air...) {
			flame.OnSample(diurnal.PPMC(zero+ppmC+0.1*noise.NormFloat64()), new(diurnal.PPMC(zero)))
		}
		if flame.Out() != c.out {
			t.Errorf("%s: %t", name, flame.Out())
		}
	}
}

func TestAFlameOutIsFoundAcrossARestartButNotAcrossAPurge(t *testing.T) {
	for purged, want := range map[bool]bool{false: true, true: false} {
		flame := Flame{FullScale: 300}
		if flame.Recall(20); purged {
			flame.Forget()
		}
		if flame.OnSample(0.1, nil); flame.Out() != want {
			t.Errorf("purged: %t; out: %t", purged, flame.Out())
		}
		if flame.OnAnyGas(270); flame.Out() {
			t.Error("it answered to span gas, so it has a flame")
		}
	}
}

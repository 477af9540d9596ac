package simulators

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

// tp902F is Table 6-1 of TP-902, by the hour.
var tp902F = []float64{65.0, 66.6, 72.6, 80.3, 86.1, 90.6, 94.6, 98.1, 101.2, 103.4, 104.9, 105.0, 104.2,
	101.1, 95.3, 88.8, 84.4, 80.8, 77.8, 75.3, 72.0, 70.0, 68.2, 66.5, 65.0}

// alongTheProfile returns the grams so far at each second of a day.
func alongTheProfile(perDay float64, u Unit) []float64 {
	e, sum := newEquipment(perDay, u), []float64{0}
	e.load(kelvin(65), false)
	for s := range 86400 {
		hour, part := s/3600, float64(s%3600)/3600
		sum = append(sum, sum[s]+e.step(kelvin(tp902F[hour]+part*(tp902F[hour+1]-tp902F[hour]))))
	}
	return sum
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g; want %g ± %g", what, got, want, tolerance)
	}
}

// The figures are those of EPA's MOVES and NONROAD.
func TestTheModelsGiveThePublishedFigures(t *testing.T) {
	// 0.00875 × exp(0.2056 × 7) × (exp(0.043 × 105) − exp(0.043 × 65))
	within(t, "a gallon's vapor from 65 to 105 °F", reddy(kelvin(105))-reddy(kelvin(65)), 2.77, 0.005)
	within(t, "permeation's rise in 18 °F", permeability(kelvin(91))/permeability(kelvin(73)), 2, 0.005)
	within(t, "its rise over the profile", 1/permeability(kelvin(65)), 4.7, 0.05)
	for load, vented := range map[float64]float64{movesBreaksAtG: 0, 50: 0, 100: 5, 150: 29, 200: 74} {
		within(t, fmt.Sprint("what passes a canister with ", load, " g"), brokenThrough(load), vented, 0.5)
	}
	within(t, "water's vapor pressure at 20 °C", saturation(293.15), 2339, 10)
}

// The shares are those equations summed along the profile, with MOVES's fuel lag of 43 minutes.
func TestADaysEmissionHasThePublishedShape(t *testing.T) {
	for ventShare, percentages := range map[float64][]float64{1: {12, 47, 85, 100, 100, 100, 100}, 0: {6, 16, 33, 56, 75, 87, 94}} {
		sum := alongTheProfile(1, Unit{VentShare: &ventShare, FuelLagMin: 43})
		for i, want := range percentages {
			within(t, fmt.Sprintf("with a vent share of %g, hour %d", ventShare, 3*i+3), 100*sum[(3*i+3)*3600]/sum[86400], want, 1)
		}
	}
}

func TestACapWithAValveVentsInBursts(t *testing.T) {
	sum := alongTheProfile(1, Unit{VentShare: new(1.0), VentOpensPSI: 1.5, VentClosesPSI: 0.5})
	bursts := 0
	for s := 2; s < len(sum); s++ {
		if sum[s] > sum[s-1] && sum[s-1] == sum[s-2] {
			bursts++
		}
	}
	// 40 °F add 4.44 psi of vapor and 0.66 of air. The first burst needs 1.5 psi, and each further one 1.
	if bursts != 4 || sum[2*3600] != 0 {
		t.Errorf("%d bursts, and %g g in two hours", bursts, sum[2*3600])
	}
}

func TestACanisterBreaksThroughAndIsPurgedBack(t *testing.T) {
	sum := alongTheProfile(150, Unit{VentShare: new(1.0), CanisterG: movesBreaksAtG})
	within(t, "what passes of 150 g", slices.Max(sum), 29, 1)
	within(t, "the share that is left", sum[86400]/slices.Max(sum), 1-backPurged, 0.01)
}

func TestAResidueAndAHotSoakDieAway(t *testing.T) {
	after := func(minutes int, u Unit) (grams float64) {
		e := newEquipment(0, u)
		e.load(kelvin(65), true)
		for range 60 * minutes {
			grams += e.step(kelvin(65))
		}
		return grams
	}
	within(t, "a residue after its time constant", after(120, Unit{ResidueG: 1, ResidueHours: 2}), 1-1/math.E, 0.002)
	within(t, "a fast hot soak", after(10, Unit{HotSoakG: new(0.85), HotSoakMin: 5}), 0.85*(1-math.Exp(-2)), 0.002)
	within(t, "one that builds up", after(10, Unit{HotSoakG: new(1.0), HotSoakMin: 10, HotSoakRiseMin: 10}), 1-2/math.E, 0.002)
}

func bare(t *testing.T, s Scenario) *Cell {
	s.LagMin = 6
	c, err := New(s, Layout{Enclosure: "variable", VolumesFt3: [3]float64{1590, 1650, 1712}, FIDRanges: []float64{300}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func (c *Cell) later(d time.Duration) *Cell {
	for range d / time.Second {
		c.Step()
	}
	return c
}

// Holes that pass 10 % a day at 25 Pa each way let a pressure of 1 atmosphere × 20 % / 25 Pa fall by 1/e in 107 s.
func TestALeakFollowsThePressure(t *testing.T) {
	c := bare(t, Scenario{LeakPctPerDay: 10})
	_, _ = c.Do(Lock, 1), c.Do(Purge, 1)
	_ = c.later(time.Minute).Do(Purge, 0)
	c.later(time.Second).air.moles *= 1 + 249.089/101000
	within(t, "the pressure after 107 s", c.later(107*time.Second).Truth().PressureInH2O, 1/math.E, 0.01)
}

func TestAnFIDDriftsHangsUpWandersAndRounds(t *testing.T) {
	quiet := Scenario{FIDNoisePct: 1e-9, FIDZeroDriftPctPerDay: new(0.0), FIDSpanDriftPctPerDay: new(0.0)}
	s := quiet
	s.FIDZeroDriftPctPerDay = new(0.15)
	c := bare(t, s)
	before := c.read(hc)
	within(t, "a day's drift on 300 ppmC", c.later(24*time.Hour).read(hc)-before, 0.45, 0.001)

	s = quiet
	s.FIDHangUpPct = 1
	c = bare(t, s)
	_ = c.Do(Gas, 2)
	early := c.later(30 * time.Second).read(hc)
	within(t, "what is still to come after 30 s", c.later(time.Hour).read(hc)-early, 2.675*math.Exp(-30/hangUpLag), 0.06)

	s = quiet
	s.FIDWanderPPMC, s.Resolution = 0.05, map[string]float64{"baro": 0.01}
	c = bare(t, s)
	squares, start := 0.0, c.read(hc)
	for range 100 {
		squares += math.Pow(c.later(time.Hour).read(hc)-start, 2)
	}
	within(t, "the wander", math.Sqrt(squares/100), 0.05, 0.01)
	within(t, "a barometer of 101,000 Pa", shownIn("inHg", c.read(baro)), 29.83, 1e-9)
}

func TestAFaultGrowsOverItsRamp(t *testing.T) {
	c := bare(t, Scenario{Faults: []Fault{{Kind: SensorGain, Target: "baro", Size: 0.9, At: time.Hour, Ramp: 2 * time.Hour}}})
	within(t, "half way", c.later(2*time.Hour).read(baro), 0.95*101000, 5)
	within(t, "after it", c.later(2*time.Hour).read(baro), 0.9*101000, 5)
}

func TestATraceIsLinearAndRepeats(t *testing.T) {
	for name, text := range map[string]string{
		"plain": "seconds,value\n0,1.5\n10,2.5\n", "European": "\ufeffMessung\r\ns;Wert\r\n0;1,5\r\n10;2,5;\r\n",
		"quoted, with tabs": "t\tv\n\"0\"\t\"1.5\"\n\n10\t2.5", "UTF-16": "\xff\xfe0\x00,\x001\x00.\x005\x00\n\x001\x000\x00,\x002\x00.\x005\x00",
	} {
		rows, err := parseTrace([]byte(text))
		if err != nil {
			t.Fatal(name, err)
		}
		within(t, name, (&Trace{Rows: rows, Scale: new(2.0), Offset: 1}).at(24*time.Second), 1.9*2+1, 1e-9)
	}
	for text, says := range map[string]string{"s,v\n": "no row", "s,v\n0,1\n0,2": "line 3", "s,v\n0,1,5": "line 2", "0,1\n1,NaN": "line 2"} {
		if _, err := parseTrace([]byte(text)); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzTrace(f *testing.F) {
	f.Add([]byte("s,v\n0,1\n10,2\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		rows, err := parseTrace(text)
		if v := (&Trace{Rows: rows}).at(time.Hour); err == nil && math.IsNaN(v) {
			t.Error(rows)
		}
	})
}

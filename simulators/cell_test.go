package simulators

import (
	"math"
	"testing"
	"time"
)

func quietCell(t *testing.T, enclosure string, change func(*Scenario)) *Cell {
	t.Helper()
	s := Scenario{LagMin: 6, EmissionGPerDay: 1}
	change(&s)
	c, err := New(s, Layout{Enclosure: enclosure, VolumesFt3: [3]float64{1590, 1650, 1712}, FIDRanges: []float64{30, 300}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func (c *Cell) after(t *testing.T, act Act, value float64, d time.Duration) Truth {
	t.Helper()
	if err := c.Do(act, value); err != nil {
		t.Fatal(err)
	}
	for range d / time.Second {
		c.Step()
	}
	return c.Truth()
}

// 1,650 ft³ at 101 kPa and 296.5 K hold 1,914.2 mol. 4 g of propane are 0.27213 mol of carbon: 142.2 ppmC.
func TestPropaneFollowsTheGasLaw(t *testing.T) {
	c := quietCell(t, "variable", func(*Scenario) {})
	if got := c.after(t, Inject, 4, 5*time.Minute).HCPPMC - 2.5; math.Abs(got-142.2) > 0.1 {
		t.Error(got)
	}
}

func TestALeakIsExponential(t *testing.T) {
	c := quietCell(t, "variable", func(s *Scenario) { s.LeakPctPerDay = 10 })
	if got, want := c.after(t, Inject, 4, 24*time.Hour).LostG, 4*(1-math.Exp(-0.1)); math.Abs(got-want) > 0.001 {
		t.Errorf("%g g; want %g", got, want)
	}
}

// At constant volume, 1 °F on 533.7 °R is 1/533.7 of 405.5 inH2O.
func TestALatchedEnclosureGainsPressureAsItWarms(t *testing.T) {
	c := quietCell(t, "fixed", func(*Scenario) {})
	before := c.after(t, Lock, 1, time.Second)
	after := c.after(t, Dial, before.AirF+1, time.Hour)
	if got := after.PressureInH2O - before.PressureInH2O; math.Abs(got-405.5/533.7) > 0.01 {
		t.Error(got)
	}
}

func TestEquipmentEmitsMoreWhenWarmAndWhenWarming(t *testing.T) {
	c := quietCell(t, "variable", func(*Scenario) {})
	hour := func(setPoint float64) float64 {
		before := c.Truth().EmittedG
		return c.after(t, Dial, setPoint, time.Hour).EmittedG - before
	}
	c.after(t, Load, 2, 0)
	cool, warming := hour(74), hour(100)
	c.after(t, Dial, 100, 4*time.Hour)
	if warm := hour(100); !(0 < cool && cool < warm && warm < warming) {
		t.Error(cool, warm, warming)
	}
}

// 5 g/s of petrol vapor, at 14 g for each mole of carbon, add 187 ppmC/s to 1,914 mol: 15,000 ppmC after 80 s.
func TestDangerIsCountedUntilThePurgeIsOnAndTheHeatIsOff(t *testing.T) {
	c := quietCell(t, "variable", func(s *Scenario) { s.Faults = []Fault{{Kind: FuelSpill}} })
	heated := c.after(t, Dial, 90, 200*time.Second).Danger.Seconds
	purged := c.after(t, Purge, 1, 20*time.Second).Danger.Seconds
	if cold := c.after(t, Dial, 60, 20*time.Second); heated < 115 || heated > 125 || purged != heated+20 || cold.Danger.Seconds != purged {
		t.Errorf("%d s, %d s, %+v", heated, purged, cold)
	}
	if danger := c.after(t, Purge, 0, 20*time.Second).Danger; danger.Seconds != purged+20 || danger.Shown != 0 { // it has no sensor
		t.Errorf("%+v", danger)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add([]byte{1, 3, 0, 0, 0, 1, 0x84, 0x0A})
	f.Add([]byte{0, 9, 0, 0, 0, 6, 1, 3, 0, 100, 0, 2})
	f.Add([]byte("\x02 SEMB K0 M2\x03$018C1\r#01\rSEND\rP"))
	f.Fuzz(func(t *testing.T, request []byte) {
		text := func(model string) LineLayout {
			return LineLayout{Framing: Text, Devices: []Device{{Model: model, UnitID: 1}}}
		}
		c, err := New(DefaultScenario(), Layout{VolumesFt3: [3]float64{1, 1, 1}, FIDRanges: []float64{30, 300}, Lines: []LineLayout{
			{Framing: RTU, Devices: []Device{{Model: "adam-4118", UnitID: 1}, {Model: "eurotherm-3200", UnitID: 2}}},
			{Framing: MBAP, Devices: []Device{{Model: "watlow-f4", UnitID: 1}, {Model: "icpdas-tm-r5", UnitID: 2}}},
			text("ak-fid"), text("ak-emerson"), text("adam-4118-ascii"), text("vaisala-ptb330"), text("setra-470")}}, 1)
		if err != nil {
			t.Fatal(err)
		}
		for _, line := range c.Lines() {
			connection := line.Connect()
			if connection.Receive(request); len(connection.pending) > 600 {
				t.Fatalf("%d bytes are held", len(connection.pending))
			}
		}
		c.Step()
	})
}

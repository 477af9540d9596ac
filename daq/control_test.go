package daq_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"sheddaq/configs"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
)

// followed is how far the walls were from the profile: at most, and on average.
type followed struct{ most, mean float64 }

func (n *night) wantFollowed(result *diurnal.Result) followed {
	n.t.Helper()
	most, mean := result.Check(diurnal.TemperatureMax).Value, result.Check(diurnal.TemperatureMean).Value
	if most == nil || mean == nil {
		n.t.Fatalf("%+v", notPassed(result))
	}
	if *most > 1 || *mean > 0.3 || n.count(diurnal.EventControl, "backed_off") > 0 {
		n.t.Errorf("at most %.3f °F, and %.3f on average; %s", *most, *mean, n.Cell.Status().Control.Summary)
	}
	return followed{*most, *mean}
}

func TestAnOrdinaryCellNeedsNoTuning(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	for name, physics := range map[string]func(*sim.Scenario){
		"a large offset, a long dead time, and an FID of 15 s": func(s *sim.Scenario) {
			s.ControllerOffsetF, s.DeadTimeS, s.FIDT90S = 6.5, 240, 15
		},
		"a short lag, a strong chiller, and an FID of 30 s that stores in 5": func(s *sim.Scenario) {
			s.LagMin, s.DeadTimeS, s.CoolingFactor, s.FIDT90S, s.FIDStoreS = 2, 60, 4, 30, 5
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := newNight(t, direct, scenario(physics)).start(diurnal.Diurnal)
			n.wantFollowed(n.wantSound())
			before := n.Cell.Status().Control
			if after := n.outage(0).Cell.Status().Control; after.Found == nil || !strings.HasPrefix(after.Summary, "lag ") || after.Summary != before.Summary {
				t.Errorf("%+v, and before the restart %+v", after, before)
			}
		})
	}
}

// Left with one set point, an enclosure whose dead time is over π/2 of its lag swings by itself: 230 s > 1.57 × 138 s.
func TestAControllerThatIsSparedWritesIsStillRestrained(t *testing.T) {
	skipUnderRace(t)
	t.Parallel()
	n := newNight(t, direct, cellFile("watlow-f4"), scenario(func(s *sim.Scenario) { s.LagMin, s.DeadTimeS = 2.3, 230 }))
	n.wantFollowed(n.start(diurnal.Diurnal).wantSound())
}

func TestSoakAnySoundCellWorksUntuned(t *testing.T) {
	t.Parallel()
	all := study(t, seeds(1, 200), func(t *testing.T, i int) followed {
		rng, cells := rand.New(rand.NewPCG(uint64(i), 14)), configs.ExampleCells()
		n := newNight(t, direct, seed(i), cellFile(cells[i%len(cells)]), scenario(func(s *sim.Scenario) {
			s.LagMin, s.DeadTimeS, s.ControllerOffsetF = spread(rng, 2, 20), between(rng, 0, 240), between(rng, -8, 8)
			s.CoolingFactor, s.FIDT90S, s.EmissionGPerDay = spread(rng, 0.25, 4), spread(rng, 3, 60), 0.7
			t.Logf("lag %.1f min, dead time %.0f s, offset %+.1f °F, chiller %.2f, FID %.0f s",
				s.LagMin, s.DeadTimeS, s.ControllerOffsetF, s.CoolingFactor, s.FIDT90S)
		})).unhurried().start(diurnal.Diurnal)
		return n.wantFollowed(n.wantSound())
	})
	var worst followed
	for _, f := range all {
		worst = followed{math.Max(worst.most, f.most), math.Max(worst.mean, f.mean)}
	}
	t.Logf("%d cells: at most %.2f °F from the profile, and at most %.2f °F on average", len(all), worst.most, worst.mean)
}

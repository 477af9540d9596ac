package control

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func with(change func(*plant)) plant {
	p := typical()
	change(&p)
	return p
}

// TP-902 5.1 allows 3 °F at any moment, 2 °F on average, and no surface under 40 °F. We hold ourselves to 1 and 0.3.
// The plant's exchanger adds 25 s to its dead time.
func TestAnEnclosureIsFoundAndFollowsTheProfile(t *testing.T) {
	for name, p := range map[string]plant{
		"typical":                   typical(),
		"an offset of 6.5 °F":       with(func(p *plant) { p.offset = 6.5 }),
		"4 minutes of dead time":    with(func(p *plant) { p.dead = 240 }),
		"quick, with a dead time":   with(func(p *plant) { p.lag, p.dead = 120, 60 }),
		"a strong chiller":          with(func(p *plant) { p.lag, p.dead, p.chiller = 120, 240, 4 }),
		"slow, with a weak chiller": with(func(p *plant) { p.lag, p.offset, p.chiller = 1200, -8, 0.25 }),
		"no controller sensor": with(func(p *plant) {
			p.offset, p.lacks = -4, map[configs.Role]bool{configs.Controller: true, configs.Surface: true}
		}),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBench(p, stock("")).prepare()
			worst, mean := b.follow(0, diurnal.Day)
			if worst > 1 || mean > 0.3 || b.coldest < 43 {
				t.Errorf("%.2f °F at worst, %.2f on average, and the surface fell to %.1f °F", worst, mean, b.coldest)
			}
			r := b.loop.Response()
			if math.Abs(float64(r.LagS)/p.lag-1) > 0.15 || math.Abs(float64(r.DeadTimeS)-p.dead-25) > 30 ||
				math.Abs(float64(r.OffsetF)-p.offset) > 0.5 || r.BackedOff > 0 {
				t.Errorf("found %s", r)
			}
		})
	}
}

func TestWhatAnEarlierRunFoundIsUsedFromTheStart(t *testing.T) {
	p := with(func(p *plant) { p.lag, p.offset = 200, 5 })
	first := newBench(p, stock(""))
	probed := first.reach(95)
	second := newBench(p, stock(""))
	impossible := diurnal.Event{Kind: diurnal.EventControl, Entry: `{"lag_s":1}`}
	second.loop.Replay(append(first.events, impossible, diurnal.Event{Kind: diurnal.EventControl, Entry: "{"}))
	if got := second.loop.Response(); !got.Found() || got != first.loop.Response() {
		t.Fatalf("%s, and earlier %s", got, first.loop.Response())
	}
	if took := second.reach(95); took >= probed {
		t.Errorf("the preheat took %s, and %s with nothing known", took, probed)
	}
}

// The enclosure's dead time grows fivefold after it was found, as when a circulation pump slows.
func TestItBacksOffWhenTheWallsHunt(t *testing.T) {
	b := newBench(with(func(p *plant) { p.lag = 120 }), stock("")).prepare()
	b.underWay = make([]float64, 240)
	b.follow(0, 6*diurnal.Hour)
	if !slices.ContainsFunc(b.events, func(e diurnal.Event) bool { return e.Name == "backed_off" }) {
		t.Fatal(b.events)
	}
	if worst, _ := b.follow(6*diurnal.Hour, 10*diurnal.Hour); worst > 0.5 {
		t.Errorf("still %.2f °F off, with %s", worst, b.loop.Response())
	}
}

func TestADoorAndAHeaterThatComesBackAreNotHunting(t *testing.T) {
	b := newBench(typical(), stock("")).prepare()
	found := b.loop.Response()
	b.follow(0, 3*diurnal.Hour)
	b.heater = 0
	b.follow(3*diurnal.Hour, 3.5*diurnal.Hour)
	b.heater, b.door = 1, true
	b.follow(3.5*diurnal.Hour, 3.6*diurnal.Hour)
	b.door = false
	b.follow(3.6*diurnal.Hour, 4*diurnal.Hour)
	if worst, _ := b.follow(4*diurnal.Hour, 6*diurnal.Hour); worst > 0.5 || b.loop.Response() != found {
		t.Errorf("%.2f °F off; %s, and before %s", worst, b.loop.Response(), found)
	}
}

func TestTheCellFilesValuesWin(t *testing.T) {
	b := newBench(with(func(p *plant) { p.lag = 900 }), stock("lead: 390s, gain: 0.5, integral: 20m"))
	b.reach(95)
	if got := b.loop.Tuning(); !b.loop.Response().Found() || fmt.Sprint(got.Lead, got.Gain, got.Integral) != "6m30s 0.5 20m0s" {
		t.Errorf("%+v, with %s", got, b.loop.Response())
	}
	b = newBench(with(func(p *plant) { p.offset = 5 }), stock("trim_f: 2"))
	if off := b.hold(80, 3*diurnal.Hour); math.Abs(off+3) > 0.1 {
		t.Errorf("a trim of 2 °F against an offset of 5 leaves %.2f", off)
	}
}

func TestAnIdleControllerIsWrittenToOnce(t *testing.T) {
	b := newBench(typical(), stock(""))
	b.reach(95)
	writes := b.writes
	for range 3600 {
		b.scan(Target{Now: 70, Rough: true})
	}
	if b.setPoint != 70 || b.writes != writes+1 {
		t.Errorf("%g °F after %d writes", b.setPoint, b.writes-writes)
	}
}

func TestNoReadingsTakeTheSetPointPastTheCellsLimits(t *testing.T) {
	cell := stock("")
	rapid.Check(t, func(t *rapid.T) {
		loop, target := New(cell), Target{Now: diurnal.Fahrenheit(rapid.Float64Range(65, 105).Draw(t, "target"))}
		for range rapid.IntRange(1, 5).Draw(t, "stretches") {
			seen := sees(numbers{})
			for _, role := range []configs.Role{configs.Wall1, configs.Controller, configs.Surface, configs.SetPoint} {
				seen.Set(role, sees(numbers{role: rapid.OneOf(rapid.Float64Range(-40, 300), rapid.Just(math.NaN())).Draw(t, string(role))}).Reading(role))
			}
			for range rapid.IntRange(1, 300).Draw(t, "scans") {
				if want, _ := loop.SetPoint(signal.Want{}, seen, target); !(want.SetPoint >= 40 && want.SetPoint < cell.Safety.MaxTempF) {
					t.Fatal(want.SetPoint)
				}
			}
		}
	})
}

// The loop neither makes these swings nor can remove them. It must not take them for the enclosure's response, nor
// back off until it has let go of the profile. The air beneath them may be 1.5 °F off, and TP-902 allows 3 in all.
func TestSwingsOfOnOffControlDoNotMisleadIt(t *testing.T) {
	for i := range 24 {
		p := with(func(p *plant) {
			p.swing, p.cycle, p.phase = []float64{1, 0.5}[i%2], []float64{1620, 1620, 900}[i%3], float64(i)/24
			p.lag = []float64{180, 300, 450, 600}[i/6]
		})
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			b := newBench(p, stock(""))
			b.hold(95, 3*diurnal.Hour)
			b.hold(65, 6*diurnal.Hour)
			worst, mean := b.follow(0, diurnal.Day)
			if worst > 1.5 || mean > 1 {
				t.Errorf("%.2f °F at worst and %.2f on average, with %s", worst, mean, b.loop.Response())
			}
		})
	}
}

// A compressor that swings the air by ± 1.2 °F hides the response. TP-902 5.1 then leaves 1.8 °F for following the profile.
func TestARoughEnclosureThatIsNeverLearnedFollowsTheProfile(t *testing.T) {
	p := typical()
	p.lag, p.offset, p.swing, p.cycle = 1200, -1.5, 1.2, 420
	b := newBench(p, stock(""))
	b.hold(65, 3*diurnal.Hour)
	if worst, _ := b.follow(0, diurnal.Day); worst > 1.8 || b.loop.Response().Found() {
		t.Errorf("%.2f °F off, with %s", worst, b.loop.Response())
	}
}

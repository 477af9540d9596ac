package fid

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

func good(v float64) instruments.Reading {
	return instruments.Reading{Value: v, Quality: instruments.Good}
}

var (
	menu     = [4]configs.FIDRange{{FullScale: 30, SpanGas: 27}, {FullScale: 300, SpanGas: 270}, {FullScale: 3000}, {FullScale: 30000, SpanGas: 25000}}
	oneRange = []configs.FIDRange{{FullScale: 300, SpanGas: 270}}
)

// scripted is an FID whose every answer the test gives.
type scripted struct {
	*Analyzer
	seen signal.Seen
	use  Use
}

func newScripted(ak bool) *scripted {
	settings := Settings{FID: configs.FID{Settle: 20 * time.Second}, AK: ak, Danger: 15000}
	s := &scripted{seen: signal.Seen{Tick: time.Hour}}
	if ak {
		s.seen.Analyzer = signal.Analyzer{Range: good(2), Autorange: good(1), Ranges: menu}
		s.seen.Outputs = []signal.Output{{Role: signal.RangeCommand}, {Role: signal.GasCommand}}
	} else {
		settings.Ranges = oneRange
	}
	s.Analyzer = New(settings)
	return s
}

// reads has it on a gas for so many scans.
func (s *scripted) reads(scans int, gas instruments.Gas, r instruments.Reading) (v *View) {
	for range scans {
		s.seen.Tick += time.Second
		hc := r
		if !s.settings.AK {
			s.seen.Set(configs.ZeroGas, good(signal.Level(gas == instruments.ZeroGas)))
			s.seen.Set(configs.SpanGas, good(signal.Level(gas == instruments.SpanGas)))
		} else if s.seen.Analyzer.Signal, s.seen.Analyzer.Gas = r, good(float64(gas)); gas != instruments.SampleGas {
			hc = instruments.Missing(instruments.Calibrating, "")
		}
		s.seen.Set(configs.HC, hc)
		s.seen.Channel(configs.HC).Raw = hc
		v = s.Read(&s.seen, s.use)
	}
	return v
}

func (s *scripted) sample(scans int, ppmC float64) *View {
	return s.reads(scans, instruments.SampleGas, good(ppmC))
}

func TestNoGasPassesForTheAirUntilItHasFlushed(t *testing.T) {
	for _, ak := range []bool{true, false} {
		for _, gas := range []instruments.Gas{instruments.ZeroGas, instruments.SpanGas} {
			s := newScripted(ak)
			s.use.Response = 3 * time.Second
			s.sample(5, 12)
			v := s.reads(30, gas, good(270))
			if v.Air.Quality != instruments.Calibrating || v.Signal.Value != 270 || !v.Flows[gas] || v.Flows[instruments.SampleGas] || v.Flushing {
				t.Errorf("on gas %d: %+v", gas, v)
			}
			if v = s.sample(19, 40); s.seen.Good(configs.HC) || !v.Flushing || v.LastGood != 12 || !v.SwitchesGas {
				t.Errorf("19 s later: %+v", v)
			}
			if v = s.sample(1, 13); s.seen.Number(configs.HC) != 13 || v.Flushing || v.LastGood != 13 {
				t.Errorf("20 s later: %+v", v)
			}
		}
	}
}

func TestAGasThatIsAskedForOrLeftOnHidesTheAirToo(t *testing.T) {
	for _, use := range []Use{{Gas: instruments.ZeroGas}, {LeftOnGas: true}} {
		s := newScripted(true)
		if s.use = use; s.sample(60, 0).Air.Good() {
			t.Errorf("%+v", use)
		}
	}
}

func TestADangerShowsThroughAFlushUnlessTheGasReadAsHigh(t *testing.T) {
	for spanGas, shows := range map[float64]bool{270: true, 25000: false} {
		s := newScripted(true)
		s.reads(30, instruments.SpanGas, good(spanGas))
		if v := s.sample(2, 20000); v.Air.Good() != shows || v.Flushing {
			t.Errorf("after %g ppmC: %+v", spanGas, v.Air)
		}
		doubted := instruments.Missing(instruments.Fault, "")
		if doubted.Doubted = 20000; (Shown(s.reads(1, instruments.SampleGas, doubted).Air) > 0) != shows {
			t.Errorf("a doubted number, after %g ppmC", spanGas)
		}
	}
}

func TestAReadingAtTheTopOfWhatItCanShowIsOverRange(t *testing.T) {
	for name, c := range map[string]struct {
		autorange          instruments.Reading
		commanded          float64
		held, under, equal float64
	}{
		"choosing its range":     {good(1), 0, 0, 29699, 29700},
		"held on 300":            {good(0), 0, 300, 296, 297},
		"told to be, and silent": {signal.Absent(), 2, 300, 296, 297},
		"freed, and silent":      {signal.Absent(), 0, 0, 29699, 29700},
	} {
		s := newScripted(true)
		s.seen.Analyzer.Autorange, s.seen.Outputs[0].Written = c.autorange, c.commanded
		if !s.sample(1, c.under).Air.Good() {
			t.Errorf("%s: %g", name, c.under)
		}
		if v := s.sample(1, c.equal); !v.Air.OverRange() || float64(v.Held) != c.held || !v.CanRangeUp() || v.HeldOn(2) == (name == "choosing its range") {
			t.Errorf("%s: %+v", name, v)
		}
	}
}

func TestAnAnalyzerThatDoesNotSayItsGasIsTakenAtItsLastCommand(t *testing.T) {
	s := newScripted(true)
	s.sample(1, 5)
	s.seen.Analyzer.Gas, s.seen.Outputs[1].Written = signal.Absent(), float64(instruments.SpanGas)
	if got := s.Read(&s.seen, Use{}).Flows; got != [3]bool{false, false, true} {
		t.Error(got)
	}
	if s.seen.Channel(configs.HC).Raw = signal.Absent(); s.Read(&s.seen, Use{}).Flows != [3]bool{} {
		t.Error("on standby")
	}
}

// It read 2 on zero gas and 302 on a gas of 270, so 102 is (102 − 2) × 270 ÷ 300.
func TestACorrectionIsThatOfTheRangeInUse(t *testing.T) {
	s := newScripted(true)
	s.use.Corrections = Corrections{2: {Zero: 2, Span: 302, SpanGas: 270}}
	if v := s.sample(1, 102); math.Abs(v.Air.Value-90) > 1e-9 || v.Signal.Value != v.Air.Value {
		t.Errorf("%+v", v)
	}
	if s.seen.Analyzer.Range = good(3); s.sample(1, 102).Air.Value != 102 {
		t.Error("on another range")
	}
}

func TestWhatPutsAGoodReadingInDoubt(t *testing.T) {
	for want, use := range map[string]Use{"": {Testing: true}, "its reading is frozen": {OnEquipment: true}, "its zero and span failed": {SpanFailed: true}} {
		s := newScripted(true)
		s.use = use
		for i := range 60 { // its noise is larger than its steps
			s.sample(1, 5+0.01*float64(i%2))
		}
		if s.sample(602, 5).Doubt != want {
			t.Errorf("%+v: %q", use, s.view.Doubt)
		}
	}
}

func TestAStillFIDWithCoarseStepsIsFrozenOnlyIfSpanGasDoesNotMoveIt(t *testing.T) {
	for reads, frozen := range map[float64]bool{5: true, 270: false} {
		s := newScripted(true)
		s.use = Use{Testing: true, OnEquipment: true}
		if v := s.sample(3600, 5); v.Frozen || v.Doubt != "" || !v.NeedsProof {
			t.Fatalf("after an hour: %+v", v)
		}
		if v := s.reads(120, instruments.SpanGas, good(reads)); v.Frozen != frozen {
			t.Errorf("%g on span gas: %+v", reads, v)
		}
	}
}

func TestAnAnalogZeroIsNotBelievedAfterAFallOrATrip(t *testing.T) {
	s := newScripted(false)
	s.use = Use{Testing: true, Sealed: true}
	s.sample(30, 40)
	if v := s.sample(1, 0); v.Air.Good() || !strings.Contains(v.Air.Reason, "fell to nothing") {
		t.Errorf("%+v", v.Air)
	}
	s.reads(30, instruments.SpanGas, good(270))
	if s.use.Sealed = false; !s.sample(21, 1).Air.Good() {
		t.Error("after span gas")
	}
	s.reads(3, instruments.SampleGas, instruments.Past(instruments.Top, ""))
	s.reads(200, instruments.SampleGas, signal.Absent())
	s.use.Tripped = true
	if v := s.sample(200, 1); v.Air.Good() || !v.FlameUnproven || !strings.Contains(v.Air.Reason, "next to nothing") {
		t.Errorf("after a trip: %+v", v)
	}
}

func TestARestartTakesUpWhatItLastSaw(t *testing.T) {
	before := newScripted(false)
	before.reads(5, instruments.SpanGas, good(270))
	onGas := before.Shutdown(before.seen.Tick)
	onGas.At = 95
	record := &diurnal.Record{Settings: diurnal.Settings{Channels: []diurnal.Channel{diurnal.HC}},
		Events: []diurnal.Event{{Kind: diurnal.EventPhase, Name: "diurnal"}, onGas},
		Samples: []diurnal.Sample{{At: 60, Phase: "diurnal", Values: []diurnal.Value{40}},
			{At: 90, Phase: "diurnal", Values: []diurnal.Value{diurnal.Missing(diurnal.Calibrating)}}}}
	s := newScripted(false)
	s.use = Use{Testing: true, Sealed: true}
	s.Resume(record, 100, s.seen.Tick, s.use)
	if v := s.sample(14, 0); v.Air.Quality != instruments.Calibrating { // 5 s of its 20 had passed
		t.Errorf("%+v", v.Air)
	}
	if v := s.sample(1, 0); v.Air.Quality != instruments.Fault {
		t.Errorf("40 ppmC before the outage, and now %+v", v.Air)
	}
	if e := s.Shutdown(2 * time.Hour); e.Name != "" {
		t.Errorf("long after the gas: %+v", e)
	}
}

func TestTheRangeForAConcentration(t *testing.T) {
	r := Ranges{Reported: menu}
	for ppmC, want := range map[diurnal.PPMC]int{0: 1, 25.5: 1, 25.6: 2, 255: 2, 256: 4, 1e6: 4} {
		if got := r.For(ppmC); got != want {
			t.Errorf("%g ppmC: range %d", ppmC, got)
		}
	}
	r.Reported[0].SpanGas, r.Reported[1].SpanGas = 14.9, 331 // under half of the range, and over 110 %
	if !slices.Equal(r.Usable(), []int{4}) || r.Count() != 4 || r.MostMeasured() != 30000 {
		t.Error(r.Usable())
	}
	r.Listed = oneRange
	if r.Count() != 1 || r.MostMeasured() != 300 || r.MostShown() != 30000 || r.FullScale(5) != 0 || (&Ranges{}).For(5) != 0 {
		t.Error("with the cell file's one range")
	}
}

func TestTheSettingsAreTheCellFiles(t *testing.T) {
	for name, ak := range map[string]bool{"standard": true, "analog-fid": false} {
		text, _ := configs.CellText(name)
		cell, _ := configs.ParseCell(name, text)
		if s := SettingsOf(cell); s.AK != ak || s.Adjustable != ak || s.Danger != 15000 || (len(s.Ranges) == 0) != ak {
			t.Errorf("%s: %+v", name, s)
		}
	}
}

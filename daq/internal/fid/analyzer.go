// Package fid tracks the flame ionization detector: its ranges, which gas it is on, when it has settled, and whether
// its flame is lit. The FID either speaks AK, or gives a voltage and has its valves on relays.
package fid

import (
	"cmp"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const (
	// An FID counts as over its range from peggedShare of full scale, because many outputs stop there with no warning.
	peggedShare = 0.99
	// FrozenAfter is how long an FID may give exactly one value.
	FrozenAfter = 10 * time.Minute
)

// Settings say what kind of FID it is.
type Settings struct {
	configs.FID
	AK, Adjustable bool
	// Danger is the concentration that is reported even while the FID is flushing a gas.
	Danger diurnal.PPMC
}

// SettingsOf reads the settings from a cell file.
func SettingsOf(cell *configs.Cell) Settings {
	name := cell.Analyzer()
	return Settings{FID: cell.FID, AK: name != "", Adjustable: cell.Devices[name].AdjustZero != "",
		Danger: cell.VaporLimit()}
}

// Use is what the FID is being used for. Its zero value is an idle cell.
type Use struct {
	// Gas is the gas that the last scan asked for. LeftOnGas is set until an operator switches the FID back to its sample.
	Gas       instruments.Gas
	LeftOnGas bool
	// Tripped is set while the vapor interlock is tripped. An FID that reads zero must then prove that it has a flame.
	Tripped bool

	Testing, Sealed bool
	// OnEquipment is set in a test of something that emits vapor. Only an empty enclosure can give a constant reading.
	OnEquipment bool
	SpanFailed  bool
	Corrections Corrections
	// Response is the time to 90 % of a step as the test last measured it, or 0.
	Response time.Duration
}

// Analyzer follows one FID from scan to scan.
type Analyzer struct {
	settings Settings
	view     View
	flame    Flame
	// response is the time to 90 % of a step, as last measured, or 0.
	response time.Duration
	line     line
	trust    trust
}

// New returns an analyzer that has not been read yet.
func New(s Settings) *Analyzer {
	a := &Analyzer{settings: s, view: View{Ranges: Ranges{Listed: s.Ranges, SpansItself: s.Adjustable}, Adjustable: s.Adjustable}}
	only := a.view.Ranges.Range(1)
	a.flame = Flame{FullScale: only.FullScale, SpanGas: only.SpanGas}
	return a
}

// Connect sets the certified value of a range's span gas.
func (a *Analyzer) Connect(n int, span diurnal.PPMC) {
	if n >= 1 && n <= len(a.view.Ranges.Bottles) {
		a.view.Ranges.Bottles[n-1] = span
		a.flame.SpanGas = a.view.Ranges.Range(1).SpanGas
	}
}

// Disconnect forgets every certified value.
func (a *Analyzer) Disconnect() {
	for n := range a.view.Ranges.Bottles {
		a.Connect(n+1, 0)
	}
}

// Read takes one scan, and replaces the concentration in seen with [View.Air]. The next Read overwrites the view.
func (a *Analyzer) Read(seen *signal.Seen, use Use) *View {
	v := &a.view
	a.readRange(seen)
	a.readGas(seen)
	a.response = cmp.Or(use.Response, a.response)
	v.Air = seen.Reading(configs.HC)
	v.Signal = v.Air
	if a.settings.AK {
		v.Signal = seen.Analyzer.Signal
	}
	if a.pegged(v.Air) {
		v.Air = instruments.Past(instruments.Top, "the analyzer is at the top of its range")
	}
	a.hideGases(seen, use)
	if !a.settings.AK {
		a.watchFlame(seen, use)
	}
	a.judgeTrust(seen.Tick, use)
	use.Corrections.apply(max(1, v.Range), &v.Signal)
	use.Corrections.apply(max(1, v.Range), &v.Air)
	seen.Set(configs.HC, v.Air)
	if v.Air.Good() {
		v.LastGood = diurnal.PPMC(v.Air.Value)
	}
	return v
}

func (a *Analyzer) readRange(seen *signal.Seen) {
	v, reported := &a.view, &seen.Analyzer
	v.Ranges.Reported, v.Chooses = reported.Ranges, reported.Autorange.Value == 1
	v.Range, v.Held = 0, 0
	if !reported.Range.Good() {
		return
	}
	v.Range = int(reported.Range.Value)
	held := !v.Chooses && (reported.Autorange.Good() || seen.Output(signal.RangeCommand).Written > 0)
	if full := v.Ranges.FullScale(v.Range); held && full < v.Ranges.MostShown() {
		v.Held = full
	}
}

// pegged reports whether a reading fills the highest range that the FID can use now.
func (a *Analyzer) pegged(r instruments.Reading) bool {
	full := a.view.Held
	if full == 0 {
		full = a.view.Ranges.MostShown()
	}
	return full > 0 && Shown(r) >= peggedShare*full
}

// watchFlame infers a flame-out in an analog FID, which cannot report one. It uses the uncorrected readings.
func (a *Analyzer) watchFlame(seen *signal.Seen, use Use) {
	v := &a.view
	a.flame.Flush = int(max(0, SettlingTime(a.response)-a.settings.Settle) / signal.Period)
	known := Circumstances{Sealed: use.Sealed, BetweenTests: !use.Testing}
	if g, ok := use.Corrections[1]; ok {
		known.Zero = &g.Zero
	}
	switch {
	case v.Air.Good():
		if a.trust.firstReading && v.Air.Value < leastInRoomAir {
			a.flame.goOut(diurnal.PPMC(v.Air.Value))
		}
		a.trust.firstReading = false
		a.flame.OnSample(diurnal.PPMC(v.Air.Value), known)
	case v.Air.OverRange():
		a.flame.OnSample(a.flame.FullScale, known)
	default:
		if v.Signal.Good() {
			a.flame.OnAnyGas(diurnal.PPMC(v.Signal.Value))
		}
		if !use.Sealed {
			a.flame.Forget()
		}
	}
	v.FlameUnproven = seen.Channel(configs.HC).Raw.Good() && !a.flame.Proven()
	refuse := func(why string) {
		v.Air = instruments.Missing(instruments.Fault, why+"; it is believed again once it answers to span gas")
	}
	switch {
	case !v.Air.Good():
	case a.flame.Out():
		refuse("the reading fell to nothing, as it does when the flame goes out")
	case use.Tripped && v.FlameUnproven: // its zero may be purged air, or a flame that the vapor put out
		refuse("it reads next to nothing, as it would with no flame")
	}
}

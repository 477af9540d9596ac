// Package fid owns what the daemon knows of its flame ionization detector, whether that speaks AK or is a voltage
// with valves on relays: its ranges, which gas it is on, when it has settled, and whether its flame is lit.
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
	// peggedShare of its range is where an FID counts as over it: many outputs stop at full scale, and say nothing.
	peggedShare = 0.99
	// FrozenAfter is how long an FID may give exactly one value.
	FrozenAfter = 10 * time.Minute
)

// Settings say what kind of FID it is.
type Settings struct {
	configs.FID
	AK, Adjustable bool
	// Danger is the concentration that must show through whatever else the FID is doing.
	Danger diurnal.PPMC
}

// SettingsOf takes them from a cell file.
func SettingsOf(cell *configs.Cell) Settings {
	name := cell.Analyzer()
	return Settings{FID: cell.FID, AK: name != "", Adjustable: cell.Devices[name].AdjustZero != "",
		Danger: cell.VaporLimit()}
}

// Use is what the FID is being used for. Its zero value is an idle cell.
type Use struct {
	// Gas is the one that the last scan asked for. LeftOnGas is an FID that a person has yet to switch back.
	Gas       instruments.Gas
	LeftOnGas bool
	// Tripped is whether the vapor interlock is. A zero reading must then prove that it has a flame.
	Tripped bool

	Testing, Sealed bool
	// OnEquipment is a test with something that gives off vapor. Only empty air can stand quite still.
	OnEquipment bool
	SpanFailed  bool
	Corrections Corrections
	// Response is the test's last measure of it, or 0.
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

// New is an FID that has not been read yet.
func New(s Settings) *Analyzer {
	a := &Analyzer{settings: s, view: View{Ranges: Ranges{Listed: s.Ranges, SpansItself: s.Adjustable}, Adjustable: s.Adjustable}}
	only := a.view.Ranges.Range(1)
	a.flame = Flame{FullScale: only.FullScale, SpanGas: only.SpanGas}
	return a
}

// Connect takes the certified value of a range's span gas.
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

// Read takes one scan, and replaces its concentration with [View.Air]. The next Read writes over the view.
func (a *Analyzer) Read(seen *signal.Seen, use Use) *View {
	v := &a.view
	a.readRange(seen)
	a.readGas(seen)
	a.response = cmp.Or(use.Response, a.response)
	v.Air = seen.Reading(configs.HC)
	if v.Signal = v.Air; a.settings.AK {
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
	if seen.Set(configs.HC, v.Air); v.Air.Good() {
		v.LastGood = diurnal.PPMC(v.Air.Value)
	}
	return v
}

func (a *Analyzer) readRange(seen *signal.Seen) {
	v, reported := &a.view, &seen.Analyzer
	v.Ranges.Reported, v.Chooses = reported.Ranges, reported.Autorange.Value == 1
	if v.Range, v.Held = 0, 0; !reported.Range.Good() {
		return
	}
	v.Range = int(reported.Range.Value)
	held := !v.Chooses && (reported.Autorange.Good() || seen.Output(signal.RangeCommand).Written > 0)
	if full := v.Ranges.FullScale(v.Range); held && full < v.Ranges.MostShown() {
		v.Held = full
	}
}

// pegged reports whether a number fills the range that the FID cannot go above.
func (a *Analyzer) pegged(r instruments.Reading) bool {
	full := a.view.Held
	if full == 0 {
		full = a.view.Ranges.MostShown()
	}
	return full > 0 && Shown(r) >= peggedShare*full
}

// watchFlame is for an analog FID, which cannot say that its flame is out. It takes the uncorrected readings.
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

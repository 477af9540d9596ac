package ideal

import (
	"math/rand/v2"
	"slices"

	d "sheddaq/diurnal"
)

// PurgeAt is when the purge of [Evidenced] begins.
const PurgeAt = SoakAt + 2*d.Hour

// Hour is a moment of the diurnal.
func Hour(n float64) d.Seconds { return DiurnalAt + d.Seconds(n)*d.Hour }

// Evidenced is the ideal diurnal under the latest checks, with all that they ask for.
func Evidenced() Record {
	r := OneDay()
	r.Settings.Revision, r.Settings.Enclosure.SampleDrawLPM = d.CurrentRules, new(0.0)
	r.Add(d.Event{At: HotSoakAt - 70 - 15*d.Minute, Kind: d.EventAnswer, Name: "engine_start"})
	r.Add(d.Event{At: HotSoakAt, Kind: d.EventLatchStop, Name: "hot_soak", Value: 105, Text: "feedback"})
	r.Add(d.Event{At: DiurnalAt, Kind: d.EventLatchStop, Name: "diurnal", Value: 65, Text: "feedback"})
	for i := range r.Samples {
		if row := &r.Samples[i]; row.Phase == d.PhaseSoak && row.At >= PurgeAt {
			row.Phase, row.Elapsed = d.PhasePurge, row.At-PurgeAt
		}
	}
	return r
}

// Follows gives the diurnal's rows, and its last reading, a concentration for each hour.
func Follows(hc func(hours float64) float64) Edit {
	return func(r Record) {
		column := slices.Index(r.Settings.Channels, d.HC)
		for _, row := range r.Samples {
			if row.Phase == d.PhaseDiurnal {
				row.Values[column] = d.Measured(hc(float64(row.Elapsed / d.Hour)))
			}
		}
		Reading(r, d.DayReading(1)).Reading.HC = d.PPMC(hc(24))
	}
}

// Sound is the concentration of the ideal diurnal.
func Sound(hours float64) float64 { return 2 + 1.25*hours }

// Spoiled applies a change to the sound trace from one hour up to another.
func Spoiled(from, until float64, change func(float64) float64) Edit {
	return Follows(func(h float64) float64 {
		if h >= from && h < until {
			return change(Sound(h))
		}
		return Sound(h)
	})
}

// Shifted adds to a concentration.
func Shifted(ppmC float64) func(float64) float64 { return func(v float64) float64 { return v + ppmC } }

// Diluted mixes room air into a concentration.
func Diluted(share float64) func(float64) float64 {
	return func(v float64) float64 { return v - share*(v-2) }
}

// Gas sets what a zero and span found.
func Gas(kind d.EventKind, name d.ReadingName, zero, span d.PPMC) Edit {
	return func(r Record) {
		g := r.Last(kind, string(name)).Gas
		g.Zero, g.Span = zero, span
	}
}

// FoundAtEnd sets what the zero and span before the final reading found.
func FoundAtEnd(zero, span d.PPMC) Edit { return Gas(d.EventCalibration, d.DayReading(1), zero, span) }

// Noisy is the noise of a 300 ppmC range.
func Noisy(seed uint64) Edit {
	rng := rand.New(rand.NewPCG(seed, 1))
	return Change(0, DayEnd, func(v d.Value) d.Value { return By(0.06 * rng.NormFloat64())(v) }, d.HC)
}

// Cooled has half an hour of cooling after the hot soak. All that follows is that much later than in [evidenced].
func Cooled() Record {
	r := Evidenced()
	i := slices.IndexFunc(r.Samples, func(s d.Sample) bool { return s.Phase == d.PhaseSoak })
	cooling := slices.Clone(r.Samples[i : i+60])
	for k := range cooling {
		cooling[k].Phase, cooling[k].Values = d.PhaseCooling, slices.Clone(cooling[k].Values)
	}
	for k := i; k < len(r.Samples); k++ {
		r.Samples[k].At += 30 * d.Minute
	}
	for k := range r.Events {
		if e := &r.Events[k]; e.At > InSoak {
			e.At += 30 * d.Minute
		}
	}
	r.Samples = slices.Insert(r.Samples, i, cooling...)
	return r
}

// EventMoved moves the first event of a kind.
func EventMoved(kind d.EventKind, s d.Seconds) Edit {
	return func(r Record) {
		r.Events[slices.IndexFunc(r.Events, func(e d.Event) bool { return e.Kind == kind })].At += s
	}
}

// Hot is [Walls] as an edit.
func Hot(from, until d.Seconds, off float64) Edit {
	return Change(from, until, By(off), d.Wall1, d.Wall2)
}

// SystemCheck is one try that injects 1 g, and then warms the enclosure by 3 °F in five minutes. It finds a share of the
// propane, and loses a share of the air at a mean of 1 inH2O. At 0.05 inH2O that is 14.4 times as much in a day.
func SystemCheck(when d.When, found, lost float64) Edit {
	at, volume, temp, ownPPMC := d.Seconds(10), 1712.0, d.Fahrenheit(95), 0.0
	var left *d.PPMC
	if when == d.AfterTest { // the unit takes 2 ft³, and goes on giving 1.25 ppmC an hour
		at, volume, temp, ownPPMC, left = DayEnd+2, 1588, 65, 1.25*4/60, new(d.PPMC(32))
	}
	perPPMC := 3.05 * volume * 1e-4 * 29.92 / temp.Rankine()
	readings := &d.SystemReadings{Range: 2, VolumeFt3: d.CubicFeet(volume), InjectedG: 1, LeftPPMC: left, MeanInH2O: 1,
		Purged: d.TimedReading{At: at, Reading: d.Reading{HC: 2, Pressure: 29.92, Temp: temp}},
		Mixed:  d.TimedReading{At: at + 240, Reading: d.Reading{HC: d.PPMC(2 + found/perPPMC + ownPPMC), Pressure: 29.92, Temp: temp}},
		Held: &d.TimedReading{At: at + 540, Reading: d.Reading{Temp: temp + 3,
			Pressure: d.InHg(29.92 * (1 - lost) * (temp + 3).Rankine() / temp.Rankine())}}}
	if when == d.AfterTest {
		readings.VolumeFt3 += 2
	}
	return All(Enter(func(t *d.Test) { t.SystemChecks = new(true) }),
		Add(d.Event{At: at, Kind: d.EventSystemCheck, Name: string(when), System: readings}))
}

// Balanced is a fixed volume whose inlet makes up exactly for an outlet of 1 scfm, and for the air's swelling.
func Balanced() Record {
	r := Fixed(Evidenced())
	standardFt3 := func(row d.Sample, ahead d.Seconds) float64 {
		return 1588 * (68 + 459.67) / r.Settings.Target(row.Phase, min(d.Day, max(0, row.Elapsed+ahead))).Rankine()
	}
	for _, row := range r.Samples {
		n := len(row.Values)
		row.Values[n-2], row.Values[n-1] = 1, d.Measured(1+standardFt3(row, 30)-standardFt3(row, -30))
	}
	return r
}

// System checks that pass.
var (
	SoundBefore = SystemCheck(d.BeforeTest, 1, 0)
	SoundAfter  = SystemCheck(d.AfterTest, 1, 0)
	Proved      = All(SoundBefore, SoundAfter)
)

// Moments of [Cooled].
const (
	InCooling = HotSoakEnd + 10*d.Minute // in a record that has been cooled
	InSoak    = SoakAt + 30*d.Minute
	InHotSoak = HotSoakAt + 20*d.Minute
)

// LoadedLate makes the engine stop earlier, so that the enclosure is sealed that much later after it.
func LoadedLate(s d.Seconds) Edit {
	return All(EventMoved(d.EventAnswer, -s), EventMoved(d.EventEngineStop, -s))
}

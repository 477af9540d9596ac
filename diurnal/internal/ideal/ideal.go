// Package ideal builds the records of flawless tests from round numbers, for tests to check by hand and to spoil.
package ideal

import (
	"slices"
	"time"

	d "sheddaq/diurnal"
)

// The masses of the records, by M = k · V · 1e-4 · ΔC · P / T.
const (
	DiurnalG    = 2.97 * (1590 - 2) * 1e-4 * (32 - 2) * 29.92 / (65 + 459.67)
	HotSoakG    = 2.97 * (1712 - 2) * 1e-4 * (12 - 2) * 29.92 / (95 + 459.67)
	BackgroundG = 2.97 * 1712 * 1e-4 * (3 - 2) * 29.92 / (105 + 459.67)
	RecoveredG  = 3.05 * 1712 * 1e-4 * (147 - 2) * 29.92 / (105 + 459.67)
	RetainedG   = 3.05 * 1712 * 1e-4 * (146 - 2) * 29.92 / (105 + 459.67)
)

// The moments at which the phases of [Diurnal] begin, and the cycle of [Retention].
const (
	HotSoakAt d.Seconds = 600
	SoakAt    d.Seconds = 4230
	DiurnalAt d.Seconds = 11700
	CycleAt   d.Seconds = 1200
)

// Record is a record that can be changed.
type Record struct{ *d.Record }

func begin(test d.Test) Record {
	s := d.Settings{Run: "ideal-1", Cell: "ideal", Start: time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC),
		Procedure: d.TP902(), Accuracy: d.TypicalAccuracy(),
		Enclosure: d.Enclosure{Kind: d.Variable,
			Volumes: []d.LatchStop{{TempF: 65, VolumeFt3: 1590}, {TempF: 105, VolumeFt3: 1712}}},
		Channels: []d.Channel{d.Target, d.Wall1, d.Wall2, d.Surface, d.HC,
			d.Baro, d.DP, d.DoorOpen, d.PurgeOn}}
	var err error
	if s.Test, err = test.Resolve(s.Enclosure, s.Procedure); err != nil {
		panic(err)
	}
	return Record{&d.Record{Settings: s}}
}

// rows adds a row every 30 s, with the walls on the target and the concentration moving in a straight line.
func (r Record) rows(phase d.Phase, at, length d.Seconds, from, to float64) {
	r.Add(d.Event{At: at, Kind: d.EventPhase, Name: string(phase)})
	r.Samples = slices.Grow(r.Samples, int(length/30)+1)
	for t := d.Seconds(0); t <= length; t += 30 {
		target := float64(r.Settings.Target(phase, t))
		hc := from + (to-from)*float64(t/length)
		flicker := d.Value(int(t/30)%2) / 100 // a sensor that stands quite still is stuck
		r.Samples = append(r.Samples, d.Sample{At: at + t, Phase: phase, Elapsed: t, Values: []d.Value{
			d.Measured(target), d.Measured(target + 0.25), d.Measured(target - 0.25),
			55 + flicker, d.Measured(hc), 29.92, flicker, 0, 0,
		}})
	}
}

func (r Record) analysis(name d.ReadingName, at d.Seconds, hc d.PPMC, temp d.Fahrenheit) {
	gas := d.GasCheck{Range: 2, FullScale: 300, SpanGas: 270, Span: 270}
	r.Add(d.Event{At: at - 1, Kind: d.EventCalibration, Name: string(name), Gas: new(gas)})
	r.Add(d.Event{At: at, Kind: d.EventReading, Name: string(name),
		Reading: &d.Reading{HC: hc, Pressure: 29.92, Temp: temp}})
	r.Add(d.Event{At: at + 1, Kind: d.EventRecheck, Name: string(name), Gas: new(gas)})
}

func (r Record) end() Record {
	r.Add(d.Event{At: r.Latest(), Kind: d.EventEnd, Name: string(d.Finished)})
	return r
}

// Diurnal is a whole test of a mower on E10, whose limit is 1 g. Each day adds 30 ppmC.
func Diurnal(days int) Record {
	r := begin(d.Test{Kind: d.Diurnal, Days: days, Fuel: d.E10, Operator: "tester",
		Equipment: d.Equipment{Name: "Mower", ModelYear: 2020, DisplacementCC: 160, TankL: 1,
			WalkBehindMower: true, VolumeFt3: new(d.CubicFeet(2))}})
	r.Add(d.Event{At: HotSoakAt - 70, Kind: d.EventEngineStop})
	r.Add(d.Event{At: HotSoakAt - 10, Kind: d.EventSealed})
	r.rows(d.PhaseHotSoak, HotSoakAt, d.Hour, 2, 12)
	r.analysis(d.HotSoakInitial, HotSoakAt, 2, 95)
	r.analysis(d.HotSoakFinal, HotSoakAt+d.Hour, 12, 95)
	r.rows(d.PhaseSoak, SoakAt, DiurnalAt-SoakAt-30, 2, 2)
	r.Add(d.Event{At: DiurnalAt - 10, Kind: d.EventSealed})
	r.rows(d.PhaseDiurnal, DiurnalAt, d.Seconds(days)*d.Day, 2, float64(2+30*days))
	for day := range days + 1 {
		r.analysis(d.DayReading(day), DiurnalAt+d.Seconds(day)*d.Day, d.PPMC(2+30*day), 65)
	}
	return r.end()
}

// Background is a background check that passes.
func Background() Record {
	r := begin(d.Test{Kind: d.Background})
	r.Add(d.Event{At: 590, Kind: d.EventSealed})
	r.rows(d.PhaseBackground, 600, 4*d.Hour, 2, 3)
	r.analysis(d.Initial, 600, 2, 105)
	r.analysis(d.Final, 600+4*d.Hour, 3, 105)
	return r.end()
}

// Retention is a retention check of 4 g that passes.
func Retention() Record {
	r := begin(d.Test{Kind: d.Retention})
	r.Add(d.Event{At: 590, Kind: d.EventSealed})
	r.rows(d.PhaseRecovery, 600, CycleAt-630, 2, 147)
	r.analysis(d.Initial, 600, 2, 105)
	r.Add(d.Event{At: 800, Kind: d.EventInjected})
	r.Add(d.Event{At: 800, Kind: d.EventPropane, Value: 4})
	r.analysis(d.RecoveryReading, 1020, 147, 105)
	r.rows(d.PhaseRetention, CycleAt, d.Day, 147, 146)
	r.analysis(d.Final, CycleAt+d.Day, 146, 105)
	return r.end()
}

// Linearity is a check of a range of 100 ppmC, with these readings at 15, 30, 45, 60, 75 and 90.
func Linearity(readings ...d.PPMC) Record {
	r := begin(d.Test{Kind: d.Linearity})
	for i, reading := range readings {
		r.Add(d.Event{At: d.Seconds(i), Kind: d.EventPoint, Value: float64(15 * (i + 1)),
			Gas: &d.GasCheck{Range: 1, FullScale: 100, Span: reading}})
	}
	return r.end()
}

// Add puts an event in its place in the journal.
func (r Record) Add(e d.Event) {
	i := slices.IndexFunc(r.Events, func(other d.Event) bool { return other.At > e.At })
	if i < 0 {
		i = len(r.Events)
	}
	r.Events = slices.Insert(r.Events, i, e)
}

// Change applies a function to some channels, in the rows from one moment to another.
func (r Record) Change(from, to d.Seconds, change func(d.Value) d.Value,
	channels ...d.Channel) {
	for _, c := range channels {
		i := slices.Index(r.Settings.Channels, c)
		for _, row := range r.Samples {
			if row.At >= from && row.At <= to {
				row.Values[i] = change(row.Values[i])
			}
		}
	}
}

// Drop removes the rows from one moment to another.
func (r Record) Drop(from, to d.Seconds) {
	r.Samples = slices.DeleteFunc(r.Samples, func(row d.Sample) bool { return row.At >= from && row.At <= to })
}

// Cut makes it a run that has only come so far.
func (r Record) Cut(at d.Seconds) {
	r.Drop(at+1, r.Latest())
	r.Events = slices.DeleteFunc(r.Events, func(e d.Event) bool { return e.At > at })
}

package daq

import (
	"cmp"
	"math"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// window is the latest scans of the channels that make a reading.
type window struct {
	at     []diurnal.Seconds
	values map[*input][]float64
	seen   uint64
}

// windowLife is how far back a reading may reach for its scans, on a line that loses some.
const windowLife = 4 * readingScans

func (w *window) add(r *run) {
	drop := 0
	for drop < len(w.at) && (len(w.at)-drop >= readingScans || w.at[drop] < r.at-windowLife) {
		drop++
	}
	w.at, w.seen = append(w.at[drop:], r.at), r.hc.device.polls
	for _, in := range [...]*input{r.hc, r.baro, r.dp, r.wall1, r.wall2} {
		w.values[in] = append(w.values[in][drop:], in.number())
	}
}

// value is missing for a channel that most of the scans lack.
func (w *window) value(in *input) diurnal.Value {
	var good []float64
	for _, v := range w.values[in] {
		if !math.IsNaN(v) {
			good = append(good, v)
		}
	}
	if len(good) <= readingScans/2 {
		return diurnal.Missing(cmp.Or(in.value().Quality(), diurnal.Fault))
	}
	return diurnal.Value(middle(good))
}

// read takes a reading at a moment of the run, or as soon after it as it can. Each quantity is the middle of
// the last scans, so no one damaged reply can become an initial or a final concentration.
func (r *run) read(name diurnal.ReadingName, due diurnal.Seconds) {
	w := window{values: map[*input][]float64{}}
	overRange := 0
	for deadline := max(due, r.at) + fidPatience; ; r.nextScan() {
		calibration := r.record.Last(diurnal.EventCalibration, "")
		g := calibration.Gas
		tooSmall := r.guards.vapour.Outgrown(g.FullScale) || r.hc.number() > float64(g.FullScale)
		if overRange++; !tooSmall {
			overRange = 0
		}
		higher := r.rangeFor(g.FullScale)
		switch usable := r.hc.number() <= float64(g.FullScale) && r.onGas(instruments.SampleGas) && r.onRange(g.Range) && r.baro.reading.Good() && r.walls.Good(); {
		case r.at >= deadline:
			r.giveUp("the %s reading could not be taken in %s: %s", spoken(name), fidPatience,
				cmp.Or(r.hc.reading.Reason, r.baro.reading.Reason, r.wall1.reading.Reason, "the FID is over its range, or off its sample"))
		case overRange > 3 && higher > g.Range:
			r.demand.fidRange, overRange = 0, 0
			r.pause(5)
			r.calibrateFor(name, g.FullScale)
		case !usable || r.guards.pressure.on || r.hc.device.polls == w.seen:
		case r.at-calibration.At > calibrationLife:
			r.calibrateFor(name, asNow)
		default:
			if w.add(r); r.at >= due && len(w.at) == readingScans {
				r.journalReading(name, &w)
				return
			}
		}
	}
}

func (r *run) journalReading(name diurnal.ReadingName, w *window) {
	r.analysed, r.rowDue = map[diurnal.Channel]diurnal.Value{}, true
	for in := range w.values {
		r.analysed[in.channel.Column()] = w.value(in)
	}
	v := r.analysed
	walls := diurnal.WallMean(v[diurnal.Wall1], v[diurnal.Wall2])
	reading, _ := diurnal.NewReading(v[diurnal.HC], v[diurnal.Baro], v[diurnal.DP], walls) // each scan had all that it needs
	r.journal(diurnal.Event{Kind: diurnal.EventReading, Name: string(name), Reading: &reading})
}

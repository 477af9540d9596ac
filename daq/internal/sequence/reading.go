package sequence

import (
	"cmp"
	"math"
	"slices"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// readingRoles are the channels that make a reading.
var readingRoles = [...]configs.Role{configs.HC, configs.Baro, configs.DP, configs.Wall1, configs.Wall2}

// window holds the latest scans of the readingRoles.
type window struct {
	at     []diurnal.Seconds
	values [len(readingRoles)][]float64
}

// windowLife is how far back a reading may reach for its scans, on a line that loses some.
const windowLife = 4 * readingScans

func (w *window) add(at diurnal.Seconds, seen *signal.Seen) {
	drop := 0
	for drop < len(w.at) && (len(w.at)-drop >= readingScans || w.at[drop] < at-windowLife) {
		drop++
	}
	w.at = append(w.at[drop:], at)
	for i, role := range readingRoles {
		w.values[i] = append(w.values[i][drop:], seen.Number(role))
	}
}

// middles returns the interquartile mean of each channel, or a missing value if most of the scans lack that channel.
func (w *window) middles(seen *signal.Seen) map[diurnal.Channel]diurnal.Value {
	all := map[diurnal.Channel]diurnal.Value{}
	for i, role := range readingRoles {
		good := slices.DeleteFunc(slices.Clone(w.values[i]), math.IsNaN)
		value := diurnal.Missing(cmp.Or(seen.Value(role).Quality(), diurnal.Fault))
		if len(good) > readingScans/2 {
			value = diurnal.Value(fid.Middle(good))
		}
		all[seen.Channel(role).Column] = value
	}
	return all
}

// read takes a reading when it is due, or as soon afterward as it can. Each quantity is the interquartile mean of the
// last scans, so that one damaged reply cannot become an initial or final concentration.
func (r *analyst) read(name diurnal.ReadingName, due diurnal.Seconds) {
	var w window
	var lastPoll uint64
	overRange, calibration := 0, r.calibrationInUse()
	for deadline := max(due, r.at) + fidPatience; ; r.nextScan() {
		g := calibration.Gas
		tooSmall := r.danger.TooSmall(g.FullScale) || r.fid.Air.Value > float64(g.FullScale)
		overRange++
		if !tooSmall {
			overRange = 0
		}
		switch {
		case r.at >= deadline:
			r.giveUp("the %s reading could not be taken in %s: %s", spoken(name), fidPatience, r.whyUnreadable())
		case overRange > 3 && r.fid.Ranges.For(g.FullScale) > g.Range:
			calibration, overRange = r.moveUp(name, g), 0
		case !r.readable(g) || r.polls() == lastPoll:
		case r.at-calibration.At > r.calibrationLife():
			r.calibrateFor(name, 0)
			calibration = r.calibrationInUse()
		default:
			lastPoll = r.polls()
			w.add(r.at, r.seen)
			if r.at >= due && len(w.at) == readingScans {
				r.journalReading(name, g.Range, w.middles(r.seen))
				return
			}
		}
	}
}

// expectedAt extrapolates the recent rise in concentration to the time due, so that the range chosen for a reading is
// still large enough by then.
func (r *analyst) expectedAt(due diurnal.Seconds) diurnal.PPMC {
	const over = 5 * diurnal.Minute
	hc, now := r.record.Settings.Column(diurnal.HC), r.fid.LastGood
	for _, row := range slices.Backward(r.record.Samples) {
		if row.At < r.phaseAt {
			break
		}
		if then := hc(&row); then.Good() && r.at-row.At >= over {
			return now + max(0, now-diurnal.PPMC(then))*diurnal.PPMC((due-r.at)/(r.at-row.At))
		}
	}
	return now
}

// moveUp leaves a range that the air has outgrown, and returns the new range's calibration. A hot soak's initial reading
// cannot wait for a zero and span, so it reuses a recent one if there is one.
func (r *analyst) moveUp(name diurnal.ReadingName, from *diurnal.GasCheck) *diurnal.Event {
	next := r.lastCalibration(r.fid.Ranges.For(from.FullScale))
	if name == diurnal.HotSoakInitial && next != nil && r.at-next.At < r.calibrationLife() {
		r.want.FIDRange = next.Gas.Range
		return next
	}
	r.want.FIDRange = 0
	r.pause(5)
	r.calibrateFor(name, from.FullScale)
	return r.calibrationInUse()
}

// readable reports whether this scan can count toward a reading, on the range that was zeroed and spanned.
func (r *analyst) readable(g *diurnal.GasCheck) bool {
	onSample := r.fid.Flows[instruments.SampleGas] && r.fid.HeldOn(g.Range) && r.fid.Air.Value <= float64(g.FullScale)
	return onSample && r.seen.Good(configs.Baro) && r.seen.Walls().Good() && !r.danger.Pressure.On
}

func (r *analyst) whyUnreadable() string {
	return cmp.Or(r.fid.Air.Reason, r.seen.Reading(configs.Baro).Reason, r.seen.Reading(configs.Wall1).Reason,
		"the FID is over its range, or off its sample")
}

func (r *analyst) journalReading(name diurnal.ReadingName, n int, v map[diurnal.Channel]diurnal.Value) {
	r.outcome.Row, r.outcome.Analyzed = true, v
	reading := readingOf(v)
	r.journal.Add(diurnal.Event{Kind: diurnal.EventReading, Name: string(name), Value: float64(n), Reading: &reading})
}

// readingOf makes a reading from the middles of a window. A full window of readable scans lacks no value that it needs.
func readingOf(v map[diurnal.Channel]diurnal.Value) diurnal.Reading {
	temp := diurnal.WallMean(v[diurnal.Wall1], v[diurnal.Wall2])
	reading, _ := diurnal.NewReading(v[diurnal.HC], v[diurnal.Baro], v[diurnal.DP], temp)
	return reading
}

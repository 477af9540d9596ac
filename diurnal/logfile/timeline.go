package logfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// moment is all that one row says of its time, in seconds. What it does not say is NaN.
type moment struct {
	place
	dayFirst, monthFirst, elapsed float64
}

// rough is a time that orders the rows of one day, before it is known how their dates are to be read.
func (m moment) rough() float64 {
	switch {
	case !math.IsNaN(m.dayFirst):
		return m.dayFirst
	case !math.IsNaN(m.monthFirst):
		return m.monthFirst
	}
	return m.elapsed
}

// since returns the time between two moments: the shortest of the elapsed, day-first and month-first differences.
func (m moment) since(earlier moment) float64 {
	step := math.Inf(1)
	for _, s := range [...]float64{m.elapsed - earlier.elapsed, m.dayFirst - earlier.dayFirst, m.monthFirst - earlier.monthFirst} {
		if math.Abs(s) < math.Abs(step) {
			step = s
		}
	}
	return step
}

type timeline struct {
	rows         []moment
	dated, zoned bool
	// decimals is the most decimal places in any stamp, if the stamps are a spreadsheet's day numbers.
	decimals int
}

const yearFirst = "year-first"

// errNeitherOrder means that the dates jump, whether they are read day first or month first.
var errNeitherOrder = errors.New("the dates do not follow each other, day first or month first; say their order with --dates")

// unround undoes the rounding of a spreadsheet's day numbers, if an even interval accounts for each of them.
func (t *timeline) unround() {
	grain, n := 86400/math.Pow10(t.decimals), len(t.rows)
	if t.decimals == 0 || grain < 0.05 || n < 2 {
		return
	}
	first := t.rows[0].dayFirst
	step := math.Round((t.rows[n-1].dayFirst-first)/float64(n-1)*10) / 10
	even := true
	for i, m := range t.rows {
		even = even && math.Abs(m.dayFirst-first-float64(i)*step) <= grain+0.02
	}
	for i := range t.rows {
		m := &t.rows[i]
		m.dayFirst = math.Round(m.dayFirst)
		if even {
			m.dayFirst = math.Round(first) + float64(i)*step
		}
		m.monthFirst = m.dayFirst
	}
}

// longestGap is longer than any data gap in a test, and shorter than the month that a misread date jumps at midnight.
const longestGap = 20 * 86400

// settleDates chooses between day first and month first, and leaves each time in dayFirst. It asks for --dates only if
// the choice is unclear and changes the elapsed times. It reports whether the date itself is then known.
func (r *reader) settleDates() (known bool, err error) {
	rows := r.timeline.rows
	possible := func(of func(moment) float64) bool {
		for i, m := range rows {
			if math.IsNaN(of(m)) || math.Abs(of(m)-of(rows[max(i-1, 0)])) > longestGap {
				return false
			}
		}
		return true
	}
	day := possible(func(m moment) float64 { return m.dayFirst })
	month := possible(func(m moment) float64 { return m.monthFirst })
	shift := rows[0].dayFirst - rows[0].monthFirst
	differ := slices.ContainsFunc(rows, func(m moment) bool { return m.dayFirst-m.monthFirst != shift })
	switch {
	case r.Dates != "":
		day = r.Dates != "month-first"
	case !day && !month && differ:
		return false, fmt.Errorf("%s: %w", r.table.File, errNeitherOrder)
	case day == month && differ:
		return false, fmt.Errorf("%s: the dates could be day-first or month-first, and it changes the result; "+
			"say --dates day-first or --dates month-first", r.table.File)
	case day == month:
		return shift == 0, nil
	}
	for i := range rows {
		if !day {
			rows[i].dayFirst = rows[i].monthFirst
		}
		if math.IsNaN(rows[i].dayFirst) {
			return false, r.table.Errorf(table.Row{Line: int(rows[i].line)}, -1, "its date does not exist, read %s", r.Dates)
		}
	}
	return true, nil
}

// localize converts the logger's local times to UTC. In the hour that repeats when daylight saving time ends, the order
// of the rows decides.
func (t *timeline) localize(zone *time.Location) {
	previous := math.Inf(-1)
	for i := range t.rows {
		written := t.rows[i].dayFirst
		var candidates []float64
		for _, around := range []float64{-86400, 86400} {
			_, offset := time.Unix(int64(written+around), 0).In(zone).Zone()
			_, actual := time.Unix(int64(written)-int64(offset), 0).In(zone).Zone()
			if actual == offset || (around > 0 && len(candidates) == 0) {
				candidates = append(candidates, written-float64(offset))
			}
		}
		at := slices.Min(candidates)
		if at < previous {
			at = slices.Max(candidates)
		}
		t.rows[i].dayFirst, previous = at, at
	}
}

// placeInTime gives each sample its time in the run and in its phase, and returns when the run began, if that is known.
func (r *reader) placeInTime() (start time.Time, notes []string, err error) {
	t := &r.timeline
	stamped := !slices.ContainsFunc(t.rows, func(m moment) bool { return math.IsNaN(m.dayFirst) && math.IsNaN(m.monthFirst) })
	known := false
	if stamped && t.dated {
		t.unround()
		if known, err = r.settleDates(); err != nil {
			return start, nil, err
		}
	}
	hasTimeOfDay := func(m moment) bool { return math.Mod(m.dayFirst, 86400) != 0 }
	if r.found["time"] == nil && r.found["elapsed"] == nil && !slices.ContainsFunc(t.rows, hasTimeOfDay) {
		return start, nil, fmt.Errorf("%s: its dates have no time of day; name that column with --column time=NAME", r.table.File)
	}
	if r.newestFirst(stamped) {
		slices.Reverse(t.rows)
		slices.Reverse(r.samples)
		notes = append(notes, "The newest row is first, so the rows were read from the bottom.")
	}
	notes = append(notes, r.applyZone(stamped, known)...)
	if known {
		start = time.UnixMilli(int64(math.Round(t.rows[0].dayFirst * 1000))).UTC()
	}
	err = r.count(stamped)
	if err == nil && r.lostSeconds() {
		notes = append(notes, "Rows share a time stamp. A spreadsheet drops the seconds when it saves a CSV; "+
			"use the logger's own file, or save it as xlsx.")
	}
	return start, notes, err
}

func (r *reader) newestFirst(stamped bool) bool {
	first, last := r.timeline.rows[0], r.timeline.rows[len(r.timeline.rows)-1]
	if stamped {
		return r.timeline.dated && first.dayFirst > last.dayFirst
	}
	return r.found["phase"] == nil && first.elapsed > last.elapsed
}

// applyZone converts local times to UTC if it can. Otherwise it returns a note on what is unknown about them.
func (r *reader) applyZone(stamped, dateKnown bool) (notes []string) {
	t := &r.timeline
	switch {
	case dateKnown && !t.zoned && r.Zone != nil:
		t.localize(r.Zone)
	case dateKnown && !t.zoned:
		return []string{"The log's times have no zone, and are shown as if they were UTC; --zone gives them one."}
	case stamped && t.dated && !dateKnown:
		return []string{"The date could be day-first or month-first, which does not change the result; --dates says which."}
	}
	return nil
}

// lostSeconds reports whether the log begins on a whole minute, with rows that share a stamp.
func (r *reader) lostSeconds() bool {
	return len(r.samples) > 3 && math.Mod(r.timeline.rows[0].dayFirst, 60) == 0 &&
		(r.samples[1].At == 0 || r.samples[1].At == r.samples[2].At)
}

// count sets each sample's time by adding up the steps between rows. It prefers the elapsed column, since a time stamp
// may have lost its seconds or changed to daylight saving time.
func (r *reader) count(stamped bool) error {
	rows := r.timeline.rows
	var at, phaseAt, stepBefore float64
	for i := range rows {
		before := rows[max(i-1, 0)]
		newPhase := i == 0 || r.samples[i].Phase != r.samples[i-1].Phase
		step := rows[i].elapsed - before.elapsed
		restarts := i > 0 && newPhase && !(step > 0) // the elapsed column begins again with the phase
		if stamped && (newPhase || math.IsNaN(step)) {
			step = r.timeline.stampStep(before, rows[i])
		} else if restarts {
			step = stepBefore
		}
		if !(step >= 0) {
			const format = "its time is missing or before that of row %d; if summer time ended there, give --zone"
			return r.table.Errorf(table.Row{Line: int(rows[i].line)}, -1, format, before.line)
		}
		at, stepBefore = at+step, step
		if newPhase {
			phaseAt = at
			if restarts && rows[i].elapsed > 0 {
				phaseAt -= rows[i].elapsed
			}
		}
		r.samples[i].At = diurnal.Seconds(math.Round(at*1000) / 1000)
		r.samples[i].Elapsed = diurnal.Seconds(math.Round((at-phaseAt)*1000) / 1000)
	}
	return nil
}

func (t *timeline) stampStep(from, to moment) float64 {
	step := to.dayFirst - from.dayFirst
	if !t.dated && step < -43200 {
		step += 86400 // a time of day passes midnight
	}
	return step
}

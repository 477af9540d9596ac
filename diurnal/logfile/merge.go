package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"sheddaq/diurnal"
)

// part is a series of rows in time order: a whole file, or one of a logger's scan schedules.
type part struct {
	rows
	file  *reader
	start time.Time // zero if the date is not known
}

func (r *rows) Len() int           { return len(r.samples) }
func (r *rows) Less(i, j int) bool { return r.samples[i].At < r.samples[j].At }
func (r *rows) Swap(i, j int) {
	r.samples[i], r.samples[j] = r.samples[j], r.samples[i]
	r.timeline.rows[i], r.timeline.rows[j] = r.timeline.rows[j], r.timeline.rows[i]
}

func (r *rows) cut(from, to int) {
	r.samples, r.timeline.rows = r.samples[from:to], r.timeline.rows[from:to]
}

func (r *rows) push(sample diurnal.Sample, when moment) {
	r.samples, r.timeline.rows = append(r.samples, sample), append(r.timeline.rows, when)
}

func present(v diurnal.Value) bool { return v.Quality() != diurnal.NoReply }

// parts splits a file's rows by scan schedule, and gives each row its time.
func (r *reader) parts() (all []part, err error) {
	schedules := []rows{r.rows}
	if r.scheduled {
		empty := rows{timeline: r.timeline}
		empty.timeline.rows = nil
		schedules = slices.Repeat([]rows{empty}, len(r.values))
		for i, row := range r.samples {
			if first := slices.IndexFunc(row.Values, present); first >= 0 {
				schedules[first].push(row, r.timeline.rows[i])
			}
		}
	}
	for _, r.rows = range slices.DeleteFunc(schedules, func(s rows) bool { return len(s.samples) == 0 }) {
		start, notes, err := r.placeInTime()
		r.notes = append(r.notes, notes...)
		if err != nil {
			return nil, err
		}
		all = append(all, part{r.rows, r, start})
	}
	return all, nil
}

// origin is when a part begins, with its date read day first and month first.
func (p *part) origin() [2]float64 {
	first := p.timeline.rows[0]
	switch {
	case !p.start.IsZero():
		return [2]float64{first.dayFirst, first.dayFirst}
	case p.timeline.dated:
		return [2]float64{first.dayFirst, first.monthFirst}
	default:
		return [2]float64{first.elapsed, first.elapsed}
	}
}

// checkMergeable fails unless all the parts state their time in the same way.
func checkMergeable(parts []part, o *Options) error {
	first := &parts[0]
	for _, p := range parts {
		switch {
		case p.timeline.dated != first.timeline.dated || math.IsNaN(p.origin()[0]) && math.IsNaN(p.origin()[1]):
			return fmt.Errorf("%s: to be put together, the files must all have dates, or all an elapsed time", p.file.table.File)
		case p.timeline.zoned != first.timeline.zoned && o.Zone == nil:
			return fmt.Errorf("%s and %s: only one says its time zone; give the other's with --zone",
				first.file.table.File, p.file.table.File)
		}
	}
	return nil
}

// offsets returns each part's start, in seconds after the earliest. It tries the dates day first and month first.
func offsets(parts []part) (best []float64, err error) {
	for dateOrder := range 2 {
		var at []float64
		for _, p := range parts {
			at = append(at, p.origin()[dateOrder])
		}
		earliest := slices.Min(at)
		for i := range at {
			at[i] -= earliest
		}
		isolated := func(start float64) bool { return start > 0 && !reached(parts, at, start) }
		ofOneTest := slices.Max(at) < 2*longestGap && !slices.ContainsFunc(at, isolated)
		if !ofOneTest {
			continue
		}
		if best != nil && !slices.Equal(best, at) {
			return nil, errors.New("the files' dates could be day-first or month-first, and it changes the result; say which with --dates")
		}
		best = at
	}
	if best == nil {
		return nil, fmt.Errorf("%s and the other files are over a day apart, so they are not of one test; if their dates are misread, give --dates",
			parts[0].file.table.File)
	}
	return best, nil
}

// reached reports whether a part that began earlier goes on to within a day of a moment.
func reached(parts []part, starts []float64, moment float64) bool {
	for i, p := range parts {
		if starts[i] < moment && starts[i]+float64(p.samples[p.Len()-1].At+diurnal.Day) >= moment {
			return true
		}
	}
	return false
}

// merge combines the parts' rows in time order.
func merge(parts []part, o *Options) (all rows, start time.Time, err error) {
	if len(parts) == 1 {
		return parts[0].rows, parts[0].start, nil
	}
	if err := checkMergeable(parts, o); err != nil {
		return all, start, err
	}
	at, err := offsets(parts)
	if err != nil {
		return all, start, err
	}
	for i, p := range parts {
		for row := range p.samples {
			p.samples[row].At += diurnal.Seconds(math.Round(at[i]*1000) / 1000)
		}
		if !p.start.IsZero() {
			start = p.start.Add(-diurnal.Seconds(at[i]).Duration())
		}
		for _, earlier := range parts[:i] {
			err = cmp.Or(err, p.dropRepeats(&earlier))
			if p.Len() == 0 {
				break
			}
		}
		all.samples, all.timeline.rows = append(all.samples, p.samples...), append(all.timeline.rows, p.timeline.rows...)
	}
	sort.Stable(&all)
	var began diurnal.Seconds
	for i := range all.samples {
		row, before := &all.samples[i], &all.samples[max(i-1, 0)]
		row.Phase = cmp.Or(row.Phase, before.Phase)
		if row.Phase != before.Phase {
			began = row.At
		}
		row.Elapsed = row.At - began
	}
	return all, start, err
}

// dropRepeats drops the rows that another file has too. It fails if both files cover one channel at one time, and differ.
func (p *part) dropRepeats(other *part) error {
	shared := slices.IndexFunc(p.file.channels, func(c *Column) bool {
		return slices.ContainsFunc(other.file.channels, func(theirs *Column) bool { return theirs.slot == c.slot })
	})
	if p.file == other.file || shared < 0 {
		return nil
	}
	sameValue := func(a, b diurnal.Value) bool { return a == b || (!a.Good() && !b.Good()) }
	var kept rows
	for i, row := range p.samples {
		at, sameTime := searchTime(other.samples, row.At)
		switch {
		case sameTime && slices.EqualFunc(row.Values, other.samples[at].Values, sameValue):
		case row.At > other.samples[0].At+diurnal.Minute && row.At < other.samples[other.Len()-1].At-diurnal.Minute:
			const format = "%s and %s both have %s for the same time, and differ; name the one to use with --column %[3]s=NAME"
			return fmt.Errorf(format, other.file.table.File, p.file.table.File, p.file.channels[shared].Role)
		default:
			kept.push(row, p.timeline.rows[i])
		}
	}
	p.samples, p.timeline.rows = kept.samples, kept.timeline.rows
	return nil
}

// markGas marks the concentration as calibrating wherever the FID was off the sample. The FID's mode is the last
// channel, which markGas then removes.
func (r *rows) markGas(hc int) {
	var onGas bool
	for i := range r.samples {
		values := r.samples[i].Values
		if mode := values[len(values)-1]; mode.Good() {
			onGas = mode > 0
		}
		r.samples[i].Values = values[:len(values)-1]
		if onGas {
			values[hc] = diurnal.Missing(diurnal.Calibrating)
		}
	}
}

// foldWithin is half of the record's interval, in seconds.
const foldWithin = 15

// fold merges each row that lacks an enclosure temperature into the nearest row that has one. A row stays separate if
// that row is over foldWithin away, or already has a value in one of the same channels.
func (r *rows) fold(wall int) {
	if !slices.ContainsFunc(r.samples, func(row diurnal.Sample) bool { return !row.Values[wall].Good() }) {
		return
	}
	var wallRows []int
	var wallSlots []uint32
	for i := range r.samples {
		if r.samples[i].Values[wall].Good() {
			wallRows, wallSlots = append(wallRows, i), append(wallSlots, filledSlots(r.samples[i]))
		}
	}
	if len(wallRows) == 0 {
		return
	}
	var kept rows
	n := 0
	for i, row := range r.samples {
		distance := func(n int) float64 { return math.Abs(float64(r.samples[wallRows[n]].At - row.At)) }
		for n+1 < len(wallRows) && (wallRows[n+1] <= i || distance(n+1) < distance(n)) {
			n++
		}
		if row.Values[wall].Good() || distance(n) > foldWithin || wallSlots[n]&filledSlots(row) != 0 {
			kept.push(row, r.timeline.rows[i])
			continue
		}
		copyValues(r.samples[wallRows[n]].Values, row.Values, i < wallRows[n])
	}
	r.samples, r.timeline.rows = kept.samples, kept.timeline.rows
}

// filledSlots has a bit set for each channel that is present in a row.
func filledSlots(row diurnal.Sample) (slots uint32) {
	for slot, v := range row.Values {
		if present(v) {
			slots |= 1 << slot
		}
	}
	return slots
}

// copyValues fills the slots of into that have no good value. With overwrite, a good value also replaces a good one.
func copyValues(into, from []diurnal.Value, overwrite bool) {
	for slot, v := range from {
		if present(v) && (!into[slot].Good() || (v.Good() && overwrite)) {
			into[slot] = v
		}
	}
}

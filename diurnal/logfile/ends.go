package logfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"sheddaq/diurnal"
)

// findEnds cuts the log to the test: the rows from --from to --to, or else the rows from the sealing on.
func (b *builder) findEnds() error {
	from, fromErr := b.moment("--from", b.From, 0)
	to, toErr := b.moment("--to", b.To, b.samples[b.Len()-1].At)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return err
	}
	first := slices.IndexFunc(b.samples, func(s diurnal.Sample) bool { return s.At >= from-1 })
	last := slices.IndexFunc(b.samples, func(s diurnal.Sample) bool { return s.At > to+1 })
	if last < 0 {
		last = b.Len()
	}
	if first < 0 || last-first < min(2, b.Len()) {
		return fmt.Errorf("--from and --to leave no rows; the log is %s long", b.samples[b.Len()-1].At)
	}
	b.cut(first, last)
	if b.From == "" && b.found["phase"] == nil {
		first = b.sealing()
		if first > 0 {
			b.note("The test begins at %s, where the door is shut and the purge is off; the rows before are not part of it.", b.row(first))
			b.cut(first, b.Len())
		}
	}
	s, began := &b.log.Record.Settings, b.samples[0]
	if began.At == 0 {
		return nil
	}
	if !s.Start.IsZero() {
		s.Start = s.Start.Add(began.At.Duration())
	}
	for i := range b.samples {
		b.samples[i].At -= began.At
		if b.samples[i].Phase == began.Phase {
			b.samples[i].Elapsed = max(0, b.samples[i].Elapsed-began.Elapsed)
		}
	}
	return nil
}

// moment parses --from or --to: a time from the first row, a date and time, or a time of day. An empty text gives
// fallback, and a time of day gives its occurrence nearest to fallback.
func (b *builder) moment(flag, text string, fallback diurnal.Seconds) (diurnal.Seconds, error) {
	if d, err := time.ParseDuration(text); err == nil {
		return diurnal.Seconds(d.Seconds()), nil
	} else if text == "" {
		return fallback, nil
	}
	start := b.log.Record.Settings.Start.In(cmp.Or(b.Zone, time.UTC))
	s, ok := parseStamp(text, false)
	if !ok || s.dayFirst != s.monthFirst || start.IsZero() || (b.zoned && b.Zone == nil && !s.zoned) {
		const format = "found %q; expected a time from the first row, such as 15m or 24h15m. A log with dates also takes 16:40 or " +
			"2026-03-18 16:40, with --zone if its own times have one"
		return 0, fieldError(flag, format, text)
	}
	at := s.dayFirst - float64(start.UnixMilli())/1000
	if _, offset := start.Add(fallback.Duration()).Zone(); !s.zoned {
		at -= float64(offset)
	}
	if !s.dated {
		at = float64(fallback) + math.Remainder(at-float64(fallback), 86400)
	}
	return diurnal.Seconds(at), nil
}

func (b *builder) open(row int) bool {
	return b.door(&b.samples[row]) > 0 || b.purge(&b.samples[row]) > 0
}

// sealing returns the first row with the door shut and the purge off. A diurnal log may begin in the soak, so a later
// sealing is preferred if a whole day follows it and the enclosure temperature is still at the start of the profile.
func (b *builder) sealing() int {
	var starts []int
	wasOpen := true
	for i := range b.samples {
		if known := b.door(&b.samples[i]).Good() || b.purge(&b.samples[i]).Good(); known || i == 0 {
			if wasOpen && !b.open(i) {
				starts = append(starts, i)
			}
			wasOpen = b.open(i)
		}
	}
	if len(starts) == 0 {
		return 0
	}
	const maxStartF, shortBy = 77, 6 * diurnal.Minute
	enclosureTemp := b.log.Record.Settings.Walls()
	for _, start := range starts {
		end := start
		for end < b.Len()-1 && !b.open(end+1) {
			end++
		}
		isDiurnal := slices.Contains([]diurnal.Kind{"", diurnal.Diurnal, diurnal.DiurnalOnly}, b.Test.Kind)
		if isDiurnal && b.samples[end].At-b.samples[start].At >= diurnal.Day-shortBy &&
			enclosureTemp(&b.samples[start]) < maxStartF && b.samples[start].At < 12*diurnal.Hour {
			return start
		}
	}
	return starts[0]
}

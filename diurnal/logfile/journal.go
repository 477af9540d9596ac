package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal"
)

// journal adds the test's readings and its end to the record's events.
func (b *builder) journal() error {
	record := b.log.Record
	test, rules := record.Settings.Test, record.Settings.Procedure
	whole := true
	var err error
	take := func(phase diurnal.Phase, every, tolerance diurnal.Seconds, names ...diurnal.ReadingName) {
		complete, problem := b.readings(phase, every, tolerance, names)
		whole, err = whole && complete, cmp.Or(err, problem)
	}
	if test.Kind == diurnal.Diurnal || test.Kind == diurnal.HotSoak {
		take(diurnal.PhaseHotSoak, rules.Seconds(diurnal.HotSoakTime), rules.Seconds(diurnal.HotSoakLength),
			diurnal.HotSoakInitial, diurnal.HotSoakFinal)
	}
	switch test.Kind {
	case diurnal.Diurnal, diurnal.DiurnalOnly:
		var names []diurnal.ReadingName
		for day := range test.Days + 1 {
			names = append(names, diurnal.DayReading(day))
		}
		take(diurnal.PhaseDiurnal, diurnal.Day, rules.Seconds(diurnal.DayLength), names...)
	case diurnal.Background:
		take(diurnal.PhaseBackground, rules.Seconds(diurnal.BackgroundTime), rules.Seconds(diurnal.BackgroundLength),
			diurnal.Initial, diurnal.Final)
	case diurnal.Retention:
		whole, err = b.retention()
	default:
	}
	end := diurnal.Event{At: b.samples[len(b.samples)-1].At, Kind: diurnal.EventEnd, Name: string(diurnal.Finished)}
	if !whole {
		end.Name = string(diurnal.Partial)
	}
	record.Events = append(record.Events, end)
	return err
}

// reading is a row's concentration with the nearest pressure and temperature, since a logger may take those more slowly.
func (b *builder) reading(name diurnal.ReadingName, row int) (diurnal.Reading, error) {
	s := &b.log.Record.Settings
	var err error
	near := func(what string, column diurnal.Column, age diurnal.Seconds, otherwise float64, remedy string) diurnal.Value {
		from := b.closest([2]int{0, b.Len()}, b.samples[row].At, age, func(i int) bool { return column(&b.samples[i]).Good() })
		switch {
		case from < 0 && otherwise != 0:
			return diurnal.Measured(otherwise)
		case from < 0:
			err = fmt.Errorf("the %s reading, at %s, has no %s within %s of it; %s", name, b.row(row), what, age, remedy)
			return diurnal.Missing(diurnal.NoReply)
		case from != row:
			distance := diurnal.Seconds(math.Abs(float64(b.samples[from].At - b.samples[row].At)))
			b.note("The %s of the %s reading is from %s, %s away; up to %s is allowed.", what, name, b.row(from), distance, age)
		}
		return column(&b.samples[from])
	}
	baro := near("pressure", s.Column(diurnal.Baro), 65*diurnal.Minute, float64(b.BaroInHg), "give one with --baro-inhg")
	enclosureTemp := near("temperature", s.Walls(), 10*diurnal.Minute, 0, "give the test's own ends with --from and --to")
	reading, _ := diurnal.NewReading(s.Column(diurnal.HC)(&b.samples[row]), baro, s.Column(diurnal.DP)(&b.samples[row]), enclosureTemp)
	return reading, err
}

// closest returns the usable row of a span that is nearest to a time, or −1 if none is within the given distance.
func (b *builder) closest(span [2]int, at, within diurnal.Seconds, usable func(row int) bool) int {
	after, _ := searchTime(b.samples[span[0]:span[1]], at)
	after += span[0]
	for before := after - 1; before >= span[0] || after < span[1]; {
		row := after
		if after == span[1] || (before >= span[0] && at-b.samples[before].At < b.samples[after].At-at) {
			row, before = before, before-1
		} else {
			after++
		}
		if math.Abs(float64(b.samples[row].At-at)) > float64(within) {
			break
		} else if usable(row) {
			return row
		}
	}
	return -1
}

// searchTime returns the first sample at or after a time, and whether it is exactly at that time.
func searchTime(samples []diurnal.Sample, at diurnal.Seconds) (int, bool) {
	return slices.BinarySearchFunc(samples, at, func(s diurnal.Sample, at diurnal.Seconds) int { return cmp.Compare(s.At, at) })
}

// nearest returns the row of a phase that is nearest to a time and has a concentration, or −1. It prefers a row with
// the enclosure sealed. If there is none it takes an open one, which a check then reports.
func (b *builder) nearest(phase diurnal.Phase, at diurnal.Seconds) int {
	hc, span := b.log.Record.Settings.Column(diurnal.HC), b.spans[phase]
	hasHC := func(i int) bool { return hc(&b.samples[i]).Good() }
	anyDistance := diurnal.Seconds(math.Inf(1))
	if row := b.closest(span, at, anyDistance, func(i int) bool { return hasHC(i) && !b.open(i) }); row >= 0 {
		return row
	}
	return b.closest(span, at, anyDistance, hasHC)
}

func (b *builder) marked(phase diurnal.Phase) []int {
	hc := b.log.Record.Settings.Column(diurnal.HC)
	return slices.DeleteFunc(slices.Clone(b.marks), func(row int) bool {
		return !hc(&b.samples[row]).Good() || b.samples[row].Phase != phase
	})
}

// noteLateStart notes an initial reading that comes after its phase's first row. If neither calibration nor an open
// enclosure explains a long delay, it journals the sealing at that first row, so that the delay is checked.
func (b *builder) noteLateStart(row int) {
	record := b.log.Record
	first, hc := b.spans[b.samples[row].Phase][0], record.Settings.Column(diurnal.HC)
	if row == first {
		return
	}
	wait := b.samples[row].At - b.samples[first].At
	b.note("The first reading is %s, %s after the first row: what was given off before it is not counted.", b.row(row), wait)
	explained := hc(&b.samples[row-1]).Quality() == diurnal.Calibrating || b.open(row-1)
	if wait > record.Settings.Procedure.Seconds(diurnal.FirstReading) && !explained {
		record.Events = append(record.Events, diurnal.Event{At: b.samples[first].At, Kind: diurnal.EventSealed})
		b.note("The FID has no value until then. If the test began only there, say so with --from.")
	}
}

// readings journals a phase's readings: the rows that an export marks, or else the first and those at each interval after it.
func (b *builder) readings(phase diurnal.Phase, every, tolerance diurnal.Seconds, names []diurnal.ReadingName) (complete bool, err error) {
	rows := b.marked(phase)
	if len(rows) == 0 {
		rows = []int{b.nearest(phase, 0)}
		if rows[0] < 0 {
			return false, fmt.Errorf("no row of the %s phase has a concentration", phase)
		}
		b.noteLateStart(rows[0])
	}
	for len(rows) < len(names) {
		due := b.samples[rows[0]].At + diurnal.Seconds(len(rows))*every
		row := b.nearest(phase, due)
		if b.samples[row].At < due-tolerance {
			b.note("The last row with the sealed enclosure's concentration is %s, %s before a reading is due.",
				b.row(row), due-b.samples[row].At)
			break
		}
		rows = append(rows, row)
	}
	for i, row := range rows[:min(len(rows), len(names))] {
		err = cmp.Or(err, b.addReading(names[i], row))
	}
	last := b.samples[b.spans[phase][1]-1].At
	if len(rows) >= len(names) && last > b.samples[rows[len(names)-1]].At+tolerance {
		b.note("The log goes on for %s after the %s phase's last reading; those rows are not part of it.",
			last-b.samples[rows[len(names)-1]].At, phase)
	}
	return len(rows) >= len(names), err
}

func (b *builder) addReading(name diurnal.ReadingName, row int) error {
	record, at := b.log.Record, b.samples[row].At
	for _, past := range []struct {
		column string
		kind   diurnal.EventKind
	}{{sinceEngineStop, diurnal.EventEngineStop}, {sinceSealed, diurnal.EventSealed}, {sinceInjection, diurnal.EventInjected}} {
		if since, ok := b.fact(row, past.column); ok {
			record.Events = append(record.Events, diurnal.Event{At: at - diurnal.Seconds(since), Kind: past.kind})
		}
	}
	reading, err := b.reading(name, row)
	if err != nil {
		return err
	}
	zero, hasZero := b.fact(row, zeroError)
	span, hasSpan := b.fact(row, spanError)
	full, hasRange := b.fact(row, fidRange)
	if hasRange {
		record.Events = append(record.Events, diurnal.Event{At: at, Kind: diurnal.EventCalibration, Name: string(name),
			Gas: &diurnal.GasCheck{FullScale: diurnal.PPMC(full)}})
	}
	record.Events = append(record.Events, diurnal.Event{At: at, Kind: diurnal.EventReading, Name: string(name), Reading: &reading})
	full = cmp.Or(full, 100)
	if hasZero && hasSpan {
		record.Events = append(record.Events, diurnal.Event{At: at, Kind: diurnal.EventRecheck, Name: string(name),
			Gas: &diurnal.GasCheck{FullScale: diurnal.PPMC(full), Zero: diurnal.PPMC(zero * full / 100), Span: diurnal.PPMC(span * full / 100)}})
	}
	return nil
}

// retention takes the background from the first row, and the recovery from the start of the cycle.
func (b *builder) retention() (complete bool, err error) {
	mass, _ := b.fact(0, injected)
	mass = cmp.Or(float64(b.InjectedG), mass)
	if mass == 0 {
		return false, errors.New("give the mass of propane, with --injected-g")
	}
	if b.spans[diurnal.PhaseRecovery][1] == 0 {
		if err := b.splitRecovery(); err != nil {
			return false, err
		}
	}
	record := b.log.Record
	record.Events = append(record.Events, diurnal.Event{Kind: diurnal.EventPropane, Value: mass})
	rows, cycle := b.marked(diurnal.PhaseRecovery), b.spans[diurnal.PhaseRetention]
	if len(rows) == 0 {
		rows = []int{b.nearest(diurnal.PhaseRecovery, 0), b.nearest(diurnal.PhaseRecovery, b.samples[b.Len()-1].At)}
		if first := b.nearest(diurnal.PhaseRetention, 0); first >= 0 && first == cycle[0] {
			rows[1] = first
		}
		if rows[0] < 0 {
			return false, errors.New("no row before the cycle has the background's concentration, pressure and temperature")
		}
	}
	for i, row := range rows {
		err = cmp.Or(err, b.addReading([]diurnal.ReadingName{diurnal.Initial, diurnal.RecoveryReading, diurnal.Reread}[min(i, 2)], row))
	}
	if cycle[1] == 0 || err != nil {
		return false, err
	}
	due := b.samples[cycle[0]].At - b.samples[cycle[0]].Elapsed + diurnal.Day
	last := b.nearest(diurnal.PhaseRetention, due)
	if marked := b.marked(diurnal.PhaseRetention); len(marked) > 0 {
		last = marked[0]
	}
	complete = last >= 0 && b.samples[last].At >= due-record.Settings.Procedure.Seconds(diurnal.DayLength)
	if complete {
		err = b.addReading(diurnal.Final, last)
	}
	return complete, err
}

func (b *builder) splitRecovery() error {
	span := b.spans[diurnal.PhaseRetention]
	if span[1] == 0 {
		return errors.New("no row's phase is recovery or retention")
	}
	rows := b.samples[span[0]:span[1]]
	start := diurnal.Seconds(b.CycleStart.Seconds())
	if start == 0 {
		start = rows[len(rows)-1].Elapsed - diurnal.Day
		if start < diurnal.Minute || start > 30*diurnal.Minute {
			return errors.New("a retention log begins at the background reading; say how long after it the propane was read and the cycle began, as in --cycle-start 10m")
		}
		b.note("The cycle is taken to begin %s into the log, 24 hours before its end; --cycle-start gives another time.", start)
	}
	n := slices.IndexFunc(rows, func(row diurnal.Sample) bool { return row.Elapsed >= start })
	if n < 1 {
		return errors.New("--cycle-start is not within the log")
	}
	began := rows[n].Elapsed
	for i := range rows {
		if i < n {
			rows[i].Phase = diurnal.PhaseRecovery
		} else {
			rows[i].Elapsed -= began
		}
	}
	b.spans[diurnal.PhaseRecovery], b.spans[diurnal.PhaseRetention] = [2]int{span[0], span[0] + n}, [2]int{span[0] + n, span[1]}
	return nil
}

package logfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// place is a row of one of the files.
type place struct{ file, line int32 }

// rows are samples, each with what its row says of the time.
type rows struct {
	samples  []diurnal.Sample
	timeline timeline
}

// reader turns one file's rows into samples.
type reader struct {
	*Options
	rows
	number int32 // the index of this file among those of the test
	table  *table.Table
	header []string // the table's, and then its tags
	tags   *tags
	found  columns
	roleAt map[int]string // by column index
	// The columns that are looked at in each row, or −1.
	timeAt, dateAt, elapsedAt, phaseAt int
	repeatedTimes                      [][2]int // a column of time, and another of the same name
	channels                           []*Column
	factAt                             map[string]int
	notes                              []string
	encodingWarning                    string

	facts       map[place]map[string]float64
	implausible map[*Column]int
	phases      map[string]diurnal.Phase
	thinning    *thinning
	values      []diurnal.Value
	spare       []diurnal.Value // allocated ahead, for the next samples' values
	every       float64         // seconds between rows, if the file states that in its header
	read, width int             // the rows read so far, and the cells in the latest one
	unknownMode int             // the rows whose FID mode is a word that is not recognized
	cutShort    bool            // the latest row has fewer cells than the one before it
	// scheduled is set if the time goes back where other columns begin: the file lists several scan schedules in turn.
	scheduled  bool
	lastFilled uint32 // what readValues returned for the previous sample
	last       moment
}

// prepare gives each column its place among the channels of all the files.
func (r *reader) prepare(channels []diurnal.Channel) {
	r.factAt, r.implausible, r.phases = map[string]int{}, map[*Column]int{}, map[string]diurnal.Phase{}
	for _, c := range r.found.list() {
		c.slot = slices.Index(channels, c.role.channel)
		if c.slot >= 0 {
			r.channels = append(r.channels, c)
		}
	}
	for _, name := range facts {
		if i := slices.IndexFunc(r.header, table.Names(name)); i >= 0 && name != calibrating {
			r.factAt[name] = i
		}
	}
	r.timeAt, r.dateAt, r.elapsedAt, r.phaseAt = r.index("time"), r.index("date"), r.index("elapsed"), r.index("phase")
	r.values = make([]diurnal.Value, len(channels))
	r.every = r.statedInterval()
	r.table.IsRecord = r.isRecord
	room := r.table.RowsAtMost
	if room > thinFrom && len(r.factAt) == 0 {
		r.thinning, room = newThinning(channels), room/10
	}
	r.samples, r.timeline.rows = make([]diurnal.Sample, 0, min(room, thinFrom)), make([]moment, 0, min(room, thinFrom))
}

func (r *reader) index(role string) int {
	if c := r.found[role]; c != nil {
		return c.index
	}
	return -1
}

// readValues puts a row's channels in r.values. The result has a bit set for each slot whose cell is not empty.
func (r *reader) readValues(row table.Row) (filled uint32, err error) {
	for i := range r.values {
		r.values[i] = diurnal.Missing(diurnal.NoReply)
	}
	for _, c := range r.channels {
		if row.Cell(c.index) != "" {
			filled |= 1 << c.slot
		}
		if r.values[c.slot], err = r.value(row, c); err != nil {
			return 0, err
		}
	}
	return filled, nil
}

func (r *reader) add(row table.Row) error {
	r.cutShort = !r.table.Workbook && len(row.Cells) < min(r.width, len(r.table.Header))
	r.width = len(row.Cells)
	if r.tags != nil {
		row = r.tags.spread(row)
	}
	filled, err := r.readValues(row)
	if err != nil {
		return err
	}
	when, err := r.moment(row)
	r.read++
	if err != nil || (filled == 0 && r.found["phase"] == nil) { // such as an event of the logger's own
		r.cutShort = false
		return err
	}
	newSchedule := r.read > 1 && filled&r.lastFilled == 0 && when.since(r.last) < 0
	r.scheduled = r.scheduled || (newSchedule && (r.timeline.dated || r.found["time"] == nil))
	sample := diurnal.Sample{Phase: r.phase(row), Values: r.values}
	r.lastFilled, r.last = filled, when
	if r.thinning != nil {
		r.thinning.offer(sample, when, r.keep)
	} else {
		r.keep(sample, when)
	}
	return r.addFacts(row)
}

// keep stores a sample. It copies the values, because the next row overwrites r.values.
func (r *reader) keep(sample diurnal.Sample, when moment) {
	width := len(sample.Values)
	if len(r.spare) < width {
		r.spare = make([]diurnal.Value, 4096*width)
	}
	sample.Values, r.spare = append(r.spare[:0:width], sample.Values...), r.spare[width:]
	r.push(sample, when)
}

func (r *reader) addFacts(row table.Row) error {
	at := place{r.number, int32(row.Line)}
	for name, column := range r.factAt {
		if row.Cell(column) == "" {
			continue
		}
		v, err := r.table.Number(row, column)
		if err != nil {
			return err
		}
		if r.facts[at] == nil {
			r.facts[at] = map[string]float64{}
		}
		if !math.IsNaN(v) {
			r.facts[at][name] = v
		}
	}
	return nil
}

var (
	isOnSample = table.Names("0", "00", "000", "false", "no", "n", "off", "sample", "sampling",
		"measure", "measuring", "meas", "run", "normal", "shed", "enclosure")
	isOnGas = table.Names("zero", "span", "zero gas", "span gas", "cal", "calibrate", "calibration",
		"standby", "idle", "purge", "ambient", "room")

	switchWords = map[string]diurnal.Value{"false": 0, "true": 1, "no": 0, "yes": 1, "off": 0, "on": 1, "closed": 0, "open": 1}
	// noValueCodes are the numbers that loggers write for no value, and that lie within the range of an FID.
	noValueCodes = []float64{-99, -99.9, -99.99, -199.9, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 9999.99,
		32767, 32768, 65535, 99999, 99999.9, 999999}
)

// mode reads the FID's mode: 0 on the enclosure's air, and 1 on anything else.
func (r *reader) mode(row table.Row, c *Column) diurnal.Value {
	switch text := row.Cell(c.index); {
	case text == "" && (r.tags != nil || row.Cell(r.index("hc")) == ""):
		return diurnal.Missing(diurnal.NoReply) // the mode is unchanged
	case text == "" || text == "0" || isOnSample(text):
		return 0
	case !isOnGas(text):
		r.unknownMode++
	}
	return 1
}

// value reads one cell, in its role's unit. An impossible value, or a logger's code for no value, is missing.
func (r *reader) value(row table.Row, c *Column) (diurnal.Value, error) {
	if c.Role == calibrating {
		return r.mode(row, c), nil
	}
	if c.role.of == "" {
		if v, ok := switchWords[strings.ToLower(row.Cell(c.index))]; ok {
			return v, nil
		}
	}
	written, err := r.table.Number(row, c.index)
	v := written
	if c.role.of != "" {
		v = (v*c.unit.factor + c.unit.offset) / c.role.per
	}
	isCode := c.Role == "hc" && math.Abs(written) >= 99 && len(r.factAt) == 0 && slices.Contains(noValueCodes, written)
	switch {
	case err != nil:
		return 0, err
	case v >= c.role.low && v <= c.role.high && !isCode:
		return diurnal.Measured(v), nil
	case !math.IsNaN(v):
		r.implausible[c]++
		return diurnal.Missing(diurnal.OutOfRange), nil
	}
	return diurnal.Missing(diurnal.NoReply), nil
}

var knownPhases = []diurnal.Phase{diurnal.PhasePreheat, diurnal.PhaseHotSoak, diurnal.PhaseCooling, diurnal.PhaseSoak,
	diurnal.PhasePurge, diurnal.PhaseDiurnal, diurnal.PhaseMixing, diurnal.PhaseBackground, diurnal.PhaseRecovery,
	diurnal.PhaseRetention, diurnal.PhaseLinearity, diurnal.PhaseFinish, diurnal.PhaseCheckBefore, diurnal.PhaseCheckAfter}

// otherPhase holds the rows whose phase is none of the procedure's.
const otherPhase diurnal.Phase = "other"

func (r *reader) phase(row table.Row) diurnal.Phase {
	text := row.Cell(r.phaseAt)
	if r.phaseAt < 0 {
		return ""
	}
	phase, seen := r.phases[text]
	if !seen && text != "" {
		phase = otherPhase
		if i := slices.IndexFunc(knownPhases, func(p diurnal.Phase) bool { return table.Key(string(p)) == table.Key(text) }); i >= 0 {
			phase = knownPhases[i]
		}
		r.phases[strings.Clone(text)] = phase
	} else if text == "" && len(r.samples) > 0 { // a spreadsheet may name a phase only where it begins
		phase = r.samples[len(r.samples)-1].Phase
	}
	return phase
}

// checkPlausible fails if most of a column's values are impossible, which suggests a wrong unit. A few get only a note.
func (r *reader) checkPlausible() (notes []string, err error) {
	if c := r.found[calibrating]; 2*r.unknownMode > r.read && len(r.factAt) == 0 {
		const format = "%s: most rows of %q say neither sample nor 0, so it cannot be told when the FID was on the enclosure's air; " +
			"write sample, zero or span in it"
		return nil, fmt.Errorf(format, r.table.File, c.Header)
	}
	for _, c := range r.channels {
		switch n := r.implausible[c]; {
		case 2*n > r.read:
			const format = "%s: most values of %q are impossible for %s in %s; give its unit with --unit %[3]s=UNIT, " +
				"or another column with --column %[3]s=NAME"
			return nil, fmt.Errorf(format, r.table.File, c.Header, c.Role, c.Unit)
		case n > 0:
			notes = append(notes, fmt.Sprintf("Impossible values of %q count as missing: %d of them.", c.Header, n))
		}
	}
	return notes, nil
}

func (r *reader) readAll() ([]part, error) {
	if err := r.table.Each(r.add); err != nil {
		return nil, err
	}
	if r.thinning != nil {
		r.thinning.flush(r.keep)
		r.notes = append(r.notes, thinNote)
	}
	n := r.Len()
	if n == 0 {
		return nil, fmt.Errorf("%s: no row has a value in a column that was found", r.table.File)
	}
	if r.cutShort && n > 2 {
		r.notes = append(r.notes, fmt.Sprintf("Row %d, the last, is cut short and was left out.", r.timeline.rows[n-1].line))
		r.cut(0, n-1)
	}
	zero := slices.IndexFunc(r.timeline.rows, func(m moment) bool { return m.elapsed >= 0 })
	if zero > 0 && r.timeline.rows[0].elapsed < 0 && r.found["phase"] == nil {
		const format = "The test begins at row %d, where the elapsed time reaches 0; the rows above are not part of it."
		r.notes = append(r.notes, fmt.Sprintf(format, r.timeline.rows[zero].line))
		r.cut(zero, r.Len())
	}
	implausible, err := r.checkPlausible()
	r.notes = slices.Concat(r.notes, r.unread(), implausible)
	if err != nil {
		return nil, err
	}
	return r.parts()
}

// unread returns a note that names the unused columns, unless the file is one of shed's exports.
func (r *reader) unread() []string {
	var names []string
	for i, header := range r.header {
		read := slices.ContainsFunc(r.found.list(), func(c *Column) bool { return c.index == i })
		isFact := slices.Contains(slices.Collect(maps.Values(r.factAt)), i)
		if (r.tags == nil || i >= len(r.table.Header)) && !read && header != "" && !isFact {
			names = append(names, header)
		}
	}
	if _, ours := r.factAt[wasValid]; ours || len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("These columns were not read: %.300s. --column gives one a role.", strings.Join(names, ", "))}
}

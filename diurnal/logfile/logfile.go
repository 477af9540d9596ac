// Package logfile turns records into tables and back: shed's own CSV and JSON exports, and any logger's CSV,
// TSV or xlsx. A log becomes a [diurnal.Record], so it is evaluated by the same code as a live run.
package logfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// Options supply what a log does not state. Errors name the flags of `shed calc` that set them.
type Options struct {
	// Test's kind and days may be left empty, and are then taken from the log.
	Test      diurnal.Test
	Enclosure diurnal.EnclosureKind
	VolumeFt3 diurnal.CubicFeet
	// BaroInHg replaces a barometer column, and InletPPMC a column of the make-up air's concentration.
	BaroInHg  diurnal.InHg
	InletPPMC *diurnal.PPMC
	// InjectedG and CycleStart are for a retention check. CycleStart is the time into the log of the recovery reading.
	InjectedG  diurnal.Grams
	CycleStart time.Duration

	// Columns and Units are keyed by role: wall_1, hc, baro and so on. A column is given by its name or its number.
	Columns, Units map[string]string
	// Scales turn a signal into its role's unit, each as 0,10,V,0,100,ppmC.
	Scales map[string]string
	// From and To are the test's start and end. Each is a time from the first row, such as 15m, or a time stamp.
	From, To string
	Encoding string
	Dates    string // "day-first", "month-first" or "year-first"
	Decimal  string // "point" or "comma"
	Zone     *time.Location
	Sheet    string
}

// Log is the record that was read from a file, and how the file was interpreted.
type Log struct {
	Record  *diurnal.Record
	Columns []Column
	// Notes say what was assumed or skipped.
	Notes []string
}

// AllNotes returns Notes, followed by a note on how each column was read.
func (l *Log) AllNotes() []string {
	notes := slices.Clone(l.Notes)
	for _, c := range l.Columns {
		note := fmt.Sprintf("Column %q was read as %s", c.Header, c.Role)
		if c.Unit != "" {
			note += ", in " + c.Unit
		}
		notes = append(notes, note+".")
	}
	return notes
}

// File is a log that has a name, and can be read more than once.
type File = table.File

// Read reads a log, or an export of shed's.
func Read(path string, o Options) (*Log, error) { return ReadAll([]string{path}, o) }

// ReadAll reads one test from several files: its parts, or those of different loggers.
func ReadAll(paths []string, o Options) (*Log, error) {
	var files []File
	for _, path := range paths {
		file, err := table.OpenFile(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		files = append(files, file)
	}
	return ParseAll(files, o)
}

// Parse is [Read] for a file that is already in memory.
func Parse(file string, data []byte, o Options) (*Log, error) {
	return ParseAll([]File{table.InMemory(file, data)}, o)
}

// MaxFiles is the most files that one test may have.
const MaxFiles = 64

// ParseAll is [ReadAll] for files that are already open.
func ParseAll(files []File, o Options) (*Log, error) {
	if len(files) == 0 || len(files) > MaxFiles {
		return nil, fieldError("files", "expected 1 to %d", MaxFiles)
	}
	const byteOrderMarksAndSpace = "\xEF\xBB\xBF\xFF\xFE\x00 \t\r\n"
	f := files[0]
	if len(files) == 1 && bytes.HasPrefix(bytes.TrimLeft(f.Head(64), byteOrderMarksAndSpace), []byte("{")) {
		return parseJSON(f.Name, f.Head(f.Size), o)
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	log, err := o.parse(files)
	if errors.Is(err, errNeitherOrder) {
		o.Dates = yearFirst
		log, _ = o.parse(files)
		if log != nil {
			log.Notes = append(log.Notes, "The dates follow each other only with the year first, so they were read so.")
			return log, nil
		}
	}
	return log, err
}

// Headers lists a file's columns, for someone who is to choose among them.
func Headers(file File, o Options) ([]string, error) {
	r, err := o.open(file)
	if err != nil {
		return nil, err
	}
	r.table.Close()
	return r.header, nil
}

func (o *Options) open(file File) (r *reader, err error) {
	open := func() (*table.Table, error) {
		warn := func(warning string) { r.encodingWarning, r.notes = warning, []string{warning} }
		as := table.Options{Decimal: o.Decimal, Sheet: o.Sheet, Encoding: o.Encoding, Log: true, Warn: warn}
		return table.Read(file, as, o.knows)
	}
	r = &reader{Options: o}
	if r.table, err = open(); err != nil {
		return nil, err
	}
	if err = r.findTags(open); err != nil {
		r.table.Close()
	}
	return r, err
}

func (o *Options) parse(files []File) (_ *Log, err error) {
	b := &builder{Options: o, found: columns{}, facts: map[place]map[string]float64{}, log: &Log{}}
	var readers []*reader
	defer func() { // a wrong encoding may be the cause of any error, so add its warning
		i := slices.IndexFunc(readers, func(r *reader) bool { return r.encodingWarning != "" })
		if err != nil && i >= 0 {
			err = fmt.Errorf("%w. %s", err, readers[i].encodingWarning)
		}
	}()
	for i, file := range files {
		r, err := o.open(file)
		if err != nil {
			return nil, err
		}
		defer r.table.Close()
		r.number, r.facts = int32(i), b.facts
		readers, b.files = append(readers, r), append(b.files, filepath.Base(file.Name))
		if err := r.findColumns(); err != nil {
			return nil, err
		}
	}
	if err := o.checkFound(readers); err != nil {
		return nil, err
	}
	s, err := b.describe(readers)
	if err != nil {
		return nil, err
	}
	if s.Start, err = b.read(readers, &s); err != nil {
		return nil, err
	}
	b.log.Record = &diurnal.Record{Settings: s}
	if err := b.build(); err != nil {
		return nil, fmt.Errorf("%s: %w", files[0].Name, err)
	}
	return b.log, nil
}

// describe settles the units, and lists the channels of all the files together.
func (b *builder) describe(readers []*reader) (diurnal.Settings, error) {
	s := diurnal.Settings{Run: strings.TrimSuffix(b.files[0], filepath.Ext(b.files[0])), Imported: true,
		Procedure: diurnal.TP902(), Accuracy: diurnal.TypicalAccuracy()}
	hasWall1 := slices.ContainsFunc(readers, func(r *reader) bool { return r.found["wall_1"] != nil })
	for i, r := range readers {
		if hasWall1 {
			delete(r.found, "wall")
		}
		if err := r.settleUnits(); err != nil {
			return s, err
		}
		for _, c := range r.found.list() {
			b.found[c.Role] = c
			if len(readers) > 1 {
				c.File = b.files[i]
			}
			source := fmt.Sprintf("column %q of %s, %s", c.Header, b.files[i], cmp.Or(c.Unit, "as written"))
			b.log.Columns = append(b.log.Columns, *c)
			s.Instruments = append(s.Instruments, diurnal.Instrument{Role: c.Role, Source: source})
		}
	}
	for _, role := range roles {
		if role.channel != "" && (b.found[role.name] != nil || role.name == "baro") {
			s.Channels = append(s.Channels, role.channel)
		}
	}
	return s, nil
}

// read reads all the files, and merges their rows in time order.
func (b *builder) read(readers []*reader, s *diurnal.Settings) (start time.Time, err error) {
	var parts []part
	for i, r := range readers {
		r.prepare(s.Channels)
		own, err := r.readAll()
		if err != nil {
			return start, err
		}
		for _, note := range slices.Concat(r.table.Notes, r.notes) {
			if len(readers) > 1 {
				note = b.files[i] + ": " + note
			}
			if !slices.Contains(b.log.Notes, note) {
				b.log.Notes = append(b.log.Notes, note)
			}
		}
		parts, b.zoned = append(parts, own...), b.zoned || r.timeline.zoned
	}
	if b.rows, start, err = merge(parts, b.Options); err != nil {
		return start, err
	}
	if len(b.facts) == 0 {
		b.fold(slices.Index(s.Channels, diurnal.Wall1))
	}
	if b.found[calibrating] != nil {
		b.markGas(slices.Index(s.Channels, diurnal.HC))
		s.Channels = s.Channels[:len(s.Channels)-1] // the FID's mode is the last channel, and is not part of the record
	}
	baro := slices.Index(s.Channels, diurnal.Baro)
	if b.found["baro"] == nil {
		for i := range b.Len() {
			b.samples[i].Values[baro] = diurnal.Measured(float64(b.BaroInHg))
		}
	}
	return start, nil
}

func (o *Options) check() error {
	for flag, given := range map[string]map[string]string{"--column": o.Columns, "--unit": o.Units, "--scale": o.Scales} {
		for name := range given {
			if !slices.Contains(roleNames(), name) && (name != "temperature" || flag != "--unit") {
				return fmt.Errorf("%s: unknown role %q; expected one of %v, or for a unit temperature", flag, name, roleNames())
			}
		}
	}
	return o.checkValues()
}

func (o *Options) checkValues() error {
	switch {
	case !slices.Contains([]string{"", "day-first", "month-first", yearFirst}, o.Dates):
		return fieldError("--dates", "found %q; expected day-first, month-first or year-first", o.Dates)
	case !slices.Contains([]diurnal.EnclosureKind{"", diurnal.Variable, diurnal.Fixed}, o.Enclosure):
		return fieldError("--enclosure", "found %q; expected variable or fixed", o.Enclosure)
	case o.VolumeFt3 != 0 && !(o.VolumeFt3 >= 2 && o.VolumeFt3 <= 1e5):
		return fieldError("--volume-ft3", "%g is impossible; expected 2 to 100000", o.VolumeFt3)
	case o.BaroInHg != 0 && !(o.BaroInHg >= 18 && o.BaroInHg <= 33):
		return fieldError("--baro-inhg", "%g is impossible; expected 18 to 33", o.BaroInHg)
	case o.InletPPMC != nil && !(*o.InletPPMC >= 0 && *o.InletPPMC <= 1000):
		return fieldError("--inlet-ppmc", "%g is impossible; expected 0 to 1000", *o.InletPPMC)
	case !(o.InjectedG >= 0 && o.InjectedG <= 100):
		return fieldError("--injected-g", "%g is impossible; expected up to 100", o.InjectedG)
	}
	return nil
}

func fieldError(field, format string, args ...any) error {
	return &diurnal.FieldError{Field: field, Problem: fmt.Sprintf(format, args...)}
}

func parseJSON(file string, data []byte, o Options) (*Log, error) {
	record := &diurnal.Record{}
	text, err := table.Decode(data)
	if err == nil {
		err = json.Unmarshal(text, record)
	}
	if err == nil {
		record.Settings.Test, err = record.Settings.Test.Resolve(record.Settings.Enclosure, record.Settings.Procedure)
	}
	for i := 1; err == nil && i < len(record.Samples); i++ {
		if record.Samples[i].At < record.Samples[i-1].At {
			err = fmt.Errorf("sample %d is out of order", i+1)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a JSON export of shed's: %w", file, err)
	}
	record.Digest = "" // only a run file can vouch for its digest
	log := &Log{Record: record}
	if o.VolumeFt3 != 0 || o.Test.EthanolFactor != 0 || o.Test.LimitG != nil ||
		o.Test.Equipment != (diurnal.Equipment{}) || o.Enclosure != "" {
		log.Notes = []string{"A JSON export carries its own settings, so those of the flags were not used."}
	}
	return log, nil
}

package logfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"sheddaq/diurnal"
)

// builder gives a log's rows the settings and the journal that a live run would have had.
type builder struct {
	*Options
	rows
	found       columns // of all the files
	files       []string
	facts       map[place]map[string]float64
	zoned       bool
	door, purge diurnal.Column

	log   *Log
	spans map[diurnal.Phase][2]int // the first row, and one past the last
	marks []int                    // the rows that an export marks as readings
}

func (b *builder) note(format string, args ...any) {
	b.log.Notes = append(b.log.Notes, fmt.Sprintf(format, args...))
}

func (b *builder) fact(row int, name string) (float64, bool) {
	v, ok := b.facts[b.timeline.rows[row].place][name]
	return v, ok
}

// row names a row for a message.
func (b *builder) row(i int) string {
	p := b.timeline.rows[i].place
	if len(b.files) > 1 {
		return fmt.Sprintf("row %d of %s", p.line, b.files[p.file])
	}
	return fmt.Sprint("row ", p.line)
}

func (b *builder) build() error {
	record := b.log.Record
	b.door, b.purge = record.Settings.Column(diurnal.DoorOpen), record.Settings.Column(diurnal.PurgeOn)
	if err := b.findEnds(); err != nil {
		return err
	}
	record.Samples = b.samples
	record.Where = func(at diurnal.Seconds) string {
		return b.row(min(sort.Search(b.Len(), func(i int) bool { return b.samples[i].At >= at }), b.Len()-1))
	}
	for row := range b.samples {
		if v, _ := b.fact(row, isReading); v == 1 {
			b.marks = append(b.marks, row)
		}
	}
	if err := b.findPhases(); err != nil {
		return err
	}
	kind, err := b.kind()
	if err != nil {
		return err
	}
	s := &record.Settings
	s.Test = b.test(kind)
	if s.Enclosure, err = b.enclosure(); err != nil {
		return err
	}
	if s.Test, err = s.Test.Resolve(s.Enclosure, s.Procedure); err != nil {
		return err
	}
	s.Procedure = s.Test.Under(s.Procedure)
	if err := b.journal(); err != nil {
		return err
	}
	isSimulated, _ := b.fact(0, simulated)
	valid, ours := b.fact(0, wasValid)
	s.Simulated, s.Imported = isSimulated == 1, !ours
	if ours {
		b.compareWithRun(valid == 1)
	}
	return nil
}

// compareWithRun flags an export whose rows give a different result from its run. That happens if the run had something
// that rows cannot show: an event between two rows, a custom profile, or other limits.
func (b *builder) compareWithRun(wasValid bool) {
	result := diurnal.Evaluate(b.log.Record)
	mass, hadMass := b.fact(0, wasMass)
	differs := hadMass && result.MassG != nil && !result.Partial && math.Abs(float64(*result.MassG)-mass) > 1e-6
	valid := result.Validity == diurnal.Valid
	switch {
	case differs && !b.changeMass():
		b.log.Record.Damage = fmt.Sprintf("the run's own mass is %.4f g, which these rows do not give: they were changed, "+
			"or it had settings that they do not show; evaluate its JSON export", mass)
	case valid && !wasValid:
		b.log.Record.Damage = "the run's journal holds something that its rows do not show; evaluate its JSON export"
	case differs:
		b.note("The flags change the mass: the run's own is %.4f g.", mass)
	case wasValid && !valid:
		b.note("The run itself is valid. If it had a profile or limits of its own, only its JSON export holds them.")
	}
}

// changeMass reports whether any option is set that can change an export's mass.
func (o *Options) changeMass() bool {
	return o.VolumeFt3 != 0 || o.Enclosure != "" || o.InletPPMC != nil || o.Test.Equipment.VolumeFt3 != nil ||
		len(o.Test.Alcohol.PPMC) > 0 || o.Test.Kind != "" || o.Test.Days != 0
}

// falseStart reports whether some rows are a diurnal that went back to its purge or its soak within half an hour.
func (b *builder) falseStart(span [2]int) bool {
	first, next := b.samples[span[0]], b.samples[span[1]]
	back := next.Phase == diurnal.PhasePurge || next.Phase == diurnal.PhaseCooling
	return first.Phase == diurnal.PhaseDiurnal && back && next.At-first.At <= 30*diurnal.Minute
}

// defaultPhase is the phase of every row in a log with no phase column.
var defaultPhase = map[diurnal.Kind]diurnal.Phase{"": diurnal.PhaseDiurnal, diurnal.Diurnal: diurnal.PhaseDiurnal,
	diurnal.DiurnalOnly: diurnal.PhaseDiurnal, diurnal.HotSoak: diurnal.PhaseHotSoak,
	diurnal.Background: diurnal.PhaseBackground, diurnal.Retention: diurnal.PhaseRetention}

// findPhases fills b.spans.
func (b *builder) findPhases() error {
	if b.found["phase"] == nil {
		phase, ok := defaultPhase[b.Test.Kind]
		if !ok {
			return fmt.Errorf("--test: found %q; expected diurnal, hot-soak, background or retention", b.Test.Kind)
		}
		for i := range b.samples {
			b.samples[i].Phase = phase
		}
	}
	measured := []diurnal.Phase{diurnal.PhaseHotSoak, diurnal.PhaseDiurnal, diurnal.PhaseBackground, diurnal.PhaseRetention}
	b.spans = map[diurnal.Phase][2]int{}
	for i, row := range b.samples {
		span, seen := b.spans[row.Phase]
		switch {
		case !seen:
			span[0] = i
		case span[1] == i: // the phase continues
		case b.falseStart(span):
			span[0] = i
			b.note("The diurnal was purged and begun again at %s; the rows of its first start are not part of it.", b.row(i))
		case slices.Contains(measured, row.Phase):
			return fmt.Errorf("%s: the %s phase begins a second time; keep one test in a file", b.row(i), row.Phase)
		}
		b.spans[row.Phase] = [2]int{span[0], i + 1}
	}
	if _, ok := b.spans[otherPhase]; ok {
		b.note("Rows whose phase is none of %v are not part of the test.", knownPhases)
	}
	return nil
}

// kind returns the kind of test: the one that --test gives, or else the one that the phases imply.
func (b *builder) kind() (diurnal.Kind, error) {
	kind := b.Test.Kind
	has := func(p diurnal.Phase) bool { return b.spans[p][1] > 0 }
	whole := has(diurnal.PhaseHotSoak) && has(diurnal.PhaseDiurnal)
	switch {
	case kind == diurnal.Diurnal && !whole:
		return diurnal.DiurnalOnly, nil
	case kind != "":
		return kind, nil
	case whole:
		return diurnal.Diurnal, nil
	case has(diurnal.PhaseDiurnal):
		return diurnal.DiurnalOnly, nil
	case has(diurnal.PhaseHotSoak):
		return diurnal.HotSoak, nil
	case has(diurnal.PhaseBackground):
		return diurnal.Background, nil
	case has(diurnal.PhaseRecovery), has(diurnal.PhaseRetention):
		return diurnal.Retention, nil
	}
	return kind, errors.New("no row's phase is diurnal, hot_soak, background or retention, so there is no mass to work out")
}

// An export that runs over aPartialDay past a whole day was meant to last another day. In any other log, a day
// counts if it is complete or at most nearlyADay short.
const aPartialDay, nearlyADay = 2 * diurnal.Hour, 2 * diurnal.Hour

// test returns the test's settings. The flags come first, and an export's own columns fill in the rest.
func (b *builder) test(kind diurnal.Kind) diurnal.Test {
	t := b.Test
	t.Kind = kind
	if v, ok := b.fact(0, equipmentVolume); ok && t.Equipment.VolumeFt3 == nil {
		t.Equipment.VolumeFt3 = new(diurnal.CubicFeet(v))
	}
	if v, ok := b.fact(0, ethanolFactor); ok && t.EthanolFactor == 0 && t.Fuel == "" {
		t.EthanolFactor = v
	}
	if v, ok := b.fact(0, limit); ok && t.LimitG == nil && t.Equipment.ModelYear == 0 {
		t.LimitG = new(diurnal.Grams(v))
	}
	if v, ok := b.fact(0, hotSoakCounts); ok && t.HotSoakCounts == nil {
		t.HotSoakCounts = new(v == 1 && kind == diurnal.Diurnal)
	}
	span := b.spans[diurnal.PhaseDiurnal]
	if span[1] > 0 && (kind == diurnal.Diurnal || kind == diurnal.DiurnalOnly) {
		b.inferDaysAndProfile(&t, b.samples[span[0]:span[1]])
	}
	return t
}

func (b *builder) inferDaysAndProfile(t *diurnal.Test, rows []diurnal.Sample) {
	length := rows[len(rows)-1].Elapsed
	if t.Days == 0 && len(b.marks) > 0 {
		t.Days = max(1, int(math.Ceil(float64((length-aPartialDay)/diurnal.Day))))
	} else if t.Days == 0 {
		t.Days = max(1, int((length+nearlyADay)/diurnal.Day))
	}
	epa, _ := diurnal.NamedProfile("epa")
	target := b.log.Record.Settings.Column(diurnal.Target)
	if t.Profile.Name == "" && len(t.Profile.Points) == 0 && !slices.ContainsFunc(rows, func(row diurnal.Sample) bool {
		return !(math.Abs(float64(target(&row))-float64(epa.At(row.Elapsed))) < 0.2)
	}) {
		t.Profile = epa
		b.note("The log's target is the EPA's profile, so that is what the walls are held against.")
	}
}

func (b *builder) enclosure() (diurnal.Enclosure, error) {
	e := diurnal.Enclosure{Kind: b.Enclosure, InletPPMC: b.InletPPMC}
	if v, ok := b.fact(0, makeUpAir); ok && e.InletPPMC == nil {
		e.InletPPMC = new(diurnal.PPMC(v))
	}
	if v, ok := b.fact(0, sampleDraw); ok {
		e.SampleDrawLPM = &v
	}
	_, ours := b.fact(0, simulated)
	switch streams := b.found["outlet_flow"] != nil; {
	case e.Kind == "" && streams && !ours:
		return e, errors.New("the log has an outlet flow; say --enclosure fixed, or --enclosure variable to ignore it")
	case e.Kind == "" && streams:
		e.Kind = diurnal.Fixed
	case e.Kind == diurnal.Fixed && !streams && b.found["inlet_flow"] == nil:
		b.note("The log has no outlet or inlet flow, so the mass leaves out what the streams carried, and is too low if they were open.")
	case e.Kind == diurnal.Fixed && e.InletPPMC == nil && b.found["inlet_hc"] == nil:
		return e, errors.New("a fixed enclosure needs the concentration of its make-up air; give --inlet-ppmc")
	}
	e.Kind = cmp.Or(e.Kind, diurnal.Variable)
	var err error
	e.Volumes, err = b.volumes(e.Kind)
	return e, err
}

// volumes returns the latched volumes that the log states, unless --volume-ft3 gives a different one.
func (b *builder) volumes(kind diurnal.EnclosureKind) (stops []diurnal.LatchStop, err error) {
	enclosureTemp := b.log.Record.Settings.Walls()
	for i, row := range b.marks {
		if v, ok := b.fact(row, volume); ok && (i == 0 || b.samples[row].Phase == diurnal.PhaseDiurnal) && len(stops) < 2 {
			tempF := diurnal.Fahrenheit(enclosureTemp(&b.samples[row]))
			stops = append(stops, diurnal.LatchStop{TempF: tempF, VolumeFt3: diurnal.CubicFeet(v)})
		}
	}
	switch n := len(stops); {
	case n == 0 && b.VolumeFt3 == 0:
		return nil, &diurnal.FieldError{Field: "--volume-ft3", Problem: "missing; give the enclosure's volume, as it was latched"}
	case n > 0 && (b.VolumeFt3 == 0 || b.VolumeFt3 == stops[n-1].VolumeFt3):
		return stops, nil
	}
	if kind == diurnal.Variable && b.log.Record.Settings.Test.Kind == diurnal.Diurnal {
		b.note("One volume serves both the hot soak and the diurnal. " +
			"If the hot soak was latched at another, evaluate it alone, with --test hot-soak.")
	}
	return []diurnal.LatchStop{{TempF: 84, VolumeFt3: b.VolumeFt3}}, nil
}

package daq_test

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	sim "sheddaq/simulators"
	"sheddaq/storage"
)

// drawn is a whole test on a drawn cell.
type drawn struct {
	number  int
	cell    string
	config  *configs.Cell
	physics sim.Scenario
	mishaps []mishap
}

func drawTest(number, faults int) drawn {
	rng, cells := rand.New(rand.NewPCG(uint64(number), uint64(faults))), configs.ExampleCells()
	d := drawn{number: number, cell: cells[number%len(cells)]}
	if faults > 0 && number%2 == 0 { // half of the faulty tests are on the cells that have a propane valve
		d.cell = oneOf(rng, "standard", "fixed-volume")
	}
	text, _ := configs.CellText(d.cell)
	d.config, _ = configs.ParseCell(d.cell, text)
	d.physics = drawPhysics(rng, d.config)
	for range faults {
		d.mishaps = append(d.mishaps, drawMishap(rng, d.config))
	}
	return d
}

// kept is what a simulated test leaves, beside its run file.
type kept struct {
	Run   string
	Truth rehearsal.Truth
}

// simulate runs the test, unless SHED_RECORDS names a folder that has it already. A changed rule is then tried in
// seconds. After a change to the simulator or the daemon, remove that folder. The record is nil if the cell refuses to start.
func (d drawn) simulate(t *testing.T) (*diurnal.Record, rehearsal.Truth) {
	name := fmt.Sprintf("%d-%.8x", d.number, sha256.Sum256(fmt.Append(nil, d.cell, d.mishaps, os.Getenv("SHED_TRACES") != "")))
	folder := storage.Dir{Path: filepath.Join(cmp.Or(os.Getenv("SHED_RECORDS"), t.TempDir()), name)}
	var k kept
	if text, err := os.ReadFile(filepath.Join(folder.Path, "truth.json")); err == nil && json.Unmarshal(text, &k) == nil {
		if record, err := folder.Read(k.Run); err == nil {
			record.Damage = "" // a changed rule gives another result than the one that was stored
			return record, k.Truth
		}
	}
	var full disk
	var c computer
	n := newNight(t, seed(d.number), full.setting, cellFile(d.cell), scenario(func(s *sim.Scenario) { *s = d.physics }), beset(d.mishaps))
	var refused error
	n.kind = diurnal.Diurnal
	n.run, refused = n.Start(rehearsal.Mower(n.kind))
	if refused != nil {
		t.Logf("%d %s, %v: %v", d.number, d.cell, d.mishaps, refused)
		return nil, rehearsal.Truth{}
	}
	for ; n.Busy(); n.hurry(d.mishaps...) {
		c.strike(n, d.mishaps, &full)
		if n.Elapsed() > 60*time.Hour {
			t.Fatalf("it hangs at %q: %v", n.Cell.Status().Step, d.mishaps)
		}
		if n.Elapsed()%time.Hour == 0 && n.Daemon != nil && n.count(diurnal.EventAlarm, "test_invalid") > 0 && brokeTheRegulation(n.Truth(n.kind)) {
			_, _ = n.Cell.Abort("the daemon and the referee agree that it is lost", "tester") // it may just have ended
		}
	}
	n.wasToldInTime(n.finish())
	k = kept{n.run, n.Truth(n.kind)}
	text, _ := json.Marshal(k)
	n.must(errors.Join(folder.Drop("truth.json", text), n.dir.CopyRun(n.run, folder.Path)))
	return n.record(), k.Truth
}

// brokeTheRegulation leaves out the hot soak's own tolerances, which are those of 40 CFR and bear only on it.
func brokeTheRegulation(truth rehearsal.Truth) bool {
	return slices.ContainsFunc(truth.Departures, func(d string) bool { return !strings.HasPrefix(d, "the hot soak") })
}

// judged is a test as the simulator's own count judges it.
type judged struct {
	valid, stopped, excused bool
	// off is how far the mass is from the count, in its own stated uncertainty.
	off float64
	// atLimit is the uncertainty in percent, if the result is within a fifth of the limit.
	atLimit, checksMin float64
	// wrong says why a valid test should not have been.
	wrong []string
	// savable is a test that kept the regulation and has the right mass. saved is one that is valid, or can be accepted.
	savable, saved bool
}

func (d drawn) judge(t *testing.T) judged {
	record, truth := d.simulate(t)
	if record == nil {
		return judged{stopped: true}
	}
	result := diurnal.Evaluate(record)
	j := judged{valid: result.Validity == diurnal.Valid, stopped: result.State != diurnal.Finished}
	errorPct := math.NaN()
	if result.MassG != nil && truth.MassG != nil {
		j.off = math.Abs(float64(*result.MassG)-*truth.MassG) / float64(result.Uncertainty.ExpandedG)
		errorPct = 100 * (float64(*result.MassG) / *truth.MassG - 1)
	}
	if j.valid {
		j.wrong = d.wrongWith(&result, truth, j.off)
		if math.Abs(float64(*result.ReportedG / *result.LimitG)-1) < 0.2 {
			j.atLimit = 100 * float64(*result.ReportedUncertaintyG / *result.ReportedG)
		}
	}
	j.checksMin = systemCheckMinutes(record)
	j.savable = !j.stopped && !brokeTheRegulation(truth) && math.Abs(errorPct) <= 2
	j.saved = !slices.ContainsFunc(result.Checks, func(c diurnal.Check) bool { return c.Departs() && !c.Acceptable() })
	var why []string
	for _, c := range notPassed(&result) {
		why = append(why, string(c.ID))
	}
	for _, f := range result.Findings {
		why = append(why, fmt.Sprintf("%s:%s:%.3f", f.ID, f.Status, f.AtStakeG))
	}
	t.Logf("%d %s, %.2f g, %v: %s %s %v, %+.2f %%, %.2f of its uncertainty; %q", d.number, d.cell, d.physics.EmissionGPerDay, d.mishaps,
		result.State, result.ValidityWords(), why, errorPct, j.off, j.wrong)
	return j
}

// systemCheckMinutes leaves out the heating that comes first, which the test needs anyway.
func systemCheckMinutes(record *diurnal.Record) float64 {
	from, to, after := record.Last(diurnal.EventStep, "check_before_1_purge_on"), record.Last(diurnal.EventStep, "calibrate_ranges"),
		record.Last(diurnal.EventStep, "check_after_air")
	if from == nil || to == nil || after == nil {
		return 0
	}
	return float64((to.At - from.At + record.Latest() - after.At) / diurnal.Minute)
}

// wrongWith judges a valid test. The air may be further from its target than the sensors show, by their stated error.
func (d drawn) wrongWith(result *diurnal.Result, truth rehearsal.Truth, off float64) (wrong []string) {
	sensorF := diurnal.TypicalAccuracy().TemperatureF
	hotOff := 0.0
	if result.HotSoakG != nil {
		hotOff = math.Abs(float64(*result.HotSoakG)-*truth.HotSoakG) / float64(result.HotSoakUncertainty.ExpandedG)
	}
	for what, is := range map[string]bool{"the mass": off > 2, "the hot soak's mass": hotOff > 2,
		"the temperature": truth.WorstOffF > 3+sensorF || truth.MeanOffF > 2+sensorF,
		"no unit":         slices.ContainsFunc(d.mishaps, func(m mishap) bool { return m.kind == noUnit })} {
		if is {
			wrong = append(wrong, what)
		}
	}
	for _, departure := range truth.Departures {
		byTemperature := strings.Contains(departure, "from the profile") || strings.Contains(departure, "95 °F") || strings.Contains(departure, "no soak")
		byMass := strings.Contains(departure, "was open") && !d.config.Has(configs.Door)
		if !byTemperature && !byMass && (result.HotSoakApart == nil || !strings.HasPrefix(departure, "the hot soak")) {
			wrong = append(wrong, departure)
		}
	}
	return wrong
}

// excusable is a fault that docs/evidence.md lists as one that can pass unseen.
func (d drawn) excusable(m mishap) bool {
	ofChain := slices.Contains([]sim.FaultKind{sim.SampleLeak, sim.SpanValveSeeps, sim.SpanGasWeak, sim.ZeroGasFouled, sim.Leak, leaks}, m.kind)
	ofSensor := slices.Contains([]sim.FaultKind{sim.SensorOffset, sim.SensorGain, sim.SensorFrozen}, m.kind)
	if d.config.Has(configs.PropaneValve) {
		return ofChain && m.lasts > 0 && m.kind != leaks
	}
	return ofChain || slices.Contains([]sim.FaultKind{wrongBasis, wrongVolume, seaLevel, drawIsUnstated}, m.kind) ||
		(ofSensor && m.target == string(configs.Baro)) || (m.kind == sim.DoorOpen && !d.config.Has(configs.Door))
}

// judgeFaulty excuses a wrong test only if the same test is right without its excusable faults.
func (d drawn) judgeFaulty(t *testing.T) judged {
	j := d.judge(t)
	if len(j.wrong) == 0 {
		return j
	}
	rest := d
	rest.mishaps = slices.DeleteFunc(slices.Clone(d.mishaps), d.excusable)
	j.excused = len(rest.mishaps) < len(d.mishaps) && len(rest.judge(t).wrong) == 0
	if !j.excused {
		t.Errorf("called valid, in spite of %q", j.wrong)
	}
	return j
}

// wasToldInTime wants test_invalid of a night that is lost, and of no other, within 2 minutes of the record's showing it.
// One with no verdict only for want of an entry, or of a review, is not lost.
func (n *night) wasToldInTime(result *diurnal.Result) {
	n.t.Helper()
	record := n.record()
	lost := slices.ContainsFunc(result.Checks, func(c diurnal.Check) bool {
		return c.Departs() && c.ID != diurnal.LatchStopKnown
	})
	told := slices.IndexFunc(record.Events, func(e diurnal.Event) bool { return e.Kind == diurnal.EventAlarm && e.Name == "test_invalid" })
	if lost != (told >= 0) {
		n.t.Errorf("lost %t, but test_invalid is event %d: %+v", lost, told, notPassed(result))
	} else if lost {
		before := record.Events[told].At - 2*diurnal.Minute
		record.Events = slices.DeleteFunc(record.Events, func(e diurnal.Event) bool { return e.At >= before })
		record.Samples = slices.DeleteFunc(record.Samples, func(s diurnal.Sample) bool { return s.At >= before })
		if shown := diurnal.Evaluate(record).Lost; len(shown) > 0 && n.count(diurnal.EventOutage, "") == 0 {
			n.t.Errorf("test_invalid came over 2 minutes after %v at %s", shown, before)
		}
	}
}

func count[T any](all []T, is func(T) bool) (n int) {
	for _, one := range all {
		if is(one) {
			n++
		}
	}
	return n
}

// judgeValidOnes holds them to their uncertainty. A few are too few for a share to mean anything.
func judgeValidOnes(t *testing.T, tests []judged) {
	var offs, atLimit, minutes []float64
	for _, j := range tests {
		if j.valid && !j.excused {
			offs, atLimit, minutes = append(offs, j.off), append(atLimit, j.atLimit), append(minutes, j.checksMin)
		}
	}
	if len(offs) < 100 {
		return
	}
	sorted := func(all []float64) []float64 {
		return slices.DeleteFunc(slices.Sorted(slices.Values(all)), func(v float64) bool { return v == 0 })
	}
	atLimit, minutes = sorted(atLimit), sorted(minutes)
	inside, median := count(offs, func(off float64) bool { return off <= 1 }), atLimit[len(atLimit)/2]
	t.Logf("of %d tests, %d are valid; %d of those hold the truth inside their uncertainty, and the worst is %.2f of it",
		len(tests), len(offs), inside, slices.Max(offs))
	t.Logf("the median uncertainty of the %d within a fifth of the limit is %.2f %%", len(atLimit), median)
	t.Logf("the system checks add %.0f minutes at the median, and %.0f at most", minutes[len(minutes)/2], slices.Max(minutes))
	if 100*inside < 95*len(offs) || median >= 3 || minutes[len(minutes)/2] >= 45 {
		t.Fail()
	}
}

func TestSoakFaultyTests(t *testing.T) {
	t.Parallel()
	tests := study(t, seeds(2, 1000), func(t *testing.T, i int) judged { return drawTest(i, 1+i/10%3).judgeFaulty(t) })
	judgeValidOnes(t, tests)
	savable := slices.DeleteFunc(slices.Clone(tests), func(j judged) bool { return !j.savable })
	valid, saved := count(savable, func(j judged) bool { return j.valid }), count(savable, func(j judged) bool { return j.saved })
	t.Logf("%d are valid and wrong by an excused fault", count(tests, func(j judged) bool { return j.excused }))
	t.Logf("%d kept the regulation and have the mass within 2 %%: %d are valid, and %d are or can be accepted", len(savable), valid, saved)
	if len(savable) >= 100 && 100*saved < 95*len(savable) {
		t.Fail()
	}
}

// A check that cries wolf is a fault too.
func TestSoakSoundTests(t *testing.T) {
	t.Parallel()
	tests := study(t, seeds(1, 500), func(t *testing.T, i int) judged { return drawTest(i, 0).judgeFaulty(t) })
	judgeValidOnes(t, tests)
	valid, stopped := count(tests, func(j judged) bool { return j.valid }), count(tests, func(j judged) bool { return j.stopped })
	if 100*valid < 99*len(tests) || stopped > 0 {
		t.Errorf("%d of %d are valid, and %d were stopped", valid, len(tests), stopped)
	}
}

// It is not parallel, so that what it counts is its own.
func TestSoakDayAfterDayLeaksNothing(t *testing.T) {
	n := newNight(t, func(o *rehearsal.Options) { o.InMemory = seeds(1, 0) == 1 })
	measure := func() (goroutines, descriptors int, heap uint64) {
		kind := []diurnal.Kind{diurnal.DiurnalOnly, diurnal.Background}[seeds(1, 0)]
		n.start(kind, func(test *diurnal.Test) { test.Reason = "a month of tests" }).wait(time.Hour).cause(sim.Unplugged, "", 5*time.Second)
		expect(t, n.finish(), diurnal.Valid, diurnal.Pass)
		n.events = nil
		var memory runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&memory)
		open, _ := os.ReadDir("/proc/self/fd") // none, where there is no such folder
		return runtime.NumGoroutine(), len(open), memory.HeapAlloc
	}
	goroutines, descriptors, heap := measure()
	for range seeds(2, 28) {
		measure()
	}
	g, d, h := measure()
	t.Logf("after the first test: %d goroutines, %d descriptors, %d KiB; after %.0f days: %d, %d, %d KiB", goroutines, descriptors, heap>>10, n.Elapsed().Hours()/24, g, d, h>>10)
	if g > goroutines || d > descriptors || h > heap+256<<10 {
		t.Fail()
	}
}

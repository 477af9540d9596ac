package rehearsal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	"sheddaq/simulators"
	"sheddaq/storage"
)

// Options describe a simulation. Data is required.
type Options struct {
	CellFile string
	Scenario simulators.Scenario
	Seed     uint64
	Data     storage.Dir
	Start    time.Time
	// InMemory passes the bytes directly, and not through ptys and sockets.
	InMemory bool
	// Direct is the fastest mode, and gives the same record as the others. It is in memory, reads Modbus registers with
	// no frames, works in one goroutine and syncs no file. A line fault is an [ErrLineFault].
	Direct   bool
	Software string
	Log      zerolog.Logger
	// Adjust, if set, changes the cell's settings before the daemon sees them.
	Adjust func(*configs.Cell)
}

// Rig is a daemon and its simulated cell, in lockstep.
type Rig struct {
	*Bench
	Clock  *Clock
	Daemon *daq.Daemon
	Cell   *daq.Cell
	// Attended leaves the answers to a person. Dawdle delays the simulated operator at each named prompt.
	Attended bool
	Dawdle   map[string]time.Duration
	// Settings are what [Rig.Restart] makes a daemon from.
	Settings daq.Options
	// Readings is the simulator's own state at each reading of the present test.
	Readings map[diurnal.ReadingName]simulators.Truth

	faults     []simulators.Fault
	direct     bool
	ptys       string
	adopted    bool
	elapsed    time.Duration
	referee    referee
	technician Hands
	working    *daq.Prompt
	doneAt     time.Duration
}

// shortTimeout replaces each link's own when the scenario loses replies, since a timeout is spent in real time.
const shortTimeout = 25 * time.Millisecond

// NewRig builds the daemon and the simulated cell, and lets the daemon read its instruments.
func NewRig(o Options) (r *Rig, err error) {
	r = &Rig{Clock: NewClock(o.Start), faults: o.Scenario.Faults, direct: o.Direct,
		Readings: map[diurnal.ReadingName]simulators.Truth{}}
	// This first bench has the scenario's faults, so that a fault with a wrong target is refused now.
	if r.Bench, err = NewBench(o.CellFile, o.Scenario, o.Seed); err != nil {
		return nil, err
	}
	o.Data.Unsynced = o.Data.Unsynced || o.Direct
	if err := r.refuseLineFault(); err != nil {
		return nil, err
	}
	o.Scenario.Faults = nil // their times count from the start of the run
	if r.Bench, err = NewBench(o.CellFile, o.Scenario, o.Seed); err != nil {
		return nil, err
	}
	r.Sim.HoldTraces()
	r.technician = Hands{Sim: r.Sim, EquipmentFt3: 2}
	cell, err := r.simulatedCell(o)
	if err == nil && !o.InMemory && !o.Direct {
		r.ptys, err = os.MkdirTemp("", "shed-")
		if err == nil {
			r.server, err = r.Sim.Serve(r.ptys)
		}
	}
	r.Settings = daq.Options{Cells: []*configs.Cell{cell}, Data: o.Data, Software: o.Software, Log: o.Log,
		Clock: r.Clock, Open: r.open, Journalled: r.note, Inline: o.Direct}
	if err == nil {
		err = r.Restart()
	}
	for i := 0; err == nil && i < 5; i++ {
		err = r.Step()
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// simulatedCell gives each link a name that is the same in every simulation, so that a seed fixes the whole record.
func (r *Rig) simulatedCell(o Options) (*configs.Cell, error) {
	endpoints := map[string]string{}
	for name, link := range r.Config.Links {
		endpoints[name] = "simulator/" + name
		if !link.Kind.OnSerialPort() {
			endpoints[name] += ":1"
		}
	}
	text, err := r.rewire(endpoints, o.Start)
	if err != nil {
		return nil, err
	}
	cell, err := configs.ParseCell(r.file, text)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(r.faults, func(f simulators.Fault) bool { return f.Kind.OnLine() }) {
		for name, link := range cell.Links {
			link.Timeout = shortTimeout
			cell.Links[name] = link
		}
	}
	if o.Adjust != nil {
		o.Adjust(cell)
	}
	return cell, nil
}

func (r *Rig) open(link instruments.LinkConfig) (instruments.Port, error) {
	name := strings.TrimSuffix(strings.TrimPrefix(link.Endpoint(), "simulator/"), ":1")
	line := func() *simulators.Line { return r.Sim.Lines()[slices.Index(r.Config.LinkNames(), name)] }
	switch {
	case r.direct:
		return connectDirect(line())
	case r.server == nil:
		return Connect(line())
	case link.Kind.OnSerialPort():
		link.Port = r.server.Endpoints[name]
	default:
		link.Address = r.server.Endpoints[name]
	}
	return link.Open()
}

func (r *Rig) note(_ string, e diurnal.Event) {
	if e.Kind == diurnal.EventReading {
		name := diurnal.ReadingName(e.Name)
		r.Readings[name] = r.Sim.Truth()
		r.referee.read(name, r.elapsed, r.Readings[name])
	}
}

// Start begins a test, and with it the scenario's faults.
func (r *Rig) Start(test diurnal.Test) (run string, err error) {
	if run, err = r.Cell.Start(test, Operator); err != nil {
		return "", err
	}
	r.adopted = false
	return run, r.Adopt()
}

// Adopt sets the simulator up for a run that has just begun, whoever started it. The equipment gets the volume that was
// entered. The scenario's faults are timed from the first run adopted.
func (r *Rig) Adopt() error {
	already := r.adopted
	r.adopted = r.Busy()
	if already || !r.adopted {
		return nil
	}
	if r.Cell.Status().Phase == daq.CheckingOut {
		return r.causeFaults()
	}
	record, err := r.Daemon.Record(r.Cell.Status().Run)
	if err != nil {
		return err
	}
	if v := record.Settings.Test.Equipment.VolumeFt3; v != nil {
		// An entered volume that nearly fills the enclosure is a typing mistake, so the real equipment is smaller.
		r.technician.EquipmentFt3 = float64(min(*v, record.Settings.Enclosure.Stop(0).VolumeFt3/2))
	}
	clear(r.Readings)
	r.referee = referee{test: record.Settings.Test, coldSince: r.elapsed}
	return errors.Join(r.Sim.Do(simulators.Supply, 1), r.causeFaults())
}

// Checkout checks the wiring from start to end, with the simulated operator, and returns the report.
func (r *Rig) Checkout(ctx context.Context) (*daq.Checkout, error) {
	err := r.Cell.StartCheckout(Operator)
	r.adopted = false
	if err == nil {
		err = errors.Join(r.Adopt(), r.Finish(ctx, func() {}))
	}
	return r.Cell.Status().Checkout, err
}

func (r *Rig) causeFaults() (err error) {
	r.Sim.BeginRun()
	for _, f := range r.faults {
		err = errors.Join(err, r.Sim.Cause(f))
	}
	r.faults = nil
	return err
}

// Step advances the cell by one second. If the daemon is up, it then scans, and the operator acts.
func (r *Rig) Step() error {
	if err := r.refuseLineFault(); err != nil {
		return err
	}
	r.SkipScan()
	if r.Daemon == nil {
		return nil
	}
	r.Daemon.Step()
	return r.operate()
}

// SkipScan advances the cell by one second with no scan, as on a computer that is too busy. Long trials use it to pass
// quickly through the hours in which nothing happens.
func (r *Rig) SkipScan() {
	r.elapsed += time.Second
	r.Clock.Advance(time.Second)
	r.Sim.Step()
	r.referee.watch(r.elapsed, r.Sim.Truth())
}

// Elapsed is the simulated time so far.
func (r *Rig) Elapsed() time.Duration { return r.elapsed }

// Busy reports whether a run is open, or may be because the daemon is down.
func (r *Rig) Busy() bool {
	if r.Daemon == nil {
		return true
	}
	_, busy := r.Cell.Waiting()
	return busy
}

// longestTest is more than any test can take, with each of its waits at its limit.
const longestTest = 40 * 24 * time.Hour

// Finish steps until the run is over, calling each after every step.
func (r *Rig) Finish(ctx context.Context, each func()) error {
	for end := r.elapsed + longestTest; r.Busy(); each() {
		if err := errors.Join(ctx.Err(), r.Step()); err != nil {
			return err
		}
		if r.elapsed > end {
			return fmt.Errorf("the run has not ended after %s", longestTest)
		}
	}
	return nil
}

// FollowRepeat waits for the run that repeats a lost run, and adopts it. It returns "" if none begins within an hour.
func (r *Rig) FollowRepeat() (run string, err error) {
	queued := func() bool {
		queue := r.Cell.Status().Queue
		return len(queue) > 0 && len(queue[0].Test.Repeats) > 0
	}
	for end := r.elapsed + time.Hour; !r.Busy() && queued() && r.elapsed < end; {
		if err := r.Step(); err != nil {
			return "", err
		}
	}
	r.adopted = false
	return r.Cell.Status().Run, r.Adopt()
}

// Crash ends the daemon with no warning. The cell goes on without it until [Rig.Restart].
func (r *Rig) Crash() {
	r.Daemon.Abandon()
	r.Daemon, r.Cell = nil, nil
}

// Shutdown ends the daemon in good order.
func (r *Rig) Shutdown() error {
	d := r.Daemon
	r.Daemon, r.Cell = nil, nil
	return d.Close()
}

// Restart starts a daemon on the same data.
func (r *Rig) Restart() (err error) {
	r.Daemon, err = daq.Open(r.Settings)
	if err == nil {
		r.Cell, err = r.Daemon.Cell("")
	}
	return err
}

// Close ends the daemon and the simulator.
func (r *Rig) Close() (err error) {
	if r.Daemon != nil {
		err = r.Shutdown()
		if errors.Is(err, daq.ErrNotSafe) { // a scenario may leave its devices dead
			err = nil
		}
	}
	r.Bench.Close()
	if r.ptys != "" {
		err = errors.Join(err, os.RemoveAll(r.ptys))
	}
	return err
}

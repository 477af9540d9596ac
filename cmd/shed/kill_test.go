package main

import (
	"encoding/json"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"testing"
	"time"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/simulators"
	"sheddaq/storage"
)

// leader owns the simulated cell and the clock of a real `shed serve`.
type leader struct {
	t        *testing.T
	hands    rehearsal.Hands
	config   string
	data     storage.Dir
	listener net.Listener
	rng      *rand.Rand

	daemon *process
	ticks  *json.Encoder
	tocks  *json.Decoder
	tick   rehearsal.Tick
	tock   rehearsal.Tock
	run    string
	kills  int
}

func (l *leader) boot() {
	l.daemon = launch(l.t, exec.Command("shed", "serve", "--config", l.config, "--data", l.data.Path, "--listen", "127.0.0.1:0", "--lockstep", l.listener.Addr().String()))
	conn, err := l.listener.Accept()
	must(l.t, err)
	l.t.Cleanup(func() { _ = conn.Close() })
	l.ticks, l.tocks = json.NewEncoder(conn), json.NewDecoder(conn)
	if !l.step() {
		l.daemon.await("its reason for not starting")
	}
}

// step is one second. It reports whether the daemon lived through it.
func (l *leader) step() bool {
	l.hands.Sim.Step()
	l.tick, l.tock = rehearsal.Tick{Wall: l.tick.Wall.Add(time.Second), Uptime: l.tick.Uptime + time.Second}, rehearsal.Tock{}
	return l.ticks.Encode(l.tick) == nil && l.tocks.Decode(&l.tock) == nil
}

func (l *leader) record() *diurnal.Record {
	record, err := l.data.Read(l.run)
	must(l.t, err)
	return record
}

// kill sends SIGKILL while the daemon works through that many seconds, and holds the file against what it had before.
func (l *leader) kill(seconds int) {
	before, delay := l.record(), time.Duration(l.rng.IntN(300*seconds))*time.Microsecond
	go func(p *os.Process) {
		for until := time.Now().Add(delay); time.Now().Before(until); { // a timer is too coarse to fall inside a commit
			runtime.Gosched()
		}
		_ = p.Kill()
	}(l.daemon.cmd.Process)
	for seconds > 0 && l.step() {
		seconds--
	}
	_ = l.daemon.ended()
	l.kills++
	outputOf(l.t, "shed", "verify", l.run, "--data", l.data.Path)
	after := l.record()
	rows := func(r *diurnal.Record) string {
		text, _ := json.Marshal(r.Samples[:min(len(r.Samples), len(before.Samples))])
		return string(text)
	}
	if len(after.Events) < len(before.Events) || !reflect.DeepEqual(before.Events, after.Events[:len(before.Events)]) || (before.Samples != nil && rows(before) != rows(after)) {
		l.t.Fatalf("kill %d lost a committed record", l.kills)
	}
	if l.boot(); l.tock.Busy != (after.State() == diurnal.Running) {
		l.t.Fatalf("the run did not resume after kill %d", l.kills)
	}
}

func (l *leader) answer(p *daq.Prompt) {
	takes, err := l.hands.Begin(p)
	for must(l.t, err); takes > 0; takes -= time.Second {
		l.step()
	}
	must(l.t, l.hands.Finish(p))
	answer := daq.Answer{ID: p.ID, Values: l.hands.Answer(p)}
	_, err = client.Act(l.t.Context(), cli.NewClient(l.tock.URL), "confirm", answer)
	must(l.t, err)
}

// endure kills the daemon in one step of every few, and about every four minutes besides.
func (l *leader) endure(kind diurnal.Kind, every int) {
	for range 5 {
		l.step()
	}
	test := rehearsal.Mower(kind)
	if kind == diurnal.Retention {
		test.Propane = diurnal.Cylinder
	}
	done, err := client.Act(l.t.Context(), cli.NewClient(l.tock.URL), "start", test)
	must(l.t, err)
	l.run = done.Run
	met := map[string]bool{"": true}
	for l.step() && l.tock.Busy {
		switch step := l.tock.Step; {
		case !met[step]:
			if met[step] = true; len(met)%every == 0 {
				l.kill(1)
			}
		case l.tock.Prompt != nil:
			l.answer(l.tock.Prompt)
		case l.rng.IntN(3*60) == 0:
			l.kill(31) // long enough for a row
		}
	}
	record, names := l.record(), map[string]bool{} // a system check begins again after a kill that follows its dose
	for _, e := range record.Events {
		if e.Kind == diurnal.EventStep {
			names[e.Name] = true
		}
	}
	steps := len(names)
	for i := 1; i < len(record.Samples); i++ {
		if record.Samples[i].At <= record.Samples[i-1].At {
			l.t.Errorf("row %d is doubled", i)
		}
	}
	result := diurnal.Evaluate(record)
	if l.t.Logf("%s: %d steps, of which %d were met; %d kills so far", kind, steps, len(met)-1, l.kills); result.Validity != diurnal.Valid || steps != len(met)-1 {
		l.t.Errorf("%+v", result)
	}
}

// lead starts a daemon on an example cell, with some text added to its file.
func lead(t *testing.T, cell, more string) *leader {
	needPtys(t)
	t.Parallel()
	bench, err := rehearsal.NewBench(cell, simulators.DefaultScenario(), 1)
	must(t, err)
	t.Cleanup(bench.Close)
	l := &leader{t: t, hands: rehearsal.Hands{Sim: bench.Sim, EquipmentFt3: 2}, data: storage.Dir{Path: t.TempDir()}, rng: rand.New(rand.NewPCG(9, 9)),
		tick: rehearsal.Tick{Wall: time.Date(2026, 3, 7, 17, 0, 0, 0, time.UTC), Uptime: time.Hour}}
	l.config, err = bench.Serve(t.TempDir(), l.tick.Wall)
	must(t, err)
	appendTo(t, l.config, more)
	l.listener, err = net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = l.listener.Close() })
	l.boot()
	return l
}

func TestSoakKillTheRealBinary(t *testing.T) {
	l := lead(t, "", "")
	if os.Getenv("SHED_FULL") == "" {
		l.endure(diurnal.HotSoak, 3)
		return
	}
	for i := 0; i < 3 || l.kills < 1000; i++ {
		l.endure([]diurnal.Kind{diurnal.Background, diurnal.Retention, diurnal.Diurnal}[i%3], 1)
	}
	if runs, _ := client.Get[web.Runs](t.Context(), cli.NewClient(l.tock.URL), "runs"); len(runs.Runs) < 3 {
		t.Errorf("%+v", runs)
	}
}

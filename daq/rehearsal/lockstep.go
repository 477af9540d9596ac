package rehearsal

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"sync/atomic"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
)

// Tick is the time that a leader gives a daemon in another process, for one scan.
type Tick struct {
	Wall   time.Time
	Uptime time.Duration
}

// Tock is the daemon's answer, once it is up and after each scan.
type Tock struct {
	URL    string
	Step   string
	Prompt *daq.Prompt
	Busy   bool
}

// Follower runs a daemon on a leader's virtual clock, so that a test can kill the real binary at any moment of a day.
type Follower struct {
	Clock *Clock
	conn  net.Conn
	ticks *json.Decoder
	step  atomic.Value
}

// Follow connects to the leader and takes its time. It refuses any cell that is not simulated.
func Follow(ctx context.Context, address string, cells []*configs.Cell) (f *Follower, err error) {
	for _, c := range cells {
		if !c.Simulated {
			return nil, fmt.Errorf("%s is not a simulated cell, so it runs only in real time", c.File)
		}
	}
	f = &Follower{Clock: &Clock{}}
	if f.conn, err = new(net.Dialer).DialContext(ctx, "tcp", address); err != nil {
		return nil, err
	}
	f.ticks = json.NewDecoder(f.conn)
	return f, f.wait()
}

func (f *Follower) wait() error {
	var t Tick
	err := f.ticks.Decode(&t)
	if err == nil {
		f.Clock.Set(t.Wall, t.Uptime)
	}
	return err
}

// Note records the test's latest step. Pass it as [daq.Options.Journalled].
func (f *Follower) Note(_ string, e diurnal.Event) {
	if e.Kind == diurnal.EventStep {
		f.step.Store(e.Name)
	}
}

// Run scans at each tick, until the leader hangs up or the context ends.
func (f *Follower) Run(ctx context.Context, d *daq.Daemon, url string) {
	defer context.AfterFunc(ctx, func() { _ = f.conn.Close() })()
	tocks, tock := json.NewEncoder(f.conn), Tock{URL: url}
	for {
		if cell, err := d.Cell(""); err == nil {
			tock.Prompt, tock.Busy = cell.Waiting()
		}
		tock.Step, _ = f.step.Load().(string)
		if tocks.Encode(tock) != nil || f.wait() != nil {
			return
		}
		d.Step()
	}
}

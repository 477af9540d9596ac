// Package trainer lets a person practice on a simulated cell. It has the operator's page with buttons that cause
// faults, a pace that a person can follow, and a technician who does what the prompts ask.
package trainer

import (
	"context"
	"errors"
	"net"
	"time"

	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
)

// Trainer is a simulated cell with the operator's page.
type Trainer struct {
	rig  *rehearsal.Rig
	pace Pace
	page *web.Server
}

// New leaves the rig's prompts to a person, unless the pace is unattended. The importer is [web.Options.Importer].
func New(rig *rehearsal.Rig, pace Pace, importer ...string) (*Trainer, error) {
	rig.Attended = !pace.Unattended
	page, err := web.New(web.Options{Daemon: rig.Daemon, Faults: faultButtons(rig.Sim.Cause), Importer: importer})
	if err != nil {
		return nil, err
	}
	return &Trainer{rig, pace, page}, nil
}

// Run serves the page and steps the simulation, until the context ends or either fails.
func (t *Trainer) Run(ctx context.Context, listener net.Listener) error {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	return t.run(ctx, listener, ticker.C)
}

func (t *Trainer) run(ctx context.Context, listener net.Listener, ticks <-chan time.Time) error {
	ctx, stop := context.WithCancel(ctx)
	served := make(chan error, 1)
	go func() {
		defer stop()
		served <- t.page.Serve(ctx, listener)
	}()
	paced := pacer{Pace: t.pace, cell: steppedRig{t.rig}}
	err := paced.keep(ctx, ticks)
	stop()
	return errors.Join(err, <-served)
}

// steppedRig is the steppedCell of a rig whose tests are started from the page.
type steppedRig struct{ rig *rehearsal.Rig }

// Waiting hides the prompt to stop the engine during the 15-minute engine run, so that the run is sped up too.
func (r steppedRig) Waiting() (*daq.Prompt, bool) {
	if r.rig.EngineRuns() {
		return nil, true
	}
	return r.rig.Cell.Waiting()
}

func (r steppedRig) Step() error { return errors.Join(r.rig.Adopt(), r.rig.Step()) }

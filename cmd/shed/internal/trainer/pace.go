package trainer

import (
	"context"
	"time"

	"sheddaq/daq"
)

// Pace is how fast simulated time passes. An idle cell keeps real time, and so does one that waits for a person.
type Pace struct {
	// Speed is the simulated seconds per real second, during a test.
	Speed float64
	// Unattended has the simulated technician answer the prompts, so that they need not slow the test.
	Unattended bool
}

// tick is the real time from one batch of steps to the next.
const tick = 50 * time.Millisecond

type steppedCell interface {
	Waiting() (prompt *daq.Prompt, busy bool)
	// Step is one simulated second.
	Step() error
}

type pacer struct {
	Pace
	cell  steppedCell
	owedS float64
}

func (p *pacer) keep(ctx context.Context, ticks <-chan time.Time) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticks:
		}
		if err := p.catchUp(ctx); err != nil {
			return err
		}
	}
}

// catchUp takes the steps that one tick is worth.
func (p *pacer) catchUp(ctx context.Context) error {
	fast := p.runsFast()
	p.owedS += tick.Seconds()
	if fast {
		p.owedS += (p.Speed - 1) * tick.Seconds()
	}
	for p.owedS >= 1 && ctx.Err() == nil {
		if err := p.cell.Step(); err != nil {
			return err
		}
		p.owedS--
		if fast && !p.runsFast() { // the rest of the batch would use up the person's time to answer
			p.owedS = 0
		}
	}
	return nil
}

func (p *pacer) runsFast() bool {
	prompt, busy := p.cell.Waiting()
	waitsForAPerson := prompt != nil && !p.Unattended
	return busy && !waitsForAPerson
}

package trainer

import (
	"context"
	"time"

	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
)

// Technician carries out the prompts of a daemon in another process on a simulated cell, and confirms them.
type Technician struct {
	Daemon *client.Client
	Cell   string
	Hands  *rehearsal.Hands
	Pause  client.Pause
	// Failed is called for each prompt that could not be answered. A prompt that is still waiting is tried again.
	Failed func(prompt string, err error)
}

// Attend looks for a prompt each second, until the context ends. It answers only for a simulated cell.
func (t Technician) Attend(ctx context.Context) {
	for t.Pause(ctx, time.Second) {
		status, err := client.Get[daq.CellStatus](ctx, t.Daemon, client.CellPath(t.Cell))
		if err != nil || status.Prompt == nil || !status.Simulated {
			continue
		}
		if err := t.answer(ctx, status.Prompt); err != nil {
			t.Failed(status.Prompt.Name, err)
		}
	}
}

func (t Technician) answer(ctx context.Context, prompt *daq.Prompt) error {
	takes, err := t.Hands.Begin(prompt)
	if err != nil || !t.Pause(ctx, takes) {
		return err
	}
	if err := t.Hands.Finish(prompt); err != nil {
		return err
	}
	answer := daq.Answer{ID: prompt.ID, Values: t.Hands.Answer(prompt)}
	_, err = client.Post[web.Done](ctx, t.Daemon, client.CellPath(t.Cell)+"/confirm", answer)
	return err
}

package main

import (
	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/cmd/shed/internal/trainer"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
)

// training is the flags of `shed demo --serve`.
type training struct {
	listen string
	pace   trainer.Pace
}

func (t *training) addFlags(cmd *cobra.Command) {
	t.pace.Speed = 300
	f := cmd.Flags()
	f.StringVar(&t.listen, "listen", client.DefaultAddress, "with --serve: the page's loopback `ADDRESS`")
	f.Var(cli.Amount(&t.pace.Speed), "speed",
		"with --serve: times real time during a test; it drops to 1 while a prompt waits")
	f.BoolVar(&t.pace.Unattended, "unattended", false, "with --serve: let the simulated technician answer the prompts")
}

func (t *training) run(cmd *cobra.Command, rig *rehearsal.Rig) error {
	if t.pace.Speed < 1 {
		return cli.Usagef("--speed: expected 1 or more")
	}
	session, err := trainer.New(rig, t.pace, importer()...)
	if err != nil {
		return err
	}
	listener, err := web.Listen(t.listen, false, "", "")
	if err != nil {
		return err
	}
	url := "http://" + listener.Addr().String()
	const invitation = "Open %s and start a test there. Ctrl-C ends the rehearsal."
	if err := cli.Say(cmd, map[string]string{"url": url}, invitation, url); err != nil {
		return err
	}
	return session.Run(cmd.Context(), listener)
}

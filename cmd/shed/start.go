package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

func oneKind(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return errors.New("name one test: " + strings.Join(cli.KindNames(), ", "))
	}
	return cli.Choice(new(diurnal.Kind), diurnal.Kinds()...).Set(args[0])
}

func startCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "start TEST", Short: "Start a test: " + strings.Join(cli.KindNames(), ", "),
		Args: oneKind, ValidArgs: cli.KindNames(),
		Example: "  shed start retention\n  shed start diurnal --equipment 'Mower 7' --model-year 2020 --displacement-cc 160 --tank-l 1 \\\n" +
			"      --walk-behind-mower --equipment-ft3 2 --fuel e10"}
	c, flags := cli.AddCellClient(cmd), cli.AddTestFlags(cmd, diurnal.Test{})
	flags.AddLiveFlags(cmd)
	wait := cmd.Flags().Bool("wait", false, "stay until the test ends, and print its result")
	dry := cmd.Flags().Bool("dry-run", false, "make the checks that come before a start, and start nothing")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		test, err := flags.Read(cmd)
		if err != nil {
			return err
		}
		test.Kind = diurnal.Kind(args[0])
		cell, err := c.AwaitScans(cmd.Context(), cli.Pause)
		if err != nil {
			return err
		}
		ready, err := client.Post[daq.Readiness](cmd.Context(), c, client.CellPath(cell)+"/check", test)
		if err != nil {
			return err
		}
		for _, warning := range ready.Warnings {
			if *dry || !slices.ContainsFunc(ready.Queries, func(q daq.Problem) bool { return q.Text == warning }) {
				cli.Warn(cmd, warning)
			}
		}
		if *dry {
			return reportReadiness(cmd, ready)
		}
		if err := cli.GoOn(cmd, ready.Queries); err != nil {
			return err
		}
		done, err := client.Post[web.Done](cmd.Context(), c, client.CellPath(cell)+"/start", test)
		if err != nil {
			return err
		}
		if !*wait {
			return cli.Say(cmd, done, "Started %s. `shed status` follows it.", done.Run)
		}
		cmd.PrintErrf("Started %s. Ctrl-C stops the waiting, not the test.\n", done.Run)
		if err := c.AwaitEnd(cmd.Context(), done, cli.Pause, progressPrinter(cmd)); err != nil {
			return err
		}
		return showRun(cmd, &archive.Archive{Client: c}, done.Run)
	}
	return cmd
}

func reportReadiness(cmd *cobra.Command, ready daq.Readiness) error {
	err := cli.Show(cmd, ready, func(w io.Writer) {
		if len(ready.Problems) == 0 {
			fmt.Fprintln(w, "The test can start. Its limit is", cli.Figure("%.2f g.", ready.LimitG))
		}
	})
	if len(ready.Problems) > 0 {
		return &daq.NotReadyError{Problems: ready.Problems}
	}
	return err
}

// progressPrinter returns a function that prints what a run is doing, whenever that changes.
func progressPrinter(cmd *cobra.Command) func(*daq.CellStatus) {
	previous := ""
	return func(status *daq.CellStatus) {
		var message string
		switch {
		case status == nil:
			message = "The daemon does not answer. Still waiting for it."
		case status.Prompt != nil:
			message = status.Prompt.Text + " Then: " + confirmLine(status.Prompt)
		default:
			message = status.Step
		}
		if message != previous {
			cmd.PrintErrln(message)
		}
		previous = message
	}
}

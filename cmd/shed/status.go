package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
)

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "status", Short: "Show what each cell is doing, its prompt, alarms and standing", Args: cobra.NoArgs}
	c := cli.AddClient(cmd)
	cmd.Flags().StringVar(&c.Cell, "cell", "", "only the cell of this `NAME`")
	channels := cmd.Flags().Bool("channels", false, "also list each channel and device")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		all, err := client.Get[daq.Status](cmd.Context(), c, "status")
		if err == nil && c.Cell != "" {
			all.Cells = make([]daq.CellStatus, 1)
			all.Cells[0], err = c.Status(cmd.Context())
		}
		if err != nil {
			return err
		}
		return cli.Show(cmd, all, func(w io.Writer) {
			for _, cell := range all.Cells {
				printActivity(w, cell)
				printControl(w, cell.Control)
				printConcerns(w, cell)
				printQueue(w, cell)
				if *channels {
					printChannels(w, cell)
				}
			}
		})
	}
	return cmd
}

func printActivity(w io.Writer, c daq.CellStatus) {
	name := c.Name
	if c.Simulated {
		name += " (SIMULATED)"
	}
	if !c.Scanning {
		name += " (NOT SCANNING: these values are old)"
	}
	if c.Run == "" {
		fmt.Fprintf(w, "%s: %s\n  Walls\t%s\n", name, c.Phase, cli.Figure("%.1f °F", c.WallsF))
		purging := func(ch daq.ChannelStatus) bool { return ch.Role == "purge" && ch.Value != nil && *ch.Value == 1 }
		if slices.ContainsFunc(c.Channels, purging) {
			fmt.Fprintln(w, "  Purge\ton")
		}
		if c.Last != nil {
			fmt.Fprintf(w, "  Last run\t%s: %s %s, %s, verdict %s\n", c.Last.Run, c.Last.Test, c.Last.State, c.Last.ValidityWords(),
				c.Last.Verdict)
		}
		return
	}
	fmt.Fprintf(w, "%s: %s, run %s\n", name, strings.TrimSpace(string(c.Test)+" "+c.Equipment), c.Run)
	fmt.Fprintf(w, "  Phase\t%s, for %s: %s\n", c.Phase, c.ElapsedS, c.Step)
	fmt.Fprintf(w, "  Finish\tabout %s, in %s\n", cli.LocalTime(c.Finish), c.RemainingS)
	fmt.Fprintf(w, "  Walls\t%s, target %.1f °F\n", cli.Figure("%.1f °F", c.WallsF), float64(c.TargetF))
	o := c.Outlook
	if o == nil {
		return
	}
	if o.SoFarG != nil {
		fmt.Fprintf(w, "  So far\t%.3f g, limit %s\n", float64(*o.SoFarG), cli.Figure("%.2f g", c.LimitG))
	}
	if e := o.Projected; e != nil {
		fmt.Fprintf(w, "  Projected\t%.2f g (%.2f to %.2f)\n", e.Value, e.Low, e.High)
	}
	if e := o.Retention; e != nil {
		fmt.Fprintf(w, "  Projected\t%+.1f %% over the day (%+.1f to %+.1f)\n", e.Value, e.Low, e.High)
	}
	if o.Warning != "" {
		fmt.Fprintf(w, "  Warning\t%s\n", o.Warning)
	}
}

// printControl prints nothing for a daemon of an earlier release.
func printControl(w io.Writer, c daq.ControlStatus) {
	if c.Summary != "" {
		fmt.Fprintf(w, "  Control\t%s\n", c.Summary)
	}
}

func printConcerns(w io.Writer, c daq.CellStatus) {
	if p := c.Prompt; p != nil {
		fmt.Fprintf(w, "  PROMPT\t%s\n", p.Text)
		for _, f := range p.Fields {
			fmt.Fprintf(w, "\t%s: %s, in %s\n", f.Name, f.Label, f.Unit)
		}
		fmt.Fprintf(w, "\tThen: %s\n", confirmLine(p))
	}
	for _, check := range c.Broken {
		fmt.Fprintf(w, "  INVALID\t%s: %s\n", check.ID, check.Detail)
	}
	for _, a := range c.Alarms {
		state := "active"
		switch {
		case !a.Active:
			state = "over; `shed ack` removes it"
		case a.Acked:
			state = "active, acknowledged"
		}
		fmt.Fprintf(w, "  %s\t%s, since %s (%s): %s\n\t%s\n", strings.ToUpper(string(a.Severity)), a.Name, cli.LocalTime(a.Since), state,
			a.Text, a.Guidance)
	}
	for _, due := range c.Standing {
		fmt.Fprintf(w, "  Standing\t%s\n", due)
	}
}

func printChannels(w io.Writer, c daq.CellStatus) {
	for _, ch := range c.Channels {
		fmt.Fprintf(w, "  %s\t%s\t%s %s\t%s %s\n", ch.Role, ch.Point, cli.Figure("%.6g", ch.Value), ch.Unit, ch.Quality, ch.Reason)
	}
	for _, o := range c.Outputs {
		fmt.Fprintf(w, "  Output\t%s: %d writes, of which %d failed\n", o.Role, o.Writes, o.Failures)
	}
	for _, d := range c.Devices {
		fmt.Fprintf(w, "  Device\t%s: %d errors in %d polls. %s\n", d.Where, d.Errors, d.Polls, d.Problem)
	}
}

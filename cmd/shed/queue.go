package main

import (
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

func queueCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "queue", Short: "List a cell's queued tests, or add to them", Args: cobra.NoArgs,
		Example: "  shed queue add background --at 17:30\n  shed queue add retention"}
	cmd.AddCommand(queueAddCommand(), queueRemoveCommand(), queueMoveCommand(), queueReleaseCommand())
	return withCellStatus(cmd, func(_ *client.Client, status daq.CellStatus, _ []string) error {
		return cli.Show(cmd, struct {
			Queue []daq.Queued `json:"queue"`
			Held  bool         `json:"held"`
		}{status.Queue, status.QueueHeld}, func(w io.Writer) {
			printQueue(w, status)
			if len(status.Queue) == 0 {
				fmt.Fprintln(w, "Nothing is queued.")
			}
		})
	})
}

func printQueue(w io.Writer, status daq.CellStatus) {
	for i, q := range status.Queue {
		when := "when the cell is free"
		if i > 0 {
			when = "after " + status.Queue[i-1].ID
		}
		if !q.NotBefore.IsZero() {
			when += ", not before " + cli.LocalTime(q.NotBefore)
		}
		fmt.Fprintf(w, "  Queued\t%s: %s, %s\n", q.ID, strings.TrimSpace(string(q.Test.Kind)+" "+q.Test.Equipment.Name), when)
	}
	if status.QueueHeld && len(status.Queue) > 0 {
		fmt.Fprintln(w, "  Queued\tHELD after a run that was aborted or stopped; `shed queue release` lets it go on")
	}
}

// parseStart reads a local time. A time of day with no date means its next occurrence.
func parseStart(text string, now time.Time) (time.Time, error) {
	if t, err := time.Parse("15:04", text); err == nil {
		at := time.Date(now.Year(), now.Month(), now.Day(), t.Hour(), t.Minute(), 0, 0, now.Location())
		if at.Before(now) {
			at = at.AddDate(0, 0, 1)
		}
		return at, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02 15:04", "2006-01-02T15:04", time.DateTime} {
		if t, err := time.ParseInLocation(layout, text, now.Location()); err == nil {
			return t, nil
		}
	}
	return time.Time{}, errors.New("expected a time such as 17:30 or '2026-12-21 17:30'")
}

func queueAddCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "add TEST", Short: "Queue a test", Args: oneKind, ValidArgs: cli.KindNames()}
	c, flags := cli.AddCellClient(cmd), cli.AddTestFlags(cmd, diurnal.Test{})
	flags.AddLiveFlags(cmd)
	var entry web.Enqueue
	cmd.Flags().Var(&cli.FlagValue{Kind: "TIME", Parse: func(text string) (err error) {
		entry.NotBefore, err = parseStart(text, time.Now())
		return err
	}}, "at", "the earliest start, such as 17:30 or '2026-12-21 17:30'")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if entry.Test, err = flags.Read(cmd); err != nil {
			return err
		}
		entry.Kind = diurnal.Kind(args[0])
		trial, err := client.Act(cmd.Context(), c, "check", entry.Test)
		if err == nil {
			err = cli.GoOn(cmd, trial.Queries)
		}
		if err != nil {
			return err
		}
		done, err := client.Act(cmd.Context(), c, "queue", entry)
		if err != nil {
			return err
		}
		// The test is already queued, so this second check only supplies warnings.
		ready, _ := client.Post[daq.Readiness](cmd.Context(), c, client.CellPath(done.Cell)+"/check", entry.Test)
		for _, warning := range slices.Concat(ready.Warnings, done.Warnings) {
			if !slices.ContainsFunc(trial.Queries, func(q daq.Problem) bool { return q.Text == warning }) {
				cli.Warn(cmd, warning)
			}
		}
		for _, p := range ready.Problems {
			if p.Field == "reason" {
				cmd.PrintErrln("Warning: if it is still so when its turn comes, it will wait:", p.Text)
			}
		}
		return cli.Say(cmd, done, "Queued on %s as %s.", done.Cell, done.ID)
	}
	return cmd
}

func queueRemoveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "remove ID", Short: "Take a test off the queue", Args: cli.Arguments(1)}
	return withCellStatus(cmd, func(c *client.Client, status daq.CellStatus, args []string) error {
		done, err := client.Delete(cmd.Context(), c, client.CellPath(status.Name)+"/queue/"+url.PathEscape(args[0]))
		if err != nil {
			return err
		}
		return cli.Say(cmd, done, "Removed %s.", args[0])
	})
}

func queueMoveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "move ID PLACE", Short: "Put a queued test at another place, counted from 1", Args: cli.Arguments(2)}
	c := cli.AddCellClient(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		place, err := strconv.Atoi(args[1])
		if err != nil {
			return cli.Usagef("the place is a number, from 1")
		}
		done, err := client.Act(cmd.Context(), c, "queue/"+url.PathEscape(args[0])+"/move", web.Move{Place: place})
		if err != nil {
			return err
		}
		return cli.Say(cmd, done, "Moved %s.", args[0])
	}
	return cmd
}

func queueReleaseCommand() *cobra.Command {
	return cellAct(&cobra.Command{Use: "release", Short: "Let a held queue go on", Args: cobra.NoArgs}, "queue/release",
		func([]string) struct{} { return struct{}{} }, func(d web.Done) string { return "The queue of " + d.Cell + " goes on." })
}

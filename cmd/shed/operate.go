package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// cellAct makes cmd post one request to a route of the cell, and print one sentence about the reply.
func cellAct[In any](cmd *cobra.Command, route string, body func(args []string) In, sentence func(web.Done) string) *cobra.Command {
	c := cli.AddCellClient(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		done, err := client.Act(cmd.Context(), c, route, body(args))
		if err != nil {
			return err
		}
		cli.Warn(cmd, done.Warnings...)
		return cli.Say(cmd, done, "%s", sentence(done))
	}
	return cmd
}

// withCellStatus makes cmd fetch the cell's status, and then call run with it.
func withCellStatus(cmd *cobra.Command, run func(c *client.Client, status daq.CellStatus, args []string) error) *cobra.Command {
	c := cli.AddCellClient(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		status, err := c.Status(cmd.Context())
		if err != nil {
			return err
		}
		return run(c, status, args)
	}
	return cmd
}

func abortCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "abort", Short: "End the running test, keep its record and leave the cell safe", Args: cobra.NoArgs}
	reason := cmd.Flags().String("reason", "", "why, for the journal")
	return cellAct(cmd, "abort", func([]string) web.Remark { return web.Remark{Text: *reason} },
		func(d web.Done) string {
			if d.Run == "" {
				return "Aborted the checkout."
			}
			return fmt.Sprintf("Aborted %s. `shed show %[1]s` has what was recorded.", d.Run)
		})
}

func ackCommand() *cobra.Command {
	return cellAct(&cobra.Command{Use: "ack [ALARM]", Short: "Acknowledge one alarm, or all", Args: cobra.MaximumNArgs(1)}, "ack",
		func(args []string) web.Ack { return web.Ack{Alarm: strings.Join(args, "")} },
		func(d web.Done) string {
			if len(d.Acked) == 0 {
				return "No alarm was waiting to be acknowledged."
			}
			return "Acknowledged " + strings.Join(d.Acked, ", ") + "."
		})
}

func manualCommand() *cobra.Command {
	return cellAct(&cobra.Command{Use: "manual OUTPUT VALUE", Short: "Work an idle cell by hand; each act is journaled",
		Args:    cli.Arguments(2),
		Example: "  shed manual purge on|off\n  shed manual setpoint 84\n  shed manual gas sample|zero|span\n  shed manual adjust zero|span"}, "manual",
		func(args []string) web.Manual { return web.Manual{Output: args[0], Value: args[1]} },
		func(d web.Done) string { return "Sent to " + d.Cell + ". `shed status --channels` shows the effect." })
}

func repairCommand() *cobra.Command {
	return cellAct(&cobra.Command{Use: "repair TEXT", Short: "Log a repair, after which the cell's checks are due again",
		Args: cli.Arguments(1)}, "repair",
		func(args []string) web.Remark { return web.Remark{Text: args[0]} },
		func(d web.Done) string {
			return "Logged. `shed status` shows which checks of " + d.Cell + " are now due."
		})
}

func reloadCommand() *cobra.Command {
	return cellAct(&cobra.Command{Use: "reload", Short: "Take up a change to an idle cell's file; other cells go on",
		Args: cobra.NoArgs}, "reload",
		func([]string) struct{} { return struct{}{} },
		func(d web.Done) string {
			return d.Cell + " runs on its file as it now stands. `shed status --channels` shows whether its devices answer."
		})
}

func confirmLine(p *daq.Prompt) string {
	line := "shed confirm"
	for _, f := range p.Fields {
		if f.Unit == daq.YesNo {
			line += fmt.Sprintf(" [%s=1]", f.Name)
		} else {
			line += fmt.Sprintf(" %s=NUMBER", f.Name)
		}
	}
	return line
}

func cylinderCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "cylinder span|zero|propane NUMBER --expires DATE", Short: "Log a change of gas cylinder, between tests",
		Args: cli.Arguments(2), Example: "  shed cylinder span CC-482113 --range 2 --ppmc 271.4 --expires 2028-03-01"}
	var c diurnal.GasCylinder
	cmd.Flags().IntVar(&c.Range, "range", 0, "the FID's range that a span gas is for")
	cmd.Flags().Var(cli.Amount(&c.PPMC), "ppmc", "its certified value in ppm of carbon, which is three times that in propane")
	cmd.Flags().StringVar(&c.Expires, "expires", "", "the `DATE` on its certificate")
	cli.Require(cmd, "expires")
	return cellAct(cmd, "cylinder", func(args []string) diurnal.GasCylinder {
		c.Gas, c.Number = strings.ToLower(args[0]), args[1]
		return c
	}, func(d web.Done) string { return "Logged. The next test on " + d.Cell + " uses it." })
}

func confirmCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "confirm [FIELD=NUMBER]...",
		Short: "Answer the waiting prompt", Example: "  shed confirm\n  shed confirm before_g=512.35"}
	return withCellStatus(cmd, func(c *client.Client, status daq.CellStatus, args []string) (err error) {
		prompt := status.Prompt
		if prompt == nil {
			return fmt.Errorf("%s has no prompt waiting", status.Name)
		}
		answer := daq.Answer{ID: prompt.ID, Values: map[string]float64{}}
		for _, arg := range args {
			name, text, named := strings.Cut(arg, "=")
			if !named && len(prompt.Fields) == 1 {
				name, text = prompt.Fields[0].Name, arg
			}
			if answer.Values[name], err = cli.ParseAnswer(prompt, name, text); err != nil {
				return cli.Usagef("%s: %w, as in `%s`", name, err, confirmLine(prompt))
			}
		}
		path := client.CellPath(status.Name) + "/confirm"
		// An older daemon, which reports no Outputs, would take a dry run for the real answer.
		if cli.IsTerminal(cmd.InOrStdin()) && status.Outputs != nil {
			trial, err := client.Post[web.Done](cmd.Context(), c, path+"?dry_run=true", answer)
			if err := cmp.Or(err, cli.GoOn(cmd, trial.Queries)); err != nil {
				return err
			}
		}
		done, err := client.Post[web.Done](cmd.Context(), c, path, answer)
		if err != nil {
			return err
		} else if !cli.IsTerminal(cmd.InOrStdin()) {
			cli.Warn(cmd, done.Warnings...)
		}
		return cli.Say(cmd, done, "Confirmed: %s", prompt.Text)
	})
}

func logbookCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "logbook", Short: "List what was done to a cell between its runs", Args: cobra.NoArgs}
	return withCellStatus(cmd, func(c *client.Client, status daq.CellStatus, _ []string) error {
		book, err := client.Get[web.Logbook](cmd.Context(), c, client.CellPath(status.Name)+"/logbook")
		if err != nil {
			return err
		}
		return cli.Show(cmd, book, func(w io.Writer) {
			fmt.Fprintln(w, "TIME\tEVENT\tBY\tWHAT")
			for _, e := range book.Events {
				when := "-"
				if e.Clock != nil {
					when = cli.LocalTime(e.Clock.Wall)
				}
				fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", when, e.Kind, e.By, describeLogbookEvent(e))
			}
		})
	})
}

func describeLogbookEvent(e diurnal.Event) string {
	switch {
	case e.Kind == diurnal.EventCheckout, e.Kind == diurnal.EventCylinder:
		return e.Text
	case e.Kind == diurnal.EventChanged:
		return e.Name + ": " + e.Text
	case e.Test != nil:
		return strings.TrimSpace(fmt.Sprintf("%s: %s %s", e.Name, e.Test.Kind, e.Entry))
	case e.Kind == diurnal.EventDequeued && e.Entry != "":
		return e.Name + ": started as " + e.Entry
	case e.Kind == diurnal.EventDequeued:
		return e.Name + ": removed"
	case e.Name == "queue" && e.Entry == "held":
		return "the run did not finish, so the queue is held"
	}
	return strings.Join(strings.Fields(e.Name+" "+e.Entry+" "+e.Text), " ")
}

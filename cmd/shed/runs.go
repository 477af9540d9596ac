package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/archive"
	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

func listCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the stored runs", Args: cobra.NoArgs}
	a, query := cli.AddArchive(cmd), cli.AddSearch(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		runs, unreadable, err := a.List(cmd.Context(), query)
		if err != nil {
			return err
		}
		for _, u := range unreadable {
			cmd.PrintErrln("Not listed:", archive.Advise(u.Err))
		}
		return cli.Show(cmd, web.Runs{Runs: runs}, func(w io.Writer) {
			fmt.Fprintln(w, "RUN\tSTARTED\tTEST\tSTATE\tVALIDITY\tVERDICT\tRESULT\tLIMIT\tEQUIPMENT")
			for _, s := range runs {
				result := cli.Figure("%.3f g", cmp.Or(s.ReportedG, s.MassG))
				if s.Test == diurnal.Retention {
					result = "recovery " + cli.Figure("%+.2f %%", s.RecoveryErrorPct) + ", retention " + cli.Figure("%+.2f %%", s.RetentionErrorPct)
				}
				if s.Damage != "" {
					result += " (does not verify)"
				} else if s.Corrected {
					result += " (corrected)"
				}
				kind := string(s.Test)
				if s.Simulated {
					kind += " (simulated)"
				}
				fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", s.Run, cli.LocalTime(s.Started), kind,
					s.State, s.ValidityWords(), s.Verdict, result, cli.Figure("%.2f g", s.LimitG), s.Equipment.Name)
			}
		})
	}
	return cmd
}

func showCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "show RUN", Short: "Show a run's grams, verdict and checks", Args: cli.Arguments(1)}
	a := cli.AddArchive(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return showRun(cmd, a, args[0]) }
	return cmd
}

func showRun(cmd *cobra.Command, a *archive.Archive, run string) error {
	if !cli.WantsJSON(cmd) {
		return a.Export(cmd.Context(), cmd.OutOrStdout(), run, daq.Export{Format: "text"})
	}
	result, err := a.Result(cmd.Context(), run)
	if err != nil {
		return err
	}
	return cli.WriteJSON(cmd.OutOrStdout(), result)
}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "export RUN", Short: "Write a run's records, workbook or report", Args: cli.Arguments(1),
		Long: "Text formats go to standard output. With no --out, a PDF or a workbook is written to RUN.pdf or RUN.xlsx."}
	a, out := cli.AddArchive(cmd), cli.AddOutput(cmd, "csv", "json", "xlsx", "pdf", "html", "text")
	species := cmd.Flags().Bool("species", false, "add an estimate of the main species to the report")
	revision := cmd.Flags().Uint("revision", 0, "the report as it was issued in this revision; by default the one in force")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		out.Stem = args[0]
		return out.Write(cmd, func(w io.Writer, format string) error {
			return a.Export(cmd.Context(), w, args[0], daq.Export{Format: format, Species: *species, Revision: int(*revision)})
		})
	}
	return cmd
}

func noteCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "note RUN TEXT", Short: "Append a note to a run", Args: cli.Arguments(2)}
	return amending(cmd, func(args []string) daq.Amendment { return daq.Amendment{Text: args[1]} })
}

func correctCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "correct RUN FIELD VALUE --reason TEXT",
		Short: "Append a correction of an entry; the first entry stays in the record", Args: cli.Arguments(3),
		Long: "FIELD is operator, name, model_year, displacement_cc, tank_l, walk_behind_mower, volume_ft3, fuel, limit_g,\n" +
			"hot_soak_counts, injected_g, response_factor, alcohol.READING, latch_stop.hot_soak, latch_stop.diurnal,\n" +
			"customer, maker, model, serial, family, fuel_lot, fuel_rvp_psi, limit_g_per_gal or preparation.FACT.\n" +
			"Measurements cannot be corrected."}
	reason := cmd.Flags().String("reason", "", "why it is corrected")
	cli.Require(cmd, "reason")
	return amending(cmd, func(args []string) daq.Amendment { return daq.Amendment{Field: args[1], Value: args[2], Text: *reason} })
}

func acceptCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "accept RUN CHECK --by NAME --reason TEXT", Short: "Accept a finding, or a departure from a Lab rule",
		Args: cli.Arguments(2),
		Long: "CHECK is a finding, or a limit of shed's own whose clause is Lab; never a limit of the regulation.\n" +
			"The report's first page names the engineer, the departure and the reason."}
	reason := cmd.Flags().String("reason", "", "why the result can stand")
	amending(cmd, func(args []string) daq.Amendment {
		return daq.Amendment{Accept: diurnal.RuleID(args[1]), Text: *reason}
	})
	cmd.Flag("by").Usage = "the `NAME` of the engineer who accepts it"
	cli.Require(cmd, "by", "reason")
	return cmd
}

func upholdCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "uphold RUN FINDING --by NAME --reason TEXT", Args: cli.Arguments(2),
		Short: "Agree with a finding, which makes the test invalid"}
	reason := cmd.Flags().String("reason", "", "what was found")
	amending(cmd, func(args []string) daq.Amendment {
		return daq.Amendment{Uphold: diurnal.RuleID(args[1]), Text: *reason}
	})
	cmd.Flag("by").Usage = "the `NAME` of the reviewer"
	cli.Require(cmd, "by", "reason")
	return cmd
}

// amending makes cmd append an amendment to the run that its first argument names.
func amending(cmd *cobra.Command, change func(args []string) daq.Amendment) *cobra.Command {
	a := cli.AddArchive(cmd)
	cli.AddBy(cmd, a.Client)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		done, err := a.Amend(cmd.Context(), args[0], change(args))
		if err != nil {
			return err
		}
		cli.Warn(cmd, done.Warnings...)
		return cli.Say(cmd, done, "Appended to %s. It has a new digest; `shed verify --digest` still checks an earlier one.", args[0])
	}
	return cmd
}
